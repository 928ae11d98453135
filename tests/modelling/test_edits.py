"""A copy with changes keeps all that it is not told to change, and means what its name says."""

from dataclasses import dataclass, fields, replace
from fractions import Fraction

import pytest

from benchmarks.audit_integer import random_problem
from nrdp_ref import Column, Problem, Row, solve
from nrdp_ref.modelling import edits

PROBLEM = replace(random_problem(3), name="model", constant=Fraction(7, 2), maximize=True)
EDITS = {
    "changed": (lambda problem: edits.changed(problem, rows=problem.rows[1:]), {"rows"}),
    "relaxation": (edits.relaxation, {"integers"}),
    "without_costs": (edits.without_costs, {"columns", "constant"}),
    "with_bounds": (lambda problem: edits.with_bounds(problem, {0: (None, None)}), {"columns"}),
    "with_fixed_columns": (
        lambda problem: edits.with_fixed_columns(problem, {0: 1}),
        {"columns", "integers"},
    ),
    "without_columns": (
        lambda problem: edits.without_columns(problem, {0: Fraction(1)}),
        {"columns", "rows", "constant", "integers"},
    ),
}


@dataclass(frozen=True, repr=False)
class WithAnotherField(Problem):
    quadratic: tuple = ((0, 0, 1),)


@pytest.mark.parametrize("name", EDITS)
def test_an_edit_changes_only_its_own_fields_and_keeps_one_that_it_does_not_know(name):
    edit, expected = EDITS[name]
    extended = WithAnotherField(**vars(PROBLEM))
    copy = edit(extended)
    assert {
        f.name for f in fields(extended) if getattr(copy, f.name) != getattr(extended, f.name)
    } == expected


def test_new_parts_get_the_form_that_the_constructor_gives_them():
    parts = {
        "columns": [Column("x", 1, 0, 5), Column("y", 0, None), Column("z")],
        "rows": [Row("r", [(2, 3), (1, 0), (0, 1)], 1, None)],
        "constant": 2,
        "integers": [2, 0],
    }
    copy = edits.changed(Problem(()), **parts)
    assert copy == Problem(**parts) and hash(copy) == hash(Problem(**parts))
    assert solve(copy).objective == 2


@pytest.mark.parametrize("seed", range(30))
def test_fixing_a_column_and_substituting_it_give_the_answer_of_an_added_equation(seed):
    problem = random_problem(seed)
    value = Fraction(problem.columns[0].upper // 1)
    stated = solve(replace(problem, rows=[*problem.rows, Row("fixed", ((0, 1),), value, value)]))
    for edit in (edits.with_fixed_columns, edits.without_columns):
        result = solve(edit(problem, {0: value}))
        assert (result.status, result.objective) == (stated.status, stated.objective)


def test_widening_moves_finite_bounds_outwards():
    assert edits.widened(Row("r", (), -10, 20), lambda bound: abs(bound) / 10) == Row("r", (), -11, 22)
    assert edits.widened(Column("x", 1, None, 0), lambda bound: 1) == Column("x", 1, None, 1)
