"""The engine for large problems: a factorised basis, which computes one row or column at a time."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Mapping

from nrdp_ref.linalg.arithmetic import Arithmetic, fastest
from nrdp_ref.linalg.factors import LiftedFactors, RationalFactors
from nrdp_ref.linalg.matrix import Matrix
from nrdp_ref.linalg.vectors import Scaled, combine, nonzeros, restricted
from nrdp_ref.result import Basis
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.simplex import tuning
from nrdp_ref.simplex.form import Form, Variable


class SparseTableau:
    """Keeps the values and the reduced costs, and solves with the basis for anything else."""

    is_explicit = False

    def __init__(self, form: Form, basis: Basis, clock: Clock, arithmetic: Arithmetic) -> None:
        self._form = form
        self._matrix = Matrix(form.columns, len(form.rows), form.logicals)
        self._clock = clock
        self._arithmetic = arithmetic
        self._factors: LiftedFactors | RationalFactors
        if form.has_long_numbers:
            self._arithmetic = fastest()
            self._factors = RationalFactors(self._matrix, basis.basic, self._arithmetic, clock)
        else:
            # The size of the answer is not known yet, and lifting is never much slower.
            self._factors = LiftedFactors(self._matrix, basis.basic, arithmetic, clock)
        self._updates = self._update_work = 0
        self._rows = form.rows
        self._last_row: tuple[Variable, Scaled] | None = None
        self._last_solved: tuple[Variable, Scaled] | None = None
        self._known_weights: deque[tuple[Mapping[Variable, int], Scaled]] = deque(maxlen=3)
        basic = self._factors.lu.basis
        self.nonbasic_values = form.nonbasic_values(Basis(tuple(basic), basis.at_upper))
        offsets = {variable: -value for variable, value in self.nonbasic_values.items() if value}
        numerators, denominator = self._factors.solve(combine(form.columns, offsets))
        self._values = Scaled(dict.fromkeys(basic, 0) | numerators, denominator)
        self.set_costs(form.costs)

    def values(self) -> Scaled:
        return self._values

    def reduced_costs(self, level: int = 0) -> Scaled:
        return self._reduced_costs[level]

    def column(self, entering: Variable) -> Scaled:
        numerators, denominator = self._solved(entering)
        rates = {variable: -entry for variable, entry in numerators.items()}
        rates[entering] = denominator
        return Scaled(rates, denominator)

    def row(self, leaving: Variable) -> Scaled:
        if self._last_row is None or self._last_row[0] != leaving:
            weights, denominator = self._weights({leaving: -1})
            self._last_row = leaving, Scaled(nonzeros(combine(self._rows, weights)), denominator)
        return self._last_row[1]

    def move(self, variable: Variable, value: int) -> None:
        rates, denominator = self._solved(variable)
        step = (self.nonbasic_values[variable] - value) * self._values.denominator
        self._values = self._plus(self._values, rates, step, denominator)
        self.nonbasic_values[variable] = value

    def pivot(self, entering: Variable, leaving: Variable, value: int) -> None:
        row, column = self.row(leaving).numerators, self.column(entering).numerators
        values, scale = self._values
        values[entering] = self.nonbasic_values.pop(entering) * scale
        self.nonbasic_values[leaving] = value
        self._values = self._plus(self._values, column, value * scale - values[leaving], column[leaving])
        del self._values.numerators[leaving]
        for level, costs in enumerate(self._reduced_costs):
            if cost := costs.numerators.get(entering):
                numerators, denominator = self._plus(costs, row, -cost, row[entering])
                self._reduced_costs[level] = Scaled(nonzeros(numerators), denominator)
        self._update_factors(entering, leaving)
        self._known_weights.clear()
        self._last_row = self._last_solved = None

    def set_costs(self, *objectives: Mapping[Variable, int]) -> None:
        self.objectives = objectives
        self._reduced_costs = [self._price(costs) for costs in objectives]

    def set_aside(self, variables: Collection[Variable]) -> None:
        kept = set(range(len(self._form.columns))).difference(variables)
        self._rows = restricted(self._form.rows, kept)
        self._last_row = None
        for costs in self._reduced_costs:
            for variable in variables:
                costs.numerators.pop(variable, None)

    def restore(self) -> None:
        self._rows = self._form.rows
        self._last_row = None
        self.set_costs(*self.objectives)

    def _solved(self, entering: Variable) -> Scaled:
        if self._last_solved is None or self._last_solved[0] != entering:
            self._last_solved = entering, self._factors.solve(self._form.columns[entering])
        return self._last_solved[1]

    def _weights(self, right: Mapping[Variable, int]) -> Scaled:
        """A phase that ends with no pivot leaves the next one asking for the same solves."""
        for asked, weights in self._known_weights:
            if asked == right:
                return weights
        self._known_weights.append((right, weights := self._factors.solve_transposed(right)))
        return weights

    def _price(self, costs: Mapping[Variable, int]) -> Scaled:
        basic_costs = {
            variable: -cost for variable, cost in costs.items() if variable not in self.nonbasic_values
        }
        weights, denominator = self._weights(basic_costs)
        reduced = combine(self._rows, weights)
        for variable, cost in costs.items():
            reduced[variable] = reduced.get(variable, 0) + cost * denominator
        return Scaled(nonzeros(reduced), denominator)

    def _plus(self, vector: Scaled, rates: Mapping[Variable, int], top: int, bottom: int) -> Scaled:
        """Add rates · top / bottom to the numerators of `vector`, which is used up."""
        if not top:
            return vector
        gcd = self._arithmetic.gcd
        common = gcd(top, bottom) if bottom > 0 else -gcd(top, bottom)
        top, bottom = top // common, bottom // common
        numerators, denominator = vector.numerators, vector.denominator * bottom
        if bottom != 1:
            numerators = {key: value * bottom for key, value in numerators.items()}
        for key, rate in rates.items():
            numerators[key] = numerators.get(key, 0) + top * rate
        # Only a denominator that grew is worth reducing.
        if bottom != 1 and (common := gcd(denominator, *numerators.values())) != 1:
            return Scaled({key: value // common for key, value in numerators.items()}, denominator // common)
        return Scaled(numerators, denominator)

    def _update_factors(self, entering: Variable, leaving: Variable) -> None:
        lu, solved = self._factors.lu, self._solved(entering)
        self._updates += 1
        self._update_work += lu.update_size
        # Start afresh once the updates have cost as much as a factorisation.
        worn = self._updates > tuning.MAX_UPDATES or self._update_work > lu.work + 3 * lu.size
        if not worn and self._factors.replace(entering, leaving, solved):
            return
        self._updates = self._update_work = 0
        self._arithmetic = fastest()
        basic = self._values.numerators.keys()
        is_costly = lu.work * self._values.denominator.bit_length() > tuning.LIFTING_THRESHOLD
        if is_costly and not self._form.has_long_numbers:
            self._factors = LiftedFactors(self._matrix, basic, self._arithmetic, self._clock)
            if basic == set(self._factors.lu.basis):
                return
        self._factors = RationalFactors(self._matrix, basic, self._arithmetic, self._clock)
