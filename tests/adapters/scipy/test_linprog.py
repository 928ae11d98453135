"""`linprog` against SciPy's."""

import inspect
import pickle
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from math import inf, nan

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse

from nrdp_ref import InputError, InputWarning, check, linprog, solve
from tests.adapters.samples import (
    KNAPSACK_CAPACITY,
    KNAPSACK_WEIGHTS,
    dense,
    has_one_primal_and_dual_optimum,
    rounded,
    samples,
)
from tests.support import ROOT

GROUPS = ("ineqlin", "eqlin", "lower", "upper")
SMALL = {"c": [-3, -2], "A_ub": [[2, 1], [1, 1], [1, 0]], "b_ub": [10, 8, 4]}


def arguments_of(problem):
    at_most, equal = [], []
    for row in problem.rows:
        coefficients = np.array(dense(problem, row))
        if row.lower is not None and row.lower == row.upper:
            equal.append((coefficients, float(row.upper)))
            continue
        at_most += [] if row.upper is None else [(coefficients, float(row.upper))]
        at_most += [] if row.lower is None else [(-coefficients, -float(row.lower))]
    arguments = {"c": [float(column.cost) for column in problem.columns]}
    for suffix, rows in (("ub", at_most), ("eq", equal)):
        if rows:
            arguments[f"A_{suffix}"], arguments[f"b_{suffix}"] = map(np.array, zip(*rows, strict=True))
    return arguments | {"bounds": [(rounded(c.lower), rounded(c.upper)) for c in problem.columns]}


@pytest.mark.parametrize("count", [40, pytest.param(200, marks=pytest.mark.slow)])
def test_values_and_marginals_equal_scipys(count):
    seen = Counter()
    for problem in samples("scipy", count):
        arguments = arguments_of(problem)
        ours = linprog(**arguments)
        theirs = scipy.optimize.linprog(**arguments, options={"presolve": False})
        if theirs.status == 4:
            # Without its presolve, the HiGHS in SciPy 1.13 can give up.
            theirs = scipy.optimize.linprog(**arguments)
        assert (ours.status, ours.success) == (theirs.status, theirs.success)
        assert check(ours.problem, ours.certificate)
        seen[ours.status] += 1
        if not ours.success:
            assert [ours.x, ours.fun, ours.slack, ours.con, ours.lower.marginals] == [None] * 5
            continue
        assert ours.fun == pytest.approx(theirs.fun)
        if has_one_primal_and_dual_optimum(solve(ours.problem)):
            seen["unique"] += 1
            for field in ("x", "slack", "con"):
                assert ours[field] == pytest.approx(list(theirs[field]), abs=1e-9)
            for group in GROUPS:
                for field in ("residual", "marginals"):
                    assert ours[group][field] == pytest.approx(list(theirs[group][field]), abs=1e-9)
    assert min(seen[0], seen[2], seen[3], seen["unique"]) >= count // 10


def test_signature_and_fields_are_scipys():
    ours, theirs = (inspect.signature(f).parameters.values() for f in (linprog, scipy.optimize.linprog))
    assert [(p.name, p.default, p.kind) for p in ours] == [(p.name, p.default, p.kind) for p in theirs]
    assert set(linprog(**SMALL)) == set(scipy.optimize.linprog(**SMALL)) | {"certificate", "problem"}


def test_a_linear_program_has_no_nodes_and_no_gap():
    ours, theirs = linprog(**SMALL), scipy.optimize.linprog(**SMALL)
    assert (ours.mip_node_count, ours.mip_gap) == (theirs.mip_node_count, theirs.mip_gap) == (0, 0)
    assert ours.mip_dual_bound == theirs.fun
    unbounded = linprog([-1])
    assert (unbounded.mip_node_count, unbounded.mip_dual_bound, unbounded.mip_gap) == (0, None, None)


def test_every_number_is_an_exact_fraction():
    result = linprog([-1, -1], [[3, 1], [1, 3]], [1, 1], [[1, -1]], [0], bounds=(0, 2))
    assert (result.x, result.fun) == ([Fraction(1, 4)] * 2, Fraction(-1, 2))
    numbers = [result.fun, *result.x, *result.slack, *result.con]
    numbers += [value for group in GROUPS for values in result[group].values() for value in values]
    assert {type(value) for value in numbers} == {Fraction}
    assert linprog([1]).upper.residual == [inf]


def test_result_is_a_dict_that_pickles_and_prints():
    result = linprog([-1], [[3]], [1])
    assert pickle.loads(pickle.dumps(result)).ineqlin.marginals == result["ineqlin"]["marginals"]
    assert "x: [1/3]" in repr(result)
    assert not hasattr(result, "spam")


@pytest.mark.parametrize(
    "bounds",
    [
        None,
        [],
        [[]],
        (1, 2),
        [(1, 2)],
        [[1], [2]],
        (None, None),
        (-inf, 3),
        (inf, inf),
        (-inf, -inf),
        (2, 1),
        [(1, nan), (nan, 3)],
        [(1, 2), (3, 2)],
        np.array([[1, None], [None, 3]], dtype=float),
        np.array([1, 2]),
    ],
    ids=str,
)
def test_bounds_are_read_as_scipy_reads_them(bounds):
    ours, theirs = (f([1, -1], [[0, 1]], [5], bounds=bounds) for f in (linprog, scipy.optimize.linprog))
    assert (ours.status, ours.fun) == (theirs.status, theirs.fun)


@pytest.mark.parametrize(
    "arguments",
    [
        {"c": -1, "A_ub": [[2]], "b_ub": 3},
        {"c": np.float64(-1), "A_ub": [[2]], "b_ub": np.array(3)},
        {"c": [[-3, -2]], "b_ub": [[10], [8], [4]]},
        {"c": np.array([[-3], [-2]]), "b_ub": np.array([[[10, 8, 4]]])},
        {"c": range(-3, -1), "A_ub": scipy.sparse.csr_array(SMALL["A_ub"])},
        {"A_eq": np.zeros((0, 2)), "b_eq": []},
        {"integrality": 0},
        {"integrality": 1, "b_ub": [10, 7.5, 3.5]},
        {"integrality": np.array([True, False]), "b_ub": [10, 9, 3.5]},
        {"integrality": np.zeros(2, dtype=bool), "method": "HiGHS-DS"},
        {"options": {"presolve": False, "dual_feasibility_tolerance": 1e-9}},
    ],
    ids=lambda arguments: "-".join(arguments),
)
@pytest.mark.filterwarnings("error::nrdp_ref.InputWarning")
def test_shapes_that_scipy_takes(arguments):
    ours, theirs = (f(**SMALL | arguments) for f in (linprog, scipy.optimize.linprog))
    assert ours.x == list(theirs.x)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"integrality": [0, 2]}, "semi-continuous"),
        ({"integrality": [0, 1, 1]}, "integrality has 3 entries"),
        ({"options": {"mip_max_nodes": -1}}, "mip_max_nodes must be an integer"),
        ({"method": "ekki"}, "method must be one of"),
        ({"c": None}, "c: expected a list"),
        ({"c": [1, nan]}, r"c\[1\]: nan"),
        ({"b_ub": [1, 2]}, "3 rows, but b_ub has 2"),
        ({"bounds": [(0, 1)] * 3}, "bounds has 3 pairs"),
        ({"bounds": [(0, 1), (0, 1, 2)]}, r"bounds\[1\]"),
        ({"bounds": 1}, "bounds"),
        ({"options": {"maxiter": 1.5}}, "maxiter must be an integer"),
        ({"options": {"maxiter": -1}}, "maxiter must be an integer"),
        ({"options": {"time_limit": -1}}, "time_limit must be"),
        ({"options": {"floats": "rounded"}}, "floats must be"),
        ({"options": 3}, "options must be a dict"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        linprog(**SMALL | arguments)


@pytest.mark.parametrize("arguments", [{"x0": [0, 0]}, {"options": {"maxitr": 1}}])
def test_unused_input_warns_at_the_caller(arguments):
    with pytest.warns(InputWarning, match="x0|maxitr") as caught:
        assert linprog(**SMALL | arguments).fun == -18
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("options", "word", "pivots"), [({"maxiter": 1}, "Iteration", 1), ({"time_limit": 0}, "Time", 0)]
)
def test_a_limit_gives_status_1_and_no_answer(options, word, pivots):
    result = linprog(**SMALL, options=options)
    assert (result.status, result.success, result.nit) == (1, False, pivots)
    assert (result.x, result.certificate) == (None, None)
    assert result.message.startswith(word)


def test_a_list_of_false_flags_marks_no_integer():
    assert linprog([-1, -1], [[2, 4]], [1], integrality=[False, False]).x == [Fraction(1, 2), 0]


def test_a_limit_that_is_just_enough_is_not_reached():
    assert linprog(**SMALL, options={"maxiter": linprog(**SMALL).nit}).success


def test_infeasibility_by_rounding_points_to_decimals():
    arguments = {"c": [1, 1], "A_eq": [[1, 0], [0, 1], [1, 1]], "b_eq": [0.1, 0.2, 0.3]}
    assert "decimal" in linprog(**arguments).message
    assert linprog(**arguments, options={"floats": "decimal"}).fun == Fraction(3, 10)
    assert "decimal" not in linprog([1], [[1]], [-0.5]).message


def test_only_the_standard_library_is_needed():
    script = "from nrdp_ref import linprog; print(linprog([-1], [[3]], [1]).fun)"
    run = subprocess.run([sys.executable, "-S", "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert (run.stdout, run.stderr) == ("-1/3\n", "")


@pytest.mark.parametrize("library", ["cvxpy", "pulp", "pyomo"])
def test_a_missing_extra_gives_the_install_command(library):
    command = [sys.executable, "-S", "-c", f"from nrdp_ref.adapters.{library} import NRDP"]
    last = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stderr.splitlines()[-1]
    assert last.startswith(f"ImportError: {library} is not installed")
    assert "pip install" in last
    assert f"[{library}]" in last


def test_an_integer_program_has_scipys_fields_and_no_marginals():
    given = {"c": [-1, -1], "A_ub": [[2, -2], [-8, 10]], "b_ub": [-1, 13], "integrality": [1, 1]}
    ours, theirs = linprog(**given), scipy.optimize.linprog(**given)
    assert set(theirs) <= set(ours)
    assert (ours.x, ours.fun, ours.slack, ours.lower.residual) == ([1, 2], -3, [1, 1], [1, 2])
    assert (ours.mip_dual_bound, ours.mip_gap, ours.ineqlin.marginals) == (-3, 0, None)
    assert ours.mip_node_count > 0 and check(ours.problem, ours.certificate)
    assert linprog([1], A_eq=[[2]], b_eq=[1], integrality=1).status == 2
    assert linprog([-1], integrality=1).status == 3


def test_a_node_limit_gives_the_best_point_and_the_proved_bound():
    weights = KNAPSACK_WEIGHTS
    given = {
        "c": [-w - 10 for w in weights],
        "A_ub": [weights],
        "b_ub": [KNAPSACK_CAPACITY],
        "bounds": (0, 1),
        "integrality": 1,
    }
    stopped = linprog(**given, options={"mip_max_nodes": 30})
    assert (stopped.status, stopped.success, stopped.certificate) == (1, False, None)
    assert stopped.mip_dual_bound <= linprog(**given).fun <= stopped.fun and set(stopped.x) == {0, 1}
    assert stopped.mip_gap == (stopped.fun - stopped.mip_dual_bound) / -stopped.fun > 0
