"""Sensitivity analysis of an optimum: the binding rows, their shadow prices, and the ranges of the data."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from nrdp_ref.certificate import Optimal, Vector
from nrdp_ref.explaining.explanation import Explanation
from nrdp_ref.explaining.phrases import brief, display_name
from nrdp_ref.explaining.ranging import Range, cost_range, rhs_ranges
from nrdp_ref.modelling import algebra
from nrdp_ref.presentation.screen import fits, paragraph, table, unbroken
from nrdp_ref.presentation.text import exact_by_name, exact_or_none, number, number_with_decimal
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ZERO, BoundKind
from nrdp_ref.result import Result
from nrdp_ref.runtime.clock import Clock, OutOfTime
from nrdp_ref.simplex.vertex import Vertex

_RELATIONS = {"lower": ">= ", "upper": "<= ", "both": "= ", "cost": ""}
_RANGES = "The basis stays optimal while any one right-hand side or cost is in its range:"
_DEGENERATE = (
    "The optimum is degenerate, so other prices may be optimal too. A price is the slope of the objective "
    "only within its row's range."
)
_BOUND_KINDS: tuple[BoundKind, ...] = ("lower", "upper")


@dataclass(frozen=True, repr=False)
class Sensitivity(Explanation):
    """Within each range, with all other data unchanged, the result's basis stays optimal."""

    shadow_prices: dict[str, Fraction]
    """The dual of each binding row: the optimum's slope in its right-hand side, within its range."""
    activities: dict[str, Fraction]
    reduced_costs: dict[str, Fraction]
    side_ranges: tuple[Range, ...]
    cost_ranges: tuple[Range, ...]
    complete: bool
    """False if the time limit came before the last of the ranges that were asked for."""

    def _json(self) -> dict[str, Any]:
        return super()._json() | {
            "objective": exact_or_none(self.result.objective),
            "x": exact_by_name(self.result.values or {}),
            "shadow_prices": exact_by_name(self.shadow_prices),
            "reduced_costs": exact_by_name(self.reduced_costs),
            "side_ranges": list(map(_range_json, self.side_ranges)),
            "cost_ranges": list(map(_range_json, self.cost_ranges)),
            "complete": self.complete,
        }

    def _lines(self) -> Iterator[str]:
        yield from paragraph(f"Optimal, with objective {number_with_decimal(self.result.objective or ZERO)}.")
        yield from self._prices_and_ranges()

    def _prices_and_ranges(self) -> Iterator[str]:
        if self.shadow_prices:
            prices = [
                (display_name(name), number(self.activities[name]), number(price))
                for name, price in self.shadow_prices.items()
            ]
            yield from ("", *table([("binding row", "activity", "shadow price"), *prices]))
            # A vertex needs as many tight constraints as there are columns.
            if len(self.rows) + len(dict(self.bounds)) > len(self.result.problem.columns):
                yield from ("", *paragraph(_DEGENERATE))
        if self.side_ranges or self.cost_ranges:
            yield from ("", *paragraph(_RANGES))
        if self.side_ranges:
            by_row = [(found, self.activities[found.name]) for found in self.side_ranges]
            yield from ("", *_range_table(("row", "activity", "bound"), by_row))
        if self.cost_ranges:
            x = self.result.values or {}
            costs = [(found, x[found.name], self.reduced_costs[found.name]) for found in self.cost_ranges]
            yield from ("", *_range_table(("column", "value", "reduced cost", "cost"), costs))
        if not self.complete:
            yield from ("", *paragraph("The time limit was reached before the other ranges were found."))


def sensitivity(result: Result, proof: Optimal, names: Collection[str] | None, clock: Clock) -> Sensitivity:
    problem = result.problem
    by_row = zip(problem.rows, algebra.activities(problem, proof.x), strict=True)
    activities = {row.name: value for row, value in by_row}
    reduced = algebra.reduced_costs(problem, proof.y)
    prices = {
        row.name: price
        for row, price in zip(problem.rows, proof.y, strict=True)
        if activities[row.name] in (row.lower, row.upper)
    }
    ranges: list[Range] = []
    complete = False
    with suppress(OutOfTime):
        ranges.extend(_ranges(result, names, clock))  # Ranges found before the limit stay in the list.
        complete = True
    return Sensitivity(
        result,
        tuple(prices),
        tight_bounds(problem, proof.x),
        shadow_prices=prices,
        activities=activities,
        reduced_costs={column.name: cost for column, cost in zip(problem.columns, reduced, strict=True)},
        side_ranges=tuple(found for found in ranges if found.of != "cost"),
        cost_ranges=tuple(found for found in ranges if found.of == "cost"),
        complete=complete,
    )


def tight_bounds(problem: Problem, x: Vector) -> tuple[tuple[str, BoundKind], ...]:
    return tuple(
        (column.name, which)
        for column, value in zip(problem.columns, x, strict=True)
        for which in _BOUND_KINDS
        if getattr(column, which) == value
    )


def _ranges(result: Result, names: Collection[str] | None, clock: Clock) -> Iterator[Range]:
    """Each binding row and each basic column costs one exact solve with the basis."""
    if names is not None and not names:
        return
    problem = result.problem
    vertex = Vertex(problem, result.basis, clock)
    for variable, row in enumerate(problem.rows, len(problem.columns)):
        if names is None or row.name in names:
            vertex.tick("ranging")
            yield from rhs_ranges(vertex, variable, row)
    for variable, column in enumerate(problem.columns):
        if names is None or column.name in names:
            vertex.tick("ranging")
            yield cost_range(vertex, variable, column)


def _range_json(found: Range) -> dict[str, str | None]:
    ends = {"low": exact_or_none(found.low), "high": exact_or_none(found.high)}
    return {"name": found.name, "of": found.of, "value": exact_or_none(found.value), **ends}


def _range_table(headings: Sequence[str], entries: Sequence[Sequence[Any]]) -> list[str]:
    """Each entry is a range and the figures before it. They get as many digits as there is room for."""
    for shown in (number, brief, partial(brief, digits=3)):
        rows = [(*headings, "from", "to")]
        for (name, of, value, low, high), *figures in entries:
            ends = "-inf" if low is None else shown(low), "+inf" if high is None else shown(high)
            rows.append(
                (
                    display_name(name),
                    *map(shown, figures),
                    unbroken(_RELATIONS[of] + shown(value)),
                    *ends,
                )
            )
        if fits(rows):
            break
    return table(rows)
