"""What `nrdp solve` prints, as text and as JSON."""

import gzip
import json
import os
from fractions import Fraction

import pytest

from nrdp_ref import Column, Problem, write
from nrdp_ref.rationals import parse_number
from tests.support import ROOT, nrdp

SAMPLES = ROOT / "tests" / "samples"
BAKERY = SAMPLES / "bakery.lp"


@pytest.mark.parametrize(
    ("model", "parts"),
    [
        ("bakery.lp", ["optimal", "37643/28 (1344.39)", "crème  1520/7 (217.143)", "Duals (3 nonzero)"]),
        ("infeasible.lp", ["infeasible", "Row multipliers", "contradiction"]),
        ("unbounded.lp", ["unbounded", "Ray (2 nonzero)", "without bound"]),
    ],
)
def test_each_status_is_shown_and_its_certificate_checks(model, parts, run, tmp_path):
    code, out, err = run("solve", SAMPLES / model, "--digits", 6, "--certificate", tmp_path / "proof")
    assert (code, err) == (0, "")
    assert [part for part in parts if part not in out] == []
    code, out, _ = run("check", SAMPLES / model, tmp_path / "proof")
    assert code == 0
    assert parts[0] in out


def test_json_has_the_documented_keys_and_can_be_checked(run, tmp_path):
    model = ROOT / "tests/cases/method/example-2.2.3.lp"
    _, out, _ = run("solve", model, "--json", "--trace", "--start", "slack", "--rule", "dantzig")
    data = json.loads(out)
    assert data.pop("certificate")["format"] == "nrdp-certificate"
    pivot = {"phase": "primal", "entering": 1, "leaving": 3, "rule": "dantzig", "degenerate": False}
    assert data == {"status": "optimal", "objective": "20", "route": "primal", "pivots": 1, "trace": [pivot]}
    (tmp_path / "result").write_text(out)
    assert run("check", model, tmp_path / "result")[0] == 0


def test_long_answers_are_abbreviated_on_screen_and_never_in_json(run, tmp_path):
    bound = Fraction(1, 3**10_000)
    write(Problem([Column(f"x{j}", 1, bound) for j in range(25)]), tmp_path / "long.lp", fractions=True)
    out = run("solve", tmp_path / "long.lp")[1]
    assert "(4772 digits)" in out
    assert "and 5 more" in out
    assert max(map(len, out.splitlines())) < 120
    values = json.loads(run("solve", tmp_path / "long.lp", "--json")[1])["certificate"]["x"]
    assert list(map(parse_number, values.values())) == [bound] * 25


def test_warnings_go_to_standard_error(run):
    code, out, err = run("solve", ROOT / "tests/cases/dialects/m06_negUP.mps", "--json")
    assert (code, json.loads(out)["objective"]) == (0, "-9")
    assert err.startswith("nrdp: warning: ")
    assert "m06_negUP.mps, line 11" in err


def test_names_from_compressed_standard_input_reach_an_ascii_terminal_as_text():
    model = gzip.compress("Minimize\n é\x1b[2J\nBounds\n é\x1b[2J >= 1\nEnd".encode("utf-16"))
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    finished = nrdp("solve", "-", input=model, encoding=None, env=environment)
    assert finished.returncode == 0
    assert rb"\xe9\x1b[2J  1" in finished.stdout


@pytest.mark.parametrize(
    ("constraints", "hint"),
    [
        ("a: x >= 1.000000003\n b: x <= 1", "only 3e-9"),
        ("a: x >= 0\nBounds\n 1.000000003 <= x <= 1", "only 3e-9"),
        ("a: x >= 1.001\n b: x <= 1", None),
    ],
)
def test_solve_points_to_explain_when_feasibility_is_barely_missed(constraints, hint):
    output = nrdp("solve", "-", input=f"Minimize\n x\nSubject To\n {constraints}\nEnd\n").stdout
    assert output.startswith("Status:     infeasible")
    assert hint in output and "nrdp explain" in output if hint else "explain" not in output
