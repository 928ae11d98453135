"""Columns, ranges and the fixed layout in MPS."""

import pytest

from nrdp_ref import Column, Problem, Row
from nrdp_ref.formats.models import parse
from tests.formats.models.texts import mps

pytestmark = pytest.mark.filterwarnings("error::nrdp_ref.InputWarning")


def test_mps_columns_may_be_split_and_hold_zeros_and_comments():
    problem = parse(mps("", " x obj 1 $ no more\n y r 2 $s 0\n x r 3", " G r\n L $s"))
    assert problem.rows == (Row("r", ((0, 3), (1, 2)), 0), Row("$s", (), None, 0))


def test_fixed_mps_has_blanks_in_names_and_continues_a_column():
    problem = parse(
        "NAME          TWO WORDS\nROWS\n N  obj\n L  my row\nCOLUMNS\n"
        "    my x      obj                  1\n"
        "              my row               2\n"
        "RHS\n    my rhs    my row               3\nENDATA"
    )
    assert problem == Problem([Column("my x", 1)], [Row("my row", ((0, 2),), None, 3)], name="TWO WORDS")


@pytest.mark.parametrize(
    ("kind", "width", "bounds"),
    [
        ("L", "2", (3, 5)),
        ("L", "-2", (3, 5)),
        ("G", "2", (5, 7)),
        ("E", "0", (5, 5)),
        ("E", "-inf", (None, 5)),
    ],
)
def test_mps_ranges(kind, width, bounds):
    assert parse(mps(f"RHS\n r 5\nRANGES\n r {width}", rows=f" {kind} r")).rows[0][2:] == bounds
