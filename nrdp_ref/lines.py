"""Plain algebra on a problem's rows and columns. The checker keeps its own, so that it stands alone."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rational import ZERO

Line = Row | Column


def lines_of(problem: Problem) -> list[Line]:
    """The rows, then the columns."""
    return [*problem.rows, *problem.columns]


def is_crossed(line: Line) -> bool:
    return line.lower is not None and line.upper is not None and line.lower > line.upper


def first_crossed(problem: Problem) -> Line | None:
    """A line whose lower side is above its upper one, which makes the problem infeasible by itself."""
    return next(filter(is_crossed, lines_of(problem)), None)


def activities(problem: Problem, x: Sequence[Fraction]) -> list[Fraction]:
    """Ax."""
    return [sum((entry * x[j] for j, entry in row.entries if x[j]), ZERO) for row in problem.rows]


def reduced_costs(problem: Problem, y: Sequence[Fraction], *, with_costs: bool = True) -> list[Fraction]:
    """c − Aᵀy, or −Aᵀy without the costs."""
    reduced = [column.cost if with_costs else ZERO for column in problem.columns]
    for row, multiplier in zip(problem.rows, y, strict=True):
        for j, entry in row.entries if multiplier else ():
            reduced[j] -= multiplier * entry
    return reduced
