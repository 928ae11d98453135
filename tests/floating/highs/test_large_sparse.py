"""The paths that only a large sparse problem takes."""

from dataclasses import replace
from fractions import Fraction

from benchmarks.scaling import transportation
from nrdp_ref import Basis, Column, Problem, Row, solve

PROBLEM = transportation(12_000)


def staircase(steps):
    """Minimize the last of a run of variables, each at least 1 above the mean of the five before it."""
    columns = tuple(Column(f"x{j}", Fraction(j == steps + 4)) for j in range(steps + 5))
    weights = (*[Fraction(-1, 5)] * 5, Fraction(1))
    rows = tuple(Row(f"r{i}", tuple(enumerate(weights, i)), Fraction(1), None) for i in range(steps))
    return Problem(columns, rows)


def test_an_optimum_needs_no_exact_pivot_and_its_basis_no_guess():
    result = solve(PROBLEM)
    assert (result.status, result.guesses, result.pivots) == ("optimal", ("highs",), 0)
    again = solve(PROBLEM, start=result.basis)
    assert (again.objective, again.guesses, again.pivots) == (result.objective, (), 0)


def test_a_poor_basis_is_improved_in_doubles():
    start = Basis(tuple(range(len(PROBLEM.rows))), frozenset())
    result = solve(PROBLEM, start=start)
    assert (result.objective, result.guesses[0]) == (solve(PROBLEM).objective, "highs")


def test_infeasibility_that_presolve_finds_still_gets_a_farkas_vector():
    first = PROBLEM.rows[0]
    result = solve(replace(PROBLEM, rows=(*PROBLEM.rows, Row("more", first.entries, first.upper + 1, None))))
    assert (result.status, result.guesses[0], result.pivots) == ("infeasible", "highs", 0)


def test_very_many_rows():
    last = [Fraction(0)] * 5
    for _ in range(4_000):
        last = [*last[1:], sum(last) / 5 + 1]
    result = solve(staircase(4_000))
    assert (result.objective, result.pivots) == (last[-1], 0)
