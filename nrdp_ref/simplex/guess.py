"""Floating point suggests a basis. It is never trusted, so any failure here costs time only."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from math import inf

from nrdp_ref.result import Basis
from nrdp_ref.simplex import highs
from nrdp_ref.simplex.clock import Clock
from nrdp_ref.simplex.form import Form
from nrdp_ref.simplex.highs import Guess, Model
from nrdp_ref.simplex.run import Run
from nrdp_ref.simplex.units import Units

_MAX_REFINEMENTS = 4
# Magnifying what is far from a tie would only upset HiGHS.
_FAR = 10**9


def guess_basis(form: Form, clock: Clock) -> Guess | None:
    clock.report("guessing a basis")
    with suppress(Exception):
        return highs.ask(_rounded(form), clock)
    return None


def _rounded(form: Form) -> Model:
    units = Units.of(form)
    side_top, side_bottom = units.side.as_integer_ratio()
    cost_top, cost_bottom = units.cost.as_integer_ratio()

    def rounded(sides: list[int | None], infinity: float) -> list[float]:
        return [
            infinity if side is None else _quotient(side * side_bottom, unit * side_top)
            for side, unit in zip(sides, units.variables, strict=True)
        ]

    costs = {j: cost * units.variables[j] * cost_bottom / cost_top for j, cost in form.costs.items()}
    return Model(
        _columns(form, units, form.width), costs, rounded(form.lower, -inf), rounded(form.upper, inf)
    )


def refine(run: Run) -> None:
    """Improve a basis that is not exactly optimal, by iterative refinement.

    Its exact errors may be too small for a double. So HiGHS gets the problem again, with the origin moved to
    the basic solution and those errors magnified to 1. One such round can save many exact pivots.
    """
    seen: set[Basis] = set()
    while run.suspect is None and (run.violations() or run.improving()) and len(seen) < _MAX_REFINEMENTS:
        seen.add(run.basis)
        run.clock.report("refining the basis")
        guess = None
        with suppress(Exception):
            guess = _in_own_variables(run.form, highs.ask(_magnified(run), run.clock, run.basis))
        if guess is None:
            return
        run.suspect = guess.suspect
        if guess.basis in seen:
            return
        run.start_from(guess.basis)


def _magnified(run: Run) -> Model:
    """Every variable is a column here, since the logical ones have reduced costs too."""
    form, (values, scale), (costs, denominator) = run.form, run.tableau.values(), run.reduced_costs()
    units = Units.of(form)
    side_units = [scale * units.side.numerator * unit for unit in units.variables]
    cost_unit = denominator * units.cost.numerator
    costs = {v: cost * units.variables[v] * units.cost.denominator for v, cost in costs.items()}
    primal_zoom = _zoom(
        (error * units.side.denominator, side_units[v]) for v, error in run.violations().items()
    )
    # One side at a time: a magnified cost would drive a variable onto a side that is only cut short.
    improving = run.improving() if primal_zoom == 1 else {}
    dual_zoom = _zoom((costs[v], cost_unit) for v in improving)

    def distances(sides: list[int | None], infinity: float) -> list[float]:
        point = [values[v] if v in values else run.tableau.resting[v] * scale for v in range(len(sides))]
        return [
            infinity
            if side is None
            else _zoomed((side * scale - value) * units.side.denominator, unit, primal_zoom)
            for side, value, unit in zip(sides, point, side_units, strict=True)
        ]

    zeros = [0.0] * len(form.rows)
    return Model(
        _columns(form, units, len(form.columns)),
        {v: _zoomed(cost, cost_unit, dual_zoom) for v, cost in costs.items()},
        distances(form.lower, -inf) + zeros,
        distances(form.upper, inf) + zeros,
    )


def _zoom(errors: Iterable[tuple[int, int]]) -> int:
    """The factor, at least 1, that brings the largest error to about 1."""
    return min((unit // abs(error) + 1 for error, unit in errors), default=1)


def _zoomed(top: int, bottom: int, zoom: int) -> float:
    size = min(abs(top) * zoom, max(abs(top), _FAR * bottom))
    return _quotient(size if top > 0 else -size, bottom)


def _quotient(top: int, bottom: int) -> float:
    try:
        return float(top / bottom)
    except OverflowError:
        return inf if top > 0 else -inf


def _in_own_variables(form: Form, guess: Guess | None) -> Guess | None:
    """HiGHS's variable for a row has the same column as our logical one."""
    if guess is None:
        return None
    own = [*range(len(form.columns)), *form.logicals]
    basic = {own[variable] for variable in guess.basis.basic}
    at_upper = [v for v in guess.basis.at_upper - basic if own[v] == v and form.lower[v] != form.upper[v]]
    return Guess(
        Basis(tuple(sorted(basic)), frozenset(at_upper)),
        None if guess.suspect is None else own[guess.suspect],
    )


def _columns(form: Form, units: Units, count: int) -> list[dict[int, float]]:
    """The first columns of M."""
    row_units = units.variables[form.width :]
    return [
        {i: entry * own / row_units[i] for i, entry in column.items()}
        for column, own in zip(form.columns[:count], units.variables, strict=False)
    ]
