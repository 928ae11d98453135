"""The tree checker accepts a tree exactly when the plain definition does, whatever part of it is changed.

Each test takes the checker as its only argument, so that `test_mutants.py` can give it a mutant.
"""

import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import islice

import pytest
from gmpy2 import mpz

import nrdp_ref.checking.tree
from nrdp_ref import Branch, Column, Leaf, Lemma, Problem, Row, solve
from nrdp_ref.certificate import CUTOFF
from tests.checking.lemma_cases import CASES
from tests.checking.lemmas import cutoff_of, minimised, proved_with_lemmas
from tests.checking.test_linear import TINY, OtherInt, OtherTuple, with_constraint, with_item
from tests.integer.problems import boxed, disguised, enumerated


@pytest.fixture
def checker():
    return nrdp_ref.checking.tree


def proves(problem, tree, cutoff):
    """The definition, by recursion and in fractions."""
    nodes, f = iter(tree), minimised(problem)

    def closed(path, goal):
        node = next(nodes, None)
        if isinstance(node, Branch):
            sides = Row("", node.split, None, node.at), Row("", node.split, node.at + 1, None)
            return all(j in problem.integers for j, _ in node.split) and all(
                closed([*path, side], goal) for side in sides
            )
        if isinstance(node, Lemma):
            lemma = Row("", node.terms, node.bound, None)
            on_columns = all(0 <= j < len(problem.columns) for j, _ in node.terms)
            return on_columns and closed(path, lemma) and closed([*path, lemma], goal)
        if node is None or node.weight < 0:
            return False
        citable = {CUTOFF: Row("", f, None, cutoff), **dict(enumerate(path))}
        lists = (dict(enumerate(problem.rows)), node.y), (citable, node.path)
        if not all(k in rows for rows, pairs in lists for k, _ in pairs):
            return False
        used = [(rows[k], y) for rows, pairs in lists for k, y in pairs]
        reduced = [0] * len(problem.columns)
        for j, entry in goal.entries:
            reduced[j] += node.weight * entry
        for row, y in used:
            for j, entry in row.entries:
                reduced[j] -= y * entry
        terms = [
            (y, part.lower if y > 0 else part.upper)
            for part, y in [*used, *zip(problem.columns, reduced, strict=True)]
            if y
        ]
        if any(bound is None for _, bound in terms):
            return False
        total = sum(y * bound for y, bound in terms)
        return goal.lower is not None and total >= node.weight * goal.lower if node.weight else total > 0

    return closed([], Row("", f, cutoff, None)) and next(nodes, None) is None


def cutoff_at(problem, objective):
    return None if objective is None else (objective - problem.constant) * (-1 if problem.maximize else 1)


@cache
def proved():
    """Problems, each with a tree that has a branch or a lemma, and its cutoff."""
    generator, found = random.Random("trees"), {"optimal": [], "infeasible": []}
    while min(map(len, found.values())) < 15:
        problem = boxed(generator, size=3)
        if generator.random() < 0.2:
            problem = disguised(generator, problem, 1)
        result = solve(problem)
        if 3 <= len(tree := getattr(result.certificate, "tree", ())) <= 11:
            found[result.status].append((problem, tree, cutoff_at(problem, result.objective)))
    short = (pair for pair in proved_with_lemmas(generator) if 5 <= len(pair[1].tree) <= 9)
    with_lemmas = [(problem, proof.tree, cutoff_of(problem, proof)) for problem, proof in islice(short, 6)]
    return [case for cases in found.values() for case in cases[:15]] + with_lemmas


def changed_pairs(pairs):
    for k, (index, value) in enumerate(pairs):
        yield pairs[:k] + pairs[k + 1 :]
        for pair in (
            (index, value + 1),
            (index, value - 1),
            (index, -value),
            (index + 1, value),
            (index - 1, value),
        ):
            yield with_item(pairs, k, pair)
    yield from ((*pairs, (0, value)) for value in (1, 0, -1))


def changed_trees(tree):
    for k, node in enumerate(tree):
        yield from (tree[:k], tree[:k] + tree[k + 1 :], tree[: k + 1] + tree[k:], tree[k:] + tree[:k])
        for field, part in node._asdict().items():
            others = changed_pairs(part) if isinstance(part, tuple) else (part + 1, part - 1, 0, -part)
            yield from (with_item(tree, k, node._replace(**{field: other})) for other in others)


def changed_problems(problem):
    yield replace(problem, maximize=not problem.maximize)
    yield from (replace(problem, integers=set(problem.integers) - {j}) for j in problem.integers)
    for k, part in enumerate((*problem.rows, *problem.columns)):
        for which, outwards in (("lower", -1), ("upper", 1)):
            if (bound := getattr(part, which)) is not None:
                for other in (None, bound + outwards * TINY, bound + outwards):
                    yield with_constraint(problem, k, **{which: other})
        if isinstance(part, Column):
            yield with_constraint(problem, k, cost=part.cost + Fraction(1, 11))
        elif part.entries:
            (j, entry), *rest = part.entries
            yield with_constraint(problem, k, entries=((j, entry + Fraction(1, 13)), *rest))


@cache
def changed():
    cases = []
    for problem, tree, cutoff in proved():
        cases += [(problem, other, cutoff) for other in changed_trees(tree)]
        cases += [(other, tree, cutoff) for other in changed_problems(problem)]
        cases += [(problem, tree, other) for other in (None, (cutoff or 0) + TINY, (cutoff or 0) - TINY)]
    return [(*case, proves(*case)) for case in cases]


def test_any_change_is_judged_by_the_definition(checker):
    seen = Counter()
    for problem, tree, cutoff, expected in changed():
        found = [condition for condition, _ in checker.flaws(problem, tree, cutoff)]
        assert (not found) == expected
        seen.update(found or ["accepted"])
    assert len(seen) == 5
    assert min(seen.values()) > 100


@cache
def true_cutoffs():
    """Changed problems that are still boxed, each with the old tree and its own optimum."""
    cases = []
    for problem, tree, cutoff in proved()[::3]:
        for other in changed_problems(problem):
            if other.integers and all(None not in other.columns[j] for j in other.integers):
                status, objective = enumerated(other)
                cases.append((other, tree, cutoff, status, cutoff_at(other, objective)))
    return cases


def test_no_false_claim_is_accepted(checker):
    false_claims = 0
    for problem, tree, cutoff, status, least in true_cutoffs():
        if status == "unbounded" or (status == "optimal" and (cutoff is None or least < cutoff)):
            false_claims += 1
            assert list(checker.flaws(problem, tree, cutoff))
    assert false_claims > 10


def test_a_true_tree_is_accepted(checker):
    for case in proved():
        assert list(checker.flaws(*case)) == []


# Minimise x + z with 2x ≥ 1. Only x is integer.
SMALL = Problem([Column("x", 1), Column("z", 1)], [Row("r", [(0, 2)], 1)], integers=[0])
SPLIT, EMPTY, BOUNDED = Branch(((0, 1),), 0), Leaf(0, ((0, 1),), ((0, -2),)), Leaf(1, (), ((0, 1),))
ONE = Fraction(1)


def messages(checker, tree, cutoff=ONE):
    return [": ".join(flaw) for flaw in checker.flaws(SMALL, tree, cutoff)]


def test_a_part_of_another_type_breaks_the_shape(checker):
    class OtherLeaf(Leaf):
        pass

    class OtherBranch(Branch):
        pass

    class OtherLemma(Lemma):
        pass

    numbers = (ONE, 1.0, True, mpz(1), OtherInt(1), None)
    sparse = [
        [(0, 1)],
        OtherTuple([(0, 1)]),
        ([0, 1],),
        ((0,),),
        ((0, 1, 1),),
        ((0, 1), None),
        ((0.0, 1),),
        ((False, 1),),
    ]
    sparse += [((0, number),) for number in numbers] + [((2, 1),), ((-2, 1),), ((0, 1), (2, 1))]
    # Index 1 is a column, but not an integer column, a row or a place on the path. Only a path has index −1.
    second, negative = ((1, 1),), ((-1, 1),)
    branches = [OtherBranch(*SPLIT), tuple(SPLIT), None, *(SPLIT._replace(at=number) for number in numbers)]
    branches += [SPLIT._replace(split=pairs) for pairs in (*sparse, second, negative)]
    lemmas = [OtherLemma(*SPLIT), *(Lemma(SPLIT.split, number) for number in numbers)]
    lemmas += [Lemma(pairs, 0) for pairs in (*sparse, negative)]
    leaves = [OtherLeaf(*EMPTY), *(EMPTY._replace(weight=number) for number in (*numbers, -1))]
    leaves += [EMPTY._replace(**{field: pairs}) for field in ("y", "path") for pairs in (*sparse, second)]
    leaves.append(EMPTY._replace(y=negative))
    for k, nodes in enumerate((branches + lemmas, leaves)):
        for node in nodes:
            assert messages(checker, with_item((SPLIT, EMPTY, BOUNDED), k, node)) == [
                f"shape: has a node, {k}, that is not a valid branch, lemma or leaf"
            ]


def test_each_flaw_says_what_is_wrong_and_where(checker):
    ends_early = ["shape: has a tree that ends before its last leaf"]
    no_contradiction = ["contradiction: has a leaf, node 1, with a nonpositive sum of multiplier times bound"]
    room = ["objective bound: has a leaf, node 2, whose dual bound is too weak to prove the claim"]
    for tree, cutoff, expected in [
        ((SPLIT, EMPTY, BOUNDED), ONE, []),
        ((SPLIT, EMPTY, BOUNDED), ONE + TINY, room),
        ((SPLIT, EMPTY, BOUNDED), None, room),
        ((SPLIT, Leaf(0), BOUNDED), ONE, no_contradiction),
        ((Lemma(SPLIT.split, 1), SPLIT, EMPTY, BOUNDED, BOUNDED), ONE, []),
        (
            (Lemma(SPLIT.split, 2), SPLIT, EMPTY, BOUNDED, BOUNDED),
            ONE,
            ["objective bound: has a leaf, node 3, whose dual bound is too weak to prove its lemma"],
        ),
        ((Lemma((), 0), Leaf(1), Leaf(1)), ONE, room),
        ((SPLIT, EMPTY), ONE, ends_early),
        ([SPLIT, EMPTY, BOUNDED], ONE, ends_early),
        ((SPLIT, EMPTY, BOUNDED, EMPTY, EMPTY), ONE, ["shape: has a tree that is complete before node 3"]),
        (
            (SPLIT, BOUNDED, BOUNDED),
            ONE,
            ["dual feasibility: has a leaf, node 1, with a multiplier whose sign selects an infinite bound"],
        ),
    ]:
        assert messages(checker, tree, cutoff) == expected


def test_the_small_trees_with_lemmas(checker):
    for name, (problem, certificate, expected) in CASES.items():
        found = checker.flaws(problem, certificate.tree, cutoff_of(problem, certificate))
        assert {condition for condition, _ in found} == expected, name


def test_the_least_contradiction_counts(checker):
    assert not list(checker.flaws(Problem([Column("x")], [Row("r", [], 1)]), (Leaf(0, ((0, 1),)),), None))


def test_a_tree_may_be_deeper_than_the_stack(checker):
    depth = 3000
    last = Leaf(1, (), ((depth - 1, 1),))
    tree = (*(node for k in range(depth) for node in (SPLIT, EMPTY._replace(path=((k, -2),)))), last)
    assert messages(checker, tree) == []
