"""The tableau of a basis as a textbook has it: with slack variables, and in the caller's own units."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from nrdp_ref.linalg.arithmetic import fraction
from nrdp_ref.modelling.names import fresh_name, padded
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ZERO
from nrdp_ref.result import Basis
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.simplex.engines.dense import DenseTableau
from nrdp_ref.simplex.form import Form, Variable

Directions = dict[Variable, int]
"""+1 for a variable that rises, and −1 for one that falls."""


class Quantity(NamedTuple):
    """A variable as the tableau shows it: `unit * (v - origin)`, where v is the engine's variable."""

    name: str
    unit: Fraction
    origin: int
    lower: Fraction | None
    upper: Fraction | None

    def bound(self, direction: int | Fraction) -> Fraction | None:
        return self.upper if direction > 0 else self.lower


def quantities(problem: Problem, form: Form) -> list[Quantity]:
    """The columns, then the slack s(r) of each row, then the artificial variables a(r)."""
    plain = [column.name for column in problem.columns] + [row.name for row in problem.rows]
    taken = set(plain[: form.num_columns])
    found = []
    for variable, (lower, upper) in enumerate(zip(form.lower, form.upper, strict=True)):
        unit, origin = Fraction(1, form.scales[variable] * form.bound_scale), 0
        name = plain[form.originals.get(variable, variable)]
        if variable >= form.num_columns:
            name = f"{'s' if variable in form.logicals else 'a'}({name})"
            name = fresh_name(padded(name, "'"), taken)
        if variable in form.logicals and upper is not None:
            unit, origin, lower, upper = -unit, upper, upper, lower
        elif variable in form.logicals:
            origin = lower or 0
        bounds = (None if bound is None else unit * (bound - origin) for bound in (lower, upper))
        found.append(Quantity(name, unit, origin, *bounds))
    return found


class Amount(NamedTuple):
    """`large`·M + `plain`. Tuples compare as such sums do for every large enough M."""

    large: Fraction
    plain: Fraction

    def magnitude(self) -> Amount:
        return max(self, Amount(-self.large, -self.plain))

    def over(self, divisor: Fraction) -> Amount:
        return Amount(self.large / divisor, self.plain / divisor)


class Objective(NamedTuple):
    """constant + Σ (cost + M·penalty) · quantity."""

    label: str
    maximize: bool
    costs: Mapping[Variable, Fraction]
    constant: Fraction = ZERO
    penalties: Mapping[Variable, Fraction] = {}

    def slope(self, rates: Mapping[Variable, Fraction]) -> Amount:
        large, plain = (
            sum((weight * rates.get(variable, ZERO) for variable, weight in weights.items()), ZERO)
            for weights in (self.penalties, self.costs)
        )
        return Amount(large, plain)

    def value(self, values: Mapping[Variable, Fraction]) -> Amount:
        large, plain = self.slope(values)
        return Amount(large, plain + self.constant)


class Snapshot:
    """The value of each quantity at a basis, and the rates at which they change with each nonbasic one."""

    def __init__(self, form: Form, shown: list[Quantity], basis: Basis) -> None:
        tableau = DenseTableau(form, basis, Clock())
        numerators, denominator = tableau.values()
        raw = {v: fraction(top, denominator) for v, top in numerators.items()} | tableau.nonbasic_values
        self.shown = shown
        self.values = {v: shown[v].unit * (raw[v] - shown[v].origin) for v in sorted(raw)}
        self.rates: dict[Variable, dict[Variable, Fraction]] = {}
        for j in sorted(tableau.nonbasic_values):
            rates, denominator = tableau.column(j)
            step = denominator * shown[j].unit
            self.rates[j] = {i: rate * shown[i].unit / step for i, rate in rates.items()}

    def entry(self, basic: Variable, variable: Variable) -> Fraction:
        """The entry of B⁻¹A."""
        if variable in self.rates:
            return -self.rates[variable].get(basic, ZERO)
        return Fraction(variable == basic)

    def reduced_cost(self, objective: Objective, variable: Variable) -> Amount:
        """z_j − c_j: how much the objective falls as the variable rises by 1."""
        large, plain = objective.slope(self.rates.get(variable, {}))
        return Amount(-large, -plain)

    def directions(self, variable: Variable) -> list[int]:
        """The directions in which a nonbasic variable can move."""
        return [way for way in (1, -1) if self.values[variable] != self.shown[variable].bound(way)]

    def improving(self, objective: Objective) -> Directions:
        """The set L."""
        found = {}
        for variable, rates in self.rates.items():
            if any(slope := objective.slope(rates)):
                way = 1 if (slope > (ZERO, ZERO)) == objective.maximize else -1
                if way in self.directions(variable):
                    found[variable] = way
        return found

    def violated(self) -> Directions:
        """The direction in which each variable that is out of bounds has to move."""
        return {
            variable: way
            for variable, value in self.values.items()
            for way in (1, -1)
            if (bound := self.shown[variable].bound(-way)) is not None and way * (bound - value) > 0
        }

    def distance(self, variable: Variable, way: int | Fraction) -> Fraction:
        """The distance from its upper bound if `way` is positive, and otherwise from its lower one."""
        bound = self.shown[variable].bound(way)
        assert bound is not None, "only a finite bound blocks or is violated"
        return abs(bound - self.values[variable])

    def repairing(self, violated: Variable, barred: Directions) -> list[Variable]:
        """The variables with a move outside `barred` that brings this one nearer to its bounds."""
        needed = self.violated()[violated]
        return [
            j
            for j, rates in self.rates.items()
            for way in self.directions(j)
            if barred.get(j) != way and needed * way * rates.get(violated, 0) > 0
        ]

    def blocking(self, variable: Variable, way: int) -> dict[Variable, Fraction]:
        """The rates of the variables that this move takes towards a bound, itself included."""
        rates = self.rates[variable]
        return {i: rate for i, rate in rates.items() if self.shown[i].bound(way * rate) is not None}
