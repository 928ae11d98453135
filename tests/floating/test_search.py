"""Whatever HiGHS does, the answer is right."""

import random
import subprocess
import sys
from contextlib import nullcontext
from fractions import Fraction

import highspy
import pytest

from benchmarks.hard import minimax
from nrdp_ref import Basis, Problem, Row, solve
from nrdp_ref.floating import search
from nrdp_ref.floating.guess import Guess
from nrdp_ref.floating.highs import basis as highs
from tests.problems import dense_problem, general
from tests.support import ROOT


def run_python(code):
    return subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True, cwd=ROOT
    ).stdout.split()


def test_the_guess_settles_every_status_with_almost_no_pivots():
    results = [solve(dense_problem(seed), start="float", engine="sparse") for seed in range(20)]
    assert {result.status for result in results} == {"optimal", "infeasible", "unbounded"}
    assert sum(result.pivots for result in results) <= 5


@pytest.mark.parametrize("fault", ["cannot be imported", "raises", "does nothing", "solves the opposite"])
def test_a_failing_highs_costs_time_only(fault, monkeypatch):
    problem = dense_problem(3)
    truth = solve(problem, start="slack")
    real_run = highspy._core._Highs.run

    def run(instance):
        if fault == "raises":
            raise RuntimeError(fault)
        if fault == "solves the opposite":
            instance.changeObjectiveSense(highspy.ObjSense.kMaximize)
            real_run(instance)

    monkeypatch.setattr(highspy._core._Highs, "run", run)
    if fault == "cannot be imported":
        monkeypatch.setitem(sys.modules, "highspy", None)
    is_seen = fault in ("cannot be imported", "raises")
    with pytest.warns(RuntimeWarning, match="highspy") if is_seen else nullcontext():
        result = solve(problem, start="float")
    assert (result.status, result.objective) == (truth.status, truth.objective)
    assert (result.guesses[-1], result.pivots) == ("rounded-tableau", 0)


@pytest.mark.parametrize(
    "place", ["models.rounded", "highs.basis._in_own_variables", "dense.rounds.is_regular"]
)
def test_a_fault_of_our_own_is_not_hidden(place, monkeypatch):
    monkeypatch.setattr(f"nrdp_ref.floating.{place}", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        solve(minimax(14, 40, 1), start="float")


def test_a_senseless_guess_is_repaired(monkeypatch):
    generator = random.Random(0)

    def senseless(_self, _step, model, *_):
        variables = sorted(set(model.variables))
        basic = generator.sample(variables, generator.randint(0, len(variables)))
        return Guess(Basis(tuple(basic), frozenset(variables[::2])), generator.randrange(20))

    monkeypatch.setattr(highs.Highs, "ask", senseless)
    for _ in range(100):
        problem = general(generator, "degenerate")
        result, truth = solve(problem, start="float", engine="sparse"), solve(problem, start="slack")
        assert (result.status, result.objective) == (truth.status, truth.objective)


def test_exact_pivots_finish_what_no_precision_does_and_say_so(monkeypatch):
    monkeypatch.setattr(highs.Highs, "ask", lambda *_: None)
    monkeypatch.setattr(search, "MAX_BITS", 0)
    with pytest.warns(RuntimeWarning, match="slower exact pivots"):
        result = solve(dense_problem(3), start="float")
    assert result.pivots > 0 and not result.guesses


def test_the_slack_start_loads_no_floating_point():
    code = "import sys; from benchmarks.hard import *; from nrdp_ref import solve\n"
    code += "print(*solve(markov(30, 12, Random(0)), start='slack').guesses, *sys.modules)"
    loaded = run_python(code)
    assert loaded[0] == "sys"
    assert not {"nrdp_ref.floating", "highspy", "numpy", "flint"} & set(loaded)


SOLVE = """
import sys, nrdp_ref
problem = nrdp_ref.Problem.from_arrays([-1, -1], [[1, 2], [3, 1]], [4, 5])
result = nrdp_ref.solve(problem, start="float", engine="sparse")
print(result.objective, result.pivots)
"""


@pytest.mark.parametrize(
    ("absent", "step"),
    [
        (["highspy"], "rounded-tableau"),
        (["highspy", "flint"], "long-floats"),
        (["highspy", "numpy", "gmpy2"], "long-floats"),
    ],
)
def test_a_missing_library_gives_a_warning_and_the_same_answer(absent, step):
    code = f"import sys; sys.modules.update(dict.fromkeys({absent})){SOLVE}print(*result.guesses)"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["-13/5", "0", step]
    assert all(run.stderr.count(f"{name} is not installed, so") == 1 for name in absent)


@pytest.mark.parametrize("exponent", [20, 400])
def test_data_beyond_the_range_of_highs_still_gets_a_good_guess(exponent):
    plain, generator = dense_problem(3), random.Random(0)
    rows = []
    for row in plain.rows:
        factor = Fraction(10) ** generator.randint(-exponent, exponent)
        rows.append(
            Row(row.name, [(j, entry * factor) for j, entry in row.entries], None, row.upper * factor)
        )
    result = solve(Problem(plain.columns, rows), start="float")
    assert (result.objective, result.pivots) == (solve(plain).objective, 0)


def test_a_long_problem_with_no_rows_is_not_solved_one_bound_at_a_time():
    result = solve(Problem.from_arrays([-1] * 3000, bounds=(0, 1)))
    assert (result.objective, result.pivots) == (-3000, 0)


def test_a_broken_highspy_is_not_left_half_imported(tmp_path):
    (tmp_path / "highspy.py").write_text("raise OSError('broken')")
    code = f"import sys; sys.path.insert(0, {str(tmp_path)!r}){SOLVE}print('highspy' in sys.modules)"
    assert run_python(code) == ["-13/5", "0", "False"]
