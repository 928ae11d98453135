"""The LP format has no ranged rows, so writers encode one as two rows, or as an equation and a column."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from nrdp_ref.problem import Problem, Row

# HiGHS, SCIP and COIN-OR. Xpress leaves the second row without a name.
_SUFFIXES = (("lo", "up"), ("_lhs", "_rhs"), ("", "_low"))
SECOND_ROW_SUFFIX = "_upper"
"""The suffix that nrdp writes. Its own reader joins the two rows again; other solvers keep both."""


class SplitRange(NamedTuple):
    name: str
    lower: int
    upper: int
    """The positions of the rows that hold the two bounds."""


class RangeColumn(NamedTuple):
    row: int
    column: int
    coefficient: Fraction


def is_ranged(row: Row) -> bool:
    return row.lower is not None and row.upper is not None and row.lower != row.upper


def split_ranges(problem: Problem, *, unnamed: bool) -> Iterator[SplitRange]:
    """The pairs of rows that encode a range.

    `unnamed` also accepts Xpress's form, whose second row has no name. Two ordinary rows can look like that.
    """
    for i, (first, second) in enumerate(pairwise(problem.rows)):
        has_bounds = [bound is not None for row in (first, second) for bound in (row.lower, row.upper)]
        is_lower_first = has_bounds == [True, False, False, True]
        if first.entries != second.entries or not (
            is_lower_first or has_bounds == [False, True, True, False]
        ):
            continue
        halves = (i, i + 1) if is_lower_first else (i + 1, i)
        for one, other in _SUFFIXES:
            if first.name.endswith(one) and second.name == (name := first.name.removesuffix(one)) + other:
                yield SplitRange(name, *halves)
        if unnamed and not is_lower_first and re.fullmatch(rf"r{i + 2}(\D.*)?", second.name):
            yield SplitRange(first.name, *halves)


def range_columns(problem: Problem) -> Iterator[RangeColumn]:
    """The columns that CPLEX (`Rg` and the row's name) and GLPK (`~r_` and its number) add for ranges."""
    named = {j for j, column in enumerate(problem.columns) if column.name.startswith(("Rg", "~r_"))}
    if not named:
        return
    found = [RangeColumn(i, j, a) for i, row in enumerate(problem.rows) for j, a in row.entries if j in named]
    uses = Counter(entry.column for entry in found)
    for entry in found:
        row, column = problem.rows[entry.row], problem.columns[entry.column]
        if uses[entry.column] == 1 and row.lower is not None and row.lower == row.upper and not column.cost:
            yield entry
