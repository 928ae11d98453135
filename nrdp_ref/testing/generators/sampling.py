"""Draws one problem of a given kind that fits a recipe, and that a solver in doubles should get right."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor, ulp

from nrdp_ref.errors import InputError
from nrdp_ref.modelling.edits import changed, relaxation
from nrdp_ref.problem import Problem, Row
from nrdp_ref.rationals import ZERO, quote
from nrdp_ref.result import LimitReached, Result
from nrdp_ref.solver import solve
from nrdp_ref.testing.generators import tuning
from nrdp_ref.testing.generators.fairness import is_fair
from nrdp_ref.testing.generators.families import small_member
from nrdp_ref.testing.generators.generation import build_problem
from nrdp_ref.testing.generators.integer_kinds import INTEGER_KINDS
from nrdp_ref.testing.generators.kinds import HARD, KINDS, PLAIN, Kind, Pick
from nrdp_ref.testing.generators.recipe import ProblemForm, Recipe, has_ray
from nrdp_ref.testing.restating import in_doubles, is_double, with_sense
from nrdp_ref.transforms import standard_form


def kinds_of(recipe: Recipe) -> Mapping[str, Kind]:
    return INTEGER_KINDS if recipe.integer else KINDS


def kinds_named(names: Iterable[str], recipe: Recipe) -> tuple[Kind, ...]:
    kinds, what = kinds_of(recipe), "integer program" if recipe.integer else "problem"
    wanted = [names] if isinstance(names, str) or not isinstance(names, Iterable) else list(names)
    for name in wanted or [""]:
        if not isinstance(name, str) or name not in kinds:
            raise InputError(f"a kind of {what} is one of {', '.join(kinds)}, not {quote(name)}")
    return tuple(kind for kind in kinds.values() if kind.name in wanted)


def sample(recipe: Recipe, kind: Kind, pick: Pick) -> tuple[Kind, Problem]:
    """A problem and its kind, which is "plain" if no problem of the requested kind fits the recipe."""
    if not kind.is_numerical and not recipe.integer:
        return kind, build_problem(recipe, pick, kind)
    # Prefer problems whose relaxation has another answer. By chance, only one in six has.
    selective_attempts = pick((0, 4, 4)) if recipe.integer and not has_ray(recipe.status) else 0
    for attempt in range(tuning.ATTEMPTS + selective_attempts):
        # The construction makes the relaxation infeasible too. Integer infeasibility alone needs chance.
        by_chance = recipe.integer and recipe.status == "infeasible" and attempt < tuning.ATTEMPTS // 2
        drawn = replace(recipe, status=None) if by_chance else recipe
        problem = in_doubles(
            restated_for(recipe.form, small_member(pick))
            if kind is HARD
            else build_problem(drawn, pick, kind)
        )
        problem = changed(problem, rows=map(_with_a_double_for_its_range, problem.rows))
        # Rounding may have changed the status, or made the answer depend on the last bit.
        with suppress(LimitReached):
            if recipe.admits(problem):
                result = solve(problem, node_limit=tuning.MAX_NODES)
                if attempt < selective_attempts and not _integrality_decides(result):
                    continue
                if recipe.strains_doubles or not kind.is_numerical or is_fair(problem, result.certificate):
                    return kind, problem
    plain = kinds_of(recipe)[PLAIN.name]
    return plain, build_problem(recipe, pick, plain)


def _integrality_decides(result: Result) -> bool:
    relaxed = solve(relaxation(result.problem))
    return (relaxed.status, relaxed.objective) != (result.status, result.objective)


def restated_for(form: ProblemForm, problem: Problem) -> Problem:
    """A named problem in the form's sense, and with slacks if the form is standard. It may still not fit."""
    if form == "standard":
        problem = changed(standard_form(problem).problem, constant=ZERO)
    return problem if form == "general" else with_sense(problem, maximize=form != "standard")


def _with_a_double_for_its_range(row: Row) -> Row:
    """MPS states a ranged row by one bound and the difference, and a reader adds them in doubles."""
    if row.lower is None or row.upper is None or is_double(row.upper - row.lower):
        return row
    step = Fraction(ulp(4 * float(max(-row.lower, row.upper))))
    return row._replace(lower=floor(row.lower / step) * step, upper=ceil(row.upper / step) * step)
