"""Restates a problem for a solver that takes only minimisations, only doubles, or only short decimals."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import inf, nextafter
from typing import NamedTuple, Protocol

from nrdp_ref.errors import InputError
from nrdp_ref.modelling.edits import changed
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import ZERO, quote
from nrdp_ref.rationals.formatting import Direction


class ObjectiveChange(NamedTuple):
    """How the objective was changed for a solver that only minimises, or takes no constant."""

    is_negated: bool = False
    dropped_constant: Fraction = ZERO

    @classmethod
    def between(cls, original: Problem, restated: Problem) -> ObjectiveChange:
        return cls(original.maximize != restated.maximize, ZERO if restated.constant else original.constant)

    def undone(self, objective: Fraction) -> Fraction:
        return (-objective if self.is_negated else objective) + self.dropped_constant

    def __str__(self) -> str:
        return " and ".join(
            part for part, is_changed in zip(("sign", "constant"), self, strict=True) if is_changed
        )


def with_sense(problem: Problem, *, maximize: bool) -> Problem:
    if problem.maximize == maximize:
        return problem
    columns = tuple(column._replace(cost=-column.cost) for column in problem.columns)
    return changed(problem, columns=columns, maximize=maximize, constant=-problem.constant)


def scaled(row: Row, factor: Fraction) -> Row:
    bounds = [None if bound is None else bound * factor for bound in (row.lower, row.upper)]
    entries = tuple((j, value * factor) for j, value in row.entries)
    return Row(row.name, entries, *(bounds if factor > 0 else reversed(bounds)))


def is_equation(row: Row) -> bool:
    return row.lower is not None and row.lower == row.upper


def renumbered(problem: Problem) -> Problem:
    """The problem with the names x1, x2, ... and r1, r2, ..., and an empty model name."""
    return changed(
        problem,
        columns=tuple(column._replace(name=f"x{j}") for j, column in enumerate(problem.columns, 1)),
        rows=tuple(row._replace(name=f"r{i}") for i, row in enumerate(problem.rows, 1)),
        name="",
    )


class Rounding(Protocol):
    def __call__(self, value: Fraction, direction: Direction = 0, /) -> Fraction: ...


def is_double(value: Fraction) -> bool:
    try:
        return float(value).as_integer_ratio() == value.as_integer_ratio()
    except OverflowError:
        return False


def to_double(value: Fraction, direction: Direction = 0) -> Fraction:
    if is_double(value):
        return value
    try:
        nearest = Fraction(float(value))
        if direction * (value - nearest) > 0:
            return Fraction(nextafter(float(nearest), direction * inf))
    except OverflowError:
        raise InputError(
            f"{quote(value)} is outside the range of a double; "
            "rescale the model, or test the solver as a command"
        ) from None
    return nearest


def as_printed(value: Fraction) -> Fraction:
    """The shortest decimal that reads back as this double. Any other number is returned unchanged."""
    return Fraction(repr(float(value))) if value.denominator > 1 and is_double(value) else value


def numbers_of(problem: Problem) -> Iterator[Fraction]:
    yield problem.constant
    yield from (column.cost for column in problem.columns)
    yield from (value for row in problem.rows for _, value in row.entries)
    for _, _, *bounds in (*problem.rows, *problem.columns):
        yield from (bound for bound in bounds if bound is not None)


def mapped(problem: Problem, change: Callable[[Fraction], Fraction]) -> Problem:
    """The problem with `change` applied to each of its numbers."""

    def bounds(constraint: Row | Column) -> Iterator[Fraction | None]:
        return (None if bound is None else change(bound) for bound in (constraint.lower, constraint.upper))

    columns = tuple(Column(column.name, change(column.cost), *bounds(column)) for column in problem.columns)
    rows = tuple(
        Row(row.name, tuple((j, change(value)) for j, value in row.entries), *bounds(row))
        for row in problem.rows
    )
    return changed(problem, columns=columns, rows=rows, constant=change(problem.constant))


def in_doubles(problem: Problem) -> Problem:
    return problem if all(map(is_double, numbers_of(problem))) else mapped(problem, to_double)


def has_plain_numbers(problem: Problem) -> bool:
    """Whether each number is k/8 with |k/8| ≤ 1,000. Rounding cannot then explain a small failure."""
    return all(8 % value.denominator == 0 and abs(value) <= 1000 for value in numbers_of(problem))
