"""A problem's numbers as another solver can be given them: as doubles, or as short decimals."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from math import inf, nextafter
from typing import Protocol

from nrdp_ref.errors import InputError
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import quote
from nrdp_ref.rationals.formatting import Direction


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
            f"{quote(value)} is past the range of a double; "
            "rescale the model, or test the solver as a command"
        ) from None
    return nearest


def as_printed(value: Fraction) -> Fraction:
    """The shortest decimal that reads back as this double. Any other number stays."""
    return Fraction(repr(float(value))) if value.denominator > 1 and is_double(value) else value


def numbers_of(problem: Problem) -> Iterator[Fraction]:
    yield problem.constant
    yield from (column.cost for column in problem.columns)
    yield from (value for row in problem.rows for _, value in row.entries)
    for _, _, *bounds in (*problem.rows, *problem.columns):
        yield from (bound for bound in bounds if bound is not None)


def mapped(problem: Problem, change: Callable[[Fraction], Fraction]) -> Problem:
    """The problem with each of its numbers changed."""

    def bounds(constraint: Row | Column) -> Iterator[Fraction | None]:
        return (None if bound is None else change(bound) for bound in (constraint.lower, constraint.upper))

    columns = tuple(Column(column.name, change(column.cost), *bounds(column)) for column in problem.columns)
    rows = tuple(
        Row(row.name, tuple((j, change(value)) for j, value in row.entries), *bounds(row))
        for row in problem.rows
    )
    return replace(problem, columns=columns, rows=rows, constant=change(problem.constant))


def in_doubles(problem: Problem) -> Problem:
    return problem if all(map(is_double, numbers_of(problem))) else mapped(problem, to_double)


def has_plain_numbers(problem: Problem) -> bool:
    """Whether all are eighths of at most 1,000, which gives floating point no excuse on a small problem."""
    return all(8 % value.denominator == 0 and abs(value) <= 1000 for value in numbers_of(problem))
