"""`Int`, and section keywords in the middle of a line."""

import random
import warnings

import pytest

from nrdp_ref import InputError, InputWarning, read, solve
from nrdp_ref.formats.models import parse
from tests.support import ROOT

SECTIONS = [
    ("Maximize", "3 x + 2 y + z"),
    ("Subject To", "x + y <= 4.5\n2 x - z >= -1\nc: x + 3 y <= 7.5\n- x - z >= -6.5"),
    ("Bounds", "-1 <= x <= 3.5\nz <= 8"),
    ("General", "x z"),
    ("Binary", "y"),
    ("End", ""),
]
PLAIN = "".join(f"{keyword}\n{body}\n" for keyword, body in SECTIONS)
SPELLINGS = {
    "Subject To": ["subject to", "ST", "s.t.", "such that"],
    "Bounds": ["bounds", "Bound"],
    "General": ["gen", "Generals", "Integers"],
    "Binary": ["bin", "BINARIES"],
}


@pytest.fixture(autouse=True)
def no_unexpected_warning():
    warnings.simplefilter("error", InputWarning)


@pytest.mark.parametrize(("name", "optimum"), [("int-section", 5), ("one-line", 1)])
def test_the_optimum_of_a_file_that_other_solvers_read(name, optimum):
    assert solve(read(ROOT / f"tests/cases/disputes/{name}.lp")).objective == optimum


@pytest.mark.parametrize("seed", range(40))
def test_line_breaks_between_sections_do_not_matter(seed):
    generator, text = random.Random(seed), ""
    for keyword, body in SECTIONS:
        runs_on = seed == 0 or generator.random() < 0.6
        text = text.rstrip() + " " if runs_on else text
        text += generator.choice(SPELLINGS.get(keyword, [keyword])) + " "
        text += (body.replace("\n", " ") if runs_on else body) + "\n"
    assert parse(text) == parse(PLAIN)
    assert solve(parse(text)).objective == 14


@pytest.mark.parametrize("keyword", ["Int", "INT", "int"])
def test_int_is_a_section_after_any_other(keyword):
    swapped = PLAIN.replace("General\nx z\nBinary\ny", f"Binary\ny\n{keyword}\nx z")
    assert parse(PLAIN.replace("General", keyword)) == parse(swapped) == parse(PLAIN)


@pytest.mark.parametrize("name", ["int", "st", "bounds", "gen", "bin", "end", "subject", "sos"])
@pytest.mark.parametrize(
    "template",
    [
        "Minimize\n x + 2 {}\nSubject To\n x >= 1\nEnd",
        "Minimize\n 2 {} + x\nSubject To\n x >= 1\nEnd",
        "Minimize\n x\nSubject To\n x >= 2 {}\nEnd",
        "Minimize\n x\nSubject To\n x >= 2 {}\n c: x <= 5\nEnd",
        "Minimize\n x + {0}\nSubject To\n x >= 2 {0}\n x <= 5\nGeneral\n x {0} x\nEnd",
    ],
)
def test_a_variable_named_like_a_keyword_stays_a_variable(name, template):
    problem, plain = parse(template.format(name)), parse(template.format("v"))
    assert name in [column.name for column in problem.columns]
    assert (problem.rows, problem.integers) == (plain.rows, plain.integers)
    assert [column[1:] for column in problem.columns] == [column[1:] for column in plain.columns]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("min x st x >= 1 semi x end", "semi-continuous"),
        ("min x + y st x >= 1 sos s: S1:: x:1 y:2 end", "special ordered"),
        ("min x + y + bin st x >= 1 general x\nbin\ny\nend", "expected"),
    ],
)
def test_what_cannot_be_read_is_not_dropped(text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text)
