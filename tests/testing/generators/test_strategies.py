"""The generator keeps its promises: statuses by construction, exact numbers, and breadth."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction

import numpy
import pytest
from hypothesis import Phase, find, given, settings

from nrdp_ref import InputError, solve
from nrdp_ref.testing import cycling, hilbert, klee_minty, problems
from nrdp_ref.testing.generators.recipe import Recipe
from nrdp_ref.testing.generators.sequence import seeded_problem

GOALS = ("optimal", "infeasible", "unbounded", "doubly-infeasible")
OPTIONS = ("canonical", "badly_scaled", "nearly_infeasible", "crossed_bounds")
SEEDED = settings(derandomize=True, database=None, deadline=None, phases=[Phase.generate, Phase.shrink])


def sample(count, canonical=False, **options):
    recipe = Recipe(form="canonical" if canonical else "general", **options)
    return [seeded_problem(recipe, 1, index) for index in range(count)]


def numbers(problem):
    bounds = [
        bound
        for constraint in problem.rows + problem.columns
        for bound in constraint[2:]
        if bound is not None
    ]
    entries = [value for row in problem.rows for _, value in row.entries]
    return [problem.constant, *(column.cost for column in problem.columns), *bounds, *entries]


def goal_of(problem):
    """With every finite bound at zero, a problem is unbounded just when its dual is infeasible."""

    def centred(constraint):
        return constraint._replace(lower=constraint.lower and 0, upper=constraint.upper and 0)

    status = solve(problem).status
    cone = replace(
        problem, rows=tuple(map(centred, problem.rows)), columns=tuple(map(centred, problem.columns))
    )
    return "doubly-infeasible" if status == "infeasible" and solve(cone).status == "unbounded" else status


def kind(constraint):
    if constraint.lower is None or constraint.upper is None:
        return {(True, True): "free", (True, False): "upper", (False, True): "lower"}[
            constraint.lower is None, constraint.upper is None
        ]
    return (
        "fixed"
        if constraint.lower == constraint.upper
        else "range"
        if constraint.lower < constraint.upper
        else "inconsistent"
    )


def traits(problem):
    result = solve(problem)
    num_rows, num_columns = len(problem.rows), len(problem.columns)
    matrix = numpy.array(
        [[float(dict(row.entries).get(j, 0)) for j in range(num_columns)] for row in problem.rows]
    )
    found = {goal_of(problem), "maximize" if problem.maximize else "minimize"}
    found |= {f"{kind(row)} row" for row in problem.rows} | {
        f"{kind(constraint)} column" for constraint in problem.columns
    }
    tests = {
        "constant": problem.constant,
        "no rows": not num_rows,
        "empty row": any(not row.entries for row in problem.rows),
        "empty column": num_rows and not matrix.any(axis=0).all(),
        "negative lower bound": any((column.lower or 0) < 0 for column in problem.columns),
        "negative upper bound": any((column.upper or 0) < 0 for column in problem.columns),
        "dependent rows": 1 < num_rows <= num_columns
        and matrix.any(axis=1).all()
        and numpy.linalg.matrix_rank(matrix) < num_rows,
    }
    if result.status == "optimal":
        x, y = result.certificate.x, result.certificate.y
        values = [*x, *(sum(a * x[j] for j, a in row.entries) for row in problem.rows)]
        constraints = problem.columns + problem.rows
        nonbasic = [i for i in range(num_rows) if num_columns + i not in result.basis.basic]
        tests["primal degenerate"] = any(values[k] in constraints[k][2:] for k in result.basis.basic)
        tests["dual degenerate"] = any(y[i] == 0 for i in nonbasic)
    return found | {name for name, holds in tests.items() if holds}


@pytest.mark.parametrize("option", [None, *OPTIONS])
@pytest.mark.parametrize("goal", GOALS)
def test_the_status_holds_by_construction(goal, option):
    for problem in sample(40, status=goal, **({option: True} if option else {})):
        assert goal_of(problem) == goal
        assert all(Fraction(float(number)) == number for number in numbers(problem))
        assert replace(problem) == problem


def test_every_number_is_the_same_as_a_double_and_in_15_digits():
    for problem in sample(500, max_rows=10, max_columns=10):
        for number in numbers(problem):
            assert Fraction(float(number)) == number == Fraction(f"{float(number):.15g}")


def test_every_trait_is_common():
    counts = Counter(trait for problem in sample(600) for trait in traits(problem))
    assert len(counts) == 25, sorted(counts)
    assert min(counts.values()) >= 12, counts


def test_the_options_have_their_effect():
    def spread(problem):
        sizes = [abs(value) for row in problem.rows for _, value in row.entries]
        return max(sizes, default=1) / min(sizes, default=1)

    def inconsistent(problem):
        return any(kind(column) == "inconsistent" for column in problem.columns)

    assert max(map(spread, sample(50))) < 10**7
    assert max(map(spread, sample(50, badly_scaled=True))) > 10**15
    assert any(map(inconsistent, sample(50, status="infeasible", crossed_bounds=True)))
    assert not any(map(inconsistent, sample(50, status="infeasible")))
    for problem in sample(50, canonical=True):
        assert problem.maximize and not problem.constant
        assert {column[2:] for column in problem.columns} == {(0, None)}
        assert {kind(row) for row in problem.rows} <= {"upper"}


def test_a_nearly_infeasible_problem_is_feasible_once_widened_a_little():
    step = Fraction(1, 2**14)
    statuses = Counter()
    for problem in sample(60, status="infeasible", nearly_infeasible=True, canonical=True):
        widened = replace(problem, rows=tuple(row._replace(upper=row.upper + step) for row in problem.rows))
        statuses[solve(widened).status] += 1
    assert statuses == {"optimal": 60}


@pytest.mark.parametrize("goal", [None, *GOALS])
def test_the_strategy_keeps_to_its_limits(goal):
    @settings(SEEDED, max_examples=30)
    @given(problems(status=goal, min_rows=2, max_rows=3, min_columns=3, max_columns=4))
    def check(problem):
        assert 2 <= len(problem.rows) <= 3 and 3 <= len(problem.columns) <= 4
        assert goal in (None, goal_of(problem))

    check()


def test_a_problem_may_be_empty():
    assert {(p.rows, p.columns) for p in sample(20, max_rows=0, min_columns=0, max_columns=0)} == {((), ())}


@pytest.mark.slow
def test_problems_shrink_to_something_readable():
    def has_a_fractional_optimum(problem):
        result = solve(problem)
        return result.status == "optimal" and any(x.denominator % 3 == 0 for x in result.certificate.x)

    problem = find(problems(), has_a_fractional_optimum, settings=settings(SEEDED, max_examples=1000))
    assert len(problem.rows) <= 2 and len(problem.columns) <= 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"status": "solved"}, "status must be one of optimal"),
        ({"min_rows": 7}, "min_rows ≤ max_rows"),
        ({"max_columns": 2.5}, "must be integers"),
        ({"status": "infeasible", "max_rows": 0}, "no infeasible problem"),
        ({"canonical": True, "crossed_bounds": True}, "cannot be inconsistent"),
    ],
)
def test_impossible_requests_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        problems(**options)


@pytest.mark.parametrize("size", [1, 3, 7])
def test_dantzigs_rule_visits_every_vertex_of_the_klee_minty_cube(size):
    result = solve(klee_minty(size), start="slack", rule="dantzig")
    assert (result.objective, result.pivots) == (5**size, 2**size - 1)


@pytest.mark.parametrize("size", [1, 5, 18])
def test_the_hilbert_optimum_is_all_ones(size):
    problem = hilbert(size)
    certificate = solve(problem, start="slack").certificate
    assert certificate.x == certificate.y == (1,) * size
    assert all(Fraction(float(number)) == number for number in numbers(problem))


@pytest.mark.parametrize("phase", ["primal", "dual", "relaxed", "perturbed"])
def test_each_cycling_problem_cycles_in_its_phase(phase):
    result = solve(cycling(phase), start="slack", rule="dantzig", trace=True)
    assert {pivot.phase for pivot in result.trace if pivot.rule == "bland"} == {phase}


@pytest.mark.parametrize(("family", "argument"), [(klee_minty, 0), (hilbert, "3"), (cycling, "first")])
def test_a_family_refuses_a_bad_argument(family, argument):
    with pytest.raises(InputError, match="must be"):
        family(argument)
