"""Repairs, each held to a separate statement of the least sum."""

import json
import pickle
import random
from dataclasses import replace
from fractions import Fraction as F
from itertools import product

import pytest
from scipy.optimize import linprog

from nrdp_ref import CertificateError, Column, InputError, Problem, Row, explain, read, solve
from nrdp_ref.cli.main import main
from nrdp_ref.explaining import repairing
from tests.problems import general
from tests.support import ROOT, netlib

named = Problem.from_named
PRODUCTION = ROOT / "examples/production.lp"


def finite_bounds(problem):
    """Each as a·x ≤ b, with the name of its row or column."""
    owners = [(row, dict(row.entries)) for row in problem.rows]
    for owner, entries in owners + [(column, {j: 1}) for j, column in enumerate(problem.columns)]:
        for sign, bound in ((-1, owner.lower), (1, owner.upper)):
            if bound is not None:
                yield (
                    owner.name,
                    [sign * entries.get(j, 0) for j in range(len(problem.columns))],
                    sign * bound,
                )


def least_sum_by_highs(problem, keep):
    names, matrix, sides = zip(*finite_bounds(problem), strict=True)
    matrix = [[*map(float, row), *(-(i == k) for k in range(len(names)))] for i, row in enumerate(matrix)]
    bounds = [(None, None)] * len(problem.columns) + [(0, 0 if name in keep else None) for name in names]
    costs = [0] * len(problem.columns) + [1] * len(names)
    return linprog(costs, matrix, list(map(float, sides)), bounds=bounds).fun


def applied(problem, changes):
    parts = {kind: {part.name: part for part in getattr(problem, f"{kind}s")} for kind in ("row", "column")}
    for change in changes:
        for side in ("lower", "upper") if change["side"] == "both" else (change["side"],):
            part = parts[change["kind"]][change["name"]]
            assert getattr(part, side) == F(change["from"])
            parts[change["kind"]][change["name"]] = part._replace(**{side: F(change["to"])})
    return replace(problem, rows=parts["row"].values(), columns=parts["column"].values())


def assert_repaired(problem, repair, keep=()):
    data = json.loads(json.dumps(repair.to_json()))
    assert applied(problem, data["changes"]) == repair.problem
    assert solve(repair.problem).status != "infeasible"
    assert F(data["total"]) == sum(abs(F(change["to"]) - F(change["from"])) for change in data["changes"])
    assert not {change.name for change in repair.changes} & set(keep)


@pytest.mark.parametrize("count", [30, pytest.param(120, marks=pytest.mark.slow)])
def test_random_repairs_are_the_least(count):
    generator, outcomes = random.Random(7), []
    while len(outcomes) < count:
        problem = general(generator, generator.choice(["degenerate", "fractional", "whole"]))
        if solve(problem).status != "infeasible":
            continue
        share = generator.choice([0, 0.3, 0.8])
        keep = [part.name for part in (*problem.rows, *problem.columns) if generator.random() < share]
        repair, expected = explain(problem, repair=True, keep=keep).repair, least_sum_by_highs(problem, keep)
        outcomes.append(expected is None)
        if expected is None:
            assert (repair.total, repair.changes, repair.complete) == (None, (), True)
            assert {*repair.obstacle.rows, *dict(repair.obstacle.bounds)} <= set(keep)
        else:
            assert float(repair.total) == pytest.approx(expected)
            assert_repaired(problem, repair, keep)
    assert count / 24 < sum(outcomes) < count / 2


def test_integer_repairs_agree_with_enumeration():
    generator, repaired = random.Random(8), 0
    for _ in range(60):
        entries = [[(j, generator.randint(-6, 6)) for j in range(2)] for _ in range(2)]
        sides = [F(generator.randint(-9, 9), 2) for _ in range(2)]
        rows = [Row("a", entries[0], sides[0], sides[0]), Row("b", entries[1], sides[1])]
        problem = Problem([Column("m", 1, 0, 2), Column("n", 1, F(-1, 2), 1)], rows, integers=[0, 1])
        # Every number is a multiple of 1/2, and sums of integers are far faster than sums of fractions.
        doubled = [(int(2 * a[0]), int(2 * a[1]), int(2 * b)) for _, a, b in finite_bounds(problem)]
        points = product(range(-12, 13), repeat=2)
        least = F(min(sum(max(0, p * m + q * n - b) for p, q, b in doubled) for m, n in points), 2)
        repair = explain(problem, repair=True).repair
        assert repair.total == least < 10
        assert_repaired(problem, repair)
        repaired += least > 0
    assert repaired > 30


@pytest.mark.parametrize(
    ("problem", "keep", "lines"),
    [
        (read(PRODUCTION), ["demand_*"], ["raise `cap_feb` from 200 to 242.5"]),
        (named({}, {"r": ({"x": 3}, "==", -1)}), ["x"], ["raise `r` from -1 to 0"]),
        (
            named({}, {"r": ({"x": 3}, "==", -1)}),
            [],
            ["lower the lower bound of `x` from 0 to -1/3 (~-0.3333333334)"],
        ),
        (named({}, {"r": (-5, {"x": 1}, -2)}), [], ["raise the upper bound of row `r` from -2 to 0"]),
        (
            named({}, {"r": ({"x": 1}, "<=", 1)}, {"x": ("1.000000000001", 2)}),
            [],
            ["raise `r` from 1 to 1.000000000001"],
        ),
        (
            named({}, {"r": ({"x": 1}, "<=", 1)}, {"x": (1 + F(1, 10**40), 2)}),
            [],
            ["raise `r` from 1 to 1 + 1e-40"],
        ),
        (
            named({}, {"r": ({"x": 1}, "==", 3)}, {"x": (3, 2)}),
            [],
            ["raise the upper bound of `x` from 2 to 3"],
        ),
        (
            named({}, {"r": (3, {"x": 1}, 2)}, {"x": (2, 2)}),
            [],
            ["lower the lower bound of row `r` from 3 to 2"],
        ),
        (named({}, {"*": ({"x": 1}, "<=", -1)}), ["*"], ["lower the lower bound of `x` from 0 to -1"]),
    ],
)
def test_each_change_in_words(problem, keep, lines):
    repair = explain(problem, repair=True, keep=keep).repair
    assert [line.strip() for line in str(repair).splitlines()[2:-2]] == lines
    assert_repaired(problem, repair)


def test_a_rounded_value_goes_far_enough():
    problem = named({}, {"r": ({"x": 1}, "<=", 1)}, {"x": (F(10**12 + 1, 3 * 10**11 + 1), None)})
    assert "raise `r` from 1 to ~3.333333334\n" in str(explain(problem, repair=True))


@pytest.mark.parametrize("model", ["workshop.lp", "unbounded.mps", "big-m.lp"])
def test_a_feasible_model_needs_no_repair(model):
    explanation = explain(read(ROOT / "examples" / model), repair=True)
    assert explanation.to_json()["repair"] == {
        "total": "0",
        "changes": [],
        "obstacle": None,
        "complete": True,
    }
    assert str(explanation).endswith("needs no repair.")


def test_a_false_repair_is_not_returned(monkeypatch):
    monkeypatch.setattr(repairing, "_to_admit", lambda constraint, value: ())
    with pytest.raises(CertificateError, match="primal feasibility"):
        explain(read(PRODUCTION), repair=True)


@pytest.mark.parametrize(
    ("keep", "message"),
    [
        (["cap_fbe"], "no row or column 'cap_fbe'; did you mean 'cap_feb'"),
        (["z*"], r"no row or column 'z\*'"),
        ("cap_feb", "expected a list"),
        ([3], "expected the name"),
    ],
)
def test_bad_names_are_refused(keep, message):
    with pytest.raises(InputError, match=message):
        explain(read(PRODUCTION), keep=keep)


@pytest.mark.parametrize(("solves", "total"), [(1, None), (2, 1)])
def test_a_time_limit_keeps_the_conflict_and_the_best_repair(solves, total, monkeypatch):
    stages = []
    monkeypatch.setattr(
        "nrdp_ref.runtime.clock.monotonic", lambda: 1000 * (stages.count("checking") >= solves)
    )
    problem = named({}, {"r": ({"x": 3}, "==", -1)})
    explanation = explain(
        problem, repair=True, time_limit=100, progress=lambda stage, _: stages.append(stage)
    )
    repair = explanation.repair
    assert (explanation.rows, explanation.rest, repair.complete, repair.total) == (("r",), None, False, total)
    assert "time limit" in str(repair) and "Certified" not in str(repair)


def test_the_command(capsys):
    assert (
        main(
            ["explain", str(PRODUCTION), "--repair", "--keep", "demand_jan", "--keep", "demand_feb", "--json"]
        )
        == 0
    )
    change = {"kind": "row", "name": "cap_feb", "side": "upper", "from": "200", "to": "485/2"}
    repair = json.loads(capsys.readouterr().out)["repair"]
    assert (repair["total"], repair["changes"]) == ("85/2", [change])
    assert main(["explain", str(PRODUCTION), "--json"]) == 0
    assert "repair" not in json.loads(capsys.readouterr().out)
    assert main(["explain", str(PRODUCTION), "--keep", "*"]) == 0
    assert "No repair is possible" in capsys.readouterr().out


def test_a_repair_with_long_numbers_pickles():
    explanation = explain(named({}, {"r": ({"x": 1}, "<=", -F(1, 7**6000))}), repair=True)
    assert pickle.loads(pickle.dumps(explanation)).repair == explanation.repair
    assert max(map(len, str(explanation).splitlines())) <= 80


@pytest.mark.parametrize("name", ["galenet", "itest6", "klein1"])
def test_netlib_repairs_are_the_least(name):
    problem = read(netlib(name)[0])
    repair = explain(problem, repair=True).repair
    assert float(repair.total) == pytest.approx(least_sum_by_highs(problem, ()))
    assert_repaired(problem, repair)
