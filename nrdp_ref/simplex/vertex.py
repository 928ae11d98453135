"""The tableau at a given basis, in the caller's own units."""

from __future__ import annotations

from fractions import Fraction

from nrdp_ref.certificate import Vector
from nrdp_ref.linalg.arithmetic import STANDARD, fastest, fraction
from nrdp_ref.problem import Problem
from nrdp_ref.result import Basis
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.simplex import tuning
from nrdp_ref.simplex.engines.sparse import SparseTableau
from nrdp_ref.simplex.form import Form, Variable


class Vertex:
    """Raises `OutOfTime` past the time limit. A singular basis is repaired, which shows in `basic`."""

    def __init__(self, problem: Problem, basis: Basis, clock: Clock) -> None:
        self.form = Form.of(problem)
        self._clock = clock
        arithmetic = fastest() if len(problem.rows) > tuning.ROWS_FOR_GMP else STANDARD
        self.tableau = SparseTableau(self.form, basis, self._clock, arithmetic)
        self.basic = frozenset(self.tableau.values().numerators)

    def tick(self, stage: str) -> None:
        self._clock.report(stage)
        self._clock.tick()

    def value(self, variable: Variable) -> Fraction:
        """x_j for a column, and A_i·x for a row."""
        unit = self.form.scales[variable] * self.form.bound_scale
        if variable not in self.basic:
            return fraction(self.tableau.nonbasic_values[variable], unit)
        numerators, denominator = self.tableau.values()
        return fraction(numerators[variable], denominator * unit)

    def multiplier(self, variable: Variable) -> Fraction:
        """d_j for a column, and y_i for a row."""
        numerators, denominator = self.tableau.reduced_costs()
        scaled = numerators.get(variable, 0) * self.form.scales[variable]
        return fraction(scaled, denominator * self.form.cost_scale)

    @property
    def x(self) -> Vector:
        return tuple(map(self.value, range(self.form.num_columns)))

    @property
    def y(self) -> Vector:
        return tuple(map(self.multiplier, self.form.logicals))
