"""A witness is verified, never believed."""

import json
import math
import random
import warnings
from fractions import Fraction

import numpy as np
import pytest

from benchmarks.audit_integer import enumerated, random_problem
from nrdp_ref import Claim, InputError, InputWarning, LimitReached, Problem, read, solve, solve_batch
from nrdp_ref.cli.main import main
from nrdp_ref.modelling.edits import relaxation
from tests.integer.problems import is_feasible
from tests.support import ROOT

MODEL = ROOT / "examples/big-m.lp"
BIG_M = read(MODEL)
BEST, WORSE = {"open": 1, "flow": 100}, {"other": 100}
IN_ORDER = [BEST.get(column.name, 0) for column in BIG_M.columns]
pytestmark = pytest.mark.filterwarnings("error::nrdp_ref.InputWarning")


def before_the_search(problem, witness, **options):
    with pytest.raises(LimitReached) as caught:
        solve(problem, witness=witness, node_limit=0, **options)
    return caught.value


@pytest.mark.parametrize(
    "witness",
    [
        BEST,
        IN_ORDER,
        np.array(IN_ORDER, dtype=float),
        np.array([IN_ORDER, IN_ORDER]),
        {"open": 1},
        {"open": 1 - 1e-9, "flow": 100.0000001},
        {"open": None},
        Claim(x=BEST),
        Claim("feasible", BEST, objective=-5),
        solve(BIG_M),
        before_the_search(BIG_M, BEST),
        [WORSE, BEST],
        (Claim(x=BEST), WORSE),
    ],
)
@pytest.mark.parametrize("start", ["auto", "slack"])
def test_the_best_witness_is_the_first_incumbent(witness, start):
    stop = before_the_search(BIG_M, witness, start=start)
    assert (stop.objective, stop.values) == (700, BEST | {"other": 0})


@pytest.mark.parametrize(
    ("witness", "words", "objective"),
    [
        ({"open": 2}, "is not used: a bound of column 'open' is violated by 1", None),
        ({"shut": 1}, "is not used: .* no column 'shut'", None),
        ([1, 100], "is not used: .* 2 entries", None),
        ({"open": math.nan}, "is not used: column 'open'", None),
        (Claim("infeasible"), "holds no point", None),
        ({"open": 0.7, "flow": 100}, "not feasible: the integer column 'open' is", 700),
        (
            {"open": 1e-7, "flow": 100},
            "row 'plant' is violated by 100 once the integer values are rounded",
            900,
        ),
        ({"open": 1, "flow": 30}, "row 'demand' is violated by 70; it was repaired", 700),
        ([WORSE, {"open": 2}], "witness 2 is not used", 900),
    ],
)
def test_a_bad_witness_gets_a_warning_that_says_why(witness, words, objective):
    with pytest.warns(InputWarning, match=words):
        assert before_the_search(BIG_M, witness).objective == objective


def test_a_leak_that_rounding_makes_infeasible_is_rounded_the_other_way():
    rows = {"link": ({"flow": 1, "open": -(10**9)}, "<=", 0), "demand": ({"flow": 1}, ">=", 100)}
    problem = Problem.from_named({"open": 500, "flow": 2}, rows, integers=["open"])
    with pytest.warns(InputWarning, match="row 'link' .* repaired to a point with the objective 700"):
        assert before_the_search(problem, {"open": 1e-7, "flow": 100}).objective == 700


@pytest.mark.parametrize(("row", "bounds"), [((">=", 2), (0, 1)), ((">=", 0), (1, 0))])
def test_a_witness_of_an_infeasible_problem_is_told_what_it_violates(row, bounds):
    problem = Problem.from_named({"n": 1}, {"r": ({"n": 1}, *row)}, {"n": bounds}, integers=["n"])
    with pytest.warns(InputWarning, match="is violated by 1"):
        assert solve(problem, witness=[1]).status == "infeasible"


@pytest.mark.parametrize("witness", ["best.sol", MODEL, 5, {1, 2}, [BEST, 3]])
def test_what_is_no_point_at_all_is_refused(witness):
    with pytest.raises(InputError, match="witness must be a point"):
        solve(BIG_M, witness=witness)


def test_a_linear_program_says_that_it_uses_none():
    with pytest.warns(InputWarning, match="only an integer program needs one"):
        solve(relaxation(BIG_M), witness=BEST)


def test_a_limit_in_the_relaxation_keeps_the_witness():
    stop = before_the_search(BIG_M, BEST, pivot_limit=0)
    assert (stop.limit, stop.objective, stop.bound) == ("pivot", 700, None)
    assert solve_batch([BIG_M], witness=BEST, node_limit=0)[0].objective == 700


@pytest.mark.parametrize("seed", range(60))
def test_no_witness_changes_the_answer_or_yields_an_infeasible_point(seed):
    problem, draw = random_problem(seed), random.Random(seed)
    witnesses = [[Fraction(draw.randint(-2, 6), 2) for _ in problem.columns] for _ in range(6)]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        result = solve(problem, witness=witnesses)
        [early] = solve_batch([problem], witness=witnesses, node_limit=0)
    assert (result.status, result.objective) == enumerated(problem)
    assert early.values is None or is_feasible(problem, list(early.values.values()))


def test_the_command_takes_several_files(tmp_path, capsys):
    files = {"best": "open 1\nflow 100\nother 0\n", "bad": "open 3\nflow 1\nother 0\n", "other": "x 1\ny 2\n"}
    flags = []
    for name, text in files.items():
        (tmp_path / f"{name}.sol").write_text(text)
        flags += ["--witness", str(tmp_path / f"{name}.sol")]
    assert main(["solve", str(MODEL), "--node-limit", "0", "--json", *flags]) == 3
    output, errors = capsys.readouterr()
    assert (json.loads(output)["objective"], json.loads(output)["nodes"]) == ("700", 0)
    assert "bad.sol: the witness is not used: a bound of column 'open'" in errors
    assert "other.sol, line 1: the witness is not used" in errors and "best.sol" not in errors
    assert "after 0 nodes" in errors and "pivots" not in errors
    assert main(["solve", str(MODEL), "--witness", str(tmp_path / "missing.sol")]) == 2
    assert main(["solve", str(MODEL), *flags, "--certificate", flags[1]]) == 2
    assert "would overwrite the solution" in capsys.readouterr().err


def test_with_no_time_only_an_exact_witness_is_used():
    assert before_the_search(BIG_M, BEST, time_limit=0).objective == 700
    with pytest.warns(InputWarning, match="time limit was reached before it was verified"):
        assert before_the_search(BIG_M, {"open": 1}, time_limit=0).objective is None
