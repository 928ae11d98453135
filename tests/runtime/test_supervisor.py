"""No failure of ours or of a library looks like a verdict, bad input or an interrupt."""

import os
import re
import signal
import subprocess
import sys
from random import Random

import pytest

from nrdp_ref import Column, Problem, Row, solve, write, write_certificate
from nrdp_ref.cli.main import main
from nrdp_ref.errors import missing_extra
from tests.support import ROOT, nrdp

resource = pytest.importorskip("resource", reason="needs fork and resource limits")

WORKSHOP = ROOT / "examples/workshop.lp"
NEEDS_HIGHS = "solve", WORKSHOP, "--start", "float"
LIMITS = pytest.mark.parametrize("limit", [[], ["--time-limit", 600]], ids=["no limit", "limit"])
PATIENCE = 120


def with_highspy(body, folder):
    """An environment in which importing highspy runs this code."""
    (folder / "highspy.py").write_text(f"import ctypes, os, signal, sys, threading, time\n{body}\n")
    return {**os.environ, "PYTHONPATH": os.pathsep.join([str(folder), str(ROOT)])}


def capped(megabytes):
    return lambda: resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20,) * 2)


def no_core_file():
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


@LIMITS
@pytest.mark.parametrize(
    ("body", "code", "message"),
    [
        *((f"ctypes.CDLL(None).exit({code})", 4, f"exit code {code}") for code in (0, 1, 2)),
        ("sys.exit(1)", 4, "exit code 1"),
        ("os.abort()", 4, "signal 6"),
        ("ctypes.string_at(0)", 4, "signal 11"),
        pytest.param("signal.raise_signal(signal.SIGINT)", 4, "signal 2", marks=pytest.mark.slow),
        ("signal.raise_signal(signal.SIGKILL)", 3, "out of memory"),
        ("signal.raise_signal(signal.SIGXCPU)", 3, "processor time"),
        ("raise MemoryError", 3, "out of memory"),
    ],
)
def test_a_library_that_gives_up(body, code, message, limit, tmp_path):
    environment = with_highspy(body, tmp_path)
    run = nrdp(*NEEDS_HIGHS, *limit, env=environment, preexec_fn=no_core_file, timeout=PATIENCE)
    assert (run.returncode, run.stdout) == (code, "") and message in run.stderr


def test_under_a_cap_a_crash_is_a_limit(tmp_path):
    run = nrdp(*NEEDS_HIGHS, env=with_highspy("os._exit(1)", tmp_path), preexec_fn=capped(4000))
    assert run.returncode == 3 and "out of memory" in run.stderr


def test_a_thread_that_fails_ends_the_wait_for_it(tmp_path):
    environment = with_highspy("threading.Thread(target=lambda: 1 / 0).start(); time.sleep(600)", tmp_path)
    run = nrdp(*NEEDS_HIGHS, "--time-limit", 600, env=environment, timeout=PATIENCE)
    assert run.returncode == 4 and "ZeroDivisionError" in run.stderr


def test_a_progress_line_that_fails_does_not_end_the_work(tmp_path):
    body = "(t := threading.Thread(target=lambda: 1 / 0, daemon=True)).start(); t.join(); raise OSError"
    run = nrdp(*NEEDS_HIGHS, "--time-limit", 600, env=with_highspy(body, tmp_path))
    assert run.returncode == 0 and "ZeroDivisionError" in run.stderr


def test_a_library_that_does_not_fit_is_skipped_with_a_warning(tmp_path):
    body = "raise ImportError('libhighs.so: failed to map segment from shared object')"
    run = nrdp(*NEEDS_HIGHS, env=with_highspy(body, tmp_path))
    assert run.returncode == 0 and "does not fit in memory" in run.stderr and "pip" not in run.stderr


@pytest.mark.parametrize(
    ("function", "error"),
    [
        ("nrdp_ref.solver.check", RuntimeError("can't start new thread")),
        ("nrdp_ref.solver.check", ImportError("_bz2.so: failed to map segment from shared object")),
        ("nrdp_ref.solver.check", BlockingIOError(11, "Resource temporarily unavailable")),
        ("nrdp_ref.formats.decoding.text_chunks", OSError(12, "Cannot allocate memory")),
    ],
)
def test_a_refusal_of_the_system_is_a_limit(function, error, monkeypatch, capsys):
    def refuse(*_):
        raise error

    monkeypatch.setattr(function, refuse)
    assert main(["solve", str(WORKSHOP)]) == 3 and "out of memory" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("error", "code"),
    [(ImportError("undefined symbol", name="a", path="a.so"), 4), (missing_extra("a", "b"), 2)],
)
def test_a_broken_library_is_a_fault_and_a_missing_one_is_not(error, code, monkeypatch):
    def fail(*_):
        raise error

    monkeypatch.setattr("nrdp_ref.solver.check", fail)
    assert main(["solve", str(WORKSHOP)]) == code


def test_a_file_name_is_not_mistaken_for_a_memory_error(tmp_path):
    assert nrdp("solve", tmp_path / "out of memory.lp").returncode == 2


@LIMITS
@pytest.mark.parametrize("send", [os.kill, os.killpg])
@pytest.mark.parametrize(
    ("handler", "code"), [(signal.SIG_DFL, 130), (signal.SIG_IGN, 0)], ids=["heard", "ignored"]
)
def test_ctrl_c(handler, code, send, limit, tmp_path):
    environment = with_highspy("print(flush=True); sys.stdin.read(); raise OSError", tmp_path)
    with subprocess.Popen(
        [sys.executable, "-m", "nrdp_ref", *map(str, (*NEEDS_HIGHS, *limit))],
        env=environment,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, handler),
    ) as process:
        process.stdout.readline()
        send(process.pid, signal.SIGINT)
        if code:
            process.wait(PATIENCE)
        errors = process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == code and (errors == b"nrdp: interrupted\n") == bool(code)


def test_a_tiny_solve_does_not_fork():
    script = (
        "import os; from nrdp_ref.cli.main import main; pid = os.getpid(); main(); print(pid == os.getpid())"
    )
    output = subprocess.check_output([sys.executable, "-c", script, "solve", WORKSHOP], text=True)
    assert "Certificate checked" in output and output.endswith("True\n")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
@LIMITS
@pytest.mark.parametrize("megabytes", [40, 90, 130, 170])
def test_a_correct_answer_is_never_wrong_under_a_cap(megabytes, limit, tmp_path):
    generator, size = Random(1), range(45)
    rows = [Row(f"r{i}", [(j, generator.randint(1, 99)) for j in size], None, 500 + i) for i in size]
    problem = Problem([Column(f"x{j}", -generator.randint(1, 99)) for j in size], rows)
    write(problem, model := tmp_path / "a.mps")
    write_certificate(solve(problem).certificate, problem, answer := tmp_path / "a.json")
    for files in ([model, answer], [tmp_path, "--jobs", 2]):
        run = nrdp("audit", *files, *limit, preexec_fn=capped(megabytes), timeout=PATIENCE)
        assert run.returncode in (0, 3, 4)
        assert run.returncode == 0 or re.search("(?i)memory|can't start new thread", run.stdout + run.stderr)


@pytest.mark.parametrize(
    ("handler", "code"), [(signal.SIG_DFL, 130), (signal.SIG_IGN, 0)], ids=["heard", "ignored"]
)
def test_ctrl_c_and_its_relay_may_reach_the_child_together(handler, code, tmp_path):
    body = """
both = {signal.SIGINT, signal.SIGUSR1}
signal.pthread_sigmask(signal.SIG_BLOCK, both)
os.killpg(0, signal.SIGINT)
while signal.sigpending() < both:
    time.sleep(0.01)
try:
    signal.pthread_sigmask(signal.SIG_UNBLOCK, both)
finally:
    print("the command can still clean up", flush=True)
raise OSError"""
    run = nrdp(
        *NEEDS_HIGHS,
        env=with_highspy(body, tmp_path),
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, handler),
        timeout=PATIENCE,
    )
    assert run.returncode == code and "can still clean up" in run.stdout
