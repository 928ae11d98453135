"""What came of auditing one pair of files, in a form that is small enough to pass between processes."""

from __future__ import annotations

import argparse
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from math import inf
from typing import Any, NamedTuple

from nrdp_ref.auditing import AuditReport, audit
from nrdp_ref.auditing.measuring.sums import objective_at
from nrdp_ref.auditing.measuring.tolerance import to_tolerances
from nrdp_ref.auditing.reading.relaxing import advice_on_relaxing
from nrdp_ref.auditing.truth.boundary import point_of
from nrdp_ref.claim import EXACT, Claim
from nrdp_ref.cli.arguments.common import read_witnesses, time_left
from nrdp_ref.cli.output.terminal import Exit
from nrdp_ref.errors import InputError, InputWarning
from nrdp_ref.formats.models import read
from nrdp_ref.formats.solutions import read_solution
from nrdp_ref.formats.text import source_name, write_text
from nrdp_ref.modelling.edits import relaxation
from nrdp_ref.presentation.junit import JUnitCase, JUnitStatus, junit_xml
from nrdp_ref.rationals import format_decimal
from nrdp_ref.runtime.clock import Overtime, Progress

RESULTS: dict[str, tuple[int, JUnitStatus]] = {
    "exact": (Exit.OK, "passed"),
    "within-tolerance": (Exit.OK, "passed"),
    "time-limit": (Exit.LIMIT, "error"),
    "refused": (Exit.BAD_INPUT, "error"),
    "wrong": (Exit.FAILED, "failure"),
    "fault": (Exit.FAULT, "error"),
}
"""The exit code and the JUnit result of each. The last that occurs in a folder sets its exit code."""


class Outcome(NamedTuple):
    model: str
    solution: str
    result: str
    summary: str
    text: str = ""
    report: dict[str, Any] | None = None
    warnings: tuple[str, ...] = ()
    seconds: float = 0.0
    best: Claim | None = None
    """The best exactly feasible point that the audit found."""

    @classmethod
    def of(cls, report: AuditReport, model: str, solution: str) -> Outcome:
        result, best = report.verdict or "time-limit", None
        if report.best_values is not None:
            best = Claim("feasible", report.best_values, report.best)
        elif (truth := report.truth) is not None and (x := point_of(truth)) is not None:
            best = Claim("feasible", truth.values, objective_at(truth.problem, x, EXACT).value)
        return cls(model, solution, result, _summary(report), str(report), report.to_json(), best=best)

    @classmethod
    def interrupted(cls, arguments: argparse.Namespace, model: str, solution: str) -> Outcome:
        """The time limit came in the middle of reading or of a check, so nothing is established."""
        allowed = to_tolerances(arguments.tolerance, arguments.absolute, arguments.mip_gap)
        unread: Any = None
        report = AuditReport(
            None, (), (), None, allowed.relative, unread, None, None, allowed.absolute, ("the claim",)
        )
        summary = "the time limit was reached before the checks were made"
        return cls(model, solution, "time-limit", summary, f"verdict: none yet: {summary}", report.to_json())

    @property
    def is_of_a_linear_program(self) -> bool:
        return self.report is not None and self.report["truth"] is not None and self.report["mip_gap"] is None

    @property
    def exit_code(self) -> int:
        return RESULTS[self.result][0]


def audited(
    arguments: argparse.Namespace,
    progress: Progress | None = None,
    *,
    known_points: Sequence[Claim] = (),
    node_limit: int | None = None,
) -> AuditReport:
    stated = read(arguments.model, maximize=arguments.maximize)
    problem = relaxation(stated) if arguments.relax else stated
    claim = read_solution(arguments.solution, problem)
    allowed = {"tolerance": arguments.tolerance, "absolute": arguments.absolute, "mip_gap": arguments.mip_gap}
    judge = partial(audit, problem, claim, **allowed, progress=progress, _node_limit=node_limit)
    report = _in_time(judge, [*read_witnesses(arguments, problem), *known_points], arguments)
    if advice := advice_on_relaxing(stated, claim, report):
        warnings.warn(InputWarning(advice, source_name(arguments.solution)), stacklevel=2)
    return report


def _in_time(
    judge: Callable[..., AuditReport], witnesses: list[Claim], arguments: argparse.Namespace
) -> AuditReport:
    """The checks that need no solve come first. On a large model, they would not fit in after the limit."""
    if arguments.deadline in (None, inf):
        return judge(time_limit=arguments.deadline, witness=witnesses)
    first = None
    # With more time, there may be no reason to refuse the file.
    with suppress(InputError):
        first = judge(time_limit=0)
    try:
        return judge(time_limit=time_left(arguments), witness=witnesses)
    except Overtime:
        if first is None:
            raise
        return first


def write_junit(destination: str | None, outcomes: Sequence[Outcome], unpaired: Sequence[str] = ()) -> None:
    if destination is None:
        return
    cases = [
        JUnitCase(
            f"{o.solution} for {o.model}", RESULTS[o.result][1], o.summary, o.text or o.summary, o.seconds
        )
        for o in outcomes
    ]
    cases += [JUnitCase(name, "skipped", "this file is in no pair") for name in unpaired]
    write_text(destination, junit_xml("nrdp audit", cases))


def _summary(report: AuditReport) -> str:
    """What a reader of one line most needs to know."""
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
