"""Alternates between computing a precise tableau and a round of pivots in doubles, adding bits as needed."""

from __future__ import annotations

import numpy as np

from nrdp_ref.floating import tuning
from nrdp_ref.floating.dense.balls import BallForm, RoundedTableau, is_regular
from nrdp_ref.floating.dense.loops import Costs, dual_simplex, primal_simplex
from nrdp_ref.floating.dense.twins import EndOfRound, TwinTableau
from nrdp_ref.floating.guess import Guess
from nrdp_ref.floating.scaling import Scaling
from nrdp_ref.linalg.floats import MAX_BITS
from nrdp_ref.result import Basis
from nrdp_ref.runtime.clock import Clock, OutOfTime
from nrdp_ref.simplex.form import Form
from nrdp_ref.simplex.starts import slack_basis


class Rounds:
    def __init__(self, form: Form, scaling: Scaling, basis: Basis, bits: int, clock: Clock) -> None:
        self._form, self._scaling, self._clock = form, scaling, clock
        self.balls = BallForm(form, scaling, bits)
        self.basis = basis if is_regular(form, basis) else slack_basis(form)
        self.steps = self.count = 0

    def run(self) -> Guess:
        """The guess is not final if doubles cannot hold a tableau, or if the rounds cycle."""
        max_steps = budget = tuning.DENSE_PIVOTS_PER_VARIABLE * len(self._form.columns)
        visited = {self.basis}
        shifted_costs: Costs = {}
        while max_steps and self.steps < budget and (fresh := self._fresh_tableau()):
            while max_steps:
                tableau = TwinTableau(self._form, fresh, self.basis.at_upper, max_steps, self._clock)
                guess = _round(tableau, costs := shifted_costs.copy())
                if guess.is_final:
                    return guess
                if guess.basis not in visited and is_regular(self._form, guess.basis):
                    self.basis, shifted_costs = guess.basis, costs
                    self.steps += tableau.steps
                    self.count += 1
                    visited.add(self.basis)
                    break
                # Rounding errors misled this round. A shorter round accumulates fewer.
                max_steps = tableau.steps // 2
        self._clock.tick()
        return Guess(self.basis, None, is_final=False)

    def _fresh_tableau(self) -> RoundedTableau | None:
        while True:
            self._clock.tick()
            if tableau := self.balls.tableau(self.basis):
                return tableau if np.isfinite(tableau.rates).all() else None
            if self.balls.bits >= MAX_BITS:
                return None
            self.balls = BallForm(self._form, self._scaling, 2 * self.balls.bits)


def _round(tableau: TwinTableau, shifted_costs: Costs) -> Guess:
    """Only a round with no pivot confirms a final basis. One that runs out of time keeps its pivots."""
    try:
        with np.errstate(all="ignore"):
            hint = primal_simplex(tableau) if tableau.is_feasible else dual_simplex(tableau, shifted_costs)
    except (EndOfRound, OutOfTime):
        return Guess(tableau.basis, None, is_final=False)
    return Guess(tableau.basis, hint, is_final=not tableau.steps)
