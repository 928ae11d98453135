"""The incumbent, and pruning by bound."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from math import ceil

from nrdp_ref.certificate import Vector
from nrdp_ref.modelling.algebra import cost_terms, sense_of
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ZERO
from nrdp_ref.rationals.long import common_unit


class Incumbent:
    """Its values are those of f(x) = ±c·x, the objective as a minimisation and without its constant."""

    def __init__(self, problem: Problem, on_better: Callable[[Vector], None]) -> None:
        self._problem, self._on_better = problem, on_better
        self._sense = sense_of(problem)
        self._costs = {
            j: self._sense * column.cost for j, column in enumerate(problem.columns) if column.cost
        }
        self.x: Vector | None = None
        self.value: Fraction | None = None
        self._step = ZERO
        """If only integer columns have a cost, f is a multiple of this at every integer point."""
        if self._costs.keys() <= set(problem.integers):
            self._step = common_unit(self._costs.values())

    def value_at(self, x: Vector) -> Fraction:
        return self._sense * cost_terms(self._problem, x).total()

    def objective(self, value: Fraction) -> Fraction:
        """The caller's objective where f has this value."""
        return self._sense * value + self._problem.constant

    def value_of(self, objective: Fraction) -> Fraction:
        return self._sense * (objective - self._problem.constant)

    def offer(self, x: Vector) -> bool:
        """Keep a feasible integer point if it is better than the incumbent."""
        value = self.value_at(x)
        if is_better := self.value is None or value < self.value:
            self.x, self.value = x, value
            self._on_better(x)
        return is_better

    def rounded(self, bound: Fraction) -> Fraction:
        """The least value at or above the bound that f may take."""
        return ceil(bound / self._step) * self._step if self._step else bound

    def prunes(self, bound: Fraction | None) -> bool:
        """Whether a node with this bound is pruned. `None` is the bound of an infeasible node."""
        return bound is None or (self.value is not None and self.rounded(bound) >= self.value)
