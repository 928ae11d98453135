"""`milp` against SciPy's."""

import inspect
import pickle
import random
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from itertools import product
from math import inf, nan

import numpy as np
import pytest
import scipy.optimize
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint
from scipy.sparse import coo_array, csc_matrix, csr_array, dok_array, lil_matrix

from nrdp_ref import InputError, InputWarning, check, milp
from tests.adapters.samples import KNAPSACK_CAPACITY, KNAPSACK_WEIGHTS
from tests.support import ROOT

A, LOWER, UPPER = [[-1, 1], [3, 2], [2, 3]], [-2, -inf, 1], [1, 12, 12]
SMALL = {"c": [-2, -5], "integrality": 1, "bounds": (0, 9), "constraints": (A, LOWER, UPPER)}
ROWS = list(zip(A, LOWER, UPPER, strict=True))
FIGURES = ("mip_node_count", "mip_dual_bound", "mip_gap")


def test_signature_and_fields_are_scipys():
    ours, theirs = (inspect.signature(f).parameters.values() for f in (milp, scipy.optimize.milp))
    assert [(p.name, p.default, p.kind) for p in ours] == [(p.name, p.default, p.kind) for p in theirs]
    assert set(milp(**SMALL)) == set(scipy.optimize.milp(**SMALL)) | {"certificate", "problem"}


@pytest.mark.parametrize("count", [30, pytest.param(150, marks=pytest.mark.slow)])
def test_the_optimum_is_the_best_of_all_integer_points(count):
    generator, seen = random.Random("milp"), Counter()
    for _ in range(count):
        c, *matrix = np.array([[generator.randint(-5, 5) for _ in range(3)] for _ in range(3)])
        lower = [generator.choice([-inf, generator.randint(-9, 9) / 2]) for _ in matrix]
        upper = [generator.choice([inf, generator.randint(-9, 9) / 2]) for _ in matrix]
        values = [
            c @ x
            for x in product(range(-1, 3), range(3), range(-2, 3))
            if all(low <= row @ x <= high for low, row, high in zip(lower, matrix, upper, strict=True))
        ]
        result = milp(c, integrality=1, bounds=([-1.5, 0, -2], 2.5), constraints=(matrix, lower, upper))
        assert (result.status, result.fun) == ((0, min(values)) if values else (2, None))
        assert check(result.problem, result.certificate)
        seen[result.status] += 1
    assert min(seen[0], seen[2]) >= count * 2 // 15


@pytest.mark.parametrize(
    "arguments",
    [
        *({"constraints": (kind(A), LOWER, UPPER)} for kind in (np.array, csr_array, csc_matrix, dok_array)),
        {"constraints": LinearConstraint(lil_matrix(A), LOWER, UPPER)},
        {"constraints": LinearConstraint(csc_matrix(A).todense(), ub=5)},
        {"constraints": (csc_matrix(A).todense(), -inf, [5])},
        {"constraints": (np.array([[True, True]]), 0, 3.5)},
        {"constraints": [A, LOWER, UPPER]},
        {"constraints": ([1, 2], 1, 4.5)},
        {"constraints": ROWS},
        {"constraints": tuple(ROWS[:2])},
        {"constraints": [(csr_array([row]), low, high) for row, low, high in ROWS]},
        {"constraints": [LinearConstraint(*row) for row in ROWS]},
        {"constraints": [ROWS[0], LinearConstraint(*ROWS[1]), LinearConstraint(*ROWS[2])]},
        {"constraints": dict(enumerate(ROWS)).values()},
        {"constraints": [([-1, -1], -3), (A,), (A, LOWER, UPPER, True)]},
        {"constraints": [(csr_array([[-1, -k]]), -4) for k in (1, 2, 3)]},
        {"constraints": LinearConstraint(np.zeros((0, 2)), [], [])},
        {"constraints": (np.zeros((0, 2)), 0, 1)},
        {"constraints": []},
        {"constraints": (A, 3, 2)},
        {"constraints": (A, inf, inf)},
        {"constraints": (A, -inf, -inf)},
        {"c": -1, "constraints": (2, 0, 5)},
        {"c": -1, "constraints": ([2], [0], [5])},
        {"c": -1, "constraints": ([[1], [2], [3]], [0, 0, 0], [9, 5, 9])},
        {"c": -1, "constraints": [(1, 0, 9), (2, 0, 5), (3, 0, 9)]},
        {"bounds": None},
        {"bounds": Bounds()},
        {"bounds": Bounds(ub=[5, 1])},
        {"bounds": Bounds(0, 1.5, keep_feasible=True)},
        {"bounds": [(0, 1), (2, 3)]},
        {"bounds": np.array([[0, -1], [9, 0]])},
        {"bounds": (2,)},
        {"bounds": (), "c": [1, 1]},
        {"bounds": (inf, inf)},
        {"bounds": (2, 1)},
        {"bounds": None, "constraints": None, "integrality": None},
        {"integrality": None},
        {"integrality": [0]},
        {"integrality": np.array([True, False])},
        {"integrality": np.array([0.0, 1.0])},
        {"options": {"presolve": False, "mip_rel_gap": 0, "time_limit": 60, "node_limit": 1000}},
    ],
)
@pytest.mark.filterwarnings("error::nrdp_ref.InputWarning")
def test_arguments_are_read_as_scipy_reads_them(arguments):
    ours, theirs = (f(**SMALL | arguments) for f in (milp, scipy.optimize.milp))
    assert (ours.status, ours.success) == (theirs.status, theirs.success)
    for field in ("fun", "mip_dual_bound", "mip_gap"):
        assert ours[field] == pytest.approx(theirs[field], abs=1e-5)
    assert (ours.mip_node_count is None) == (theirs.mip_node_count is None)
    assert check(ours.problem, ours.certificate)


def test_tuples_and_bounds_keep_exact_numbers():
    third = Fraction(1, 3)
    assert milp(-1, integrality=1, constraints=("1/10", None, "3/10")).x == [3]
    assert milp([-1], bounds=Bounds(0, third)).x == [third]
    assert milp([-1], bounds=(None, 2**60 + 1), integrality=1).fun == -(2**60) - 1


def test_floats_are_binary_unless_asked():
    given = {"c": -1, "integrality": 1, "constraints": LinearConstraint(0.1, ub=0.3)}
    assert (milp(**given).x, milp(**given, options={"floats": "decimal"}).x) == ([2], [3])
    assert "decimal" in milp(1, integrality=1, constraints=(0.1, 0.3, 0.3)).message


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"integrality": [0, 2]}, r"integrality\[1\].*semi-continuous"),
        ({"integrality": 3}, "semi-integer"),
        ({"integrality": 0.5}, "must be 0 or 1"),
        ({"integrality": [0, 0, 0]}, "integrality has 3 entries"),
        ({"c": []}, "c is empty"),
        ({"c": coo_array([[1, 2]])}, "c must be dense"),
        ({"bounds": 1}, "bounds must be a Bounds or"),
        ({"bounds": LinearConstraint(np.eye(2), 0, 1)}, "bounds must be a Bounds or"),
        ({"bounds": ([0, 0, 0], 1)}, "bounds.lb has 3 entries, but 2"),
        ({"bounds": (0, [1, nan])}, "bounds, entry 1: nan"),
        ({"c": [1, 1, 1], "bounds": [(0, 1)] * 3}, "bounds.lb has 2 entries, but 3"),
        ({"constraints": LinearConstraint(A, None, 1)}, "constraints, entry 0: nan"),
        ({"constraints": (A, 0, [1, 2])}, "constraints.ub has 2 entries, but 3"),
        ({"constraints": [(A, 0, A)]}, r"constraints\[0\].ub: expected a number or a vector"),
        ({"constraints": [ROWS[0], ([1, 2, 3], 0, 1)]}, r"constraints\[1\].A\[0\] has 3 entries"),
        ({"constraints": ([[1, inf]], 0, 1)}, r"constraints.A\[0\]\[1\]: inf"),
        ({"constraints": NonlinearConstraint(sum, 0, 1)}, "constraints must be a LinearConstraint"),
        ({"constraints": [{"type": "eq", "fun": sum}]}, r"constraints\[0\] must be a LinearConstraint"),
        ({"options": {"node_limit": 1.5}}, "node_limit must be an integer"),
        ({"options": {"floats": "rounded"}}, "floats must be"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        milp(**SMALL | arguments)


def test_an_unknown_option_warns_at_the_caller_and_the_options_stay(capsys):
    options = {"ekki": 1, "disp": True}
    with pytest.warns(InputWarning, match="ekki") as caught:
        result = milp(**SMALL, options=options)
    assert (caught[0].filename, options) == (__file__, {"ekki": 1, "disp": True})
    assert capsys.readouterr().out == result.message + "\n"


def test_a_limit_gives_the_best_point_and_the_proved_bound():
    given = {
        "c": [-weight - 10 for weight in KNAPSACK_WEIGHTS],
        "constraints": (KNAPSACK_WEIGHTS, 0, KNAPSACK_CAPACITY),
        "bounds": (0, 1),
        "integrality": 1,
    }
    stopped = milp(**given, options={"node_limit": 30})
    assert (stopped.status, stopped.success, stopped.certificate) == (1, False, None)
    assert stopped.mip_dual_bound <= milp(**given).fun <= stopped.fun == stopped.x @ given["c"]
    at_once = milp(**given, options={"time_limit": 0})
    assert [at_once[field] for field in ("status", "x", *FIGURES)] == [1, None, None, None, None]


def test_results_pickle_and_the_released_path_of_their_class_holds():
    result = milp(**SMALL)
    assert pickle.loads(pickle.dumps(result)) == result
    assert pickle.loads(b"cnrdp_ref.adapters.scipy\nOptimizeResult\n.") is type(result)


def test_only_the_standard_library_is_needed():
    script = "from nrdp_ref import milp; print(milp([-1], integrality=1, constraints=([[3]], 0, 7)).fun)"
    run = subprocess.run([sys.executable, "-S", "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert (run.stdout, run.stderr) == ("-2\n", "")
