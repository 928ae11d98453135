"""The checkers that are proved sound in Coq, and their extraction, are the ones that run in Python."""

import random
import re
from collections import Counter
from itertools import islice

import pytest

from nrdp_ref import Lemma, check, solve
from nrdp_ref.formats.proofs import coq
from proofs import extracted
from tests.checking.lemma_cases import CASES
from tests.checking.lemmas import is_true, proved_with_lemmas, tampered
from tests.integer.structured import FAMILIES
from tests.proofs.trials import VECTORS, integer_trials, linear_trials, with_tree_changed

pytestmark = pytest.mark.slow

LINEAR_CONDITIONS = {
    "shape",
    "primal feasibility",
    "dual feasibility",
    "complementary slackness",
    "objective value",
    "contradiction",
    "open ray",
    "improving ray",
}


def certificate_term(certificate):
    terms = [coq.vector_term(getattr(certificate, name)) for name in VECTORS.get(type(certificate), ())]
    if hasattr(certificate, "tree"):
        terms.append(coq.tree_term(certificate.tree))
    if certificate.status == "optimal":
        terms.append(coq.optional_term(certificate.objective))
    return " ".join([type(certificate).__name__, *terms])


def integer_certificate_term(certificate):
    term = certificate_term(certificate)
    return term if hasattr(certificate, "tree") else f"Linear ({term})"


def agreed_verdicts(batches, printed, checker):
    """Each certificate with its broken conditions, which must be the same in Python, in Coq and in OCaml."""
    for (problem, tried), lists in zip(batches, printed, strict=True):
        for certificate, names in zip(tried, re.findall(r"\[([\w ;]*)\]", lists), strict=True):
            in_python = {violation.condition for violation in check(problem, certificate)}
            in_coq = {re.sub(r"\B([A-Z])", r" \1", name).lower() for name in re.findall(r"\w+", names)}
            in_ocaml = extracted.broken_conditions(checker, extracted.statement(problem, certificate))
            assert in_python == in_coq == in_ocaml, (vars(problem), vars(certificate))
            yield certificate, in_python


def integer_verdicts(batches, compute, checker):
    terms = [
        f"map (check_integer {coq.problem_term(problem)} {coq.integers_term(problem)})"
        f" [{'; '.join(map(integer_certificate_term, tried))}]"
        for problem, tried in batches
    ]
    return list(agreed_verdicts(batches, compute("Problem Checker IntegerChecker", terms), checker))


def sole_faults(verdicts):
    return {condition for _, broken in verdicts if len(broken) == 1 for condition in broken}


def test_all_find_the_same_broken_conditions_of_a_linear_program(compute, checker):
    batches = list(linear_trials(random.Random(6), per_status=60))
    terms = [
        f"map (check {coq.problem_term(problem)}) [{'; '.join(map(certificate_term, tried))}]"
        for problem, tried in batches
    ]
    verdicts = list(agreed_verdicts(batches, compute("Problem Checker", terms), checker))
    outcomes = Counter((certificate.status, not broken) for certificate, broken in verdicts)
    assert len(verdicts) == 1800
    assert len(outcomes) == 6
    assert min(outcomes.values()) >= 100
    assert sole_faults(verdicts) == LINEAR_CONDITIONS


def test_all_find_the_same_broken_conditions_of_an_integer_program(compute, checker):
    verdicts = integer_verdicts(list(integer_trials(random.Random(7), per_kind=30)), compute, checker)
    outcomes = Counter((type(certificate), not broken) for certificate, broken in verdicts)
    assert len(verdicts) >= 1500
    assert len(outcomes) == 10
    assert min(outcomes.values()) >= 20
    trees = [verdict for verdict in verdicts if hasattr(verdict[0], "tree")]
    assert sum(len(certificate.tree) >= 5 for certificate, _ in trees) >= 100
    assert sole_faults(trees) >= {
        "shape",
        "dual feasibility",
        "contradiction",
        "objective bound",
        "objective value",
    }
    assert "integrality" in sole_faults(verdicts)


def test_all_judge_the_small_trees_with_lemmas_as_expected(compute, checker):
    batches = [(problem, [certificate]) for problem, certificate, _ in CASES.values()]
    found = [broken for _, broken in integer_verdicts(batches, compute, checker)]
    assert dict(zip(CASES, found, strict=True)) == {name: case[2] for name, case in CASES.items()}


def test_all_agree_on_trees_with_lemmas_and_accept_only_what_is_true(compute, checker):
    generator, batches = random.Random(8), []
    for problem, valid in islice(proved_with_lemmas(generator), 80):
        changes = list(tampered(generator, problem, valid))
        tried = [valid, *(with_tree_changed(generator, valid) for _ in range(8))]
        batches.append((problem, tried + [changed for _, other, changed in changes if other is problem]))
        batches += [(other, [changed]) for _, other, changed in changes if other is not problem]
    verdicts = integer_verdicts(batches, compute, checker)
    problems = [problem for problem, tried in batches for _ in tried]
    for problem, (certificate, broken) in zip(problems, verdicts, strict=True):
        assert broken or is_true(problem, certificate), (vars(problem), vars(certificate))
    outcomes = Counter((certificate.status, not broken) for certificate, broken in verdicts)
    assert len(verdicts) >= 1500
    assert len(outcomes) == 4
    assert min(outcomes.values()) >= 100
    assert sole_faults(verdicts) >= {"shape", "dual feasibility", "contradiction", "objective bound"}


def test_all_accept_what_branch_and_cut_proves(compute, checker, prepared_at_once):
    generator, batches = random.Random(9), []
    for problem in [family(generator) for family in FAMILIES for _ in range(10)]:
        if hasattr(certificate := solve(problem).certificate, "tree"):
            batches.append(
                (problem, [certificate, *(with_tree_changed(generator, certificate) for _ in range(3))])
            )
    verdicts = integer_verdicts(batches, compute, checker)
    assert not any(broken for _, broken in verdicts[::4])
    assert sum(Lemma in map(type, certificate.tree) for certificate, _ in verdicts[::4]) >= 20
    assert sum(bool(broken) for _, broken in verdicts) >= 30
