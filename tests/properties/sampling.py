"""Where the properties get their problems, and the count of those on which they held."""

from hashlib import blake2b

from hypothesis import settings
from hypothesis import strategies as st

from nrdp_ref.testing import problems
from nrdp_ref.testing.generators.generation import build_problem
from nrdp_ref.testing.generators.recipe import Recipe

SOLVED = set()

_RECIPES = [
    Recipe(min_rows=2, min_columns=2),
    Recipe(min_rows=2, min_columns=2, form="canonical"),
    Recipe(min_rows=2, min_columns=2, nearly_infeasible=True),
    Recipe(min_rows=2, min_columns=2, badly_scaled=True),
    Recipe(min_rows=5, max_rows=8, min_columns=5, max_columns=8),
]

generators = st.randoms(use_true_random=True)
shrinking_problems = problems(min_columns=0, crossed_bounds=True) | problems(badly_scaled=True)


def any_problem(pick):
    """Several times cheaper than a draw from `shrinking_problems`, and it hardly ever repeats."""
    return build_problem(pick(_RECIPES), pick)


def by_profile(quick, long):
    return long if settings.default is settings.get_profile("long") else quick


def examples(quick, long):
    """The number of examples under each profile."""
    return settings(max_examples=by_profile(quick, long))


def counted(problem):
    """Call this when a property has held. A repeated problem counts once, and a derived one not at all."""
    # Unlike `hash`, this is the same in every process.
    text = repr((problem.columns, problem.rows, problem.maximize, problem.constant))
    SOLVED.add(blake2b(text.encode(), digest_size=8).digest())
