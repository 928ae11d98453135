"""A verdict follows what a model means: no two jobs overlap, and no closed site ships. M has no say in it."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import pytest

from nrdp_ref import Claim, Problem, Row, audit, read_solution, solve, write
from nrdp_ref.modelling.edits import without_costs
from tests.auditing.peers import solution_file
from tests.integer.planning import (
    JOBS,
    SITES,
    facilities,
    job_lengths,
    schedule,
    shipped_from_closed_sites,
    worst_overlap,
)

BIG_MS = [10**3, 10**5, 10**7, 10**9, 10**12, 10**15, 10**18]
# HiGHS uses up its tolerance of 1e-6.
CLEARLY, HARDLY = 0.01, 2e-6
MISSES = [0, 0, 0, 1e-9, 0.5, 1, 6]


def divided_by(big_m, problem):
    """The same model, with each big-M row in the units of its binary."""

    def divided(name, entries, lower, upper):
        scale = big_m if any(abs(a) == big_m for _, a in entries) else 1
        bounds = (None if bound is None else bound / scale for bound in (lower, upper))
        return Row(name, tuple((j, a / scale) for j, a in entries), *bounds)

    return replace(problem, rows=[divided(*row) for row in problem.rows])


def with_integer_amounts(problem):
    return replace(problem, integers=range(len(problem.columns)))


def is_refuted(problem, x):
    """With no objective, only the point can be at fault. No time is given, or else all that it takes."""
    verdicts = [audit(without_costs(problem), Claim("optimal", x), time_limit=t).verdict for t in (0, None)]
    assert verdicts[1] is not None and (verdicts[0] == "wrong") == (verdicts[1] == "wrong")
    return verdicts[1] == "wrong"


def spellings(problem, big_m, x):
    yield from (problem, divided_by(big_m, problem))
    if all(abs(value - round(value)) < 1e-6 for value in x.values()):
        yield divided_by(big_m, with_integer_amounts(problem))


def some_schedule(seed):
    draw, lengths = random.Random(-seed), job_lengths(random.Random(seed))
    order, time, x = draw.sample(JOBS, len(JOBS)), 10.0, {"makespan": 200.0}
    for place, a in enumerate(order):
        x[f"start_{a}"] = time = time - (draw.choice(MISSES) if place == 2 else 0)
        time += lengths[a]
    for a, b in combinations(JOBS, 2):
        x[f"first_{a}_{b}"] = float(order.index(a) < order.index(b))
    return x, worst_overlap(lengths, x)


@pytest.mark.parametrize("seed", range(20))
def test_a_schedule_is_wrong_just_if_jobs_overlap(seed):
    x, overlap = some_schedule(seed)
    for big_m in BIG_MS:
        for problem in spellings(schedule(random.Random(seed), big_m), big_m, x):
            assert is_refuted(problem, x) == (overlap > CLEARLY), big_m


def some_shipments(seed):
    draw = random.Random(-seed)
    first, second, closed, _ = draw.sample(SITES, len(SITES))
    x = {f"{kind}_{i}": 0.0 for kind in ("open", "ship") for i in SITES}
    x |= {f"open_{first}": 1.0, f"open_{second}": 1.0, f"ship_{first}": 60.0, f"ship_{second}": 40.0}
    return x | {f"ship_{closed}": draw.choice(MISSES)}, closed


@pytest.mark.parametrize("seed", range(20))
def test_shipments_are_wrong_just_if_a_closed_site_ships(seed):
    x, closed = some_shipments(seed)
    for big_m in BIG_MS:
        # The binary is 0, or as large as it must be to hold the row.
        for held in (x, x | {f"open_{closed}": x[f"ship_{closed}"] / big_m}):
            for problem in spellings(facilities(random.Random(seed), big_m), big_m, held):
                assert is_refuted(problem, held) == (shipped_from_closed_sites(x) > CLEARLY), big_m


@pytest.mark.parametrize("family", [schedule, facilities])
@pytest.mark.parametrize("big_m", BIG_MS)
def test_a_false_status_or_objective_is_wrong_for_every_m(family, big_m):
    problem, optimum = family(random.Random(0), big_m), solve(family(random.Random(0), 1000)).objective
    claims = [Claim("infeasible"), *(Claim("optimal", objective=optimum + error) for error in (-1, 1, 0))]
    assert [audit(problem, claim).verdict for claim in claims] == ["wrong", "wrong", "wrong", "exact"]


def test_the_samples_hold_both_kinds_of_point():
    assert {some_schedule(seed)[1] > CLEARLY for seed in range(20)} == {True, False}
    assert {shipped_from_closed_sites(some_shipments(seed)[0]) > CLEARLY for seed in range(20)} == {
        True,
        False,
    }


@pytest.mark.parametrize("solver", ["highs", "glpsol-presolved", "cbc"])
@pytest.mark.parametrize("big_m", [10**3, 10**7, 10**9])
@pytest.mark.parametrize("seed", [0, *(pytest.param(k, marks=pytest.mark.slow) for k in range(1, 6))])
def test_real_solvers_fail_the_checks_of_the_point_just_if_it_means_nothing(solver, big_m, seed, tmp_path):
    meanings = {
        schedule: lambda x: worst_overlap(job_lengths(random.Random(seed)), x),
        facilities: shipped_from_closed_sites,
    }
    for family, miss_at in meanings.items():
        write(problem := family(random.Random(seed), big_m), model := tmp_path / f"{family.__name__}.lp")
        claim = read_solution(solution_file(solver, model, tmp_path), problem)
        report = audit(problem, claim)
        failed = {finding.check for finding in report.findings if finding.exceeds(report.tolerance)}
        if claim.status == "optimal":
            miss = miss_at(
                {column.name: value for column, value in zip(problem.columns, claim.x, strict=True)}
            )
            assert not HARDLY < miss < CLEARLY
            assert bool(failed & {"rows", "rounding"}) == (miss > CLEARLY)
        else:
            assert failed == {"status"}


@pytest.mark.parametrize("scale", [10**6, 10**9, 10**11])
@pytest.mark.parametrize("seed", range(10))
def test_honestly_large_numbers_pass_as_doubles_compute_them(scale, seed):
    """A budget is spent on projects, and a few dollars and cents are left."""
    draw = random.Random(seed)
    prices = {f"buy_{k}": Fraction(draw.randint(10 * scale, 100 * scale), 100) for k in range(4)}
    budget = sum(prices.values()) + Fraction(draw.randint(300, 999), 100)
    rows = {"budget": (prices | {"left": 1}, "==", budget)}
    problem = Problem.from_named({}, rows, dict.fromkeys(prices, (0, 1)), integers=prices)
    left = float(budget) - sum(map(float, prices.values()))
    claims = [Claim("feasible", dict.fromkeys(prices, 1.0) | {"left": left + error}) for error in (0, 0.01)]
    assert [audit(problem, claim).verdict == "wrong" for claim in claims] == [False, True]


def test_a_large_capacity_that_is_in_use_keeps_its_relative_tolerance():
    rows = {"capacity": ({"flow": 1, "n": -(10**9)}, "<=", 0)}
    problem = Problem.from_named({"flow": 1}, rows, {"n": (0, 2)}, maximize=True, integers=["n"])
    assert audit(problem, Claim("optimal", {"n": 2 + 1e-9, "flow": 2e9 + 1})).verdict == "within-tolerance"
