"""Sparse LU factors of a basis, with updates, over the rationals, modulo a prime, or in multiprecision."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping
from functools import cached_property
from typing import Any, NamedTuple

from nrdp_ref.linalg.elimination import Element, Elimination, Field, Nonzeros
from nrdp_ref.linalg.matrix import Matrix
from nrdp_ref.linalg.vectors import ColumnIndex, RowIndex
from nrdp_ref.runtime.clock import Clock

Sweep = list[tuple[int, int, Element, Nonzeros]]
"""A triangular system. Each unknown has its equation, its name, its pivot's reciprocal and later entries."""


class _Update(NamedTuple):
    """A change of basis: the entering column in terms of the basis before it."""

    entering: ColumnIndex
    leaving: ColumnIndex
    reciprocal: Element
    others: Nonzeros


class LU:
    """Factors a largest independent subset of the given columns, completed by unit columns.

    `basis` lists the columns taken. `work` and `size` count operations to factor it and to solve with it.
    """

    def __init__(self, matrix: Matrix, chosen: Iterable[ColumnIndex], field: Field, clock: Clock) -> None:
        self._field = field
        self._num_rows = matrix.num_rows
        self._updates: list[_Update] = []
        elimination = Elimination(matrix, chosen, field)
        self._steps = elimination.run(clock)
        self.basis = [step.column for step in self._steps]
        self.work = elimination.work
        self.size = sum(len(step.l_column) + len(step.u_row) + 1 for step in self._steps)
        self.update_size = 0

    def solve(self, right: Mapping[Any, Element]) -> dict[ColumnIndex, Element]:
        """The nonzeros of z with Bz = `right`."""
        rest: list[Element] = [0] * self._num_rows
        for i, value in right.items():
            rest[i] = value
        self._substitute(self._forward, rest)
        solution = self._substitute(self._backward, rest)
        for entering, leaving, reciprocal, others in self._updates:
            if value := self._reduced(solution.pop(leaving, 0) * reciprocal):
                for column, entry in others:
                    solution[column] = solution.get(column, 0) - entry * value
                solution[entering] = value
        return dict(self._field.nonzeros(solution.items())) if self._updates else solution

    def solve_transposed(self, right: Mapping[int, Element]) -> dict[int, Element]:
        """The nonzeros of y with yᵀB = `right`."""
        known = dict(right)
        for entering, leaving, reciprocal, others in reversed(self._updates):
            value = known.pop(entering, 0) - sum([entry * known[j] for j, entry in others if j in known])
            if value := self._reduced(value * reciprocal):
                known[leaving] = value
        positions, forward, backward = self._transposed
        rest: list[Element] = [0] * self._num_rows
        for column, value in known.items():
            rest[positions[column]] = value
        self._substitute(forward, rest)
        return self._substitute(backward, rest)

    def replace(
        self, entering: ColumnIndex, leaving: ColumnIndex, solved: Mapping[ColumnIndex, Element]
    ) -> None:
        """Exchange two columns, given `solve` of the entering one."""
        others = [(column, entry) for column, entry in solved.items() if column != leaving]
        self._updates.append(_Update(entering, leaving, self._field.invert(solved[leaving]), others))
        self.update_size += len(solved)

    @property
    def pivots(self) -> list[tuple[RowIndex, ColumnIndex]]:
        """In the order of elimination: column singletons, then row singletons, then the rest."""
        return [(step.row, step.column) for step in self._steps]

    def without(self, columns: Container[ColumnIndex]) -> LU:
        """The factors, with no update, of what is left without the first singletons of one kind."""
        rest = object.__new__(LU)
        rest._field, rest._num_rows, rest._updates = self._field, self._num_rows, []
        rest._steps = [
            step
            if step.l_column
            else step._replace(u_row=[item for item in step.u_row if item[0] not in columns])
            for step in self._steps
            if step.column not in columns
        ]
        rest.basis = [step.column for step in rest._steps]
        return rest

    def _reduced(self, value: Element) -> Element:
        _, modulus, tolerance = self._field
        return value % modulus if modulus else 0 if tolerance and abs(value) <= tolerance else value

    def _substitute(self, sweep: Sweep, rest: list[Element]) -> dict[int, Element]:
        """One triangular solve. Each unknown is taken out of the later equations as soon as it is known."""
        _, modulus, tolerance = self._field
        solution = {}
        for position, unknown, reciprocal, later in sweep:
            if value := rest[position]:
                value = value * reciprocal % modulus if modulus else value * reciprocal
                if abs(value) > tolerance if tolerance else value:
                    solution[unknown] = value
                    for other, entry in later:
                        rest[other] -= entry * value
        return solution

    # B = L·D⁻¹·U, where L and U hold the pivots' columns and rows and share the diagonal D. A forward sweep
    # leaves D times its solution in `rest`, which is what the backward sweep needs.

    @cached_property
    def _forward(self) -> Sweep:
        return [(step.row, step.row, step.reciprocal, step.l_column) for step in self._steps if step.l_column]

    @cached_property
    def _backward(self) -> Sweep:
        u_columns: dict[ColumnIndex, Nonzeros] = {column: [] for column in self.basis}
        for step in self._steps:
            for column, entry in step.u_row:
                u_columns[column].append((step.row, entry))
        return [
            (row, column, reciprocal, u_columns[column])
            for row, column, reciprocal, _, _ in self._steps[::-1]
        ]

    @cached_property
    def _transposed(self) -> tuple[dict[ColumnIndex, RowIndex], Sweep, Sweep]:
        positions = {step.column: step.row for step in self._steps}
        l_rows: list[Nonzeros] = [[] for _ in range(self._num_rows)]
        forward: Sweep = []
        for row, _, reciprocal, l_column, u_row in self._steps:
            if u_row:
                forward.append((row, row, reciprocal, [(positions[j], entry) for j, entry in u_row]))
            for other, entry in l_column:
                l_rows[other].append((row, entry))
        backward: Sweep = [
            (row, row, reciprocal, l_rows[row]) for row, _, reciprocal, _, _ in self._steps[::-1]
        ]
        return positions, forward, backward
