"""The elastic problem: minimise the total violation of the bounds that are allowed to move."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from fractions import Fraction
from math import ceil, floor

from nrdp_ref.modelling.algebra import has_inconsistent_bounds
from nrdp_ref.modelling.edits import changed
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import ONE, ZERO


def elastic(
    problem: Problem, kept_rows: Collection[str], kept_columns: Collection[str], known: Fraction | None = None
) -> Problem:
    """The problem's own columns come first. Each later one has cost 1, and measures the violation of a bound.

    `known` is the total violation of some point. A better point violates no bound by more, so each integer
    column can keep its bounds, widened by `known`. Branch and bound is much faster with finite bounds.
    """
    columns: list[Column] = []
    rows = [row for row in problem.rows if row.name in kept_rows]
    soft = [row for row in problem.rows if row.name not in kept_rows]
    integers = set(problem.integers)
    for j, (name, _, lower, upper) in enumerate(problem.columns):
        if name not in kept_columns:
            soft.append(Row(name, ((j, ONE),), lower, upper))
            lower, upper = _integers_within(lower, upper, known if j in integers else None)
        columns.append(Column(f"x{j}", ZERO, lower, upper))
    for row in _with_consistent_bounds(soft):
        signs = [sign for sign, bound in ((ONE, row.lower), (-ONE, row.upper)) if bound is not None]
        if signs:
            rows.append(row._replace(entries=(*row.entries, *enumerate(signs, len(columns)))))
            columns += [Column(f"x{k}", ONE) for k in range(len(columns), len(columns) + len(signs))]
    rows = [row._replace(name=f"r{i}") for i, row in enumerate(rows)]
    return changed(problem, columns=columns, rows=rows, maximize=False, constant=ZERO)


def _integers_within(
    lower: Fraction | None, upper: Fraction | None, reach: Fraction | None
) -> tuple[Fraction | None, Fraction | None]:
    return (
        None if lower is None or reach is None else Fraction(ceil(lower - reach)),
        None if upper is None or reach is None else Fraction(floor(upper + reach)),
    )


def _with_consistent_bounds(rows: list[Row]) -> Iterator[Row]:
    """Elastic columns shift both bounds of a row together, so a row with lower > upper is split in two."""
    for row in rows:
        if has_inconsistent_bounds(row):
            yield from (row._replace(upper=None), row._replace(lower=None))
        else:
            yield row
