"""The numbered examples of a seed. Each is drawn independently, so a longer run extends a shorter one."""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from nrdp_ref.problem import Problem
from nrdp_ref.testing.generators import tuning
from nrdp_ref.testing.generators.families import NAMED
from nrdp_ref.testing.generators.generation import build_problem
from nrdp_ref.testing.generators.kinds import HARD, LARGE, PLAIN, Kind, Pick, T
from nrdp_ref.testing.generators.recipe import Recipe
from nrdp_ref.testing.generators.sampling import kinds_of, restated_for, sample
from nrdp_ref.testing.restating import has_plain_numbers, in_doubles


class Example(NamedTuple):
    number: int
    problem: Problem
    kind: str
    is_numerical: bool


def mixed_example(recipe: Recipe, seed: int, number: int, kinds: Sequence[Kind] = ()) -> Example:
    """Example 1, 2, ... of a fuzzing run. By default all kinds take part, and the sizes grow."""
    if not kinds:
        mild = [kind for kind in kinds_of(recipe).values() if kind is HARD or not kind.is_numerical]
        kinds = mild if recipe.strains_doubles else list(kinds_of(recipe).values())
    if HARD in kinds and (named := _named(recipe, number, len(NAMED))):
        return Example(number, named, HARD.name, not has_plain_numbers(named))
    pick = seeded_pick(f"{seed}/{number}/kind")
    kind = pick([kind for kind in kinds for _ in range(kind.share)])
    if number <= tuning.PLAIN_AT_FIRST and kinds[0].name == PLAIN.name:
        kind = kinds[0]
    kind, problem = sample(_sized(recipe, kind, number, pick), kind, seeded_pick(f"{seed}/{number}"))
    return Example(number, problem, kind.name, kind.is_numerical or recipe.strains_doubles)


def example(recipe: Recipe, seed: int, number: int) -> Problem:
    """Example 1, 2, ... of plain problems. Random ones rarely cycle, so some are named problems."""
    return _named(recipe, number, tuning.NAMED_IN_VECTORS) or seeded_problem(recipe, seed, number)


def seeded_problem(recipe: Recipe, seed: int, number: int) -> Problem:
    return build_problem(recipe, seeded_pick(f"{seed}/{number}"))


def seeded_pick(seed: str) -> Pick:
    # Python promises the same stream in every version only for `random()`.
    uniform = random.Random(seed).random

    def pick(options: Sequence[T], /) -> T:
        return options[int(uniform() * len(options))]

    return pick


def _named(recipe: Recipe, number: int, count: int) -> Problem | None:
    turn, offset = divmod(number, tuning.NAMED_EVERY)
    if offset or not 0 < turn <= count:
        return None
    problem = in_doubles(restated_for(recipe.form, NAMED[turn - 1]()))
    return problem if recipe.admits(problem) else None


def _sized(recipe: Recipe, kind: Kind, number: int, pick: Pick) -> Recipe:
    """Most problems stay small, since those are quick and find most faults."""
    may_be_large = kind in (LARGE, HARD) or (not kind.is_numerical and pick(tuning.MAY_BE_LARGE))

    def limits(least: int, most: int) -> tuple[int, int]:
        room = tuning.FIRST_SIZE + most * number // tuning.EXAMPLES_TO_FULL_SIZE
        if not may_be_large:
            room = min(room, max(tuning.USUAL_SIZE, most // 6))
        most = min(most, max(room, least + room // 2))
        return max(least, most * 3 // 4) if kind is LARGE else least, most

    min_rows, max_rows = limits(recipe.min_rows, recipe.max_rows)
    min_columns, max_columns = limits(recipe.min_columns, recipe.max_columns)
    if recipe.integer:
        # With many rows the relaxation is usually infeasible or one point, so integrality does not matter.
        max_rows = max(min_rows, min(max_rows, pick((2, 4, max_rows))))
    if (
        may_be_large
        and kind is not HARD
        and recipe.status is None
        and max(max_rows, max_columns) > tuning.USUAL_SIZE
    ):
        # Even a sound solver gives up now and then on a large infeasible problem.
        recipe = replace(recipe, status=pick(("optimal", "optimal", "optimal", "unbounded")))
    return replace(
        recipe, min_rows=min_rows, max_rows=max_rows, min_columns=min_columns, max_columns=max_columns
    )
