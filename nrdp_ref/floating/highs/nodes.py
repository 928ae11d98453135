"""HiGHS in a search tree: it solves each node's relaxation from the last basis."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate
from math import inf, ldexp
from typing import NamedTuple

from nrdp_ref.floating.fractions import over_one_denominator
from nrdp_ref.floating.highs import library
from nrdp_ref.floating.highs.library import call
from nrdp_ref.floating.highs.runner import Runner
from nrdp_ref.floating.models import open_side, quotient, rounded
from nrdp_ref.floating.scaling import Scaling
from nrdp_ref.result import Basis
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.simplex.form import Form

_OPTIONS = {"presolve": "off", "primal_feasibility_tolerance": 1e-7, "simplex_dual_edge_weight_strategy": 1}
_DUAL_BITS = 44
_TILT = 2**-26
_HUGE = 1e200
_ITERATIONS_OF_A_START = 10

Multipliers = tuple[int, list[tuple[int, int]]]
"""A weight for the objective, and multipliers for some of the rows, in the form's units."""


class Estimate(NamedTuple):
    """An optimum in HiGHS's units, or with no x, a Farkas ray."""

    duals: Sequence[float]
    x: Sequence[float] = ()
    value: float = inf


class NodeGuesser:
    """Any method may raise `LibraryFailure`. All runs share one thread, which `close` ends.

    The columns keep the caller's units. Each row is divided by a power of two, and the costs by `cost_unit`.
    """

    def __init__(self, form: Form, integers: Container[int], start: Basis, clock: Clock) -> None:
        self._integers, self._unit, n = integers, form.bound_scale, form.num_columns
        self._shifts = [self._shift_of({j: a for j, a in row.items() if j < n}) for row in form.rows]
        self._cost_shift = max(max(map(abs, form.costs.values()), default=1).bit_length() - 10, 0)
        self.cost_unit = 1 << self._cost_shift
        units = [1] * n + [1 << shift for shift in self._shifts]
        self._model = model = rounded(form, Scaling(units, Fraction(self._unit), Fraction(self.cost_unit)))
        self._bounds = list(zip(model.lower[:n], model.upper, strict=False))
        self._tilts: dict[int, float] | None = None
        self._highspy = call(library.load)
        self._settings = settings = library.settings_for(model, _OPTIONS)
        self.node_iterations = self.strong_iterations = 0
        self._highs = call(library.new_instance, self._highspy, settings, model, start)
        if self.accepts_the_model:
            self._runner = Runner(self._highspy, self._highs, clock)

    @property
    def accepts_the_model(self) -> bool:
        return self._highs is not None

    def close(self) -> None:
        if self.accepts_the_model:
            self._runner.close()

    def estimate(self, bounds: Mapping[int, tuple[int | None, int | None]]) -> Estimate | None:
        """Give these columns new bounds, in the form's units, and solve."""
        changes = {}
        for j, (lower, upper) in bounds.items():
            pair = (
                -inf if lower is None else quotient(lower, self._unit),
                inf if upper is None else quotient(upper, self._unit),
            )
            if pair != self._bounds[j]:
                changes[j] = self._bounds[j] = pair
        estimate = self._runner.perform(lambda: self._solved(changes))
        if estimate is None or not sum(map(abs, estimate.x)) + sum(map(abs, estimate.duals)) < _HUGE:
            return None
        return estimate

    def tilt(self) -> bool:
        """Let each column with one finite bound cost a little less, in the direction in which it has none.

        Its true reduced cost then selects the finite bound, in spite of the rounding errors in the duals.
        This gives `False` if it has been done before.
        """
        if self._tilts is not None:
            return False
        model = self._model
        tilt = _TILT * max(map(abs, model.costs.values()), default=0)
        sides = {j: open_side(model.lower[j], model.upper[j]) for j in range(len(model.columns))}
        self._tilts = {j: -side * tilt for j, side in sides.items() if side}
        call(self._change_costs, self._tilts)
        return True

    def error_of(self, estimate: Estimate) -> float:
        """About how far its value may be below the true optimum."""
        tilted = sum([abs(tilt * estimate.x[j]) for j, tilt in (self._tilts or {}).items()])
        return 2 * tilted + 1e-11 * (1 + abs(estimate.value))

    def multipliers(self, estimate: Estimate) -> Multipliers:
        """The duals, rounded to a fine grid."""
        shifts, grid = self._shifts, 2.0**_DUAL_BITS
        spare = max(max(shifts, default=0) - self._cost_shift, 0)
        top = spare + self._cost_shift
        by_row = [(i, round(y * grid) << (top - shifts[i])) for i, y in enumerate(estimate.duals) if y]
        return 1 << (_DUAL_BITS + spare) if estimate.x else 0, by_row

    def simple_multipliers(self, estimate: Estimate) -> Multipliers | None:
        """The duals as fractions with a short denominator, which are often the exact ones."""
        rows = [i for i, y in enumerate(estimate.duals) if y]
        exponents = [self._cost_shift - self._shifts[i] for i in rows]
        if max(exponents, default=0) > _DUAL_BITS:
            return None
        found = over_one_denominator(
            [ldexp(estimate.duals[i], e) for i, e in zip(rows, exponents, strict=True)]
        )
        return found and (found[1] if estimate.x else 0, list(zip(rows, found[0], strict=True)))

    def optima(self, column: int, at: int, iterations: int) -> list[float]:
        """The optimum on each side of a split. It is infinite for a side that seems empty."""
        lower, upper = self._bounds[column]

        def solve_both_sides() -> list[float]:
            highs, optima = self._highs, []
            highs.setOptionValue("simplex_iteration_limit", iterations)
            basis = highs.getBasis()
            for side in ((lower, at), (at + 1, upper)):
                highs.changeColBounds(column, *side)
                optima.append(inf if self._runner.run() == "Infeasible" else highs.getObjectiveValue())
                self.strong_iterations += self._iterations()
                highs.setBasis(basis)
            highs.changeColBounds(column, lower, upper)
            highs.setOptionValue("simplex_iteration_limit", self._settings["simplex_iteration_limit"])
            return optima

        return self._runner.perform(solve_both_sides)

    def basis(self) -> Basis | None:
        basis: Basis | None = call(library.final_basis, self._highspy, self._highs)
        return basis

    def tableau_rows(self, columns: Sequence[int]) -> Iterator[dict[int, float]]:
        """For each of these columns that is basic, the multipliers of the rows that isolate it."""
        basic = self._runner.perform(lambda: self._highs.getBasicVariables()[1].tolist())
        positions = {variable: position for position, variable in enumerate(basic)}

        def inverse_row(position: int) -> dict[int, float]:
            row = self._highs.getBasisInverseRow(position)[1]
            used = ((abs(row) > 1e-11) & (abs(row) < _HUGE)).nonzero()[0]
            return {
                i: ldexp(y, -self._shifts[i]) for i, y in zip(used.tolist(), row[used].tolist(), strict=True)
            }

        return (call(inverse_row, positions[j]) for j in columns if j in positions)

    def add_rows(self, rows: Sequence[tuple[Mapping[int, int], int]]) -> None:
        """Each has its terms and a lower bound, in the form's units."""
        shifts = [self._shift_of(terms) for terms, _ in rows]
        self._shifts += shifts
        lower = [quotient(bound, self._unit << shift) for (_, bound), shift in zip(rows, shifts, strict=True)]
        values = [
            a / (1 << shift) for (terms, _), shift in zip(rows, shifts, strict=True) for a in terms.values()
        ]
        starts = [0, *accumulate(len(terms) for terms, _ in rows[:-1])]
        columns = [j for terms, _ in rows for j in terms]
        call(self._highs.addRows, len(rows), lower, [inf] * len(rows), len(values), starts, columns, values)

    def remove_rows(self, numbers: Sequence[int]) -> None:
        """They are in ascending order."""
        for i in reversed(numbers):
            del self._shifts[i]
        call(self._highs.deleteRows, len(numbers), numbers)

    def _shift_of(self, terms: Mapping[int, int]) -> int:
        """A row is measured by its continuous columns if it has any, so that a big M does not hide them."""
        continuous = [a for j, a in terms.items() if j not in self._integers]
        return max(map(abs, continuous or terms.values()), default=1).bit_length() - 1

    def _solved(self, changes: Mapping[int, tuple[float, float]]) -> Estimate | None:
        highs = self._highs
        for j, (lower, upper) in changes.items():
            highs.changeColBounds(j, lower, upper)
        status = self._runner.run()
        self.node_iterations += self._iterations()
        if status == "Unbounded" and self._tilts:
            self._change_costs(dict.fromkeys(self._tilts, 0.0))
            self._tilts = {}
            status = self._runner.run()
        if status == "Infeasible" and highs.getDualRayExist()[1]:
            return Estimate(highs.getDualRay()[2].tolist())
        if status == "Optimal":
            solution = highs.getSolution()
            return Estimate(solution.row_dual, solution.col_value, highs.getObjectiveValue())
        return None

    def _iterations(self) -> int:
        """Those of the last run, and some for starting it."""
        return max(int(self._highs.getInfoValue("simplex_iteration_count")[1]), 0) + _ITERATIONS_OF_A_START

    def _change_costs(self, changes: Mapping[int, float]) -> None:
        for j, change in changes.items():
            self._highs.changeColCost(j, self._model.costs.get(j, 0) + change)
