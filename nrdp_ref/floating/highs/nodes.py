"""HiGHS in a search tree: it solves each node's relaxation from the last basis."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from math import inf, isfinite
from typing import NamedTuple

from nrdp_ref.floating.highs import library
from nrdp_ref.floating.highs.library import call
from nrdp_ref.floating.highs.runner import Runner
from nrdp_ref.floating.models import Model, in_callers_units, open_side, quotient
from nrdp_ref.result import Basis
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.simplex.form import Form, Variable

_OPTIONS = {"presolve": "off", "primal_feasibility_tolerance": 1e-7}
_DUAL_BITS = 44
_TILT = 2**-26
_HUGE = 1e300


class Estimate(NamedTuple):
    """Integer multipliers for the logical variables, with the objective multiplied by `weight`.

    A weight of 0 comes with a Farkas ray, and any other with the values of the columns.
    """

    weight: int
    multipliers: dict[Variable, int]
    x: Sequence[float] = ()


class NodeGuesser:
    """Any method may raise `LibraryFailure`. All runs share one thread, which `close` ends.

    Objective values are in the caller's units, but minimised, and without the constant.
    """

    def __init__(self, form: Form, basis: Basis, clock: Clock) -> None:
        self._form = form
        self._model, self._cost_unit = in_callers_units(form)
        self._objective_unit = Fraction(self._cost_unit, abs(form.cost_scale))
        self._weight = 1 << (_DUAL_BITS + max(form.scales).bit_length())
        self._highspy = call(library.load)
        self._settings = library.settings_for(self._model, _OPTIONS)
        self._is_tilted = True
        self._highs = call(library.new_instance, self._highspy, self._settings, _tilted(self._model), basis)
        self._bounds: dict[Variable, tuple[float, float]] = {}
        if self.accepts_the_model:
            self._runner = Runner(self._highspy, self._highs, clock)

    @property
    def accepts_the_model(self) -> bool:
        return self._highs is not None

    def close(self) -> None:
        if self.accepts_the_model:
            self._runner.close()

    def restrict(self, bounds: Mapping[Variable, tuple[int | None, int | None]]) -> None:
        """Give these variables other bounds, in the form's units, and the rest their own."""
        model, wanted = self._model, {}
        for variable, (lower, upper) in bounds.items():
            unit = self._form.scales[variable] * self._form.bound_scale
            wanted[variable] = (
                -inf if lower is None else quotient(lower, unit),
                inf if upper is None else quotient(upper, unit),
            )
        changes = {v: (model.lower[v], model.upper[v]) for v in self._bounds if v not in wanted}
        changes |= {v: pair for v, pair in wanted.items() if self._bounds.get(v) != pair}
        self._bounds = wanted
        call(self._change_bounds, changes)

    def estimate(self) -> Estimate | None:
        status = self._runner.perform(self._runner.run)
        if status == "Unbounded" and self._is_tilted:
            self._is_tilted = False
            call(self._level_costs)
            return self.estimate()
        if status == "Infeasible" and (ray := self._runner.perform(self._farkas_ray)):
            return self._in_integers(0, ray, ())
        if status == "Optimal":
            return self._in_integers(self._weight, *call(self._solution))
        return None

    def optima(self, column: int, at: int) -> list[Fraction | None]:
        """The optimum on each side of a split. `None` for a side that seems empty."""
        lower, upper = bounds = self._bounds.get(column) or (
            self._model.lower[column],
            self._model.upper[column],
        )

        def solve_both_sides() -> list[float]:
            optima = []
            for side in ((lower, at), (at + 1, upper)):
                self._change_bounds({column: side})
                optima.append(inf if self._runner.run() == "Infeasible" else self._highs.getObjectiveValue())
            self._change_bounds({column: bounds})
            return optima

        return [
            Fraction(value) * self._objective_unit if isfinite(value) else None
            for value in self._runner.perform(solve_both_sides)
        ]

    def value_at(self, x: Sequence[float]) -> Fraction:
        return Fraction(sum([cost * x[j] for j, cost in self._model.costs.items()])) * self._objective_unit

    def basis(self) -> Basis | None:
        basis: Basis | None = call(library.final_basis, self._highspy, self._highs)
        return basis

    def _change_bounds(self, changes: Mapping[Variable, tuple[float, float]]) -> None:
        n = self._form.num_columns
        for variable, (lower, upper) in changes.items():
            if variable < n:
                self._highs.changeColBounds(variable, lower, upper)
            else:
                self._highs.changeRowBounds(variable - n, lower, upper)

    def _level_costs(self) -> None:
        for j in range(self._form.num_columns):
            self._highs.changeColCost(j, self._model.costs.get(j, 0))

    def _solution(self) -> tuple[list[float], list[float]]:
        solution = self._highs.getSolution()
        return solution.row_dual, solution.col_value

    def _farkas_ray(self) -> list[float]:
        return list(self._highs.getDualRay()[2].tolist()) if self._highs.getDualRayExist()[1] else []

    def _in_integers(self, weight: int, duals: Sequence[float], x: Sequence[float]) -> Estimate | None:
        scales, factor, multipliers = self._form.scales, self._weight * self._cost_unit, {}
        with suppress(OverflowError, ValueError):  # A value is not finite.
            for logical, dual in enumerate(duals, self._form.num_columns):
                if rounded_dual := round(dual * 2.0**_DUAL_BITS):
                    multipliers[logical] = rounded_dual * (factor >> _DUAL_BITS) // scales[logical]
            return Estimate(weight, multipliers, x) if sum(map(abs, x)) < _HUGE else None
        return None


def _tilted(model: Model) -> Model:
    """Each column with one finite bound costs a little less, in the direction in which it has none.

    Its true reduced cost then selects the finite bound, in spite of the rounding errors in the duals.
    """
    tilt, costs = _TILT * max(map(abs, model.costs.values()), default=0), dict(model.costs)
    for j in range(len(model.columns)):
        if side := open_side(model.lower[j], model.upper[j]):
            costs[j] = costs.get(j, 0) - side * tilt
    return model._replace(costs=costs)
