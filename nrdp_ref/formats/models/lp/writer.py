"""Writes the portable part of the CPLEX LP format: blanks around every token, explicit bounds, and End."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction

from nrdp_ref.formats.models.lp.tokens import KEYWORD, NAME, PASTED_SIGNS, SAME_ROW
from nrdp_ref.formats.models.reading import INFINITIES
from nrdp_ref.formats.models.writing import NumberFormatter, writable_names, writable_title
from nrdp_ref.modelling.names import fresh_name, numbered
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import ZERO

_LINE_WIDTH = 100
_NAME = re.compile(NAME)
_RESERVED = ("free", "nan", *INFINITIES)


def render(problem: Problem, fractions: bool) -> str:
    return "".join(f"{line}\n" for line in _LpWriter(problem, fractions).lines())


def _is_writable(name: str) -> bool:
    if KEYWORD.fullmatch(f" {name}") or name.lower() in _RESERVED or not PASTED_SIGNS.keys().isdisjoint(name):
        return False
    return _NAME.fullmatch(name) is not None


class _LpWriter:
    def __init__(self, problem: Problem, fractions: bool) -> None:
        self.problem = problem
        self.formatter = NumberFormatter(fractions)
        self.columns = writable_names("column", problem.columns, "the LP format", _is_writable)
        self.rows = writable_names("row", problem.rows, "the LP format", _is_writable)
        self.labels = set(self.rows)

    def lines(self) -> Iterator[str]:
        problem = self.problem
        if title := writable_title(problem.name):
            yield f"\\Problem name: {title}"
        yield "Maximize" if problem.maximize else "Minimize"
        # List every column in the objective, since readers number the columns by first appearance.
        terms = self._terms(enumerate(column.cost for column in problem.columns), "the objective")
        if problem.constant:
            terms.append(_signed(self.formatter.number(problem.constant, "the objective constant")))
        yield from _wrapped(self._new_label("obj"), terms)
        yield "Subject To"
        for name, row in zip(self.rows, problem.rows, strict=True):
            yield from self._row(name, row)
        pairs = zip(self.columns, problem.columns, strict=True)
        if bounds := [self._bound(name, column) for name, column in pairs if column[2:] != (ZERO, None)]:
            yield from ("Bounds", *bounds)
        if problem.integers:
            yield from ("General", *(f" {self.columns[j]}" for j in problem.integers))
        yield "End"

    def _new_label(self, stem: str) -> str:
        return fresh_name(numbered(stem), self.labels)

    def _terms(self, entries: Iterable[tuple[int, Fraction]], place: str) -> list[str]:
        names, number = self.columns, self.formatter.number
        return [
            f"{_signed(number(value, f'{place}, column {names[j]!r}'))} {names[j]}" for j, value in entries
        ]

    def _row(self, name: str, row: Row) -> Iterator[str]:
        terms = self._terms(row.entries or [(0, ZERO)][: len(self.columns)], f"row {name!r}")
        lower, upper = self._formatted_bounds(row, f"a bound of row {name!r}")
        if row.upper is None:
            yield from _wrapped(name, [*terms, f">= {lower}"])
        elif row.lower is None or row.lower == row.upper:
            yield from _wrapped(name, [*terms, f"{'<=' if row.lower is None else '='} {upper}"])
        else:
            # Other solvers refuse or misread `lower <= terms <= upper`.
            yield from _wrapped(name, [*terms, f">= {lower}"])
            yield SAME_ROW
            yield from _wrapped(self._new_label(f"{name[:240]}_upper"), [*terms, f"<= {upper}"])

    def _bound(self, name: str, column: Column) -> str:
        lower, upper = self._formatted_bounds(column, f"a bound of column {name!r}")
        if column.lower == column.upper:
            return f" {name} free" if column.lower is None else f" {name} = {lower}"
        return f" {name} >= {lower}" if column.upper is None else f" {lower} <= {name} <= {upper}"

    def _formatted_bounds(self, constraint: Row | Column, place: str) -> tuple[str, str]:
        return (
            "-inf" if constraint.lower is None else self.formatter.bound(constraint.lower, place),
            "+inf" if constraint.upper is None else self.formatter.bound(constraint.upper, place),
        )


def _signed(number: str) -> str:
    return f"- {number[1:]}" if number[0] == "-" else f"+ {number}"


def _wrapped(label: str, parts: list[str]) -> Iterator[str]:
    line = f" {label}:"
    for k, part in enumerate(parts):
        if k and len(line) + len(part) >= _LINE_WIDTH:
            yield line
            line = "  "
        line += f" {part}"
    yield line
