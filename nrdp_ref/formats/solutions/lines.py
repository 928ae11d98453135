"""The lines of a solution file, and the numbers on them."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from nrdp_ref.claim import Claim, FileDetails
from nrdp_ref.errors import InputError, InputWarning
from nrdp_ref.formats.padding import file_line
from nrdp_ref.formats.stored.documents import MAX_NUMBER_LENGTH
from nrdp_ref.rationals import parse_number, quote

Value = Fraction | float
"""A float only for NaN or an infinity. Those are a solver's fault, for the audit to report."""

_NOT_FINITE = re.compile(r"([+-]?(?:nan|inf))(?:inity|\(ind\))?", re.IGNORECASE)


class Line(NamedTuple):
    number: int
    """0 if unknown, as in JSON."""
    text: str = ""

    @property
    def words(self) -> list[str]:
        return self.text.split()

    def error(self, cause: str) -> InputError:
        return InputError(cause, line=self.number or None)

    def unexpected(self, wanted: str) -> InputError:
        return self.error(
            f"expected {wanted}, not {quote(self.text)}; "
            "the file is truncated or damaged, so have the solver write it again"
        )

    def fields(self, pattern: str, wanted: str) -> tuple[str, ...]:
        """The groups of a pattern that must match the entire line."""
        match = re.fullmatch(pattern, self.text)
        if match is None:
            raise self.unexpected(wanted)
        return match.groups("")

    def field_value(self, pattern: str, wanted: str) -> Value:
        """The number in the pattern's only group."""
        return self.value(*self.fields(pattern, wanted))

    def value(self, text: str) -> Value:
        if match := _NOT_FINITE.fullmatch(text):
            return float(match[1])
        try:
            return parse_number(text, MAX_NUMBER_LENGTH)
        except InputError as error:
            raise self.error(error.cause) from None


class Lines:
    """The lines that are not blank, with single spaces between their words. Iterating consumes nothing."""

    def __init__(self, text: str, source: str) -> None:
        self.text, self.source = text, source
        self.raw = {file_line(text, k): line for k, line in enumerate(text.split("\n"), 1) if line.strip()}
        """Each as it stands in the file, by its number."""
        self._lines = [Line(number, " ".join(line.split())) for number, line in self.raw.items()]
        self._next = 0
        self.first, self.last = self._lines[0], self._lines[-1]

    def __iter__(self) -> Iterator[Line]:
        return iter(self._lines[self._next :])

    @property
    def ends_mid_line(self) -> bool:
        return bool(self.text.rpartition("\n")[2].strip())

    def peek(self) -> str:
        """The text of the next line, which is empty at the end."""
        return self._lines[self._next].text if self._next < len(self._lines) else ""

    def take(self, wanted: str) -> Line:
        if not self.peek():
            raise self.truncated(wanted)
        self._next += 1
        return self._lines[self._next - 1]

    def take_fields(self, pattern: str, wanted: str) -> tuple[str, ...]:
        return self.take(wanted).fields(pattern, wanted)

    def require_end(self) -> None:
        if self.peek():
            raise self.take("").unexpected("the end of the file")

    def truncated(self, wanted: str) -> InputError:
        return self.last.error(
            f"the file is truncated: it ends before {wanted}; have the solver write it again"
        )


def no_answer(line: Line, status: str) -> InputError:
    return line.error(f"the solver gave no answer to audit: its status is {quote(status)}; run it to the end")


def no_solution(lines: Lines, line: Line, statement: str) -> Claim:
    """The claim of a file that looks the same whether there is no optimum or the run was stopped."""
    cause = f"{statement}, which can mean an infeasible or unbounded problem, or a run that was stopped"
    warnings.warn(InputWarning(cause, lines.source, line.number), stacklevel=3)
    doubt = f"the solver gave no answer to audit: {cause}; this problem has an optimum"
    return Claim("infeasible-or-unbounded", _details=FileDetails(lines.source, doubt=doubt))


def unread_format(description: str) -> InputError:
    return InputError(
        f"nrdp does not read this format, {description}; expected a file from HiGHS, GLPK, CLP, CBC, Gurobi, "
        "CPLEX, Xpress, SCIP, SoPlex, QSopt_ex, lp_solve, python-mip, MIPLIB or nrdp, an MPS basis, "
        "or a list of column names and values"
    )
