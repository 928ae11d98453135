"""Sparse Gaussian elimination. Pivots are chosen for sparsity (Markowitz), and if it rounds, for size too."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from heapq import heapify, heappop, heappush
from typing import Any, NamedTuple

from nrdp_ref.linalg.matrix import Matrix
from nrdp_ref.linalg.vectors import ColumnIndex, RowIndex
from nrdp_ref.runtime.clock import Clock

Element = Any
"""A member of the field in use: a rational, an integer for its residue, or a multiprecision float."""

Nonzeros = list[tuple[int, Element]]
_Candidate = tuple[int, RowIndex, ColumnIndex]
"""A pivot's Markowitz count, and its place."""

# Multiprecision has digits to spare, so a pivot may be this much smaller than its column's largest entry.
_PIVOT_RANGE = 2**16


class Field(NamedTuple):
    reciprocal: Callable[[Element], Element]
    modulus: int = 0
    """Zero unless the elements are residues. One is reduced only when it is about to be multiplied."""
    drop_tolerance: Element = 0
    """Zero unless the arithmetic rounds. A smaller value counts as cancelled to zero."""

    def invert(self, value: Element) -> Element:
        return value if value in (1, -1) else self.reciprocal(value)

    def nonzeros(self, entries: Iterable[tuple[int, Element]]) -> Nonzeros:
        if tolerance := self.drop_tolerance:
            return [item for item in entries if abs(item[1]) > tolerance]
        if not (modulus := self.modulus):
            return [item for item in entries if item[1]]
        # A short negative number stays as it is, since its residue would be long.
        floor = -modulus
        return [
            (key, short)
            for key, entry in entries
            if (short := entry if floor < entry < modulus else entry % modulus)
        ]


class Step(NamedTuple):
    """One elimination: the pivot's reciprocal, and the rest of its column (of L) and of its row (of U)."""

    row: RowIndex
    column: ColumnIndex
    reciprocal: Element
    l_column: Nonzeros
    u_row: Nonzeros


class Elimination:
    """Eliminates a largest independent subset of the given columns. Unit columns fill the rows left."""

    def __init__(self, matrix: Matrix, chosen: Iterable[ColumnIndex], field: Field) -> None:
        self.work = 0
        self._matrix = matrix
        self._field = field
        columns, units = matrix.columns, matrix.unit_columns
        patterns = {j: columns[j] for j in chosen}
        # Chosen unit columns are pivots as they stand, and their rows take no further part.
        unit_rows = {i: j for i, j in enumerate(units) if patterns.pop(j, None)}
        rows = matrix.rows_of(patterns)
        self._unit_steps = [
            Step(RowIndex(i), j, columns[j][RowIndex(i)], [], field.nonzeros(rows[i].items()))
            for i, j in unit_rows.items()
        ]
        self._columns = {j: {i for i in pattern if i not in unit_rows} for j, pattern in patterns.items()}
        self._rows: dict[RowIndex, dict[ColumnIndex, Element]] = {
            RowIndex(i): row for i, row in enumerate(rows) if i not in unit_rows
        }

    def run(self, clock: Clock) -> list[Step]:
        clock.tick()
        steps = self._unit_steps
        for row, column in self._pivots():
            clock.tick()
            if step := self._eliminate(row, column):
                steps.append(step)
        if dependent := self._columns:
            for step in steps:
                step.u_row[:] = [entry for entry in step.u_row if entry[0] not in dependent]
        # No step changes a unit column whose row was never a pivot row, and ±1 is its own reciprocal.
        for row in self._rows:
            unit = self._matrix.unit_columns[row]
            steps.append(Step(row, unit, self._matrix.columns[unit][row], [], []))
        return steps

    def _pivots(self) -> Iterator[tuple[RowIndex, ColumnIndex]]:
        rows, columns = self._rows, self._columns
        # Singletons cause no fill, and most of a typical basis goes this way.
        single_columns = [column for column, pattern in columns.items() if len(pattern) == 1]
        for column in single_columns:
            if len(columns.get(column, ())) == 1:
                (row,) = columns[column]
                touched = rows[row]
                yield row, column
                single_columns += [other for other in touched if len(columns.get(other, ())) == 1]
        single_rows = [row for row, entries in rows.items() if len(entries) == 1]
        for row in single_rows:
            if len(rows.get(row, ())) == 1:
                (column,) = rows[row]
                affected = columns[column]
                yield row, column
                single_rows += [other for other in affected if len(rows.get(other, ())) == 1]
        yield from self._markowitz_pivots()

    def _markowitz_pivots(self) -> Iterator[tuple[RowIndex, ColumnIndex]]:
        rows, columns = self._rows, self._columns
        shortest_rows, shortest_columns = _Shortest(rows), _Shortest(columns)
        while shortest := shortest_columns.few():
            candidates = [(row, column) for column in shortest for row in columns[column]]
            candidates += [(row, column) for row in shortest_rows.few() for column in rows[row]]
            counts = [((len(rows[i]) - 1) * (len(columns[j]) - 1), i, j) for i, j in candidates]
            _, row, column = self._first_stable(counts) if self._field.drop_tolerance else min(counts)
            touched, affected = [*rows[row]], [*columns[column]]
            yield row, column
            shortest_columns.note(touched)
            shortest_rows.note(affected)

    def _first_stable(self, counts: list[_Candidate]) -> _Candidate:
        """Threshold pivoting. The candidates include an entire column, so one of them passes."""
        rows, columns = self._rows, self._columns

        @cache
        def threshold(j: ColumnIndex) -> Element:
            return max([abs(rows[i][j]) for i in columns[j]]) / _PIVOT_RANGE

        # An overflow to NaN fails every comparison.
        return next((count, i, j) for count, i, j in sorted(counts) if not abs(rows[i][j]) < threshold(j))

    def _eliminate(self, row: RowIndex, column: ColumnIndex) -> Step | None:
        rows, columns, field = self._rows, self._columns, self._field
        pivot = field.nonzeros([(column, rows[row].pop(column))])
        columns[column].remove(row)
        if not pivot:
            return None
        reciprocal = field.invert(pivot[0][1])
        for other in rows[row]:
            columns[other].remove(row)
        u_row = field.nonzeros(rows.pop(row).items())
        l_column = field.nonzeros([(other, rows[other].pop(column)) for other in columns.pop(column)])
        if u_row and l_column:
            self.work += len(u_row) * len(l_column)
            for other, factor in field.nonzeros([(other, -entry * reciprocal) for other, entry in l_column]):
                target = rows[RowIndex(other)]
                for key, entry in u_row:
                    if key in target:
                        target[key] += factor * entry
                    else:
                        target[key] = factor * entry
                        columns[key].add(RowIndex(other))
        return Step(row, column, reciprocal, l_column, u_row)


class _Shortest:
    """Finds the shortest nonempty rows or columns. An outdated heap entry is dropped when it surfaces."""

    _SEARCHED = 2

    def __init__(self, patterns: dict[Any, Any]) -> None:
        self._patterns = patterns
        self._heap = [(len(pattern), key) for key, pattern in patterns.items() if pattern]
        heapify(self._heap)

    def note(self, changed: Iterable[int]) -> None:
        for key in changed:
            if pattern := self._patterns.get(key):
                heappush(self._heap, (len(pattern), key))

    def few(self) -> list[Any]:
        found: list[int] = []
        while self._heap and len(found) < self._SEARCHED:
            length, key = heappop(self._heap)
            if len(self._patterns.get(key, ())) == length and key not in found:
                found.append(key)
        self.note(found)
        return found
