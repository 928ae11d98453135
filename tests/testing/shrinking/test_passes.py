"""Shrinking, with no solver under test."""

from fractions import Fraction

import pytest

from nrdp_ref import solve
from nrdp_ref.testing.generators.recipe import Recipe
from nrdp_ref.testing.generators.sequence import example
from nrdp_ref.testing.harness.trial import Trial
from nrdp_ref.testing.shrinking.passes import shrink
from nrdp_ref.testing.shrinking.simplifying import complexity


@pytest.mark.parametrize("options", [{}, {"form": "canonical"}, {"badly_scaled": True}])
def test_shrinking_keeps_the_failure_and_the_numbers_doubles(options):
    def fails(problem):
        assert all(Fraction(float(value)) == value for row in problem.rows for _, value in row.entries)
        truth = solve(problem).certificate
        return Trial(problem, truth, None, None) if truth.status == "optimal" and any(truth.y) else None

    examples = (example(Recipe(min_rows=4, min_columns=4, **options), 0, number) for number in range(1, 9))
    failing = list(filter(None, map(fails, examples)))
    assert failing
    for trial in failing:
        small = shrink(trial, fails).problem
        assert fails(small) and complexity(small) < complexity(trial.problem)
        assert len(small.rows) <= 2 and len(small.columns) <= 2
