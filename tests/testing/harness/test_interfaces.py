"""The problem that a function like linprog is given."""

from nrdp_ref import linprog, solve
from nrdp_ref.testing import assert_correct
from nrdp_ref.testing.generators.recipe import Recipe
from nrdp_ref.testing.generators.sequence import example
from nrdp_ref.testing.harness.interfaces import linprog_form


def test_the_linprog_form_has_the_same_answer():
    for number in range(1, 100):
        problem = example(Recipe(), 0, number)
        stated, encoded = solve(problem), solve(linprog_form(problem))
        assert stated.status == encoded.status
        if stated.status == "optimal":
            assert stated.objective == (-1 if problem.maximize else 1) * encoded.objective + problem.constant
        assert_correct(problem, linprog, tolerance=0)
