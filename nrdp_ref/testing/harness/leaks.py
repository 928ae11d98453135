"""Distinguishes a big-M leak from other violated rows.

Some solvers round their integer values before they print them, so the point need not show the cause. A row
leaks if it is violated, but would hold with one big-M column within 1e-4 of its integer value.
"""

from __future__ import annotations

from collections.abc import Collection
from fractions import Fraction
from typing import NamedTuple

from nrdp_ref.certificate import Vector
from nrdp_ref.presentation.text import number
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import ZERO, quote

# Ten times the loosest default integrality tolerance of the usual solvers.
_NEARLY_INTEGER = Fraction(1, 10**4)
# A big M is at least this many times another coefficient of its row.
_BIG = 1000


class Leak(NamedTuple):
    row: Row
    violation: Fraction
    column: Column
    big_m: Fraction

    def __str__(self) -> str:
        return (
            f"This is a big-M leak: row {quote(self.row.name)} is off by {number(self.violation, 3)}, and "
            f"would hold with {quote(self.column.name)} {number(self.violation / self.big_m, 3)} away from "
            "its integer value."
        )


def worst_leak(problem: Problem, x: Vector, broken: Collection[str]) -> Leak | None:
    """`broken` names the rows that the audit rejects at x, as it is or with its integer values rounded."""
    integers = set(problem.integers)
    x = tuple(Fraction(round(value)) if j in integers else value for j, value in enumerate(x))
    leaks = []
    for row in problem.rows:
        if row.name not in broken or not (change := _change_needed(row, _activity(row, x))):
            continue
        smallest = min((abs(a) for _, a in row.entries), default=ZERO)
        leaks += [
            Leak(row, abs(change), problem.columns[j], abs(a))
            for j, a in row.entries
            if j in integers
            and abs(a) >= max(_BIG * smallest, abs(change) / _NEARLY_INTEGER)
            and not _change_needed(problem.columns[j], x[j] + change / a)
        ]
    return max(leaks, key=lambda leak: leak.violation, default=None)


def _activity(row: Row, x: Vector) -> Fraction:
    return sum((a * x[j] for j, a in row.entries), ZERO)


def _change_needed(constraint: Row | Column, value: Fraction) -> Fraction:
    if constraint.lower is not None and value < constraint.lower:
        return constraint.lower - value
    if constraint.upper is not None and value > constraint.upper:
        return constraint.upper - value
    return ZERO
