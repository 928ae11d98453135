"""Random problems whose status is known by construction.

As in the checker, rows and columns are both constraints: a linear form with two bounds. A problem is built
around its certificate. It is feasible because the bounds enclose a chosen point. It is bounded because the
costs are Σ y_i a_i for dual feasible multipliers y, or unbounded because they improve along a chosen ray. To
make it infeasible, one more row contradicts a combination of the others. In an integer program, the point is
integral on the integer columns.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import get_args

from nrdp_ref.modelling.edits import changed
from nrdp_ref.problem import Column, Problem, Row, unvalidated_problem
from nrdp_ref.rationals import ONE, to_fraction
from nrdp_ref.testing.generators import tuning
from nrdp_ref.testing.generators.kinds import (
    MILD_PALETTES,
    PLAIN,
    UNITS,
    Kind,
    Matrix,
    Number,
    Numbers,
    Pick,
    T,
    magnitude,
    numbers,
    transposed,
)
from nrdp_ref.testing.generators.recipe import Goal, Recipe, has_ray, is_infeasible

_WEIGHTS = numbers("0 0 0 1 1 -1 -1 2 -2")


# `None` leaves the status to chance.
_GOALS: tuple[Goal | None, ...] = (None, "optimal", None, "optimal", "optimal", "optimal", *get_args(Goal))
_INTEGER_GOALS: tuple[Goal | None, ...] = (*_GOALS, *[None] * 8, "optimal", "optimal")
_ROWS_BY_FORM = {"canonical": ("upper",), "feasible-origin": ("upper",), "standard": ("fixed",)}
_RARELY = (False, False, False, False, True)


def build_problem(recipe: Recipe, pick: Pick, kind: Kind = PLAIN) -> Problem:
    """The problem in exact numbers. For a numerical kind they may still have to be rounded to doubles."""
    goals = [
        goal
        for goal in (_INTEGER_GOALS if recipe.integer else _GOALS)
        if recipe.allows(goal) and (goal == "optimal" or not kind.has_an_optimum)
    ]
    goal = recipe.status or pick(goals)
    has_aggregated_row = recipe.max_rows > 0 and (
        pick(_RARELY) or recipe.nearly_infeasible or is_infeasible(goal)
    )
    draft = _Draft(recipe, kind, pick, goal, spare_rows=int(has_aggregated_row))
    costs = draft.bounded_costs() if goal in ("optimal", "infeasible") else draft.unchecked_costs()
    if has_aggregated_row:
        draft.add_aggregated_row()
    if recipe.crossed_bounds and goal == "infeasible" and draft.columns and pick(_RARELY):
        column = pick(draft.columns)
        column.lower, column.upper = 0, -pick(draft.palette.gaps)
    if recipe.form == "feasible-origin":
        # Raising a right-hand side keeps the point, the ray and the bound on the objective.
        for row in draft.rows:
            row.upper = magnitude(row.upper or 0)
    problem = draft.problem(costs)
    return _rescaled(problem, pick) if recipe.badly_scaled else problem


@dataclass
class _Constraint:
    coefficients: list[Number]
    lower: Number | None = None
    upper: Number | None = None

    def at(self, x: Numbers) -> Number:
        return sum([a * value for a, value in zip(self.coefficients, x, strict=True) if a and value])

    def selected_bound(self, multiplier: Number) -> Number | None:
        return self.lower if multiplier > 0 else self.upper if multiplier < 0 else None

    def exact_bounds(self) -> list[Fraction | None]:
        return [None if bound is None else to_fraction(bound) for bound in (self.lower, self.upper)]


class _Slots:
    """The places for rows or columns, of which a few stay vacant.

    A vacant place still consumes its random choices. Hypothesis can then remove a constraint by changing one
    choice, and all later choices keep their meaning.
    """

    def __init__(self, pick: Pick, least: int, most: int) -> None:
        self._pick = pick
        count = pick(range(least, most + 1))
        self._filled = [pick(range(16)) > 0 for _ in range(count)]
        for place in range(count):
            self._filled[place] |= sum(self._filled) < least

    def made(self, make: Callable[[], T]) -> list[T]:
        return [item for filled, item in [(filled, make()) for filled in self._filled] if filled]

    def picked(self, options: Sequence[T]) -> list[T]:
        return self.made(partial(self._pick, options))


class _Draft:
    """A minimisation under construction. Its bounds enclose `point`, and none of them blocks `ray`."""

    def __init__(self, recipe: Recipe, kind: Kind, pick: Pick, goal: Goal | None, spare_rows: int) -> None:
        self.recipe, self.kind, self.pick, self.goal = recipe, kind, pick, goal
        self.each_row = _Slots(pick, max(recipe.min_rows - spare_rows, 0), recipe.max_rows - spare_rows)
        self.each_column = _Slots(
            pick, max(recipe.min_columns, has_ray(goal), recipe.integer), recipe.max_columns
        )
        self.palette = pick(MILD_PALETTES if recipe.nearly_infeasible and kind is PLAIN else kind.palettes)
        self.point = self.each_column.picked(self.palette.values)
        self.ray: list[Number] = [0] * len(self.point)
        self.lead = pick(range(max(recipe.max_columns, 1))) % max(len(self.point), 1)
        """Where there is a ray, its entry in this column is 1 or -1."""
        self.integers = self._integers() if recipe.integer else []
        self.columns = self._columns()
        if has_ray(goal):
            self._choose_ray()
        self.rows = self._rows()

    def bounded_costs(self) -> list[Number]:
        """Σ y_i a_i for dual feasible y. If each constraint with y_i ≠ 0 is tight, `point` is optimal."""
        prices = self._each_constraint(self.palette.prices)
        return self._weighted_sum(self._signed_for_finite_bounds(prices, only_tight=self.pick(_RARELY)))

    def unchecked_costs(self) -> list[Number]:
        """Random costs, adjusted so that they improve along the ray, if there is one."""
        costs = _Constraint(self.each_column.picked(self.palette.prices))
        if any(self.ray) and costs.at(self.ray) >= 0:
            self._set_rate(costs, -self.pick(self.palette.gaps))
        return costs.coefficients

    def add_aggregated_row(self) -> None:
        """Add Σ w_i a_i·x ≤ cap. The other bounds imply Σ w_i a_i·x ≥ floor, so cap < floor is infeasible."""
        infeasible = is_infeasible(self.goal)
        # Over tight bounds the point attains the floor, so the cap alone decides feasibility.
        only_tight = self.pick((False, True)) or self.recipe.nearly_infeasible or not infeasible
        weights = self._signed_for_finite_bounds(self._each_constraint(_WEIGHTS), only_tight)
        constraints = self.rows + self.columns
        # The new row must not block the ray, so it combines only constraints with a_i·ray = 0.
        weights = [
            0 if constraint.at(self.ray) else weight
            for constraint, weight in zip(constraints, weights, strict=True)
        ]
        floor = sum(w * (each.selected_bound(w) or 0) for each, w in zip(constraints, weights, strict=True))
        cap: Number
        if self.recipe.nearly_infeasible:
            cap = floor + self.pick(tuning.TINY_GAPS) * (-1 if infeasible else 1)
        else:
            cap = floor - self.pick(self.palette.gaps) * infeasible
        total = self._weighted_sum(weights)
        variants = [_Constraint(total, None, cap), _Constraint([-a for a in total], -cap, None)]
        if infeasible:
            variants += [_Constraint(total, cap, cap), _Constraint(total, cap - 1, cap)]
        if self.recipe.form == "standard":
            # The point satisfies an equation only if its right-hand side is the floor itself.
            variants = [_Constraint(total, min(cap, floor), min(cap, floor))]
        row = self.pick(variants) if self.recipe.form == "general" else variants[0]
        self.rows.insert(self.pick(range(self.recipe.max_rows)), row)

    def problem(self, costs: Numbers) -> Problem:
        form = self.recipe.form
        maximize = self.pick((False, True)) if form == "general" else form != "standard"
        constant = self.pick(self.palette.values) if form == "general" else 0
        columns = [
            Column(f"x{j}", to_fraction(-cost if maximize else cost), *constraint.exact_bounds())
            for j, (cost, constraint) in enumerate(zip(costs, self.columns, strict=True), 1)
        ]
        rows = [
            Row(
                f"r{i}",
                tuple((j, to_fraction(a)) for j, a in enumerate(row.coefficients) if a),
                *row.exact_bounds(),
            )
            for i, row in enumerate(self.rows, 1)
        ]
        return unvalidated_problem(columns, rows, maximize, to_fraction(constant), integers=self.integers)

    def _integers(self) -> list[int]:
        integrality = self.each_column.picked(self.kind.integrality)
        integers = [j for j, is_integer in enumerate(integrality) if is_integer][: tuning.MAX_INTEGERS] or [0]
        for j in integers:
            self.point[j] = int(self.point[j])
        return integers

    def _columns(self) -> list[_Constraint]:
        kinds = self.each_column.picked(
            self.kind.bounds if self.recipe.form == "general" else ["nonnegative"]
        )
        column_slacks = self.each_column.made(self._slacks)
        if self.integers and self.recipe.form == "general":
            for j, (kind, *margins) in enumerate(self.each_column.made(self._integer_bounds)):
                if j in self.integers:
                    kinds[j], column_slacks[j] = (
                        kind,
                        (
                            int(column_slacks[j][0]) + margins[0],
                            int(column_slacks[j][1]) + margins[1] + self.pick((0, 1, 3, 3)),
                        ),
                    )
        columns = []
        for j, (kind, slacks) in enumerate(zip(kinds, column_slacks, strict=True)):
            if kind in ("nonnegative", "capped", "nonpositive"):
                self.point[j] = magnitude(self.point[j]) * (-1 if kind == "nonpositive" else 1)
            if kind == "binary":
                self.point[j] %= 2
            columns.append(
                _Constraint([int(k == j) for k in range(len(kinds))], *_bounds(kind, self.point[j], *slacks))
            )
        return columns

    def _integer_bounds(self) -> tuple[str, Number, Number]:
        """The kind of bounds, and two margins. A negative margin cuts off the point, so it needs no goal."""
        kind, margin = self.pick(self.kind.integer_bounds), self.pick(self.kind.margins)
        below = margin if self.goal is None and kind == "range" else magnitude(margin)
        return kind, below, max(magnitude(self.pick(self.kind.margins)), -below)

    def _choose_ray(self) -> None:
        rates = self.each_column.picked(_WEIGHTS)
        self.ray = [
            rate if column.selected_bound(-rate) is None else 0
            for column, rate in zip(self.columns, rates, strict=True)
        ]
        lead = self.columns[self.lead]
        if lead.lower is not None:
            lead.upper = None
        falls = lead.upper is not None or (lead.lower is None and rates[self.lead] < 0)
        self.ray[self.lead] = -1 if falls else 1

    def _rows(self) -> list[_Constraint]:
        matrix = self.each_row.made(partial(self.each_column.picked, self.palette.coefficients))
        by_column = _reshaped(transposed(matrix, len(self.point)), self.each_column.made(self._shape))
        matrix = _reshaped(transposed(by_column, len(matrix)), self.each_row.made(self._shape))
        if self.kind.structure and matrix and self.point:
            matrix = self.kind.structure(matrix, self.point, self.integers, self.pick)
        if self.integers and self.recipe.form != "general" and matrix and not any(self.ray):
            # In these forms only a row can bound the integer columns.
            matrix[0] = [max(magnitude(entry), 1) for entry in matrix[0]]
        usual = [kind for kind in self.kind.rows if kind != "free" or self.recipe.free_rows]
        kinds = self.each_row.picked(_ROWS_BY_FORM.get(self.recipe.form, usual))
        misses = self.each_row.picked((0,) if self.goal else (0,) * 20 + tuple(self.palette.values))
        if self.integers and not self.goal and matrix:
            # Shifting one row by 1 often removes all integer points and leaves the relaxation feasible.
            misses = [self.pick((0, 1, -1)), *[0] * (len(matrix) - 1)]
        rows = []
        for entries, kind, miss, slacks in zip(
            matrix, kinds, misses, self.each_row.made(self._slacks), strict=True
        ):
            row = _Constraint(entries, *_bounds(kind, 0, *slacks))
            if row.selected_bound(-row.at(self.ray)) is not None:
                self._set_rate(row, 0)
            rows.append(_Constraint(entries, *_bounds(kind, row.at(self.point) + miss, *slacks)))
        return rows

    def _slacks(self) -> tuple[Number, Number]:
        """The slack below and above the point. It is often zero, which makes the point degenerate."""
        return magnitude(self.pick(self.palette.values)), magnitude(self.pick(self.palette.values))

    def _shape(self) -> tuple[str, Number, Number]:
        return self.pick(self.kind.shapes), self.pick(_WEIGHTS[3:]), self.pick(UNITS)

    def _set_rate(self, constraint: _Constraint, rate: Number) -> None:
        constraint.coefficients[self.lead] += (rate - constraint.at(self.ray)) * self.ray[self.lead]

    def _each_constraint(self, options: Numbers) -> list[Number]:
        return self.each_row.picked(options) + self.each_column.picked(options)

    def _signed_for_finite_bounds(self, weights: Numbers, only_tight: bool) -> list[Number]:
        """Each weight, with a sign that selects a finite bound of its constraint, or else zero."""

        def is_usable(constraint: _Constraint, weight: Number) -> bool:
            bound = constraint.selected_bound(weight)
            return bound is not None and (not only_tight or bound == constraint.at(self.point))

        return [
            weight if is_usable(constraint, weight) else -weight if is_usable(constraint, -weight) else 0
            for constraint, weight in zip(self.rows + self.columns, weights, strict=True)
        ]

    def _weighted_sum(self, weights: Numbers) -> list[Number]:
        of_rows, of_columns = weights[: len(self.rows)], weights[len(self.rows) :]
        by_column = transposed([row.coefficients for row in self.rows], len(self.point))
        return [_Constraint(a).at(of_rows) + own for a, own in zip(by_column, of_columns, strict=True)]


def _bounds(kind: str, value: Number, below: Number, above: Number) -> tuple[Number | None, Number | None]:
    lower, upper = value - below, value + above
    return {
        "free": (None, None),
        "lower": (lower, None),
        "upper": (None, upper),
        "range": (lower, upper),
        "fixed": (value, value),
        "nonnegative": (0, None),
        "nonpositive": (None, 0),
        "capped": (0, upper),
        "binary": (0, 1),
    }[kind]


def _reshaped(vectors: Matrix, shapes: Sequence[tuple[str, Number, Number]]) -> Matrix:
    """Empty some vectors, and replace others by a combination of the first and the previous one."""
    for k, (shape, of_previous, of_first) in enumerate(shapes):
        if shape == "empty":
            vectors[k] = [0] * len(vectors[k])
        elif shape == "dependent" and k:
            pairs = zip(vectors[k - 1], vectors[0], strict=True)
            vectors[k] = [of_previous * previous + of_first * first for previous, first in pairs]
    return vectors


def _rescaled(problem: Problem, pick: Pick) -> Problem:
    """The problem with its rows and columns scaled by powers of two, so that each number stays a double."""

    def times(bound: Fraction | None, factor: Fraction) -> Fraction | None:
        return None if bound is None else bound * factor

    units = [ONE if j in problem.integers else pick(tuning.SCALES) for j in range(len(problem.columns))]
    columns = [
        Column(name, cost * unit, times(lower, 1 / unit), times(upper, 1 / unit))
        for (name, cost, lower, upper), unit in zip(problem.columns, units, strict=True)
    ]
    rows = []
    for name, entries, lower, upper in problem.rows:
        factor = pick(tuning.SCALES)
        scaled = tuple((j, value * units[j] * factor) for j, value in entries)
        rows.append(Row(name, scaled, times(lower, factor), times(upper, factor)))
    return changed(problem, columns=columns, rows=rows)
