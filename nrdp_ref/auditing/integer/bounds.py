"""Judges an integer program's objective by primal and dual bounds, where the optimum is not known."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from nrdp_ref.auditing.measuring.sums import Sum
from nrdp_ref.auditing.measuring.tolerance import Tolerance
from nrdp_ref.auditing.report import Finding
from nrdp_ref.auditing.statement import Statement
from nrdp_ref.auditing.truth.boundary import point_of
from nrdp_ref.auditing.truth.optimum import Target, deviations, target_at
from nrdp_ref.certificate import Vector
from nrdp_ref.modelling.edits import changed, without_costs
from nrdp_ref.presentation.text import number
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import ONE, ZERO
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.solver import solve_within


class ObjectiveBounds(NamedTuple):
    """`best` is a feasible integer point, and `bound` is a dual bound. Each is `None` if not known."""

    best: Vector | None = None
    bound: Fraction | None = None


def gaps_within_bounds(
    problem: Problem, claim: Statement, bounds: ObjectiveBounds, tolerance: Tolerance
) -> list[Finding] | None:
    """The findings that hold for every optimum between the bounds. `None` if the verdict depends on it.

    The optima for which a claim passes form an interval, so it is enough to try both ends.
    """
    best, bound = _ends(problem, claim, bounds)
    proved: list[Finding] = []
    possible: list[Finding] = []
    for target, name in ((best, "that of a feasible point"), (bound, "the proved bound")):
        for deviation in deviations(problem, claim, target, tolerance):
            assert target is not None
            finding = deviation.finding("gap", f"{number(target.objective.value)}, {name}")
            if deviation.is_better or claim.status == "optimal":
                (proved if deviation.is_better == (target is bound) else possible).append(finding)
            elif target is best and claim.x is None:
                # Only a point shows that a worse objective is attained.
                possible.append(finding)
    if tolerance.rejects(proved):
        return proved
    is_decided = best is not None and (bound is not None or claim.status == "feasible")
    return proved + possible if is_decided and not tolerance.rejects(possible) else None


def false_bound(
    problem: Problem, claim: Statement, bounds: ObjectiveBounds, tolerance: Tolerance
) -> list[Finding] | None:
    """A stated dual bound may be weak, but must not cut off the optimum by more than the MIP gap."""
    stated = claim._replace(status="optimal", x=None, objective=claim.details.bound)

    def excess(target: Target | None) -> list[Finding]:
        if target is None:
            return []
        found = (d._replace(subject="it") for d in deviations(problem, stated, target, tolerance))
        return [d.finding("dual bound", number(target.objective.value)) for d in found if not d.is_better]

    best, bound = _ends(problem, claim, bounds)
    if tolerance.rejects(faults := excess(best)):
        return [fault._replace(detail=f"{fault.detail}, which a feasible point has") for fault in faults]
    return None if bound is None or tolerance.rejects(faults := excess(bound)) else faults


def _ends(problem: Problem, claim: Statement, bounds: ObjectiveBounds) -> tuple[Target | None, Target | None]:
    best = None if bounds.best is None else target_at(problem, bounds.best, claim)
    return best, None if bounds.bound is None else Target(problem, Sum(bounds.bound, ONE))


def unattained_objective(
    problem: Problem, claim: Statement, tolerance: Tolerance, clock: Clock
) -> list[Finding]:
    """Compare an objective that comes with no point with the nearest that an integer point attains."""
    assert claim.objective is not None
    costs = [(j, column.cost) for j, column in enumerate(problem.columns) if column.cost]
    num_columns, wanted = len(problem.columns), claim.objective - problem.constant
    columns = [*without_costs(problem).columns, Column(" over", ONE), Column(" under", ONE)]
    row = Row(" objective", (*costs, (num_columns, -ONE), (num_columns + 1, ONE)), wanted, wanted)
    nearest = changed(problem, columns=columns, rows=[*problem.rows, row], maximize=False, constant=ZERO)
    x = point_of(solve_within(clock, nearest))
    assert x is not None, "the problem is feasible"
    target = target_at(problem, x[:num_columns], claim)
    name = f"{number(target.objective.value)}, the nearest that a feasible point has"
    return [deviation.finding("gap", name) for deviation in deviations(problem, claim, target, tolerance)]
