"""The engine for small problems: an explicit, fraction-free tableau."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from nrdp_ref.linalg.vectors import Scaled
from nrdp_ref.rationals.long import accelerated
from nrdp_ref.result import Basis
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.simplex.form import Form, Variable

# With numbers this long, the clock is read within a pivot too.
_SLOW_BITS = 5_000


class DenseTableau:
    """Holds each nonbasic column times |det B|: one entry for each basic variable, then each objective.

    By Cramer's rule those entries are integers, so every division here is exact.
    """

    is_explicit = True

    def __init__(self, form: Form, basis: Basis, clock: Clock) -> None:
        self._clock = clock
        self._basic = list(form.logicals)
        self._determinant = 1
        rows, logicals = form.row_indices, form.logicals
        self._columns = {
            variable: [column.get(i, 0) for i in rows]
            for variable, column in enumerate(form.columns)
            if variable not in logicals
        }
        self._values = [0] * len(self._basic)
        self._aside: dict[Variable, list[int]] = {}
        self._aside_basic: list[Variable] = []
        self._aside_determinant = 1
        self._reduced_costs: dict[int, Scaled] = {}
        """By level. It is emptied whenever a column changes."""
        self.objectives: tuple[Mapping[Variable, int], ...] = ()
        self._bring_in(basis.basic)
        nonbasic = form.nonbasic_values(Basis(tuple(self._basic), basis.at_upper))
        self.nonbasic_values = dict.fromkeys(nonbasic, 0)
        for variable, value in nonbasic.items():
            self.move(variable, value)
        self.set_costs(form.costs)

    def values(self) -> Scaled:
        return Scaled(dict(zip(self._basic, self._values, strict=True)), self._determinant)

    def reduced_costs(self, level: int = 0) -> Scaled:
        if level not in self._reduced_costs:
            self._reduced_costs[level] = Scaled(self._across(len(self._basic) + level), self._determinant)
        return self._reduced_costs[level]

    def column(self, entering: Variable) -> Scaled:
        rates = {basic: rate for basic, rate in zip(self._basic, self._columns[entering]) if rate}
        rates[entering] = self._determinant
        return Scaled(rates, self._determinant)

    def row(self, leaving: Variable) -> Scaled:
        rates = self._across(self._basic.index(leaving))
        rates[leaving] = -self._determinant
        return Scaled(rates, self._determinant)

    def move(self, variable: Variable, value: int) -> None:
        if step := value - self.nonbasic_values[variable]:
            self._values = [old + step * rate for old, rate in zip(self._values, self._columns[variable])]
            self.nonbasic_values[variable] = value

    def pivot(self, entering: Variable, leaving: Variable, value: int) -> None:
        self.move(entering, 0)
        self._exchange(entering, self._basic.index(leaving))
        self.nonbasic_values[leaving] = self.nonbasic_values.pop(entering)
        self.move(leaving, value)

    def set_costs(self, *objectives: Mapping[Variable, int]) -> None:
        self.objectives = objectives
        self._price(self._columns)

    def set_aside(self, variables: Collection[Variable]) -> None:
        self._aside = {variable: self._columns.pop(variable) for variable in variables}
        self._reduced_costs = {}
        self._aside_basic = self._basic.copy()
        self._aside_determinant = self._determinant

    def restore(self) -> None:
        # An old column writes its variable's column of M in terms of the old basis. So the new column is
        # the same combination of the present columns of the old basic variables.
        for variable, old in self._aside.items():
            self._clock.tick()
            new = [
                self._determinant * rate if was == now else 0
                for was, now, rate in zip(self._aside_basic, self._basic, old)
            ]
            for was, now, rate in zip(self._aside_basic, self._basic, old):
                if was == now or not rate:
                    continue
                if was in self._columns:
                    new = [total - rate * entry for total, entry in zip(new, self._columns[was])]
                else:
                    new[self._basic.index(was)] += self._determinant * rate
            self._columns[variable] = [entry // self._aside_determinant for entry in new]
        self._price(self._aside)
        self._aside = {}

    def _across(self, position: int) -> dict[Variable, int]:
        return {variable: rate for variable, column in self._columns.items() if (rate := column[position])}

    def _price(self, variables: Collection[Variable]) -> None:
        num_rows, self._reduced_costs = len(self._basic), {}
        for level, costs in enumerate(self.objectives):
            paying = [
                (position, costs[basic]) for position, basic in enumerate(self._basic) if basic in costs
            ]
            for variable in variables:
                column = self._columns[variable]
                indirect = sum([cost * column[position] for position, cost in paying])
                column[num_rows + level :] = [costs.get(variable, 0) * self._determinant + indirect]

    def _bring_in(self, wanted: Collection[Variable]) -> None:
        """Reach the wanted basis from the slack one. A column that depends on earlier ones stays out."""
        kept = set(wanted)
        for variable in wanted:
            for position, rate in enumerate(self._columns.get(variable, ())):
                if rate and self._basic[position] not in kept:
                    self._clock.tick()
                    self._exchange(variable, position)
                    break

    def _exchange(self, entering: Variable, position: int) -> None:
        rates, self._reduced_costs = self._columns.pop(entering), {}
        sign = 1 if rates[position] > 0 else -1
        if sign < 0:
            rates = [-rate for rate in rates]
        old, new = self._determinant, accelerated(rates[position])
        is_slow = old.bit_length() + new.bit_length() > _SLOW_BITS
        for column in (self._values, *self._columns.values()):
            if is_slow:
                self._clock.tick()
            if factor := column[position]:
                column[:] = [(entry * new - factor * rate) // old for entry, rate in zip(column, rates)]
                column[position] = -sign * factor
            elif new != old:
                column[:] = [entry * new // old for entry in column]
        rates[position] = sign * old
        self._columns[self._basic[position]] = rates
        self._basic[position] = entering
        self._determinant = new
