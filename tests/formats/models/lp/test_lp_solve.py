"""lp_solve's own LP format."""

import random
import re
import warnings

import pytest

from nrdp_ref import Column, InputError, InputWarning, Problem, Row
from nrdp_ref.formats.models import parse
from tests.formats.models.texts import heard

SAMPLE = """/* A workshop; with
   a comment */
MAX: 3p + 2 * q - r + 10;  // profit
wood: p + q <= 4;
wood: >= 1;
-5 <= p - q + 1 <= 1e30;
2p + 3 >= q - r;
one: p <= 9;
p <= 3;
-2q >= -8;
free r;
"""


@pytest.fixture(autouse=True)
def no_unexpected_warning():
    warnings.simplefilter("error", InputWarning)


def model(statements):
    """They start on line 3."""
    return f"min: x + y;\nc: x + y >= 1;\n{statements}\n"


def test_a_complete_file():
    assert parse(SAMPLE) == Problem(
        [Column("p", 3, 0, 3), Column("q", 2, 0, 4), Column("r", -1, None)],
        [
            Row("wood", [(0, 1), (1, 1)], 1, 4),
            Row("R2", [(0, 1), (1, -1)], -6),
            Row("R3", [(0, 2), (1, -1), (2, 1)], -3),
            Row("one", [(0, 1)], None, 9),
        ],
        maximize=True,
        constant=10,
    )


@pytest.mark.parametrize(
    ("statement", "bounds"),
    [
        ("x >= -5;", (-5, None)),
        ("3x > 1;", ("1/3", None)),
        ("4 >= x + 1;", (0, 3)),
        ("x = -3;", (-3, -3)),
        ("-5 <= -2x <= 6;", (-3, "5/2")),
        ("-1e30 <= x <= 1e25;", (None, 10**25)),
        ("x ≥ −Inf; x <= +infinity;", (None, None)),
        ("free x y;", (None, None)),
    ],
)
def test_a_relation_on_one_variable_is_a_bound(statement, bounds):
    problem = parse(model(statement))
    assert (problem.columns[0], len(problem.rows)) == (Problem([Column("x", 1, *bounds)]).columns[0], 1)


@pytest.mark.parametrize("statement", ["r: x >= -5;", "x + x >= -10;", "2x >= x - 5;", "x + 0y >= -5;"])
def test_a_label_or_a_second_term_makes_it_a_row(statement):
    problem = parse(model(statement))
    assert (problem.columns[0].lower, len(problem.rows)) == (0, 2)


@pytest.mark.parametrize(("declaration", "upper"), [("int x, y;", None), ("INT x y;", None), ("bin x;", 1)])
def test_integers_are_kept_unless_relaxed(declaration, upper):
    problem, relaxed = parse(model(declaration)), parse(model(declaration), relax=True)
    assert (problem.integers, relaxed.integers) == ((0,) if upper else (0, 1), ())
    assert problem.columns[0].upper == relaxed.columns[0].upper == upper


def test_the_default_is_to_maximize():
    problem, said = heard("-x1 - x2; x1 + x2 >= 2;")
    assert problem.maximize
    assert "so it is maximized" in said


def test_the_tighter_of_two_bounds_counts():
    problem, said = heard(model("x >= 2; x >= 1; y <= 5; y <= 4;"))
    assert [column[2:] for column in problem.columns] == [(2, None), (0, 4)]
    assert "the tighter one" in said


def test_cplex_sections_tell_the_formats_apart():
    assert parse("max: 3x + 2y\nSubject To\n x + y <= 4\nEnd").rows[0].name == "r1"
    assert "'y;' is read as one name" in heard("max: 3x + 2y;\nst\n x + y <= 4\nend")[1]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (model("3 x y <= 16;"), "line 3: no sign stands before 'y'"),
        (model("x <= -1;"), "line 3: 'x' has a negative upper bound"),
        (model("x <= inf;"), "line 3: 'inf' is read as infinite"),
        (model("x + 2e1 >= 3;\ne1 <= 4;"), "line 3: '2e1' is read with an exponent"),
        (model("x/2 + y >= 1;"), "line 3: 'x/2' is read as one name"),
        (model("c: x - y <= 2;"), "line 3: a second row is named 'c'"),
        (model("free z;"), "line 3: 'z' is declared but not used"),
        ("/* Objective function */\nmin: +3 oak-chair;", "line 2: .* holds a name"),
        ("/* Objective function */\nmin: -2x4;", "line 2: .* holds a name"),
    ],
)
def test_doubtful_input_gets_one_warning(text, warning):
    with pytest.warns(InputWarning, match=warning) as caught:
        parse(text)
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (model("x + y <= 2"), 3, "does not end with a semicolon"),
        (model("x + y <= 2\nx - y >= 1;"), 3, "semicolon missing"),
        (model("x + y <= 2\nd: x >= 1;"), 3, "semicolon missing"),
        (model("int x\nx + y <= 2;"), 3, "takes only names"),
        (model("/* x <= 1;"), 3, "comment does not end"),
        (model("x//c\n+ y >= 1;"), 3, "could start a comment"),
        (model("int x;\nsec y;"), 4, "semi-continuous"),
        (model("sos2\ns: x:1, y:2 <= 2;"), 3, "special ordered"),
        (model("x * y >= 1;"), 3, "quadratic"),
        (model("2 (x + y) >= 1;"), 3, "parentheses"),
        (model("x + y >= 1,5;"), 3, "decimal point"),
        (model("d: <= 5;"), 3, "no earlier row"),
        (model("c: >= 5;"), 3, "already has a bound"),
        (model("x >= 1e30;"), 3, "infinite"),
        (model("3 >= 2;"), 3, "no variable"),
        (model("x + y >= ;"), 3, "each side"),
        (model("max: x;"), 3, "only one objective"),
        ("max 2x;", 1, "starts with an objective"),
        ("/* none */\nx + y >= 1;", 2, "starts with an objective"),
        ("max: 2x + 3;\nSubject To\n x <= 1;", 1, "semicolons belong to lp_solve"),
    ],
)
def test_refusals_name_the_line_and_the_cause(text, line, cause):
    with pytest.raises(InputError, match=f"^model, line {line}: .*{cause}"):
        parse(text, source="model")


@pytest.mark.parametrize("count", [200, pytest.param(1000, marks=pytest.mark.slow)])
def test_a_mangled_file_is_refused_with_its_line_or_read_in_normal_form(count):
    warnings.simplefilter("ignore", InputWarning)
    generator = random.Random(0)
    pieces = re.findall(r"\s+|\w+|\S", SAMPLE)
    outcomes = set()
    for _ in range(count):
        mangled = pieces.copy()
        for _ in range(generator.randint(1, 3)):
            mangled[generator.randrange(len(mangled))] = generator.choice([*pieces, "inf", "0", "int", ""])
        try:
            problem = parse("".join(mangled), format="lp", relax=True)
        except InputError as error:
            assert 1 <= error.line <= "".join(mangled).count("\n") + 1
            outcomes.add("refused")
        else:
            assert Problem(problem.columns, problem.rows).rows == problem.rows
            outcomes.add("read")
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize(
    ("declarations", "bounds", "warning"),
    [
        ("int x;\nbin x;", (0, None), "already int"),
        ("x <= 7;\nint x;\nbin x;", (0, 7), "already int"),
        ("free x;\nbin x;", (None, None), "already free"),
        ("bin x;\nfree x;", (None, None), "twice"),
        ("bin x;\nint x;\nbin x;", (0, 1), ""),
    ],
)
def test_declarations_combine_as_in_lp_solve(declarations, bounds, warning):
    problem, said = heard(model(declarations))
    assert (problem.columns[0][2:], problem.integers) == (bounds, (0,))
    assert warning in said and bool(said) == bool(warning)
