"""One better point settles a dispute, with no tree."""

import json
import math
import random
import re
import shutil
import sys
from dataclasses import replace
from fractions import Fraction

import pytest

from nrdp_ref import Claim, Column, InputWarning, Problem, Row, audit, read, read_solution, solve, write
from nrdp_ref.auditing.integer import neighbour
from nrdp_ref.cli.main import main
from nrdp_ref.formats.solutions.miplib import write_point
from nrdp_ref.integer import tuning
from nrdp_ref.modelling.edits import with_fixed_columns
from tests.integer.problems import is_feasible, knapsack, market_split
from tests.support import ROOT, answers

CASES = ROOT / "tests/cases/disputes"
LOTS, CBC, HIGHS = (CASES / name for name in ("lots.mps", "lots.cbc.sol", "lots.highs.sol"))
BIG_M = read(ROOT / "examples/big-m.lp")
pytestmark = pytest.mark.filterwarnings("ignore:.*PuLP does not write")


@pytest.fixture
def run(capsys):
    return lambda *arguments: (main(list(map(str, arguments))), *capsys.readouterr())


@pytest.mark.parametrize("case", answers(CASES / "answers.tsv"), ids=lambda case: case["solution"])
def test_the_required_verdict(case, run):
    code, output, _ = run("audit", CASES / case["model"], CASES / case["solution"], "--json")
    assert ("refused" if code == 2 else json.loads(output)["verdict"]) in case["verdict"].split(",")


def test_a_point_that_the_audit_finds_refutes_the_claim_and_can_be_saved(run, tmp_path, plain_search):
    code, output, _ = run("audit", LOTS, CBC, "--save-point", saved := tmp_path / "better.sol")
    problem = read(LOTS)
    point = read_solution(saved, problem)
    assert code == 1 and point.status == "feasible" and is_feasible(problem, point.x)
    assert point.objective == sum(c.cost * x for c, x in zip(problem.columns, point.x, strict=True)) < 10363
    shown = re.search(r"a feasible point has the objective (\S+)", output)[1]
    assert "objective 10363.9" in output and Fraction(shown) == point.objective
    assert "--mip-gap" in output and "truth:   not needed" in output


@pytest.mark.filterwarnings("ignore:highspy is not installed")
def test_without_highs_a_dive_finds_the_better_point(monkeypatch, request):
    monkeypatch.setitem(sys.modules, "highspy", None)
    problem = read(LOTS)
    always_set_up = solve(with_fixed_columns(problem, dict.fromkeys(problem.integers, 1)))
    report = audit(problem, Claim("optimal", always_set_up.values), _node_limit=20)
    assert report.verdict == "wrong" and report.best < always_set_up.objective
    request.getfixturevalue("no_heuristics")
    assert audit(problem, Claim("optimal", always_set_up.values), _node_limit=20).verdict is None


def test_lot_sizing_is_small_enough_for_the_audit_to_give_its_optimum_too(run):
    code, output, _ = run("audit", LOTS, CBC, "--json", "--time-limit", "inf")
    assert (code, json.loads(output)["truth"]["objective"]) == (1, "97171/10")


def test_a_witness_refutes_the_claim(run, no_heuristics):
    code, output, errors = run("audit", LOTS, CBC, "--witness", HIGHS, "--json")
    report = json.loads(output)
    assert (code, report["best"], report["truth"]) == (1, "97171/10", None) and "witness" not in errors


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_solutions_in_a_folder_are_witnesses_for_each_other(jobs, run, tmp_path):
    """No search finds the point of this market split, so only the other file can refute "infeasible"."""
    x, problem = market_split(random.Random(0))
    write(problem, tmp_path / "m.lp")
    (tmp_path / "m.a.sol").write_text("=infeas=\n")
    (tmp_path / "m.b.sol").write_text("".join(f"x{j} {value}\n" for j, value in enumerate(x, 1)))
    (tmp_path / "m.c.sol").write_text("".join(f"x{j} 1\n" for j in range(1, 71)))
    (tmp_path / "m.d.sol").write_text("nothing of use")
    code, output, errors = run("audit", tmp_path, "--json", "--jobs", jobs)
    results = [pair["result"] for pair in json.loads(output)["pairs"]]
    assert (code, results) == (1, ["wrong", "exact", "wrong", "refused"]) and "witness" not in errors


@pytest.mark.parametrize("claim", [Claim("optimal", objective=900), Claim("infeasible")])
def test_a_bad_witness_refutes_nothing(claim):
    assert audit(BIG_M, claim, witness={"open": 1}, _node_limit=0).verdict == "wrong"
    with pytest.warns(InputWarning, match="the witness is not used"):
        assert audit(BIG_M, claim, witness={"open": -1}, _node_limit=0).verdict is None


def test_a_leaking_witness_does_not_refute_the_optimum():
    with pytest.warns(InputWarning, match="row 'plant' is violated by 100"):
        report = audit(BIG_M, Claim("optimal", objective=700), witness={"open": 1e-7, "flow": 100})
    assert report.verdict == "exact"


def test_a_refuted_claim_stops_the_search_unless_it_is_told_to_finish(monkeypatch):
    monkeypatch.setattr(tuning, "WORK_ONCE_SETTLED", 0)
    problem, claim = knapsack(random.Random(1), 12, 3), Claim("optimal", objective=1)
    early, late = (audit(problem, claim, time_limit=limit) for limit in (1000, math.inf))
    assert (early.verdict, early.truth, late.verdict) == ("wrong", None, "wrong")
    assert 1 < early.best <= late.truth.objective and is_feasible(problem, list(early.best_values.values()))


@pytest.mark.parametrize(
    ("claim", "is_advised"),
    [
        (Claim("optimal", {"other": 100}), True),
        (Claim("optimal", objective=600), False),
        (Claim("optimal", {"other": 100}, 950), False),
    ],
)
def test_the_gap_is_named_only_where_it_could_excuse_the_claim(claim, is_advised):
    report = audit(BIG_M, claim)
    assert report.verdict == "wrong" and ("--mip-gap" in str(report)) == is_advised


def borderline_knapsack():
    """Infeasible by 1e-12, as its first branch shows. Once made feasible, it needs a tree."""
    hard = knapsack(random.Random(1), 14, 3)
    n = len(hard.columns)
    narrow = Row("narrow", ((n, 1),), Fraction(1, 2), 1 - Fraction(1, 10**12))
    columns, rows = [*hard.columns, Column("switch")], [*hard.rows, narrow]
    return hard, replace(hard, columns=columns, rows=rows, integers=[*hard.integers, n])


def test_a_borderline_status_has_a_verdict_though_its_neighbour_is_not_solved(monkeypatch):
    hard, problem = borderline_knapsack()
    assert audit(problem, Claim("optimal", {"switch": 1})).verdict == "wrong"
    monkeypatch.setattr(neighbour, "_WORK", 0)
    report = audit(problem, Claim("optimal", solve(hard).values | {"switch": 1}))
    assert (report.verdict, report.borderline, report.truth.status) == (
        "within-tolerance",
        True,
        "infeasible",
    )
    assert "whether the objective is optimal" in report.unchecked[0]


@pytest.mark.parametrize(("upper", "is_borderline"), [("0.999999999999", True), ("0.9", False)])
def test_solve_says_when_a_tree_is_borderline(upper, is_borderline, run, tmp_path):
    rows = {"r": (Fraction(1, 2), {"n": 1, "x": 1}, upper)}
    write(Problem.from_named({"n": 1}, rows, {"x": (0, "0.1")}, integers=["n"]), model := tmp_path / "m.mps")
    code, output, _ = run("solve", model)
    assert code == 0 and "a tree of 3 nodes" in output
    assert ("borderline. At one leaf, the contradiction is only 1e-12" in output) == is_borderline
    assert ("borderline" in output) == is_borderline


@pytest.mark.parametrize(
    "name", ["x", "two words", "a,b;c", 'say "hi"', "#x", "status", "objective", "é=1", "5"]
)
@pytest.mark.parametrize("value", [Fraction(1, 3), Fraction(-5, 4), Fraction(10**50 + 1, 10**60)])
def test_a_saved_point_reads_back_exactly(name, value, tmp_path):
    problem = Problem.from_named({name: 1, "other": 0})
    write_point({name: value, "other": Fraction(0)}, value, tmp_path / "point.sol")
    claim = read_solution(tmp_path / "point.sol", problem)
    assert (claim.status, list(claim.x), claim.objective) == ("feasible", [value, 0], value)


def test_a_point_is_saved_over_no_input_and_only_if_there_is_one(run, tmp_path):
    shutil.copy(CASES / "miplib-infeas.sol", solution := tmp_path / "parity.sol")
    assert run("audit", CASES / "parity.lp", solution, "--save-point", solution)[0] == 2
    code, _, errors = run("audit", CASES / "parity.lp", solution, "--save-point", tmp_path / "point.sol")
    assert code == 0 and "is not written" in errors and not (tmp_path / "point.sol").exists()
    assert run("audit", tmp_path, "--witness", solution)[0] == 2
