"""Edits that simplify a problem's numbers and bounds, and the measure of complexity that they lower."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache

from nrdp_ref.modelling.edits import AnyConstraint, changed, with_bounds
from nrdp_ref.problem import Column, Problem
from nrdp_ref.rationals import ONE, ZERO
from nrdp_ref.rationals.formatting import to_decimal
from nrdp_ref.testing.restating import Rounding, as_printed, mapped, numbers_of, scaled
from nrdp_ref.testing.shrinking import tuning
from nrdp_ref.testing.shrinking.edits import with_column, with_row, with_row_divided


def size(problem: Problem) -> int:
    return len(problem.rows) + len(problem.columns)


def complexity(problem: Problem) -> tuple[int, int, int]:
    """In order: rows + columns; nonzeros + integer columns + unusual bounds; the length of the numbers."""
    unusual_bounds = sum((column.lower != 0) + (column.upper is not None) for column in problem.columns)
    unusual_bounds += sum((row.lower is not None) + (row.upper is None) for row in problem.rows)
    return (
        size(problem),
        problem.nonzeros + len(problem.integers) + unusual_bounds,
        sum(map(_weight, numbers_of(problem))),
    )


def simpler_throughout(problem: Problem, rounded: Rounding) -> Iterator[Problem]:
    yield changed(problem, constant=ZERO)
    yield changed(problem, columns=tuple(column._replace(cost=ZERO) for column in problem.columns))
    yield changed(problem, columns=tuple(Column(column.name, column.cost) for column in problem.columns))
    yield mapped(problem, lambda value: Fraction((value > 0) - (value < 0)))
    yield mapped(problem, lambda value: rounded(Fraction(round(value))))
    for digits in tuning.DIGITS:
        yield _to_digits(problem, digits, rounded)


def simpler_constraints(problem: Problem, rounded: Rounding) -> Iterator[Problem]:
    for j, column in enumerate(problem.columns):
        for bounds in ((ZERO, None), (column.lower, None), (ZERO, column.upper), (None, column.upper)):
            yield with_bounds(problem, {j: bounds})
    for i, row in enumerate(problem.rows):
        yield with_row(problem, i, row._replace(lower=None))
        yield with_row(problem, i, scaled(row, -ONE)._replace(lower=None))
        for _, value in row.entries:
            yield with_row_divided(problem, i, abs(value), rounded)


def simpler_numbers(problem: Problem, rounded: Rounding) -> Iterator[Problem]:
    for value in _simpler(problem.constant, rounded):
        yield changed(problem, constant=value)
    for j, column in enumerate(problem.columns):
        costs = (column._replace(cost=value) for value in _simpler(column.cost, rounded))
        for edited in (*costs, *_moved(column, rounded)):
            yield with_column(problem, j, edited)
    for i, row in enumerate(problem.rows):
        for j, entry in row.entries:
            for value in _simpler(entry, rounded):
                yield with_row(
                    problem, i, row._replace(entries=tuple({**dict(row.entries), j: value}.items()))
                )
        for moved in _moved(row, rounded):
            yield with_row(problem, i, moved)


def _to_digits(problem: Problem, digits: int, rounded: Rounding) -> Problem:
    return mapped(problem, lambda value: rounded(to_decimal(value, 0, digits)))


def _moved(constraint: AnyConstraint, rounded: Rounding) -> Iterator[AnyConstraint]:
    lowers = _simpler(constraint.lower, rounded)
    if constraint.lower == constraint.upper:
        yield from (constraint._replace(lower=value, upper=value) for value in lowers)
    else:
        yield from (constraint._replace(lower=value) for value in lowers)
        yield from (constraint._replace(upper=value) for value in _simpler(constraint.upper, rounded))


def _simpler(value: Fraction | None, rounded: Rounding) -> list[Fraction]:
    if not value:
        return []
    sign, truncated = 1 if value > 0 else -1, int(value)
    power_of_two = sign * Fraction(2) ** (value.numerator.bit_length() - value.denominator.bit_length())
    options: list[int | Fraction] = [0, 1, -1, 2 * sign, 3 * sign, Fraction(sign, 2)]
    options += [int(value / 16), int(value / 2), truncated]
    options += [truncated + sign, 2 * value] if value != truncated else []
    options += [power_of_two, 10 * value] if abs(value) < 1 else []
    options += [to_decimal(value, 0, digits) for digits in tuning.DIGITS]
    simpler = dict.fromkeys(rounded(Fraction(option)) for option in options)
    return [option for option in simpler if _weight(option) < _weight(value)]


@lru_cache(maxsize=4096)
def _weight(value: Fraction) -> int:
    def by_length(number: Fraction) -> int:
        # Of integers with equally many digits, those that end in zeros read best.
        zeros = next(k for k in range(20) if k == 19 or number.numerator % 10 ** (k + 1))
        top = abs(number.numerator)
        top = top if top < 100 else 100 * top.bit_length() + 1000 * (top // 10**zeros).bit_length()
        return 2 * (top + 2 * (number.denominator - 1)) + (number < 0)

    return min(by_length(value), by_length(as_printed(value)) + tuning.WEIGHT_OF_AN_INEXACT_DECIMAL)
