"""The problem in floating point, and easier variants whose final bases are near its own."""

from __future__ import annotations

from fractions import Fraction
from math import inf
from typing import NamedTuple

from nrdp_ref.floating.scaling import Scaling
from nrdp_ref.linalg.floats import Multiprecision, Number
from nrdp_ref.simplex.form import Form

_PENALTY = 1e5
_BOX = 1e7
_SLACKENING = 1e-8


class Model(NamedTuple):
    """A minimisation. `lower` and `upper` hold the bounds of the columns, then those of the rows."""

    columns: list[dict[int, float]]
    costs: dict[int, float]
    lower: list[float]
    upper: list[float]
    variables: list[int]
    """The form's variable that each column and each row stands for. Several may stand for one."""


def rounded(form: Form, scaling: Scaling) -> Model:
    bound_top, bound_bottom = scaling.bound.as_integer_ratio()
    cost_top, cost_bottom = scaling.cost.as_integer_ratio()
    units = scaling.variables

    def doubles(bounds: list[int | None], infinity: float) -> list[float]:
        return [
            infinity if bound is None else quotient(bound * bound_bottom, unit * bound_top) if bound else 0.0
            for bound, unit in zip(bounds, units, strict=True)
        ]

    row_units, pairs = (
        units[form.num_columns :],
        list(zip(form.columns[: form.num_columns], units, strict=False)),
    )
    columns: list[dict[int, float]]
    try:
        columns = [{i: entry * own / row_units[i] for i, entry in column.items()} for column, own in pairs]
    except OverflowError:
        columns = [
            {i: quotient(entry * own, row_units[i]) for i, entry in column.items()} for column, own in pairs
        ]
    return Model(
        columns,
        {j: quotient(cost * units[j] * cost_bottom, cost_top) for j, cost in form.costs.items()},
        doubles(form.lower, -inf),
        doubles(form.upper, inf),
        list(range(len(form.columns))),
    )


def in_callers_units(form: Form) -> tuple[Model, int]:
    """A model whose columns are not rescaled, so that integers stay so, and what its costs are divided by."""
    largest_cost = max(map(abs, form.costs.values()), default=1)
    cost_unit = 1 << max(largest_cost.bit_length() - 10, 0)
    return rounded(form, Scaling(form.scales, Fraction(form.bound_scale), Fraction(cost_unit))), cost_unit


def quotient(top: int, bottom: int) -> float:
    try:
        return top / bottom
    except OverflowError:
        return inf if top > 0 else -inf


def precise(form: Form, scaling: Scaling, number: Number) -> Model:
    """The same model as `rounded`, in multiprecision."""
    units = list(map(number, scaling.variables))
    row_factors = [1 / unit for unit in units[form.num_columns :]]
    bound_unit, cost_unit = (number(unit.numerator) / unit.denominator for unit in scaling[1:])
    zero = number(0)

    def scaled(bounds: list[int | None], infinity: Multiprecision) -> list[Multiprecision]:
        return [
            infinity if bound is None else bound / (unit * bound_unit) if bound else zero
            for bound, unit in zip(bounds, units, strict=True)
        ]

    return Model(
        [
            {i: entry * own * row_factors[i] for i, entry in column.items()}
            for column, own in zip(form.columns[: form.num_columns], scaling.variables, strict=False)
        ],
        {j: cost * units[j] / cost_unit for j, cost in form.costs.items()},
        scaled(form.lower, number(-inf)),
        scaled(form.upper, number(inf)),
        list(range(len(form.columns))),
    )


def elastic(model: Model) -> Model:
    """Always has an optimum: any row may be violated at a high price, and every column is bounded."""
    columns, costs, lower, upper, variables = model
    n = len(columns)
    repairs = [
        (i, sign)
        for sign, bounds in ((1.0, lower), (-1.0, upper))
        for i, bound in enumerate(bounds[n:])
        if abs(bound) < inf
    ]
    price = _PENALTY * max(map(abs, costs.values()), default=1.0)
    bounds = list(zip(lower[:n], upper[:n], strict=True))
    return Model(
        columns + [{i: sign} for i, sign in repairs],
        costs | dict.fromkeys(range(n, n + len(repairs)), price),
        [low if low > -inf else min(high, 0) - _BOX for low, high in bounds]
        + [0.0] * len(repairs)
        + lower[n:],
        [high if high < inf else max(low, 0) + _BOX for low, high in bounds]
        + [inf] * len(repairs)
        + upper[n:],
        variables[:n] + [variables[n + i] for i, _ in repairs] + variables[n:],
    )


def slackened(model: Model) -> Model:
    """Each row is relaxed by a small fraction of its terms, for feasible points that lie very far out.

    A variable is taken to be far out on the side where it has no bound, or if free, where it costs more.
    A row with two bounds is relaxed towards them, as seen from zero.
    """
    n = len(model.columns)
    bounds = list(zip(model.lower, model.upper, strict=True))
    row_sides = [open_side(low, high) or (low > 0) - (high < 0) for low, high in bounds[n:]]
    columns = []
    for j, column in enumerate(model.columns):
        dearer_side = -1 if model.costs.get(j, 0) < 0 else 1
        part = _SLACKENING * (dearer_side if bounds[j] == (-inf, inf) else open_side(*bounds[j]))
        columns.append({i: entry + part * row_sides[i] * abs(entry) for i, entry in column.items()})
    return model._replace(columns=columns)


def open_side(lower: float, upper: float) -> int:
    return (lower > -inf) - (upper < inf)
