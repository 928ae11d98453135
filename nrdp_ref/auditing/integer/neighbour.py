"""Judges a claim about an infeasible integer program on its neighbour, which admits a borderline point."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from nrdp_ref.auditing.integer.bounds import ObjectiveBounds, gaps_within_bounds
from nrdp_ref.auditing.measuring.tolerance import Tolerance
from nrdp_ref.auditing.report import Finding
from nrdp_ref.auditing.statement import Statement
from nrdp_ref.auditing.truth.boundary import admitting
from nrdp_ref.auditing.truth.status import judge_neighbour, of_neighbour
from nrdp_ref.certificate import Vector
from nrdp_ref.integer.tuning import nodes_in
from nrdp_ref.modelling.edits import relaxation
from nrdp_ref.result import LimitReached, Result
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.solver import solve_within

# The problem itself has no optimum, so the verdict waits only this long for its neighbour's.
_NODES, _WORK = 20, 10_000_000


class Judgement(NamedTuple):
    status: list[Finding]
    reference: Result | None
    """The answer with which to compare the claim's objective. `None` if the search did not finish."""
    gap: list[Finding] | None = None
    """In that case, what the search's bounds show of the objective. `None` if they leave it open."""


def judge_on_neighbour(
    claim: Statement,
    truth: Result,
    point: Vector,
    distance: Fraction,
    tolerance: Tolerance,
    clock: Clock,
    *,
    must_finish: bool,
) -> Judgement:
    """`point` is integral, and is feasible once the bounds are widened by `distance`."""
    neighbour = admitting(truth.problem, point)
    node_limit = None if must_finish else _NODES + nodes_in(_WORK, neighbour)
    try:
        solved = solve_within(clock, neighbour, truth.basis, point=point, node_limit=node_limit)
    except LimitReached as stop:
        if stop.limit == "time":
            raise
        # The neighbour has an integer point, so its status is that of its relaxation.
        relaxed = solve_within(clock, relaxation(neighbour), stop.basis)
        status, _ = judge_neighbour(claim, distance, relaxed, tolerance, clock)
        bounds = ObjectiveBounds(None if stop.values is None else tuple(stop.values.values()), stop.bound)
        gap = gaps_within_bounds(neighbour, claim, bounds, tolerance)
        return Judgement(status, None, None if gap is None else list(map(of_neighbour, gap)))
    return Judgement(*judge_neighbour(claim, distance, solved, tolerance, clock))
