"""What is written reads back as the same problem, here and in other solvers."""

import io
import random
import re
import subprocess
import warnings
from fractions import Fraction

import highspy
import pytest

from nrdp_ref import Column, InputError, InputWarning, Problem, Row, read, solve, write
from nrdp_ref.formats.models import parse, render
from tests.support import netlib, program

NAMES = [
    "x",
    "y",
    "obj",
    "obj1",
    "set",
    "RHS",
    "ROWS",
    "NAME",
    "ENDATA",
    "x_upper",
    "e1",
    "d2",
    "é",
    "inflow",
    "a[1,2]",
]
SHORT = [0, 0, 1, -1, 7, "0.1", "-2.5", "0.001", 12345]
EXTREME = [10**20, -(10**25), "1e-30", "1e5000", Fraction(1, 2**70), "123456789.123456789"]


@pytest.fixture(autouse=True)
def no_unexpected_warning():
    warnings.simplefilter("error", InputWarning)


def random_problem(generator, numbers, names=NAMES, inconsistent_rows=False):
    def number():
        return Fraction(generator.choice(numbers))

    def bounds(may_be_inconsistent):
        lower, upper = (number(), number()) if may_be_inconsistent else sorted((number(), number()))
        return generator.choice([(lower, upper), (lower, None), (None, upper), (lower, lower), (None, None)])

    columns = [
        Column(name, number(), *bounds(True)) for name in generator.sample(names, generator.randint(0, 6))
    ]
    rows = [
        Row(
            name,
            [(j, number()) for j in range(len(columns)) if generator.random() < 0.6],
            *bounds(inconsistent_rows),
        )
        for name in generator.sample(names, generator.randint(0, 5))
    ]
    return Problem(
        columns, rows, generator.random() < 0.5, number(), generator.choice(["", "two words", "é"])
    )


@pytest.mark.parametrize(
    ("format", "numbers", "fractions"),
    [
        ("fixed-mps", SHORT, False),
        ("mps", SHORT + EXTREME, False),
        ("lp", SHORT + EXTREME, False),
        ("mps", [*SHORT, "1/3", "-22/7"], True),
        ("lp", [*SHORT, "1/3", "-22/7"], True),
    ],
)
def test_write_then_read_returns_the_same_problem(format, numbers, fractions):
    for seed in range(200):
        problem = random_problem(random.Random(seed), numbers, inconsistent_rows=format == "lp")
        assert parse(render(problem, format, fractions=fractions)) == problem, seed


@pytest.mark.parametrize("format", ["mps", "fixed-mps", "lp"])
def test_any_name_is_kept_or_replaced_and_the_numbers_stay(format):
    warnings.simplefilter("ignore", InputWarning)

    def unnamed(problem):
        return (
            [constraint[1:] for constraint in (*problem.columns, *problem.rows)],
            problem.constant,
            problem.maximize,
        )

    awkward = [
        "end",
        "St",
        "free",
        "inf",
        "nan",
        "1",
        ".5",
        "a b",
        "a_b",
        " a",
        "a\nEnd",
        "x x 1",
        "x",
        "a+b",
    ]
    awkward += [
        "$a",
        "a $b",
        "*",
        "'MARKER'",
        "a:b",
        "a\\b",
        "a−b",
        "≤",
        "a\u200b",
        "x" * 300,
        "c1",
        "r1",
        "subject",
    ]
    for seed in range(300):
        problem = random_problem(random.Random(seed), SHORT, awkward)
        assert unnamed(parse(render(problem, format))) == unnamed(problem), seed


@pytest.mark.parametrize(
    ("format", "name", "written"),
    [
        ("lp", "end", "_end"),
        ("lp", "2x", "_2x"),
        ("mps", "a long name", "a_long_name"),
        ("fixed-mps", "n" * 9, "c1"),
    ],
)
def test_a_name_that_the_format_cannot_hold_is_replaced_with_a_warning(format, name, written):
    with pytest.warns(InputWarning, match=f"column name '{name}'; it is written as '{written}'"):
        assert parse(render(Problem([Column(name)]), format)).columns[0].name == written


@pytest.mark.parametrize(("name", "character"), [("forplan", " "), ("pang", "$")])
def test_the_odd_names_of_real_models_survive_in_mps(name, character):
    problem = read(netlib(name)[0])
    assert any(character in column.name for column in problem.columns)
    assert parse(render(problem, "mps")) == problem


@pytest.mark.parametrize(
    ("row", "format", "cause"),
    [
        (Row("r", [(0, "1/3")], 0), "lp", "row 'r', column 'x': 1/3 has no decimal form"),
        (Row("r", [(0, 1)], "1/3"), "mps", "right-hand side of row 'r': 1/3 has no decimal form"),
        (Row("r", [(0, 1)], 2, 1), "mps", "row 'r': MPS cannot hold inconsistent bounds"),
        (Row("r", [(0, "1.234567890123")], 0), "fixed-mps", "more than 12 characters"),
    ],
)
def test_what_cannot_be_written_is_named_and_leaves_no_file(row, format, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        write(Problem([Column("x")], [row]), tmp_path / "out", format=format)
    assert not list(tmp_path.iterdir())


def test_the_extension_names_the_format(tmp_path):
    problem = Problem([Column("x", 1)])
    for name, format in (("a.LP", "lp"), ("a.mps.gz", "mps")):
        write(problem, tmp_path / name)
        assert read(tmp_path / name, format=format) == problem
    with pytest.raises(InputError, match="format="):
        write(problem, io.StringIO())


def glpsol_optimum(path):
    flag = "--lp" if path.suffix == ".lp" else "--freemps"
    solution = path.with_suffix(".sol")
    subprocess.run([program("glpsol"), flag, path, "-w", solution], capture_output=True, check=True)
    return float(re.search(r"(?m)^s bas .* f f (\S+)", solution.read_text())[1])


def clp_optimum(path):
    log = subprocess.run([program("clp"), path, "-solve"], capture_output=True, text=True, check=True).stdout
    return float(re.search(r"Optimal objective (\S+)", log)[1])


def highs_optimum(path):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    return highs.getObjectiveValue()


@pytest.mark.parametrize("optimum", [glpsol_optimum, clp_optimum, highs_optimum])
@pytest.mark.parametrize("format", ["mps", "lp"])
def test_other_solvers_read_the_same_model(format, optimum, tmp_path):
    warnings.filterwarnings("ignore", "the LP format cannot hold")
    columns = [
        Column("a_long_column_name", 1, None, None),
        Column("y", "-1.23456789012345", None, -1),
        Column("fixed", 3, 2, 2),
        Column("unused"),
        Column("z", -1, -4, 6),
    ]
    rows = [
        Row("obj", [(0, 1), (1, -1)], "2.000000000000001"),
        Row("a_ranged_row", [(1, 3), (4, 1)], -2, "-0.5"),
        Row("empty", [], -1),
    ]
    path = tmp_path / f"model.{format}"
    made = Problem(columns, rows)
    write(made, path)
    assert optimum(path) == pytest.approx(float(solve(made).objective), rel=1e-8)
    boeing, answer = netlib("boeing2")
    write(read(boeing), path)
    assert optimum(path) == pytest.approx(float(Fraction(answer["objective"])), rel=1e-8)
