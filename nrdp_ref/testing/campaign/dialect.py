"""Finds out which disputed parts of MPS a program misreads, and whether it supports integer columns."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import closing
from dataclasses import replace
from fractions import Fraction

from nrdp_ref.auditing.measuring.tolerance import Tolerance
from nrdp_ref.errors import InputError
from nrdp_ref.modelling.edits import changed, relaxation
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import ONE, ZERO
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.testing.generators.recipe import ProblemForm
from nrdp_ref.testing.harness.commands import CONSTANT, FREE_ROWS, LONG_NUMBERS, NO_ROWS, SENSE, Command
from nrdp_ref.testing.harness.judging import judge
from nrdp_ref.testing.harness.worker import Worker
from nrdp_ref.testing.shrinking.reducer import ask_within

_LONG = Fraction(1 / 3)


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
    plain, by_part = _trivial_problems(form, size)
    with closing(Worker(command, clock)) as worker:

        def fails_on(problem: Problem) -> bool:
            answer = ask_within(worker.ask, problem, timeout, clock or Clock())
            return judge(problem, answer, tolerance).fault is not None

        if fails_on(plain):
            return command
        avoided = tuple(
            part for part, trivial in by_part.items() if part not in needless and fails_on(trivial)
        )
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
    trivial = _trivial_integer_problem(form, size)
    with closing(Worker(command, clock)) as worker:
        integer, relaxed = (
            judge(problem, ask_within(worker.ask, problem, timeout, clock or Clock()), tolerance)
            for problem in (trivial, relaxation(trivial))
        )
    is_integral = integer.claim and integer.claim.x and all(x.denominator == 1 for x in integer.claim.x)
    if integer.fault and not relaxed.fault and not is_integral:
        cause = (
            "the program cannot be given integer columns: "
            "it solves min −x with 2x ≤ 5 for a continuous x, but not for an integer x"
        )
        raise InputError(f"{cause} ({integer.fault}); use its integer solver", "--command")


def _trivial_problems(form: ProblemForm, size: int) -> tuple[Problem, dict[str, Problem]]:
    """A trivial problem of this form, and a variant of it for each disputed part that the form allows."""
    size = max(size, 1)

    def diagonal(rhs: Fraction) -> Problem:
        lower = {"general": rhs / 2, "standard": rhs}.get(form)
        columns = tuple(Column(f"x{j + 1}", ONE if form == "general" else -ONE) for j in range(size))
        return Problem(columns, tuple(Row(f"r{j + 1}", ((j, ONE),), lower, rhs) for j in range(size)))

    plain = diagonal(Fraction(2))
    found = {SENSE: changed(plain, maximize=True)} if form != "standard" else {}
    if form == "general":
        found[CONSTANT] = changed(plain, constant=Fraction(5))
        found[FREE_ROWS] = changed(plain, rows=(Row("r0", ((0, -ONE),)), *plain.rows))
    found[NO_ROWS] = changed(plain, columns=[column._replace(cost=ONE) for column in plain.columns], rows=())
    found[LONG_NUMBERS] = diagonal(_LONG)
    return plain, found


def _trivial_integer_problem(form: ProblemForm, size: int) -> Problem:
    """Each integer column is 2 at the optimum, and 2.5 at the optimum of the relaxation."""
    size, has_slacks = max(size, 1), form == "standard"
    columns = [
        Column(f"x{j + 1}", -ONE if j < size else ZERO) for j in range(2 * size if has_slacks else size)
    ]
    rhs = Fraction(5)
    rows = [
        Row(f"r{j + 1}", ((j, 2 * ONE), (size + j, ONE))[: 1 + has_slacks], rhs if has_slacks else None, rhs)
        for j in range(size)
    ]
    return Problem(tuple(columns), tuple(rows), integers=tuple(range(size)))
