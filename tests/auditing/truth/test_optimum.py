"""A claimed objective is held to the optimum, of the problem or of its neighbour."""

import io
from fractions import Fraction as F

import pytest

from nrdp_ref import Basis, Claim, Problem, audit, read_solution
from tests.auditing.linear.test_audit import places
from tests.auditing.measuring.test_strictness import difference, named


@pytest.mark.parametrize("bounds", [None, {"y": (10**9, None)}])
def test_the_gap_is_on_the_scale_of_the_optimum(bounds):
    problem = difference(1, bounds=bounds)
    assert ("gap", "") in places(audit(problem, Claim(x=[1e9 + 1000, 1e9])))
    assert ("gap", "") in places(audit(problem, Claim(objective=2)))


def test_a_constant_that_cancels_hides_no_gap():
    problem = named({"x": 1}, bounds={"x": (10**9, None)}, constant=-(10**9))
    assert ("gap", "") in places(audit(problem, Claim(x=[1e9 + 100])))


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize(
    ("parts", "verdict"),
    [
        ({"x": [0, 1000]}, "within-tolerance"),
        ({"x": [5e9, 1000], "objective": 1500}, "within-tolerance"),
        ({"objective": 1000}, "within-tolerance"),
        ({"x": [0, 999]}, "wrong"),
        ({"x": [1e10, 0], "objective": 1000}, "wrong"),
        ({"objective": 0}, "wrong"),
        ({"objective": 10**6}, "wrong"),
        ({"basis": Basis((2,))}, "wrong"),
    ],
)
def test_a_borderline_unbounded_problem_has_a_gap_too(parts, verdict, sense):
    problem = named({"x": sense * F("1e-7"), "y": sense}, {"a": ({"y": 1}, "<=", 1000)}, maximize=sense > 0)
    parts = parts | ({"objective": sense * parts["objective"]} if "objective" in parts else {})
    assert audit(problem, Claim("optimal", **parts)).verdict == verdict


def test_a_borderline_report_names_no_optimum_that_does_not_exist():
    problem = named({"x": 0, "y": 1}, {"r": ({"x": 1}, "<=", "-1e-9")})
    text = str(audit(problem, Claim(x=[0, 7])))
    assert "truth:   infeasible" in text and "7 worse than 0, the optimum once the borderline" in text
    assert "than the optimum" not in text and "certified one" not in text


@pytest.mark.parametrize(("objective", "verdict"), [(0, "wrong"), (1, "exact"), (5, "exact"), (7, "wrong")])
def test_a_feasible_objective_must_be_attained(objective, verdict):
    problem = named({"x": 1}, bounds={"x": (1, 6)})
    assert audit(problem, Claim("feasible", objective=objective)).verdict == verdict


def test_a_nearly_feasible_point_may_not_beat_the_optimum():
    problem = named({"x": 10**9}, {"r": ({"x": 1}, ">=", 0)}, {"x": (None, None)})
    assert places(audit(problem, Claim("feasible", [-1e-7]))) == {("gap", "")}


@pytest.mark.parametrize("maximize", [True, False])
@pytest.mark.parametrize("integers", [[], ["n"]])
@pytest.mark.parametrize(
    ("objective", "verdict"), [("10.99995000", "within-tolerance"), ("11.00020000", "wrong")]
)
def test_a_borderline_neighbour_is_no_sharper_than_the_printed_point(objective, verdict, integers, maximize):
    rows = {"r": ({"x": 1}, ">=", "10.99995000000001")}
    bounds = {"x": (0, "10.99995"), "n": (0, 0)}
    problem = Problem.from_named({"x": 1, "n": 1}, rows, bounds, maximize=maximize, integers=integers)
    text = f"Value of objective function: {objective}\n\nActual values of the variables:\nx 10.9999\nn 0\n"
    assert audit(problem, read_solution(io.StringIO(text), problem)).verdict == verdict
