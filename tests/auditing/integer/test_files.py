"""The files that solvers write for integer programs, and the command that audits them."""

import io
import json
import re
import shutil
from xml.etree import ElementTree

import pytest

from nrdp_ref import InputError, InputWarning, audit, read, read_solution
from nrdp_ref.formats.text import read_text
from tests.auditing.peers import solution_file
from tests.support import ROOT, outside_model

OWN, CASES = ROOT / "tests/cases/own-integer", ROOT / "tests/cases/integer"
PROBLEM, BIG_M = read(OWN / "model.lp"), CASES / "big-m.lp"
SOLUTIONS = sorted(path for path in OWN.iterdir() if path.suffix not in (".lp", ".mps"))
each_solution = pytest.mark.parametrize("solution", SOLUTIONS, ids=lambda path: path.name)


def audited(text, problem=PROBLEM, **keywords):
    return audit(problem, read_solution(io.StringIO(text), problem), **keywords)


def failed(report):
    return {finding.check for finding in report.findings if finding.exceeds(report.tolerance)}


def cbc(heading, **values):
    lines = [f"{j:7} {name:10} {value:15} {0:15}" for j, (name, value) in enumerate(values.items())]
    return "\n".join([heading, *lines, ""])


@each_solution
def test_a_solvers_own_file_passes(solution):
    report = audited(solution.read_text())
    assert report.verdict in ("exact", "within-tolerance") and {"integrality", "rounding"} <= set(
        report.checks
    )
    assert float(report.recomputed_objective) == pytest.approx(26.6)


@each_solution
@pytest.mark.parametrize("value", ["1", "2.5"])
def test_another_value_of_an_integer_column_is_wrong(solution, value):
    pattern = r'(\bspare(?:\s+|", "X": |".*?value=")|\nj 3 )2(\.0)?'
    altered, count = re.subn(pattern, rf"\g<1>{value}", solution.read_text(), count=1)
    assert count == 1
    assert audited(altered).verdict == "wrong"


@each_solution
def test_a_cut_file_is_never_wrong(solution):
    text = solution.read_text()
    for length in (match.end() for match in re.finditer(r"\n|}", text)):
        try:
            verdict = audited(text[:length]).verdict
        except InputError:
            continue
        # python-mip omits zeros, and states no objective that could show what is lost.
        assert verdict != "wrong" or solution.name == "mip.sol", text[:length]


@pytest.mark.parametrize(
    ("model", "solution", "warning"),
    [("cplex.mps", "cplex.sol", "with the other sign"), ("glpsol.lp", "glpsol.sol", "another order")],
)
@pytest.mark.filterwarnings("ignore:.*in MPS, CPLEX writes")
def test_a_solution_fits_the_solvers_own_copy_of_the_model(model, solution, warning):
    with pytest.warns(InputWarning, match=warning):
        assert audited((OWN / solution).read_text(), read(OWN / model)).verdict != "wrong"


@pytest.mark.parametrize(("bound", "faults"), [("30", set()), ("inf", set()), ("26", {"dual bound"})])
def test_a_stated_dual_bound_may_be_weak_but_must_be_true(bound, faults):
    text = (OWN / "highspy.sol").read_text().replace("bound 26.600001", f"bound {bound}")
    report = audited(text.replace("Optimal", "Time limit reached"))
    assert (report.claimed_status, failed(report), report.unchecked) == (
        "feasible",
        faults,
        ("the stated gap",),
    )


@pytest.mark.parametrize(
    ("heading", "status", "verdict"),
    [
        ("Optimal", "optimal", "wrong"),
        ("Optimal (within gap tolerance)", "optimal", "wrong"),
        ("Stopped on time", "feasible", "exact"),
        ("Stopped on iterations", "feasible", "exact"),
        ("Integer infeasible", "infeasible", "wrong"),
    ],
)
def test_cbcs_statuses(heading, status, verdict):
    report = audited(cbc(f"{heading} - objective value 900.00000000", open=0, flow=0, other=100), read(BIG_M))
    assert (report.claimed_status, report.verdict) == (status, verdict)


@pytest.mark.parametrize(
    "cause", ["time (no integer solution - continuous used)", "iterations", "iterations or time"]
)
def test_cbc_stopped_before_it_had_a_whole_point(cause):
    with pytest.raises(InputError, match="no answer"):
        audited(cbc(f"Stopped on {cause} - objective value 450", open=0.5, flow=100, other=0), read(BIG_M))


def test_cbc_misses_the_optimum_of_the_big_m_model(tmp_path, run):
    solution = tmp_path / "big-m.sol"
    solution.write_text(cbc("Optimal - objective value 900.00000000", open=0, flow=0, other=100))
    assert [run(BIG_M, solution, *flags)[0] for flags in ((), ("--mip-gap", "0.25"))] == [1, 0]
    code, _, error = run(BIG_M, solution, "--mip-gap", "5")
    assert code == 2 and "mip_gap must be at least 0 and below 1" in error


def test_a_folder(tmp_path, run):
    shutil.copy(BIG_M, tmp_path)
    for name, text in {"best": "open 1\nflow 100\nother 0\n", "near": "open 0\nflow 0\nother 100\n"}.items():
        (tmp_path / f"big-m.{name}.sol").write_text(text)
    (tmp_path / "big-m.leak.sol").write_text("open 1e-7\nflow 100\nother 0\n")
    code, output, _ = run(tmp_path, "--mip-gap", "0.25", "--json", "--junit", tmp_path / "out.xml")
    results = [(pair["result"], pair["report"]["mip_gap"]) for pair in json.loads(output)["pairs"]]
    assert (code, results) == (1, [(verdict, "1/4") for verdict in ("exact", "wrong", "within-tolerance")])
    failure = ElementTree.parse(tmp_path / "out.xml").find("testsuite/testcase/failure")
    assert failure.get("message").startswith("rounding: row 'r1'")
    assert "optimal; gap 0.22" in run(tmp_path, "--mip-gap", "0.25")[1]
    code, output, _ = run(tmp_path, "--time-limit", "0")
    # A leak is seen with no solve, so it needs no time.
    assert code == 1 and "2 time-limit, 1 wrong" in output and "open: whether the status is optimal" in output


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["highs", "glpsol-presolved", "cbc", "lp_solve"])
def test_real_answers_to_a_miplib_problem(solver, tmp_path):
    model = tmp_path / "p0033.mps"
    model.write_text(read_text(outside_model("miplib/p0033")), encoding="utf-8")
    report = audited(solution_file(solver, model, tmp_path).read_text(), read(model))
    assert report.verdict in ("exact", "within-tolerance") and report.true_gap < 1e-6
