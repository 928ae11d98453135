"""The extracted checker's reader, and the command that runs it."""

import shutil
from dataclasses import replace

import pytest

from nrdp_ref import Column, Optimal, Problem, Row, read, solve, write, write_certificate
from proofs import confirm, extracted
from tests.checking.lemma_cases import VALID
from tests.checking.lemmas import propagation
from tests.formats.proofs.export_cases import CASES
from tests.support import ROOT, answers, netlib

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::nrdp_ref.InputWarning")]

QUICK = ["afiro", "e226", "forplan", "pilot4", "ship08l", "galenet", "klein1", "cplex2"]


def report(capsys, *arguments):
    code = confirm.main([*map(str, arguments)])
    lines = capsys.readouterr().out.splitlines()
    return code, [line.split("\t") for line in lines if line.count("\t")][1:], lines[-1].partition(";")[0]


@pytest.mark.usefixtures("checker")
def test_netlib_certificates_are_confirmed_and_changed_ones_rejected(capsys):
    paths, expected = zip(*map(netlib, QUICK), strict=True)
    code, rows, total = report(capsys, *paths)
    assert (code, total) == (0, "8 of 8 confirmed")
    assert [row[1] for row in rows] == [answer["status"] for answer in expected]
    assert all(row[4].startswith("rejected: ") for row in rows)


@pytest.mark.usefixtures("checker")
def test_a_folder_of_integer_programs(capsys):
    folder = ROOT / "tests/cases/integer"
    code, rows, _ = report(capsys, folder)
    assert code == 0
    assert {row[0]: row[1] for row in rows} == {
        str(folder / answer["file"]): answer["status"] for answer in answers(folder / "answers.tsv")
    }
    assert all(row[4].startswith("rejected: ") for row in rows)


@pytest.mark.usefixtures("checker")
def test_a_stored_certificate_is_judged_as_it_stands(tmp_path, capsys):
    model, stored = ROOT / "examples/workshop.lp", tmp_path / "workshop.json"
    problem = read(model)
    valid = solve(problem).certificate
    write_certificate(valid, problem, stored)
    assert report(capsys, model, "--certificate", stored)[0] == 0
    write_certificate(replace(valid, objective=valid.objective + 1), problem, stored)
    code, rows, total = report(capsys, model, "--certificate", stored)
    assert (code, rows[0][1], total) == (1, "REJECTED: objective value", "0 of 1 confirmed")


@pytest.mark.usefixtures("checker")
def test_a_bad_model_fails_the_run_but_does_not_stop_it(tmp_path, capsys):
    (tmp_path / "bad.lp").write_text("Maximize\n x +* y\nEnd\n")
    shutil.copy(ROOT / "examples/workshop.lp", tmp_path)
    code, rows, total = report(capsys, tmp_path)
    assert (code, rows[0][1][:7], rows[1][1], total) == (1, "FAILED:", "optimal", "1 of 2 confirmed")


@pytest.mark.usefixtures("checker")
def test_a_checker_that_accepts_everything_is_caught(capsys, monkeypatch):
    monkeypatch.setattr(confirm, "broken_conditions", lambda *_: set())
    assert report(capsys, ROOT / "examples/workshop.lp")[0] == 1


@pytest.mark.usefixtures("checker")
def test_a_control_that_cannot_run_is_not_counted(tmp_path, capsys):
    write(CASES["inconsistent-column"][0], tmp_path / "crossed.lp")
    assert confirm.main([str(tmp_path), str(ROOT / "examples/workshop.lp")]) == 0
    assert capsys.readouterr().out.endswith("2 of 2 confirmed; 1 rejected with one number changed\n")


def test_edge_cases(checker):
    for name, (problem, _) in CASES.items():
        text = extracted.statement(problem, solve(problem).certificate)
        assert extracted.broken_conditions(checker, text) == set(), name


def test_trees_with_lemmas_are_confirmed_and_changed_ones_rejected(checker):
    for name, (problem, certificate) in VALID.items():
        assert confirm.confirm(checker, problem, certificate, 60)[0] == "controlled", name


def test_the_control_changes_the_bounds_of_lemmas_too():
    certificate = VALID["a rounded bound"][1]
    assert len({changed.tree[0].bound for changed in confirm.one_number_changed(certificate)}) > 1


def test_ten_thousand_lemmas_may_stand_at_the_root(checker):
    problem, certificate = propagation(2000, 10_000)
    assert extracted.broken_conditions(checker, extracted.statement(problem, certificate)) == set()
    roomier = propagation(2000, 10_001)[0]
    assert extracted.broken_conditions(checker, extracted.statement(roomier, certificate)) == {
        "contradiction"
    }


@pytest.mark.parametrize(
    ("line", "word", "cause"),
    [
        (1, "max", "maximize or minimize"),
        (2, "1/0", "a positive denominator"),
        (2, "1/-1", "a hexadecimal number"),
        (2, "1/2/3", "N or N/D"),
        (2, "", "a hexadecimal number"),
        (2, "-", "a hexadecimal number"),
        (2, "0.5", "a hexadecimal number"),
        (9, "-1", "a hexadecimal number"),
        (14, "optimal", "a kind of certificate"),
        (19, None, "more input"),
        (20, "0", "the end of the input"),
    ],
)
def test_the_reader_refuses_bad_input(checker, line, word, cause):
    words = list(extracted.words(Problem([Column("x", 1)], [Row("r", [(0, 1)], 2)]), Optimal([2], [1])))
    assert extracted.broken_conditions(checker, "\n".join(words)) == set()
    words[line - 1 : line] = [] if word is None else [word]
    with pytest.raises(ChildProcessError, match=f"line {line}: expected {cause}"):
        extracted.broken_conditions(checker, "\n".join(words))
