import json
import sys

import pytest

from nrdp_ref import read
from nrdp_ref.cli.main import main
from nrdp_ref.teaching import steps
from tests.support import ROOT, nrdp

PLANE, SPACE = (str(ROOT / "examples" / f"thesis-{name}.lp") for name in ("3.2.2", "2.3.1"))


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_steps_come_before_the_usual_report_and_need_no_plotting_library():
    done = nrdp(
        "solve",
        PLANE,
        "--steps",
        "--rule",
        "dantzig",
        env={"PYTHONPROFILEIMPORTTIME": "1", "PYTHONPATH": ROOT},
    )
    assert done.stdout.startswith(f"{steps(read(PLANE), rule='dantzig')}\nStatus:     optimal\n")
    assert "nrdp_ref.teaching" in done.stderr
    assert "matplotlib" not in done.stderr


@pytest.mark.parametrize("format", ["markdown", "latex", "html"])
def test_another_format_prints_its_document_alone(format, capsys):
    assert main(["solve", PLANE, "--steps-format", format]) == 0
    assert capsys.readouterr().out == steps(read(PLANE)).render(format)


@pytest.mark.parametrize(("name", "magic"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_a_plot_has_the_format_of_its_name(name, magic, tmp_path, capsys):
    assert main(["solve", PLANE, "--plot", name, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["objective"] == "418/71"
    assert (tmp_path / name).read_bytes().startswith(magic)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([PLANE, "--plot", "a.jpg"], "a.jpg: a plot's name must end in .png, .svg or .pdf"),
        ([PLANE, "--plot", "nowhere/a.png"], "its folder does not exist"),
        ([SPACE, "--plot", "a.png"], "2 variables, and this one has 3"),
        ([PLANE, "--steps", "--json"], "only one of --json, --steps"),
    ],
)
def test_a_bad_request_is_refused_before_any_work(arguments, message, tmp_path, capsys):
    assert main(["solve", *arguments]) == 2
    out, err = capsys.readouterr()
    assert message in err
    assert not out
    assert not list(tmp_path.iterdir())


def test_a_plot_that_fails_does_not_lose_the_answer(tmp_path, capsys):
    (tmp_path / "far.lp").write_text("Maximize\n x + y\nSubject To\n x + y <= 1\n 1e-400 y >= 1\nEnd")
    assert main(["solve", "far.lp", "--plot", "a.png"]) == 2
    out, err = capsys.readouterr()
    assert "Status:     infeasible" in out
    assert "too far out" in err


def test_without_matplotlib_the_error_names_the_extra(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "matplotlib.axes", None)
    monkeypatch.delitem(sys.modules, "nrdp_ref.teaching.plot", raising=False)
    assert main(["solve", PLANE, "--plot", "a.png"]) == 2
    assert 'pip install ".[plot]"' in capsys.readouterr().err
