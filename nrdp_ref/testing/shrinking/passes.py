"""Makes a failing problem smaller, one edit at a time.

Rows and columns go first: in halves, then in quarters, and so on, as in delta debugging. Then what is left is
simplified. An edit is kept only if it lowers `complexity`, so the process terminates.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from math import ceil

from nrdp_ref.certificate import Infeasible, Optimal, Unbounded
from nrdp_ref.modelling.algebra import activities, first_inconsistent, sense_of
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ONE, ZERO
from nrdp_ref.testing.harness.trial import Trial
from nrdp_ref.testing.restating import Rounding, to_double
from nrdp_ref.testing.shrinking import edits, tuning
from nrdp_ref.testing.shrinking.simplifying import (
    complexity,
    simpler_constraints,
    simpler_numbers,
    simpler_throughout,
    size,
)

Attempt = Callable[[Problem], Trial | None]
"""The trial of a problem, if it has the fault."""


def shrink(
    trial: Trial,
    attempt: Attempt,
    *,
    encoded: Callable[[Problem], Problem] = lambda problem: problem,
    rounded: Rounding = to_double,
) -> Trial:
    """Apply edits until no simpler problem has the fault. Each candidate goes through `encoded` first."""
    shrinker = _Shrinker(trial, attempt, encoded, rounded)
    while True:
        before = shrinker.best
        shrinker.remove_in_chunks()
        shrinker.exhaust(shrinker.eliminations)
        shrinker.exhaust(partial(simpler_throughout, rounded=rounded))
        if size(shrinker.problem) + shrinker.problem.nonzeros <= tuning.MAX_NUMBERS_TO_SIMPLIFY:
            shrinker.exhaust(shrinker.fixings)
            shrinker.exhaust(partial(simpler_constraints, rounded=rounded))
            shrinker.exhaust(partial(simpler_numbers, rounded=rounded))
        if shrinker.best is before:
            return before


def _infinite_integer_bounds(problem: Problem) -> int:
    return sum(problem.columns[j][2:].count(None) for j in problem.integers)


class _Shrinker:
    def __init__(
        self, trial: Trial, attempt: Attempt, encoded: Callable[[Problem], Problem], rounded: Rounding
    ) -> None:
        self.attempt, self.encoded, self.rounded = attempt, encoded, rounded
        self.tried = {trial.problem}
        self._adopt(trial, [None] * len(trial.problem.columns))

    def _adopt(self, trial: Trial, earlier: Sequence[Fraction | None]) -> None:
        self.best, self.problem = trial, trial.problem
        self.certified = earlier if trial.point is None else trial.point
        """The last known feasible point. It is kept if rounding makes the problem infeasible."""

    def keeps(self, edited: Problem | None) -> bool:
        # Many solvers refuse a problem with no column, or with inconsistent bounds.
        if edited is None or not edited.columns:
            return False
        if first_inconsistent(edited) and not first_inconsistent(self.problem):
            return False
        # An integer column that loses a bound could keep any solver searching for ever.
        if _infinite_integer_bounds(edited) > _infinite_integer_bounds(self.problem):
            return False
        candidate = self.encoded(edited)
        is_simpler = size(candidate) < size(self.problem) or complexity(candidate) < complexity(self.problem)
        if not is_simpler or candidate in self.tried:
            return False
        self.tried.add(candidate)
        if trial := self.attempt(candidate):
            earlier = dict(zip((column.name for column in self.problem.columns), self.certified, strict=True))
            self._adopt(trial, [earlier[column.name] for column in edited.columns])
        return trial is not None

    def exhaust(self, neighbours: Callable[[Problem], Iterator[Problem]]) -> None:
        """One sweep. After a success it goes on from the same position, as the earlier edits just failed."""
        position = 0
        while True:
            for place, candidate in enumerate(neighbours(self.problem)):
                if place >= position and self.keeps(candidate):
                    position = place
                    break
            else:
                return

    def remove_in_chunks(self) -> None:
        parts = 1
        while parts < 2 * max(len(self.problem.rows), len(self.problem.columns)):
            before = size(self.problem)
            for owners, cut in (
                ("columns", self._fixed_where_both_agree),
                ("rows", self._dropped),
                ("columns", self._fixed_at_the_truth),
                ("columns", self._merged_columns),
                ("rows", self._merged_rows),
                ("columns", self._fixed_at_the_claim),
                ("columns", self._fixed_near_zero),
                ("columns", self._made_continuous),
            ):
                length = max(ceil(len(getattr(self.problem, owners)) / parts), 1)
                # From the end, so that a success does not move the chunks that are still to come.
                for start in reversed(range(0, len(getattr(self.problem, owners)), length)):
                    if chunk := range(len(getattr(self.problem, owners)))[start : start + length]:
                        self.keeps(cut(chunk))
            parts = max(parts // 2, 1) if size(self.problem) <= before * 2 // 3 else 2 * parts

    def eliminations(self, problem: Problem) -> Iterator[Problem]:
        """Substitutions. They shorten a chain such as x1 = x2, x2 = x3, of which no row can be dropped."""
        at_the_truth = activities(problem, [self._true_value(j) for j in range(len(problem.columns))])
        for i, (row, activity) in enumerate(zip(problem.rows, at_the_truth, strict=True)):
            if len(row.entries) == 1:
                yield edits.with_row_as_bounds(problem, i, self.rounded)
            bounds = [bound for bound in (row.lower, row.upper) if bound is not None]
            nearest = min(bounds, key=lambda bound: abs(bound - activity), default=activity)
            for j, _ in (
                row.entries if problem.nonzeros <= tuning.MAX_NUMBERS_TO_SIMPLIFY else row.entries[:1]
            ):
                yield edits.with_column_eliminated(problem, i, j, nearest, self.rounded)

    def fixings(self, problem: Problem) -> Iterator[Problem]:
        for j, column in enumerate(problem.columns):
            for value in (ZERO, column.lower, column.upper, ONE, -ONE):
                if value is not None:
                    yield edits.with_columns_fixed(problem, {j: value}, self.rounded)

    def _dropped(self, rows: range) -> Problem:
        return edits.without_rows(self.problem, rows)

    def _made_continuous(self, columns: range) -> Problem | None:
        return edits.with_columns_continuous(self.problem, columns) if self.problem.integers else None

    def _merged_rows(self, rows: range) -> Problem | None:
        """The weights are the certificate's multipliers, so that it still holds for the merged row."""
        truth = self.best.truth
        if not isinstance(truth, Optimal | Infeasible) or len(rows) < 2 or not any(truth.y[i] for i in rows):
            return None
        sense = 1 if isinstance(truth, Infeasible) else sense_of(self.problem)
        return edits.with_rows_merged(self.problem, {i: sense * truth.y[i] for i in rows}, self.rounded)

    def _fixed_where_both_agree(self, columns: range) -> Problem | None:
        direction = self._direction(columns)
        return self._fixed({j: self._true_value(j) for j, rate in direction.items() if not rate})

    def _fixed_at_the_truth(self, columns: range) -> Problem | None:
        return self._fixed({j: self._true_value(j) for j in columns})

    def _fixed_at_the_claim(self, columns: range) -> Problem | None:
        x = self.best.claim and self.best.claim.x
        return self._fixed({j: x[j] for j in columns}) if x else None

    def _fixed_near_zero(self, columns: range) -> Problem | None:
        return self._fixed({j: self._nearest_zero(j) for j in columns})

    def _fixed(self, values: dict[int, Fraction]) -> Problem | None:
        if not 0 < len(values) < len(self.problem.columns):
            return None
        return edits.with_columns_fixed(self.problem, values, self.rounded)

    def _merged_columns(self, columns: range) -> Problem | None:
        direction = self._direction(columns)
        if len(columns) < 2 or not any(direction.values()):
            return None
        point = {j: self._true_value(j) for j in columns}
        return edits.with_columns_merged(self.problem, point, direction, self.rounded)

    def _direction(self, columns: range) -> dict[int, Fraction]:
        """The true ray, or else the claimed ray, or else the claimed point minus the true point, if any."""
        truth, claim = self.best.truth, self.best.claim
        if ray := truth.ray if isinstance(truth, Unbounded) else claim and claim.ray:
            return {j: ray[j] for j in columns}
        if claim is None or claim.x is None:
            return {}
        steps = {j: claim.x[j] - self._true_value(j) for j in columns}
        return {j: d if abs(d) > tuning.NOISE * max(abs(claim.x[j]), ONE) else ZERO for j, d in steps.items()}

    def _true_value(self, j: int) -> Fraction:
        value = self.certified[j]
        return self._nearest_zero(j) if value is None else value

    def _nearest_zero(self, j: int) -> Fraction:
        _, _, lower, upper = self.problem.columns[j]
        return max(lower or ZERO, ZERO) + min(upper or ZERO, ZERO)
