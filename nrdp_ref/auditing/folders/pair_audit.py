"""The audit of one model file and one solution file, with a result small enough to send between processes."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from math import inf
from typing import Any, Literal, NamedTuple

from nrdp_ref.auditing import DEFAULT_TOLERANCE, AuditReport, audit
from nrdp_ref.auditing.measuring.sums import objective_at
from nrdp_ref.auditing.measuring.tolerance import to_tolerances
from nrdp_ref.auditing.reading.relaxing import advice_on_relaxing
from nrdp_ref.auditing.truth.boundary import point_of
from nrdp_ref.claim import EXACT, Claim
from nrdp_ref.errors import InputError, InputWarning
from nrdp_ref.formats.models import read
from nrdp_ref.formats.solutions import read_solution
from nrdp_ref.formats.text import source_name
from nrdp_ref.modelling.edits import relaxation
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import format_decimal
from nrdp_ref.runtime.clock import Progress, time_left, until_alarm


class AuditOptions(NamedTuple):
    relax: bool = False
    maximize: bool | None = None
    tolerance: Any = DEFAULT_TOLERANCE
    absolute: Any = None
    mip_gap: Any = None
    deadline: float | None = None
    """On the monotonic clock, which all processes share."""


class PairResult(NamedTuple):
    """The verdict on a pair of files, or the reason why there is none."""

    result: Literal["exact", "within-tolerance", "wrong", "time-limit", "refused", "fault"]
    summary: str
    text: str = ""
    report: dict[str, Any] | None = None
    warnings: tuple[str, ...] = ()
    seconds: float = 0.0
    best: Claim | None = None
    """The best exactly feasible point that the audit found."""

    @classmethod
    def of(cls, report: AuditReport) -> PairResult:
        best = None
        if report.best_values is not None:
            best = Claim("feasible", report.best_values, report.best)
        elif (truth := report.truth) is not None and (x := point_of(truth)) is not None:
            best = Claim("feasible", truth.values, objective_at(truth.problem, x, EXACT).value)
        return cls(report.verdict or "time-limit", _summary(report), str(report), report.to_json(), best=best)

    @classmethod
    def interrupted(cls, options: AuditOptions) -> PairResult:
        """The time limit came during reading or a check, so nothing is established."""
        allowed = to_tolerances(options.tolerance, options.absolute, options.mip_gap)
        unread: Any = None
        report = AuditReport(
            None, (), (), None, allowed.relative, unread, None, None, allowed.absolute, ("the claim",)
        )
        summary = "the time limit was reached before the checks were made"
        return cls("time-limit", summary, f"verdict: none yet: {summary}", report.to_json())

    @property
    def is_of_a_linear_program(self) -> bool:
        return self.report is not None and self.report["truth"] is not None and self.report["mip_gap"] is None


def audit_pair(
    model: str,
    solution: str,
    options: AuditOptions,
    witnesses: Callable[[Problem], Sequence[Claim]],
    *,
    progress: Progress | None = None,
    node_limit: int | None = None,
) -> PairResult:
    """`witnesses` is a function because a file of points can be read only once the model is known."""
    stated = read(model, maximize=options.maximize)
    problem = relaxation(stated) if options.relax else stated
    claim = read_solution(solution, problem)
    allowed = {"tolerance": options.tolerance, "absolute": options.absolute, "mip_gap": options.mip_gap}
    judge = partial(audit, problem, claim, **allowed, progress=progress, _node_limit=node_limit)
    report = _in_time(judge, list(witnesses(problem)), options.deadline)
    if advice := advice_on_relaxing(stated, claim, report):
        warnings.warn(InputWarning(advice, source_name(solution)), stacklevel=2)
    return PairResult.of(report)


def _in_time(
    judge: Callable[..., AuditReport], witnesses: list[Claim], deadline: float | None
) -> AuditReport:
    """The checks that need no solve run first: on a large model, the alarm would cut them off at the end."""
    if deadline in (None, inf):
        return judge(time_limit=deadline, witness=witnesses)
    first = None
    # A solve may settle the doubt for which the file is refused here.
    with suppress(InputError):
        first = judge(time_limit=0)
    if first is None:
        return judge(time_limit=time_left(deadline), witness=witnesses)
    with until_alarm():
        return judge(time_limit=time_left(deadline), witness=witnesses)
    return first


def _summary(report: AuditReport) -> str:
    """The most important finding, in one line."""
    faults = [finding for finding in report.findings if finding.exceeds(report.tolerance)]
    statuses = [finding for finding in report.findings if finding.check == "status"]
    if faults:
        return str(next((fault for fault in faults if fault in statuses), faults[0]))
    if report.verdict is None:
        return "; open: ".join(["the time limit was reached", *report.undecided])
    notes = [
        "borderline" if statuses else "",
        f"gap {format_decimal(report.true_gap, 2)}" if report.true_gap else "",
        "no point" if report.recomputed_objective is None and report.claimed_status == "optimal" else "",
        "no digit of the objective is right" if report.objective_digits == 0 else "",
        f"not checked: {'; '.join(report.unchecked)}" if report.unchecked else "",
    ]
    return "; ".join(filter(None, [report.claimed_status, *notes]))
