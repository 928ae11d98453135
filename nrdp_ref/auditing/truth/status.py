"""Judges a status that is not the true one: is it wrong, or is the problem borderline?"""

from __future__ import annotations

from fractions import Fraction

from nrdp_ref.auditing.measuring.tolerance import Tolerance
from nrdp_ref.auditing.report import Finding
from nrdp_ref.auditing.statement import Statement
from nrdp_ref.auditing.truth.boundary import (
    System,
    admitting,
    dual_system,
    narrowing_endured,
    primal_system,
    widening_needed,
    with_bounding_costs,
)
from nrdp_ref.claim import ClaimedStatus
from nrdp_ref.presentation.text import number_with_decimal
from nrdp_ref.result import Result
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.solver import solve_within

TRUE_UNDER: dict[ClaimedStatus, tuple[str, ...]] = {
    "optimal": ("optimal",),
    "infeasible": ("infeasible",),
    "unbounded": ("unbounded",),
    "infeasible-or-unbounded": ("infeasible", "unbounded"),
    "feasible": ("optimal", "unbounded"),
}


def judge_status(
    claim: Statement, truth: Result, tolerance: Tolerance, clock: Clock
) -> tuple[list[Finding], Result]:
    """The findings, and the answer with which to compare the rest of the claim.

    That is the truth, unless the problem is borderline: then it is that of a feasible, or bounded, neighbour.
    """
    if truth.status in TRUE_UNDER[claim.status]:
        return [], truth
    fact, problem = contradiction(claim, truth.status), truth.problem
    if truth.status == "infeasible":
        distance, point = widening_needed(primal_system(problem, tolerance, truth.basis), clock)
        if point is None:
            return [_beyond_boundary(fact, distance, tolerance.relative, "bounds", "feasible")], truth
        neighbour = solve_within(clock, admitting(problem, claim.x or point), truth.basis)
        return judge_neighbour(claim, distance, neighbour, tolerance, clock)
    if claim.status == "optimal":
        distance, duals = widening_needed(dual_system(problem, tolerance), clock)
        finding = _beyond_boundary(fact, distance, tolerance.relative, "costs", "bounded")
        if duals is None:
            return [finding], truth
        return [finding], solve_within(clock, with_bounding_costs(problem, tolerance, clock), truth.basis)
    ways_out = []
    if claim.status != "unbounded":
        ways_out.append((primal_system(problem, tolerance, truth.basis), "bounds", "infeasible"))
    if claim.status != "infeasible":
        ways_out.append((dual_system(problem, tolerance), "costs", "unbounded"))
    return [_inside_boundary(fact, ways_out, tolerance.relative, clock)], truth


def judge_neighbour(
    claim: Statement, distance: Fraction, neighbour: Result, tolerance: Tolerance, clock: Clock
) -> tuple[list[Finding], Result]:
    """As `judge_status`, for an infeasible problem that has a feasible neighbour within the tolerance."""
    fact = contradiction(claim, "infeasible")
    finding = _beyond_boundary(fact, distance, tolerance.relative, "bounds", "feasible")
    further, reference = judge_status(claim, neighbour, tolerance, clock)
    return [finding, *(of_neighbour(fault) for fault in further)], reference


def contradiction(claim: Statement, truth: str) -> str:
    return f"the claim is {claim.status}, but the problem is {truth}"


def _beyond_boundary(fact: str, distance: Fraction, tolerance: Fraction, moving: str, goal: str) -> Finding:
    change = f"{number_with_decimal(distance)} of their size"
    if distance > tolerance:
        detail = f"{fact}; to make it {goal}, its {moving} must move by at least {change}"
    else:
        detail = f"borderline: {fact}; moving its {moving} by {change} makes it {goal}"
    return Finding("status", detail, distance, distance)


def _inside_boundary(
    fact: str, ways_out: list[tuple[System, str, str]], tolerance: Fraction, clock: Clock
) -> Finding:
    for system, moving, goal in ways_out if tolerance else ():
        # Bounds that meet exactly are an equation in disguise. Every solver must cope with those, and most
        # real models have some, so a distance of zero excuses nothing.
        if 0 < (distance := narrowing_endured(system, 2 * tolerance, clock)) <= tolerance:
            change = f"moving its {moving} by more than {number_with_decimal(distance)} of their size"
            return Finding("status", f"borderline: {fact}; {change} makes it {goal}", distance, distance)
    return Finding("status", fact)


def of_neighbour(finding: Finding) -> Finding:
    return finding._replace(detail=f"once made feasible: {finding.detail}")
