"""`nrdp audit FOLDER`, and JUnit files."""

import gzip
import json
import os
import shutil
from xml.etree import ElementTree

import pytest

from nrdp_ref.auditing.folders import scheduling
from nrdp_ref.auditing.folders.pair_audit import audit_pair
from nrdp_ref.cli.main import main
from nrdp_ref.presentation.junit import JUnitCase, junit_xml
from tests.support import ROOT, nrdp

MODEL = "Minimize\n x\nSubject To\n r: x >= 1\nEnd\n"
RESULTS = {
    ("a.lp", "a.highs.sol"): "wrong",
    ("a.lp", "a.sol"): "exact",
    ("a.v2.lp.gz", "a.v2.csv"): "within-tolerance",
    ("bad.mps", "bad.sol"): "refused",
    ("more/b.lp", "more/b.lp.sol"): "refused",
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "more").mkdir()
    files = {"a.lp": MODEL, "a.sol": "x 1\n", "a.highs.sol": "x 2\n", "a.v2.csv": "x,1.00000001\n"}
    files |= {"bad.mps": "ROWS\n?", "bad.sol": "x 1\n", "more/b.lp": MODEL, "more/b.lp.sol": "\0\1"}
    for name, text in (files | {"alone.lp": MODEL, "more/a.sol": "x 1\n"}).items():
        (tmp_path / name).write_text(text)
    (tmp_path / "a.v2.lp.gz").write_bytes(gzip.compress(MODEL.encode()))
    return tmp_path


@pytest.mark.parametrize("jobs", [1, 2])
def test_every_pair_keeps_its_result(folder, jobs):
    done = nrdp("audit", folder, "--jobs", jobs, "--json", "--junit", folder / "a.xml")
    data = json.loads(done.stdout)
    assert {(pair["model"], pair["solution"]): pair["result"] for pair in data["pairs"]} == RESULTS
    assert (done.returncode, data["unpaired"], data["summary"]["refused"]) == (
        1,
        ["alone.lp", "more/a.sol"],
        2,
    )
    assert data["pairs"][1]["report"]["verdict"] == "exact" and "bad.mps" in data["pairs"][3]["error"]
    suite = ElementTree.parse(folder / "a.xml").find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "errors", "skipped")] == ["7", "1", "2", "2"]
    assert "worse than the optimum" in suite.find("testcase/failure").get("message")


def test_the_table_and_the_exit_codes(folder, capsys):
    command = ["audit", str(folder), "--junit", str(folder / "a.xml")]
    assert main(command) == 1
    assert "5 pairs: 1 exact, 1 within-tolerance, 2 refused, 1 wrong" in capsys.readouterr().out
    (folder / "a.highs.sol").unlink()
    assert main(command) == 2 and "4 pairs" in capsys.readouterr().out
    shutil.rmtree(folder / "more")
    (folder / "bad.sol").unlink()
    assert main([*command, "--absolute", "1e-6"]) == 0


def test_a_fault_of_ours_is_shown_and_loses_no_other_result(folder, monkeypatch, capsys):
    def fail_on_lists(model, solution, *rest, **options):
        return 1 / 0 if solution.endswith("csv") else audit_pair(model, solution, *rest, **options)

    monkeypatch.setattr(scheduling, "audit_pair", fail_on_lists)
    assert main(["audit", str(folder)]) == 4
    output = capsys.readouterr()
    assert "1 exact, 2 refused, 1 wrong, 1 fault" in output.out and "Traceback" in output.err


def die_on_lists(task):
    return os._exit(1) if task.pair.solution.suffix == ".csv" else scheduling._attempt(task)


@pytest.mark.slow
def test_a_process_that_dies_loses_no_other_result(folder, monkeypatch, capsys):
    monkeypatch.setattr(scheduling, "_attempt", die_on_lists)
    assert main(["audit", str(folder), "--jobs", "2"]) == 4
    output = capsys.readouterr().out
    assert "1 exact, 2 refused, 1 wrong, 1 fault" in output and "was killed" in output


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["a.lp"], "a SOLUTION must follow"),
        (["more", "--junit", "more/b.lp.sol"], "would overwrite"),
        (["a.lp", "a.sol", "--junit", "a.sol"], "would overwrite"),
        ([".", "--absolute", "-1"], "absolute"),
        ([ROOT / "docs"], "no model with a solution"),
    ],
)
def test_bad_arguments_are_refused_before_any_work(arguments, message, folder, monkeypatch, capsys):
    monkeypatch.chdir(folder)
    code, (out, err) = main(["audit", *map(str, arguments)]), capsys.readouterr()
    assert (code, out) == (2, "") and message in err


@pytest.mark.parametrize(("solution", "element"), [("a.highs.sol", "failure"), ("missing.sol", "error")])
def test_one_pair_gives_a_junit_file_too(solution, element, folder):
    nrdp("audit", "a.lp", "--junit", "out.xml", solution, cwd=folder)
    assert ElementTree.parse(folder / "out.xml").find(f"testsuite/testcase/{element}") is not None


def test_users_text_stays_text_in_junit():
    text = '<b>&"é\x1b\ufffe]]>'
    case = ElementTree.fromstring(junit_xml(text, [JUnitCase(text, "failure", text, f"{text}\n2")])).find(
        ".//testcase"
    )
    shown = '<b>&"é\\x1b\\ufffe]]>'
    assert (case.get("name"), case[0].get("message"), case[0].text) == (shown, shown, f"{shown}\n2")
