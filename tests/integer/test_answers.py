"""Branch and bound gives the answers that enumeration does, and ends where single columns would creep."""

import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest

from nrdp_ref import Infeasible, IntegerInfeasible, IntegerOptimal, Problem, check, read, solve
from nrdp_ref.integer import branch_and_cut, tuning
from nrdp_ref.simplex.options import CHOICES
from tests.integer.problems import boxed, disguised, enumerated, knapsack, wild
from tests.support import ROOT, answers, outside_model

CASES = ROOT / "tests/cases/integer"
# Far more than any problem here needs, so that a search that creeps fails and does not hang.
ENOUGH = 20_000


def answer(problem, **options):
    result = solve(problem, node_limit=ENOUGH, **options)
    return result.status, result.objective


@pytest.mark.parametrize("row", answers(CASES / "answers.tsv"), ids=lambda row: row["file"])
def test_known_answers_under_every_option(row):
    problem = read(CASES / row["file"])
    expected = row["status"], Fraction(row["objective"]) if row["objective"] else None
    for choices in product(*CHOICES.values()):
        assert answer(problem, **dict(zip(CHOICES, choices, strict=True))) == expected


def agree_with_enumeration(seed, count, **options):
    generator, seen = random.Random(seed), Counter()
    for _ in range(count):
        problem = boxed(generator)
        expected = enumerated(problem)
        assert answer(problem, **options) == expected, problem
        seen[expected[0], len(problem.integers) == len(problem.columns)] += 1
    assert len(seen) == 5
    assert min(seen.values()) > count // 100


@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 10))]
)
def test_ten_thousand_problems_agree_with_enumeration(seed):
    agree_with_enumeration(seed, 1000)


def test_the_sparse_engine_agrees():
    agree_with_enumeration("sparse", 300, engine="sparse")


def test_nodes_from_highs_agree(monkeypatch):
    monkeypatch.setattr(tuning, "EXACT_NODES", 0)
    agree_with_enumeration("highs", 400)


def test_thin_directions_alone_agree(monkeypatch):
    monkeypatch.setattr(tuning, "FEW_REPEATS", -100)
    monkeypatch.setattr(branch_and_cut.BranchAndCut, "step", lambda self: None)
    agree_with_enumeration("thin", 400)


@pytest.mark.parametrize("seed", range(2))
def test_a_change_of_basis_and_endless_directions_change_no_answer(seed):
    generator, most_nodes = random.Random(seed), 0
    for _ in range(200):
        problem = boxed(generator, size=3)
        result = solve(disguised(generator, problem, generator.randint(1, 2)), node_limit=ENOUGH)
        assert (result.status, result.objective) == enumerated(problem)
        most_nodes = max(most_nodes, result.nodes)
    assert most_nodes > 2 * tuning.FEW_REPEATS


def test_huge_and_endless_ranges_take_few_nodes():
    # The last four need the cube test or a fresh basis, or make HiGHS's own branch and bound spin.
    results = [
        solve(wild(random.Random(seed)), node_limit=6000) for seed in (*range(300), 3897, 4060, 5096, 6748)
    ]
    assert {result.status for result in results} == {"optimal", "infeasible", "unbounded"}
    assert [result.objective for result in results[-3:]] == [
        999444452138999463,
        Fraction(1644437, 25),
        Fraction(-21756909414399, 50),
    ]


def whole(objective, rows, reach=None, continuous=None):
    names = {name for terms, *_ in rows for name in terms} - set(continuous or ())
    bounds = dict.fromkeys(names, (reach and -reach, reach)) | (continuous or {})
    return Problem.from_named(objective, {f"r{i}": row for i, row in enumerate(rows)}, bounds, integers=names)


@pytest.mark.parametrize("reach", [None, 10**9, 10**30])
@pytest.mark.parametrize("objective", [{}, {"x": 1}])
@pytest.mark.parametrize(
    ("rows", "continuous"),
    [
        ([({"x": 2, "y": -2}, "==", 1)], None),
        ([({"x": "0.6", "y": "-1.5", "z": 3}, "==", "0.2")], None),
        ([({"x": 1, "y": 1, "u": -2}, "==", 1), ({"x": 1, "y": -1, "v": -2}, "==", 0)], None),
        ([({"x": 1, "u": -6}, "==", 1), ({"x": 1, "v": -10}, "==", 4)], None),
        ([({"x": 2, "y": -2, "s": 1}, "==", 1)], {"s": (0, "1/2")}),
        ([({"x": 7, "y": -5, "s": -1}, "==", 0), ({"s": 3, "z": -3}, "==", 1)], {"s": (None, None)}),
        (
            [
                ({"x": 3, "y": -3}, ">=", 1),
                ({"y": 3, "z": -3}, ">=", 1),
                ({"x": 2, "y": 1, "z": -3}, "<=", 4),
            ],
            None,
        ),
    ],
)
def test_parity_arguments_end(rows, continuous, objective, reach):
    result = solve(whole(objective, rows, reach, continuous), node_limit=1000)
    assert isinstance(result.certificate, IntegerInfeasible)


def test_an_optimum_on_an_endless_face_with_no_whole_point():
    rows = [({"x": 2, "y": -2, "s": 1}, "==", 1), ({"x": 1, "z": 3, "w": -3}, "==", 2)]
    assert answer(whole({"s": 1}, rows, None, {"s": (0, None)})) == ("optimal", 1)


def test_the_greatest_sum_that_five_coins_cannot_pay():
    coins = [12223, 12224, 36674, 61119, 85569]
    # The least payable sum in each class modulo the first coin, by shortest paths.
    least = [0] + [10**12] * (coins[0] - 1)
    for coin in coins[1:]:
        for step in range(2 * coins[0]):
            here = step * coin % coins[0]
            there = (here + coin) % coins[0]
            least[there] = min(least[there], least[here] + coin)
    unpayable = max(least) - coins[0]
    for total, status in ((unpayable, "infeasible"), (unpayable + 1, "optimal")):
        assert answer(Problem.from_arrays([1] * 5, A_eq=[coins], b_eq=[total], integrality=1))[0] == status


def test_an_odd_sum_of_many_even_terms_takes_one_branch():
    problem = Problem.from_arrays([1] * 60, A_eq=[[2] * 60], b_eq=[61], bounds=(0, 1), integrality=1)
    assert len(solve(problem).certificate.tree) == 3


def test_the_kind_of_certificate_tells_whether_the_relaxation_is_feasible():
    problem = Problem.from_arrays([1], [[1]], [-1], integrality=1)
    assert isinstance(solve(problem).certificate, Infeasible)
    result = solve(replace(problem, rows=()))
    assert isinstance(result.certificate, IntegerOptimal)
    assert (result.values, result.duals, result.route) == ({"x1": 0}, None, "branch-and-bound")


@pytest.mark.parametrize("continuous", [0, 2])
def test_floating_point_changes_no_answer_and_the_same_input_gives_the_same_tree(continuous):
    problem = knapsack(random.Random(1), 14 + 2 * continuous, 3, continuous)
    exact, guided_result = solve(problem, start="slack"), solve(problem)
    assert (exact.guesses, guided_result.guesses[0]) == ((), "highs-nodes")
    assert exact.objective == guided_result.objective
    assert solve(problem) == guided_result


@pytest.mark.parametrize("scale", [Fraction(1, 10**400), Fraction(1, 10**12), 10**18, 10**400])
def test_numbers_that_doubles_cannot_hold_change_no_answer(scale, monkeypatch):
    monkeypatch.setattr(tuning, "EXACT_NODES", 0)
    problem = knapsack(random.Random(2), 7, 2, 1)
    rows = [
        row._replace(entries=[(j, a * scale) for j, a in row.entries], upper=row.upper * scale)
        for row in problem.rows
    ]
    columns = [column._replace(cost=column.cost * scale) for column in problem.columns]
    optimum = enumerated(problem)[1]
    assert solve(replace(problem, rows=[rows[0], problem.rows[1]])).objective == optimum
    assert solve(replace(problem, columns=columns)).objective == optimum * scale


def test_a_bound_that_rounding_leaves_just_short_of_the_optimum_is_made_exact(monkeypatch):
    # With the plant open, everything else is free of cost, and there are 2^40 ways to choose it.
    monkeypatch.setattr(tuning, "EXACT_NODES", 0)
    items = {f"x{j}": 2 + j % 7 for j in range(40)}
    rows = {"open": ({"plant": 3, "a": -1}, ">=", "1/2"), "fill": (items | {"s": -1}, "==", "61/2")}
    rows["cost"] = ({"plant": -7, "a": 1, "t": 3}, ">=", -7)
    bounds = dict.fromkeys([*items, "plant"], (0, 1)) | {"t": (-5, None), "s": (0, "1/2")}
    problem = Problem.from_named({"t": 1, "a": 1}, rows, bounds, integers=[*items, "plant"])
    assert solve(problem, node_limit=500).objective == 0


def solves_as_published(name, optimum):
    result = solve(problem := read(outside_model(f"miplib/{name}")))
    assert check(problem, result.certificate)
    # The catalogue gives six digits, and cuts some short.
    assert result.objective == pytest.approx(optimum, rel=2e-6)


@pytest.mark.parametrize(("name", "optimum"), [("p0033", 3089), ("flugpl", 1201500)])
def test_miplib(name, optimum):
    solves_as_published(name, optimum)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("egout", 568.101),
        ("enigma", 0),
        ("khb05250", 106940226),
        ("misc03", 3360),
        ("p0201", 7615),
        ("rgn", 82.1999),
        ("stein27", 18),
    ],
)
def test_more_of_miplib(name, optimum):
    solves_as_published(name, optimum)
