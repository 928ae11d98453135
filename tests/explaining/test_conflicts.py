"""Independent conflicts, and text that fits the terminal."""

import random
from dataclasses import replace

import pytest

from nrdp_ref import Column, Problem, Row, explain, read, solve
from nrdp_ref.explaining import InfeasibleSubsystem, NoIntegerPoint
from tests.problems import dense_problem, general
from tests.support import netlib


def clashing_pairs(count):
    rows = [Row(f"low{j}", [(j, 1)], 2) for j in range(count)]
    rows += [Row(f"high{j}", [(j, 1)], None, 1) for j in range(count)]
    return Problem([Column(f"x{j}") for j in range(count)], rows)


@pytest.mark.parametrize("count", [1, 2, 30])
def test_every_independent_conflict_is_listed(count):
    explanation = explain(clashing_pairs(count))
    listed = [explanation.to_json(), *explanation.to_json()["others"]]
    assert sorted(conflict["rows"] for conflict in listed) == sorted(
        [f"low{j}", f"high{j}"] for j in range(count)
    )
    assert explanation.rest == "feasible"
    assert ("independent" in str(explanation)) == (count > 1)
    assert all(f"row high{j} " in str(explanation) for j in range(count))


def test_a_list_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr("nrdp_ref.explaining.conflicts._MAX_CONFLICTS", 2)
    assert explain(clashing_pairs(3)).rest == "feasible"
    explanation = explain(clashing_pairs(4))
    assert (len(explanation.others), explanation.rest) == (2, "infeasible")
    assert "More conflicts remain" in str(explanation)


def test_random_conflicts_share_no_row_and_leave_a_feasible_model():
    generator, several = random.Random(9), 0
    for _ in range(400):
        problem = general(generator, "whole", size=9)
        if (explanation := explain(problem, ranges=[])).status == "infeasible":
            conflicts = [explanation, *explanation.others]
            names = [name for conflict in conflicts for name in conflict.rows]
            assert len(names) == len(set(names))
            assert {solve(conflict.subsystem).status for conflict in conflicts} == {"infeasible"}
            rest = replace(problem, rows=[row for row in problem.rows if row.name not in names])
            assert explanation.rest == "feasible" and solve(rest).status != "infeasible"
            several += len(conflicts) > 1
    assert several >= 5


def test_conflicts_of_every_kind_are_found_together():
    rows = {"odd": ({"m": 2, "n": -2}, "==", 1), "short": ({"x": 1}, "<=", -1)}
    bounds = {"y": (2, 1), "k": ("0.2", "0.8")}
    explanation = explain(Problem.from_named({"y": 1, "k": 1}, rows, bounds, integers=["k", "m", "n"]))
    found = {(type(each), each.rows or each.bounds[0][:1]) for each in (explanation, *explanation.others)}
    linear = {(InfeasibleSubsystem, ("y",)), (InfeasibleSubsystem, ("short",))}
    assert found == linear | {(NoIntegerPoint, ("k",)), (NoIntegerPoint, ("odd",))}
    assert explanation.rest == "feasible"


def assert_fits(problem, columns):
    text = str(explain(problem, repair=True))
    assert max(map(len, text.splitlines())) <= columns
    assert "-~" not in text and "\N{NO-BREAK SPACE}" not in text
    return text


@pytest.mark.parametrize("columns", [72, 80, 140])
def test_the_text_fits_the_terminal(columns, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(columns))
    dense = dense_problem(0, 12)
    tall = replace(dense, rows=[row._replace(lower=row.upper - 1, upper=row.upper) for row in dense.rows])
    boxed = replace(tall, columns=[column._replace(lower=0, upper=1) for column in tall.columns])
    endless = replace(dense, columns=[column._replace(lower=None, upper=None) for column in dense.columns])
    texts = [assert_fits(problem, columns) for problem in (dense, boxed, endless)]
    assert [text.split()[0] for text in texts] == ["Optimal,", "Infeasible.", "Unbounded."]


def test_a_long_name_is_never_cut():
    name = "a very long name, " * 6 + "with blanks"
    assert name in str(explain(Problem([Column("x")], [Row(name, [(0, 1)], None, -1)]), repair=True))


def test_klein1_fits_the_terminal():
    assert "0 >= ~3.55549" in assert_fits(read(netlib("klein1")[0]), 80)
