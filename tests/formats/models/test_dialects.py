"""A file is read as its writer meant it. Where the writer is unknown and readings differ, we say so."""

import json
import re
import warnings
from fractions import Fraction

import pytest

from nrdp_ref import Column, InputError, InputWarning, Problem, Row, read, solve
from nrdp_ref.formats.models import parse
from tests.formats.models.texts import heard, lp, mps
from tests.support import ROOT, answers, nrdp

WRITTEN = ROOT / "tests/cases/written"
GUROBI = "\\ Model demo\n\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"
SCIP = "\\ SCIP STATISTICS\n"
GLPK_MPS = "* Problem:    demo\n* Class:      LP\n* Rows:       1\n"


@pytest.fixture(autouse=True)
def no_unexpected_warning():
    warnings.simplefilter("error", InputWarning)


def costs(problem):
    return {column.name: column.cost for column in problem.columns}


@pytest.mark.parametrize("case", answers(WRITTEN / "answers.tsv"), ids=lambda case: case["file"])
def test_stored_cases(case):
    text = (WRITTEN / case["file"]).read_text()
    options = {flag.removeprefix("--"): True for flag in case["flags"].split()}
    if case["status"] == "error":
        with pytest.raises(InputError, match=rf"line \d+: {case['says']}"):
            parse(text, **options)
        return
    problem, said = heard(text, **options)
    result = solve(problem)
    assert result.objective == Fraction(case["objective"])
    assert case["says"] in said
    if case["nonzero"]:
        assert result.certificate.x[list(costs(problem)).index(case["nonzero"])]


@pytest.mark.parametrize("header", [GUROBI, SCIP, "\\ File written by HiGHS .lp file handler\n"])
@pytest.mark.parametrize(
    "name",
    [
        "oak-chair",
        "R+D",
        "2×4",
        "2x4",
        "2d1",
        "(85)",
        ".5w",
        "a*b",
        "a^2",
        "a\\b",
        "a:b",
        "end",
        "bin",
        "inf",
    ],
)
def test_a_name_runs_to_the_next_blank(header, name):
    text = header + lp(
        f" c: +2 {name} +1 y >= 1", f"Bounds\n 1 <= {name} <= 4\nGenerals\n {name}", f"+3 {name}"
    )
    expected = Problem([Column(name, 3, 1, 4), Column("y")], [Row("c", [(0, 2), (1, 1)], 1)])
    assert parse(text, relax=True) == expected


@pytest.mark.parametrize(("old", "new"), [(" ", "\xa0"), (" ", "\t"), (" - ", " – "), ("\n", "  \n\n")])
def test_a_pasted_header_still_names_its_writer(old, new):
    text = (WRITTEN / "gurobi-hyphen.lp").read_text()
    assert parse(text.replace(old, new)) == parse(text)
    assert "constant '100'" in heard((WRITTEN / "glpk-constant.lp").read_text().replace(old, new))[1]


@pytest.mark.parametrize("header", ["", GUROBI, SCIP])
def test_an_edited_file_keeps_its_algebra(header):
    problem, said = heard(header + lp(" c: x+2y>=1"))
    assert problem.rows == (Row("c", ((0, 1), (1, 2)), 1),)
    assert ("read as algebra" in said) == bool(header)


@pytest.mark.parametrize(
    ("text", "expected", "warning"),
    [
        (GUROBI + lp(" c: 2x + y >= 1"), {"x": 1, "y": 1, "2x": 0}, "line 6: '2x' is read as one name"),
        (GUROBI + lp("", objective="-x + y"), {"x": -1, "y": 1}, "'-x' is read as algebra"),
        (lp("", objective="2x4 + 4x4"), {"x4": 6}, "'2x4' is read as algebra"),
        (SCIP + lp(" c: 2x + y >= 1"), {"x": 1, "y": 1}, "line 5: '2x' is read as algebra"),
        (SCIP + lp(" c: +1 x-y >= 1"), {"x": 1, "y": 1, "x-y": 0}, "'x-y' is read as one name"),
        (SCIP + lp("", objective="+3 a - b"), {"a": 3, "b": -1}, "line 3: .* a name with blanks"),
        (GUROBI + lp("", objective="x + 7"), {"x": 1}, "'7' is read as a constant"),
        (GUROBI + lp("", objective="x + 2 x"), {"x": 3}, "line 4: 'x' .* two share the name"),
        ("\\* d *\\\nMinimize\nOBJ: 2x4 + y\nEnd", {"2x4": 1, "y": 1}, "'2x4' is read as one name, as PuLP"),
        ("\\* d *\\\nMinimize\nOBJ: 2x\nSubject To\nc: 3x >= 1\nEnd", {"x": 2}, "'2x' is read as algebra"),
        (
            lp("2 oak-chair <= 4", objective="oak-chair"),
            {"oak": 1, "chair": -1},
            "line 2: 'oak-chair' is read",
        ),
        (lp("2x4 + y >= 4", objective="2x4 + 3 y"), {"x4": 2, "y": 3}, "line 2: '2x4' is read as algebra"),
        (lp("3 x-y + 2x >= 4"), {"x": 1, "y": 1}, "line 4: 'x-y' is read as algebra"),
        (lp("", objective="x + 2d1"), {"x": 1, "d1": 2}, "'2d1' is read as a multiple of 'd1'"),
        (lp("e1m + m >= 1", objective="2e1m"), {"m": 20, "e1m": 0}, "not with the variable 'e1m'"),
        (lp("e + f >= 1", objective="2e+3f"), {"f": 2000, "e": 0}, "not with the variable 'e'"),
        (lp("d + f >= 1", objective="2d+3 f"), {"f": 2000, "d": 0}, "not with the variable 'd'"),
        (lp("", objective="x + 2d+3"), {"x": 1}, "'2d\\+3' is read as a constant"),
    ],
)
def test_a_word_with_two_readings_gets_a_warning(text, expected, warning):
    problem, said = heard(text)
    assert costs(problem) == expected
    assert re.search(warning, said)


@pytest.mark.parametrize(
    ("objective", "row", "expected"),
    [
        ("3x + 2y", "x + y >= 1", {"x": 3, "y": 2}),
        ("3x + 2y + 5z", "2x + 4y >= 1", {"x": 3, "y": 2, "z": 5}),
        ("x+y", "x-y >= 1", {"x": 1, "y": 1}),
        ("3 x+2 y", "x + y >= 1", {"x": 3, "y": 2}),
        ("2d1m + 3D2p", "d1m + D2p >= 1", {"d1m": 2, "D2p": 3}),
        ("2d1 + 3d2", "4d1 <= 8\n d1 + d2 >= 1", {"d1": 2, "d2": 3}),
        ("2d+3f", "d+f>=1", {"d": 2, "f": 3}),
        ("1/2d1m", "d1m >= 1", {"d1m": Fraction(1, 2)}),
        ("2.5D1 x + 1.5D+01 y", "1D1 <= x + y <= 2D1", {"x": 25, "y": 15}),
    ],
)
def test_algebra_as_people_type_it_gets_no_warning(objective, row, expected):
    assert costs(parse(lp(row, objective=objective))) == expected


@pytest.mark.parametrize("name", ["(85)", "2b", "1", "1.5a", "c-1", "r[1,2]", ".a", "a+b", "2e3x"])
def test_a_row_may_have_any_name(name):
    assert parse(lp(f"{name}: x >= 1 {name}x : y >= 2")).rows == (
        Row(name, ((0, 1),), 1),
        Row(f"{name}x", ((1, 1),), 2),
    )


def test_rows_that_share_a_name_all_count():
    problem, said = heard(lp("r: x >= 1\n r: y >= 2\n r_1: x <= 3\n r: y <= 4"))
    assert [row.name for row in problem.rows] == ["r", "r_2", "r_1", "r_3"]
    assert (
        said == "line 5: a second row is named 'r'; both count, and it is renamed 'r_2' (and 1 more like it)"
    )


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("x <= 3 -2 <= y", [(0, 3), (-2, None)]),
        ("1 <= x -inf <= y <= 2", [(1, None), (None, 2)]),
        ("x free y = 2", [(None, None), (2, 2)]),
        ("x >= -1 +2 <= y", [(-1, None), (2, None)]),
    ],
)
def test_two_bounds_on_a_line(line, expected):
    assert [column[2:] for column in parse(lp("", f"Bounds\n {line}")).columns] == expected


@pytest.mark.parametrize(
    ("head", "bounds", "expected", "warning"),
    [
        ("\\Problem name: \n\nMinimize\nobj: x", "x <= 5\n x Free", (None, 5), "COIN-OR"),
        ("Minimize\nOBJROW: x", "x <= -5\n x Free", (None, -5), "COIN-OR"),
        ("Minimize\n x", "x <= 5\n x Free", (None, None), "given twice"),
        ("\\ Generated by MPModelProtoExporter\nMinimize\n +1 x", " x <= 5", (None, 5), "means -inf"),
    ],
)
def test_a_lone_upper_bound(head, bounds, expected, warning):
    problem, said = heard(f"{head}\nSubject To\nBounds\n{bounds}\nEnd")
    assert problem.columns[0][2:] == expected
    assert warning in said


def test_xpress_writes_an_empty_range_on_two_lines():
    assert [row[1:] for row in parse(lp("r: <= 4\n >= -7")).rows] == [((), None, 4), ((), -7, None)]
    with pytest.raises(InputError, match="two relations"):
        parse(lp("r: x <= 4\n >= 1"))


LP_SOLVE_MPS = "*<meta creator='lp_solve v5.5'>\n*<meta origsense='{}'>\n"


@pytest.mark.parametrize(
    ("header", "maximize", "cost", "constant", "warning"),
    [
        (GLPK_MPS, False, 1, 7, "is its constant, as in GLPK"),
        (LP_SOLVE_MPS.format("MIN"), False, 1, 7, "constant is read with the sign"),
        (LP_SOLVE_MPS.format("MAX"), True, -1, -7, "the original is restored"),
        ("* ENCODING=ISO-8859-1\n", False, 1, -7, "CPLEX writes a maximization"),
    ],
)
def test_the_objective_in_mps(header, maximize, cost, constant, warning):
    problem, said = heard(header + mps("RHS\n rhs obj 7"))
    assert (problem.maximize, problem.columns[0].cost, problem.constant) == (maximize, cost, constant)
    assert warning in said


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (GLPK_MPS.replace("1", "2") + mps(), "first free row in place of the objective"),
        (GLPK_MPS + mps(columns=" x obj 1\n y r 1\n x r 1"), "line 11: 'x' is read as one variable"),
        ("\\* Problem: p *\\\n" + lp("", objective="x_1"), "GLPK writes 'x_1'"),
        ("*SENSE:Minimize\n" + mps().replace("NAME", "NAME          demo"), "PuLP does not write"),
        (mps().replace("obj", "OBJROW"), "python-mip writes such files without"),
        ("min\n\nobj:\n\n+1.0 x0\nend", "linopy leaves empty rows out"),
        ("* Generated by MPModelProtoExporter\n" + mps(columns=" x r 0.333333"), "rounded '0.333333'"),
    ],
)
def test_what_a_writer_may_have_lost_is_named(text, warning):
    assert warning in heard(text)[1]


@pytest.mark.parametrize(
    "text",
    [
        "*SENSE:Maximize\n" + mps(),
        GLPK_MPS + mps(),
        mps("RHS\n rhs obj 1").replace("obj", "OBJROW"),
        "x; x <= 1;",
    ],
)
def test_a_doubtful_sense_names_the_flag_that_settles_it(text):
    assert "--maximize" in heard(text)[1]
    assert [parse(text, maximize=sense).maximize for sense in (True, False)] == [True, False]


def test_the_flags_override_the_sense(tmp_path):
    model, proof = WRITTEN / "row-name-digit.lp", tmp_path / "proof.json"
    assert (
        json.loads(nrdp("solve", model, "--minimize", "--json", "--certificate", proof).stdout)["objective"]
        == "0"
    )
    assert [nrdp("check", model, proof, flag).returncode for flag in ("--minimize", "--maximize")] == [0, 1]
    assert "not allowed with" in nrdp("export", model, "--to", "lp", "--maximize", "--minimize").stderr
    with pytest.raises(InputError, match="maximize must be"):
        read(model, maximize="min")


AMBIGUOUS = "NAME\nROWS\n N  obj\n G  r\nCOLUMNS\n    x r 1     obj       2\nENDATA\n"


def test_fixed_mps_is_read_as_fixed():
    expected = Problem([Column("x r 1", 2)], [Row("r", (), 0)])
    assert parse(AMBIGUOUS, format="fixed-mps") == expected
    problem, said = heard(AMBIGUOUS)
    assert problem == expected
    assert said.startswith("line 6: this line has a name with blanks in fixed MPS")


def test_a_set_with_a_blank_in_its_name_is_no_right_hand_side():
    text = AMBIGUOUS.replace("x r 1", "x    ").replace("ENDATA", "RHS\n    obj 1     r         3\nENDATA")
    problem, said = heard(text)
    assert (problem.constant, problem.rows[0].lower) == (0, 3)
    assert said.endswith("read as fixed")


def test_free_mps_that_is_said_to_be_fixed_is_read_with_a_warning():
    problem, said = heard(mps(), format="fixed-mps")
    assert problem == parse(mps())
    assert "read as free MPS" in said


def test_a_column_first_met_in_bounds_is_new():
    problem, said = heard(mps("BOUNDS\n UP b z 4\n FR b w\n UP other v 1"))
    assert problem.columns[1:] == (Column("z", 0, 0, 4), Column("w", 0, None))
    assert said.startswith("line 8: 'z' is not in COLUMNS")


BINARY = "BOUNDS\n BV b x\n"


@pytest.mark.parametrize("relax", [False, True])
@pytest.mark.parametrize(
    ("text", "feature"),
    [
        (lp("c: x = 1 -> y >= 2", "Binaries\n x"), "indicator constraints"),
        (lp("c: x=1->y>=2"), "indicator constraints"),
        (lp("c: x = 0 <-> y >= 2"), "indicator constraints"),
        (lp("", "Binaries\n x\nGeneral Constraints\n g: y = ABS ( x )"), "general constraints"),
        (lp("", "Binaries\n x\n General Constraint\n g: y = ABS ( x )"), "general constraints"),
        (lp("", "Binaries\n x\nPWLObj\n y: (0, 0) (1, 1)"), "piecewise-linear functions"),
        (lp("", "Binaries\n x\nScenario S0\n"), "scenarios"),
        (lp("", "Binaries\n x\nSOS\n s: S1:: x:1 y:2"), "special ordered sets"),
        ("Minimize multi-objectives\n o: Priority=1\n x\nEnd", "multiple objectives"),
        (GUROBI + lp("", objective="x + [ 2 x ^2 ] / 2"), "quadratic terms"),
        (mps(BINARY + "INDICATORS\n IF r x 1"), "indicator constraints"),
        (mps(BINARY + "GENCONS\n ABS g"), "general constraints"),
        (mps(BINARY + "SCENARIOS 1"), "scenarios"),
        (mps(rows=" N second 1 1 0 0"), "multiple objectives"),
    ],
)
def test_what_is_not_linear_is_refused_by_name_and_without_advice_to_relax(text, feature, relax):
    with pytest.raises(InputError, match=rf"^line \d+: {feature} are not supported"):
        parse(text, relax=relax)
