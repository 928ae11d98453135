"""Every cut holds at every point of the model, and one that fails its proof is dropped and counted."""

import logging
import random
import re
from fractions import Fraction

import pytest

from nrdp_ref import Problem, solve
from nrdp_ref.integer.cuts import rounding
from nrdp_ref.modelling.edits import changed, relaxation
from tests.integer.problems import enumerated
from tests.integer.roots import prepared_root
from tests.integer.structured import counting, fixed_charges, packing, sequencing


def least_value(problem, terms):
    """By enumeration. Minus infinity if there is no least."""
    columns = [column._replace(cost=Fraction(terms.get(j, 0))) for j, column in enumerate(problem.columns)]
    status, value = enumerated(changed(problem, columns=columns, maximize=False, constant=Fraction(0)))
    return {"optimal": value, "infeasible": float("inf"), "unbounded": -float("inf")}[status]


@pytest.mark.parametrize(
    ("separator", "family"),
    [
        ("gomory", counting),
        ("gomory", fixed_charges),
        ("aggregation", packing),
        ("aggregation", fixed_charges),
        ("aggregation", sequencing),
        ("implied-bounds", fixed_charges),
        ("cliques", packing),
    ],
)
def test_no_cut_removes_a_point(separator, family):
    count = 0
    for seed in range(100):
        problem = family(random.Random(seed))
        root = prepared_root(problem, ["propagation", "probing", separator])
        for cut in root.program.cuts[:2] if root and root.incumbent.x is None else ():
            assert least_value(problem, cut.terms) >= Fraction(cut.lower.bound, root.domain.unit)
            count += 1
        if count >= 8:
            break
    assert count >= 8


def test_aggregation_finds_the_flow_cover_of_a_single_node():
    # Two arcs of capacity 7 and 5 cover a limit of 10, so x + y ≤ 10 − 5(1 − a) − 3(1 − b).
    rows = {
        "limit": ({"x": 1, "y": 1}, "<=", 10),
        "a": ({"x": 1, "a": -7}, "<=", 0),
        "b": ({"y": 1, "b": -5}, "<=", 0),
    }
    costs, bounds = {"x": -2, "y": -2, "a": 7, "b": 6}, dict.fromkeys("ab", (0, 1))
    problem = Problem.from_named(costs, rows, bounds, integers=["a", "b"])
    cuts = prepared_root(problem, ["aggregation"]).program.cuts
    assert solve(relaxation(problem)).objective < enumerated(problem)[1]
    assert ({0: -1, 1: -1, 2: 5, 3: 3}, -2) in [(cut.terms, cut.lower.bound >> 20) for cut in cuts]


def test_a_cut_that_fails_its_proof_is_dropped_and_counted(prepared_at_once, monkeypatch, caplog):
    def careless(terms, domain):
        """Its coefficients are too small, which no bound makes up for on a column with no upper bound."""
        return {j: a - abs(a) // 2 - 1 for j, a in terms.items() if a != 1}, 1

    monkeypatch.setattr(rounding, "_shortened", careless)
    monkeypatch.setattr("nrdp_ref.integer.tuning.TURNED_OFF", {"propagation"})
    with caplog.at_level(logging.INFO, "nrdp_ref"):
        for seed in range(5):
            problem = fixed_charges(random.Random(seed))
            assert solve(problem).objective == enumerated(problem)[1]
    assert sum(map(int, re.findall(r"(\d+) dropped as unproved", caplog.text))) >= 5


def test_numbers_that_are_too_long_get_no_cuts_and_the_log_says_so(prepared_at_once, caplog):
    problem = Problem.from_arrays(
        [-3, -2, -4], [[10**60 + 1, 10**60 + 7, 10**60 - 3]], [25 * 10**59], bounds=(0, 2), integrality=1
    )
    with caplog.at_level(logging.INFO, "nrdp_ref"):
        assert solve(problem).objective == enumerated(problem)[1]
    assert "too long for doubles" in caplog.text
