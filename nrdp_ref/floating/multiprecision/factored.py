"""A basis in floating point: its LU factors, its basic solution and its reduced costs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from copy import copy
from math import inf
from typing import Any

from nrdp_ref.floating.models import Model
from nrdp_ref.linalg.elimination import Field
from nrdp_ref.linalg.floats import Multiprecision, Number
from nrdp_ref.linalg.lu import LU
from nrdp_ref.linalg.matrix import Matrix
from nrdp_ref.linalg.vectors import combine
from nrdp_ref.result import Basis
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.simplex.form import Variable

Rates = dict[Variable, Multiprecision]

_MAX_UPDATES = 100
# A pivot is computed from its row and from its column. They may differ by 1 / _AGREEMENT of it.
_AGREEMENT = 2**40


class LostPrecision(Exception):
    """Rounding errors have reached the tolerance."""


class FactoredBasis:
    """A model in numbers of `bits` bits, at one basis. The loops may shift its bounds and costs.

    An infeasibility below `tolerance` is ignored, and a number below `noise` counts as zero.
    """

    def __init__(self, model: Model, number: Number, bits: int, clock: Clock) -> None:
        """The model's entries are of that number type."""
        self.clock = clock
        self.zero, self.one, self.infinity = number(0), number(1), number(inf)
        self.perturbation, self.tolerance, self.noise = (self.one / 2 ** (bits * k // 8) for k in (4, 5, 7))
        self.variables = range(len(model.lower))
        self.basic: set[Variable] = set()
        self.distance = 0
        """The number of primal and dual infeasibilities before any pivot."""
        self.pivots = 0
        self._model = model
        self._field = Field(lambda value: 1 / value, drop_tolerance=self.noise)
        logicals = self.variables[len(model.columns) :]
        self._columns: list[Any] = model.columns + [{i: -self.one} for i in range(len(logicals))]
        self._matrix = Matrix(self._columns, len(logicals), logicals)
        self._rows = self._matrix.rows_of(self.variables)

    def at(self, basis: Basis) -> FactoredBasis:
        """The same model at this basis. Dependent columns are replaced by logical ones."""
        other = copy(self)
        other._factorise(basis.basic)
        other.basic = set(other._lu.basis)
        other._recompute(basis.at_upper)
        other.distance = other.num_infeasibilities(self.tolerance)
        return other

    def unshift(self) -> None:
        """Go back to the true bounds and costs."""
        self._recompute(self.basis.at_upper)

    @property
    def basis(self) -> Basis:
        at_upper = [
            v
            for v, value in enumerate(self.x)
            if value == self.upper[v] != self.lower[v] and v not in self.basic
        ]
        return Basis(tuple(sorted(self.basic)), frozenset(at_upper))

    def violations(self, variables: Iterable[Variable], tolerance: Multiprecision) -> Rates:
        """How far each is above (+) or below (−) its bounds."""
        x, lower, upper = self.x, self.lower, self.upper
        found = {}
        for v in variables:
            if (value := x[v]) < lower[v]:
                if (excess := lower[v] - value) > tolerance:
                    found[v] = -excess
            elif value > upper[v] and (excess := value - upper[v]) > tolerance:
                found[v] = excess
        return found

    def improving(self, variables: Iterable[Variable], tolerance: Multiprecision) -> Rates:
        """The reduced cost of each that has room to improve the objective."""
        x, lower, upper, costs, below = self.x, self.lower, self.upper, self.reduced_costs, -tolerance
        return {
            v: cost
            for v in variables
            if (x[v] > lower[v] if (cost := costs[v]) > tolerance else cost < below and x[v] < upper[v])
        }

    def num_infeasibilities(self, tolerance: Multiprecision) -> int:
        return len(self.violations(self.basic, tolerance)) + len(self.improving(self.variables, tolerance))

    def column(self, entering: Variable) -> Rates:
        """The rates at which the basic variables fall as this one rises."""
        return self._lu.solve(self._columns[entering])

    def row(self, leaving: Variable) -> tuple[Rates, Rates]:
        """The rates at which it rises with the nonbasic variables, and the row of −B⁻¹ that gives them."""
        weights = self._lu.solve_transposed({leaving: -self.one})
        return self._priced(weights), weights

    def repairs(self, row: Rates, violation: Multiprecision) -> Rates:
        """The part of a row whose variables have room to lessen the violation."""
        x, lower, upper, must_rise = self.x, self.lower, self.upper, violation < 0
        return {
            v: rate
            for v, rate in row.items()
            if (x[v] < upper[v] if (rate > 0) == must_rise else x[v] > lower[v])
            and abs(rate) > self.tolerance
        }

    def response(self, steps: Mapping[Variable, Multiprecision]) -> Rates:
        """How the basic variables change if nonbasic ones take these steps."""
        return self._lu.solve(combine(self._columns, {v: -step for v, step in steps.items()}))

    def move(self, values: Mapping[Variable, Multiprecision]) -> Iterable[Variable]:
        """Give nonbasic variables these values. Returns the basic ones that change with them."""
        x = self.x
        changes = self.response({v: value - x[v] for v, value in values.items()})
        for v, value in values.items():
            x[v] = value
        for v, change in changes.items():
            x[v] += change
        return changes

    def pivot(
        self, entering: Variable, leaving: Variable, bound: Multiprecision, column: Rates, row: Rates
    ) -> None:
        pivot: Multiprecision = row.get(entering, 0)
        x, costs = self.x, self.reduced_costs
        if not abs(pivot + column.get(leaving, 0)) * _AGREEMENT < abs(pivot):
            raise LostPrecision
        step = (bound - x[leaving]) / pivot
        for v, rate in column.items():
            x[v] -= step * rate
        x[entering] += step
        x[leaving] = bound
        step = costs[entering] / pivot
        for v, rate in row.items():
            costs[v] -= step * rate
        costs[entering], costs[leaving] = self.zero, step
        self.basic.remove(leaving)
        self.basic.add(entering)
        self.pivots += 1
        self._update_factors(entering, leaving, column)

    def _priced(self, weights: Rates) -> Rates:
        basic, noise = self.basic, self.noise
        rates = combine(self._rows, weights)
        return {v: rate for v, rate in rates.items() if v not in basic and abs(rate) > noise}

    def _recompute(self, at_upper: frozenset[Variable]) -> None:
        self.lower, self.upper = self._model.lower.copy(), self._model.upper.copy()
        zero, top, bottom, costs = self.zero, self.infinity, -self.infinity, self._model.costs
        values = {
            v: high if high < top and (v in at_upper or low == bottom) else low if low > bottom else zero
            for v, (low, high) in enumerate(zip(self.lower, self.upper, strict=True))
            if v not in self.basic
        }
        self.x = [zero] * len(self.variables)
        self.move({v: value for v, value in values.items() if value})
        self.reduced_costs: list[Multiprecision] = [
            zero if v in self.basic else costs.get(v, zero) for v in self.variables
        ]
        duals = self._lu.solve_transposed({v: -cost for v, cost in costs.items() if v in self.basic})
        for v, rate in self._priced(duals).items():
            self.reduced_costs[v] += rate

    def _update_factors(self, entering: Variable, leaving: Variable, column: Rates) -> None:
        lu = self._lu
        self._updates += 1
        self._update_work += lu.update_size
        # Start afresh once the updates have cost as much as a factorisation.
        if self._updates <= _MAX_UPDATES and self._update_work <= lu.work + 10 * lu.size:
            lu.replace(entering, leaving, column)
        else:
            self._factorise(sorted(self.basic))
            if set(self._lu.basis) != self.basic:
                raise LostPrecision

    def _factorise(self, basic: Iterable[Variable]) -> None:
        self._lu = LU(self._matrix, basic, self._field, self.clock)
        self._updates = self._update_work = 0
