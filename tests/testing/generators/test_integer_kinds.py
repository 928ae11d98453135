"""Random integer programs have the structure, the form and the status that were asked for."""

from collections import Counter
from fractions import Fraction
from functools import cache
from math import gcd

import pytest
from hypothesis import given, settings

from nrdp_ref import solve
from nrdp_ref.modelling.edits import relaxation
from nrdp_ref.testing import problems
from nrdp_ref.testing.generators.integer_kinds import INTEGER_KINDS
from nrdp_ref.testing.generators.recipe import Recipe
from nrdp_ref.testing.generators.sequence import mixed_example
from tests.testing.generators.test_kinds import FORMS, assert_in_form, coefficients

DEFAULT = Recipe(integer=True, max_rows=10, max_columns=10)


@cache
def example(number):
    return mixed_example(DEFAULT, 0, number).problem


def bounds_of_integers(problem):
    return [bound for j in problem.integers for bound in problem.columns[j][2:] if bound is not None]


def equations(problem):
    return [row.entries for row in problem.rows if row.lower is not None and row.lower == row.upper]


def implies_an_integer(problem):
    return any(
        len(row) > 1 and [abs(a) for j, a in row if j not in problem.integers] == [1]
        for row in equations(problem)
    )


@pytest.mark.parametrize(
    ("kind", "has_its_mark"),
    [
        (
            "big-m",
            lambda p: any(
                abs(a) >= 10**4 and p.columns[j][2:] == (0, 1) for r in p.rows for j, a in r.entries
            ),
        ),
        ("fractional-bounds", lambda p: any(bound.denominator > 1 for bound in bounds_of_integers(p))),
        ("huge-bounds", lambda p: any(abs(bound) >= 2**31 for bound in bounds_of_integers(p))),
        (
            "common-divisors",
            lambda p: any(len(row) > 1 and gcd(*(int(a) for _, a in row)) > 1 for row in equations(p)),
        ),
        ("implied-integers", implies_an_integer),
        ("decimals", lambda p: Fraction(0.1) in coefficients(p)),
    ],
)
def test_a_kind_has_what_its_name_says(kind, has_its_mark):
    examples = [mixed_example(Recipe(integer=True), 2, n, [INTEGER_KINDS[kind]]) for n in range(20)]
    assert sum(has_its_mark(each.problem) and each.kind == kind for each in examples) >= 3


def answers_among(count):
    """Counts by (status, whether the relaxation has another answer), and of pure and mixed programs."""
    counts = Counter()
    for problem in map(example, range(1, count + 1)):
        integer, relaxed = solve(problem), solve(relaxation(problem))
        counts[
            integer.status, (integer.status, integer.objective) != (relaxed.status, relaxed.objective)
        ] += 1
        counts["pure" if len(problem.integers) == len(problem.columns) else "mixed"] += 1
    return counts


def test_integrality_decides_many_optima():
    counts = answers_among(50)
    assert min(counts[key] for key in (("optimal", True), "pure", "mixed")) >= 10, counts


@pytest.mark.slow
def test_integrality_decides_many_answers():
    counts = answers_among(200)
    wanted = ("optimal", True), ("infeasible", True), ("unbounded", False), "pure", "mixed"
    assert min(counts[key] for key in wanted) >= 4, counts


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("status", ["optimal", "infeasible", "unbounded"])
def test_the_strategy_keeps_to_its_form_and_status(form, status):
    form = "general" if (form, status) == ("feasible-origin", "infeasible") else form

    @settings(max_examples=8)
    @given(problems(integer=True, form=form, status=status, min_size=2, badly_scaled=form == "canonical"))
    def keeps(problem):
        assert_in_form(problem, form)
        assert problem.integers and solve(problem).status == status

    keeps()
