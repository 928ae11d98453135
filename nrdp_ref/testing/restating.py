"""The same problem in other words, for a solver that knows only some."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from nrdp_ref.problem import Problem, Row
from nrdp_ref.rationals import ZERO


class ObjectiveChange(NamedTuple):
    """Many solvers only minimise, and take no constant."""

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
    return replace(problem, columns=columns, maximize=maximize, constant=-problem.constant)


def scaled(row: Row, factor: Fraction) -> Row:
    bounds = [None if bound is None else bound * factor for bound in (row.lower, row.upper)]
    entries = tuple((j, value * factor) for j, value in row.entries)
    return Row(row.name, entries, *(bounds if factor > 0 else reversed(bounds)))


def is_equation(row: Row) -> bool:
    return row.lower is not None and row.lower == row.upper


def renumbered(problem: Problem) -> Problem:
    """The problem with the names x1, x2, ... and r1, r2, ..., and none of its own."""
    return replace(
        problem,
        columns=tuple(column._replace(name=f"x{j}") for j, column in enumerate(problem.columns, 1)),
        rows=tuple(row._replace(name=f"r{i}") for i, row in enumerate(problem.rows, 1)),
        name="",
    )
