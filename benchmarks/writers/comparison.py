"""Whether two problems are the same model, however a writer has named, ordered and restated its parts."""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import permutations
from math import floor
from typing import NamedTuple

from nrdp_ref.problem import Column, Problem

# Columns that writers add: fixed ones for constants, and slacks for ranges. Gurobi may number a slack C4(1).
_ADDED = re.compile(r"Constant|ONE_VAR_CONSTANT|__dummy|Rg.*|~r_[0-9]+")
_FIXING_ROWS = ("_dummy", "c_e_ONE_VAR_CONSTANT")

Terms = dict[int, Fraction]


class _Model(NamedTuple):
    """Numbers are rounded to doubles, which is all that a writer was given."""

    columns: list[int]
    costs: dict[int, float]
    constant: float
    half_spaces: list[tuple[dict[int, float], float]]
    """Each says that a sum is at most a number."""
    integers: set[int]


def differences(built: Problem, read: Problem) -> set[str]:
    """Those of "sense", "constant", "costs" and "constraints" that differ. Integrality is a constraint."""
    first, second = _normal_form(built, {}), _normal_form(read, _added_columns(built, read))
    found = {"sense"} if built.maximize != read.maximize else set()
    if first.constant != second.constant:
        found.add("constant")
    # Wrong costs can make a column look unused, so some built columns may match none that was read.
    spare = [-k for k in range(1, len(first.columns) - len(second.columns) + 1)]
    wanted = _renumbered(first, dict(zip(first.columns, first.columns, strict=True)))
    best = {"constraints"}
    if len(second.columns) <= len(first.columns):
        for order in permutations([*second.columns, *spare]):
            costs, half_spaces = _renumbered(second, dict(zip(order, first.columns, strict=True)))
            if half_spaces == wanted[1]:
                if costs == wanted[0]:
                    return found
                best = {"costs"}
    return found | best


def _renumbered(model: _Model, numbers: dict[int, int]) -> tuple[object, object]:
    def terms(values: dict[int, float]) -> frozenset[tuple[int, float]]:
        return frozenset((numbers[j], value) for j, value in values.items())

    half_spaces = {(terms(values), limit) for values, limit in model.half_spaces}
    return terms(model.costs), (half_spaces, {numbers[j] for j in model.integers})


def _added_columns(built: Problem, read: Problem) -> dict[int, Column]:
    added = {
        j: column
        for j, column in enumerate(read.columns)
        if _ADDED.fullmatch(column.name) or (j >= len(built.columns) and column.name.startswith(f"C{j}("))
    }
    for row in read.rows:
        if row.name in _FIXING_ROWS and (j := row.entries[0][0]) in added:
            added[j] = added[j]._replace(lower=row.lower, upper=row.upper)
    return added


def _normal_form(problem: Problem, added: dict[int, Column]) -> _Model:
    """Without the added columns, unused ones, and constraints that always hold."""
    constant = problem.constant + sum(column.cost * (column.lower or 0) for column in added.values())
    costs = {j: column.cost for j, column in enumerate(problem.columns) if column.cost and j not in added}
    half_spaces = []
    for row in problem.rows:
        for terms, limit in _half_spaces(dict(row.entries), row.lower, row.upper):
            ends = {j: added[j].lower if terms[j] > 0 else added[j].upper for j in added.keys() & terms}
            if None not in ends.values():
                limit -= sum(terms.pop(j) * (end or 0) for j, end in ends.items())
                if terms or limit < 0:
                    half_spaces.append((terms, limit))
    used = {*costs, *(j for terms, _ in half_spaces for j in terms)}
    integers = set()
    for j, column in (dict(enumerate(problem.columns)) | added).items():
        bounds = list(_half_spaces({j: Fraction(1)}, column.lower, column.upper))
        if j in problem.integers:
            bounds = [(terms, Fraction(floor(limit))) for terms, limit in bounds]
            # Once its rounded bounds meet, a column is integral anyway.
            if len(bounds) < 2 or bounds[0][1] + bounds[1][1]:
                integers.add(j)
        has_no_value = len(bounds) == 2 and bounds[0][1] + bounds[1][1] < 0
        if j in used or has_no_value or (j in added and column.cost and column.lower != column.upper):
            used.add(j)
            half_spaces += bounds
    rounded = [(_rounded(terms), float(limit)) for terms, limit in half_spaces]
    return _Model(sorted(used), _rounded(costs), float(constant), rounded, integers & used)


def _half_spaces(
    terms: Terms, lower: Fraction | None, upper: Fraction | None
) -> Iterator[tuple[Terms, Fraction]]:
    if lower is not None:
        yield {j: -value for j, value in terms.items()}, -lower
    if upper is not None:
        yield dict(terms), upper


def _rounded(terms: Terms) -> dict[int, float]:
    return {j: float(value) for j, value in terms.items()}
