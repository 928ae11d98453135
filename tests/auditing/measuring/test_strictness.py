"""False claims must not pass, true ones must, and the report must not mislead."""

import io
from dataclasses import replace
from fractions import Fraction as F
from math import inf

import pytest

from nrdp_ref import Basis, Claim, InputError, Problem, audit, read_solution, solve
from nrdp_ref.claim import FileDetails
from tests.auditing.linear.test_audit import INFEASIBLE, MIN, UNBOUNDED, X, Y, places, squeezed

named = Problem.from_named
PLAIN = named({"x": 1, "y": 2}, {"r": ({"x": 1, "y": 1}, ">=", 1)})


def difference(least, **options):
    return named({"x": 1, "y": -1}, {"a": ({"x": 1, "y": -1}, ">=", least)}, **options)


def from_file(text, problem, **options):
    return audit(problem, read_solution(io.StringIO(text), problem), **options)


def test_large_duals_that_cancel_excuse_nothing():
    problem = named({"x": 1}, {name: ({"x": 1}, "==", 1) for name in "ab"})
    assert audit(problem, Claim(x=[1], y=[1e9 + 1, -1e9])).verdict == "exact"
    assert audit(problem, Claim(x=[1], y=[1e9 + 101, -1e9])).verdict == "wrong"


def test_a_large_part_that_proves_nothing_excuses_no_multiplier():
    rows = {
        "a": ({"x": 1}, ">=", 1),
        "b": ({"y": 1}, "==", 0),
        "c": ({"y": 1}, "==", 0),
        "d": ({"y": 1}, ">=", 1),
    }
    assert places(audit(named({"x": 0}, rows), Claim("infeasible", y=[1, 1e9, -1e9, 0]))) == {
        ("multipliers", "x")
    }


def test_a_ray_that_gains_nothing_is_wrong_unless_rounding_swallows_the_true_gain():
    rows = {"a": ({"x": 1, "y": -1}, "==", 0)}
    assert audit(named({"x": 1, "y": -1, "z": -1}, rows), Claim(ray=[1.0, 1.0, 0.0])).verdict == "wrong"
    thin = named({"x": 1, "y": -1}, {"a": ({"x": 1 + F(1, 10**20), "y": -1}, "==", 0)})
    assert audit(thin, Claim(ray=[1.0, 1.0])).verdict == "within-tolerance"


@pytest.mark.parametrize(
    ("least", "value", "verdict"),
    [
        (100, "2e+09", "within-tolerance"),
        (101, "2e+09", "wrong"),
        (55, "1e+09", "within-tolerance"),
        (56, "1e+09", "wrong"),
    ],
)
def test_eight_digits_excuse_just_what_they_can_hide(least, value, verdict):
    text = f"Optimal - objective value {least}\n 0 x {value} 0\n 1 y {value} 0\n"
    assert from_file(text, difference(least)).verdict == verdict


@pytest.mark.parametrize(
    ("x", "verdict"), [("1.14286", "within-tolerance"), ("1.14287", "wrong"), ("1.14285", "wrong")]
)
def test_lp_solve_is_judged_to_six_digits(x, verdict):
    problem = named({"x": 1}, {"r": ({"x": 7}, ">=", 8)})
    text = f"\nValue of objective function: 1.14285714\n\nActual values of the variables:\nx {x}\n"
    assert from_file(text, problem).verdict == verdict
    assert from_file(text, problem, tolerance=0).verdict == "wrong"


@pytest.mark.parametrize(
    ("problem", "claim", "unchecked"),
    [
        (INFEASIBLE, Claim("infeasible", x=[0, 0], objective=3, y=[1, -1]), ("the point", "the objective")),
        (PLAIN, Claim("feasible", [1, 0], y=[5]), ("the duals",)),
        (PLAIN, Claim("optimal", [1, 0], ray=[1, 1]), ("the ray",)),
        (UNBOUNDED, Claim(x=[4, 0], objective=1e30, ray=[1, 1]), ("the objective",)),
    ],
)
def test_what_is_not_judged_is_listed_and_is_not_exact(problem, claim, unchecked):
    report = audit(problem, claim)
    assert (report.verdict, report.unchecked) == ("within-tolerance", unchecked)
    assert f"not checked: {unchecked[0]}" in str(report) and report.to_json()["unchecked"] == list(unchecked)


def test_a_time_limit_leaves_a_basis_unchecked():
    report = audit(MIN, Claim(x=X, y=Y, basis=Basis((0, 1, 4))), time_limit=0)
    assert (report.verdict, report.unchecked) == (None, ("the basis",))


def test_a_basis_that_passes_by_a_small_reduced_cost_still_has_a_gap():
    problem = named({"x": "-1e-7", "y": 1}, bounds={"x": (0, 10**9)})
    assert places(audit(problem, Claim(basis=Basis(())))) == {("gap", "")}


@pytest.mark.parametrize(
    ("cost", "verdict"), [(2, "exact"), ("1.5", "exact"), ("2.0000001", "within-tolerance"), (3, "wrong")]
)
def test_reduced_costs_alone_may_be_those_of_any_optimal_duals(cost, verdict):
    problem = named({"x": 1, "y": 2}, {"r": ({"x": 1, "y": 1}, ">=", 1)}, {"x": (1, None)})
    assert audit(problem, Claim(x=[1, 0], reduced_costs=[F(cost) - 1, cost])).verdict == verdict


def test_reduced_costs_alone_may_be_near_those_of_other_optimal_duals():
    problem = named({"x": 1, "y": 2}, {"r": ({"x": 1, "y": 1}, ">=", 1)}, {"x": (1, None)})
    assert audit(problem, Claim(x=[1, 0], reduced_costs=["0.5", "1.5000001"])).verdict == "within-tolerance"


def test_the_search_for_a_culprit_ends_where_many_values_are_free_to_move():
    names = [f"x{j}" for j in range(30)]
    problem = named(
        {"z": 1, **dict.fromkeys(names, 0)}, {"r": ({"z": 1}, ">=", 1)}, dict.fromkeys(names, (0, 9))
    )
    report = audit(problem, Claim(x=[1.001, *[5] * 30]))
    assert report.verdict == "wrong" and not {name for _, name in places(report)} & set(names)


def test_a_status_alone_says_that_it_holds_no_point():
    assert "the claim holds no point" in str(from_file("status optimal\n", PLAIN))
    assert "assumed, as it states no status" in str(from_file("x 1\ny 0\n", PLAIN))


@pytest.mark.parametrize(
    ("problem", "claim", "error"),
    [
        (named({"x": 0}, {"r": ({"x": 1}, ">=", 10**9)}), Claim(x=[10**9 - 50]), 50),
        (named({"x": 1}, bounds={"x": (10**9, None)}), Claim(objective=10**9 + 2), 2),
        (named({"x": 10**9}, {"r": ({"x": 1}, "==", 1)}), Claim(x=[1], y=[10**9], reduced_costs=[3]), 3),
        (difference(1), Claim("feasible", [1e17, 1e17]), 1),
        (squeezed(10**9 + 2, 10**9), Claim("feasible"), 1),
    ],
)
def test_nothing_may_be_off_by_more_than_the_absolute_limit(problem, claim, error):
    verdicts = [
        audit(problem, claim, absolute=limit).verdict for limit in (None, error, F(error) * F("0.99"), 0)
    ]
    assert verdicts == ["within-tolerance", "within-tolerance", "wrong", "wrong"]


@pytest.mark.parametrize("limit", [-1, "small", float("nan")])
def test_a_bad_absolute_limit_is_refused(limit):
    with pytest.raises(InputError, match="absolute"):
        audit(PLAIN, Claim("optimal"), absolute=limit)


@pytest.mark.parametrize(
    ("optimum", "stated", "digits", "words"),
    [
        ("5e-7", 0, 0, "no digit of the objective is right"),
        (0, "1e-12", 0, "the optimum is exactly 0"),
        ("8/7", "1.14286", 6, "6 digits of the objective are right"),
        (-1234, -1239, 3, "3 digits"),
        (-1234, "-1239.1", 2, "2 digits"),
        (2, "2.4", 1, "1 digit of the objective is right"),
        (2, 2, inf, "every digit"),
    ],
)
def test_the_right_digits_of_the_objective_are_counted(optimum, stated, digits, words):
    report = audit(named({"x": 1}, bounds={"x": (optimum, None)}), Claim(objective=stated))
    assert report.objective_digits == digits and words in str(report)
    assert report.to_json()["objective_digits"] == ("all" if digits == inf else digits)


def test_the_hint_names_only_a_column_that_no_optimum_has_at_that_value():
    problem = named({"a": 1, "b": 1, "c": 1}, {"r": ({"a": 1, "b": 1}, "==", 1000), "s": ({"c": 1}, ">=", 5)})
    for a in (0, 400, 1000):
        assert places(audit(problem, Claim(x=[a, 1000 - a, 6]))) == {("gap", ""), ("point", "c")}
    assert places(audit(problem, Claim(x=[400, 400, 5]))) == {("rows", "r"), ("gap", "")}


def test_a_time_limit_holds_no_doubtful_part_against_a_claim():
    shuffled = Claim("optimal", solve(MIN).certificate.x[::-1], _details=FileDetails(may_be_shuffled=True))
    unbounded = Problem.from_arrays([-1], [[-1]], [-1])
    no_status = Claim(None, [1], y=[5], _details=FileDetails(also_written_when="unbounded"))
    for problem, claim in ((MIN, shuffled), (unbounded, no_status)):
        assert audit(problem, claim).verdict == "within-tolerance"
        assert audit(problem, claim, time_limit=0).verdict is None
        assert audit(problem, replace(claim, _details=FileDetails()), time_limit=0).verdict == "wrong"
