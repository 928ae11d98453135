"""Rows and names in the CPLEX LP format."""

import pytest

from nrdp_ref import Column, Problem, Row
from nrdp_ref.formats.models import parse
from tests.formats.models.texts import lp

pytestmark = pytest.mark.filterwarnings("error::nrdp_ref.InputWarning")


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("3 + 2 x - y >= x - 4", [({0: 1, 1: -1}, -7, None)]),
        ("x - x + y = 1/3", [({1: 1}, "1/3", "1/3")]),
        ("4 >= x", [({0: 1}, None, 4)]),
        ("5 >= x + 1 >= -2", [({0: 1}, -3, 4)]),
        ("-inf <= x <= 1", [({0: 1}, None, 1)]),
        ("1 <= x\n + y <= 2", [({0: 1, 1: 1}, 1, 2)]),
        ("x >= 2\n - y + x >= 3", [({0: 1}, 2, None), ({0: 1, 1: -1}, 3, None)]),
        ("x >= 2\n y >= 3", [({0: 1}, 2, None), ({1: 1}, 3, None)]),
        ("a: x >= 2 b: y >= 3", [({0: 1}, 2, None), ({1: 1}, 3, None)]),
        ("a:\n 2\n x +\n y\n >=\n 1", [({0: 2, 1: 1}, 1, None)]),
        ("2 * x + 1/2y - - 1.5e1x <= 2.5D1", [({0: 17, 1: "1/2"}, None, 25)]),
        ("a: >= -1\n b: 0 <= -1", [({}, -1, None), ({}, None, -1)]),
        ("x <= 100000000000000000000", [({0: 1}, None, 10**20)]),
        ("end: x >= 1\n bounds: y >= 1", [({0: 1}, 1, None), ({1: 1}, 1, None)]),
    ],
)
def test_lp_rows_mean_what_they_do_in_algebra(rows, expected):
    problem = parse(lp(rows))
    assert len(problem.columns) == 2
    pairs = zip(problem.rows, expected, strict=True)
    wanted = [Row(row.name, tuple(terms.items()), *bounds) for row, (terms, *bounds) in pairs]
    assert problem.rows == Problem(problem.columns, wanted).rows


def test_lp_variables_may_be_named_like_keywords():
    problem = parse(lp("gen + bin >= 1\n max >= 2", "Bounds\n gen <= 5\n bin free", "gen + bin + max"))
    assert problem.columns == (Column("gen", 1, 0, 5), Column("bin", 1, None), Column("max", 1))
    assert len(problem.rows) == 2


def test_unnamed_lp_rows_get_names_that_are_free():
    assert [row.name for row in parse(lp("x >= 1\n r1: y >= 1\n x <= 2")).rows] == ["r1_1", "r1", "r3"]
