"""Rounds of cuts at the root: separate, select from the pool, and solve again."""

from __future__ import annotations

from math import inf

from nrdp_ref.integer import tuning
from nrdp_ref.integer.cuts.aggregation import aggregation_cuts
from nrdp_ref.integer.cuts.gomory import gomory_cuts
from nrdp_ref.integer.cuts.implications import clique_cuts, implied_bound_cuts
from nrdp_ref.integer.cuts.pool import Pool
from nrdp_ref.integer.cuts.vertex import Separator, Vertex
from nrdp_ref.integer.presolve.probing import Implications
from nrdp_ref.integer.program import Range
from nrdp_ref.integer.relaxations.guided import GuidedRelaxation
from nrdp_ref.integer.relaxations.solution import Duals
from nrdp_ref.integer.root import Root
from nrdp_ref.runtime.log import log

SEPARATORS: dict[str, Separator] = {
    "implied-bounds": implied_bound_cuts,
    "cliques": clique_cuts,
    "aggregation": aggregation_cuts,
    "gomory": gomory_cuts,
}
_LAST_RESORT = "gomory"
"""Its cuts are dense. Where the others still make progress, they would only crowd those out."""
_NOISE = 1e-9


def add_cuts(
    root: Root, relaxation: GuidedRelaxation, implications: Implications, rounds: int
) -> Duals | None:
    """Only the cuts that have a dual value stay in the LP. It gives the duals, if there is an optimum."""
    if _has_long_numbers(root):
        log("cuts: there are none, since the numbers are too long for doubles")
        rounds = 0
    pool, first_cut, cutoff = Pool(root.program), len(root.program.rows), relaxation.cutoff()
    values: list[float] = []
    unproved = 0
    while (estimate := relaxation.estimate()) and estimate.x:
        values.append(estimate.value)
        if len(values) > rounds or estimate.value > cutoff or _has_stalled(values, cutoff):
            break
        vertex = Vertex(root, relaxation, estimate.x, implications, len(values) - 1)
        if not vertex.fractional or max(map(abs, estimate.x)) > tuning.LONGEST_NUMBER:
            break
        is_stuck = len(values) > 1 and values[-1] - values[-2] <= _NOISE * abs(values[-1])
        for name in filter(tuning.uses, SEPARATORS):
            root.budget.clock.tick()
            if name != _LAST_RESORT or is_stuck or not pool.has_new_cuts:
                pool.add(name, SEPARATORS[name](vertex), vertex)
        unproved += vertex.unproved
        retired = pool.retired(vertex, estimate.duals[first_cut:])
        if not (chosen := pool.select(vertex)):
            break
        relaxation.remove_cuts(retired)
        relaxation.add_cuts([Range(cut.terms, cut) for cut in chosen])
    counts = "".join(f"{count} {name}, " for name, count in pool.chosen.items())
    log(f"cuts: {counts}{unproved} dropped as unproved")
    if estimate is None or not estimate.x:
        return None
    duals, _ = relaxation.proof(estimate)
    relaxation.remove_cuts({number for number, dual in enumerate(estimate.duals[first_cut:]) if not dual})
    return duals


def _has_stalled(values: list[float], cutoff: float) -> bool:
    if len(values) <= tuning.STALLED_ROUNDS:
        return False
    gain, gap = (
        values[-1] - values[-1 - tuning.STALLED_ROUNDS],
        (values[-1] if cutoff == inf else cutoff) - values[0],
    )
    return gain <= tuning.STALL * gap + _NOISE * abs(values[-1])


def _has_long_numbers(root: Root) -> bool:
    program, domain = root.program, root.domain
    sides = [side for row in program.ranges for side in row.sides]
    bounds = [side.bound for side in sides] + [
        bound or 0 for j in program.columns for bound in domain.bounds(j)
    ]
    coefficients = (max(map(abs, side.terms.values()), default=0) for side in sides)
    return max(domain.unit, max(map(abs, bounds)) // domain.unit, *coefficients) > tuning.LONGEST_NUMBER
