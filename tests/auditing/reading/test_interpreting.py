"""Where a file is ambiguous, the model and its answer tell what it means."""

import subprocess

import pytest

from nrdp_ref import Problem, read, write
from tests.auditing.integer.test_files import OWN, audited
from tests.auditing.peers import solution_file
from tests.support import program


@pytest.mark.filterwarnings("ignore::nrdp_ref.InputWarning")
def test_many_columns_whose_order_glpk_has_lost_are_not_judged(tmp_path):
    names = [f"n{j}" for j in range(50)]
    rows = {f"r{j}": ({name: 2}, "==", 2 * j) for j, name in enumerate(names)}
    problem = Problem.from_named({name: j % 2 for j, name in enumerate(names)}, rows, integers=names)
    model, copy, solution = (tmp_path / name for name in ("model.mps", "copy.lp", "model.sol"))
    write(problem, model)
    command = [program("glpsol"), "--freemps", model, "-w", solution, "--wlp", copy]
    subprocess.run(command, capture_output=True, check=True)
    assert audited(solution.read_text(), problem).verdict == "exact"
    report = audited(solution.read_text(), read(copy))
    assert (report.verdict, report.unchecked) == ("within-tolerance", ("the columns and the row activities",))


def test_gurobis_point_for_an_unbounded_problem_claims_only_to_be_feasible():
    problem = Problem.from_named({"n": -1}, integers=["n"])
    report = audited("# Objective value = -3\nn 3\n", problem)
    assert (report.claimed_status, report.verdict) == ("feasible", "exact")


def test_advice_on_relax(tmp_path, run):
    code, _, error = run(OWN / "model.lp", OWN / "scip.sol", "--relax")
    assert code == 1 and "drop --relax" in error
    relaxed = solution_file("clp", OWN / "model.lp", tmp_path)
    code, _, error = run(OWN / "model.lp", relaxed)
    assert code == 1 and "add --relax" in error
    assert run(OWN / "model.lp", relaxed, "--relax")[::2] == (0, "")
