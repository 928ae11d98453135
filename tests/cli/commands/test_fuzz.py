"""`nrdp fuzz`, run as a user would, on functions and on programs."""

import os
import re
import shlex
import signal
import subprocess
import sys
import time

import pytest

from nrdp_ref import check, read, read_certificate
from nrdp_ref.cli.main import main
from tests.support import ROOT, nrdp, program

MISBEHAVING = ROOT / "tests/cli/misbehaving.py"
SMALL = ("--examples", 12, "--size", 2)
slow = pytest.mark.slow


def fuzz(folder, *arguments):
    return nrdp("fuzz", *arguments, cwd=folder)


def saved(folder):
    """The saved problems, each checked against the certificate beside it."""
    found = []
    for certificate in sorted((folder / "nrdp-findings").glob("*.json")):
        [model] = [path for end in (".lp", ".mps") if (path := certificate.with_suffix(end)).exists()]
        found.append(read(model))
        assert check(found[-1], read_certificate(certificate, found[-1]))
    return found


def tally(output):
    rows = re.findall(r"^(optimal|infeasible|unbounded)((?: +\d+){5})$", output, re.MULTILINE)
    return {status: [int(count) for count in counts.split()] for status, counts in rows}


def script(folder, text):
    path = folder / "my solver.sh"
    path.write_text(text)
    return f"{program('sh')} {shlex.quote(str(path))} {{model}} {{solution}}"


def is_running(pid):
    state = subprocess.run([program("ps"), "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] not in ("", "Z")


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


def test_a_right_solver_passes_and_nothing_is_written(tmp_path):
    run = fuzz(tmp_path, "scipy.optimize:linprog", "--examples", 40)
    assert run.returncode == 0, run.stdout + run.stderr
    counts = tally(run.stdout)
    assert sum(row[0] for row in counts.values()) == 40 and all(row[0] for row in counts.values())
    assert run.stdout.endswith("40 examples of seed 0: 0 failures\n")
    assert not list(tmp_path.iterdir())


def test_a_wrong_answer_is_shrunk_and_saved_the_same_way_for_any_number_of_jobs(tmp_path):
    one, two = (fuzz(tmp_path, f"{MISBEHAVING}:lies", *SMALL, "--jobs", jobs) for jobs in (1, 2))
    assert one.returncode == two.returncode == 1
    assert one.stdout == two.stdout
    assert "wrong: claims unbounded, but the problem is optimal" in one.stdout
    assert sum(map(sum, tally(one.stdout).values())) == 12
    smallest = min(saved(tmp_path), key=lambda problem: len(problem.rows))
    assert (smallest.rows, [column[1:] for column in smallest.columns]) == ((), [(0, -1, None)])


@pytest.mark.parametrize(
    ("function", "symptom", "stops"),
    [
        ("raises", "crash: raises ZeroDivisionError", False),
        pytest.param("quits", "crash: raises SystemExit", False, marks=slow),
        pytest.param("returns_nothing", "no answer: the result is not like linprog's", False, marks=slow),
        pytest.param("exits", "crash: exits with code 0", True, marks=slow),
        pytest.param("segfaults", "crash: is killed by SIGSEGV", True, marks=slow),
        pytest.param("hangs", "hang: gives no answer within the timeout", True, marks=slow),
    ],
)
def test_a_failure_to_answer_is_a_finding(tmp_path, function, symptom, stops):
    run = fuzz(tmp_path, f"{MISBEHAVING}:{function}", *SMALL, "--timeout", 3 if function == "hangs" else 60)
    assert run.returncode == 1, run.stderr
    assert run.stdout.startswith(symptom)
    assert "about to fail \\x1b[31m" in run.stdout
    assert ("stopped early" in run.stderr) == stops
    [problem] = saved(tmp_path)
    assert (problem.rows, [column[1:] for column in problem.columns]) == ((), [(0, -1, None)])


@slow
def test_keep_going_replaces_each_lost_process(tmp_path):
    run = fuzz(tmp_path, f"{MISBEHAVING}:exits", *SMALL, "--keep-going", "--jobs", 2)
    counts = tally(run.stdout).values()
    assert sum(map(sum, counts)) == 12 and sum(row[3] for row in counts) > 1


@slow
def test_a_module_is_found_in_the_current_folder_and_the_seed_chooses_the_problems(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import nrdp_ref\n"
        "def solve(c, **model):\n"
        "    with open('costs', 'a') as log: print(c, file=log)\n"
        "    return nrdp_ref.linprog(c, **model)\n"
    )
    for seed in (1, 2):
        assert fuzz(tmp_path, "mine:solve", "--examples", 5, "--seed", seed).returncode == 0
    costs = (tmp_path / "costs").read_text().splitlines()
    assert len(costs) >= 10 and costs[:5] != costs[-5:]


@slow
def test_glpsol_passes_in_its_own_dialect(tmp_path):
    command = f"{program('glpsol')} --freemps {{model}} -w {{solution}}"
    run = fuzz(tmp_path, "--command", command, "--examples", 40)
    assert run.returncode == 0, run.stdout
    assert "fails on objective constants" in run.stderr and "free rows" not in run.stderr


@slow
def test_lp_solve_passes_with_its_exit_codes(tmp_path):
    command = script(tmp_path, f'{program("lp_solve")} -fmps "$1" -S3 > "$2"')
    run = fuzz(tmp_path, "--command", command, "--examples", 40)
    assert run.returncode == 0, run.stdout
    assert all(counts[0] for counts in tally(run.stdout).values())


@slow
@pytest.mark.parametrize(
    ("output", "symptom"),
    [
        ("no solution available", "no answer: its solution file cannot be used"),
        ("Feasible solution - objective 0.0", "wrong: "),
    ],
)
def test_a_file_that_says_little_hides_no_failure(output, symptom, tmp_path):
    run = fuzz(tmp_path, "--command", script(tmp_path, f'echo "{output}" > "$2"'), *SMALL)
    assert run.returncode == 1 and symptom in run.stdout


@slow
def test_an_exact_program_passes_with_no_tolerance(tmp_path):
    command = f"{program('esolver')} -O {{solution}} {{model}}"
    run = fuzz(tmp_path, "--command", command, "--tolerance", 0, "--examples", 40)
    assert run.returncode == 0, run.stdout
    assert "fails on models with no rows" in run.stderr and "maximisation" not in run.stderr


@slow
def test_a_dialect_is_a_failure_on_request(tmp_path):
    command = f"{program('glpsol')} --freemps {{model}} -w {{solution}}"
    run = fuzz(tmp_path, "--command", command, "--strict-mps", *SMALL)
    assert run.returncode == 1
    assert any(problem.constant or problem.maximize for problem in saved(tmp_path))


@slow
def test_a_program_that_drops_upper_bounds_is_caught(tmp_path):
    text = f'grep -v "^ UP" "$1" > "$1.cut" && {program("glpsol")} --freemps "$1.cut" -w "$2"'
    run = fuzz(tmp_path, "--command", script(tmp_path, text), *SMALL)
    assert run.returncode == 1
    assert all(any(column.upper is not None for column in found.columns) for found in saved(tmp_path))
    assert saved(tmp_path)


@pytest.mark.parametrize(
    ("text", "symptom"),
    [
        ("echo out of luck >&2; exit 3", "crash: exits with code 3"),
        pytest.param("echo out of luck; kill -ABRT $$", "crash: is killed by SIGABRT", marks=slow),
        pytest.param("echo out of luck", "no answer: writes no solution file", marks=slow),
        pytest.param('echo out of luck | tee "$2"', "no answer: its solution file cannot be", marks=slow),
    ],
)
def test_a_program_that_gives_no_answer_is_a_finding(tmp_path, text, symptom):
    run = fuzz(tmp_path, "--command", script(tmp_path, text), *SMALL)
    assert run.returncode == 1 and run.stdout.startswith(symptom)
    assert "its output ends:\n  out of luck\n\n" in run.stdout
    assert "warning" not in run.stderr


@slow
def test_a_hanging_program_is_ended_with_its_children(tmp_path):
    run = fuzz(
        tmp_path, "--command", script(tmp_path, "sleep 500 & echo $! >> pids; wait"), "--timeout", 0.5, *SMALL
    )
    assert run.returncode == 1 and run.stdout.startswith("hang")
    pids = (tmp_path / "pids").read_text().split()
    assert pids and eventually(lambda: not any(map(is_running, pids)))


@slow
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_nothing_outlives_an_interrupted_run(tmp_path, ending):
    text = "test -e failed || { touch failed; exit 1; }; sleep 500 & echo $! > pid; wait"
    command = [sys.executable, "-m", "nrdp_ref", "fuzz", "--strict-mps", "--timeout", "500", "--command"]
    with subprocess.Popen(
        [*command, script(tmp_path, text)],
        cwd=tmp_path,
        env={**os.environ, "TMPDIR": str(tmp_path)},
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        assert eventually(lambda: (tmp_path / "pid").exists() and (tmp_path / "pid").read_text())
        run.send_signal(ending)
        output = run.communicate()[0]
    assert eventually(lambda: not is_running((tmp_path / "pid").read_text().strip()))
    if ending == signal.SIGINT:
        assert run.returncode == 130 and output.endswith("1 example of seed 0: 1 failure\n")
        assert len(saved(tmp_path)) == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "one of the arguments MODULE:FUNCTION --command is required"),
        (["scipy.optimize.linprog"], "expected MODULE:FUNCTION"),
        (["no_such_module:solve"], "No module named 'no_such_module'"),
        pytest.param(["math:linprog"], "has no attribute 'linprog'", marks=slow),
        pytest.param(["math:pi"], "not a function", marks=slow),
        (["--command", "sh {model}"], "{solution} is missing"),
        (["--command", "sh '{model} {solution}"], "no closing quotation"),
        (["--command", "no-such-solver {model} {solution}"], "there is no program 'no-such-solver'"),
        (["--command", "sh {model} > {solution}"], "no shell is used"),
        (["m:f", "--examples", "0"], "an integer from 1"),
        (["m:f", "--tolerance", "2"], "below 1"),
        (["m:f", "--timeout", "0"], "more than 0"),
        (["m:f", "--out", f"{__file__}/findings"], "not a folder"),
    ],
)
def test_bad_input_is_refused_with_its_cause(arguments, message, capsys):
    assert main(["fuzz", *arguments]) == 2
    output = capsys.readouterr()
    assert message in output.err and not output.out
