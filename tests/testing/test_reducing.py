"""`reduce` on linear programs."""

import time

import pytest

from nrdp_ref import (
    Column,
    InputError,
    InputWarning,
    Problem,
    Row,
    check,
    linprog,
    read,
    read_certificate,
    solve,
)
from nrdp_ref.testing import reduce
from tests.support import netlib, program
from tests.testing.campaign.test_planted import fault, honest
from tests.testing.planted import BUGS

BAKERY = Problem.from_named(
    {"bread": 3, "cake": 5, "tart": 4},
    {"oven": ({"bread": 1, "cake": 2, "tart": 1}, "<=", 20), "flour": (1, {"bread": 2, "tart": 3}, 30)},
    {"cake": (0, "2.5")},
    maximize=True,
)


def test_a_chain_that_can_lose_no_link_is_shortened():
    # Only through all 30 rows does the bound on the first column hold the last.
    columns = [Column(f"x{j}", -(j == 30), 0, None if j else 2 * 10**9) for j in range(31)]
    rows = [Row(f"r{j}", ((j, -1), (j + 1, 1)), 0, 0) for j in range(30)]
    small = reduce(Problem(columns, rows), BUGS["takes_bounds_over_1e9_for_infinity"])
    assert small.fault == "wrong: claims unbounded, but the problem is optimal"
    assert (small.problem.rows, [column.name for column in small.problem.columns]) == ((), ["x0"])


def test_the_result_keeps_the_fault_and_the_names_and_each_step_is_on_disk(tmp_path):
    output, sizes = tmp_path / "small.mps.gz", []

    def progress(reduction):
        saved = read(output)
        assert saved == reduction.problem and check(saved, read_certificate(tmp_path / "small.json", saved))
        sizes.append(len(saved.rows) + len(saved.columns))

    small = reduce(BAKERY, BUGS["truncates_bounds"], output=output, progress=progress)
    assert small.finished and small.original is BAKERY and check(small.problem, small.certificate)
    assert sizes == sorted(sizes, reverse=True) and (sizes[0], sizes[-1]) == (6, 1)
    assert small.problem.columns[0].name == "cake"
    assert str(fault(BUGS["truncates_bounds"], small.problem)) == small.fault
    assert (tmp_path / "small.txt").read_text() == f"{small}\n"
    assert "from 2 rows and 3 columns" in str(small) and "```\nMinimize\n" in str(small)


def test_a_right_solver_is_said_to_be_right_and_nothing_is_written(tmp_path):
    outcome = reduce(BAKERY, linprog, output=tmp_path / "small.lp", tolerance=0)
    assert outcome.fault is None and outcome.calls == 1 and "The solver is right" in str(outcome)
    assert not list(tmp_path.iterdir())


def test_the_truth_is_that_of_the_doubles_that_a_function_is_given():
    # As decimals, x = 1 is feasible. The double of 0.1 and that of 0.2 add up to more than that of 0.3.
    problem = Problem.from_arrays([1, 1], [["0.1", "0.2"]], ["0.3"], bounds=(1, 2))
    outcome = reduce(problem, linprog, tolerance=0)
    assert (solve(problem).status, outcome.certificate.status, outcome.fault) == (
        "optimal",
        "infeasible",
        None,
    )


def test_a_name_that_a_program_could_not_read_is_no_fault():
    problem = Problem.from_named({"x 1": 1, "$y": 2}, {"my row": ({"x 1": 1, "$y": 1}, ">=", 3)})
    with pytest.warns(InputWarning, match="cannot hold the"):
        outcome = reduce(problem, command=f"{program('glpsol')} --freemps {{model}} -w {{solution}}")
    assert outcome.fault is None


def test_the_time_limit_leaves_the_best_so_far():
    calls = []

    def slow_after_one(c, **model):
        time.sleep(1.1 if calls else 0)
        calls.append(c)
        return {"status": 2}

    outcome = reduce(BAKERY, slow_after_one, time_limit=1)
    assert not outcome.finished and len(calls) == 2 and "did not run to its end" in str(outcome)
    with pytest.raises(TimeoutError, match="before a verdict"):
        reduce(BAKERY, slow_after_one, time_limit=0)


def test_a_name_cannot_end_the_reports_code_block():
    small = reduce(Problem.from_named({"```x": 1}), lambda c, **model: {"status": 0, "x": [-1], "fun": -1})
    assert "\n````\nsolver: " in str(small)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (("model.mps", linprog), {}, "reduce takes a Problem, not"),
        ((BAKERY,), {}, "give one solver"),
        ((BAKERY, 3), {}, "give one solver"),
        ((BAKERY, linprog), {"command": "sh {model} {solution}"}, "give one solver"),
        ((BAKERY, linprog), {"timeout": 0}, "more than 0"),
        ((BAKERY, linprog), {"output": "small.txt"}, r"\*.lp or \*.mps"),
    ],
)
def test_bad_arguments_are_refused(arguments, options, message):
    with pytest.raises(InputError, match=message):
        reduce(*arguments, **options)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("bug", "model"), [("loses_the_sign_of_an_equation", "scagr25"), ("drops_small_coefficients", "agg")]
)
def test_a_netlib_model_reduces_to_a_few_rows(bug, model):
    small = reduce(read(netlib(model)[0]), BUGS[bug]).problem
    assert len(small.rows) <= 3 and len(small.columns) <= 3
    assert fault(BUGS[bug], small) and not fault(honest, small)
