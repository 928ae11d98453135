"""A tree with lemmas is borderline by what the model allows, however its lemmas are scaled."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest

from nrdp_ref import Branch, Column, IntegerInfeasible, Leaf, Lemma, Problem, Row, check
from nrdp_ref.modelling.margins import borderline_contradiction
from tests.integer.problems import boxed, enumerated
from tests.lemma_trees import chain, narrow_strips, random_trees

TINY, TOLERANCE = Fraction(1, 10**9), Fraction(1, 10**6)


def margin(problem, tree):
    certificate = IntegerInfeasible(tree)
    assert check(problem, certificate)
    return borderline_contradiction(problem, certificate)


def squeezed(gap):
    """x ≥ 1 and x ≤ 1 − gap."""
    return Problem([Column("x", 0, None)], [Row("low", [(0, 1)], 1), Row("high", [(0, 1)], None, 1 - gap)])


@pytest.mark.parametrize("scale", [1, 2**30, 10**40])
@pytest.mark.parametrize("gap", [TINY, 2 * TOLERANCE, 3 * TOLERANCE, Fraction(1, 2)])
def test_a_lemma_has_the_margin_of_its_proof_written_in_place(gap, scale):
    expected = gap if gap <= 2 * TOLERANCE else None
    problem, lemma = squeezed(gap), [Lemma(((0, scale),), scale), Leaf(1, ((0, scale),))]
    assert margin(problem, [Leaf(0, ((0, 1), (1, -1)))]) == expected
    assert margin(problem, [*lemma, Leaf(0, ((1, -scale),), ((0, 1),))]) == expected


@pytest.mark.parametrize("weight", [0, 1])
@pytest.mark.parametrize(("gap", "expected"), [(TINY, TINY), (Fraction(1, 2), None)])
def test_a_contradiction_may_be_a_lemma_with_no_terms(gap, expected, weight):
    proof = Leaf(weight, ((0, 10**9), (1, -(10**9))))
    assert margin(squeezed(gap), [Lemma((), 1), proof, Leaf(0, (), ((0, 1),))]) == expected


def test_what_a_lemma_proves_counts_and_not_what_it_states():
    problem = squeezed(Fraction(1, 2))
    weak = Lemma(((0, 2**30),), 2**29 + 1)
    assert margin(problem, [weak, Leaf(1, ((0, 2**30),)), Leaf(0, ((1, -(2**30)),), ((0, 1),))]) is None


@pytest.mark.parametrize(("lower", "expected"), [(TINY, TINY), (Fraction(1, 2), None)])
def test_a_narrow_rounding_counts_only_if_its_lemma_is_used(lower, expected):
    rows = [Row("low", [(0, 1)], lower), Row("high", [(0, 1)], None, "3/4"), Row("other", [(0, 1)], 2)]
    problem = Problem([Column("x", 0, None)], rows, integers=[0])
    rounding = [
        Lemma(((0, 1),), 1),
        Branch(((0, 1),), 0),
        Leaf(0, ((0, 1),), ((0, -1),)),
        Leaf(1, (), ((0, 1),)),
    ]
    assert margin(problem, [*rounding, Leaf(0, ((1, -1),), ((0, 1),))]) == expected
    assert margin(problem, [*rounding, Leaf(0, ((1, -1), (2, 1)))]) is None


def test_the_tolerance_adds_up_along_a_chain_of_lemmas():
    problem, certificate = chain(2000)
    assert margin(problem, certificate.tree) is None
    gap = 1000 * TOLERANCE
    columns = [*problem.columns[:-1], problem.columns[-1]._replace(upper=1 - gap)]
    assert margin(replace(problem, columns=columns), certificate.tree) == gap


def widened(problem, amount):
    def part(p):
        lower, upper = (None if b is None else b + sign * amount for b, sign in ((p.lower, -1), (p.upper, 1)))
        return p._replace(lower=lower, upper=upper)

    return replace(problem, columns=list(map(part, problem.columns)), rows=list(map(part, problem.rows)))


def rescaled(tree, factor):
    """The same proof, with each lemma multiplied by `factor`."""
    path, awaited = [], [(0, [], False)]
    for node in tree:
        depth, added, is_inside = awaited.pop()
        path[depth:] = added
        if isinstance(node, Branch):
            awaited += [(len(path), [factor], is_inside)] * 2
            yield node
        elif isinstance(node, Lemma):
            awaited += [(len(path), [1], is_inside), (len(path), [], True)]
            yield Lemma(tuple((j, a * factor) for j, a in node.terms), node.bound * factor)
        else:
            y = tuple((i, y * factor) for i, y in node.y)
            yield Leaf(node.weight, y, tuple((k, y * path[k]) for k, y in node.path))


@pytest.mark.parametrize("number", [50, pytest.param(1500, marks=pytest.mark.slow)])
def test_every_proof_is_borderline_if_the_tolerance_makes_the_model_feasible(number):
    def narrowed(generator):
        return widened(generator.choice([boxed, narrow_strips])(generator), -TINY)

    verdicts = set()
    for problem, certificate, answer in random_trees(random.Random(5), number, narrowed):
        if answer == "infeasible":
            found = margin(problem, certificate.tree)
            is_feasible = enumerated(widened(problem, TOLERANCE))[0] != "infeasible"
            verdicts.add((is_feasible, found is not None))
            scaled = margin(problem, list(rescaled(certificate.tree, 2**30)))
            assert scaled == (found and pytest.approx(found, rel=1e-12, abs=0))
    assert (True, False) not in verdicts and {(True, True), (False, False)} <= verdicts
