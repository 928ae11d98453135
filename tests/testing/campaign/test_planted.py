"""Each planted bug is caught within the default run, and shrinks to a few rows."""

from functools import cache

import pytest
from hypothesis import Phase, given, settings

from nrdp_ref.auditing.measuring.tolerance import USUAL
from nrdp_ref.testing import assert_correct, problems, reduce
from nrdp_ref.testing.generators.recipe import Recipe
from nrdp_ref.testing.generators.sequence import mixed_example
from nrdp_ref.testing.harness.functions import InProcess
from nrdp_ref.testing.harness.interfaces import linprog_form
from nrdp_ref.testing.harness.judging import judge
from tests.testing.planted import BUGS, honest
from tests.testing.textbook import simplex

DEFAULT = Recipe(max_rows=60, max_columns=60)
QUICK = ("drops_the_last_row", "ignores_negative_lower_bounds", "calls_unbounded_infeasible")


@cache
def example(seed, number):
    return linprog_form(mixed_example(DEFAULT, seed, number).problem)


def fault(solver, encoded):
    return judge(encoded, InProcess(solver).ask(encoded), USUAL).fault


def first_failure(name):
    return next(problem for number in range(1, 1001) if fault(BUGS[name], problem := example(0, number)))


@pytest.mark.parametrize(
    "name",
    [
        name if name in QUICK else pytest.param(name, marks=pytest.mark.slow)
        for name in BUGS
        if name != "stops_after_50_iterations"
    ],
)
def test_a_planted_bug_is_caught_and_shrunk(name):
    small = reduce(first_failure(name), BUGS[name]).problem
    assert len(small.rows) <= (5 if name == "drops_the_fifth_row" else 3) and len(small.columns) <= 3
    assert fault(BUGS[name], small).kind != "crash", "the planted code itself is broken"
    assert fault(simplex if "pivot_tolerance" in name else honest, small) is None


@pytest.mark.slow
def test_a_cap_on_iterations_is_caught():
    problem = first_failure("stops_after_50_iterations")
    assert fault(BUGS["stops_after_50_iterations"], problem).symptom == "gives up with status 1"
    assert fault(honest, problem) is None


@pytest.mark.slow
def test_hypothesis_ends_on_the_smallest_problem():
    seen = []

    @settings(derandomize=True, database=None, deadline=None, phases=[Phase.generate, Phase.shrink])
    @given(problems())
    def test(problem):
        seen.append(problem)
        assert_correct(problem, BUGS["ignores_negative_lower_bounds"])

    with pytest.raises(AssertionError, match="true, with a checked certificate"):
        test()
    assert (seen[-1].rows, [column.lower for column in seen[-1].columns]) == ((), [-1])


@pytest.mark.parametrize(
    ("seed", "count"),
    [(100, 30), *(pytest.param(*run, marks=pytest.mark.slow) for run in [(100, 100), (0, 1000)])],
)
def test_highs_raises_no_false_alarm(seed, count):
    faults = {number: fault(honest, example(seed, number)) for number in range(1, count + 1)}
    assert {number: found for number, found in faults.items() if found} == {}
