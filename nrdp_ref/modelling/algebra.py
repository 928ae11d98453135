"""Plain algebra on a problem's rows and columns. The checker keeps its own, so that it stands alone."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Protocol

from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import ONE, ZERO
from nrdp_ref.rationals.long import fraction, lcm

Constraint = Row | Column
"""A row bounds A_i·x, and a column bounds x_j."""


class Terms:
    """The terms of a sum over one denominator, so that adding them needs no gcd of long numbers."""

    def __init__(self, numerators: list[int], denominator: int) -> None:
        self._numerators = numerators
        self._denominator = denominator

    def total(self) -> Fraction:
        return fraction(sum(self._numerators), self._denominator)

    def magnitude(self) -> Fraction:
        """The sum of the absolute values."""
        return fraction(sum(map(abs, self._numerators)), self._denominator)


class SingleTerm(Terms):
    """It is in lowest terms already."""

    def __init__(self, value: Fraction) -> None:
        self._value = value

    def total(self) -> Fraction:
        return self._value

    def magnitude(self) -> Fraction:
        return abs(self._value)


class _HasSense(Protocol):
    @property
    def maximize(self) -> bool: ...


def sense_of(problem: _HasSense) -> int:
    """The sign that turns the objective into one to be minimised."""
    return -1 if problem.maximize else 1


def constraints_of(problem: Problem) -> list[Constraint]:
    """The rows, then the columns."""
    return [*problem.rows, *problem.columns]


def has_inconsistent_bounds(constraint: Constraint) -> bool:
    lower, upper = constraint.lower, constraint.upper
    return lower is not None and upper is not None and lower > upper


def first_inconsistent(problem: Problem) -> Constraint | None:
    """A row or column whose lower bound is above its upper one. That alone makes the problem infeasible."""
    return next(filter(has_inconsistent_bounds, constraints_of(problem)), None)


def substituted(row: Row, values: Mapping[int, Fraction]) -> Row:
    """The row with these columns fixed, and their terms moved into its bounds."""
    part = sum((a * values[j] for j, a in row.entries if values.get(j)), ZERO)
    lower, upper = (None if bound is None else bound - part for bound in (row.lower, row.upper))
    return Row(row.name, tuple([entry for entry in row.entries if entry[0] not in values]), lower, upper)


def violation(constraint: Constraint, value: Fraction) -> Fraction:
    """How far the value is outside the bounds."""
    lower, upper = constraint.lower, constraint.upper
    if lower is not None and value < lower:
        return lower - value
    return value - upper if upper is not None and value > upper else ZERO


def selected_bound(constraint: Constraint, multiplier: Fraction) -> Fraction | None:
    """The bound that a multiplier's sign selects: the lower if positive, and the upper if negative."""
    return constraint.lower if multiplier > 0 else constraint.upper if multiplier < 0 else None


def transposed(problem: Problem) -> list[list[tuple[int, Fraction]]]:
    """The entries of each column."""
    columns: list[list[tuple[int, Fraction]]] = [[] for _ in problem.columns]
    for i, row in enumerate(problem.rows):
        for j, coefficient in row.entries:
            columns[j].append((i, coefficient))
    return columns


def activity_terms(problem: Problem, x: Sequence[Fraction]) -> Iterator[Terms]:
    return _products((row.entries for row in problem.rows), x)


def activities(problem: Problem, x: Sequence[Fraction]) -> list[Fraction]:
    """Ax."""
    return [terms.total() for terms in activity_terms(problem, x)]


def cost_terms(problem: Problem, x: Sequence[Fraction]) -> Terms:
    """The terms of c·x, without the objective's constant."""
    return next(_products([enumerate(column.cost for column in problem.columns)], x))


def reduced_costs_and_terms(
    problem: Problem, y: Sequence[Fraction], *, with_costs: bool = True
) -> Iterator[tuple[Fraction, Terms]]:
    """Each entry of c − Aᵀy, or of −Aᵀy without the costs, beside the terms of Aᵀy in it."""
    for column, terms in zip(problem.columns, _products(transposed(problem), y), strict=True):
        yield (column.cost if with_costs else ZERO) - terms.total(), terms


def reduced_costs(problem: Problem, y: Sequence[Fraction], *, with_costs: bool = True) -> list[Fraction]:
    return [cost for cost, _ in reduced_costs_and_terms(problem, y, with_costs=with_costs)]


def farkas_terms(problem: Problem, y: Sequence[Fraction]) -> list[tuple[Constraint, Fraction]]:
    """The nonzero multipliers in a proof of infeasibility, rows first. Inconsistent bounds have 1 and −1."""
    if inconsistent := first_inconsistent(problem):
        return [(inconsistent, ONE), (inconsistent, -ONE)]
    multipliers = [*y, *reduced_costs(problem, y, with_costs=False)]
    return [pair for pair in zip(constraints_of(problem), multipliers, strict=True) if pair[1]]


def _products(
    matrix: Iterable[Iterable[tuple[int, Fraction]]], vector: Sequence[Fraction]
) -> Iterator[Terms]:
    scale = lcm(*{value.denominator for value in vector})
    numerators = [value.numerator * (scale // value.denominator) for value in vector]
    for entries in matrix:
        used = [(coefficient, numerators[k]) for k, coefficient in entries if numerators[k]]
        common = lcm(*{coefficient.denominator for coefficient, _ in used})
        yield Terms([a.numerator * (common // a.denominator) * value for a, value in used], common * scale)
