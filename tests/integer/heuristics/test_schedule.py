"""Good points come early, reproducibly, and whatever becomes of HiGHS."""

import random
import sys
import threading
from fractions import Fraction
from itertools import product

import pytest

from benchmarks.audit_integer import enumerated, random_problem
from nrdp_ref import LimitReached, Problem, read, solve
from nrdp_ref.floating.highs import mip
from nrdp_ref.integer import tuning
from nrdp_ref.integer.heuristics.big_m import with_smaller_big_ms
from nrdp_ref.integer.heuristics.completion import without_leaks
from nrdp_ref.modelling.edits import relaxation
from tests.integer.planning import facilities, lot_sizing, schedule
from tests.integer.problems import is_feasible, knapsack, market_split
from tests.support import ROOT

HARD = knapsack(random.Random(1), 14, 3)


def stopped(problem, **options):
    with pytest.raises(LimitReached) as caught:
        solve(problem, **options)
    assert is_feasible(problem, list(caught.value.values.values()))
    return caught.value


@pytest.fixture
def at_once(monkeypatch):
    monkeypatch.setattr(tuning, "WORK_BEFORE_HEURISTICS", 0)
    monkeypatch.setattr(tuning, "FEW_NODES", 0)


@pytest.fixture
def highs_replaced_by(monkeypatch, tmp_path, at_once):
    def replace(code):
        (script := tmp_path / "highs.py").write_text(code)
        monkeypatch.setattr(mip, "_SCRIPT", script)

    return replace


@pytest.mark.filterwarnings("ignore::nrdp_ref.InputWarning")
def test_lot_sizing_has_its_optimum_after_a_few_nodes_and_the_same_one_each_time(plain_search):
    problem, threads = read(ROOT / "tests/cases/disputes/lots.mps"), threading.active_count()
    first, second = (stopped(problem, node_limit=100) for _ in range(2))
    # HiGHS's own file for this model states 9717.1.
    assert first.objective == Fraction("9717.1") and vars(first) == vars(second)
    assert threading.active_count() == threads


# On the last of these, as it is stated, HiGHS 1.16 crashes.
@pytest.mark.filterwarnings("ignore:HiGHS's MIP solver")
@pytest.mark.parametrize("big_m", [10**9, 10**15, 10**30])
def test_a_big_m_does_not_spoil_the_point(big_m, at_once):
    optimum = solve(lot_sizing(random.Random(0), 1000), start="slack").objective
    assert stopped(lot_sizing(random.Random(0), big_m), node_limit=1).objective == optimum


@pytest.mark.parametrize("family", [lot_sizing, schedule, facilities])
@pytest.mark.parametrize("big_m", [10**4, 10**12])
def test_a_dive_finds_a_point_with_no_floating_point(family, big_m, at_once, monkeypatch):
    monkeypatch.setattr(mip, "_started", None)
    assert stopped(family(random.Random(0), big_m), node_limit=1, start="slack").objective is not None


def test_without_highspy_a_dive_finds_the_point(at_once, monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    assert stopped(HARD, node_limit=1).objective is not None


def test_a_tiny_problem_starts_no_process(monkeypatch):
    monkeypatch.setattr(mip, "_started", None)
    assert solve(knapsack(random.Random(1), 8, 2)).nodes > 1


@pytest.mark.parametrize("seed", range(150))
def test_diving_changes_no_answer(seed, at_once):
    result = solve(problem := random_problem(seed), start="slack")
    assert (result.status, result.objective) == enumerated(problem)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(100))
def test_highs_changes_no_answer(seed, at_once):
    result = solve(problem := random_problem(seed))
    assert (result.status, result.objective) == enumerated(problem)


@pytest.mark.parametrize(
    ("code", "words"),
    [("import os; os.abort()", "ended with the exit code"), ("while True: pass", "gave no sign of life")],
)
def test_highs_may_crash_or_hang(code, words, highs_replaced_by, monkeypatch):
    expected, processes, started = solve(HARD, start="slack").objective, [], mip._started
    monkeypatch.setattr(mip, "_started", lambda: processes.append(started()) or processes[-1])
    monkeypatch.setattr(mip, "_SILENT_SECONDS", 0 if "while" in code else 60)
    highs_replaced_by(code)
    with pytest.warns(RuntimeWarning, match=f"HiGHS's MIP solver {words}"):
        assert solve(HARD).objective == expected
    assert [process.returncode is not None for process in processes] == [True]


def test_a_time_limit_ends_the_wait_for_highs(highs_replaced_by):
    highs_replaced_by("while True: pass")
    with pytest.raises(LimitReached, match="time limit"):
        solve(HARD, time_limit=0.5)


def test_at_the_time_limit_a_point_that_the_search_has_not_read_is_taken(highs_replaced_by):
    x, problem = market_split(random.Random(0))
    highs_replaced_by(f"import time; print([10**9, {x}], flush=True); time.sleep(100)")
    assert list(stopped(problem, time_limit=2).values.values()) == x


def test_nonsense_from_highs_is_not_believed(highs_replaced_by):
    expected = solve(HARD, start="slack").objective
    points = [[1e6] * 14, [float("nan")] * 14, [1.0], [0.5] * 14, [float("inf")] * 14]
    highs_replaced_by(
        f"import json\nnan, inf = float('nan'), 1e999\nfor x in {points}: print(json.dumps([0, x]))"
    )
    assert solve(HARD).objective == expected


def test_without_an_interpreter_for_highs_a_warning_says_so(at_once, monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    with pytest.warns(RuntimeWarning, match="needs a Python interpreter"):
        assert stopped(HARD, node_limit=1).objective is not None


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("a", "b"), list(product([10**9, -(10**9), 3], repeat=2)))
@pytest.mark.parametrize("bound", [5, 10**9 + 5, 2 * 10**9 - 5])
def test_smaller_big_ms_admit_no_new_point(sign, a, b, bound):
    row = ({"x": sign, "y": sign * a, "z": sign * b}, "<=" if sign > 0 else ">=", sign * bound)
    bounds = {"x": (None, None), "y": (0, 1), "z": (0, 1)}
    problem = Problem.from_named({"x": 0}, {"r": row}, bounds, integers=["y", "z"])
    restriction = with_smaller_big_ms(problem, (Fraction(7), Fraction(0), Fraction(0))) or problem
    for x, y, z in product([0, 4, 6, 100, 10**6, 10**10, -(10**10)], (0, 1), (0, 1)):
        assert is_feasible(problem, [x, y, z]) or not is_feasible(restriction, [x, y, z])


def test_smaller_big_ms_keep_the_optimum_of_an_ordinary_model():
    for family in (lot_sizing, schedule, facilities):
        problem = family(random.Random(1), 10**12)
        restriction = with_smaller_big_ms(problem, solve(relaxation(problem)).certificate.x)
        assert max(abs(a) for row in restriction.rows for _, a in row.entries) < 10**6
        assert solve(restriction).objective == solve(problem).objective


def test_only_a_value_that_holds_a_row_open_is_rounded_the_other_way():
    rows = {f"r{k}": ({f"x{k}": 1, f"y{k}": -(10**9)}, "<=", 0) for k in (0, 1)}
    problem = Problem.from_named({}, rows, integers=["y0", "y1"])
    slip = Fraction(1, 10**7)
    assert without_leaks(problem, [Fraction(100), slip, Fraction(0), slip]) == {1: 1, 3: 0}
    assert without_leaks(problem, [Fraction(0), slip, Fraction(0), slip]) is None
