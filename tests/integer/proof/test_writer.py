"""A certificate holds only the lemmas that it needs, and they are cheap to check."""

import random

import pytest

from nrdp_ref import Branch, Leaf, Lemma, Problem, solve
from tests.integer.structured import FAMILIES


def walked(tree):
    """Each node, its number, and the numbers of the nodes that make up its path."""
    paths = [()]
    for number, node in enumerate(tree):
        yield node, number, (path := paths.pop())
        if isinstance(node, Branch):
            paths += [(*path, number)] * 2
        elif isinstance(node, Lemma):
            paths += [(*path, number), path]


@pytest.mark.parametrize("family", FAMILIES)
def test_some_leaf_cites_each_lemma(family, prepared_at_once):
    count = 0
    for seed in range(20):
        nodes = list(walked(getattr(solve(family(random.Random(seed))).certificate, "tree", ())))
        lemmas = {number for node, number, _ in nodes if isinstance(node, Lemma)}
        leaves = [(node, path) for node, _, path in nodes if isinstance(node, Leaf)]
        assert lemmas <= {path[depth] for leaf, path in leaves for depth, _ in leaf.path if depth >= 0}
        count += len(lemmas)
    assert count >= 20


def test_many_fixings_by_one_long_row_take_a_proof_of_about_linear_size(prepared_at_once):
    def multipliers(size):
        # Column 0 must be 1, which leaves no room for another. The other rows then cannot be met.
        rows = {"room": (dict.fromkeys(range(size), 2), "<=", 3), "first": ({0: 2}, ">=", 1)}
        rows |= {f"r{j}": ({j: 2, size + j: 2}, ">=", 1) for j in range(1, size)}
        named = {
            name: ({f"x{j}": a for j, a in terms.items()}, *rest) for name, (terms, *rest) in rows.items()
        }
        columns = [f"x{j}" for j in range(2 * size)]
        costs = {name: 1 + 2 * (j > size) for j, name in enumerate(columns)}
        result = solve(Problem.from_named(costs, named, dict.fromkeys(columns, (0, 1)), integers=columns))
        assert result.objective == 3 * size - 2
        tree, work = result.certificate.tree, 0
        for node, _, path in walked(tree):
            if isinstance(node, Leaf):
                work += sum(len(result.problem.rows[i].entries) for i, _ in node.y)
                work += sum(len(tree[path[depth]][0]) for depth, _ in node.path if depth >= 0)
        return work

    assert multipliers(800) < 20 * multipliers(80)
