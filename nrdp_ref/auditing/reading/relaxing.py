"""Advice for a user who has forgotten --relax, or has given it by mistake."""

from __future__ import annotations

from nrdp_ref.auditing.measuring.conditions import fractional_values
from nrdp_ref.auditing.measuring.tolerance import USUAL
from nrdp_ref.auditing.report import AuditReport
from nrdp_ref.auditing.statement import restate
from nrdp_ref.claim import Claim
from nrdp_ref.problem import Problem

_OF_THE_POINT = {"numbers", "rows", "bounds", "objective"}
_ADD = "the point is feasible but not integral; if it answers the relaxation, add --relax"
_DROP = "this may answer the integer program; to judge it as that, drop --relax"


def advice_on_relaxing(problem: Problem, claim: Claim, report: AuditReport) -> str | None:
    """`problem` is as its file states it. The report is on that, or on its relaxation."""
    failed = {finding.check for finding in report.findings if finding.exceeds(report.tolerance)}
    if not problem.integers or not failed or failed & _OF_THE_POINT:
        return None
    if report.mip_gap is not None:
        return _ADD if "integrality" in failed else None
    stated, _ = restate(claim, problem)
    faults = () if stated.x is None else fractional_values(problem, stated.x, stated.precision("x"), USUAL)
    return _DROP if failed & {"status", "gap"} and not USUAL.rejects(faults) else None
