"""How far one cost or right-hand side can move while a basis stays optimal: one ratio test each way."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Literal, NamedTuple

from nrdp_ref.linalg.arithmetic import fraction
from nrdp_ref.problem import Column, Row
from nrdp_ref.simplex.form import Variable
from nrdp_ref.simplex.vertex import Vertex


class Range(NamedTuple):
    """The basis is optimal from `low` to `high`, ends included. `None` is infinite."""

    name: str
    of: Literal["cost", "lower", "upper", "both"]
    """A column's cost, one bound of a row, or both bounds of an equation together."""
    value: Fraction
    low: Fraction | None
    high: Fraction | None


Limits = Iterable[tuple[int, int]]
"""Pairs (slack, rate), with slack ≥ 0. Each requires slack + rate · step ≥ 0."""


def cost_range(vertex: Vertex, variable: Variable, column: Column) -> Range:
    """The basis stays optimal while each nonbasic variable that is not fixed stays dual feasible."""
    form, tableau = vertex.form, vertex.tableau
    costs, cost_denominator = tableau.reduced_costs()
    rates, denominator = tableau.row(variable) if variable in vertex.basic else ({variable: 1}, 1)

    def limits() -> Iterator[tuple[int, int]]:
        for other, rate in rates.items():
            if other in tableau.nonbasic_values:
                if tableau.nonbasic_values[other] != form.upper[other]:
                    yield costs.get(other, 0), rate
                if tableau.nonbasic_values[other] != form.lower[other]:
                    yield -costs.get(other, 0), -rate

    ends = _ends(column.cost, limits(), denominator, cost_denominator * form.cost_scale)
    return Range(column.name, "cost", column.cost, *ends)


def rhs_ranges(vertex: Vertex, variable: Variable, row: Row) -> list[Range]:
    """Moving a nonbasic row's active bound moves the basic variables. Other bounds stop at the activity."""
    activity = vertex.value(variable)
    is_active = variable not in vertex.basic and activity in (row.lower, row.upper)
    low, high = _active_bound_range(vertex, variable, activity) if is_active else (activity, activity)
    if row.lower == row.upper:
        return [] if row.lower is None else [Range(row.name, "both", activity, low, high)]
    ranges = []
    if row.lower is not None:
        ends = (low, _least(high, row.upper)) if is_active and activity == row.lower else (None, activity)
        ranges.append(Range(row.name, "lower", row.lower, *ends))
    if row.upper is not None:
        ends = (_greatest(low, row.lower), high) if is_active and activity == row.upper else (activity, None)
        ranges.append(Range(row.name, "upper", row.upper, *ends))
    return ranges


def _active_bound_range(
    vertex: Vertex, variable: Variable, bound: Fraction
) -> tuple[Fraction | None, Fraction | None]:
    form = vertex.form
    values, scale = vertex.tableau.values()
    rates, denominator = vertex.tableau.column(variable)

    def limits() -> Iterator[tuple[int, int]]:
        for other, rate in rates.items():
            if other in values:
                if (lower := form.lower[other]) is not None:
                    yield values[other] - lower * scale, rate
                if (upper := form.upper[other]) is not None:
                    yield upper * scale - values[other], -rate

    return _ends(bound, limits(), denominator, scale * form.scales[variable] * form.bound_scale)


def _ends(value: Fraction, limits: Limits, top: int, bottom: int) -> tuple[Fraction | None, Fraction | None]:
    """The least and greatest value + step · top / bottom over the steps that the limits allow."""
    tightest: dict[bool, tuple[int, int]] = {}
    for slack, rate in limits:
        best = tightest.get(rate > 0)
        if best is None or slack * abs(best[1]) < best[0] * abs(rate):
            tightest[rate > 0] = slack, rate
    low, high = (
        value - fraction(limit[0] * top, limit[1] * bottom)
        if (limit := tightest.get(stops_falling))
        else None
        for stops_falling in (bottom > 0, bottom < 0)
    )
    return low, high


def _least(*ends: Fraction | None) -> Fraction | None:
    return min((end for end in ends if end is not None), default=None)


def _greatest(*ends: Fraction | None) -> Fraction | None:
    return max((end for end in ends if end is not None), default=None)
