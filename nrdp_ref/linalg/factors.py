"""Exact solves with a basis matrix: by rational LU while numbers are short, and by lifting otherwise."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Mapping
from functools import partial
from typing import Any

from nrdp_ref.linalg.arithmetic import Arithmetic
from nrdp_ref.linalg.elimination import Element, Field
from nrdp_ref.linalg.lifting import lift
from nrdp_ref.linalg.lu import LU
from nrdp_ref.linalg.matrix import Matrix
from nrdp_ref.linalg.substitution import Equation, substitute
from nrdp_ref.linalg.vectors import ColumnIndex, Scaled, SparseVector, Vectors, combine
from nrdp_ref.runtime.clock import Clock


class RationalFactors:
    """Solves over the rationals. Each operation pays for a gcd, but one pass is enough."""

    def __init__(
        self, matrix: Matrix, chosen: Iterable[ColumnIndex], arithmetic: Arithmetic, clock: Clock
    ) -> None:
        self._arithmetic = arithmetic
        self._one = arithmetic.rational(1)
        self.lu = LU(matrix, chosen, Field(lambda value: self._one / value), clock)

    def solve(self, right: Mapping[Any, int]) -> Scaled:
        return self._scaled(self.lu.solve(right))

    def solve_transposed(self, right: Mapping[ColumnIndex, int]) -> Scaled:
        return self._scaled(self.lu.solve_transposed(right))

    def replace(self, entering: ColumnIndex, leaving: ColumnIndex, solved: Scaled) -> bool:
        unit = self._one / solved.denominator
        self.lu.replace(entering, leaving, {key: value * unit for key, value in solved.numerators.items()})
        return True

    def _scaled(self, vector: Mapping[int, Element]) -> Scaled:
        bottoms = [value.denominator for value in vector.values()]
        common = self._arithmetic.lcm(*set(bottoms))
        pairs = zip(vector.items(), bottoms, strict=True)
        return Scaled({key: value.numerator * (common // bottom) for (key, value), bottom in pairs}, common)


class LiftedFactors:
    """Solves modulo a prime and lifts. A matrix that is regular modulo a prime is regular."""

    def __init__(
        self, matrix: Matrix, chosen: Iterable[ColumnIndex], arithmetic: Arithmetic, clock: Clock
    ) -> None:
        self._matrix = matrix
        self._clock = clock
        self._arithmetic = arithmetic
        prime = arithmetic.prime
        self.lu = LU(matrix, chosen, Field(lambda value: pow(value, -1, prime), prime), clock)
        self._rows = matrix.rows_of(self.lu.basis)
        # Every denominator divides det B, so one is a good guess at the next.
        self._denominator = 1

    def solve(self, right: Mapping[Any, int]) -> Scaled:
        if not self._is_worth_splitting:
            return self._lift(right, self.lu.solve, self._matrix.columns)
        last = self._column_singletons()
        rest, rows = self.lu.without({j for _, j in last}), {i for i, _ in last}
        columns = {j: _without(self._matrix.columns[j], rows) for j in rest.basis}
        known = self._lift(_without(right, rows), rest.solve, columns)
        return self._completed(known, [(j, self._rows[i], right.get(i, 0)) for i, j in last[::-1]])

    def solve_transposed(self, right: Mapping[ColumnIndex, int]) -> Scaled:
        if not self._is_worth_splitting:
            return self._lift(right, self.lu.solve_transposed, self._rows)
        pivots = self.lu.pivots[len(self._column_singletons()) :]
        last = _singletons([(j, i) for i, j in pivots], self._rows)
        columns = {j for j, _ in last}
        rows = [_without(row, columns) for row in self._rows]
        known = self._lift(_without(right, columns), self.lu.without(columns).solve_transposed, rows)
        return self._completed(known, [(i, self._matrix.columns[j], right.get(j, 0)) for j, i in last[::-1]])

    def replace(self, entering: ColumnIndex, leaving: ColumnIndex, solved: Scaled) -> bool:
        """False if the new basis is singular modulo the prime."""
        residues = self.lu.solve(self._matrix.columns[entering])
        if leaving in residues:
            self.lu.replace(entering, leaving, residues)
            for i in self._matrix.columns[leaving]:
                del self._rows[i][leaving]
            for i, entry in self._matrix.columns[entering].items():
                self._rows[i][entering] = entry
            self._denominator = abs(solved.numerators[leaving])
        return leaving in residues

    @property
    def _is_worth_splitting(self) -> bool:
        """Whether to lift only the unknowns that need it. Updates hide which those are."""
        expects_long_numbers = self._arithmetic.integer is not int
        return expects_long_numbers and not self.lu.update_size

    def _column_singletons(self) -> list[tuple[int, int]]:
        return _singletons(self.lu.pivots, self._matrix.columns)

    def _completed(self, known: Scaled, equations: list[Equation]) -> Scaled:
        solution = substitute(known, equations, self._arithmetic, self._clock)
        self._denominator = solution.denominator
        return solution

    def _lift(
        self,
        right: Mapping[Any, int],
        solve: Callable[[SparseVector], SparseVector],
        vectors: Vectors,
    ) -> Scaled:
        solution = lift(
            right, solve, partial(combine, vectors), self._arithmetic.prime, self._clock, self._denominator
        )
        self._denominator = solution.denominator
        return solution


def _singletons(pivots: Iterable[tuple[int, int]], vectors: Vectors) -> list[tuple[int, int]]:
    """The first pairs of an equation and an unknown, while that unknown is in no later equation."""
    taken: dict[int, int] = {}
    for equation, unknown in pivots:
        taken[equation] = unknown
        if not vectors[unknown].keys() <= taken.keys():
            del taken[equation]
            break
    return list(taken.items())


def _without(vector: Mapping[Any, int], keys: Container[int]) -> SparseVector:
    return {key: entry for key, entry in vector.items() if key not in keys}
