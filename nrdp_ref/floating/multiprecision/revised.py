"""The revised simplex method in multiprecision, for sparse problems, with Devex pricing.

It takes NRDP's perturbation route: the dual loop on shifted costs, then the primal loop on the true ones.
Perturbations far above the tolerance and far below the data keep both loops from stalling.
"""

from __future__ import annotations

from random import Random

from nrdp_ref.floating import tuning
from nrdp_ref.floating.guess import Guess
from nrdp_ref.floating.multiprecision.factored import FactoredBasis, LostPrecision, Rates
from nrdp_ref.linalg.floats import Multiprecision
from nrdp_ref.simplex.form import Variable


def revised_simplex(state: FactoredBasis) -> Guess:
    """Pivot to the end. The guess is final unless it needs more precision."""
    generator = Random(0)
    try:
        for _ in range(tuning.MAX_PHASES):
            if state.violations(state.basic, state.tolerance):
                hint = _dual_simplex(state, generator)
            elif state.improving(state.variables, state.tolerance):
                hint = _primal_simplex(state, generator)
            else:
                # Between the noise and the tolerance, this precision cannot tell an infeasibility from zero.
                return Guess(state.basis, None, is_final=not state.num_infeasibilities(state.noise))
            if hint is not None:
                return Guess(state.basis, hint)
            state.unshift()
    except LostPrecision:
        pass
    return Guess(state.basis, None, is_final=False)


def _dual_simplex(state: FactoredBasis, generator: Random) -> Variable | None:
    """Reach a feasible basis, or a basic variable that nothing can repair."""
    x, lower, upper, costs = state.x, state.lower, state.upper, state.reduced_costs
    improving = state.improving(state.variables, state.tolerance)
    state.move({v: _other_bound(state, v) for v in improving if upper[v] - lower[v] < state.infinity})
    for v in state.variables:
        if v not in state.basic:
            # A cost of the wrong sign is mirrored, and a free variable's is zero.
            sign = 1 if x[v] == lower[v] else -1 if x[v] == upper[v] else 0
            costs[v] = sign * (abs(costs[v]) + _perturbation(state, generator))
    pricing = _Devex(state, state.violations(sorted(state.basic), state.tolerance))
    while (leaving := pricing.best()) is not None:
        violation = pricing.candidates[leaving]
        row, inverse_row = state.row(leaving)
        entering, flips = _bound_flipping_ratio_test(state, row, violation)
        moved = state.move(flips) if flips else ()
        if entering is None:
            return leaving
        column = state.column(entering)
        pricing.reweigh(entering, column, _squared_length(inverse_row) / row[entering] ** 2)
        state.pivot(entering, leaving, upper[leaving] if violation > 0 else lower[leaving], column, row)
        changed = [*column, *moved, entering]
        pricing.replace(changed, state.violations(changed, state.tolerance))
    return None


def _bound_flipping_ratio_test(
    state: FactoredBasis, row: Rates, violation: Multiprecision
) -> tuple[Variable | None, Rates]:
    """The bound-flipping ratio test: the entering variable, and those that flip to their other bounds."""
    lower, upper, costs = state.lower, state.upper, state.reduced_costs
    repairs = state.repairs(row, violation)
    breakpoints = [(abs(costs[v] / rate), -abs(rate), v) for v, rate in repairs.items()]
    left = abs(violation)
    flips: Rates = {}
    for _, negated_size, v in sorted(breakpoints):
        left += negated_size * (upper[v] - lower[v])
        if left <= state.tolerance:
            return v, flips
        flips[v] = _other_bound(state, v)
    return None, flips


def _primal_simplex(state: FactoredBasis, generator: Random) -> Variable | None:
    """Reach an optimal basis, or a nonbasic variable that nothing blocks."""
    x, lower, upper = state.x, state.lower, state.upper
    for v in sorted(state.basic):
        if lower[v] != upper[v]:
            lower[v] -= _perturbation(state, generator)
            upper[v] += _perturbation(state, generator)
    pricing = _Devex(state, state.improving(state.variables, state.tolerance))
    while (entering := pricing.best()) is not None:
        column, rises = state.column(entering), pricing.candidates[entering] < 0
        steps = [
            ((upper[v] - x[v] if (rate < 0) == rises else x[v] - lower[v]) / size, -size, v)
            for v, rate in column.items()
            if (size := abs(rate)) > state.tolerance
        ]
        step, _, leaving = min([*steps, (upper[entering] - lower[entering], -state.one, entering)])
        if step == state.infinity:
            return entering
        if leaving == entering:
            state.move({entering: _other_bound(state, entering)})
            pricing.replace([entering], {})
            continue
        row, _ = state.row(leaving)
        pricing.reweigh(leaving, row, (1 + _squared_length(column)) / column[leaving] ** 2)
        bound = upper[leaving] if (column[leaving] < 0) == rises else lower[leaving]
        state.pivot(entering, leaving, bound, column, row)
        changed = [*row, leaving]
        pricing.replace(changed, state.improving(changed, state.tolerance))
    return None


class _Devex:
    """The candidates of a loop, each scored by its infeasibility over the estimated length of its edge."""

    def __init__(self, state: FactoredBasis, candidates: Rates) -> None:
        self._state = state
        self._choices_left = tuning.REVISED_PIVOTS_PER_VARIABLE * len(state.variables)
        self._weights = [state.one] * len(state.variables)
        self._scores: Rates = {}
        self.candidates: Rates = {}
        self.replace([], candidates)

    def best(self) -> Variable | None:
        self._state.clock.tick()
        self._choices_left -= 1
        if self._choices_left < 0:
            raise LostPrecision
        return max(self._scores, key=self._scores.__getitem__, default=None)

    def reweigh(self, newcomer: Variable, rates: Rates, weight: Multiprecision) -> None:
        """Devex update: one edge's squared length is known exactly, and each other gains a multiple of it."""
        weights = self._weights
        for v, rate in rates.items():
            if (gained := rate * rate * weight) > weights[v]:
                weights[v] = gained
        weights[newcomer] = weight

    def replace(self, changed: list[Variable], candidates: Rates) -> None:
        scores, weights = self._scores, self._weights
        for v in scores.keys() & changed:
            del scores[v]
        for v, infeasibility in candidates.items():
            scores[v] = infeasibility * infeasibility / weights[v]
        self.candidates |= candidates


def _other_bound(state: FactoredBasis, variable: Variable) -> Multiprecision:
    return state.upper[variable] if state.x[variable] == state.lower[variable] else state.lower[variable]


def _perturbation(state: FactoredBasis, generator: Random) -> Multiprecision:
    return state.perturbation * (2**20 + generator.getrandbits(20))


def _squared_length(rates: Rates) -> Multiprecision:
    return sum([rate * rate for rate in rates.values()])
