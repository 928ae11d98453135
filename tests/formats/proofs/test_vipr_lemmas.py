"""Trees with lemmas and the cutoff, as VIPR proofs that an independent checker accepts."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest

from nrdp_ref import Branch, Column, IntegerInfeasible, IntegerOptimal, Leaf, Lemma, Problem, Row, solve
from nrdp_ref.certificate import CUTOFF
from nrdp_ref.formats.proofs import vipr
from tests.formats.proofs.test_vipr import assert_states
from tests.formats.proofs.vipr_checker import Rejected, verify
from tests.integer.structured import FAMILIES
from tests.lemma_trees import ALL_FEATURES, SAMPLE, SAMPLE_PROBLEM, chain, features, random_trees

X, Y = SAMPLE_PROBLEM.columns
MINIMUM = replace(SAMPLE_PROBLEM, columns=[X._replace(cost=-2), Y._replace(cost=-1)], maximize=False)
# The names are those that the export would like for itself.
MIXED = Problem([Column("gap", "1/2")], [Row("gap", [(0, 1)], None, 3)], maximize=True, constant=1)
MIXED_PROOF = IntegerOptimal([3], [Lemma(((0, 1),), 3), Leaf(1, (), ((CUTOFF, -2),)), Leaf(2, ((0, -1),))])
PARITY = Problem([Column("x")], [Row("r", [(0, 2)], 1, 1)], integers=[0])
NO_POINT = [Branch(((0, 1),), 0), Leaf(0, ((0, 1),), ((0, -2),)), Leaf(0, ((0, -1),), ((0, 2),))]
EDGE_CASES = {
    "a maximum": (SAMPLE_PROBLEM, SAMPLE, 2),
    "a minimum": (MINIMUM, replace(SAMPLE, objective=None), -2),
    "a constant": (replace(SAMPLE_PROBLEM, constant="1/3"), replace(SAMPLE, objective=None), Fraction(7, 3)),
    "a continuous cost": (MIXED, MIXED_PROOF, Fraction(5, 2)),
    "no costs": (
        Problem([Column("x")], maximize=True),
        IntegerOptimal([1], [Leaf(1, (), ((CUTOFF, -1),))]),
        0,
    ),
    "a false lemma with no terms": (
        PARITY,
        IntegerInfeasible([Lemma((), 5), *NO_POINT, Leaf(0, (), ((0, 1), (CUTOFF, 0)))]),
        "infeasible",
    ),
    "repeated indices": (
        PARITY,
        IntegerInfeasible(
            [Lemma(((0, 3), (0, -4)), 1), *NO_POINT, Leaf(0, ((0, 2), (0, -1)), ((0, 1), (0, 1)))]
        ),
        "infeasible",
    ),
    "a deep path": (*chain(2000), "infeasible"),
}


def with_gap(problem, optimum):
    """The problem as the manual says that it is stated, where the objective cannot be branched on."""
    columns = [*problem.columns, *[Column("constant", problem.constant, 1, 1)] * bool(problem.constant)]
    row = Row("added", [*enumerate(c.cost for c in columns), (len(columns), 1)], optimum, optimum + 1)
    integers = [*problem.integers, len(columns)]
    return Problem([*columns, Column("added", 0, None)], [*problem.rows, row], True, integers=integers)


def assert_proves(problem, certificate, claim):
    """Returns the way in which the file comes by the cutoff."""
    verified = verify(text := vipr.render(problem, certificate))
    assert verified.claim == claim
    if claim == "infeasible" or not any("cutoff" in feature for feature in features(certificate.tree)):
        way = None
    elif not problem.maximize:
        way = "sol"
    else:
        free = [c for j, c in enumerate(problem.columns) if j not in problem.integers]
        way = "gap" if any(c.cost and (c.lower is None or c.lower != c.upper) for c in free) else "split"
    assert ("{ sol }" in text) == (way == "sol")
    assert_states(verified, with_gap(problem, claim) if way == "gap" else problem)
    return way


@pytest.mark.parametrize("name", EDGE_CASES)
def test_edge_cases(name):
    assert_proves(*EDGE_CASES[name])


@pytest.mark.parametrize("number", [150, pytest.param(3000, marks=pytest.mark.slow)])
def test_random_trees(number):
    seen, ways = set(), set()
    for problem, certificate, claim in random_trees(random.Random(number), number):
        ways.add(assert_proves(problem, certificate, claim))
        seen |= features(certificate.tree)
    assert (seen, ways) == (ALL_FEATURES, {None, "sol", "split", "gap"})


@pytest.mark.parametrize(
    ("name", "old", "new", "reason"),
    [
        ("a minimum", "L -2  OBJ  { sol", "L -3  OBJ  { sol", "no solution gives the cutoff"),
        ("a minimum", "{ sol }", "{ asm }", "an assumption is left"),
        ("a minimum", "G -1  1  0 -1  { uns", "G 0  1  0 -1  { uns", "a half fails"),
        ("a minimum", "G 0  1  1 -1  { lin", "G 1  1  1 -1  { lin", "a derivation fails"),
        ("a maximum", "G 2  OBJ  { lin 1  3 -1 }", "G 2  OBJ  { sol }", "no solution gives the cutoff"),
        ("a maximum", "G 2  OBJ", "G 3  OBJ", "a derivation fails"),
        ("a continuous cost", "INT 1 2", "INT 0", "a split is not valid"),
        ("a continuous cost", "upper L 7/2", "upper L 4", "a derivation fails"),
    ],
)
def test_a_corrupted_proof_is_rejected(name, old, new, reason):
    text = vipr.render(*EDGE_CASES[name][:2])
    assert old in text
    with pytest.raises(Rejected, match=reason):
        verify(text.replace(old, new))


def test_a_leaf_is_as_long_as_what_it_cites():
    derivations = vipr.render(*chain(2000)).split("\nDER ")[1].splitlines()
    assert max(map(len, derivations)) < 80


def test_what_branch_and_cut_proves(prepared_at_once):
    generator, ways = random.Random(0), set()
    for problem in [family(generator) for family in FAMILIES for _ in range(15)]:
        if hasattr((result := solve(problem)).certificate, "tree"):
            claim = "infeasible" if result.objective is None else result.objective
            ways.add(assert_proves(problem, result.certificate, claim))
    assert ways >= {None, "sol"}
