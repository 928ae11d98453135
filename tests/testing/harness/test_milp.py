"""Functions like `scipy.optimize.milp`, and the call that a report shows."""

import functools
import json
import re
import sys

import numpy
import pytest
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

from nrdp_ref import Problem, read
from nrdp_ref.testing import assert_correct, reduce
from tests.cli.commands.test_fuzz import fuzz

# The maximum is 12, at x = 4.
RANGED = Problem.from_named(
    {"x": 3, "y": -1, "z": -1},
    {"range": (4, {"x": 2, "y": 2}, 9), "floor": ({"x": 1, "z": 1}, ">=", 1), "link": ({"y": 1}, "<=", 5)},
    {"z": (0, 7)},
    integers=["x", "y"],
    maximize=True,
)
NEEDS_ITS_LOWER_SIDE = Problem.from_named({"x": 1, "y": 2}, {"r": (3, {"x": 2, "y": 1}, 9)}, integers=["x"])


def drops_the_lower_side_of_a_range(c, *, integrality, bounds, constraints):
    is_range = (constraints.lb < constraints.ub) & (constraints.ub < numpy.inf)
    rows = LinearConstraint(constraints.A, numpy.where(is_range, -numpy.inf, constraints.lb), constraints.ub)
    return milp(c, integrality=integrality, bounds=bounds, constraints=rows)


def hides_that_it_relaxes(c, **model):
    return milp(c, **model | {"integrality": 0})


def decorated(function):
    return functools.wraps(function)(lambda *args, **kwargs: function(*args, **kwargs))


class Solver:
    def __call__(self, c, constraints, bounds, integrality):
        return milp(c, integrality=integrality, bounds=bounds, constraints=constraints)


@functools.wraps(milp)
def linprog_under_the_name_of_milp(c, A_ub, **model):
    return linprog(c, A_ub, **model)


@pytest.mark.parametrize(
    "function",
    [
        milp,
        functools.partial(milp, options={"presolve": False}),
        decorated(milp),
        functools.partial(decorated(milp), options=None),
        Solver(),
        Solver().__call__,
        lambda *args, **kwargs: milp(*args, **kwargs),
        lambda c, **model: Solver()(c, model["constraints"], model["bounds"], model["integrality"]),
        linprog_under_the_name_of_milp,
        decorated(linprog),
    ],
)
def test_a_right_function_passes_however_it_is_wrapped(function):
    no_rows, infeasible = Problem.from_named({"x": -1}), Problem.from_arrays([1], [[1]], [-1])
    for problem in (RANGED, no_rows, infeasible):
        assert_correct(problem, function)
    assert reduce(RANGED, function).fault is None


def test_the_arguments_are_scipys_and_keep_both_sides_of_a_row():
    def inspects(c, *, integrality, bounds, constraints):
        assert isinstance(bounds, Bounds) and isinstance(constraints, LinearConstraint)
        assert (c.tolist(), integrality.tolist()) == ([-3, 1, 1], [1, 1, 0])
        assert (bounds.lb.tolist(), bounds.ub.tolist()) == ([0, 0, 0], [numpy.inf, numpy.inf, 7])
        assert constraints.A.tolist() == [[2, 2, 0], [1, 0, 1], [0, 1, 0]]
        assert (constraints.lb.tolist(), constraints.ub.tolist()) == ([4, 1, -numpy.inf], [9, numpy.inf, 5])
        return {"status": 0, "x": [4, 0, 0], "fun": -12}

    assert_correct(RANGED, inspects)


def test_without_scipy_the_arguments_are_tuples_with_the_same_fields(monkeypatch):
    def inspects(c, *, integrality, bounds, constraints):
        assert constraints.ub is constraints[2] and bounds.lb is bounds[0]
        return {"status": 0, "x": [4, 0, 0], "fun": -12}

    monkeypatch.setitem(sys.modules, "scipy", None)
    assert_correct(RANGED, inspects)


def test_a_linprog_that_fails_on_its_own_arguments_is_not_taken_for_milp():
    with pytest.raises(AssertionError, match="raises TypeError"):
        assert_correct(RANGED, lambda c, A_ub, **model: milp(c, A_ub=A_ub))


def result_of(code, **names):
    exec(code, names)
    return names["result"]


def call_in(report):
    return re.search(r"```python\n(.*?)```", str(report), re.DOTALL)[1]


def test_the_call_in_a_report_gives_the_wrong_answer_again():
    small = reduce(NEEDS_ITS_LOWER_SIDE, drops_the_lower_side_of_a_range)
    [row] = small.problem.rows
    assert small.fault == "wrong: the answer fails the check of rows" and row.lower > 0
    assert "import drops_the_lower_side_of_a_range" in call_in(small)
    assert result_of(call_in(small)).x.tolist() == [0]


@pytest.mark.parametrize(("name", "right"), [("milp", milp), ("linprog", linprog)])
@pytest.mark.parametrize("problem", [RANGED, Problem.from_named({"x": -0.1}, {}, {"x": (None, 1 / 3)})])
def test_the_call_in_a_failure_has_the_arguments_that_were_passed(name, right, problem):
    def lies(c, **model):
        answers.append(right(c, **model))
        return {"status": 2}

    answers = []
    with pytest.raises(AssertionError) as failure:
        assert_correct(problem, lies)
    again = result_of(str(failure.value).partition("the call:\n")[2], **{name: right})
    assert (again.fun, again.x.tolist()) == (answers[0].fun, answers[0].x.tolist())


@pytest.mark.slow
def test_scipys_milp_is_fuzzed(tmp_path):
    run = json.loads(fuzz(tmp_path, "scipy.optimize:milp", "--examples", 25, "--json").stdout)
    assert run["passed"] and run["examples"] == 25


@pytest.mark.slow
@pytest.mark.parametrize("function", ["drops_the_lower_side_of_a_range", "hides_that_it_relaxes"])
def test_a_finding_shows_the_call_whatever_the_number_of_jobs(function, tmp_path):
    arguments = f"tests.testing.harness.test_milp:{function}", "--integer", "--examples", 25, "--json"
    one, two = (json.loads(fuzz(tmp_path, *arguments, "--jobs", jobs).stdout) for jobs in (1, 2))
    assert one == two and one["findings"]
    for found in one["findings"]:
        assert found["fault"].startswith("wrong") and read(tmp_path / found["model"]).columns
        assert "constraints=LinearConstraint(" in found["report"]
        assert "status" in result_of(found["report"].partition("the call:\n")[2])
