"""One answer to one problem: what the audit makes of it, in words that a person can act on."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from itertools import islice
from math import inf
from typing import Literal, NamedTuple

from nrdp_ref.auditing import AuditReport, audit
from nrdp_ref.auditing.statement import Statement, restate
from nrdp_ref.auditing.tolerance import Tolerance
from nrdp_ref.certificate import Certificate, Status
from nrdp_ref.claim import Claim
from nrdp_ref.errors import InputError, InputWarning
from nrdp_ref.formats.models import render
from nrdp_ref.limits import OutOfTime
from nrdp_ref.presentation.text import counted
from nrdp_ref.presentation.wording import number
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.solver import solve
from nrdp_ref.testing.rounding import as_printed, is_double, mapped, numbers_of

FaultKind = Literal["wrong", "no answer", "crash", "hang"]

MISFIT, UNUSABLE_FILE = "the answer does not fit the problem", "its solution file cannot be used"
_SHOWN_FINDINGS = 20
_MOST_NUMBERS_SHOWN = 300


class Fault(NamedTuple):
    """`symptom` holds no figure or name of one problem, so faults that share it are likely one bug."""

    kind: FaultKind
    symptom: str
    detail: str = ""
    is_fatal: bool = False
    """Whether it cost the solver its process."""

    def __str__(self) -> str:
        return f"{self.kind}: {self.symptom}"


class Trial(NamedTuple):
    problem: Problem
    truth: Certificate
    claim: Statement | None
    fault: Fault | None
    is_borderline: bool = False
    """Whether the claimed status, or a whole point that beats the optimum, holds within the tolerance."""

    @property
    def status(self) -> Status:
        return self.truth.status

    def could_recur(self, answer: Claim | Fault) -> bool:
        """False where an answer to another problem plainly lacks this fault, which saves the audit."""
        if isinstance(answer, Fault):
            return str(answer) == str(self.fault)
        if self.claim is None:
            return self.fault is not None and self.fault.symptom in (MISFIT, UNUSABLE_FILE)
        is_about_status = self.fault is not None and self.fault.symptom.startswith("claims")
        return not is_about_status or answer.status in (None, self.claim.status)

    def answers(self, *, with_vectors: bool = True) -> Iterator[str]:
        """The claim, the truth, and what is wrong."""
        for title, answer in (("claimed", self.claim), ("true, with a checked certificate", self.truth)):
            if answer is not None:
                yield from islice(_answer(title, answer, self.problem), None if with_vectors else 1)
        if self.fault is not None and self.fault.detail:
            yield from ("", *self.fault.detail.split("\n"))

    def __str__(self) -> str:
        return "\n".join([str(self.fault), "", *model_lines(self.problem), "", *self.answers()])


def is_short(problem: Problem) -> bool:
    """Whether a report can show it. A bug tracker takes a larger model as an attachment."""
    return problem.nonzeros + len(problem.columns) <= _MOST_NUMBERS_SHOWN


def model_lines(problem: Problem) -> list[str]:
    """The problem in LP format. A double is shown as the shortest decimal that reads back as it."""
    shown = mapped(problem, as_printed) if all(map(is_double, numbers_of(problem))) else problem
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        lines = render(shown, "lp", fractions=True).splitlines()
    return (
        lines if shown == problem else ["\\ Each number stands for the double that is nearest to it.", *lines]
    )


def judge(problem: Problem, answer: Claim | Fault, allowed: Tolerance, time_limit: float = inf) -> Trial:
    """Audit a claim. A solver that gave none has its fault already, and the trial only adds the truth.

    At the time limit it raises `OutOfTime` or `LimitReached`.
    """
    if isinstance(answer, Fault):
        return Trial(problem, solve(problem, time_limit=time_limit).certificate, None, answer)
    try:
        stated, _ = restate(answer, problem)
    except InputError as error:
        return judge(problem, Fault("no answer", MISFIT, str(error)), allowed, time_limit)
    try:
        report = audit(
            problem, answer, tolerance=allowed.relative, mip_gap=allowed.mip_gap, time_limit=time_limit
        )
    except InputError as error:
        return judge(problem, Fault("no answer", UNUSABLE_FILE, error.cause), allowed, time_limit)
    # Until the status is judged, a wrong answer has no symptom.
    if report.truth is None or report.verdict is None or "status" not in report.checks:
        raise OutOfTime
    fault = _fault(report, report.truth.status) if report.verdict == "wrong" else None
    return Trial(
        problem, report.truth.certificate, stated, fault, report.borderline or _is_a_near_miss(report)
    )


def _is_a_near_miss(report: AuditReport) -> bool:
    truth, at_x = report.truth, report.recomputed_objective
    if truth is None or not truth.problem.integers or truth.objective is None or at_x is None:
        return False
    failed = {finding.check for finding in report.findings if finding.exceeds(report.tolerance)}
    return failed == {"gap"} and (at_x > truth.objective) == truth.problem.maximize


def _fault(report: AuditReport, status: Status) -> Fault:
    findings = [finding for finding in report.findings if finding.exceeds(report.tolerance)]
    if any(finding.check == "status" for finding in findings):
        symptom = f"claims {report.claimed_status}, but the problem is {status}"
    else:
        symptom = f"the answer fails the check of {findings[0].check}"
    shown = [*map(str, findings[:_SHOWN_FINDINGS])]
    shown += [f"and {len(findings) - len(shown):,} more"] if findings[_SHOWN_FINDINGS:] else []
    return Fault("wrong", symptom, "\n".join(shown))


def _answer(title: str, answer: Statement | Certificate, problem: Problem) -> Iterator[str]:
    objective = getattr(answer, "objective", None)
    yield f"{title}: {answer.status}" + ("" if objective is None else f", objective {number(objective)}")
    parts: list[tuple[str, str, Sequence[Row | Column]]] = [
        ("x", "point", problem.columns),
        ("ray", "ray", problem.columns),
        ("y", "duals" if answer.status == "optimal" else "multipliers", problem.rows),
        ("reduced_costs", "reduced costs", problem.columns),
    ]
    for part, label, owners in parts:
        if vector := getattr(answer, part, None):
            values = (f"{owner.name} = {number(value)}" for owner, value in zip(owners, vector, strict=True))
            yield f"  {label}: {', '.join(values)}"
    if tree := getattr(answer, "tree", None):
        yield f"  proof: a tree of {counted(len(tree), 'node')}"
