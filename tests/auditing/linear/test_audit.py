"""The verdict on claims made in Python."""

import json
import pickle
import random
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction as F

import numpy
import pytest

from nrdp_ref import Basis, Claim, InputError, Optimal, Problem, audit, check, read, solve
from tests.auditing.peers import highs_claim
from tests.problems import general
from tests.support import ROOT

named = Problem.from_named
MIN, MAX = (read(ROOT / f"tests/cases/solutions/{sense}.lp") for sense in ("min", "max"))
X = {"a": F(1, 3), "b": 1, "c": 1, "u": 1}
Y = [F(-2, 3), 3, 5]
INFEASIBLE = named({"x": 1, "y": 1}, {"a": ({"x": 1, "y": 1}, ">=", 4), "b": ({"x": 1, "y": 2}, "<=", 2)})
UNBOUNDED = named({"x": 1, "y": 1}, {"a": ({"x": 1, "y": -1}, "==", 4)}, maximize=True)


def places(report):
    return {(fault.check, fault.name) for fault in report.findings if fault.exceeds(report.tolerance)}


def random_problems(count, seed):
    generator = random.Random(seed)
    return [general(generator, generator.choice(["degenerate", "fractional", "whole"])) for _ in range(count)]


@pytest.mark.parametrize(
    ("problem", "claim"),
    [
        (MIN, Claim("optimal")),
        (MIN, Claim(x=X)),
        (MIN, Claim(x=["1/3", 1.0, Decimal(1), numpy.int64(0), numpy.float32(1)])),
        (MIN, Claim(objective="-11/3")),
        (MIN, Claim(y=Y)),
        (MAX, Claim(y={"le": "2/3", "ge": -3, "eq": -5})),
        (MIN, Claim(basis=Basis((0, 1, 2), frozenset({4, 5})))),
        (MIN, Claim("optimal", X, F(-11, 3), Y, reduced_costs={"d": F(49, 6), "u": -11})),
        (MIN, Claim("feasible", {"b": 5, "c": 1}, 20)),
        (INFEASIBLE, Claim("infeasible", objective=float("inf"), y=[1, -1])),
        (INFEASIBLE, Claim("infeasible-or-unbounded")),
        (UNBOUNDED, Claim("infeasible-or-unbounded")),
        (UNBOUNDED, Claim(x=numpy.array([4.0, 0.0]), ray=[2, 2])),
        (named({"x": 1}, bounds={"x": (2, 1)}), Claim("infeasible", y=[])),
        (Problem(()), Claim("optimal", [], 0, [])),
    ],
)
def test_any_true_part_of_an_answer_is_exact(problem, claim):
    report = audit(problem, claim, tolerance=0)
    assert (report.verdict, report.findings) == ("exact", ())
    assert check(problem, report.truth.certificate)


@pytest.mark.parametrize(
    ("problem", "claim", "expected"),
    [
        (MIN, Claim(x=X | {"a": 1}), {("rows", "le"), ("gap", ""), ("point", "a")}),
        (MIN, Claim(x=X | {"u": 2}), {("bounds", "u"), ("gap", ""), ("point", "u")}),
        (MIN, Claim(x=X | {"b": 2}), {("gap", ""), ("point", "b")}),
        (MIN, Claim(x=X, objective=-3), {("objective", ""), ("gap", "")}),
        (MIN, Claim(objective=-4), {("gap", "")}),
        (MIN, Claim(x=X | {"c": float("nan")}), {("numbers", "c")}),
        (MIN, Claim(x=X, y=[Decimal("NaN"), 3, numpy.inf]), {("numbers", "le"), ("numbers", "eq")}),
        (MIN, Claim(x=X, objective=float("-inf")), {("numbers", "")}),
        (MIN, Claim(x=X, y=[F(-2, 3), 4, 5]), {("dual feasibility", "b")}),
        (MIN, Claim(y=[F(-2, 3), 2, 5]), {("complementarity", "b")}),
        (MIN, Claim(x=X, y=Y, reduced_costs={"d": 8, "u": -11}), {("reduced costs", "d")}),
        (MIN, Claim(x=X, reduced_costs={"d": -8, "u": -11}), {("dual feasibility", "d")}),
        (MIN, Claim(basis=Basis((0, 1, 2), frozenset({5}))), {("basis", "u")}),
        (MIN, Claim(basis=Basis((0, 1, 4))), {("basis", "")}),
        (MIN, Claim("feasible", {"c": 1}), {("rows", "ge")}),
        (INFEASIBLE, Claim("infeasible", y=[1, -3]), {("multipliers", "")}),
        (INFEASIBLE, Claim("infeasible", y=[2, -1]), {("multipliers", "x")}),
        (INFEASIBLE, Claim("infeasible", y=[0, 0]), {("multipliers", "")}),
        (UNBOUNDED, Claim(ray=[1e-9, 0]), {("ray", "a")}),
        (UNBOUNDED, Claim(ray=[0, 0]), {("ray", "")}),
        (UNBOUNDED, Claim(x=[0, 0], ray=[1, 1]), {("rows", "a")}),
    ],
)
def test_a_fault_is_wrong_and_named(problem, claim, expected):
    report = audit(problem, claim)
    assert (report.verdict, places(report)) == ("wrong", expected)
    assert all(finding.detail in str(report) for finding in report.findings)


def test_figures_are_exact():
    report = audit(MIN, Claim(x=X | {"a": "0.3333334"}, objective="-3.666667"))
    figures = {finding.check: (finding.name, finding.amount, finding.relative) for finding in report.findings}
    assert report.verdict == "within-tolerance"
    assert report.recomputed_objective == F("-3.6666668")
    assert figures == {
        "rows": ("le", F("2e-7"), F("2e-7") / F("1.0000002")),
        "objective": ("", F("2e-7"), F("2e-7") / F("3.666667")),
        "gap": ("", F("1e-6") / 3, F("1e-6") / 11),
    }


def test_the_tolerance_is_the_last_value_that_passes():
    problem = named({"x": 0}, {"r": ({"x": 1}, ">=", 1)})
    assert audit(problem, Claim(x=["0.999999"]), tolerance=1e-6).verdict == "within-tolerance"
    assert audit(problem, Claim(x=["0.9999989999999999999999"])).verdict == "wrong"


@pytest.mark.parametrize(
    ("row", "x", "verdict"),
    [
        (({"x": 1, "y": -1}, "==", 0), [1e12, 1e12 + 2**-13], "within-tolerance"),
        (({"x": 1, "y": -1}, "==", 0), [1e9, 1e9 + 1], "wrong"),
        (({"x": 1, "y": -1}, "==", 10**9), [1e9 + 1, 0], "within-tolerance"),
        (({"x": 1, "y": -1}, "==", 0), [1e-15, 0], "within-tolerance"),
        (({"x": 1, "y": -1}, "==", 0), [1e-4, 0], "wrong"),
        (({"x": "1e-9"}, ">=", "1e-9"), [0, 0], "wrong"),
        (({"x": 1, "y": -(10**9)}, "<=", 0), [5, 0], "wrong"),
    ],
    ids=["last digit", "cancelling terms", "large bound", "noise", "small fault", "tiny row", "big M"],
)
def test_the_tolerance_follows_the_size_of_the_row(row, x, verdict):
    assert audit(named({"x": 0, "y": 0}, {"r": row}), Claim(x=x)).verdict == verdict


@pytest.mark.parametrize(
    "options", [{"objective": {"x": "-1e-9"}}, {"objective": {"x": -1}, "constant": 10**12}]
)
def test_neither_tiny_costs_nor_a_large_constant_hide_a_gap(options):
    assert ("gap", "") in places(audit(named(bounds={"x": (0, 1)}, **options), Claim(x=[0])))


def test_any_of_several_optima_and_duals_is_exact():
    rows = {"a": ({"x": 1, "y": 1}, ">=", 2), "b": ({"x": 2, "y": 2}, ">=", 4)}
    for x, y in [([2, 0], [1, 0]), ([0, 2], [0, 0.5]), ([1, 1], [0.5, 0.25])]:
        assert audit(named({"x": 1, "y": 1}, rows), Claim("optimal", x, 2, y)).verdict == "exact"


@pytest.mark.parametrize(
    ("problem", "claim"),
    [(MAX, Claim(x=X, y=Y)), (MAX, Claim(y=Y)), (INFEASIBLE, Claim("infeasible", y=[-1, 1]))],
)
def test_duals_of_the_opposite_sign_are_named(problem, claim):
    report = audit(problem, claim)
    assert report.verdict == "wrong"
    assert list(map(str, report.findings)) == ["dual signs: the duals would be right with the opposite sign"]


@pytest.mark.parametrize(("stated", "hint"), [(1, "left out"), (-6, "opposite sign")])
def test_a_mistaken_constant_is_named(stated, hint):
    assert hint in str(
        audit(named({"x": 1}, bounds={"x": (1, 2)}, constant=7), Claim(x=[1], objective=stated))
    )


def squeezed(lower, upper):
    return named({"x": 1}, {"above": ({"x": 1}, ">=", lower), "below": ({"x": 1}, "<=", upper)})


def sloped(cost):
    return named({"x": cost, "y": 1})


def test_the_solve_starts_from_the_claims_basis():
    cold = audit(MIN, Claim("optimal")).truth
    assert cold.pivots > 0
    assert audit(MIN, Claim(basis=cold.basis)).truth.pivots == 0


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [(Claim(x=X | {"a": 1}), "wrong"), (Claim(x=X, y=Y), "exact"), (Claim(x=X | {"b": 2}), None)],
)
def test_a_time_limit_keeps_what_was_established(claim, verdict):
    report = audit(MIN, claim, time_limit=0)
    assert (report.verdict, report.truth) == (verdict, None)
    assert "rows" in report.checks and "gap" not in report.checks
    assert "time limit" in str(report)


@pytest.mark.parametrize(
    ("claim", "options", "message"),
    [
        (Claim(), {}, "empty"),
        (Claim(x=[1, 2]), {}, "x has 2 entries, but the model has 5 columns"),
        (Claim(y={"a": 1}), {}, "no row 'a'"),
        (Claim(x="12345"), {}, "expected a list"),
        (Claim(x=[0, 0, None, 0, 0]), {}, r"x\[2\]"),
        (Claim(basis=Basis((0, 1, 8))), {}, "no variable 8"),
        (Claim("infeasible", ray=[0] * 5), {}, "as y"),
        (Claim("optimal"), {"tolerance": -1}, "tolerance"),
        (Claim("optimal"), {"tolerance": "tight"}, "tolerance"),
        (Claim("optimal"), {"time_limit": -1}, "time_limit"),
        ("model.sol", {}, "read_solution"),
    ],
)
def test_bad_input_gets_no_verdict(claim, options, message):
    with pytest.raises(InputError, match=message):
        audit(MIN, claim, **options)


def test_an_unknown_status_is_refused():
    with pytest.raises(InputError, match="'solved'"):
        Claim("solved")


def test_a_report_pickles_and_turns_into_json():
    report = audit(MIN, Claim(x=X | {"u": 2}))
    assert pickle.loads(pickle.dumps(report)) == report
    data = json.loads(json.dumps(report.to_json()))
    assert data["truth"] == {"status": "optimal", "objective": "-11/3"}
    assert data["findings"][0] == {
        "check": "bounds",
        "detail": "column 'u' is 1 above its upper bound 1",
        "amount": "1",
        "relative": "1/2",
        "kind": "column",
        "name": "u",
        "verdict": "wrong",
    }


def test_at_tolerance_zero_the_audit_agrees_with_the_checker():
    generator, verdicts = random.Random(1), Counter()
    for problem in random_problems(400, seed=2):
        true = solve(problem).certificate
        parts = {name: list(getattr(true, name)) for name in ("x", "y", "ray") if hasattr(true, name)}
        if vector := generator.choice(list(parts.values())):
            vector[generator.randrange(len(vector))] += generator.choice([-1, 0, 1])
        verdict = audit(problem, Claim(true.status, **parts), tolerance=0).verdict
        assert verdict == ("exact" if check(problem, type(true)(**parts)) else "wrong")
        verdicts[true.status, verdict] += 1
    assert len(verdicts) == 6


@pytest.mark.parametrize("count", [400, pytest.param(6000, marks=pytest.mark.slow)])
def test_honest_answers_raise_no_alarm(count):
    statuses = Counter()
    for problem in random_problems(count, seed=count):
        if (claim := highs_claim(problem)) is not None:
            report = audit(problem, claim)
            statuses[claim.status, report.verdict] += 1
            # HiGHS's presolver can call an unbounded problem infeasible. That alarm is a true one.
            assert report.verdict != "wrong" or (claim.status, report.truth.status) == (
                "infeasible",
                "unbounded",
            )
    assert min(statuses[status, "within-tolerance"] for status in ("optimal", "infeasible", "unbounded")) > 0


def test_a_dropped_row_is_caught_whenever_it_changes_the_optimum():
    changed = 0
    for problem in random_problems(300, seed=3):
        true, careless = (solve(p).certificate for p in (problem, replace(problem, rows=problem.rows[1:])))
        if isinstance(careless, Optimal) and getattr(true, "objective", None) != careless.objective:
            changed += 1
            assert ("rows", "r0") in places(audit(problem, Claim(x=list(map(float, careless.x)))))
    assert changed > 20
