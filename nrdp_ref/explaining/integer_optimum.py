"""An integer program's optimum: what integrality costs, and the sensitivity of the continuous columns."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

from nrdp_ref.certificate import Optimal, Vector
from nrdp_ref.explaining.explanation import Explanation, relaxation_in_words, relaxation_json
from nrdp_ref.explaining.phrases import display_name
from nrdp_ref.explaining.sensitivity import Sensitivity, sensitivity, tight_bounds
from nrdp_ref.modelling.algebra import activities
from nrdp_ref.modelling.edits import with_fixed_columns
from nrdp_ref.presentation.screen import paragraph, table
from nrdp_ref.presentation.text import exact_by_name, exact_or_none, number, number_with_decimal
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ZERO
from nrdp_ref.result import Result
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.solver import solve_within

_NO_PRICES = "An integer program has no shadow prices or ranges."
_FIXED = "Those below hold only while the integer columns keep these values."


@dataclass(frozen=True, repr=False)
class IntegerOptimum(Explanation):
    """An integer program has no shadow prices. The LP with its integer columns fixed does."""

    relaxation: Result
    fixed: Sensitivity | None
    """The sensitivity of the LP with the integer columns fixed at the optimum. `None` if all are integer."""

    def _json(self) -> dict[str, Any]:
        return super()._json() | {
            "objective": exact_or_none(self.result.objective),
            "x": exact_by_name(self.result.values or {}),
            "relaxation": relaxation_json(self.relaxation),
            "fixed": self.fixed and self.fixed.to_json(),
        }

    def _lines(self) -> Iterator[str]:
        objective, x = self.result.objective or ZERO, list((self.result.values or {}).items())
        cost = number_with_decimal(abs(objective - (self.relaxation.objective or ZERO)))
        yield from paragraph(f"Optimal, with objective {number_with_decimal(objective)}.")
        yield from paragraph(
            f"Its relaxation {relaxation_in_words(self.relaxation)}, so integrality costs {cost}."
        )
        values = map(x.__getitem__, self.result.problem.integers)
        nonzero = [(display_name(name), number(value)) for name, value in values if value]
        yield ""
        yield from (
            table([("integer column", "value"), *nonzero]) if nonzero else ["Every integer column is 0."]
        )
        if self.rows and self.fixed is None:
            yield from ("", *table([("binding row",), *((display_name(name),) for name in self.rows)]))
        yield from ("", *paragraph(_NO_PRICES))
        if self.fixed is not None:
            yield from (*paragraph(_FIXED), *self.fixed._prices_and_ranges())


def integer_optimum(
    result: Result, x: Vector, relaxed: Result, names: Collection[str] | None, clock: Clock
) -> IntegerOptimum:
    problem, fixed = result.problem, None
    if len(problem.integers) < len(problem.columns):
        lp = solve_within(clock, with_fixed_columns(problem, {j: x[j] for j in problem.integers}))
        assert isinstance(lp.certificate, Optimal), "the optimum stays optimal with its integers fixed"
        fixed = sensitivity(lp, lp.certificate, _continuous(problem) if names is None else names, clock)
    values = zip(problem.rows, activities(problem, x), strict=True)
    binding = tuple(row.name for row, value in values if value in (row.lower, row.upper))
    return IntegerOptimum(result, binding, tight_bounds(problem, x), relaxed, fixed)


def _continuous(problem: Problem) -> set[str]:
    """The continuous columns and their rows. Any other range would only say that its column is fixed."""
    continuous = set(range(len(problem.columns))).difference(problem.integers)
    rows = {row.name for row in problem.rows if any(j in continuous for j, _ in row.entries)}
    return rows | {problem.columns[j].name for j in continuous}
