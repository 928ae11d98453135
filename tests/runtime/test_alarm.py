"""`--time-limit` ends every command. Each is given work that would never end by itself."""

import json
import os
import signal
import subprocess
import sys

import pytest

from benchmarks.costly import SMALL_MODEL
from nrdp_ref.cli.main import COMMANDS
from tests.support import ROOT, nrdp

BAKERY, KNAPSACK = ROOT / "tests/samples/bakery.lp", ROOT / "tests/cases/integer/knapsack.lp"
# Long enough to start up on a busy machine.
LIMIT = "--time-limit", 2
PATIENCE = 60
ENDLESS = {
    "solve": ["-"],
    "check": [BAKERY, "-"],
    "export": ["-", "--to", "coq"],
    "audit": [BAKERY, "-"],
    "explain": ["-"],
    "fuzz": ["nrdp_ref:linprog", "--examples", 10**9, "--jobs", 2],
    "reduce": ["-", "nrdp_ref:linprog", "-o", "small.lp"],
    "vectors": ["--examples", 10**9],
}
SPIN = "while True: pass"
# Like native code, it holds the GIL and handles no signal.
BLOCK = "signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals()); ctypes.PyDLL(None).sleep(600)"


def with_stuck(function, body, *arguments, prelude=""):
    """The command, in which one function never returns."""
    code = f"""
import ctypes, os, signal, sys, unittest.mock
from nrdp_ref.cli.main import main
{prelude}
def stuck(*arguments, **_):
    {body}
unittest.mock.patch({function!r}, stuck).start()
sys.exit(main())
"""
    return [sys.executable, "-c", code, *map(str, arguments)]


def finished(command):
    return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)


@pytest.mark.parametrize(
    "command", [c if c in ("solve", "fuzz") else pytest.param(c, marks=pytest.mark.slow) for c in COMMANDS]
)
def test_every_command_ends(command, tmp_path):
    reading, writing = os.pipe()
    run = nrdp(command, *ENDLESS[command], "--time-limit", 0.1, stdin=reading, cwd=tmp_path, timeout=PATIENCE)
    os.close(reading)
    os.close(writing)
    assert run.returncode == 3 and "time limit" in run.stdout + run.stderr
    assert "Traceback" not in run.stderr


@pytest.mark.parametrize("command", [["fuzz", "nrdp_ref:linprog"], ["vectors"]], ids=["worker", "pool"])
@pytest.mark.slow
def test_an_alarm_while_a_worker_is_spawned_leaves_no_traceback(command):
    function = "multiprocessing.util.spawnv_passfds"
    prelude = "import time; from multiprocessing.util import spawnv_passfds"
    body = """pid = spawnv_passfds(*arguments)
    if "multiprocessing-fork" in str(arguments): os.kill(os.getpid(), signal.SIGALRM); time.sleep(0.2)
    return pid"""
    arguments = *command, "--examples", 20, "--jobs", 2, "--time-limit", 20
    run = finished(with_stuck(function, body, *arguments, prelude=prelude))
    assert run.returncode == 3 and "Traceback" not in run.stderr


@pytest.mark.parametrize(
    ("body", "prelude"), [(BLOCK, ""), (SPIN, "del os.fork, signal.setitimer")], ids=["fork", "no fork"]
)
@pytest.mark.slow
def test_a_step_that_cannot_be_interrupted_is_killed(body, prelude):
    run = finished(with_stuck("nrdp_ref.solver.check", body, "solve", BAKERY, *LIMIT, prelude=prelude))
    assert (run.returncode, run.stdout) == (3, "") and "cannot be interrupted" in run.stderr


@pytest.mark.parametrize(
    "function", ["solver.check", "simplex.form.Form.of", "simplex.engines.dense.DenseTableau._exchange"]
)
@pytest.mark.slow
def test_an_interrupted_solve_saves_a_basis_that_resumes(function, tmp_path):
    basis = tmp_path / "basis.json"
    run = finished(with_stuck(f"nrdp_ref.{function}", SPIN, "solve", BAKERY, *LIMIT, "--save-basis", basis))
    assert run.returncode == 3 and "--resume" in run.stderr
    resumed = json.loads(nrdp("solve", BAKERY, "--resume", basis, "--json").stdout)
    assert (resumed["objective"], resumed["pivots"] == 0) == ("37643/28", function == "solver.check")


@pytest.mark.slow
def test_an_interrupted_search_keeps_its_best_point():
    run = finished(
        with_stuck("nrdp_ref.integer.driver.BranchAndCut.tree", SPIN, "solve", KNAPSACK, *LIMIT, "--json")
    )
    found, truth = json.loads(run.stdout), json.loads(nrdp("solve", KNAPSACK, "--json").stdout)
    assert (run.returncode, found["status"], found["objective"]) == (3, None, truth["objective"])
    assert found["bound"] == json.loads(nrdp("solve", KNAPSACK, "--json", "--relax").stdout)["objective"]


@pytest.fixture
def folder(tmp_path):
    for name, answer in (("a", "x 5\ny -9\n"), ("b", "x 0\ny 0.5\n")):
        (tmp_path / f"{name}.lp").write_text(SMALL_MODEL)
        (tmp_path / f"{name}.sol").write_text(answer)
    return tmp_path


@pytest.mark.parametrize(
    ("function", "code", "verdict"),
    [("solver.check", 1, "wrong"), ("auditing.case.evidence_checks", 3, None)],
)
@pytest.mark.slow
def test_an_interrupted_audit_reports_what_is_established(function, code, verdict, folder):
    arguments = "audit", folder / "a.lp", folder / "a.sol", "--json"
    run = finished(
        with_stuck(f"nrdp_ref.{function}", SPIN, *arguments, *LIMIT, "--junit", folder / "out.xml")
    )
    report = json.loads(run.stdout)
    assert (run.returncode, report["verdict"], report["truth"]) == (code, verdict, None)
    assert report.keys() == json.loads(nrdp(*arguments).stdout).keys() and (folder / "out.xml").exists()


@pytest.mark.slow
def test_a_pair_that_never_ends_leaves_time_for_the_others(folder):
    prelude = "from nrdp_ref.formats.solutions import read_solution"
    body = "\n    ".join(['while arguments[0].endswith("a.sol"): pass', "return read_solution(*arguments)"])
    function = "nrdp_ref.auditing.folders.pair_audit.read_solution"
    run = finished(with_stuck(function, body, "audit", folder, *LIMIT, "--json", prelude=prelude))
    assert (run.returncode, [pair["result"] for pair in json.loads(run.stdout)["pairs"]]) == (
        3,
        ["time-limit", "exact"],
    )


@pytest.mark.slow
def test_an_answer_in_time_keeps_its_exit_code_though_a_thread_is_left():
    prelude = "import threading; from nrdp_ref.checker import check"
    body = "threading.Thread(target=threading.Event().wait).start(); return check(*arguments)"
    run = finished(with_stuck("nrdp_ref.solver.check", body, "solve", BAKERY, *LIMIT, prelude=prelude))
    assert (run.returncode, run.stderr) == (0, "") and "37643/28" in run.stdout


@pytest.mark.parametrize(
    ("number", "to_the_group", "code"),
    [
        (signal.SIGINT, False, 130),
        (signal.SIGINT, True, 130),
        (signal.SIGTERM, False, -15),
        (signal.SIGKILL, False, -9),
    ],
)
def test_a_signal_ends_both_processes(number, to_the_group, code):
    body = f"print(flush=True)\n    {SPIN}"
    with subprocess.Popen(
        with_stuck("nrdp_ref.solver.check", body, "solve", BAKERY, "--time-limit", 600),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
        # A test run in the background would hand down an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdout.readline()
        (os.killpg if to_the_group else os.kill)(process.pid, number)
        # The pipes close only once the child has ended too.
        errors = process.communicate(timeout=PATIENCE)[1]
    assert (process.returncode, errors) == (code, b"nrdp: interrupted\n" * (code == 130))


def test_a_crash_of_the_child_is_no_time_limit():
    body = "os.kill(os.getpid(), signal.SIGKILL)"
    run = finished(with_stuck("nrdp_ref.solver.check", body, "solve", BAKERY, "--time-limit", 600))
    assert (run.returncode, run.stdout) == (3, "")
    assert "signal 9" in run.stderr and "time limit" not in run.stderr
