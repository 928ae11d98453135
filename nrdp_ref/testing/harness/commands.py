"""A solver under test that is a program, which reads an MPS file and writes a solution file."""

from __future__ import annotations

import os
import re
import shlex
import shutil
import signal
import subprocess
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from pathlib import Path

from nrdp_ref.claim import Claim
from nrdp_ref.errors import InputError, InputWarning, is_out_of_memory
from nrdp_ref.formats.models import write
from nrdp_ref.formats.models.writing import writable_names
from nrdp_ref.formats.solutions import read_solution
from nrdp_ref.modelling.algebra import constraints_of
from nrdp_ref.modelling.edits import changed
from nrdp_ref.problem import Problem, Row
from nrdp_ref.rationals import ZERO, quote
from nrdp_ref.rationals.formatting import Direction, to_decimal
from nrdp_ref.testing.harness.trial import UNUSABLE_FILE, Fault
from nrdp_ref.testing.restating import as_printed, mapped, numbers_of, to_double, with_sense

# MPS readers disagree about these, so misreading or refusing one does not count as a fault.
SENSE, CONSTANT, FREE_ROWS = "maximisation (OBJSENSE)", "objective constants", "free rows"
NO_ROWS, LONG_NUMBERS = "models with no rows", "numbers of over 17 digits"

_DIGITS_OF_A_DOUBLE = 15


def disputed_parts(problem: Problem) -> list[str]:
    is_free = [(row.lower, row.upper) == (None, None) for row in problem.rows]
    uses = {
        SENSE: problem.maximize,
        CONSTANT: problem.constant,
        FREE_ROWS: any(is_free),
        NO_ROWS: all(is_free),
        LONG_NUMBERS: any(as_printed(value) != value for value in numbers_of(problem)),
    }
    return [part for part, is_used in uses.items() if is_used]


@dataclass(frozen=True)
class Command:
    """`words` hold the placeholders `{model}` and `{solution}`. `avoided` holds disputed parts of MPS."""

    words: tuple[str, ...]
    avoided: tuple[str, ...] = ()
    in_decimals: bool = False
    """Whether a number that an edit makes is rounded to a short decimal, and not to a double."""
    model_format = "mps"

    @classmethod
    def parse(cls, text: str) -> Command:
        try:
            words = shlex.split(text)
        except ValueError as error:
            raise InputError(
                f"{str(error).lower()} in {quote(text)}; quote it as for a shell", "--command"
            ) from None
        for placeholder in ("{model}", "{solution}"):
            if not any(placeholder in word for word in words):
                example = "glpsol --freemps {model} -w {solution}"
                raise InputError(f"{placeholder} is missing; an example is '{example}'", "--command")
        if shutil.which(words[0]) is None:
            raise InputError(
                f"there is no program {quote(words[0])} that can be run; install it, or give its path",
                "--command",
            )
        if operators := [word for word in words if word in ("<", ">", ">>", "|", "&&", ";")]:
            raise InputError(f"no shell is used, so {operators[0]} has no effect; use a script", "--command")
        return cls(tuple(words))

    def encoded(self, problem: Problem) -> Problem:
        problem = _with_portable_names(problem)
        if SENSE in self.avoided:
            problem = with_sense(problem, maximize=False)
        if LONG_NUMBERS in self.avoided:
            problem = mapped(problem, as_printed)
        if CONSTANT in self.avoided:
            problem = changed(problem, constant=ZERO)
        constraints = tuple(row for row in problem.rows if (row.lower, row.upper) != (None, None))
        if FREE_ROWS in self.avoided:
            problem = changed(problem, rows=constraints)
        if NO_ROWS in self.avoided and not constraints:
            problem = changed(problem, rows=(Row("r1", (), None, ZERO),))
        return problem

    def rounded(self, value: Fraction, direction: Direction = 0, /) -> Fraction:
        if self.in_decimals or LONG_NUMBERS in self.avoided:
            return to_decimal(value, direction, _DIGITS_OF_A_DOUBLE)
        return to_double(value, direction)

    def reproducer(self, problem: Problem) -> list[str]:
        return []

    def load(self, folder: Path) -> Callable[[Problem], Claim | Fault]:
        return partial(self._ask, folder / "model.mps", folder / "solution.sol")

    def _ask(self, model: Path, solution: Path, problem: Problem) -> Claim | Fault:
        write(problem, model, fractions=True)
        solution.unlink(missing_ok=True)
        words = [
            word.replace("{model}", str(model)).replace("{solution}", str(solution)) for word in self.words
        ]
        try:
            code = subprocess.call(words, stdin=subprocess.DEVNULL)
        except OSError as error:
            if is_out_of_memory(error):
                raise MemoryError from None
            raise InputError(
                f"{quote(words[0])} cannot be run: {error.strerror}; "
                "check that it is a program for this machine",
                "--command",
            ) from None
        answer = _answer(solution, problem)
        # Some programs also use their exit code to say that there is no optimum.
        says_no_optimum = isinstance(answer, Claim) and answer.status not in (None, "optimal")
        return Fault("crash", ending(code)) if code < 0 or (code and not says_no_optimum) else answer


def _with_portable_names(problem: Problem) -> Problem:
    """Replace names that a program might misread, since that would look like a fault of its solver."""
    if all(_is_portable(owner.name) for owner in constraints_of(problem)):
        return problem
    columns = writable_names("column", problem.columns, "free MPS", _is_portable)
    rows = writable_names("row", problem.rows, "free MPS", _is_portable)
    return changed(
        problem,
        columns=tuple(
            column._replace(name=name) for column, name in zip(problem.columns, columns, strict=True)
        ),
        rows=tuple(row._replace(name=name) for row, name in zip(problem.rows, rows, strict=True)),
    )


def _is_portable(name: str) -> bool:
    return re.fullmatch(r"(?![$*'])[!-~]{1,99}", name) is not None


def ending(code: int) -> str:
    """How a process ended, from its return code."""
    if code >= 0:
        return f"exits with code {code}"
    return (
        f"is killed by {next((known.name for known in signal.Signals if known == -code), f'signal {-code}')}"
    )


def _answer(solution: Path, problem: Problem) -> Claim | Fault:
    if not os.path.exists(solution):
        return Fault("no answer", "writes no solution file")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", InputWarning)
            claim = read_solution(solution, problem)
    except InputError as error:
        return Fault("no answer", UNUSABLE_FILE, error.cause)
    if claim.status != "feasible":
        return claim
    # If the format has no status, the point of a program that ended normally must be optimal.
    has_no_status = claim._details.also_written_when is not None
    return replace(claim, status=None) if has_no_status else Fault("no answer", "stops at a feasible point")
