"""Which problems a solver accepts: their form, their status and their size."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, get_args

from nrdp_ref.errors import InputError
from nrdp_ref.modelling.edits import changed, relaxation
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ZERO, quote
from nrdp_ref.result import LimitReached
from nrdp_ref.solver import solve
from nrdp_ref.testing.generators import tuning

Goal = Literal["optimal", "infeasible", "unbounded", "doubly-infeasible"]
ProblemForm = Literal["general", "canonical", "feasible-origin", "standard"]


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """Which problems to build. `strategies.problems` documents the fields."""

    status: Goal | None = None
    form: ProblemForm = "general"
    min_rows: int = 0
    max_rows: int = 6
    min_columns: int = 1
    max_columns: int = 6
    free_rows: bool = True
    """Free rows are dropped for most solvers, so they must not count towards a minimum size."""
    badly_scaled: bool = False
    nearly_infeasible: bool = False
    crossed_bounds: bool = False
    integer: bool = False

    def __post_init__(self) -> None:
        if self.status not in (None, *get_args(Goal)):
            raise InputError(f"status must be one of {', '.join(get_args(Goal))}, not {quote(self.status)}")
        if self.form not in get_args(ProblemForm):
            raise InputError(
                f"form must be one of {', '.join(get_args(ProblemForm))}, not {quote(self.form)}"
            )
        for kind in ("rows", "columns"):
            least, most = getattr(self, f"min_{kind}"), getattr(self, f"max_{kind}")
            if not (isinstance(least, int) and isinstance(most, int) and 0 <= least <= most):
                given = f"{quote(least)} and {quote(most)}"
                raise InputError(f"the limits must be integers with 0 ≤ min_{kind} ≤ max_{kind}, not {given}")
        if self.form == "feasible-origin" and is_infeasible(self.status):
            raise InputError(
                f"x = 0 is feasible in the form feasible-origin, so no problem is {self.status}; "
                "choose another form"
            )
        if self.integer and not self.max_columns:
            raise InputError("an integer program needs a column, but max_columns is 0; increase it")
        if not self.allows(self.status):
            size = f"{self.max_rows} rows and {self.max_columns} columns"
            raise InputError(f"no {self.status} problem can be built in {size}; allow a larger size")
        if self.form != "general" and self.crossed_bounds:
            raise InputError(
                f"a {self.form} problem has only the bounds x ≥ 0, which cannot be inconsistent; "
                "drop crossed_bounds"
            )

    @property
    def strains_doubles(self) -> bool:
        """Whether the caller has asked for problems on which floating point may well fail."""
        return self.badly_scaled or self.nearly_infeasible

    def allows(self, goal: Goal | None) -> bool:
        if is_infeasible(goal) and (self.form == "feasible-origin" or not self.max_rows):
            return False
        return self.max_columns >= has_ray(goal)

    def admits(self, problem: Problem) -> bool:
        """Whether the problem fits. It does not if finding its status needs a large search tree."""
        try:
            return (
                self.min_rows <= len(problem.rows) <= self.max_rows
                and self.min_columns <= len(problem.columns) <= self.max_columns
                and bool(problem.integers) == bool(self.integer)
                and has_form(problem, self.form)
                and (self.status is None or goal_of(problem) == self.status)
            )
        except LimitReached:
            return False


def chosen_form(form: ProblemForm, canonical: bool) -> ProblemForm:
    """`canonical=True` means the canonical form, of which "feasible-origin" is a special case."""
    if canonical and form == "standard":
        raise InputError("a problem cannot be in both the canonical and the standard form; choose one")
    return "canonical" if canonical and form == "general" else form


def is_infeasible(goal: Goal | None) -> bool:
    return goal in ("infeasible", "doubly-infeasible")


def has_ray(goal: Goal | None) -> bool:
    return goal in ("unbounded", "doubly-infeasible")


def has_form(problem: Problem, form: ProblemForm) -> bool:
    """The sense is ignored, since the objective is negated for a solver that supports only one."""
    if form == "general":
        return True
    if problem.constant or any((column.lower, column.upper) != (ZERO, None) for column in problem.columns):
        return False
    return all(
        row.upper is not None
        and row.lower == (row.upper if form == "standard" else None)
        and (form != "feasible-origin" or row.upper >= 0)
        for row in problem.rows
    )


def goal_of(problem: Problem) -> Goal:
    status = solve(problem, node_limit=tuning.MAX_NODES).status
    if status != "infeasible":
        return status
    # With every finite bound at zero, a problem is unbounded if and only if its dual is infeasible.
    cone = changed(
        relaxation(problem),
        rows=tuple(row._replace(lower=row.lower and ZERO, upper=row.upper and ZERO) for row in problem.rows),
        columns=tuple(c._replace(lower=c.lower and ZERO, upper=c.upper and ZERO) for c in problem.columns),
    )
    return "doubly-infeasible" if solve(cone).status == "unbounded" else status
