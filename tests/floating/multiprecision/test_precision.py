"""Where doubles fail, the later steps reach a basis that needs no exact pivot."""

import itertools
import json
import logging
import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction
from random import Random

import flint
import gmpy2
import pytest

from benchmarks import hard
from nrdp_ref import Column, LimitReached, Problem, Row, solve, solve_batch, write
from nrdp_ref.floating import search, tuning
from nrdp_ref.floating.highs import basis as highs
from nrdp_ref.runtime import clock as limits
from nrdp_ref.testing import cycling, hilbert, klee_minty
from nrdp_ref.transforms import dual
from tests.problems import general
from tests.support import nrdp

FAMILIES = {
    "delsarte": lambda: hard.delsarte(60, 20, 4),
    "sloane": lambda: hard.sloane(3, 6, 5, 6, 5),
    "kissing": lambda: hard.kissing(24, 14, 60),
    "minimax": lambda: hard.minimax(14, 40, 1),
    "rounding": lambda: hard.rounding(7, 60, 62, Random(0)),
    "rounding, infeasible": lambda: hard.rounding(6, 60, 70, Random(0)),
    "moments": lambda: hard.moments(14, 60, Random(0)),
    "multiscale": lambda: hard.multiscale(60, 20, Random(0)),
    "multiscale, infeasible": lambda: hard.multiscale(60, 12, Random(0), feasible=False),
    "markov": lambda: hard.markov(50, 18, Random(0)),
    "hilbert": lambda: hilbert(20),
    "klee-minty": lambda: klee_minty(20),
}


def guessed(problem):
    return solve(problem, start="float", engine="sparse")


@pytest.fixture(params=["rounded-tableau", "long-floats", "decimals"])
def lone_step(request, monkeypatch):
    """One method, with no help from HiGHS or from the other."""
    monkeypatch.setattr(highs.Highs, "ask", lambda *_: None)
    is_dense = request.param == "rounded-tableau"
    monkeypatch.setattr(search, "_is_dense", lambda form: is_dense)
    if request.param == "decimals":
        monkeypatch.setattr("nrdp_ref.linalg.floats.gmp", lambda: None)
    return "rounded-tableau" if is_dense else "long-floats"


@pytest.mark.parametrize("family", FAMILIES)
def test_a_hard_problem_and_its_dual_need_no_exact_pivot(family):
    problem = FAMILIES[family]()
    primal, opposite = guessed(problem), guessed(dual(problem).problem)
    statuses = ("infeasible", "unbounded") if "infeasible" in family else ("optimal", "optimal")
    assert (primal.status, opposite.status) == statuses
    assert primal.objective == opposite.objective
    assert primal.pivots == opposite.pivots == 0
    assert guessed(problem) == primal


@pytest.mark.parametrize("family", FAMILIES)
def test_each_method_alone_solves_a_hard_problem(family, lone_step):
    result = guessed(FAMILIES[family]())
    assert (result.guesses, result.pivots) == ((lone_step,), 0)


def test_each_method_alone_solves_problems_of_every_shape(lone_step):
    generator, statuses = Random(0), Counter()
    problems = [general(generator, style, 9) for style in ["integer", "degenerate", "fractional"] * 100]
    for problem in problems + [cycling(phase) for phase in ("primal", "dual", "relaxed", "perturbed")]:
        result = guessed(problem)
        assert (result.guesses, result.pivots) == ((lone_step,), 0)
        statuses[result.status] += 1
    assert len(statuses) == 3


@pytest.mark.parametrize("digits", [120, 700])
@pytest.mark.usefixtures("lone_step")
def test_the_precision_rises_until_it_shows_the_difference(digits):
    tiny = Fraction(1, 10**digits)
    for sign in (1, -1):
        result = guessed(Problem.from_arrays([-1, -1 - sign * tiny], [[1, 1], [1, 1]], [1, 1 - sign * tiny]))
        assert (result.objective, result.pivots) == (-(1 - tiny**2) if sign > 0 else -1, 0)


def test_highs_is_asked_again_after_a_false_infeasible():
    result = guessed(hard.markov(120, 18, Random(0)))
    assert (result.status, result.pivots) == ("optimal", 0)
    assert any(step.startswith("highs-") for step in result.guesses)


def test_refinement_settles_many_ties_that_a_double_cannot_see():
    generator = Random(0)
    costs = [1 + Fraction(generator.randint(1, 99), 10**30) for _ in range(400)]
    rows = [Row(f"r{i}", [(j, 1) for j in range(4 * i, 4 * i + 4)], lower=1) for i in range(100)]
    result = guessed(Problem([Column(f"x{j}", cost) for j, cost in enumerate(costs)], rows))
    assert result.objective == sum(min(costs[j : j + 4]) for j in range(0, 400, 4))
    assert (result.guesses, result.pivots) == (("highs", "refinement"), 0)


def test_extreme_scaling_of_a_sparse_problem_is_undone():
    plain, generator = hard.markov(150, 1, Random(0)), Random(0)
    units = [Fraction(10) ** generator.randint(-200, 200) for _ in plain.columns]
    rows = []
    for row in plain.rows:
        factor = Fraction(10) ** generator.randint(-200, 200)
        rows.append(Row(row.name, [(j, a * units[j] * factor) for j, a in row.entries], row.lower * factor))
    columns = [column._replace(cost=unit) for column, unit in zip(plain.columns, units, strict=True)]
    result = guessed(replace(plain, columns=columns, rows=rows))
    assert (result.objective, result.guesses) == (solve(plain).objective, ("highs",))


def test_a_costly_basis_is_solved_exactly_once(monkeypatch, caplog):
    monkeypatch.setattr(tuning, "COSTLY_SOLVE", 0)
    with caplog.at_level(logging.INFO, "nrdp_ref"):
        result = guessed(hard.multiscale(60, 20, Random(0)))
    assert "long-floats" in result.guesses
    assert [message.split(":")[0] for message in caplog.messages].count("exact solve") == 1


@pytest.mark.usefixtures("lone_step")
def test_a_time_limit_keeps_the_pivots_made(monkeypatch):
    problem, bases = hard.minimax(8, 12, 1), set()
    for limit in itertools.count(0, 7):
        monkeypatch.setattr(limits, "monotonic", itertools.count().__next__)
        try:
            result = solve(problem, start="float", time_limit=limit)
            break
        except LimitReached as stop:
            bases.add(stop.basis)
    assert len(bases) > 2
    assert {solve(problem, start=basis).objective for basis in bases} == {result.objective}


def test_threads_agree_and_leave_the_libraries_precision_alone():
    problems = [FAMILIES[family]() for family in ("minimax", "moments", "markov", "delsarte")]
    before = flint.ctx.prec, gmpy2.get_context().precision
    with ThreadPoolExecutor(4) as executor:
        assert solve_batch(problems, executor=executor, start="float") == solve_batch(problems, start="float")
    assert (flint.ctx.prec, gmpy2.get_context().precision) == before


def test_the_command_says_what_happened(tmp_path):
    write(FAMILIES["minimax"](), model := tmp_path / "minimax.mps")
    quiet, verbose = nrdp("solve", model), nrdp("solve", model, "--json", "--verbose")
    guesses = json.loads(verbose.stdout)["guesses"]
    assert guesses[-1] == "rounded-tableau"
    assert f"Guesses:    {', '.join(guesses)}\n" in quiet.stdout and not quiet.stderr
    stages = re.findall(r"^nrdp: (.+): \d+\.\d{3} s", verbose.stderr, re.MULTILINE)
    assert len(stages) == len(verbose.stderr.splitlines())
    assert {"reading", "highs", "rounded-tableau", "exact solve", "checking"} <= set(stages)
