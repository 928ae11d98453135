"""`nrdp fuzz` with known faults, replays, reports and forms, and the same findings under pytest."""

import json
import pickle
import shutil
import subprocess
import sys
from contextlib import suppress
from xml.etree import ElementTree

import pytest

from nrdp_ref import InputError, Problem, solve
from nrdp_ref.cli.main import main
from nrdp_ref.testing import each_finding, each_hard_problem
from tests.cli.commands.test_fuzz import MISBEHAVING, SMALL, fuzz, slow
from tests.support import ROOT, program
from tests.testing.generators.test_kinds import assert_in_form

# Release 0.1 wrote these for `lies`.
OLD = ROOT / "tests/samples/findings.0.1.0"
RIGHT = "nrdp_ref:linprog"
LIE = "wrong: claims unbounded, but the problem is optimal"


def report(folder, function, *arguments):
    solver = function if ":" in function else f"{MISBEHAVING}:{function}"
    run = fuzz(folder, solver, *arguments, "--json", "--junit", "report.xml")
    data = json.loads(run.stdout)
    cases = {
        case.get("name"): case[0].tag for case in ElementTree.parse(folder / "report.xml").iter("testcase")
    }
    assert run.returncode == (not data["passed"]) == ("failure" in cases.values())
    return data, cases


def test_known_failures_are_counted_and_a_new_kind_fails(tmp_path):
    data, cases = report(tmp_path, "lies", *SMALL, "--known", OLD)
    assert data["passed"] and data["failures"] == data["known_failures"] > 0 and not data["findings"]
    assert cases[f"known: {LIE}"] == "skipped" and not (tmp_path / "nrdp-findings").exists()
    data, cases = report(tmp_path, "lies_and_raises", *SMALL, "--known", OLD)
    [found] = data["findings"]
    assert not data["passed"] and data["failures"] == data["known_failures"] + found["count"]
    assert cases[found["fault"]] == "failure" and (tmp_path / found["model"]).exists()
    assert sum(data["tally"]["kind"]["plain"].values()) == data["examples"] == 12


@pytest.mark.slow
def test_a_known_fault_is_gone_only_if_its_own_model_passes(tmp_path):
    fixed = fuzz(tmp_path, RIGHT, "--examples", 1, "--known", OLD)
    assert fixed.returncode == 0 and f"known: {LIE}\n  no longer occurs" in fixed.stdout
    missed = fuzz(tmp_path, f"{MISBEHAVING}:lies", "--examples", 1, "--canonical", "--known", OLD)
    assert missed.returncode == 0 and "no longer" not in missed.stdout and "still fails on" in missed.stdout


@slow
def test_a_known_model_that_fails_in_a_new_way_fails_the_run(tmp_path):
    data, _ = report(tmp_path, "raises", "--examples", 1, "--canonical", "--known", OLD)
    assert not data["passed"] and {each["fault"] for each in data["replayed"]} == {
        "crash: raises ZeroDivisionError"
    }


@slow
def test_a_known_crash_does_not_end_the_run(tmp_path):
    data, cases = report(tmp_path, "exits", *SMALL, "--out", "known")
    assert not data["complete"] and cases["the whole run"] == "error"
    data, _ = report(tmp_path, "exits", *SMALL, "--known", "known")
    assert data["passed"] and data["examples"] == 12 and data["known_failures"] > 1


@slow
def test_a_numerical_fault_does_not_hide_a_fault_of_logic(tmp_path):
    options = "--examples", 40, "--size", 3, "--kinds"
    data, _ = report(tmp_path, "gives_up_on_long_numbers", *options, "decimals", "--out", "known")
    assert [found["numerical"] for found in data["findings"]] == [True]
    assert report(tmp_path, "gives_up_on_long_numbers", *options, "decimals", "--known", "known")[0]["passed"]
    data, _ = report(tmp_path, "gives_up_often", *options, "presolve,decimals", "--known", "known")
    [found] = data["findings"]
    assert (found["fault"], found["numerical"]) == (data["known"][0]["fault"], False)


def test_a_replay_runs_just_the_saved_findings(tmp_path):
    names = [path.name for path in sorted(OLD.glob("*.lp"))]
    data, cases = report(tmp_path, "lies", "--replay", OLD)
    assert data["examples"] == data["failures"] == len(names) and cases == dict.fromkeys(names, "failure")
    assert not (tmp_path / "nrdp-findings").exists()
    run = fuzz(tmp_path, RIGHT, "--replay", OLD)
    assert run.returncode == 0 and run.stdout.endswith(f"{len(names)} saved findings: 0 failures\n")


@slow
def test_findings_that_were_saved_again_on_windows_are_the_same(tmp_path):
    shutil.copytree(OLD, tmp_path / "known")
    for path in (tmp_path / "known").iterdir():
        path.write_bytes(path.read_text().replace("\n", "\r\n").encode("utf-16"))
    (tmp_path / "known" / "README.md").write_text("Ours.")
    data, cases = report(tmp_path, "lies", "--replay", "known", "--known", "known")
    assert data["passed"] and set(cases.values()) == {"skipped"}


@pytest.mark.parametrize(
    ("form", "status"),
    [
        ("general", "optimal"),
        pytest.param("standard", "optimal", marks=slow),
        pytest.param("feasible-origin", "unbounded", marks=slow),
        pytest.param("canonical", "infeasible", marks=slow),
    ],
)
def test_shrinking_stays_within_the_form_the_status_and_the_size(tmp_path, form, status):
    options = "--form", form, "--status", status, "--min-size", 2, "--size", 2, "--examples", 30
    [found] = report(tmp_path, "gives_up_and_logs", *options)[0]["findings"]
    assert (found["rows"], found["columns"]) == (2, 2)
    given = []
    with open(tmp_path / "given.pickle", "rb") as log, suppress(EOFError):
        while True:
            c, model = pickle.load(log)
            given.append(Problem.from_arrays(c, **model))
    assert len(given) > 30
    for problem in given:
        assert_in_form(problem, form)
        assert solve(problem).status == status and min(len(problem.rows), len(problem.columns)) >= 2


@slow
def test_a_program_that_cannot_read_a_double_in_full_gets_its_shortest_decimal(tmp_path):
    command = f"{program('clp')} {{model}} -solve -solution {{solution}}"
    run = fuzz(tmp_path, "--command", command, "--kinds", "decimals", "--examples", 20, "--status", "optimal")
    assert run.returncode == 0 and "the shortest decimal" in run.stderr


@pytest.mark.parametrize(
    ("arguments", "files", "message"),
    [
        (["--known", "absent"], [], "cannot be read as a folder"),
        (["--replay", "."], [], "there is no finding here"),
        (["--replay", "."], [".txt"], "has no model beside it"),
        (["--known", "."], [".lp"], "its fault is unknown"),
        (["--junit", "absent/report.xml"], [], "its folder does not exist"),
        (["--kinds", "plain,odd"], [], "not 'odd'"),
        (["--min-size", "5", "--size", "4"], [], "is more than --size 4"),
        (["--form", "standard", "--canonical"], [], "choose one"),
        (["--form", "feasible-origin", "--status", "infeasible"], [], "x = 0 is feasible"),
    ],
)
def test_bad_input_is_refused_with_its_cause(arguments, files, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for suffix in files:
        shutil.copy(min(OLD.glob(f"*{suffix}")), tmp_path)
    assert main(["fuzz", RIGHT, *arguments]) == 2
    assert message in capsys.readouterr().err


@slow
def test_one_line_makes_a_test_of_each_finding(tmp_path):
    (tmp_path / "test_mine.py").write_text(
        "from nrdp_ref.testing import assert_correct, each_finding\n"
        "from tests.cli.misbehaving import lies\n"
        f"@each_finding({str(OLD)!r})\n"
        "def test_it(problem): assert_correct(problem, lies)\n"
    )
    run = subprocess.run([sys.executable, "-m", "pytest", tmp_path], cwd=ROOT, capture_output=True, text=True)
    assert all(f"test_it[{path.name}]" in run.stdout for path in OLD.glob("*.lp")) and LIE in run.stdout


@each_hard_problem(form="standard")
def test_the_hard_problems_come_in_the_form_that_is_asked_for(problem):
    assert_in_form(problem, "standard")
    assert solve(problem).status == "optimal"


def test_a_decorator_that_would_make_no_test_is_refused(tmp_path):
    with pytest.raises(InputError, match="no finding here"):
        each_finding(tmp_path)
    with pytest.raises(InputError, match="form must be"):
        each_hard_problem(form="slack")
