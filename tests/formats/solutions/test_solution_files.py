"""Solution files: every format, other spellings, truncation, and files of another model."""

import gzip
import io
import random
from dataclasses import replace
from fractions import Fraction as F

import pytest

from nrdp_ref import (
    Basis,
    Claim,
    InputError,
    InputWarning,
    Problem,
    Row,
    audit,
    read,
    read_solution,
    solve,
    write_certificate,
)
from tests.support import ROOT

CASES = ROOT / "tests/cases/solutions"
SAMPLES = sorted(CASES.glob("*.sol"))
MAX = read(CASES / "max.lp")
XY = Problem.from_named({"x": 1, "y": 1}, {"r": ({"x": 1, "y": 1}, ">=", 1)})

samples = pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)


def model_of(path):
    return read(CASES / f"{path.name.partition('.')[0]}.lp")


def parsed(text, problem=XY):
    return read_solution(io.StringIO(text), problem)


def close(stated, true):
    return all(abs(a - b) < F(1, 10**7) for a, b in zip(stated, true, strict=True))


@samples
def test_each_sample_gives_all_that_it_holds(path):
    problem, writer = model_of(path), path.suffixes[0][1:]
    claim, truth = read_solution(path, problem), solve(problem).certificate
    assert close(claim.x, truth.x)
    assert claim.objective is None if writer == "soplex" else close([claim.objective], [truth.objective])
    assert (
        close(claim.y, truth.y)
        if writer in ("highs", "glpk", "clp", "cbc", "qsopt", "soplex")
        else not claim.y
    )
    assert claim.basis.basic == (0, 1, 2) if writer in ("highs", "glpk") else claim.basis is None
    assert audit(problem, claim).verdict == ("exact" if writer in ("qsopt", "soplex") else "within-tolerance")


@samples
def test_other_spellings_give_the_same_claim(path):
    problem, text = model_of(path), path.read_text()
    for data in (
        text.replace("\n", " \r\n").encode("utf-16"),
        b"\xef\xbb\xbf\n" + text.replace("\n", "\n\n").encode(),
        text.rstrip().encode(),
        gzip.compress(text.encode()),
    ):
        assert read_solution(io.BytesIO(data), problem) == read_solution(path, problem)


@samples
def test_a_cut_at_any_byte_is_refused_or_loses_nothing(path):
    problem, text = model_of(path), path.read_text()
    complete = read_solution(path, problem)
    for length in range(len(text)):
        kept = text[:length]
        try:
            claim = parsed(kept, problem)
            audit(problem, claim)
        except InputError:
            continue
        # Each of SoPlex's sections can stand alone.
        if ".soplex" in path.name:
            assert claim.x == complete.x and claim.y in (None, complete.y)
        else:
            assert claim == complete, kept


@samples
def test_a_solution_of_another_model_is_refused(path):
    problem = model_of(path)
    without_u = replace(problem, columns=problem.columns[:-1])
    with pytest.raises(InputError, match=rf"{path.name}, line \d+: .*another model"):
        read_solution(path, without_u)


@pytest.mark.parametrize("writer", ["highs", "glpk", "clp", "gurobi"])
def test_a_solution_of_a_smaller_model_is_refused(writer):
    wider = replace(MAX, columns=(*MAX.columns, MAX.columns[0]._replace(name="extra")))
    with pytest.raises(InputError, match="another model"):
        read_solution(CASES / f"max.{writer}.sol", wider)


@pytest.mark.parametrize("writer", ["highs", "glpk", "clp"])
def test_solvers_may_drop_free_rows(writer):
    problem = replace(MAX, rows=(Row("free", [(0, 1)]), *MAX.rows))
    assert audit(problem, read_solution(CASES / f"max.{writer}.sol", problem)).verdict == "within-tolerance"


@samples
@pytest.mark.filterwarnings("ignore::nrdp_ref.InputWarning")
def test_damage_gives_a_verdict_or_our_own_error(path):
    problem, generator, refused = model_of(path), random.Random(path.name), 0
    for _ in range(60):
        lines = path.read_text().split("\n")
        k = generator.randrange(len(lines))
        words = lines[k].split() or [""]
        words[generator.randrange(len(words))] = generator.choice(
            ["", "nan", "-1", "9" * 5000, "#", "c", '"']
        )
        lines[k : k + 1] = generator.choice([[], [lines[k]] * 2, [" ".join(words)]])
        try:
            assert audit(problem, parsed("\n".join(lines), problem)).verdict
        except InputError:
            refused += 1
    assert refused


def test_nan_is_the_solvers_fault_and_a_stated_activity_is_not_trusted():
    text = (CASES / "max.highs.sol").read_text()
    for value, check, name in (("-nan", "numbers", "a"), ("1", "rows", "le")):
        report = audit(MAX, parsed(text.replace("a 0.3333333333333", f"a {value}"), MAX))
        assert (report.verdict, report.findings[0].check, report.findings[0].name) == ("wrong", check, name)


def test_an_older_highs_basis():
    text = (CASES / "max.highs.sol").read_text().partition("HiGHS_basis")[0]
    claim = parsed(text + "HiGHS v1\nValid\n# Columns 5\n1 1 1 0 2 \n# Rows 3\n2 0 0 \n", MAX)
    assert claim.basis == Basis((0, 1, 2), frozenset({4, 5}))


@pytest.mark.parametrize("name", ["optimal", "infeasible", "unbounded"])
def test_our_own_certificates_are_exact(name, tmp_path):
    problem = {"optimal": XY, "unbounded": replace(XY, maximize=True)}.get(name)
    problem = problem or Problem.from_named({}, {"r": ({"x": 1}, "<=", -1)})
    write_certificate(solve(problem).certificate, problem, tmp_path / "proof")
    claim = read_solution(tmp_path / "proof", problem)
    assert (claim.status, audit(problem, claim, tolerance=0, time_limit=0).verdict) == (name, "exact")


@pytest.mark.parametrize(
    ("text", "claim"),
    [
        ("status = INFEASIBLE\n", Claim("infeasible")),
        ("solution status: infeasible\nno solution available\n", Claim("infeasible")),
        (
            "solution status: time limit reached\nobjective value: 2\ny 2 \t(obj:1)\n",
            Claim("feasible", (0, 2), 2),
        ),
        ("s mip 1 2 o 1\ni 1 1\nj 1 1\nj 2 0\ne o f\n", Claim("optimal", (1, 0), 1)),
        (
            "No primal (rational) solution available.\n\nDual ray (name, value):\nr\t1/4\n"
            "All other entries are zero.\n",
            Claim("infeasible", y=(F(1, 4),)),
        ),
        (
            "Primal ray (name, value):\ny\t1/2\nAll other entries are zero.\n",
            Claim("infeasible-or-unbounded", ray=(0, F(1, 2))),
        ),
        ("Status: Optimal\nObjective: 1\nx: 1\ny: 0\n", Claim("optimal", (1, 0), 1)),
        ("# A title\n# Objective value = 1\nx 1\ny 0\n", Claim(x=(1, 0), objective=1)),
        ("=obj= 1\nx 1\ny 0\n", Claim("feasible", (1, 0), 1)),
    ],
)
def test_other_kinds_of_answer(text, claim):
    assert parsed(text) == claim


@pytest.mark.parametrize(
    "text",
    [
        "x 1234.5\ny -0.25",
        "# by hand\ny = -1/4\nx = 1.2345e3\n",
        "x\t= 1234.5\ny\t= -.25\n",
        "name,value\r\nx,1234.5\r\ny,-0.25\r\n",
        "x,value\nx,1234.5\ny,-0.25\n",
        '"Name","Value"\n"x","1,234.50"\n"y","-0.25"\n,\n',
        'x,"1234,5"\ny,"-0,25"\n',
        "sep=;\nPlan for 2025;\n;\nName;Wert\nx;1.234,5\ny;-0,25\n",
        "x\t1\u202f234,5\t\ny\t−2,5E-01\t\n",
        ",name,value\n0,x,1234.5\n1,y,-0.25\n",
        "Name,Cost,Value,Note\nx,1,1234.5,large\ny,1,-0.25,\n",
        "Value,Name\n1234.5,x\n-0.25,y\n",
        "y,x\n-0.25,1234.5\n",
    ],
)
def test_lists_as_people_and_spreadsheets_write_them(text):
    assert parsed(text) == Claim(x=(F("1234.5"), F("-0.25")))


@pytest.mark.parametrize("text", ["x[1,2] 1\nmy y 2\n", "x[1,2],1\nmy y,2\n", '"x[1,2]",1\n"my y",2\n'])
def test_names_may_hold_the_separator(text):
    assert parsed(text, Problem.from_named({"x[1,2]": 1, "my y": 1})).x == (1, 2)


def test_a_list_that_omits_a_column_warns():
    with pytest.warns(InputWarning, match="no value for column 'x'"):
        assert parsed("y 2\n").x == (0, 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("z 1\nx 1\ny 1\n", "line 1: the model has no column 'z'"),
        ("name,value\np,1\nq,2\n", "line 2: the model has no column 'p'"),
        ("x 1\ny 1\nx 2\n", "line 3: column 'x' is listed twice"),
        ("x,1\ny,\n", "line 2: .*truncated"),
        ("x,1\ny", "line 2: .*truncated"),
        ("x,1\ny,one\n", "line 2: 'one' is not a finite number"),
        ('x,"1,234"\ny,2\n', "line 1: '1,234' is ambiguous"),
        ("x;0,5\ny;0.5\n", "line 1: '0,5' is ambiguous"),
        ("x 1 2\ny 3 4\n", "line 1: there are several values"),
        ("x,0,5\ny,1\n", "line 1: there are several values"),
        ("name,value\nx,0,5\ny,1\n", "line 2: there are several values"),
        ("Dear reader,\nno numbers here.\n", "expected a file from HiGHS"),
        ("solution status: time limit reached\nno solution available\n", "no answer"),
        ("s bas 1 2 i i 0\ni 1 b 0 0\nj 1 l 0 0\nj 2 l 0 0\ne o f\n", "no answer"),
        ('{"format": "nrdp-certificate", "version": 1, "status": "optimal", "x": {"z": "1"}}', "no column"),
        ('{"format": "nrdp-certificate", "ver', "JSON"),
    ],
)
def test_an_unusable_file_is_refused_with_its_cause(text, message):
    with pytest.raises(InputError, match=message):
        parsed(text)
