"""solve, check and export, as a user runs them."""

import gzip
import json
import os
import pty
import select
import signal
import subprocess
import sys
from fractions import Fraction

import pytest

from nrdp_ref import CertificateError, Column, Problem, __version__, read, write
from nrdp_ref.cli.main import COMMANDS, main
from nrdp_ref.rationals import parse_number
from tests.support import ROOT, netlib, nrdp

SAMPLES = ROOT / "tests" / "samples"
BAKERY = SAMPLES / "bakery.lp"
COMMAND = [sys.executable, "-m", "nrdp_ref"]


@pytest.fixture
def run(capsys):
    """The command in this process: its exit code, output and errors."""
    return lambda *arguments: (main(list(map(str, arguments))), *capsys.readouterr())


def test_afiro_from_a_fresh_process():
    finished = nrdp("solve", netlib("afiro")[0])
    assert (finished.returncode, finished.stderr) == (0, "")
    assert "Objective:  -406659/875 (-464.7531429)" in finished.stdout
    assert "Certificate checked" in finished.stdout


@pytest.mark.parametrize(
    ("model", "parts"),
    [
        ("bakery.lp", ["optimal", "37643/28 (1344.39)", "crème  1520/7 (217.143)", "Duals (3 nonzero)"]),
        ("infeasible.lp", ["infeasible", "Row multipliers", "contradiction"]),
        ("unbounded.lp", ["unbounded", "Ray (2 nonzero)", "without end"]),
    ],
)
def test_each_status_is_shown_and_its_certificate_checks(model, parts, run, tmp_path):
    code, out, err = run("solve", SAMPLES / model, "--digits", 6, "--certificate", tmp_path / "proof")
    assert (code, err) == (0, "")
    assert [part for part in parts if part not in out] == []
    code, out, _ = run("check", SAMPLES / model, tmp_path / "proof")
    assert code == 0
    assert parts[0] in out


def test_json_has_the_documented_keys_and_can_be_checked(run, tmp_path):
    model = ROOT / "tests/cases/method/example-2.2.3.lp"
    _, out, _ = run("solve", model, "--json", "--trace", "--start", "slack", "--rule", "dantzig")
    data = json.loads(out)
    assert data.pop("certificate")["format"] == "nrdp-certificate"
    pivot = {"phase": "primal", "entering": 1, "leaving": 3, "rule": "dantzig", "degenerate": False}
    assert data == {"status": "optimal", "objective": "20", "route": "primal", "pivots": 1, "trace": [pivot]}
    (tmp_path / "result").write_text(out)
    assert run("check", model, tmp_path / "result")[0] == 0


def test_a_wrong_certificate_fails_and_names_what_is_broken(run, tmp_path):
    (tmp_path / "proof").write_bytes((SAMPLES / "optimal.v1.json").read_bytes().replace(b"1520/7", b"1521/7"))
    code, out, _ = run("check", BAKERY, tmp_path / "proof")
    assert code == 1
    assert "primal feasibility: row 'oven' is above its upper bound" in out


def test_long_answers_are_abbreviated_on_screen_and_never_in_json(run, tmp_path):
    bound = Fraction(1, 3**10_000)
    write(Problem([Column(f"x{j}", 1, bound) for j in range(25)]), tmp_path / "long.lp", fractions=True)
    out = run("solve", tmp_path / "long.lp")[1]
    assert "(4772 digits)" in out
    assert "and 5 more" in out
    assert max(map(len, out.splitlines())) < 120
    values = json.loads(run("solve", tmp_path / "long.lp", "--json")[1])["certificate"]["x"]
    assert list(map(parse_number, values.values())) == [bound] * 25


def test_warnings_go_to_standard_error(run):
    code, out, err = run("solve", ROOT / "tests/cases/dialects/m06_negUP.mps", "--json")
    assert (code, json.loads(out)["objective"]) == (0, "-9")
    assert err.startswith("nrdp: warning: ")
    assert "m06_negUP.mps, line 11" in err


def test_relax(run):
    assert "-1/2 (-0.5)" in run("solve", ROOT / "tests/cases/dialects/m11_BV.mps", "--relax")[1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "absent\x1b.lp"], "absent\\x1b.lp: cannot be read"),
        (["solve", ROOT / "tests/cases/dialects/m11_BV.mps", "--steps"], "but 'x' is integer"),
        (["solve"], "required: MODEL"),
        (["solve", BAKERY, "--time-limit", "nan"], "a number of seconds"),
        (["solve", BAKERY, "--digits", "0"], "a whole number from 1"),
        (["solve", BAKERY, "--start", "slack", "--resume", "basis"], "not allowed with"),
        (["solve", BAKERY, "--certificate", "absent/proof"], "folder does not exist"),
        (["solve", BAKERY, "--certificate", "-", "--json"], "only one of"),
        (["check", BAKERY, SAMPLES / "infeasible.v1.json"], "line 6: y: the model has no row named 'demand'"),
        (["export", ROOT / "tests/cases/dialects/l14_fraction.lp", "--to", "mps"], "--fractions"),
        (["sovle"], "invalid choice"),
    ],
)
def test_bad_input_gets_one_line_and_exit_code_2(arguments, cause, run):
    code, out, err = run(*arguments)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_an_output_never_replaces_the_model(run, tmp_path):
    model = tmp_path / "model.lp"
    model.write_bytes(BAKERY.read_bytes())
    assert run("solve", model, "--certificate", model)[0] == 2
    assert run("export", model, "--to", "mps", "-o", model)[0] == 2
    assert model.read_bytes() == BAKERY.read_bytes()


@pytest.mark.parametrize("limit", [("--pivot-limit", 1), ("--time-limit", 0)])
def test_a_run_resumes_from_the_basis_at_its_limit(limit, run, tmp_path):
    basis = tmp_path / "basis"
    code, out, err = run("solve", BAKERY, *limit, "--save-basis", basis)
    assert (code, out) == (3, "")
    assert f"--resume {basis}" in err
    first = json.loads(run("solve", BAKERY, "--resume", basis, "--save-basis", basis, "--json")[1])
    second = json.loads(run("solve", BAKERY, "--resume", basis, "--json")[1])
    assert first["objective"] == second["objective"] == "37643/28"
    assert first["pivots"] > second["pivots"] == 0


@pytest.mark.parametrize("fault", [CertificateError("rejected"), ZeroDivisionError("rejected")])
def test_a_fault_of_ours_prints_no_answer(fault, run, monkeypatch):
    def fail(*_, **__):
        raise fault

    monkeypatch.setattr("nrdp_ref.cli.commands.solve.solve", fail)
    code, out, err = run("solve", BAKERY)
    assert (code, out) == (4, "")
    assert "internal error: rejected; this is a fault in nrdp-ref, please report it" in err


@pytest.mark.parametrize("target", ["mps", "fixed-mps", "lp"])
def test_export_writes_the_same_model_to_a_file_or_standard_output(target, run, tmp_path):
    assert run("export", BAKERY, "--to", target, "-o", tmp_path / "out.gz") == (0, "", "")
    assert read(tmp_path / "out.gz") == read(BAKERY)
    assert (
        run("export", BAKERY, "--to", target)[1]
        == gzip.decompress((tmp_path / "out.gz").read_bytes()).decode()
    )


@pytest.mark.parametrize(("target", "mark"), [("coq", "Qed."), ("vipr", "RTP")])
def test_export_solves_for_a_proof(target, mark, run):
    code, out, _ = run("export", BAKERY, "--to", target)
    assert code == 0
    assert mark in out


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help_with_an_example(command, run):
    code, out, _ = run(command, "--help")
    assert code == 0
    assert out.count(f"nrdp {command} ") >= 2
    assert command in run("--help")[1]


def test_version(run):
    assert run("--version") == (0, f"nrdp {__version__}\n", "")


def test_names_from_compressed_standard_input_reach_an_ascii_terminal_as_text():
    model = gzip.compress("Minimize\n é\x1b[2J\nBounds\n é\x1b[2J >= 1\nEnd".encode("utf-16"))
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    finished = nrdp("solve", "-", input=model, encoding=None, env=environment)
    assert finished.returncode == 0
    assert rb"\xe9\x1b[2J  1" in finished.stdout


def test_a_redirected_dev_stdout_is_not_replaced(tmp_path):
    with open(tmp_path / "out", "w+", encoding="utf-8") as file:
        nrdp("export", BAKERY, "--to", "lp", "-o", "/dev/stdout", capture_output=False, stdout=file)
        assert file.read().endswith("End\n")


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["check", BAKERY, SAMPLES / "optimal.v1.json"], {"nrdp_ref.solver", "nrdp_ref.simplex"}),
        (
            ["solve", SAMPLES / "bakery.mps"],
            {
                "nrdp_ref.formats.models.lp.reader",
                "nrdp_ref.formats.models.dialects",
                "gzip",
                "shutil",
                "tempfile",
            },
        ),
    ],
)
def test_a_command_imports_only_what_it_needs(arguments, unwanted):
    script = "import sys; from nrdp_ref.cli.main import main; main(); print(*sys.modules)"
    output = subprocess.check_output([sys.executable, "-c", script, *arguments], encoding="utf-8")
    assert "Certificate checked" in output
    assert set(output.split()) & {*unwanted, "rich", "gmpy2", "highspy", "numpy"} == set()


def test_a_closed_pipe_ends_quietly_and_keeps_the_certificate(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    streams = {"capture_output": False, "stdout": writing, "stderr": subprocess.PIPE}
    finished = nrdp("solve", BAKERY, "--certificate", tmp_path / "proof", **streams)
    os.close(writing)
    assert (finished.returncode, finished.stderr) == (141, "")
    assert json.loads((tmp_path / "proof").read_bytes())["objective"] == "37643/28"


def test_the_time_limit_covers_reading():
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "solve", "-", "--time-limit", "0.1"], **pipes) as process:
        assert process.wait(60) == 3
        assert b"while reading" in process.stderr.read()


def test_a_long_run_shows_progress_on_a_terminal_and_ctrl_c_ends_it_cleanly():
    screen, terminal = pty.openpty()
    shown = b""

    def wait_for(text):
        nonlocal shown
        while text not in shown:
            assert select.select([screen], [], [], 60)[0], shown
            shown += os.read(screen, 4096)

    with subprocess.Popen(
        [*COMMAND, "solve", "-"],
        stdin=subprocess.PIPE,
        stderr=terminal,
        env={**os.environ, "TERM": "xterm"},
        # A test run in the background would hand down an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        wait_for(b"reading: 0 pivots")
        process.send_signal(signal.SIGINT)
        wait_for(b"nrdp: interrupted")
        assert process.wait(60) == 130
    os.close(screen)
    os.close(terminal)
    assert b"Traceback" not in shown
    assert b"\x1b[?25h" in shown  # The cursor is back.
