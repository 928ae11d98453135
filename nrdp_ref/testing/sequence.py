"""The numbered examples of a seed, which `nrdp fuzz` and `nrdp vectors` share."""

from __future__ import annotations

import random
from collections.abc import Sequence
from functools import partial

from nrdp_ref.problem import Problem
from nrdp_ref.testing.families import cycling, hilbert, klee_minty
from nrdp_ref.testing.generation import Recipe, T, build_problem

_NAMED = (
    *(partial(cycling, phase) for phase in ("primal", "dual", "relaxed", "perturbed")),
    partial(klee_minty, 5),
    partial(hilbert, 4),
)
_NAMED_EVERY = 15


def example(recipe: Recipe, seed: int, number: int) -> Problem:
    """Example 1, 2, ... of a run. Chance hardly ever makes a problem cycle, so some are named problems."""
    turn, offset = divmod(number, _NAMED_EVERY)
    if not offset and 0 < turn <= len(_NAMED):
        named = _NAMED[turn - 1]()
        if len(named.rows) <= recipe.max_rows and len(named.columns) <= recipe.max_columns:
            return named
    return seeded_problem(recipe, seed, number)


def seeded_problem(recipe: Recipe, seed: int, number: int) -> Problem:
    """A random problem that depends only on these arguments, and not on the problems before it."""
    # Python promises the same stream in every version only for `random()`.
    uniform = random.Random(f"{seed}/{number}").random

    def pick(options: Sequence[T], /) -> T:
        return options[int(uniform() * len(options))]

    return build_problem(recipe, pick)
