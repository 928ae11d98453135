"""Structured formats, formats that are not read, and files that say little."""

import io
import pickle
from dataclasses import replace

import pytest

from nrdp_ref import Basis, InputError, InputWarning, Problem, audit, read, read_solution
from tests.formats.solutions.test_solution_files import XY, parsed
from tests.support import ROOT

OWN = ROOT / "tests/cases/own"
HEADER = '<header solutionStatusValue="1" objectiveValue="1"/>'
VARIABLES = '<variable name="x" value="1"/><variable name="y" value="0"/>'


@pytest.mark.parametrize(
    "name", ["cplex.sol", "gurobipy.detail.json", "xpress.slx", "cplex.bas", "xpress.bss", "mip.sol"]
)
def test_other_spellings_give_the_same_claim(name):
    problem, text = read(OWN / "model.mps"), (OWN / name).read_text()
    for data in (text.replace("\n", "\r\n").encode("utf-16"), b"\xef\xbb\xbf\n" + text.encode()):
        assert read_solution(io.BytesIO(data), problem) == read_solution(OWN / name, problem)


@pytest.mark.parametrize("entity", ['"1"', 'SYSTEM "{path}"'])
def test_xml_expands_no_entity_and_opens_nothing(entity, tmp_path):
    (tmp_path / "other").write_text(VARIABLES)
    declaration = f"<!DOCTYPE CPLEXSolution [<!ENTITY e {entity.format(path=tmp_path / 'other')}>]>"
    assert parsed(f"<CPLEXSolution>{HEADER}{VARIABLES}</CPLEXSolution>").x == (1, 0)
    with pytest.raises(InputError, match=r"line 2: .*DOCTYPE"):
        parsed(f'<?xml version="1.0"?>\n{declaration}\n<CPLEXSolution>{HEADER}&e;</CPLEXSolution>')


@pytest.mark.parametrize(
    "text",
    [
        '<?xml version="1.0"?>\n<osrl><result/></osrl>',
        '{"Solution": [{"x": 1}]}',
        "[1, 0]",
        "NAME : \nPROBLEM STATUS : PRIMAL_AND_DUAL_FEASIBLE\nINDEX NAME AT ACTIVITY\n0 x BS 1\n1 y LL 0\n",
        "Problem Statistics\nMatrix m\nC 1 x BS 1\n",
        "MINOS 5.51: optimal solution found.\n\nOptions\n3\n1\n1\n0\n1\n1\n2\n2\n1\n0\nobjno 0 0\n",
        "Solver report\nRun on Monday\nAll went well\nThe values are below\nx\ny\n",
        "Minimize\n x + y\nSubject To\n r: x + y >= 1\nEnd\n",
        "NAME\nROWS\n N obj\nCOLUMNS\n x obj 1\nENDATA\n",
    ],
)
def test_a_format_that_is_not_read_is_called_that(text):
    with pytest.raises(InputError, match="does not read this format") as raised:
        parsed(text)
    assert "truncated" not in str(raised.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"<CPLEXSolution>{HEADER}{VARIABLES}", "truncated"),
        (
            '<CPLEXSolution><header solutionStatusValue="11" solutionStatusString="time"/></CPLEXSolution>',
            "no answer",
        ),
        ('{"SolutionInfo": {"Status": 9}}', "no answer"),
        ('{"SolutionInfo": []}', "not as Gurobi writes it"),
        ('{"SolutionInfo": {"Status": 2}, "Vars": [{"VTag": ["x"], "X": 1}]}', "only tagged"),
        ('{"SolutionInfo": {"Status": 2}, "Vars": [{"VarName": "z", "X": 1}]}', "another model"),
        ("NAME\n C x 1\n C y 0\n", "truncated"),
        ("NAME\n XL x r\n", "truncated"),
        ("NAME\n XL z r\nENDATA\n", "line 2: the model has no column 'z'"),
        ("NAME\n XL x q\nENDATA\n", "line 2: the model has no row 'q'"),
        ("Timeout\n", "no answer"),
        ("Value of objective function: 1\n\nActual values of the variables:\nx       0.3", "truncated"),
    ],
)
def test_an_unusable_file_is_refused_with_its_cause(text, message):
    with pytest.raises(InputError, match=message):
        parsed(text)


@pytest.mark.parametrize(
    "text", ["no solution available\n", "No primal information available.\n", "ENDATA\n"]
)
def test_a_file_with_no_solution_passes_only_where_there_is_none(text):
    infeasible = Problem.from_named({}, {"r": ({"x": 1}, "<=", -1)})
    with pytest.warns(InputWarning, match="stopped"):
        assert audit(infeasible, parsed(text, infeasible)).verdict == "exact"
    with pytest.warns(InputWarning), pytest.raises(InputError, match="no answer"):
        audit(XY, parsed(text))


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize(("a", "b", "verdict"), [(1, -1, "exact"), (-1, 1, "exact"), (1, 1, "wrong")])
def test_soplexs_farkas_ray_has_either_sign(a, b, verdict, maximize):
    problem = Problem.from_named(
        {"x": 1}, {"a": ({"x": 1}, ">=", 2), "b": ({"x": 1}, "<=", 1)}, maximize=maximize
    )
    text = f"Dual ray (name, value):\na {a}\nb {b}\nAll other entries are zero.\n"
    assert audit(problem, parsed(text, problem)).verdict == verdict


@pytest.mark.parametrize(
    ("heading", "verdicts"),
    [("NAME", ["exact", "wrong"]), ("NAME m Rows 1 Cols 1 Iters 1", ["exact", "exact"])],
)
def test_the_bound_of_a_range_counts_unless_the_writer_leaves_it_open(heading, verdicts):
    problem = Problem.from_named({"x": 1}, {"r": (1, {"x": 1}, 2)})
    claims = [parsed(f"{heading}\n {code} x r\nENDATA\n", problem) for code in ("XL", "XU")]
    assert [audit(problem, claim).verdict for claim in claims] == verdicts


def test_values_beside_a_basis_are_said_to_be_unchecked():
    problem = Problem.from_named({"x": 1}, {"r": ({"x": 1}, ">=", 1)})
    report = audit(problem, parsed("NAME\n XL x r 1.0\nENDATA\n", problem))
    assert report.unchecked == ("the values beside the basis",)


def test_two_ordinary_rows_are_not_taken_for_a_range():
    problem = Problem.from_named({"x": 1}, {"r1": ({"x": 1}, ">=", 1), "r2": ({"x": 1}, "<=", 2)})
    assert parsed("NAME\n XU x r1\nENDATA\n", problem).basis.basic == (0, 2)


def test_a_solver_may_have_read_our_ranged_row_as_two():
    problem = Problem.from_named({"x": -1}, {"r": (1, {"x": 1}, 2)})
    text = "Optimal - objective value -2\n 0 r 2 0\n 1 r_upper 2 -1\n 0 x 2 0\n"
    assert audit(problem, parsed(text, problem)).verdict == "exact"
    assert parsed("NAME\n XU x r_upper\nENDATA\n", problem).basis == Basis((0,), frozenset({1}))


def test_names_that_a_writer_replaced_or_cut_are_matched_by_their_place():
    long = "a_name_of_more_than_24_characters"
    problem = Problem.from_named({long: 1}, {"r_1": ({long: 1}, ">=", 1)})
    text = f"Actual values of the variables:\n{long[:24]} 1\n\nActual values of the constraints:\nr*1 1\n"
    assert audit(problem, parsed(text, problem)).verdict == "exact"


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("This problem is infeasible\n", "infeasible"),
        ("This problem is unbounded\n", "unbounded"),
        ("Suboptimal solution\n\nValue of objective function: 2\n", "feasible"),
        (
            "Value of objective function: -1e+30\n\nActual values of the variables:\nx 1e+30\ny 0\n",
            "unbounded",
        ),
    ],
)
def test_lp_solves_statuses(text, status):
    assert parsed(text).status == status


def test_stated_activities_are_judged_but_only_with_their_own_point():
    text = "Optimal - objective value 1\n 0 r 7 1\n 0 x 1 0\n 1 y 0 0\n"
    claim = pickle.loads(pickle.dumps(parsed(text)))
    assert list(map(str, audit(XY, claim).findings)) == ["activities: row 'r' has 7, but x gives 1"]
    assert audit(XY, replace(claim, x=[0, 1])).verdict == "exact"


@pytest.mark.parametrize("names", [("a b", "1x", "x@y", "x[1]"), ("a@20b", "@_1x", "x@40y", "x@5B1@5D")])
def test_xpress_escapes_names_and_more_so_in_its_lp_files(names):
    problem = Problem.from_named(dict.fromkeys(names, 1))
    text = "* Names escaped using: @\nNAME\n C a@20b 1\n C @_1x 2\n C x@40y 3\n C x[1] 4\nENDATA\n"
    assert read_solution(io.StringIO(text), problem).x == (1, 2, 3, 4)


def test_an_older_highs_writes_a_sparse_point_of_zeros_with_no_mark():
    problem = Problem.from_arrays([1, 1])
    text = "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 0\n# Columns 0\n"
    assert list(read_solution(io.StringIO(text), problem).x) == [0, 0]
