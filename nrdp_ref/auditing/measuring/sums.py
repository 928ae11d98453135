"""Exact sums, each with the size against which its error is measured, and the error that rounding explains.

A sum's size is its magnitude, not that of its terms: a claim chooses those, and could make them cancel. Near
zero any noise would look large, so the size is never below a floor: 1, or the largest coefficient if that is
less. Every list of sums has the rows, then the columns.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from nrdp_ref.claim import Precision
from nrdp_ref.modelling.algebra import SingleTerm, Terms, activity_terms, cost_terms, reduced_costs_and_terms
from nrdp_ref.problem import Problem, Row
from nrdp_ref.rationals import ONE, ZERO
from nrdp_ref.rationals.long_fractions import accelerated


class Sum(NamedTuple):
    value: Fraction
    size: Fraction
    rounding: Fraction = ZERO
    asymmetry: tuple[Fraction, Fraction] = (ZERO, ZERO)
    """What to subtract from the rounding allowance below and above the value."""

    def rounding_towards(self, target: Fraction) -> Fraction:
        return self.rounding - self.asymmetry[target > self.value]

    def with_rounding(self, rounding: Fraction) -> Sum:
        """The sum with a wider rounding interval, for comparison with a number that is rounded too."""
        return self._replace(rounding=self.rounding + rounding)


def floor_of(coefficients: Iterable[Fraction]) -> Fraction:
    largest = ZERO
    for coefficient in coefficients:
        if (largest := max(largest, abs(coefficient))) >= 1:
            break
    return min(ONE, largest or ONE)


def constraint_floors(problem: Problem) -> list[Fraction]:
    row_floors = [floor_of(value for _, value in row.entries) for row in problem.rows]
    return row_floors + [ONE] * len(problem.columns)


def cost_floor(problem: Problem) -> Fraction:
    return floor_of(column.cost for column in problem.columns)


def values_at(
    problem: Problem, x: Sequence[Fraction], precision: Precision, unit: Fraction = ONE
) -> list[Sum]:
    """The value of each row and column at x, in the given unit."""

    def terms(vector: Sequence[Fraction]) -> Iterator[Terms]:
        yield from activity_terms(problem, vector)
        yield from map(SingleTerm, vector)

    sums = zip(_products(terms, x, precision, unit), constraint_floors(problem), strict=True)
    return [total._replace(size=max(total.size, floor)) for total, floor in sums]


def cost_at(problem: Problem, x: Sequence[Fraction], precision: Precision) -> Sum:
    """c·x, without the objective's constant."""
    [cost] = _products(lambda vector: [cost_terms(problem, vector)], x, precision, ONE)
    return cost._replace(size=max(cost.size, cost_floor(problem)))


def objective_at(problem: Problem, x: Sequence[Fraction], precision: Precision) -> Sum:
    cost = cost_at(problem, x, precision).with_rounding(precision.noise * abs(problem.constant))
    value = cost.value + problem.constant
    return cost._replace(value=value, size=max(abs(value), cost_floor(problem)))


def multipliers_of(
    problem: Problem, y: Sequence[Fraction], precision: Precision, *, with_costs: bool, unit: Fraction = ONE
) -> list[Sum]:
    """The multiplier of each row and column: y, then d = c − Aᵀy, or −Aᵀy without the costs."""
    floor = cost_floor(problem) if with_costs else ONE
    costs = [column.cost if with_costs else ZERO for column in problem.columns]
    sums = _products(
        lambda vector: (t for _, t in reduced_costs_and_terms(problem, vector)), y, precision, unit
    )
    reduced = [
        Sum(
            cost - total.value,
            max(abs(cost), floor),
            total.rounding,
            (total.asymmetry[1], total.asymmetry[0]),
        )
        for cost, total in zip(costs, sums, strict=True)
    ]

    def row_size(row: Row) -> Fraction:
        # A dual is negligible if its term is negligible in every reduced cost.
        return max(floor, min((reduced[j].size / abs(entry) for j, entry in row.entries), default=floor))

    duals = [
        Sum(value / unit, row_size(row) if value else floor, precision.rounding(value) / unit)
        for row, value in zip(problem.rows, y, strict=True)
    ]
    return duals + reduced


def _products(
    multiply: Callable[[Sequence[Fraction]], Iterable[Terms]],
    vector: Sequence[Fraction],
    precision: Precision,
    unit: Fraction,
) -> list[Sum]:
    """A matrix times the vector, with the most that the vector's rounding can have moved each entry."""

    def in_units(numbers: Iterable[Fraction]) -> Iterable[Terms]:
        return multiply(list(numbers) if unit == 1 else [number / unit for number in numbers])

    sums = [
        Sum(
            value := accelerated(terms.total()),
            abs(value),
            precision.noise and precision.noise * terms.magnitude(),
        )
        for terms in in_units(vector)
    ]
    if precision.digits is None and precision.decimals is None:
        return sums
    errors, asymmetries = (
        in_units(map(precision.printing_error, vector)),
        in_units(map(precision.asymmetry, vector)),
    )
    return [
        total.with_rounding(error.magnitude())._replace(asymmetry=_by_sign(asymmetry))
        for total, error, asymmetry in zip(sums, errors, asymmetries, strict=True)
    ]


def _by_sign(terms: Terms) -> tuple[Fraction, Fraction]:
    """The magnitude of the positive terms, and that of the negative ones."""
    magnitude, total = accelerated(terms.magnitude()), terms.total()
    return (magnitude + total) / 2, (magnitude - total) / 2
