"""`solve_batch` on several executors, and the pickling that it rests on."""

import multiprocessing
import os
import pickle
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from fractions import Fraction

import pytest

from nrdp_ref import CertificateError, InputError, InputWarning, LimitReached, Problem, solve, solve_batch
from nrdp_ref.testing import cycling, klee_minty

LONG = Fraction(10**5000 + 1, 7**6000)
LONG_PROBLEM = Problem.from_arrays([1], [[1]], [LONG], maximize=True, constant=LONG)


def process_pool():
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


@contextmanager
def dask_cluster():
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    # The scheduler serves HTTP even with no dashboard; keep that on loopback and off the default port.
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, scheduler_kwargs=scheduler, **options) as cluster,
        Client(cluster) as client,
    ):
        yield client.get_executor()


def die_at_the_first_pivot(stage, pivots):
    if pivots:
        os._exit(1)


@pytest.mark.parametrize(
    "place",
    [nullcontext, ThreadPoolExecutor, process_pool, pytest.param(dask_cluster, marks=pytest.mark.slow)],
)
def test_one_bad_problem_does_not_lose_the_batch(place):
    options = {"rule": "dantzig", "start": "slack", "trace": True}
    problems = [cycling(), klee_minty(6), lambda: "no problem", LONG_PROBLEM, cycling()]
    with place() as executor:
        outcomes = solve_batch(iter(problems), executor=executor, pivot_limit=20, **options)
    first, stopped, refused, long, again = outcomes
    assert first == again == solve(cycling(), **options)
    assert isinstance(stopped, LimitReached) and solve(problems[1], start=stopped.basis).objective == 5**6
    assert isinstance(refused, InputError) and "solve takes a Problem" in str(refused)
    assert long.objective == 2 * LONG and long.problem == LONG_PROBLEM


def test_a_worker_that_dies_does_not_lose_the_finished_results():
    problems = [Problem.from_arrays([1]), klee_minty(3)]
    with process_pool() as pool:
        done, lost = solve_batch(problems, executor=pool, progress=die_at_the_first_pivot)
        [later] = solve_batch(problems[:1], executor=pool)
    assert done.objective == 0
    assert isinstance(lost, BrokenExecutor) and isinstance(later, BrokenExecutor)


def test_problems_and_results_pickle_with_numbers_of_any_length():
    result = solve(LONG_PROBLEM, trace=True)
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result and copy.objective == 2 * LONG


def test_our_exceptions_pickle():
    with pytest.raises(LimitReached) as stop:
        solve(klee_minty(3), pivot_limit=0)
    for error in (
        stop.value,
        InputError("bad", "a.lp", 3),
        InputWarning("odd", "a.lp", 3),
        CertificateError("no"),
    ):
        copy = pickle.loads(pickle.dumps(error))
        assert (type(copy), str(copy), vars(copy)) == (type(error), str(error), vars(error))


@pytest.mark.parametrize(
    ("problems", "options", "message"),
    [
        (LONG_PROBLEM, {}, "takes a list of problems"),
        ([], {"executor": 4}, "must be a concurrent.futures.Executor"),
        ([], {"jobs": 4}, "no option 'jobs'; it has method"),
    ],
)
def test_a_mistake_in_the_call_is_raised_at_once(problems, options, message):
    with pytest.raises(InputError, match=message):
        solve_batch(problems, **options)
