"""Exact sums, each with the size against which its error is measured.

A sum's size is the sum of the magnitudes of its terms. Terms that are all zero or tiny would make any
rounding noise look large, so the size is never below a floor: 1, or the largest coefficient if that is less.
Every list of sums has the rows, then the columns.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from nrdp_ref.lines import Line
from nrdp_ref.problem import Problem, Row
from nrdp_ref.rational import ONE, ZERO

Entries = Sequence[tuple[int, Fraction]]


class Sum(NamedTuple):
    value: Fraction
    size: Fraction

    def distance(self, target: Fraction) -> tuple[Fraction, Fraction]:
        """How far the value is from the target: absolutely, and relative to the size."""
        amount = abs(self.value - target)
        return amount, amount / max(self.size, abs(target))


def pressed_side(line: Line, multiplier: Fraction) -> Fraction | None:
    return line.lower if multiplier > 0 else line.upper if multiplier < 0 else None


def floor_of(coefficients: Iterable[Fraction]) -> Fraction:
    largest = ZERO
    for coefficient in coefficients:
        if (largest := max(largest, abs(coefficient))) >= 1:
            break
    return min(ONE, largest or ONE)


def line_floors(problem: Problem) -> list[Fraction]:
    row_floors = [floor_of(value for _, value in row.entries) for row in problem.rows]
    return row_floors + [ONE] * len(problem.columns)


def cost_floor(problem: Problem) -> Fraction:
    return floor_of(column.cost for column in problem.columns)


def transposed(problem: Problem) -> list[list[tuple[int, Fraction]]]:
    columns: list[list[tuple[int, Fraction]]] = [[] for _ in problem.columns]
    for i, row in enumerate(problem.rows):
        for j, coefficient in row.entries:
            columns[j].append((i, coefficient))
    return columns


def values_at(problem: Problem, x: Sequence[Fraction]) -> list[Sum]:
    """The value of each line at x."""
    sums = _products([row.entries for row in problem.rows], x) + [Sum(value, abs(value)) for value in x]
    floors = line_floors(problem)
    return [Sum(value, max(size, floor)) for (value, size), floor in zip(sums, floors, strict=True)]


def cost_at(problem: Problem, x: Sequence[Fraction]) -> Sum:
    """c·x, without the objective's constant."""
    [(value, size)] = _products([list(enumerate(column.cost for column in problem.columns))], x)
    return Sum(value, max(size, cost_floor(problem)))


def multipliers_of(problem: Problem, y: Sequence[Fraction], *, with_costs: bool) -> list[Sum]:
    """The multiplier of each line: y, then d = c − Aᵀy, or −Aᵀy without the costs."""
    floor = cost_floor(problem) if with_costs else ONE
    costs = [column.cost if with_costs else ZERO for column in problem.columns]
    reduced = [
        Sum(cost - value, max(size, abs(cost), floor))
        for cost, (value, size) in zip(costs, _products(transposed(problem), y), strict=True)
    ]

    def row_size(row: Row) -> Fraction:
        # A row's multiplier is negligible if it is so in every reduced cost that it is a term of.
        return max(floor, min((reduced[j].size / abs(entry) for j, entry in row.entries), default=floor))

    duals = [
        Sum(value, row_size(row) if value else floor) for row, value in zip(problem.rows, y, strict=True)
    ]
    return duals + reduced


def _products(matrix: Sequence[Entries], vector: Sequence[Fraction]) -> list[Sum]:
    # With the denominators cleared once, no addition needs the gcd of two long numbers.
    scale = lcm(*{value.denominator for value in vector})
    whole = [value.numerator * (scale // value.denominator) for value in vector]
    sums = []
    for entries in matrix:
        used = [(coefficient, whole[k]) for k, coefficient in entries if whole[k]]
        common = lcm(*{coefficient.denominator for coefficient, _ in used})
        terms = [a.numerator * (common // a.denominator) * value for a, value in used]
        sums.append(Sum(Fraction(sum(terms), common * scale), Fraction(sum(map(abs, terms)), common * scale)))
    return sums
