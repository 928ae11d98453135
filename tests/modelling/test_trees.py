"""Which leaves a claim rests on."""

import random
from dataclasses import replace

from nrdp_ref import Branch, Leaf, Lemma
from nrdp_ref.modelling.trees import needed_leaves
from tests.integer.problems import enumerated
from tests.lemma_trees import narrow_strips, random_trees


def citing(row, *depths):
    return Leaf(1, ((row, 1),), tuple((depth, 1) for depth in depths))


def test_a_lemma_is_needed_only_if_a_needed_leaf_cites_it():
    lemma = Lemma((), 0)
    tree = [
        *(lemma, citing(0)),
        *(lemma, citing(1)),
        *(lemma, *(lemma, citing(2, 1)), citing(3, 2)),
        *(lemma, *(lemma, citing(4, 0)), *(lemma, citing(5, 2)), citing(6, 3)),
        Branch((), 0),
        *(lemma, citing(7), citing(8, 3, 4)),
        *(lemma, citing(9), Leaf(0, ((10, 1),), ((5, 1), (2, 0)))),
    ]
    assert [placed.leaf.y[0][0] for placed in needed_leaves(tree)] == [0, 4, 6, 8, 9, 10]


def test_the_rows_of_the_needed_leaves_have_no_integer_point():
    shortened = 0
    for problem, certificate, answer in random_trees(random.Random(3), 40, narrow_strips):
        if answer == "infeasible":
            used = {i for placed in needed_leaves(certificate.tree) for i, _ in placed.leaf.y}
            assert enumerated(replace(problem, rows=[problem.rows[i] for i in used]))[0] == "infeasible"
            shortened += len(used) < len({i for n in certificate.tree if type(n) is Leaf for i, _ in n.y})
    assert shortened
