"""Explanations of integer programs."""

import json
from dataclasses import replace
from fractions import Fraction

import pytest

from benchmarks.audit_integer import enumerated, random_problem
from nrdp_ref import (
    Branch,
    Column,
    InputError,
    IntegerInfeasible,
    Leaf,
    Lemma,
    Problem,
    Row,
    check,
    explain,
    read,
    solve,
)
from nrdp_ref.explaining import InfeasibleSubsystem, IntegerOptimum, NoIntegerPoint, integer_infeasibility
from nrdp_ref.runtime.clock import Clock
from tests.support import ROOT, answers

CASES = ROOT / "tests/cases/integer"


def without_each(problem):
    for i in range(len(problem.rows)):
        yield replace(problem, rows=problem.rows[:i] + problem.rows[i + 1 :])
    for j, column in enumerate(problem.columns):
        for side in ("lower", "upper"):
            if getattr(column, side) is not None:
                freed = column._replace(**{side: None})
                yield replace(problem, columns=(*problem.columns[:j], freed, *problem.columns[j + 1 :]))
    for j in problem.integers:
        yield replace(problem, integers=set(problem.integers) - {j})


@pytest.mark.parametrize("case", answers(CASES / "answers.tsv"), ids=lambda case: case["file"])
def test_each_case_keeps_its_status(case):
    explanation = explain(read(CASES / case["file"]))
    assert json.loads(json.dumps(explanation.to_json()))["status"] == case["status"]
    assert str(explanation).lower().startswith(case["status"])


def test_an_infeasible_relaxation_is_said_to_be_so():
    problem = Problem.from_named({"n": 1}, {"r": ({"n": 1}, "<=", -1)}, integers=["n"])
    explanation = explain(problem)
    assert isinstance(explanation, InfeasibleSubsystem) and explanation.result.problem == problem
    assert "so is its relaxation" in str(explanation)
    assert explanation.to_json()["relaxation"] == {"status": "infeasible", "objective": None}


def test_only_what_matters_is_listed():
    rows = {"odd": ({"m": 2, "n": -2}, "==", 1), "idle": ({"m": 1, "k": 1}, "<=", 9)}
    explanation = explain(Problem.from_named({"m": 1}, rows, integers=["k", "m", "n"]))
    assert (explanation.rows, explanation.bounds, explanation.integers) == (("odd",), (), ("m", "n"))
    assert explanation.irreducible and "2 m - 2 n = 1" in str(explanation)
    assert explanation.to_json()["relaxation"] == {"status": "optimal", "objective": "1/2"}


def test_subsystems_are_infeasible_and_irreducible():
    problems = [p for p in map(random_problem, range(350)) if solve(p).status == "infeasible"]
    found = [e for e in map(explain, problems) if isinstance(e, NoIntegerPoint)]
    assert len(found) >= 15
    for explanation in found:
        assert explanation.irreducible and enumerated(explanation.subsystem)[0] == "infeasible"
        assert {solve(part).status for part in without_each(explanation.subsystem)} == {"optimal"}


def test_a_limit_leaves_a_subsystem_that_is_not_called_irreducible(monkeypatch):
    monkeypatch.setattr(integer_infeasibility, "_ALL_NODES", -(10**6))
    explanation = explain(read(CASES / "parity.lp"))
    assert not explanation.irreducible and "any one is dropped" not in str(explanation)
    assert solve(explanation.subsystem).status == "infeasible"


def test_each_step_of_a_ray_keeps_the_integers_whole():
    rows = {"r": ({"m": 2, "n": -3}, "==", 1)}
    explanation = explain(Problem.from_named({"m": 1}, rows, maximize=True, integers=["m", "n"]))
    assert (explanation.ray, explanation.slope) == ({"m": 3, "n": 2}, 3)
    assert all(value.denominator == 1 for value in explanation.result.values.values())


def test_prices_are_those_of_the_fixed_problem_and_say_so():
    problem = read(CASES / "big-m.lp")
    explanation = explain(problem)
    assert isinstance(explanation, IntegerOptimum) and explanation.rows == ("r2",)
    assert (explanation.result.objective, explanation.relaxation.objective) == (700, Fraction("200.00005"))
    assert explanation.fixed.shadow_prices == {"r2": 2}
    assert [found.name for found in explanation.fixed.cost_ranges] == ["flow", "other"]
    assert "only while the integer columns keep these values" in str(explanation)
    with pytest.raises(InputError, match="'open' has no range"):
        explain(problem, ranges=["open"])
    assert explain(read(CASES / "knapsack.lp")).fixed is None


def test_the_conflict_has_the_rows_of_the_lemmas_that_its_proof_uses():
    rows = [Row("spare", [(0, 1), (1, 1)], 0), Row("low", [(0, 2)], 1), Row("high", [(0, 2)], None, 1)]
    problem = Problem([Column("x", 0, None), Column("y", 0, None)], rows, integers=[0])
    unused = [Lemma(((0, 1), (1, 1)), 0), Leaf(1, ((0, 1),))]
    rounding = [
        Lemma(((0, 1),), 1),
        Branch(((0, 1),), 0),
        Leaf(0, ((1, 1),), ((1, -2),)),
        Leaf(1, (), ((1, 1),)),
    ]
    certificate = IntegerInfeasible([*unused, *rounding, Leaf(0, ((2, -1),), ((1, 2),))])
    assert check(problem, certificate)
    result = replace(solve(problem), certificate=certificate)
    found = integer_infeasibility.no_integer_point(result, solve(replace(problem, integers=())), Clock())
    assert (found.rows, found.integers, found.irreducible) == (("low", "high"), ("x",), True)
