"""Matches GLPK's entries, which have positions but no names, with the model's rows and columns.

The model in GLPK's memory may differ from the file that it wrote. It keeps MathProg's objective as a row and
has no columns for ranges, and its LP files list the columns with no cost last. Floating point only suggests a
matching; the audit then checks the resulting claim exactly.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from math import inf, isfinite
from typing import NamedTuple

from nrdp_ref.formats.solutions.lines import Line, Value
from nrdp_ref.formats.solutions.listing import is_free_row, wrong_count
from nrdp_ref.formats.solutions.ranges import range_columns
from nrdp_ref.modelling.algebra import Constraint, transposed
from nrdp_ref.problem import Problem, Row
from nrdp_ref.rationals.conversion import nearest_float

_CLOSE = 1e-7
_MOST_COLUMNS, _MOST_TRIALS = 40, 20_000


class Entry(NamedTuple):
    state: str
    value: Value
    dual: Value | None


Matching = dict[int, Entry]
"""The entries by the position of their row or column in the model."""


def column_positions(problem: Problem, count: int, heading: Line) -> list[int]:
    """Where the file's columns stand in the model."""
    positions = list(range(len(problem.columns)))
    if count != len(positions):
        added = {entry.column for entry in range_columns(problem)}
        positions = [j for j in positions if j not in added]
    if count != len(positions):
        raise wrong_count(heading, "column", count, len(problem.columns))
    return positions


def matched_rows(
    problem: Problem, entries: list[Entry], columns: Matching, objective: Value, heading: Line
) -> tuple[Matching, list[Entry]]:
    """The matching, and the entries of free rows that the model lacks. A solver may also drop free rows."""
    rows = problem.rows
    x = {j: nearest_float(entry.value) for j, entry in columns.items()}
    at_x = sum(nearest_float(problem.columns[j].cost) * value for j, value in x.items())
    values = (objective, nearest_float(objective) - nearest_float(problem.constant), at_x)
    objectives = {k for k, entry in enumerate(entries) if any(_is_near(entry.value, v) for v in values)}
    options = []
    for kept in dict.fromkeys(
        [tuple(range(len(rows))), tuple(i for i, r in enumerate(rows) if not is_free_row(r))]
    ):
        misfit, skipped = _alignment([rows[i] for i in kept], entries, objectives, x)
        if len(kept) + len(skipped) == len(entries) and (not skipped or objectives.intersection(skipped)):
            options.append((misfit, skipped, kept))
    if not options:
        raise wrong_count(heading, "row", len(entries), len(rows))
    _, skipped, kept = min(options)
    listed = [entry for k, entry in enumerate(entries) if k not in skipped]
    return dict(zip(kept, listed, strict=True)), [entries[k] for k in skipped]


def _alignment(
    rows: list[Row], entries: list[Entry], objectives: set[int], x: dict[int, float]
) -> tuple[int, tuple[int, ...]]:
    """Align the entries with the rows. Return the least mismatch, and the entries skipped as free rows."""
    surplus = len(entries) - len(rows)
    # The best alignment so far, for each number of entries that it skips.
    best: dict[int, tuple[int, tuple[int, ...]]] = {0: (0, ())}
    for k, entry in enumerate(entries if surplus >= 0 else []):
        ways = defaultdict(list)
        for count, (misfit, skipped) in best.items():
            if k - count < len(rows):
                row = rows[k - count]
                ways[count].append(
                    (misfit + 2 * (not _adds_up(row, x, entry)) + 4 * (not _fits(row, entry)), skipped)
                )
            if count < surplus and entry.state in ("b", "") and not entry.dual:
                ways[count + 1].append((misfit + (k not in objectives), (*skipped, k)))
        best = {count: min(options) for count, options in ways.items()}
    return best.get(surplus, (0, ()))


class ColumnOrder:
    """Tests the order of the columns against the rows' activities and duals, which do not depend on it.

    An integer solution has no duals. The objective and integrality take their place.
    """

    def __init__(self, problem: Problem, columns: Matching, rows: Matching, objective: Value) -> None:
        self._problem, self._columns, self._rows, self._objective = problem, columns, rows, objective
        self._has_duals = any(entry.dual is not None for entry in columns.values())
        self._by_column = transposed(problem)
        # The number of columns that the LP file's objective lists, including those that no row uses.
        self._objective_length = max(
            (k + 1 for k, j in enumerate(columns) if problem.columns[j].cost), default=0
        )
        self._last_in: dict[int, list[int]] = defaultdict(list)
        for i in rows:
            self._last_in[max((j for j, _ in problem.rows[i].entries if j in columns), default=-1)].append(i)
        self._integers = set(problem.integers)
        self._last_in_objective = max((j for j in columns if problem.columns[j].cost), default=None)
        self._x: dict[int, float] = {}

    def is_in_doubt(self) -> bool:
        """Whether the file's order fails to fit, and the model's order looks like that of an LP file."""
        first = list(self._columns)[: self._objective_length]
        return (
            self._objective_length < len(self._columns)
            and all(self._problem.columns[j].cost or not self._by_column[j] for j in first)
            and not all(self._suits(j, entry) for j, entry in self._columns.items())
        )

    @property
    def is_small(self) -> bool:
        return len(self._columns) <= _MOST_COLUMNS

    def recovered(self) -> Matching | None:
        """An order that fits throughout, if the model is small enough to search."""
        if not self.is_small:
            return None
        positions, entries = list(self._columns), list(self._columns.values())
        trials = iter(range(_MOST_TRIALS))

        def extended(chosen: list[int]) -> list[int] | None:
            if len(chosen) == len(entries):
                return chosen
            # The objective's columns keep their order.
            start = chosen[-1] + 1 if 0 < len(chosen) < self._objective_length else 0
            distinct = {entries[k]: k for k in reversed(range(start, len(entries))) if k not in chosen}
            for k, _ in zip(sorted(distinct.values()), trials, strict=False):
                if self._suits(positions[len(chosen)], entries[k]) and (complete := extended([*chosen, k])):
                    return complete
            return None

        order = extended([])
        return None if order is None else {j: entries[k] for j, k in zip(positions, order, strict=True)}

    def is_shuffled(self) -> bool:
        """Whether the stated reduced costs are those that the duals give, but only in another order."""
        if not self._has_duals:
            return self._fits_hardly_anything()
        given = [self._reduced_cost(j) for j in self._columns]
        stated = [nearest_float(entry.dual or 0) for entry in self._columns.values()]

        def agree(pairs: Iterable[tuple[tuple[float, float], float]]) -> bool:
            return all(_is_near(value, dual, terms) for (value, terms), dual in pairs)

        return agree(zip(sorted(given), sorted(stated), strict=True)) and not agree(
            zip(given, stated, strict=True)
        )

    def _fits_hardly_anything(self) -> bool:
        """Whether most rows fail to add up. One wrong value breaks only a few, and a wrong order most."""
        self._x = {j: nearest_float(entry.value) for j, entry in self._columns.items()}
        fits = [_adds_up(self._problem.rows[i], self._x, e) for i, e in self._rows.items() if e.value]
        return not self.is_small and 2 * sum(fits) < len(fits)

    def _has_the_objective(self) -> bool:
        """GLPK's LP files have no constant, so the stated objective may add it, omit it or subtract it."""
        terms = [nearest_float(self._problem.columns[j].cost) * value for j, value in self._x.items()]
        constant = nearest_float(self._problem.constant)
        return any(
            _is_near(sum(terms) + k * constant, self._objective, sum(map(abs, terms))) for k in (0, 1, -1)
        )

    def _reduced_cost(self, j: int) -> tuple[float, float]:
        """Its value, and the magnitude of its terms."""
        terms = [nearest_float(self._problem.columns[j].cost)]
        terms += [
            -nearest_float(a) * nearest_float(self._rows[i].dual or 0)
            for i, a in self._by_column[j]
            if i in self._rows
        ]
        return sum(terms), sum(map(abs, terms))

    def _suits(self, j: int, entry: Entry) -> bool:
        """Whether the entry fits column j, given the values last tried for the columns before j."""
        self._x[j] = nearest_float(entry.value)
        value, terms = self._reduced_cost(j)
        return (
            _fits(self._problem.columns[j], entry)
            and (entry.dual is None or _is_near(value, entry.dual, terms))
            and (self._has_duals or j not in self._integers or self._x[j].is_integer())
            and (self._has_duals or j != self._last_in_objective or self._has_the_objective())
            and all(_adds_up(self._problem.rows[i], self._x, self._rows[i]) for i in self._last_in[j])
        )


def _fits(constraint: Constraint, entry: Entry) -> bool:
    """Whether the value is at the bound that its state names, or else between the bounds."""
    lower = -inf if constraint.lower is None else nearest_float(constraint.lower)
    upper = inf if constraint.upper is None else nearest_float(constraint.upper)
    if isinstance(constraint, Row) and lower == upper:
        return True  # It may be a range, with a column that GLPK does not list.
    value = nearest_float(entry.value)
    return _is_near(
        {"l": lower, "s": lower, "u": upper}.get(entry.state, min(max(value, lower), upper)), value
    )


def _adds_up(row: Row, x: dict[int, float], entry: Entry) -> bool:
    terms = [nearest_float(coefficient) * x.get(j, 0) for j, coefficient in row.entries]
    return _is_near(sum(terms), entry.value, sum(map(abs, terms)))


def _is_near(one: Value, other: Value, terms: float = 0) -> bool:
    difference = abs(nearest_float(one) - nearest_float(other))
    return isfinite(difference) and difference <= _CLOSE * max(1, abs(nearest_float(other)), terms)
