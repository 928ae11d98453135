"""A limit leaves a checked point and a proved bound, and the search shows its progress."""

import pickle
import random
import re
import sys
import threading
from dataclasses import replace
from fractions import Fraction

import pytest

from nrdp_ref import CertificateError, InputError, LimitReached, Problem, solve, solve_batch
from nrdp_ref.floating.highs import library as highs_library
from nrdp_ref.integer import driver, objective, search
from nrdp_ref.modelling.edits import relaxation
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.solver import solve_within
from tests.integer.problems import is_feasible, knapsack

HARD = replace(knapsack(random.Random(1), 14, 3), constant=Fraction(1, 2))
MIXED = knapsack(random.Random(1), 12, 3, continuous=2)
MINIMISED = replace(MIXED, columns=[c._replace(cost=-c.cost) for c in MIXED.columns], maximize=False)


def stopped(problem, **options):
    with pytest.raises(LimitReached) as caught:
        solve(problem, **options)
    return caught.value


@pytest.mark.parametrize("problem", [HARD, MIXED, MINIMISED])
def test_the_point_and_the_bound_close_in_on_the_optimum(problem):
    result, sense = solve(problem), 1 if problem.maximize else -1
    limits = [stopped(problem, node_limit=nodes) for nodes in (0, 1, result.nodes // 2, result.nodes - 1)]
    bounds = [solve(relaxation(problem)).objective, *(limit.bound for limit in limits), result.objective]
    assert bounds == sorted(bounds, reverse=problem.maximize)
    assert bounds[1] != bounds[-2]
    assert (limits[0].limit, limits[0].values, limits[0].objective) == ("node", None, None)
    for limit in limits[2:]:
        x = list(limit.values.values())
        assert is_feasible(problem, x) and all(x[j].denominator == 1 for j in problem.integers)
        assert limit.objective == problem.constant + sum(
            c.cost * limit.values[c.name] for c in problem.columns
        )
        assert sense * limit.objective <= sense * result.objective
    assert solve(problem, node_limit=result.nodes) == result


def test_the_message_and_a_pickle_keep_the_point_and_the_bound():
    limit = stopped(HARD, node_limit=100)
    assert str(limit).endswith(f"the objective {limit.objective}; no point is better than {limit.bound}")
    assert limit.nodes == 100
    assert vars(pickle.loads(pickle.dumps(limit))) == vars(limit)
    assert solve_batch([HARD], node_limit=100)[0].bound == limit.bound


def test_the_pivot_limit_counts_every_node():
    limit = stopped(HARD, pivot_limit=150, start="slack")
    assert (limit.limit, limit.statistics.pivots) == ("pivot", 150)
    assert limit.bound is not None


def test_a_time_limit_stops_a_search_that_would_take_years_and_leaves_no_thread():
    generator, threads = random.Random(0), threading.active_count()
    rows = [[generator.randrange(100) for _ in range(70)] for _ in range(8)]
    split = Problem.from_arrays(
        [0] * 70, A_eq=rows, b_eq=[sum(row) // 2 for row in rows], bounds=(0, 1), integrality=1
    )
    limit = stopped(split, time_limit=1)
    assert (limit.limit, limit.values) == ("time", None)
    assert threading.active_count() == threads


def test_an_unbounded_relaxation_gives_no_bound():
    limit = stopped(Problem.from_arrays([-1, -1], A_eq=[[2, -3]], b_eq=[1], integrality=1), node_limit=1)
    assert (limit.values, limit.objective, limit.bound) == (None, None, None)


def test_a_known_point_is_the_first_incumbent():
    for point in ((0, 1), (1, 0)):
        tied = Problem.from_arrays([1, 1], [[2, 2]], [3], maximize=True, integrality=1)
        assert solve_within(Clock(), tied, point=tuple(map(Fraction, point))).certificate.x == point


@pytest.mark.parametrize("limit", [-1, 1.5, "3"])
def test_a_bad_node_limit_is_refused(limit):
    with pytest.raises(InputError, match="node_limit must be an integer"):
        solve(HARD, node_limit=limit)


def test_progress_shows_the_best_point_and_the_bound(monkeypatch):
    monkeypatch.setattr(driver, "_REPORT_SECONDS", 0)
    stages = []
    result = solve(MIXED, progress=lambda stage, _: stages.append(stage))
    *_, best, bound = re.fullmatch(r"branching, [\d,]+ nodes, best (\S+), bound (\S+)", stages[-2]).groups()
    assert float(best) == float(bound) == pytest.approx(result.objective)


def test_a_false_tree_bound_or_point_never_leaves_the_solver(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(objective.Objective, "reaches", lambda self, derivation, value: True)
        with pytest.raises(CertificateError, match="objective bound"):
            solve(MIXED)
    with monkeypatch.context() as patch:
        patch.setattr(search.TreeSearch, "bound", property(lambda self: Fraction(0)))
        with pytest.raises(CertificateError, match="objective bound"):
            solve(MIXED, node_limit=2)
    with pytest.raises(CertificateError, match="integrality"):
        solve(MIXED, node_limit=0, _point=(Fraction(1, 2),) + (Fraction(0),) * 13)


def test_without_highspy_the_search_warns_and_goes_on_exactly(monkeypatch):
    expected = solve(HARD).objective
    monkeypatch.setitem(sys.modules, "highspy", None)
    with pytest.warns(RuntimeWarning, match="highspy is not installed, so every node is solved by slower"):
        result = solve(HARD)
    assert (result.objective, result.guesses) == (expected, ())


def test_highs_may_fail_in_the_middle_of_a_search(monkeypatch):
    expected, calls, status_of = solve(HARD).objective, iter(range(50)), highs_library.status_of
    monkeypatch.setattr(highs_library, "status_of", lambda highs: next(calls) * "" + status_of(highs))
    with pytest.warns(RuntimeWarning, match="highspy failed with StopIteration"):
        assert solve(HARD).objective == expected
