"""A tableau in doubles, with an estimate of its rounding error.

A twin tableau is perturbed by a thousand rounding errors, and takes the same pivots. An entry in which the
two share no digit has cancelled to zero. If they drift apart elsewhere, the tableau must be computed afresh.
"""

from __future__ import annotations

from random import Random

import numpy as np

from nrdp_ref.floating.dense.balls import NumPyArray, RoundedTableau
from nrdp_ref.result import Basis
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.simplex.form import Form, Variable

FALL, RISE = 0, 1
TWIN_ERROR = 1e-13
_DRIFTED, _CANCELLED = 1e-2, 0.2
# This replaces a degenerate zero, so that no step is 0. It is far below the data, and far above underflow.
_PERTURBATION = 2.0**-450


class EndOfRound(Exception):
    pass


class TwinTableau:
    """`rates`, `costs` and `room` hold the tableau and then its twin. Rows are r, and columns q."""

    def __init__(
        self, form: Form, tableau: RoundedTableau, at_upper: frozenset[Variable], max_steps: int, clock: Clock
    ) -> None:
        self._clock, self._max_steps, self._spans = clock, max_steps, tableau.spans
        self._generator = Random(0)
        self.steps = 0
        self.basic, self.nonbasic = tableau.basic.copy(), tableau.nonbasic.copy()
        self.rates, self.room = self._with_twin(tableau.rates), self._with_twin(tableau.room)
        self.costs = self.rates[:, -1]
        self.may: NumPyArray = np.zeros((2, len(self.nonbasic)), dtype=bool)
        """For each nonbasic variable, whether it may fall and whether it may rise."""
        for q, v in enumerate(self.nonbasic):
            if form.is_free(v):
                self.may[:, q] = True
            else:
                self._place(q, form.upper[v] is not None and (form.lower[v] is None or v in at_upper))

    @property
    def basis(self) -> Basis:
        at_upper = np.flatnonzero(self.may[FALL] & ~self.may[RISE])
        return Basis(tuple(sorted(self.basic)), frozenset(self.nonbasic[q] for q in at_upper))

    @property
    def spans(self) -> NumPyArray:
        """The distance between the bounds of each nonbasic variable."""
        return self._spans[self.nonbasic]

    @property
    def is_feasible(self) -> bool:
        return not (self.room[0] < 0).any()

    def improving(self) -> NumPyArray:
        return (self.may[RISE] & (self.costs[0] < 0)) | (self.may[FALL] & (self.costs[0] > 0))

    def flip(self, flipped: NumPyArray) -> None:
        """These nonbasic variables go to their other bounds."""
        steps = self.spans[flipped] * np.where(self.may[RISE, flipped], 1, -1)
        self.may[:, flipped] = self.may[::-1, flipped]
        self._shift((self.rates[:, :-1, flipped] * steps).sum(axis=2))
        self.steps += 1
        self.trusted(self.room)

    def pivot(self, r: int, q: int, side: int) -> None:
        """The basic variable leaves at the bound on that side."""
        self._clock.tick()
        rates, room = self.rates, self.room
        self.trusted(rates[:, r])
        self.trusted(rates[:, :, q])
        column = rates[:, :, q].copy()
        if self.steps >= self._max_steps or not 0 < abs(column[0, r]) < np.inf:
            raise EndOfRound
        step = room[:, side, r] / column[:, r] * (1 if side == RISE else -1)
        self._shift(column[:, :-1] * step[:, None])
        fall, rise = np.where(self.may[:, q], self._spans[self.nonbasic[q]], 0.0)
        room[:, FALL, r], room[:, RISE, r] = fall + step, rise - step
        row = rates[:, r] / -column[:, r, None]
        row[:, q] = 1 / column[:, r]
        rates[:, :, q] = 0
        rates += column[:, :, None] * row[:, None, :]
        rates[:, r] = row
        self.basic[r], self.nonbasic[q] = self.nonbasic[q], self.basic[r]
        self._place(q, side == RISE)
        self.steps += 1
        self.trusted(room)
        self.trusted(self.costs)

    def trusted(self, twins: NumPyArray) -> NumPyArray:
        """The first twin, cleared of what has cancelled. Raises `EndOfRound` if anything else has drifted."""
        drift = abs(twins[1] / twins[0] - 1)
        twins[:, drift > _CANCELLED] = 0
        if ((drift > _DRIFTED) & (drift <= _CANCELLED)).any() or np.isnan(twins[0]).any():
            raise EndOfRound
        return twins[0]

    def perturbed(self, twins: NumPyArray) -> NumPyArray:
        """The first twin, once every entry of both is positive."""
        degenerate = twins[0] <= 0
        twins[:, degenerate] = _PERTURBATION * (1 + self._uniform(int(degenerate.sum())))
        return twins[0]

    def _shift(self, changes: NumPyArray) -> None:
        self.room[:, FALL] += changes
        self.room[:, RISE] -= changes

    def _place(self, q: int, at_upper: bool) -> None:
        can_move = self._spans[self.nonbasic[q]] > 0
        self.may[:, q] = can_move and at_upper, can_move and not at_upper

    def _with_twin(self, values: NumPyArray) -> NumPyArray:
        errors = TWIN_ERROR * (2 * self._uniform(values.size) - 1)
        return np.stack([values, values * (1 + errors.reshape(values.shape))])

    def _uniform(self, count: int) -> NumPyArray:
        return np.frombuffer(self._generator.randbytes(4 * count), dtype="<u4") / 2**32
