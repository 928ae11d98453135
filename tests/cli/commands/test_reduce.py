"""`nrdp reduce`, run as a user would."""

import pytest

from nrdp_ref import check, read, read_certificate
from nrdp_ref.cli.main import main
from tests.cli.commands.test_fuzz import MISBEHAVING, script, slow
from tests.support import ROOT, nrdp, program

MODEL = """Maximize
 obj: 2 x + 3 y - 0.1 debt + 7
Subject To
 a: x + 2 y - debt <= 14.3
 b: 3 x - y >= 0
 c: x - y <= 2
Bounds
 -4 <= debt <= 1.7
End
"""


@pytest.fixture(autouse=True)
def model(tmp_path, monkeypatch):
    (tmp_path / "model.lp").write_text(MODEL)
    monkeypatch.chdir(tmp_path)


def reduced(name):
    problem = read(name)
    assert check(problem, read_certificate("small.json", problem))
    return problem


@pytest.mark.parametrize(
    ("function", "symptom"),
    [
        ("lies", "wrong: claims unbounded, but the problem is optimal"),
        pytest.param("segfaults", "crash: is killed by SIGSEGV", marks=slow),
        pytest.param("hangs", "hang: gives no answer within the timeout", marks=slow),
    ],
)
def test_a_fault_is_reduced_and_reported(function, symptom, tmp_path):
    timeout = 2 if function == "hangs" else 60
    run = nrdp("reduce", "model.lp", "-o", "small.lp", f"{MISBEHAVING}:{function}", "--timeout", timeout)
    assert run.returncode == 1 and run.stdout.startswith(symptom), run.stderr
    assert run.stdout == (tmp_path / "small.txt").read_text()
    assert (reduced("small.lp").rows, reduced("small.lp").columns) == ((), (("debt", 0, -1, None),))


def test_a_right_program_is_asked_in_its_dialect(tmp_path):
    command = f"{program('glpsol')} --freemps {{model}} -w {{solution}}"
    run = nrdp("reduce", "model.lp", "--command", command, "-o", "small.mps")
    assert run.returncode == 0 and run.stdout.startswith("The solver is right")
    assert "fails on objective constants" in run.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["model.lp"]


@slow
def test_a_program_that_drops_lower_bounds_is_reduced(tmp_path):
    text = f'grep -v "^ LO" "$1" > "$1.cut" && {program("glpsol")} --freemps "$1.cut" -w "$2"'
    run = nrdp("reduce", "model.lp", "--minimize", "--command", script(tmp_path, text), "-o", "small.mps")
    assert run.returncode == 0
    (tmp_path / "model.lp").write_text(MODEL.replace("0.1 debt", "10 debt"))
    run = nrdp("reduce", "model.lp", "--command", script(tmp_path, text), "-o", "small.mps")
    assert run.returncode == 1 and [column.name for column in reduced("small.mps").columns] == ["debt"]


@slow
def test_the_time_limit_ends_a_call_and_is_no_hang(tmp_path):
    run = nrdp("reduce", "model.lp", f"{MISBEHAVING}:hangs", "-o", "small.lp", "--time-limit", 1)
    assert run.returncode == 3 and "before a verdict" in run.stderr and not run.stdout
    text = "test -e failed || { touch failed; exit 1; }; sleep 500"
    options = "--command", script(tmp_path, text), "--strict-mps", "--time-limit", 5
    run = nrdp("reduce", "model.lp", *options, "-o", "small.lp")
    assert run.returncode == 3 and run.stdout.startswith("crash: exits with code 1")
    assert reduced("small.lp") == read("model.lp")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["model.lp", "m:f"], "-o/--output"),
        (["model.lp", "-o", "small.lp"], "MODULE:FUNCTION --command is required"),
        (["model.lp", "m:f", "-o", "model.lp"], "would overwrite the model"),
        (["model.lp", "m:f", "-o", "notes.lp"], "would overwrite 'notes.txt'"),
        (["model.lp", "m:f", "-o", "absent/small.lp"], "its folder does not exist"),
        (["model.lp", "m:f", "-o", "-"], "*.lp or *.mps"),
        (["absent.lp", "m:f", "-o", "small.lp"], "absent.lp"),
        ([str(ROOT / "examples/workshop.lp"), "absent:f", "-o", "small.lp"], "No module named 'absent'"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_lost(arguments, message, capsys, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert main(["reduce", *arguments]) == 2
    assert message in capsys.readouterr().err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {
        "model.lp": MODEL,
        "notes.txt": "mine",
    }
