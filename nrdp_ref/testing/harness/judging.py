"""Judges an answer. A verdict often needs no optimum, so proving the true answer is a separate step."""

from __future__ import annotations

from fractions import Fraction
from math import inf
from typing import Any

from nrdp_ref.auditing import AuditReport, Finding, audit
from nrdp_ref.auditing.measuring.sums import objective_at
from nrdp_ref.auditing.measuring.tolerance import Tolerance
from nrdp_ref.auditing.statement import Statement, restate
from nrdp_ref.auditing.truth.optimum import deviations, target_at
from nrdp_ref.auditing.truth.status import TRUE_UNDER
from nrdp_ref.claim import EXACT, Claim
from nrdp_ref.errors import InputError
from nrdp_ref.integer.heuristics.witnesses import best_witness
from nrdp_ref.modelling.algebra import sense_of
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ZERO
from nrdp_ref.result import LimitReached
from nrdp_ref.runtime.clock import Clock, OutOfTime
from nrdp_ref.solver import solve, subsolver
from nrdp_ref.testing.harness.leaks import worst_leak
from nrdp_ref.testing.harness.trial import MISFIT, UNUSABLE_FILE, Bounds, Cause, Fault, Trial

FEW_NODES = 1000
"""Enough to prove a small model, and for the search to find a good point of a large one."""
UNTIL_A_VERDICT = 1e9
"""A time limit that is never reached. Under an infinite one, the audit would go on to the optimum."""

_SHOWN_FINDINGS = 20


def judge(problem: Problem, answer: Claim | Fault, allowed: Tolerance) -> Trial:
    """The verdict and the true answer, with no limit on time."""
    return with_truth(examine(problem, answer, allowed, time_limit=inf))


def examine(
    problem: Problem,
    answer: Claim | Fault,
    allowed: Tolerance,
    *,
    witness: Any = None,
    time_limit: float = UNTIL_A_VERDICT,
    node_limit: int | None = None,
) -> Trial:
    """The verdict, and whatever was proved to reach it.

    If either limit comes first, raises `OutOfTime`, whose arguments are the questions that are still open.
    """
    if isinstance(answer, Fault):
        return Trial(problem, None, None, answer)
    try:
        stated, _ = restate(answer, problem)
    except InputError as error:
        return Trial(problem, None, None, Fault("no answer", MISFIT, str(error)))
    try:
        report = audit(
            problem,
            answer,
            tolerance=allowed.relative,
            mip_gap=allowed.mip_gap,
            time_limit=time_limit,
            witness=witness,
            _node_limit=node_limit,
        )
    except InputError as error:
        return Trial(problem, None, None, Fault("no answer", UNUSABLE_FILE, error.cause))
    if report.verdict is None:
        raise OutOfTime(*report.undecided)
    trial = Trial(
        problem,
        None if report.truth is None else report.truth.certificate,
        stated,
        None,
        report.borderline or _is_a_near_miss(report, problem),
        _bounds(report.best_values, report.best, report.bound),
    )
    if report.verdict == "wrong":
        return trial._replace(fault=_fault(report, trial, stated))
    return trial._replace(excused_gap=_excused_gap(trial, stated, allowed))


def with_truth(
    trial: Trial, *, witness: Any = None, time_limit: float = inf, node_limit: int | None = None
) -> Trial:
    """The trial with the certificate of its true answer, or with the bounds that were proved at a limit."""
    if trial.truth is not None:
        return trial
    known, claim, fault = trial.bounds, trial.claim, trial.fault
    try:
        witness = witness if known.point is None else known.point
        result = solve(trial.problem, witness=witness, time_limit=time_limit, node_limit=node_limit)
        trial = trial._replace(truth=result.certificate)
    except LimitReached as stop:
        if stop.values is not None or (known.point is None and stop.bound is not None):
            trial = trial._replace(bounds=_bounds(stop.values, stop.objective, stop.bound))
    if claim is None or fault is None or trial.status in (None, *TRUE_UNDER[claim.status]):
        return trial
    # A false status names the fault, whichever check refuted the claim first.
    return trial._replace(fault=fault._replace(symptom=_false_status(trial, claim)))


def may_be_beaten(problem: Problem, answer: Claim | Fault, witness: Any, clock: Clock) -> bool:
    """A quick test before an audit. False if the witness leads to no better objective than the stated one."""
    if isinstance(answer, Fault) or witness is None:
        return True
    try:
        stated = restate(answer, problem)[0].objective
    except InputError:
        return True
    point = best_witness(problem, witness, subsolver(clock))
    if stated is None or point is None:
        return stated is None
    objective = objective_at(problem, point, EXACT).value
    return sense_of(problem) * (objective - stated) < 0


def _bounds(values: dict[str, Fraction] | None, primal: Fraction | None, dual: Fraction | None) -> Bounds:
    return Bounds(None if values is None else tuple(values.values()), primal, dual)


def _fault(report: AuditReport, trial: Trial, claim: Statement) -> Fault:
    findings = _failures(report)
    is_about_status = any(finding.check == "status" for finding in findings)
    check = "status" if is_about_status else findings[0].check
    symptom = _false_status(trial, claim) if is_about_status else f"the answer fails the check of {check}"
    lines = [*map(str, findings[:_SHOWN_FINDINGS])]
    lines += [f"and {len(findings) - len(lines):,} more"] if findings[_SHOWN_FINDINGS:] else []
    broken = {f.name for f in findings if f.kind == "row" and f.check in ("rows", "rounding")}
    cause: Cause | None = None
    if claim.x is not None and (leak := worst_leak(trial.problem, claim.x, broken)):
        cause = "a big-M leak"
        lines.append(str(leak))
    elif check == "gap" and not _beats_the_best(report, trial.problem):
        cause = "a missed optimum"
    return Fault("wrong", symptom, "\n".join(lines), cause=cause)


def _false_status(trial: Trial, claim: Statement) -> str:
    return f"claims {claim.status}, but the problem is {trial.status or 'not'}"


def _failures(report: AuditReport) -> list[Finding]:
    return [finding for finding in report.findings if finding.exceeds(report.tolerance)]


def _is_a_near_miss(report: AuditReport, problem: Problem) -> bool:
    fails_only_the_gap = {finding.check for finding in _failures(report)} == {"gap"}
    has_a_point = report.recomputed_objective is not None
    return bool(problem.integers) and fails_only_the_gap and has_a_point and _beats_the_best(report, problem)


def _beats_the_best(report: AuditReport, problem: Problem) -> bool:
    best = report.best if report.truth is None else report.truth.objective
    claimed = report.claimed_objective if report.recomputed_objective is None else report.recomputed_objective
    return best is not None and claimed is not None and (claimed > best) == problem.maximize


def _excused_gap(trial: Trial, claim: Statement, allowed: Tolerance) -> Fraction | None:
    if not trial.problem.integers or claim.status != "optimal" or trial.point is None:
        return None
    best, strict = target_at(trial.problem, trial.point, claim), allowed._replace(mip_gap=ZERO)
    misses = [d.finding("gap", "") for d in deviations(trial.problem, claim, best, strict) if not d.is_better]
    return max(miss.amount or ZERO for miss in misses) if strict.rejects(misses) else None
