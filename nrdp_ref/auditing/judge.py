"""`audit`: measure what a claim offers as evidence, then compare it with the certified truth."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any

from nrdp_ref.arrays import converted
from nrdp_ref.auditing.deadline import Deadline
from nrdp_ref.auditing.evidence import (
    Checks,
    dual_checks,
    evidence_checks,
    failed,
    proves_itself,
    vertex_faults,
)
from nrdp_ref.auditing.report import DEFAULT_TOLERANCE, AuditReport, Finding, Verdict
from nrdp_ref.auditing.statement import Statement, restate
from nrdp_ref.auditing.status import judge_status
from nrdp_ref.auditing.sums import Sum, cost_at
from nrdp_ref.auditing.vertex import Vertex
from nrdp_ref.auditing.wording import number
from nrdp_ref.certificate import Optimal, Vector
from nrdp_ref.claim import Claim
from nrdp_ref.errors import InputError
from nrdp_ref.problem import Problem
from nrdp_ref.rational import quote
from nrdp_ref.result import Basis, LimitReached, Result
from nrdp_ref.simplex.clock import OutOfTime, Progress


def audit(
    problem: Problem,
    claim: Claim,
    *,
    tolerance: Any = DEFAULT_TOLERANCE,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> AuditReport:
    """Judge another solver's answer: how wrong it is, where, and what the truth is.

    The tolerance is relative to the size of the terms in each sum; 0 demands exactness. When the time limit
    is reached, the report holds what was established so far.
    """
    if not isinstance(problem, Problem) or not isinstance(claim, Claim):
        raise InputError("audit takes a Problem and a Claim; read_solution makes a Claim from a file")
    allowed = converted(tolerance, "decimal", "tolerance")
    if not 0 <= allowed < 1:
        raise InputError(f"the tolerance must be at least 0 and below 1, not {quote(tolerance)}")
    deadline = Deadline(time_limit, progress)
    stated, unusable = restate(claim, problem)
    checks: Checks = {"numbers": unusable} if unusable else {}
    checks |= evidence_checks(problem, stated, allowed)
    truth, finished = None, False
    with suppress(LimitReached, OutOfTime):
        truth = deadline.solve(problem, stated.basis)
        if stated.status == "optimal" and stated.basis is not None:
            checks["basis"] = _judge_basis(stated.basis, truth, deadline)
        checks["status"], reference = judge_status(stated, truth, allowed, deadline)
        if stated.status == "optimal" and isinstance(reference.certificate, Optimal):
            checks |= _against_optimum(problem, stated, reference.certificate, checks, allowed)
        finished = True
    return AuditReport(
        verdict=_verdict(checks, allowed, finished or proves_itself(stated, checks)),
        findings=tuple(finding for faults in checks.values() for finding in _worst(faults, allowed)),
        checks=tuple(checks),
        truth=truth,
        tolerance=allowed,
        claimed_status=stated.status,
        claimed_objective=stated.objective,
        recomputed_objective=None
        if stated.x is None
        else cost_at(problem, stated.x).value + problem.constant,
    )


def _judge_basis(basis: Basis, truth: Result, deadline: Deadline) -> list[Finding]:
    """The faults of the exact point and duals that the basis stands for."""
    if truth.status == "optimal" and truth.pivots == 0 and set(truth.basis.basic) == set(basis.basic):
        return []
    problem = truth.problem
    vertex = Vertex(problem, basis, deadline)
    if vertex.basic != set(basis.basic):
        return [Finding("basis", "the basic variables are dependent, or are not one for each row")]
    faults = vertex_faults(problem, vertex.x, vertex.y)
    return [fault._replace(check="basis", detail=f"at the basis, {fault.detail}") for fault in faults]


def _against_optimum(
    problem: Problem, claim: Statement, optimum: Optimal, earlier: Checks, tolerance: Fraction
) -> Checks:
    checks: Checks = {}
    if claim.x is None:
        # Any optimal duals are complementary to any optimal point, so ours can stand in.
        checks |= dual_checks(problem, claim, optimum.x, tolerance)
    if claim.x is not None or claim.objective is not None:
        checks["gap"] = list(_gap(problem, claim, optimum))
    about_x = {name: (earlier | checks).get(name, []) for name in ("rows", "bounds", "objective", "gap")}
    if claim.x is not None and failed(about_x, tolerance):
        checks |= _largest_difference(problem, claim.x, optimum.x, tolerance)
    return checks


def _gap(problem: Problem, claim: Statement, optimum: Optimal) -> Iterator[Finding]:
    best = cost_at(problem, optimum.x)
    measured = []
    if claim.x is not None:
        cost = cost_at(problem, claim.x)
        measured.append(("the value at x", cost.value, Sum(best.value, max(best.size, cost.size))))
    if claim.objective is not None:
        with_constant = Sum(best.value + problem.constant, max(best.size, abs(problem.constant)))
        measured.append(("the stated objective", claim.objective, with_constant))
    for subject, value, target in measured:
        if value != target.value:
            amount, relative = target.distance(value)
            relation = "better" if (value > target.value) == problem.maximize else "worse"
            yield Finding(
                "gap", f"{subject} is {number(amount, 3)} {relation} than the optimum", amount, relative
            )


def _largest_difference(problem: Problem, x: Vector, optimum: Vector, tolerance: Fraction) -> Checks:
    """Where to look first in a point that has failed. Alone it is no fault, as there may be other optima."""
    distances = [
        Sum(best, max(abs(best), Fraction(1))).distance(value) for value, best in zip(x, optimum, strict=True)
    ]
    j = max(range(len(x)), key=lambda j: distances[j][1], default=None)
    if j is None or distances[j][1] <= tolerance:
        return {}
    detail = f"differs most from the certified optimum: it is {number(x[j])}, not {number(optimum[j])}"
    return {"point": [Finding("point", detail, *distances[j]).at(problem.columns[j])]}


def _worst(faults: list[Finding], tolerance: Fraction) -> list[Finding]:
    ranked = sorted(faults, key=lambda fault: (fault.relative is None, fault.relative or 0), reverse=True)
    return [fault for fault in ranked if fault.exceeds(tolerance)] or ranked[:1]


def _verdict(checks: Checks, tolerance: Fraction, settled: bool) -> Verdict | None:
    if failed(checks, tolerance):
        return "wrong"
    if not settled:
        return None
    return "within-tolerance" if any(checks.values()) else "exact"
