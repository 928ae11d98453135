"""Writes MPS. Fields keep to the fixed columns where they fit, so most files are both free and fixed."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import suppress
from fractions import Fraction

from nrdp_ref.errors import InputError
from nrdp_ref.formats.models.mps.records import KEEP_FREE_ROWS
from nrdp_ref.formats.models.writing import (
    MAX_NAME_LENGTH,
    NumberFormatter,
    writable_names,
    writable_title,
)
from nrdp_ref.modelling.algebra import has_inconsistent_bounds, transposed
from nrdp_ref.modelling.names import fresh_name, numbered
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import quote

_OBJECTIVE = "obj"
_FIXED_NAME_WIDTH = 8
_FIXED_NUMBER_WIDTH = 12


def render(problem: Problem, fractions: bool, fixed: bool) -> str:
    for row in problem.rows:
        if has_inconsistent_bounds(row):
            raise InputError(
                f"row {quote(row.name)}: MPS cannot hold inconsistent bounds; write the LP format"
            )
    if _needs_and_fits_fixed_names(problem):
        with suppress(InputError):
            return _MpsWriter(problem, fractions, fixed=True).text()
    return _MpsWriter(problem, fractions, fixed).text()


def _needs_and_fits_fixed_names(problem: Problem) -> bool:
    """Only fixed MPS can keep a name with blanks."""
    rows = {_OBJECTIVE, *(row.name for row in problem.rows)}
    names = [*rows, *(column.name for column in problem.columns)]
    return any(" " in name for name in names) and all(
        len(name) <= _FIXED_NAME_WIDTH and name.isprintable() and _is_writable(name, True, rows)
        for name in names
    )


def _is_writable(name: str, fixed: bool, rows: Collection[str] = ()) -> bool:
    if name.upper() == "'MARKER'":
        return False
    if " " not in name:
        return True
    # A column named like `x r 1` or `x r 1 $c` would make its lines valid free MPS with another meaning.
    words = name.split()
    return fixed and name == name.strip() and " $" not in name and not (len(words) == 3 and words[1] in rows)


class _MpsWriter:
    def __init__(self, problem: Problem, fractions: bool, fixed: bool) -> None:
        self.problem = problem
        self.integers = set(problem.integers)
        self.formatter = NumberFormatter(fractions, _FIXED_NUMBER_WIDTH if fixed else None)
        format, width = ("fixed MPS", _FIXED_NAME_WIDTH) if fixed else ("free MPS", MAX_NAME_LENGTH)
        self.rows = writable_names("row", problem.rows, format, lambda name: _is_writable(name, fixed), width)
        self.objective = fresh_name(numbered(_OBJECTIVE), set(self.rows))
        row_names = {self.objective, *self.rows}
        self.columns = writable_names(
            "column", problem.columns, format, lambda name: _is_writable(name, fixed, row_names), width
        )
        # The set name must differ from every row and column name, or some readers take it to be omitted.
        self.set_name = fresh_name(numbered("set"), {*row_names, *self.columns})

    def text(self) -> str:
        return "".join(f"{line}\n" for line in self._lines())

    def _lines(self) -> Iterator[str]:
        problem = self.problem
        kinds = [_kind(row) for row in problem.rows]
        yield f"NAME          {writable_title(problem.name)}".rstrip()
        if "N" in kinds:
            yield KEEP_FREE_ROWS
        if problem.maximize:
            yield from ("OBJSENSE", "    MAX")
        yield from ("ROWS", f" N  {self.objective}")
        yield from (f" {kind}  {name}" for kind, name in zip(kinds, self.rows, strict=True))
        yield from ("COLUMNS", *self._coefficients(), "RHS", *self._rhs())
        for section, lines in (("RANGES", list(self._ranges())), ("BOUNDS", list(self._bounds()))):
            if lines:
                yield from (section, *lines)
        yield "ENDATA"

    def _coefficients(self) -> Iterator[str]:
        entries = transposed(self.problem)
        for j, (name, column) in enumerate(zip(self.columns, self.problem.columns, strict=True)):
            if j in self.integers and j - 1 not in self.integers:
                yield self._marker("INTORG")
            # A column exists only if it has a coefficient, so an empty one gets a cost of 0.
            if column.cost or not entries[j]:
                cost = self.formatter.number(column.cost, f"the cost of column {name!r}")
                yield _line("", name, self.objective, cost)
            for i, value in entries[j]:
                row_name = self.rows[i]
                yield _line(
                    "", name, row_name, self.formatter.number(value, f"row {row_name!r}, column {name!r}")
                )
            if j in self.integers and j + 1 not in self.integers:
                yield self._marker("INTEND")

    def _marker(self, kind: str) -> str:
        return f"    {self.set_name:8}  'MARKER'                 '{kind}'"

    def _rhs(self) -> Iterator[str]:
        if constant := self.problem.constant:
            yield _line(
                "", self.set_name, self.objective, self.formatter.number(-constant, "minus the constant")
            )
        for name, row in zip(self.rows, self.problem.rows, strict=True):
            if rhs := row.upper if row.lower is None else row.lower:
                yield _line(
                    "", self.set_name, name, self.formatter.bound(rhs, f"the right-hand side of row {name!r}")
                )

    def _ranges(self) -> Iterator[str]:
        for name, row in zip(self.rows, self.problem.rows, strict=True):
            if row.lower is not None and row.upper is not None and (span := row.upper - row.lower):
                yield _line("", self.set_name, name, self.formatter.bound(span, f"the range of row {name!r}"))

    def _bounds(self) -> Iterator[str]:
        for j, (name, column) in enumerate(zip(self.columns, self.problem.columns, strict=True)):
            for kind, value in _bounds(column, j in self.integers):
                number = "" if value is None else self.formatter.bound(value, f"a bound of column {name!r}")
                yield _line(kind, self.set_name, name, number)


def _kind(row: Row) -> str:
    if row.lower is None:
        return "N" if row.upper is None else "L"
    return "E" if row.lower == row.upper else "G"


def _bounds(column: Column, is_integer: bool) -> Iterator[tuple[str, Fraction | None]]:
    _, _, lower, upper = column
    if lower == upper:
        yield ("FR" if lower is None else "FX"), lower
        return
    if lower is None:
        yield "MI", None
    elif is_integer and lower:
        # After an UP of at most 1, SCIP takes the column for binary, and a LO would undo the UP.
        yield "LO", lower
    if upper is not None:
        yield "UP", upper
    elif is_integer:
        # Most readers would give an integer column the upper bound 1.
        yield "PL", None
    # A negative UP frees the lower bound unless LO follows it.
    if lower is not None and (not is_integer if lower else upper is not None and upper < 0):
        yield "LO", lower


def _line(kind: str, first: str, second: str, number: str) -> str:
    return f" {kind:2} {first:8}  {second:8}  {number:>12}".rstrip()
