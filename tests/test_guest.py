"""The library leaves its user's process as it found it."""

import pickle
import subprocess
import sys
import threading
from fractions import Fraction

import highspy
import pytest

from nrdp_ref import Claim, LimitReached, Problem, audit, explain, read, solve
from tests.problems import dense_problem
from tests.support import ROOT

USE = """
import nrdp_ref
for name in ("workshop", "big-m", "infeasible"):
    problem = nrdp_ref.read(f"examples/{name}.lp")
    nrdp_ref.solve(problem, start="float", engine="sparse")
    nrdp_ref.explain(problem)
    nrdp_ref.audit(problem, nrdp_ref.Claim("optimal"))
"""
STATE = """
import copyreg, decimal, fractions, gc, os, pickle, random, signal, sys, threading, types
def state():
    return [
        pickle.dumps(fractions.Fraction(1, 3)), gc.isenabled(), gc.get_threshold(), gc.get_freeze_count(),
        dict(os.environ), list(sys.path), list(sys.meta_path), sys.getrecursionlimit(),
        sys.get_int_max_str_digits(), repr(decimal.getcontext()), random.getstate(), threading.active_count(),
        list(map(signal.getsignal, signal.valid_signals())), fractions.Fraction in copyreg.dispatch_table,
    ]
"""


def run_python(code):
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT)
    assert (run.returncode, run.stderr) == (0, "")
    return run.stdout.split()


def test_no_setting_changes():
    assert run_python(f"{STATE}before = state(){USE}print(state() == before)") == ["True"]


def test_the_users_threads_find_an_ordinary_highspy():
    after = """
import sys, types
from concurrent.futures import ThreadPoolExecutor
print(type(sys.modules["highspy"]) is types.ModuleType)
def columns(_):
    import highspy
    return highspy.Highs().getNumCol()
print(*ThreadPoolExecutor(4).map(columns, range(4)))
"""
    assert run_python(USE + after) == ["True", "0", "0", "0", "0"]


def test_the_users_highs_keeps_its_threads():
    own = """
import highspy
def own():
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 3)
    highs.addVar(0, 1)
    print(highs.run().name)
"""
    assert run_python(f"{own}{USE}own(){USE}own()") == ["kOk", "kOk"]


def test_the_scheduler_of_our_thread_is_ended_by_a_method_that_exists(monkeypatch):
    callers = []
    for name in {"resetThreadScheduler", "resetGlobalScheduler"} & set(dir(highspy.Highs)):

        def reset(blocking, real=getattr(highspy.Highs, name)):  # noqa: B008
            real(blocking)
            callers.append(threading.current_thread())

        monkeypatch.setattr(highspy.Highs, name, staticmethod(reset))
    assert solve(dense_problem(3), start="float").guesses == ("highs",)
    assert callers and threading.current_thread() not in callers


@pytest.mark.parametrize("model", ["examples/workshop.lp", "tests/cases/integer/knapsack.lp"])
def test_a_highs_that_ignores_its_limit_is_not_waited_for(model, monkeypatch):
    problem, release, run, runs = read(ROOT / model), threading.Event(), highspy.Highs.run, []

    def stuck(highs):
        # An integer program gets stuck in its first node.
        runs.append(run(highs))
        if len(runs) > bool(problem.integers):
            release.wait()

    monkeypatch.setattr("nrdp_ref.integer.tuning.EXACT_NODES", 0)
    monkeypatch.setattr(highspy.Highs, "run", stuck)
    before = set(threading.enumerate())
    try:
        with pytest.raises(LimitReached):
            solve(problem, start="float", time_limit=0.5)
    finally:
        release.set()
    for thread in set(threading.enumerate()) - before:
        thread.join()


def test_our_objects_pickle_with_numbers_of_any_length():
    long = Fraction(10**5000 + 1, 7**6000)
    problem = Problem.from_arrays([1], [[1]], [long], maximize=True)
    claim, result = Claim("optimal", [long + 1]), solve(problem)
    report, stop = audit(problem, claim), LimitReached("node", result.basis, result.statistics, bound=long)
    for thing in (problem.rows[0], result.certificate, claim, report, report.findings, explain(problem)):
        assert pickle.loads(pickle.dumps(thing)) == thing
    assert pickle.loads(pickle.dumps(stop)).bound == long
