"""Audits of the files that glpsol, clp and HiGHS really write, as they are and with one thing altered."""

import re
import subprocess
import sys

import pytest

from nrdp_ref import InputError, InputWarning, Problem, audit, read, read_solution, write
from tests.auditing.peers import solution_file, unpacked_netlib
from tests.support import ROOT, data_folder, listed, netlib, program

SOLVERS = ["glpsol", "clp", "highs"]
OTHER_STYLES = ["glpsol-exact", "glpsol-interior", "clp-default", "highs-sparse"]
MODELS = {
    "infeasible": "Minimize\n x + y\nSubject To\n x + y >= 4\n x + 2 y <= 2\nEnd\n",
    "unbounded": "Maximize\n x + y\nSubject To\n x - y <= 4\n x + 2 y >= 2\nEnd\n",
    "optimal": "Maximize\n x + y\nSubject To\n 3 x - y <= 4\n named: x + 2 y <= 7\n x + y >= 1\nEnd\n",
    "borderline": "Minimize\n x\nSubject To\n above: x >= 1.00000000001\n below: x <= 1\nEnd\n",
}
# For afiro: where each solver writes the value of X01, the objective and the status.
ALTERATIONS = {
    "value": {
        "glpsol": (r"^(j 1 b) 80", r"\1 81"),
        "clp": (r"(X01 +)80", r"\g<1>81"),
        "highs": (r"^X01 80", "X01 81"),
    },
    "objective": dict.fromkeys(SOLVERS, (r"^((?:s bas|Optimal|Objective).*)-464\.7", r"\1-464.8")),
    "status": {
        "glpsol": (r"^(s bas \d+ \d+) f f", r"\1 n i"),
        "clp": ("^Optimal", "Infeasible"),
        "highs": ("^Optimal", "Unbounded"),
    },
}


def written(name, folder):
    model = folder / "model.lp"
    model.write_text(MODELS[name])
    return model


def audited(model, solution, **options):
    problem = read(model)
    return audit(problem, read_solution(solution, problem), **options)


@pytest.mark.parametrize("solver", SOLVERS + OTHER_STYLES)
@pytest.mark.parametrize("status", ["optimal", "infeasible", "unbounded"])
def test_each_status_passes(solver, status, tmp_path):
    model = written(status, tmp_path)
    report = audited(model, solution_file(solver, model, tmp_path))
    assert report.truth.status == status
    assert status in report.claimed_status
    assert report.verdict == ("within-tolerance" if status == "optimal" else "exact")


@pytest.mark.parametrize("solver", [*SOLVERS, "clp-default"])
@pytest.mark.parametrize("name", ["afiro", "adlittle", "boeing2", "forplan"])
def test_netlib_optima_are_within_tolerance(solver, name, tmp_path):
    model = unpacked_netlib(name, tmp_path)
    report = audited(model, solution_file(solver, model, tmp_path))
    assert report.verdict == "within-tolerance"
    assert listed(report.truth.objective) == netlib(name)[1]["objective"]


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("part", "place"),
    [("value", ("point", "X01")), ("objective", ("objective", "")), ("status", ("status", ""))],
)
def test_one_alteration_is_wrong_and_named(solver, part, place, tmp_path):
    model = unpacked_netlib("afiro", tmp_path)
    solution = solution_file(solver, model, tmp_path)
    altered, count = re.subn(*ALTERATIONS[part][solver], solution.read_text(), count=1, flags=re.MULTILINE)
    assert count == 1
    solution.write_text(altered)
    report = audited(model, solution)
    assert report.verdict == "wrong"
    assert place in [
        (fault.check, fault.name) for fault in report.findings if fault.exceeds(report.tolerance)
    ]


def test_glpsol_exact_rounds_its_input(tmp_path):
    model = written("borderline", tmp_path)
    solution = solution_file("glpsol-exact", model, tmp_path)
    strict, default = audited(model, solution, tolerance=0), audited(model, solution)
    assert (strict.claimed_status, strict.truth.status, strict.verdict) == ("optimal", "infeasible", "wrong")
    assert (default.verdict, default.borderline) == ("within-tolerance", True)
    assert "1/200000000001" in str(default)


@pytest.mark.filterwarnings("ignore::nrdp_ref.InputWarning")
def test_glpk_takes_the_objective_constant_with_the_other_sign(tmp_path):
    model = unpacked_netlib("e226", tmp_path)
    report = audited(model, solution_file("glpsol", model, tmp_path))
    assert report.verdict == "wrong"
    assert "as if the constant 7.113 were taken with the opposite sign" in str(report)


def test_glpks_presolver_leaves_the_status_open(tmp_path):
    model = written("infeasible", tmp_path)
    with pytest.warns(InputWarning, match="--nopresol"):
        report = audited(model, solution_file("glpsol-presolved", model, tmp_path))
    assert (report.claimed_status, report.verdict) == ("infeasible-or-unbounded", "exact")


@pytest.mark.parametrize(
    ("solver", "remedy"), [("glpsol-report", "glpsol -w"), ("highs-pretty", "default style")]
)
def test_a_printed_report_is_refused_with_the_remedy(solver, remedy, tmp_path):
    model = ROOT / "tests/cases/solutions/max.lp"
    with pytest.raises(InputError, match=remedy):
        audited(model, solution_file(solver, model, tmp_path))


def test_a_stopped_run_is_no_answer(tmp_path):
    model = unpacked_netlib("adlittle", tmp_path)
    with pytest.raises(InputError, match="no answer to audit: its status is 'Stopped on iterations"):
        audited(model, solution_file("clp-stopped", model, tmp_path))


@pytest.mark.parametrize("lost", [1, 10, 40])
def test_lost_lines_are_told_from_wrong_values(lost, tmp_path):
    model = unpacked_netlib("adlittle", tmp_path)
    solution = solution_file("clp-default", model, tmp_path)
    lines = solution.read_text().splitlines(keepends=True)
    solution.write_text("".join(lines[:-lost]))
    with pytest.raises(InputError, match=r"clp-default\.sol: the file is truncated"):
        audited(model, solution)
    position, name, value, dual = lines[-lost].split()
    lines[-lost] = f"{position} {name} {float(value) / 2} {dual}\n"
    solution.write_text("".join(lines))
    assert audited(model, solution).verdict == "wrong"


@pytest.mark.parametrize("solver", ["clp-rows", "clp-basis", "lp_solve"])
@pytest.mark.parametrize("name", ["adlittle", "boeing2"])
def test_more_styles_pass_on_netlib(solver, name, tmp_path):
    model = unpacked_netlib(name, tmp_path)
    assert audited(model, solution_file(solver, model, tmp_path)).verdict == "within-tolerance"


@pytest.mark.parametrize("status", ["optimal", "infeasible", "unbounded"])
def test_lp_solve_passes_with_each_status(status, tmp_path):
    model = tmp_path / "model.mps"
    write(read(written(status, tmp_path)), model)
    report = audited(model, solution_file("lp_solve", model, tmp_path))
    assert (report.claimed_status, report.verdict != "wrong") == (status, True)


def test_a_stopped_glpk_is_no_answer(tmp_path):
    model = unpacked_netlib("adlittle", tmp_path)
    with pytest.warns(InputWarning), pytest.raises(InputError, match=r"no answer to audit.*UNDEFINED"):
        audited(model, solution_file("glpsol-stopped", model, tmp_path))


def test_glpks_own_pair_after_mathprog(tmp_path):
    """Its LP file has a column for the range, no row for the objective, and `idle` last instead of first."""
    source, model, solution = (tmp_path / name for name in ("model.mod", "model.lp", "model.sol"))
    source.write_text(
        "var idle >= 1; var p >= 0, <= 3; var q >= 0;\n"
        "s.t. wood: 2 <= p + 2 * q + idle <= 9; maximize gain: 3 * p + 2 * q;\n"
        "s.t. iron: 3 * p + q <= 20; end;\n"
    )
    subprocess.run(
        [program("glpsol"), "-m", source, "--wlp", model, "-w", solution], check=True, capture_output=True
    )
    with pytest.warns(InputWarning, match="another order"):
        report = audited(model, solution)
    assert (report.verdict, report.recomputed_objective) == ("within-tolerance", 14)


@pytest.mark.filterwarnings("ignore::nrdp_ref.InputWarning")
@pytest.mark.parametrize("name", ["share1b", "sc50a"])
def test_columns_whose_order_is_lost_are_not_judged(name, tmp_path):
    source, model, solution = unpacked_netlib(name, tmp_path), tmp_path / "own.lp", tmp_path / "own.sol"
    subprocess.run(
        [program("glpsol"), "--mps", source, "--wlp", model, "-w", solution], check=True, capture_output=True
    )
    report = audited(model, solution)
    assert (report.verdict, report.recomputed_objective) == ("within-tolerance", None)
    assert "the columns" in report.unchecked[0] and {"gap", "complementarity"} <= set(report.checks)


@pytest.mark.filterwarnings("ignore::nrdp_ref.InputWarning")
def test_many_reordered_columns_are_known_by_their_reduced_costs(tmp_path):
    names = [f"n{j}" for j in range(50)]
    rows = {f"r{j}": ({name: 2}, "<=", j + 1) for j, name in enumerate(names)}
    source, model, solution = (tmp_path / name for name in ("model.mps", "own.lp", "own.sol"))
    write(Problem.from_named({name: (j - 25) * (j % 2) for j, name in enumerate(names)}, rows), source)
    command = [program("glpsol"), "--freemps", source, "--wlp", model, "-w", solution]
    subprocess.run(command, check=True, capture_output=True)
    report = audited(model, solution)
    assert report.verdict == "within-tolerance" and "the columns" in report.unchecked[0]


@pytest.mark.slow
def test_random_problems_give_no_refusal_and_no_false_alarm(tmp_path):
    programs = ["glpsol", "clp", "cbc", "lp_solve", "esolver"]
    for name in programs:
        program(name)
    script = [sys.executable, "-m", "benchmarks.audit_random", "--work", tmp_path, "--examples", "120"]
    done = subprocess.run(
        [*script, "--solvers", *programs, "highspy"], capture_output=True, text=True, cwd=ROOT
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.count(" exact, ") == 6


@pytest.mark.slow
def test_the_benchmark_tallies_each_solver(tmp_path):
    for name in ("glpsol", "clp"):
        program(name)
    script = [
        sys.executable,
        ROOT / "benchmarks/audit_netlib.py",
        data_folder() / "netlib",
        "--work",
        tmp_path,
    ]
    done = subprocess.run([*script, "--only", "afiro", "galenet", "e226"], capture_output=True, check=True)
    assert [line.split()[:5] for line in done.stdout.decode().splitlines()[-3:]] == [
        ["glpk", "1", "1", "0", "1"],
        ["clp", "1", "2", "0", "0"],
        ["highs", "1", "2", "0", "0"],
    ]
