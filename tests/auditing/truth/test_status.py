"""A false status is wrong, unless the problem is borderline."""

from dataclasses import replace
from fractions import Fraction as F

import pytest

from nrdp_ref import Claim, audit
from tests.auditing.linear.test_audit import INFEASIBLE, MIN, UNBOUNDED, named, places, sloped, squeezed


@pytest.mark.parametrize(
    "status", ["optimal", "infeasible", "unbounded", "infeasible-or-unbounded", "feasible"]
)
@pytest.mark.parametrize(
    ("problem", "true"),
    [
        (MIN, {"optimal", "feasible"}),
        (INFEASIBLE, {"infeasible", "infeasible-or-unbounded"}),
        (UNBOUNDED, {"unbounded", "infeasible-or-unbounded", "feasible"}),
    ],
)
def test_every_false_status_is_wrong(problem, true, status):
    assert audit(problem, Claim(status)).verdict == ("exact" if status in true else "wrong")


@pytest.mark.parametrize(
    ("problem", "claim", "distance"),
    [
        (squeezed("1.00000000001", 1), Claim("optimal", [1], 1), F(1, 200000000001)),
        (squeezed("1.00000000001", 1), Claim("optimal"), F(1, 200000000001)),
        (squeezed(1, "1.00000000001"), Claim("infeasible"), F(1, 200000000001)),
        (squeezed(1, "1.00000000001"), Claim("infeasible-or-unbounded"), F(1, 200000000001)),
        (squeezed(10**9 + 1, 10**9), Claim("feasible"), F(1, 2 * 10**9 + 1)),
        (named({"x": 1}, bounds={"x": ("1e-9", 0)}), Claim(x=[0]), F("5e-10")),
        (named({"x": 1}, bounds={"x": (0, "1e-9")}), Claim("infeasible"), F("5e-10")),
        (sloped("-1e-9"), Claim("optimal", [0, 0], 0), F("1e-9")),
        (sloped("1e-9"), Claim("unbounded"), F("1e-9")),
        (replace(named({"x": "1e-9", "y": -1}), maximize=True), Claim("optimal"), F("1e-9")),
    ],
)
def test_a_borderline_status_comes_with_its_exact_distance(problem, claim, distance):
    report = audit(problem, claim)
    [finding] = [finding for finding in report.findings if finding.check == "status"]
    assert (report.verdict, report.borderline, finding.relative) == ("within-tolerance", True, distance)
    assert "borderline" in str(report)
    assert audit(problem, claim, tolerance=distance).borderline
    for tolerance in (0, distance * F(999, 1000)):
        strict = audit(problem, claim, tolerance=tolerance)
        assert (strict.verdict, strict.borderline) == ("wrong", False)


def test_the_distance_is_that_of_the_worst_of_several_infeasible_subsystems():
    rows = {f"r{k}": ({f"x{k}": 1}, "<=", F(-k, 10**8)) for k in (1, 3, 2)}
    [finding] = audit(named({"x1": 1}, rows), Claim("optimal")).findings
    assert finding.relative == F(3, 2 * 10**8)


def test_bounds_that_meet_exactly_excuse_nothing():
    assert audit(squeezed(1, 1), Claim("infeasible")).verdict == "wrong"
    assert audit(sloped(0), Claim("unbounded")).verdict == "wrong"


def test_a_borderline_status_does_not_excuse_the_rest():
    rows = {"r": ({"x": 1}, "<=", "-1e-9")}
    capped, open_ended = (named({"x": 0, "y": -1}, rows, {"y": (0, top)}) for top in (5, None))
    assert audit(capped, Claim(x=[0, 5])).verdict == "within-tolerance"
    assert places(audit(capped, Claim(x=[0, 4]))) == {("gap", "")}
    assert audit(capped, Claim("unbounded")).verdict == "wrong"
    assert audit(open_ended, Claim("unbounded")).verdict == "within-tolerance"
    assert audit(open_ended, Claim(x=[0, 5])).verdict == "wrong"
