"""Files on which the audit once erred, and solvers' own pairs of a model and a solution."""

import io
import re

import pytest

from nrdp_ref import InputError, audit, read, read_solution
from nrdp_ref.cli.main import main
from tests.support import ROOT, answers

VERDICTS, OWN = ROOT / "tests/cases/verdicts", ROOT / "tests/cases/own"
MODELS = sorted(path for path in OWN.iterdir() if path.suffix in (".lp", ".mps"))
SOLUTIONS = sorted(set(OWN.iterdir()) - set(MODELS))
PAIRS = [
    pytest.param(model, solution, id=f"{model.name}-{solution.name}")
    for solution in SOLUTIONS
    for model in MODELS
    if model.name == "model.mps" or model.stem == solution.name.partition(".")[0]
]

pytestmark = pytest.mark.filterwarnings("ignore::nrdp_ref.InputWarning")


@pytest.mark.parametrize("case", answers(VERDICTS / "answers.tsv"), ids=lambda case: case["model"])
def test_each_case_gets_its_verdict(case, capsys):
    code = main(
        ["audit", str(VERDICTS / case["model"]), *case["flags"].split(), str(VERDICTS / case["solution"])]
    )
    verdict = "refused" if code == 2 else capsys.readouterr().out.split()[1]
    assert verdict in case["verdict"].split(",")
    assert code == {"refused": 2, "wrong": 1}.get(verdict, 0)


@pytest.mark.parametrize(("model", "solution"), PAIRS)
def test_a_solvers_own_files_pass(model, solution):
    """The model maximises, and has a constant, two ranged rows, a free row and an unused column."""
    problem = read(model)
    report = audit(problem, read_solution(solution, problem))
    assert report.verdict in ("exact", "within-tolerance")
    assert float(report.recomputed_objective) == pytest.approx(float(report.truth.objective))


@pytest.mark.parametrize(("model", "solution"), PAIRS)
def test_another_value_of_a_column_is_wrong(model, solution):
    problem, text = read(model), solution.read_text()
    if solution.suffix in (".bas", ".bss"):
        altered, count = re.subn(r" UL p\b", " LL p", text)
    else:
        altered, count = re.subn(r'(\bp(?:\s+|", "X": |".*?value="))3', r"\g<1>4", text, count=1)
    assert count == 1
    assert audit(problem, read_solution(io.StringIO(altered), problem)).verdict == "wrong"


@pytest.mark.parametrize("name", ["glpk-mathprog", "highs-range", "clp-rows", "gurobi-constant"])
def test_no_number_of_an_exact_file_can_change_unnoticed(name):
    problem, text = read(VERDICTS / f"{name}.lp"), (VERDICTS / f"{name}.sol").read_text()
    assert audit(problem, read_solution(io.StringIO(text), problem)).verdict == "exact"
    changed = 0
    for number in re.finditer(r"(?<=\S )\s*(-?[0-9]+)(?=\s)", text):
        if text[text.rfind("\n", 0, number.start()) + 1 :].startswith("c "):
            continue
        altered = f"{text[: number.start(1)]}{int(number[1]) + 1}{text[number.end(1) :]}"
        try:
            assert audit(problem, read_solution(io.StringIO(altered), problem)).verdict != "exact", altered
            changed += 1
        except InputError:
            continue
    assert changed >= 3
