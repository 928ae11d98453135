"""solve, check and export, as a user runs them."""

import gzip
import json
import os
import subprocess
import sys

import pytest

from nrdp_ref import CertificateError, __version__, read
from nrdp_ref.cli.main import COMMANDS
from tests.support import ROOT, netlib, nrdp

SAMPLES = ROOT / "tests" / "samples"
BAKERY = SAMPLES / "bakery.lp"
COMMAND = [sys.executable, "-m", "nrdp_ref"]


def test_afiro_from_a_fresh_process():
    finished = nrdp("solve", netlib("afiro")[0])
    assert (finished.returncode, finished.stderr) == (0, "")
    assert "Objective:  -406659/875 (-464.7531429)" in finished.stdout
    assert "Certificate checked" in finished.stdout


def test_a_wrong_certificate_fails_and_names_what_is_broken(run, tmp_path):
    (tmp_path / "proof").write_bytes((SAMPLES / "optimal.v1.json").read_bytes().replace(b"1520/7", b"1521/7"))
    code, out, _ = run("check", BAKERY, tmp_path / "proof")
    assert code == 1
    assert "primal feasibility: row 'oven' is above its upper bound" in out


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


def test_the_audit_of_one_pair_loads_nothing_for_folders():
    files = [ROOT / "tests/cases/solutions" / name for name in ("max.lp", "max.clp.sol")]
    script = "import sys; from nrdp_ref.cli.main import main; main(); print(*sys.modules)"
    output = subprocess.check_output([sys.executable, "-c", script, "audit", *files], encoding="utf-8")
    assert "verdict" in output
    assert {"nrdp_ref.auditing.folders.pairing", "multiprocessing"}.isdisjoint(output.split())


def test_a_closed_pipe_ends_quietly_and_keeps_the_certificate(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    streams = {"capture_output": False, "stdout": writing, "stderr": subprocess.PIPE}
    finished = nrdp("solve", BAKERY, "--certificate", tmp_path / "proof", **streams)
    os.close(writing)
    assert (finished.returncode, finished.stderr) == (141, "")
    assert json.loads((tmp_path / "proof").read_bytes())["objective"] == "37643/28"


@pytest.mark.slow
def test_the_time_limit_covers_reading():
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "solve", "-", "--time-limit", "0.1"], **pipes) as process:
        assert process.wait(60) == 3
        assert b"while reading" in process.stderr.read()
