"""`nrdp audit` and `nrdp explain`, as a user runs them."""

import json

import pytest

from tests.support import ROOT, nrdp

CASES = ROOT / "tests/cases/solutions"
MODEL, SOLUTION = CASES / "max.lp", CASES / "max.highs.sol"


@pytest.mark.parametrize(
    ("options", "code", "verdict"),
    [([], 0, "within-tolerance"), (["--tolerance", "0"], 1, "wrong"), (["--time-limit", "0"], 3, None)],
)
def test_the_verdict_sets_the_exit_code(options, code, verdict):
    done = nrdp("audit", MODEL, SOLUTION, "--json", *options)
    data = json.loads(done.stdout)
    assert (done.returncode, data["verdict"], done.stderr) == (code, verdict, "")
    assert data["findings"]


def test_our_own_answer_is_exact_through_a_pipe():
    done = nrdp("audit", MODEL, "-", input=nrdp("solve", MODEL, "--json").stdout)
    assert (done.returncode, done.stdout.splitlines()[0]) == (0, "verdict: exact (tolerance 1e-6)")


def test_a_truncated_solution_gets_no_verdict():
    done = nrdp("audit", MODEL, "-", input=SOLUTION.read_text()[:100])
    assert (done.returncode, done.stdout) == (2, "")
    assert "standard input, line 8" in done.stderr and "truncated" in done.stderr


def test_explain_lists_rows_and_bounds():
    model = "Minimize\n x\nSubject To\n low: x + y >= 3\n idle: x - y <= 9\nBounds\n x <= 1\n y <= 1\nEnd\n"
    done = nrdp("explain", "-", "--json", input=model)
    data = json.loads(done.stdout)
    assert (done.returncode, data["rows"], data["bounds"]) == (0, ["low"], [["x", "upper"], ["y", "upper"]])
    assert [member["multiplier"] for member in data["multipliers"]] == ["1", "-1", "-1"]
    assert data["contradiction"] == "1"


def test_explain_gives_exact_ranges():
    data = json.loads(nrdp("explain", MODEL, "--json", "--ranges", "c").stdout)
    assert data["shadow_prices"] == {"le": "2/3", "ge": "-3", "eq": "-5"}
    assert data["cost_ranges"] == [{"name": "c", "of": "cost", "value": "-5", "low": "-64/3", "high": None}]
