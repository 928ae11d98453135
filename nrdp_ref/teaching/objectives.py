"""The objective that each phase works on."""

from __future__ import annotations

from fractions import Fraction

from nrdp_ref.modelling.algebra import sense_of
from nrdp_ref.problem import Problem
from nrdp_ref.teaching.recording import PhaseRecord
from nrdp_ref.teaching.tableaus import Objective, Snapshot


def true_objective(problem: Problem) -> Objective:
    costs = {j: column.cost for j, column in enumerate(problem.columns)}
    return Objective("z", problem.maximize, costs, problem.constant)


def phase_objective(problem: Problem, phase: PhaseRecord, first: Snapshot) -> Objective:
    true, artificials = true_objective(problem), phase.form.originals
    if phase.name == "phase-one":
        return Objective("w", False, dict.fromkeys(artificials, Fraction(1)))
    if phase.name == "big-m":
        return true._replace(penalties=dict.fromkeys(artificials, Fraction(sense_of(true))))
    return _perturbed(true, phase, first) if phase.name == "perturbed" else true


def _perturbed(true: Objective, phase: PhaseRecord, first: Snapshot) -> Objective:
    """The perturbed costs in the caller's units, with a constant that makes z' = z at the first basis."""
    sense = sense_of(true)
    costs = {j: sense * cost / first.shown[j].unit for j, cost in phase.first_costs.items()}
    # The engines drop a common factor. One known cost restores it: 1 in L, and unchanged in G.
    if costs:
        j = min(costs)
        known = 1 if j in first.improving(true) else first.reduced_cost(true, j).plain
        factor = abs(known / costs[j])
        costs = {j: factor * cost for j, cost in costs.items()}
    changed = Objective("z'", true.maximize, costs)
    return changed._replace(constant=true.value(first.values).plain - changed.value(first.values).plain)
