"""The tree as it grows, and as a certificate holds it."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from nrdp_ref.certificate import Branch, Leaf, Tree


class Proof(NamedTuple):
    """A leaf, and the least value of the objective f that it allows. `None` if it proves its domain empty.

    f is the objective of `checking/tree.py`: minimised, and with no constant. A proof holds for every domain
    inside its own.
    """

    bound: Fraction | None
    leaf: Leaf


class Node:
    """Holds a proof until it is split, and then a branch and two children."""

    __slots__ = ("branch", "children", "proof")

    def __init__(self, proof: Proof) -> None:
        self.proof: Proof | None = proof
        self.branch = Branch((), 0)
        self.children: tuple[Node, ...] = ()

    def split(self, branch: Branch, proof: Proof) -> tuple[Node, ...]:
        self.branch, self.proof, self.children = branch, None, (Node(proof), Node(proof))
        return self.children


def flattened(root: Node) -> Tree:
    """The nodes in preorder. A subtree whose leaves never cite its parent's branch replaces the parent."""
    order = [(root, 0)]
    for node, depth in order:
        order += [(child, depth + 1) for child in node.children]
    # For each subtree, a bit for every depth above it that its leaves use.
    used: dict[Node, int] = {}
    stand_ins: dict[Node, Node] = {}
    for node, depth in reversed(order):
        if node.proof is not None:
            used[node] = sum({1 << above for above, _ in node.proof.leaf.path})
        elif free := [child for child in node.children if not used[child] >> depth]:
            stand_ins[node], used[node] = free[0], used[free[0]]
        else:
            used[node] = (used[node.children[0]] | used[node.children[1]]) ^ (1 << depth)
    nodes: list[Branch | Leaf] = []
    new_depths: dict[int, int] = {}
    stack = [(root, 0, 0)]
    while stack:
        node, depth, new_depth = stack.pop()
        if node.proof is not None:
            weight, y, path = node.proof.leaf
            nodes.append(Leaf(weight, y, tuple([(new_depths[above], value) for above, value in path])))
        elif node in stand_ins:
            stack.append((stand_ins[node], depth + 1, new_depth))
        else:
            nodes.append(node.branch)
            new_depths[depth] = new_depth
            stack += [(child, depth + 1, new_depth + 1) for child in reversed(node.children)]
    return tuple(nodes)
