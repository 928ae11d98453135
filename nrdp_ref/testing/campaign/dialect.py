"""Finds out which of the disputed parts of MPS a program cannot be sent, and whether it knows integers."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import closing
from dataclasses import replace

from nrdp_ref.auditing.measuring.tolerance import Tolerance
from nrdp_ref.errors import InputError
from nrdp_ref.modelling.edits import relaxation
from nrdp_ref.problem import Problem
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.testing.generators.recipe import ProblemForm
from nrdp_ref.testing.harness.commands import Command, integer_probe, probes
from nrdp_ref.testing.harness.judging import judge
from nrdp_ref.testing.harness.worker import Worker
from nrdp_ref.testing.shrinking.reducer import ask_within


def in_its_dialect(
    command: Command,
    tolerance: Tolerance,
    timeout: float,
    *,
    form: ProblemForm = "general",
    size: int = 0,
    needless: Collection[str] = (),
    clock: Clock | None = None,
) -> Command:
    """The command, set to avoid each part that it fails on in a trivial problem of this form and size."""
    plain, by_part = probes(form, size)
    with closing(Worker(command, clock)) as worker:

        def fails_on(problem: Problem) -> bool:
            answer = ask_within(worker.ask, problem, timeout, clock or Clock())
            return judge(problem, answer, tolerance).fault is not None

        if fails_on(plain):
            return command
        avoided = tuple(part for part, probe in by_part.items() if part not in needless and fails_on(probe))
    return replace(command, avoided=avoided)


def require_integrality(
    command: Command,
    tolerance: Tolerance,
    timeout: float,
    *,
    form: ProblemForm = "general",
    size: int = 0,
    clock: Clock | None = None,
) -> None:
    """Refuse a program that is right on a trivial relaxation, and ignores or rejects its integer markers."""
    probe = integer_probe(form, size)
    with closing(Worker(command, clock)) as worker:
        whole, relaxed = (
            judge(problem, ask_within(worker.ask, problem, timeout, clock or Clock()), tolerance)
            for problem in (probe, relaxation(probe))
        )
    gives_whole_values = whole.claim and whole.claim.x and all(x.denominator == 1 for x in whole.claim.x)
    if whole.fault and not relaxed.fault and not gives_whole_values:
        cause = (
            "the program cannot be given integer columns: it solves min −x with 2x ≤ 5, but not with x whole"
        )
        raise InputError(f"{cause} ({whole.fault}); use its integer solver", "--command")
