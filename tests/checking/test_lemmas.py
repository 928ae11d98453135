"""What `check` accepts of a tree with lemmas is true by enumeration. tests/proofs asks Coq the same."""

import random
from collections import Counter
from itertools import islice

import pytest

from nrdp_ref import check
from tests.checking.lemma_cases import CASES, FORGED, MIXED
from tests.checking.lemmas import features, is_true, propagation, proved_with_lemmas, tampered

ALWAYS_REFUSED = {
    "cites itself",
    "no proof",
    "column out of range",
    "continuous split",
    "before the cutoff",
    "past the path",
    "cutoff negated",
    "no cutoff",
}
EITHER = {
    "bound one higher",
    "bound one lower",
    "from another branch",
    "lemmas swapped",
    "row dropped",
    "wider box",
    "another point",
    "another point, with its own tree",
}


def broken(problem, certificate):
    return {violation.condition for violation in check(problem, certificate)}


@pytest.mark.parametrize("name", CASES)
def test_a_small_tree_breaks_the_expected_conditions(name):
    problem, certificate, expected = CASES[name]
    assert broken(problem, certificate) == expected
    assert expected or is_true(problem, certificate)


def test_each_forgery_makes_a_false_claim():
    assert not any(is_true(MIXED, certificate) for certificate, _ in FORGED.values())


@pytest.mark.parametrize(("count", "least"), [(60, 1), pytest.param(1000, 30, marks=pytest.mark.slow)])
def test_whatever_is_accepted_is_true(count, least):
    generator, outcomes, seen = random.Random("lemmas"), Counter(), Counter()
    for problem, valid in islice(proved_with_lemmas(generator), count):
        assert check(problem, valid) and is_true(problem, valid)
        seen += features(problem, valid.tree)
        for name, other, certificate in tampered(generator, problem, valid):
            accepted = bool(check(other, certificate))
            assert not accepted or is_true(other, certificate), (name, vars(other), vars(certificate))
            outcomes[name, accepted] += 1
    assert {name for name, accepted in outcomes if accepted} == EITHER | {"zero on the cutoff"}
    assert {name for name, accepted in outcomes if not accepted} == EITHER | ALWAYS_REFUSED
    assert min(outcomes.values()) >= least
    assert len(seen) == 13
    assert min(seen.values()) >= count // 10


def test_thousands_of_lemmas_may_stand_at_the_root():
    problem, certificate = propagation(200, 3000)
    assert check(problem, certificate)
    roomier = propagation(200, 3001)[0]
    assert broken(roomier, certificate) == {"contradiction"}
