"""What the leaves of a checked tree rest on. `checking/tree.py` defines goals and paths."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from nrdp_ref.certificate import CUTOFF, Branch, Leaf, Lemma, Sparse, Tree


class Premise(NamedTuple):
    """An inequality on a path. `bound` is a lower bound if its multiplier is positive, else an upper."""

    terms: Sparse
    bound: int
    lemma: int | None = None
    """The number of the node that states it, unless it is a side of a branch."""


class PlacedLeaf(NamedTuple):
    leaf: Leaf
    goal: Premise | None
    """The innermost lemma whose proof it is in."""
    cited: list[tuple[Premise, int]]
    """The branches and lemmas that have a nonzero multiplier, each with it. The cutoff is left out."""


def cites_cutoff(tree: Tree) -> bool:
    return any(depth == CUTOFF for node in tree if isinstance(node, Leaf) for depth, _ in node.path)


def needed_leaves(tree: Tree) -> list[PlacedLeaf]:
    """The leaves in preorder, without those of lemmas that the claim does not rest on, even indirectly."""
    leaves = list(_placed_leaves(tree))
    # Goals go by the number of their lemma, and the claim by `None`.
    citations: defaultdict[int | None, set[int | None]] = defaultdict(set)
    for _, goal, cited in leaves:
        citations[goal and goal.lemma].update(premise.lemma for premise, _ in cited)
    needed: set[int | None] = {None}
    unvisited = list(needed)
    while unvisited:
        found = citations[unvisited.pop()] - needed
        needed |= found
        unvisited += found
    return [placed for placed in leaves if (placed.goal and placed.goal.lemma) in needed]


def _placed_leaves(tree: Tree) -> Iterator[PlacedLeaf]:
    path: list[Premise] = []
    # For each subtree still to come: the depth of its parent, what it adds to the path, and its goal.
    awaited: list[tuple[int, list[Premise], Premise | None]] = [(0, [], None)]
    for number, node in enumerate(tree):
        depth, added, goal = awaited.pop()
        path[depth:] = added
        if isinstance(node, Branch):
            awaited += [(len(path), [Premise(node.split, at)], goal) for at in (node.at + 1, node.at)]
        elif isinstance(node, Lemma):
            lemma = Premise(node.terms, node.bound, number)
            awaited += [(len(path), [lemma], goal), (len(path), [], lemma)]
        else:
            yield PlacedLeaf(node, goal, [(path[k], y) for k, y in node.path if y and k != CUTOFF])
