"""The proof log: a tree of nodes, each with the facts that were found there, in order.

A fact is an inequality in integers, terms·x ≥ bound / unit, where `unit` is the domain's. It rests only on
earlier facts of its own node and of the nodes above. So a subtree needs nothing but its path, and a fact
may be added to the root at any time.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

Terms = dict[int, int]
"""A nonzero coefficient for each column."""
Side = int
"""2j stands for x_j, and 2j + 1 for −x_j. So each bound of a column is a lower bound of one of its sides."""


class Stated(NamedTuple):
    """The fact is this row of the problem, times `factor`."""

    row: int
    factor: int


class Implied(NamedTuple):
    """`weight` times the fact follows from `source` and the bounds, or does so once it is rounded up.

    Which bounds it needs is worked out only if the certificate needs the fact.
    """

    source: Inequality | None
    weight: int
    is_rounded: bool = False


class Inequality:
    """With no reason it is assumed: it is one side of a branch, or the cutoff."""

    __slots__ = ("bound", "reason", "terms")

    def __init__(self, terms: Terms, bound: int, reason: Stated | Implied | Node | None = None) -> None:
        self.terms, self.bound, self.reason = terms, bound, reason


class Bound:
    """A lower bound of a side. `weaker` is the one that it replaced, unless that was the problem's own.

    Most often its reason is just the inequality that propagated it. With none, it is one side of a branch.
    """

    __slots__ = ("bound", "reason", "side", "weaker")

    def __init__(
        self, side: Side, bound: int, reason: Inequality | Implied | Node | None, weaker: Bound | None
    ) -> None:
        self.side, self.bound, self.reason, self.weaker = side, bound, reason, weaker

    @property
    def terms(self) -> Terms:
        return {self.side >> 1: -1 if self.side & 1 else 1}


Fact = Inequality | Bound
Citations = list[tuple[Fact, int]]
"""Facts with positive multipliers."""


class Derivation(NamedTuple):
    """The cited facts and the problem's own bounds add up to weight × goal ≥ total / unit.

    The goal is the fact that is being proved, or else the objective. With a weight of 0 and a positive total,
    it is a contradiction.
    """

    weight: int
    cited: Citations
    total: int


class Node:
    """It has a derivation, two children, or both. The first fact of a child is its side of the branch."""

    __slots__ = ("children", "depth", "derivation", "facts", "parent")

    def __init__(self, parent: Node | None = None, derivation: Derivation | None = None) -> None:
        self.parent, self.derivation = parent, derivation
        self.depth: int = 0 if parent is None else parent.depth + 1
        self.facts: list[Fact] = []
        self.children: tuple[Node, ...] = ()

    def split(self, down: Fact, up: Fact) -> tuple[Node, ...]:
        """The children start with this node's derivation, which holds in them too."""
        self.children = Node(self, self.derivation), Node(self, self.derivation)
        for child, assumption in zip(self.children, (down, up), strict=True):
            child.facts.append(assumption)
        return self.children


def negated(terms: Terms) -> Terms:
    return {j: -a for j, a in terms.items()}


def halves(split: Terms, at: int, unit: int) -> tuple[Inequality, Inequality]:
    """split·x ≤ `at`, and split·x ≥ `at` + 1."""
    return Inequality(negated(split), -at * unit), Inequality(split, (at + 1) * unit)


def weighted_sum(parts: Iterable[tuple[Terms, int]]) -> Terms:
    total: Terms = {}
    of = total.get
    for terms, weight in parts:
        for j, a in terms.items():
            total[j] = of(j, 0) + weight * a
    return {j: a for j, a in total.items() if a}
