"""Forms, statuses and sizes hold for every kind of problem, and each kind has what its name says."""

from collections import Counter
from fractions import Fraction
from functools import cache, partial
from itertools import combinations

import pytest
from hypothesis import HealthCheck, given, settings

from nrdp_ref import InputError, Problem, solve
from nrdp_ref.rationals.formatting import to_decimal
from nrdp_ref.testing import problems
from nrdp_ref.testing.generators.fairness import is_fair
from nrdp_ref.testing.generators.families import NAMED
from nrdp_ref.testing.generators.kinds import KINDS
from nrdp_ref.testing.generators.recipe import Recipe
from nrdp_ref.testing.generators.sequence import mixed_example
from nrdp_ref.testing.restating import in_doubles, to_double
from tests.testing.generators.test_strategies import GOALS, goal_of, numbers

FORMS = ("general", "canonical", "feasible-origin", "standard")


def assert_in_form(problem, form):
    if form != "general":
        assert {column[2:] for column in problem.columns} == {(0, None)} and not problem.constant
        for row in problem.rows:
            assert row.upper is not None and row.lower == (row.upper if form == "standard" else None)
            assert form != "feasible-origin" or row.upper >= 0


@cache
def of_kind(name):
    examples = [
        mixed_example(Recipe(max_rows=9, max_columns=9), 3, n, [KINDS[name]]) for n in range(200, 240)
    ]
    assert {example.kind for example in examples} == {name}
    return [example.problem for example in examples]


def coefficients(problem):
    return [abs(value) for row in problem.rows for _, value in row.entries]


def rows_of(problem):
    return [dict(row.entries) for row in problem.rows]


def are_nearly_equal(first, second):
    gaps = [abs(first.get(j, 0) - second.get(j, 0)) for j in first | second]
    return len(first) > 1 and 0 < max(gaps) <= Fraction(1, 999)


def is_a_network(problem):
    arcs = [sorted(row[j] for row in rows_of(problem) if j in row) for j in range(len(problem.columns))]
    return [-1, 1] in arcs and all(arc in ([1], [-1, 1]) for arc in arcs)


@pytest.mark.parametrize(
    ("kind", "has_its_mark"),
    [
        ("presolve", lambda p: any(len(row.entries) == 1 for row in p.rows) and len(p.columns) > 3),
        ("presolve", lambda p: any(a == b and len(a) > 1 for a, b in combinations(rows_of(p), 2))),
        ("network", is_a_network),
        ("large", lambda p: min(len(p.rows), len(p.columns)) >= 6),
        ("decimals", lambda p: Fraction(0.1) in coefficients(p)),
        ("big-m", lambda p: max(coefficients(p), default=0) >= 10**5),
        ("nearly-parallel", lambda p: any(are_nearly_equal(*pair) for pair in combinations(rows_of(p), 2))),
        ("huge-bounds", lambda p: any(abs(bound or 0) > 10**9 for c in p.columns for bound in c[2:])),
        ("small-coefficients", lambda p: min(coefficients(p), default=1) < Fraction(1, 10**7)),
        ("hard", lambda p: p.name.startswith(("hilbert", "delsarte", "moments"))),
    ],
)
def test_a_kind_has_what_its_name_says(kind, has_its_mark):
    assert sum(map(has_its_mark, of_kind(kind))) >= 4
    assert all(Fraction(float(number)) == number for problem in of_kind(kind) for number in numbers(problem))


@pytest.mark.parametrize(
    ("form", "status"),
    [
        (f, s)
        for f in FORMS
        for s in (None, *GOALS)
        if f != "feasible-origin" or "infeasible" not in (s or "")
    ],
)
@pytest.mark.parametrize(
    "examples", [(301,), pytest.param((15, 90, 302, 303), marks=pytest.mark.slow)], ids=["one", "more"]
)
def test_every_kind_keeps_to_the_form_the_status_and_the_size(form, status, examples):
    recipe = Recipe(form=form, status=status, min_rows=3, max_rows=7, min_columns=3, max_columns=7)
    met = set()
    for kind in KINDS.values():
        for number in examples:
            example = mixed_example(recipe, 1, number, [kind])
            assert_in_form(example.problem, form)
            assert 3 <= len(example.problem.rows) <= 7 and 3 <= len(example.problem.columns) <= 7
            assert status in (None, goal_of(example.problem))
            met.add(example.kind)
    assert met >= KINDS.keys() - {"hard"}


def test_a_run_mixes_all_kinds_and_its_sizes_grow():
    examples = [mixed_example(Recipe(max_rows=60, max_columns=60), 0, number) for number in range(1, 301)]
    sizes = [max(len(example.problem.rows), len(example.problem.columns)) for example in examples]
    assert max(sizes[:10]) <= 10 and 50 <= max(sizes) <= 60
    assert Counter(example.kind for example in examples).keys() == KINDS.keys()


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("count", [10, pytest.param(40, marks=pytest.mark.slow)])
def test_the_strategy_keeps_to_its_form(form, count):
    @settings(max_examples=count)
    @given(problems(form=form, kinds=KINDS, min_size=2))
    def check(problem):
        assert_in_form(problem, form)
        assert min(len(problem.rows), len(problem.columns)) >= 2
        assert form == "general" or problem.maximize == (form != "standard")

    check()


@pytest.mark.parametrize("limits", [{"min_size": 40}, {"max_rows": 40, "max_columns": 40}])
def test_large_problems_pass_the_health_checks(limits):
    seen = set()

    @settings(max_examples=25, suppress_health_check=[HealthCheck.too_slow])
    @given(problems(**limits))
    def check(problem):
        seen.add(problem)

    check()
    assert len(seen) >= 10 and max(problem.nonzeros for problem in seen) > 300


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"form": "slack"}, "form must be one of general"),
        ({"form": "standard", "canonical": True}, "choose one"),
        ({"form": "feasible-origin", "status": "infeasible"}, "x = 0 is feasible"),
        ({"form": "standard", "crossed_bounds": True}, "cannot be inconsistent"),
        ({"kinds": ["plain", "odd"]}, "not 'odd'"),
        ({"kinds": []}, "a kind of problem is one of"),
        ({"min_size": -1}, "min_size must be"),
        ({"min_size": 9, "max_rows": 8}, "min_rows ≤ max_rows"),
    ],
)
def test_impossible_requests_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        problems(**options)


@pytest.mark.parametrize(
    "build",
    [
        lambda gap: Problem.from_arrays([1], [[1], [-1]], [1, -1 - gap]),
        lambda gap: Problem.from_arrays([-gap]),
        lambda gap: Problem.from_arrays([0, -1], A_eq=[[1, 1], [1, 1 + gap]], b_eq=[2, 2 + gap]),
        lambda gap: Problem.from_arrays([-1, 0], A_eq=[[1, -1]], b_eq=[1], bounds=(0, 1 / gap)),
    ],
)
def test_an_answer_that_hangs_on_the_last_digits_is_unfair(build):
    clear, close = build(Fraction(1, 100)), build(Fraction(1, 10**9))
    assert is_fair(clear, solve(clear).certificate) and not is_fair(close, solve(close).certificate)


def test_the_named_problems_have_their_optima():
    optima = {problem.name: solve(problem).objective for problem in (build() for build in NAMED)}
    # Delsarte's bound on A(12, 4) is 512/3, and the objective leaves out the zero word.
    assert optima["delsarte-12-4"] == Fraction(512, 3) - 1
    assert len(optima) == len(NAMED) and None not in optima.values()


@pytest.mark.parametrize("rounded", [to_double, partial(to_decimal, digits=15)])
@pytest.mark.parametrize("value", [Fraction(1, 3), Fraction(-2, 7), Fraction(10**40, 3)])
def test_rounding_goes_the_way_that_it_is_told(rounded, value):
    down, nearest, up = (rounded(value, direction) for direction in (-1, 0, 1))
    assert down < value < up and nearest in (down, up) and up - down < abs(value) / 10**14


def test_a_number_past_the_doubles_is_refused():
    with pytest.raises(InputError, match="outside the range of a double"):
        in_doubles(Problem.from_arrays([10**400]))
