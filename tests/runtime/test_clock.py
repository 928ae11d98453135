"""Limits hold in every stage, and a run resumes from the basis that they return."""

import itertools
import pickle
from decimal import Decimal
from fractions import Fraction
from math import inf, nan

import numpy as np
import pytest

from nrdp_ref import Claim, InputError, LimitReached, Problem, audit, explain, read, solve
from nrdp_ref.runtime import clock as limits
from tests.problems import dense_problem
from tests.support import ROOT

PERTURBED = ROOT / "tests/cases/method/cycles-in-perturbed.lp"


@pytest.mark.parametrize("engine", ["dense", "sparse"])
@pytest.mark.parametrize("method", ["nrdp", "two-phase", "big-m"])
def test_every_pivot_limit_holds_and_resumes(method, engine):
    problem = read(PERTURBED)
    options = {"method": method, "engine": engine, "rule": "dantzig"}
    finished = solve(problem, **options)
    for limit in range(finished.pivots):
        with pytest.raises(LimitReached, match=f"pivot limit was reached after {limit} pivots") as caught:
            solve(problem, pivot_limit=limit, **options)
        stop = pickle.loads(pickle.dumps(caught.value))
        assert len(stop.basis.basic) == len(problem.rows)
        assert solve(problem, start=stop.basis, **options).objective == finished.objective
    assert solve(problem, pivot_limit=finished.pivots, **options) == finished


def test_resuming_keeps_the_progress_made():
    problem = dense_problem(3)
    finished = solve(problem, start="slack", rule="dantzig", trace=True)
    with pytest.raises(LimitReached) as caught:
        solve(problem, start="slack", rule="dantzig", pivot_limit=finished.pivots - 2)
    assert solve(problem, start=caught.value.basis, rule="dantzig", trace=True).trace == finished.trace[-2:]


@pytest.mark.parametrize("start", ["slack", "cosine", "float"])
@pytest.mark.parametrize("engine", ["dense", "sparse"])
def test_time_can_run_out_at_any_tick(start, engine, monkeypatch):
    problem = dense_problem(3, size=6)
    truth = solve(problem)
    for limit in itertools.count():
        monkeypatch.setattr(limits, "monotonic", itertools.count().__next__)
        try:
            solve(problem, start=start, engine=engine, time_limit=limit)
            break
        except LimitReached as stop:
            assert stop.limit == "time"
            resumed = solve(problem, start=stop.basis)
            assert (resumed.status, resumed.objective) == (truth.status, truth.objective)
    assert limit > 3


def test_progress_names_each_stage():
    stages = {}
    result = solve(read(PERTURBED), progress=stages.__setitem__)
    assert list(stages) == ["factorising", "perturbed", "primal", "checking"]
    assert stages["checking"] == result.pivots


ENTRY_POINTS = {
    "solve": lambda problem, limit: solve(problem, time_limit=limit).status,
    "explain": lambda problem, limit: explain(problem, time_limit=limit).status,
    "audit": lambda problem, limit: audit(problem, Claim("optimal"), time_limit=limit).truth.status,
}


@pytest.mark.parametrize("entry", ENTRY_POINTS)
def test_every_entry_point_takes_the_same_time_limits(entry):
    problem = Problem.from_arrays([-1], [[1]], [1])
    finite = 600, 600.5, Fraction(1201, 2), Decimal(600), "600", "1201/2", np.float32(600), np.array(600)
    for limit in (*finite, None, inf, "inf", Decimal("inf"), np.array(inf), 10**400):
        assert ENTRY_POINTS[entry](problem, limit) == "optimal"
    for limit in (-1, -inf, "-inf", nan, "nan", Decimal("nan"), Decimal("snan"), "soon", [1], 1j, -(10**400)):
        with pytest.raises(InputError, match="time_limit must be a number of seconds"):
            ENTRY_POINTS[entry](problem, limit)


def test_a_time_limit_counts_at_its_value():
    assert list(map(limits.to_seconds, ["1/4", Decimal("0.25"), " 0 ", 10**400])) == [0.25, 0.25, 0, inf]
