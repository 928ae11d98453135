"""The checks that need no solve: does the claim's own evidence hold together?"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import chain

from nrdp_ref.auditing.measuring import conditions, rays
from nrdp_ref.auditing.measuring.sums import Sum, cost_at, cost_floor, multipliers_of, objective_at, values_at
from nrdp_ref.auditing.measuring.tolerance import Tolerance
from nrdp_ref.auditing.report import Finding
from nrdp_ref.auditing.statement import Statement
from nrdp_ref.certificate import Certificate, Vector
from nrdp_ref.modelling.algebra import Constraint, constraints_of, sense_of
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ZERO

Checks = dict[str, list[Finding]]
"""Each check that was made, by name, with all the faults that it found."""


def all_faults(checks: Checks) -> Iterator[Finding]:
    return chain.from_iterable(checks.values())


def evidence_checks(
    problem: Problem, claim: Statement, tolerance: Tolerance, truth: Certificate | None
) -> Checks:
    checks = point_checks(problem, claim, tolerance)
    if costs := list(_stated_costs(problem, claim)):
        checks["costs"] = list(conditions.misstated("costs", costs, "the model has", tolerance))
    if claim.ray is not None:
        checks["ray"] = list(rays.flawed_ray(problem, claim.ray, claim.precision("ray"), tolerance, truth))
    if claim.status == "infeasible" and claim.y is not None:
        checks |= _in_either_sign(claim, tolerance, partial(_farkas_checks, problem, tolerance, truth))
    if claim.status == "optimal" and claim.x is not None and not problem.integers:
        checks |= dual_checks(problem, claim, tolerance)
    return checks


def point_checks(problem: Problem, claim: Statement, tolerance: Tolerance) -> Checks:
    """Whether the claim's point, if it has one, is feasible, and has the values that are stated for it."""
    if claim.x is None:
        return {}
    precision, num_rows = claim.precision("x"), len(problem.rows)
    values = values_at(problem, claim.x, precision)
    checks = {
        "rows": list(conditions.violated_bounds("rows", problem.rows, values[:num_rows], tolerance)),
        "bounds": list(conditions.violated_bounds("bounds", problem.columns, values[num_rows:], tolerance)),
    }
    if claim.objective is not None:
        actual = objective_at(problem, claim.x, precision)
        actual = actual.with_rounding(claim.precision("objective").rounding(claim.objective))
        checks["objective"] = list(
            conditions.misstated_objective(claim.objective, actual, problem.constant, tolerance)
        )
    if activities := [
        (problem.rows[i], stated, values[i].with_rounding(precision.rounding(stated - origin)))
        for i, stated, origin in claim.figures("activity")
    ]:
        checks["activities"] = list(conditions.misstated("activities", activities, "x gives", tolerance))
    return checks


def dual_checks(problem: Problem, claim: Statement, tolerance: Tolerance) -> Checks:
    """Whether the claim's multipliers, if it has any, fit an optimum at its point."""
    if claim.y is None and not stated_multipliers(problem, claim):
        return {}
    return _in_either_sign(claim, tolerance, partial(optimality_checks, problem, tolerance))


def stated_multipliers(problem: Problem, claim: Statement) -> dict[int, Fraction]:
    """The stated reduced costs, and any duals outside `y`, indexed as in `constraints_of`."""
    reduced_costs = [
        *enumerate(claim.reduced_costs or ()),
        *((j, d) for j, d, _ in claim.figures("reduced cost")),
    ]
    duals = {i: y for i, y, _ in claim.figures("dual")}
    return duals | {len(problem.rows) + j: d for j, d in reduced_costs}


def optimality_checks(problem: Problem, tolerance: Tolerance, claim: Statement) -> Checks:
    assert claim.x is not None
    constraints, sense = constraints_of(problem), sense_of(problem)
    stated, known = stated_multipliers(problem, claim), _known_multipliers(problem, claim)
    values = values_at(problem, claim.x, claim.precision("x"))
    cost = cost_at(problem, claim.x, claim.precision("x"))
    signs = ((constraints[k], multiplier) for k, multiplier in known.items())
    slacks = ((constraints[k], multiplier, values[k]) for k, multiplier in known.items())
    checks = {
        "dual feasibility": list(conditions.wrong_signs("dual feasibility", signs, sense, tolerance)),
        "complementarity": list(conditions.slack_bounds(slacks, sense, cost, tolerance)),
    }
    if claim.y is not None and stated:
        rounding = claim.precision("reduced_costs").rounding
        figures = ((constraints[k], d, known[k].with_rounding(rounding(d))) for k, d in stated.items())
        checks["reduced costs"] = list(
            conditions.misstated("reduced costs", figures, "the duals give", tolerance)
        )
    return checks


def proves_itself(claim: Statement, checks: Checks) -> bool:
    """Whether the claim holds a complete certificate in which no check found any fault."""
    needed = {
        "optimal": (claim.x, claim.y),
        "feasible": (claim.x,),
        "infeasible": (claim.y,),
        "unbounded": (claim.x, claim.ray),
        "infeasible-or-unbounded": (claim.ray,),
    }
    return None not in needed[claim.status] and not any(checks.values())


def _stated_costs(problem: Problem, claim: Statement) -> Iterator[tuple[Constraint, Fraction, Sum]]:
    floor = cost_floor(problem)
    for j, stated, _ in claim.figures("cost"):
        column = problem.columns[j]
        yield column, stated, Sum(column.cost, floor, claim.precision("x").rounding(stated))


def _in_either_sign(claim: Statement, tolerance: Tolerance, measure: Callable[[Statement], Checks]) -> Checks:
    """The results of the checks. If they fail only by the sign convention, one finding says so instead."""
    checks = measure(claim)
    if not tolerance.rejects(all_faults(checks)):
        return checks
    y, reduced_costs = _negated(claim.y), _negated(claim.reduced_costs)
    for parts, opposite in (
        ("duals", claim._replace(y=y)),
        ("reduced costs", claim._replace(reduced_costs=reduced_costs)),
        ("duals and reduced costs", claim._replace(y=y, reduced_costs=reduced_costs)),
    ):
        if opposite != claim and not tolerance.rejects(all_faults(mirrored := measure(opposite))):
            if claim.details.ray_has_either_sign:
                return mirrored
            return {
                "dual signs": [Finding("dual signs", f"the {parts} would be right with the opposite sign")]
            }
    return checks


def _farkas_checks(
    problem: Problem, tolerance: Tolerance, truth: Certificate | None, claim: Statement
) -> Checks:
    faults = rays.flawed_farkas_ray(problem, claim.y or (), claim.precision("y"), tolerance, truth)
    return {"multipliers": list(faults)}


def _known_multipliers(problem: Problem, claim: Statement) -> dict[int, Sum]:
    if claim.y is not None:
        return dict(enumerate(multipliers_of(problem, claim.y, claim.precision("y"), with_costs=True)))
    floor, rounding = cost_floor(problem), claim.precision("reduced_costs").rounding
    costs = [ZERO] * len(problem.rows) + [column.cost for column in problem.columns]
    return {
        k: Sum(value, max(floor, abs(costs[k])), rounding(value))
        for k, value in stated_multipliers(problem, claim).items()
    }


def _negated(vector: Vector | None) -> Vector | None:
    return None if vector is None else tuple(-value for value in vector)
