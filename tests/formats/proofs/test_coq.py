"""Plain coqc accepts the Coq export, and only while it is true."""

import re
import shutil
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import pytest

from nrdp_ref import Infeasible, InputError, Optimal, read, solve
from nrdp_ref.certificate import Branch, IntegerInfeasible, IntegerOptimal, Leaf
from nrdp_ref.formats.proofs import coq
from tests.checking.lemma_cases import VALID
from tests.checking.lemmas import propagation
from tests.formats.proofs.export_cases import CASES, UNBOUNDED
from tests.support import ROOT, answers, netlib, program

MODEL = "(** * The model *)"
INTEGER = ROOT / "tests/cases/integer"


def coqc(folder, text):
    (folder / "Answer.v").write_text(text, encoding="utf-8")
    command = [program("coqc"), "Answer.v"]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=False)


def exported(problem):
    return coq.render(problem, solve(problem).certificate)


def expecting(claim, integer=False):
    """A Coq command that fails unless `answer` states the claim."""
    prefix, subject = ("integer_", "model integers") if integer else ("", "model")
    if isinstance(claim, str):
        return f"Definition stated : {prefix}{claim} {subject} := answer.\n"
    top, bottom = Fraction(claim).as_integer_ratio()
    return f"Definition stated : has_{prefix}optimum {subject} (Qmake ({top:#x}) {bottom:#x}) := answer.\n"


def assert_all_proved(folder, exports, integer=False):
    """One run of coqc for all, since the library takes most of the time."""
    modules = [
        f"Module Case{k}.\n{text.partition(MODEL)[2]}{expecting(claim, integer)}End Case{k}.\n"
        for k, (text, claim) in enumerate(exports)
    ]
    done = coqc(folder, coq.library(integer) + "".join(modules))
    assert (done.returncode, done.stderr, done.stdout) == (0, "", "")


def test_a_linear_and_an_integer_optimum(tmp_path):
    problem, claim = CASES["maximise"]
    linear = exported(problem).partition(MODEL)[2]
    integer = exported(read(INTEGER / "knapsack.lp"))
    done = coqc(
        tmp_path, f"{integer}{expecting(21, True)}Module Linear.\n{linear}{expecting(claim)}End Linear.\n"
    )
    assert (done.returncode, done.stderr, done.stdout) == (0, "", "")


@pytest.mark.slow
def test_edge_cases(tmp_path):
    cases = [*CASES.values(), (UNBOUNDED, "unbounded")]
    assert_all_proved(tmp_path, [(exported(problem), claim) for problem, claim in cases])


@pytest.mark.slow
def test_every_kind_of_certificate_proves_the_integer_claim(tmp_path, monkeypatch):
    exports = [
        (
            exported(read(INTEGER / row["file"])),
            Fraction(row["objective"]) if row["objective"] else row["status"],
        )
        for row in answers(INTEGER / "answers.tsv")
    ]
    for name in ("maximise", "odd-names", "infeasible", "inconsistent-column"):
        problem, claim = CASES[name]
        integer = replace(problem, integers=range(len(problem.columns)))
        exports += [(exported(integer), claim), (coq.render(integer, solve(problem).certificate), claim)]
    long = 7**200
    split = [Branch(((0, -long),), -long), Leaf(0, ((0, -long),)), Leaf(0, ((0, -1),))]
    exports.append(
        (coq.render(replace(CASES["infeasible"][0], integers=[0]), IntegerInfeasible(split)), "infeasible")
    )
    with monkeypatch.context() as patch:
        patch.setattr(coq, "_MAX_LIST_LENGTH", 2)
        exports.append((exported(read(INTEGER / "knapsack.lp")), 21))
        assert "Definition tree : list node := (concat (concat" in exports[-1][0]
    # A tree needs no integer column.
    exports.append((coq.render(CASES["only-constant"][0], IntegerOptimal([], [Leaf(1)])), 4))
    assert {re.search(r"apply \((\w+) model", text)[1] for text, _ in exports} == {
        "tree_optimum_sound",
        "tree_infeasible_sound",
        "whole_optimum_sound",
        "whole_unbounded_sound",
        "relaxation_infeasible_sound",
    }
    assert_all_proved(tmp_path, exports, integer=True)


@pytest.mark.slow
def test_trees_with_lemmas_prove_the_integer_claim(tmp_path):
    exports = [
        (
            coq.render(problem, proof),
            "infeasible" if proof.status == "infeasible" else -2 if problem.maximize else 2,
        )
        for problem, proof in [*VALID.values(), propagation(20, 300)]
    ]
    assert_all_proved(tmp_path, exports, integer=True)


def test_names_stay_inside_their_comments():
    model = exported(CASES["odd-names"][0]).partition(MODEL)[2]
    assert "(* 0: two words *)" in model
    assert "größe\\u{a0}変数" in model
    assert all(line.isprintable() and '"' not in line for line in model.split("\n"))
    assert "Axiom" in model
    assert "Axiom" not in re.sub(r"\(\* [^*]* \*\)", "", model)


def test_the_file_ends_in_the_theorem():
    assert exported(CASES["constant"][0]).endswith(
        "Theorem answer : has_optimum model (-1 # 3). (* about -0.3333333333 *)\n"
        "Proof. apply (optimum_sound model x y). vm_compute. reflexivity. Qed.\n"
    )


def test_a_false_certificate_is_refused():
    with pytest.raises(InputError, match="does not prove its claim"):
        coq.render(UNBOUNDED, Infeasible([0]))


def test_a_fractional_optimum_of_the_relaxation_is_refused():
    relaxed = solve(read(INTEGER / "knapsack.lp", relax=True)).certificate
    assert isinstance(relaxed, Optimal)
    with pytest.raises(InputError, match="integrality"):
        coq.render(read(INTEGER / "knapsack.lp"), relaxed)


def test_the_layout_of_a_wheel_holds_the_library(tmp_path):
    shutil.copytree(ROOT / "nrdp_ref", tmp_path / "nrdp_ref")
    settings = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    for source, target in re.findall(r'^"(proofs/.*)" = "(.*)"$', settings, re.MULTILINE):
        (tmp_path / target).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / source, tmp_path / target)
    script = "from nrdp_ref.formats.proofs import coq; print(coq.__file__, ascii(coq.library(True)))"
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert printed == f"{tmp_path / 'nrdp_ref' / 'formats/proofs/coq.py'} {coq.library(True)!a}\n"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "before_number", "broken"),
    [
        ("afiro", r"Theorem answer : has_optimum model \(-", "ObjectiveValue"),
        ("adlittle", r"Row \[Entry \d+ \(", "PrimalFeasibility"),
        ("galenet", r"Definition y := \(over \d+ \[\s+-?", "(DualFeasibility|Contradiction)"),
        ("unbounded", r"Definition ray := \(over \d+ \[\s+", "OpenRay"),
    ],
    ids=["afiro", "adlittle", "galenet", "unbounded"],
)
def test_an_export_is_accepted_until_one_number_changes(tmp_path, name, before_number, broken):
    if name == "unbounded":
        problem, claim = UNBOUNDED, name
    else:
        path, answer = netlib(name)
        problem, claim = (
            read(path),
            "infeasible" if answer["objective"] == "-" else Fraction(answer["objective"]),
        )
    text = exported(problem)
    done = coqc(tmp_path, text + expecting(claim) + "Print Assumptions answer.\n")
    assert (done.returncode, done.stderr, done.stdout) == (0, "", "Closed under the global context\n")

    changed = re.sub(
        rf"({before_number})(\d+)", lambda found: f"{found[1]}{int(found[2]) + 9}", text, count=1
    )
    done = coqc(tmp_path, changed)
    assert done.returncode == 1
    assert re.search(rf'Unable to unify\s+"\[\]"\s+with\s+"\[{broken}', done.stderr)


@pytest.mark.slow
def test_an_integer_export_is_accepted_until_the_claim_changes(tmp_path):
    text = exported(read(INTEGER / "knapsack.lp"))
    done = coqc(tmp_path, text + expecting(21, integer=True) + "Print Assumptions answer.\n")
    assert (done.returncode, done.stderr, done.stdout) == (0, "", "Closed under the global context\n")

    # One more unit of capacity makes room for a better point.
    done = coqc(tmp_path, text.replace("(Interval None (Some 14))", "(Interval None (Some 15))"))
    assert done.returncode == 1
    assert re.search(r'Unable to unify\s+"\[\]"\s+with\s+"\[(Contradiction|ObjectiveBound)', done.stderr)
