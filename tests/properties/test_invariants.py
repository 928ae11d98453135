"""The invariants hold at each pivot, on every route, and the observer notices when one does not."""

from random import Random

import pytest
from hypothesis import given

from nrdp_ref import Basis, Problem
from nrdp_ref.simplex import loops, pricing
from nrdp_ref.testing import cycling
from nrdp_ref.testing.generators.sequence import seeded_pick
from tests.properties.invariants import solve_watched
from tests.properties.sampling import (
    any_problem,
    by_profile,
    counted,
    examples,
    generators,
    shrinking_problems,
)

PHASES_BY_ROUTE = {
    "already-optimal": [[]],
    "primal": [["primal"]],
    "dual": [["dual"]],
    "relaxation": [["relaxed", "primal"]],
    "perturbation": [
        ["perturbed"],
        ["perturbed", "primal"],
        ["relaxed", "perturbed"],
        ["relaxed", "perturbed", "primal"],
    ],
}


def watch(problem, generator):
    variables = range(len(problem.columns) + len(problem.rows))
    some = Basis(*(generator.sample(variables, len(problem.rows)) for _ in range(2)))
    result, phases = solve_watched(
        problem,
        start=generator.choice(["slack", "slack", "slack", "cosine", some]),
        rule=generator.choice(["auto", "dantzig", "bland"]),
        engine=generator.choice(["dense", "sparse"]),
        time_limit=600,
    )
    counted(problem)
    return result.route, phases


@pytest.mark.parametrize("batch", range(by_profile(quick=1, long=101)))
def test_invariants_hold_on_every_route(batch):
    reached = set()
    for number in range(by_profile(quick=1_000, long=10_000)):
        seed = f"{batch}/{number}"
        try:
            route, phases = watch(any_problem(seeded_pick(seed)), Random(f"{seed}/options"))
        except Exception as error:
            raise AssertionError(f"on the problem of seed {seed}") from error
        reached.add((route, *phases))
    assert reached == {(route, *phases) for route, ways in PHASES_BY_ROUTE.items() for phases in ways}


@examples(quick=100, long=3_000)
@given(shrinking_problems, generators)
def test_invariants_hold_on_small_and_odd_problems(problem, generator):
    route, phases = watch(problem, generator)
    assert phases in PHASES_BY_ROUTE.get(route, [[]])


@pytest.mark.parametrize(
    ("costs", "matrix", "rhs", "message"),
    [
        ([-1], [[1], [1]], [1, 2], "primal phase has lost primal feasibility"),
        ([1, 2], [[-1, -1]], [-1], "dual phase has lost dual feasibility"),
        ([1, 2, -1], [[-1, -1, 1]], [-1], "relaxed phase has lost dual feasibility"),
        ([-1, -1], [[-1, -2]], [-1], "perturbed phase has lost dual feasibility"),
    ],
)
def test_the_observer_notices_a_wrong_ratio_test(monkeypatch, costs, matrix, rhs, message):
    right = loops._ratio_test

    def greatest_ratio(ratios):
        return right(sorted(ratios, key=lambda ratio: ratio[1] / ratio[2])[-1:])

    monkeypatch.setattr(loops, "_ratio_test", greatest_ratio)
    with pytest.raises(AssertionError, match=message):
        solve_watched(Problem.from_arrays(costs, matrix, rhs), start="slack", rule="dantzig")


def test_the_observer_notices_a_bland_rule_that_cycles(monkeypatch):
    monkeypatch.setattr(pricing.Bland, "entering", pricing.Dantzig.entering)
    with pytest.raises(AssertionError, match="repeats under Bland's rule"):
        solve_watched(cycling("primal"), start="slack", rule="dantzig", pivot_limit=100)
