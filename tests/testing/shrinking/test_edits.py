"""The edits keep what they are meant to keep."""

from fractions import Fraction

from nrdp_ref import Problem, solve
from nrdp_ref.testing.generators.recipe import Recipe
from nrdp_ref.testing.generators.sequence import seeded_problem
from nrdp_ref.testing.restating import to_double
from nrdp_ref.testing.shrinking import edits


def exactly(value, direction=0):
    return value


def optimal_problems():
    recipe = Recipe(status="optimal", min_rows=3, min_columns=3)
    return [solve(seeded_problem(recipe, 5, number)) for number in range(40)]


def test_fixing_and_merging_at_the_certified_point_keep_the_optimum():
    for result in optimal_problems():
        problem, x = result.problem, result.certificate.x
        direction = {0: Fraction(2), 1: Fraction(-1, 3)}
        for edited in (
            edits.with_columns_fixed(problem, {0: x[0], 2: x[2]}, exactly),
            edits.with_columns_merged(problem, dict(enumerate(x)), direction, exactly),
        ):
            assert len(edited.columns) < len(problem.columns)
            at_x = sum(column.cost * result.values[column.name] for column in edited.columns)
            assert solve(edited).objective == at_x + problem.constant


def test_merging_rows_by_their_duals_keeps_the_optimum():
    merged = 0
    for result in optimal_problems():
        sense = -1 if result.problem.maximize else 1
        if any(y := result.certificate.y):
            edited = edits.with_rows_merged(result.problem, {i: sense * v for i, v in enumerate(y)}, exactly)
            assert len(edited.rows) == 1 and solve(edited).objective == result.objective
            merged += 1
    assert merged > 10


def test_the_columns_that_stay_keep_their_integrality():
    problem = Problem.from_arrays([1, 2, 3, 4], [[1, 1, 1, 1]], [9], integrality=[1, 0, 0, 1])
    assert edits.with_columns_fixed(problem, {0: Fraction(1), 1: Fraction(0)}, to_double).integers == (1,)
