"""Each construct of MPS and LP has one reading, or a refusal that names its line and cause."""

import io
import random
import re
import warnings
from fractions import Fraction

import pytest

from nrdp_ref import Column, InputError, InputWarning, Problem, Row, read, solve
from nrdp_ref.formats.models import parse
from nrdp_ref.formats.models.reading import Numbers
from nrdp_ref.rationals import parse_number
from tests.formats.models.texts import lp, mps
from tests.support import NETLIB, ROOT, answers, netlib

CASES = ROOT / "tests" / "cases"
SAMPLES = {
    format: (ROOT / "tests/samples" / f"bakery.{format}").read_text("utf-8") for format in ("lp", "mps")
}
BAKERY = Problem(
    (Column("crème", "3.5", 10, 400), Column("pâté", "2.25", 5), Column("waste", "-0.5", None)),
    (
        Row("flour", ((0, "1.5"), (1, 2), (2, 1)), None, "1200.5"),
        Row("oven", ((0, "0.25"), (1, "0.1")), None, 80),
        Row("mix", ((0, 1), (1, -1)), -40, 25),
        Row("spoilage", ((0, "-0.05"), (2, 1)), "-2.5"),
    ),
    maximize=True,
    constant=10,
)


@pytest.fixture(autouse=True)
def no_unexpected_warning():
    warnings.simplefilter("error", InputWarning)


@pytest.mark.parametrize(
    ("folder", "case"),
    [
        pytest.param(folder, case, id=case["file"])
        for folder in ("dialects", "reported")
        for case in answers(CASES / folder / "answers.tsv")
    ],
)
def test_stored_cases(folder, case):
    path = CASES / folder / case["file"]
    if case["status"] == "error":
        with pytest.raises(InputError, match=rf"{re.escape(case['file'])}, line \d+: \S"):
            read(path)
        return
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        problem = read(path)
    assert [warning.category for warning in caught] == ([InputWarning] if case.get("warns") else [])
    result = solve(problem)
    assert result.status == case["status"]
    assert result.objective == (Fraction(case["objective"]) if case["objective"] else None)


@pytest.mark.slow
def test_every_netlib_file_has_its_listed_size():
    warnings.filterwarnings("ignore", ".*greenbea.*only the first BOUNDS set")
    assert len(NETLIB) == 120
    for row in NETLIB:
        problem = read(netlib(row["problem"])[0])
        size = len(problem.rows), len(problem.columns), problem.nonzeros
        assert size == (int(row["rows"]), int(row["columns"]), int(row["nonzeros"])), row["problem"]


RESPELLINGS = {
    "clean": lambda text: text,
    "tabs": lambda text: re.sub(" +", "\t", text),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0"),
    "zero-width spaces": lambda text: text.replace("waste", "waste\u200b", 1),
    "no final newline": str.rstrip,
    "blank lines": lambda text: "\n" + text.replace("\n", "  \n\n"),
    "indented": lambda text: re.sub("(?m)^", "    ", text),
    "not indented": lambda text: re.sub("(?m)^ +", "", text),
    "lower case": str.lower,
    "upper case keywords": lambda text: re.sub(r"(?m)^\w.*|free", lambda match: match[0].upper(), text),
    "minus sign": lambda text: text.replace("-", "−"),
    "en dash": lambda text: text.replace("-", "–"),
    "relation signs": lambda text: text.replace("<=", "≤").replace(">=", "≥"),
}


@pytest.mark.parametrize("format", SAMPLES)
@pytest.mark.parametrize("respelling", RESPELLINGS)
def test_a_file_as_people_type_it_is_the_same_problem(format, respelling):
    assert read(io.StringIO(RESPELLINGS[respelling](SAMPLES[format]))) == BAKERY


@pytest.mark.parametrize("name", ["MODEL.LP", "model.mps", "model"])
@pytest.mark.parametrize("format", SAMPLES)
def test_the_content_decides_the_format(format, name, tmp_path):
    (tmp_path / name).write_text(SAMPLES[format], "utf-8")
    assert read(tmp_path / name) == BAKERY


@pytest.mark.parametrize("format", SAMPLES)
def test_a_file_cut_anywhere_is_never_read_in_silence(format):
    text = SAMPLES[format].rstrip()
    for length in range(len(text)):
        with pytest.raises((InputError, InputWarning), match=r"line \d+"):
            read(io.StringIO(text[:length]))


@pytest.mark.parametrize("format", SAMPLES)
@pytest.mark.parametrize("count", [250, pytest.param(1500, marks=pytest.mark.slow)])
def test_a_mangled_file_is_refused_with_its_line_or_read_in_normal_form(format, count):
    warnings.simplefilter("ignore", InputWarning)
    generator = random.Random(format)
    pieces = re.findall(r"\s+|\S+", SAMPLES[format])
    extras = [*pieces, ":", "-", "*", "$", "inf", "1e30", "0", "=", "\n", ""]
    extras += ["End", "Bounds", "gen", "RHS", "OBJNAME", "'MARKER'", "BV"]
    outcomes = set()
    for _ in range(count):
        mangled = pieces.copy()
        for _ in range(generator.randint(1, 3)):
            mangled[generator.randrange(len(mangled))] = generator.choice(extras)
        try:
            problem = parse("".join(mangled), format=format, relax=True)
        except InputError as error:
            assert 1 <= error.line <= "".join(mangled).count("\n") + 1
            outcomes.add("refused")
        else:
            assert Problem(problem.columns, problem.rows).rows == problem.rows
            outcomes.add("read")
    assert outcomes == {"read", "refused"}


def test_the_short_cut_for_plain_decimals_agrees_with_the_full_parser():
    def outcome(convert, token):
        try:
            return convert(token)
        except InputError:
            return None

    generator = random.Random(0)
    for _ in range(5000):
        token = "".join(generator.choices("0019..--+_e/²٣", k=generator.randint(1, 5)))
        assert outcome(Numbers().__getitem__, token) == outcome(parse_number, token), token


@pytest.mark.parametrize(
    ("text", "bounds"),
    [
        (lp("x >= 1", "Bounds\n x = -3"), (-3, -3)),
        (lp("x >= 1", "Bounds\n 5 >= x >= -Infinity"), (None, 5)),
        (lp("x >= 1", "Bounds\n 1 <= x\n -5 <= y"), (1, None)),
        (lp("x >= 1", "Bounds\n x <= -1\n x >= -2"), (-2, -1)),
        (lp("x >= 1", "bin\ngen\nsemi"), (0, None)),
        (mps("BOUNDS\n UP b x -1\n LO b x 0"), (0, -1)),
        (mps("BOUNDS\n MI x\n UP x -1"), (None, -1)),
        (mps("BOUNDS\n FR x 0"), (None, None)),
        (mps("BOUNDS\n LO b x -Inf\n UP b x 7"), (None, 7)),
    ],
)
def test_bounds(text, bounds):
    assert parse(text).columns[0][2:] == bounds


MARKED = " m 'MARKER' 'INTORG'\n x obj 1 r 1\n m 'MARKER' 'INTEND'\n y r 1"


@pytest.mark.parametrize(
    ("text", "bounds"),
    [
        (lp("x >= 1", "Generals\n x y"), (0, None)),
        (lp("x >= 1", "Binary\n x"), (0, 1)),
        (lp("x >= 1", "Bounds\n x = 1\nBinary\n x"), (1, 1)),
        (mps("BOUNDS\n BV b x"), (0, 1)),
        (mps("BOUNDS\n LI b x 2\n UI b x 5"), (2, 5)),
        (mps("BOUNDS\n UP b x 5", MARKED), (0, 5)),
    ],
)
def test_integer_variables_are_kept_unless_relaxed(text, bounds):
    problem, relaxed = parse(text), parse(text, relax=True)
    assert (problem.integers, relaxed.integers) == ((0, 1) if "Generals" in text else (0,), ())
    assert problem.columns[0][2:] == relaxed.columns[0][2:] == bounds


def test_a_marked_integer_without_bounds_is_binary():
    with pytest.warns(InputWarning, match=r"line 7: .*\[0, 1\]"):
        assert [column.upper for column in parse(mps("", MARKED), relax=True).columns] == [1, None]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (lp("x <= 1e30\n y <= 1e+25"), r"line 4: '1e30' is read as infinite.*1 more"),
        (lp("x >= 1", "Bounds\n X <= 1"), "line 6: 'X' is in neither"),
        (lp("x/3 >= 1"), "line 4: 'x/3' is read as one name"),
        (lp("x >= 1") + "y >= 2", "line 7: the text after End"),
        (mps("RHS\n a r 1\n b r 2"), "line 9: only the first RHS set"),
        (mps() + "more", "line 9: the text after ENDATA"),
        ("*SENSE:Maximize\n" + mps(), "line 1: .*only a comment"),
    ],
)
def test_doubtful_input_gets_one_warning(text, warning):
    with pytest.warns(InputWarning, match=warning) as caught:
        parse(text)
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("\nhello", 2, "a model starts with"),
        (lp("x >= NaN"), 4, "not a finite number"),
        (lp("inf x >= 1"), 4, "expected"),
        (lp("x >= 1e999999999"), 4, "exponent"),
        (lp("x >= " + "1" * 100_001), 4, "past the limit"),
        (lp("x >= 1/0"), 4, "divides by zero"),
        ("Minimize\n x + End\nSubject To\n x >= 2 End", 4, "line of its own"),
        (lp("x >= 1,5"), 4, "decimal point"),
        (lp("x >= 1 000\n y >= 1"), 4, "blank"),
        (lp("x >= 1.000.000\n y >= 1"), 4, "blank"),
        (lp("x >= 1e30\n y >= 1"), 4, "cannot be the lower bound"),
        (lp("x >=\n r: y >= 1"), 5, "expected a number"),
        (lp("2 (x + y) >= 1"), 4, "parentheses"),
        (lp("1 <= x >= 2"), 4, "two relations"),
        (lp("x <= y <= 2"), 4, "two relations"),
        (lp("e1 >= 1\n x + 2e1 >= 1"), 5, "could be a number or a multiple of 'e1'"),
        (lp("d1 >= 1\n x >= 2d1"), 5, "could be a number"),
        (lp("x >= 1", objective="x + [ x ^ 2 ] / 2"), 2, "quadratic"),
        (lp("x * y >= 1"), 4, "quadratic"),
        (lp("x >= 1", "Bounds\n x + y <= 1"), 6, "one variable"),
        (lp("x >= 1", "Bounds\n x <= 2 y\n y <= 1"), 6, "one variable"),
        (lp("x >= 1", "Semi-Continuous\n x"), 6, "semi-continuous"),
        (lp("x >= 1", "SOS\n s: S1:: x:1 y:2"), 6, "special ordered"),
        (lp("x >= 1", "Maximize\n x"), 5, "only one objective"),
        (mps(columns=" x obj nan"), 6, "not a finite number"),
        (mps(columns=" x obj 1,5"), 6, "not a finite number"),
        (mps(columns=" x obj 1 r"), 6, "expected a column"),
        (mps(columns=" x r 0 r 0"), 6, "two coefficients"),
        (mps(rows=" X r"), 4, "N, L, G or E"),
        (mps(rows=" G obj"), 4, "declared twice"),
        (mps("RHS\n rhs r oops"), 8, "not a finite number"),
        (mps("RHS\n rhs r 1e30"), 8, "cannot be the lower bound"),
        (mps("RHS\n rhs obj inf"), 8, "not a finite number"),
        (mps("BOUNDS\n SC b x 1"), 8, "semi-continuous"),
        (mps("BOUND\n UP b x 1"), 7, "a section's name"),
        (mps("OBJSENSE\n UP"), 8, "MIN or MAX"),
        (mps("OBJNAME r"), 7, "not an N row"),
        (mps("QUADOBJ\n x x 1"), 7, "quadratic"),
        (mps() + "NAME\nQUADOBJ\n x x 1\nENDATA", 10, "quadratic"),
        (mps().removesuffix("ENDATA\n"), 6, "truncated"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals_name_the_line_and_the_cause(text, line, cause):
    with pytest.raises(InputError, match=f"^model, line {line}: .*{cause}"):
        parse(text, source="model", relax=True)
