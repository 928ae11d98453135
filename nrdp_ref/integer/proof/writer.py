"""Writes a proof log as a certificate's tree, with only the facts that some leaf needs.

The log is walked backwards, so that it is known whether a fact is needed by the time that it is reached. The
bounds are undone on the way, and so are those from which the fact was implied.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import ceil, gcd, lcm
from typing import NamedTuple

from nrdp_ref.certificate import CUTOFF, Branch, Leaf, Lemma, Sparse, Tree
from nrdp_ref.integer.domain import Domain
from nrdp_ref.integer.objective import Objective
from nrdp_ref.integer.proof.log import (
    Bound,
    Citations,
    Derivation,
    Fact,
    Implied,
    Inequality,
    Node,
    Stated,
    Terms,
    halves,
)


class _Split(NamedTuple):
    down: Fact
    up: Fact


class _Sum(NamedTuple):
    """A leaf. Its goal, as the certificate states it, has the multiplier `weight` / `divisor`."""

    cited: Citations
    weight: int = 0
    divisor: int = 1


_Step = _Split | _Sum | Fact


def written(domain: Domain, top: Node, objective: Objective, cutoff: Fraction | None) -> Tree:
    """The tree that proves f ≥ cutoff, from the facts of the domain's root and the subtree at `top`."""
    selection = _Selection(domain.as_stated(), objective, cutoff)
    root = Node()
    root.facts, root.children = domain.root.facts, (top,)
    walks = [selection.walk(root, None)]
    while walks:
        if (inner := next(walks[-1], None)) is None:
            walks.pop()
        else:
            walks.append(selection.walk(*inner))
    writer = _Writer(domain.unit)
    if objective.cutoff in selection.needed:
        assert cutoff is not None, "the cutoff is cited only once a point is known"
        return writer.under_cutoff(selection.steps[::-1], objective, cutoff)
    return tuple(writer.nodes(selection.steps[::-1], 0))


class _Selection:
    """The needed steps, in reverse preorder."""

    def __init__(self, domain: Domain, objective: Objective, cutoff: Fraction | None) -> None:
        self._domain, self._objective, self._cutoff = domain, objective, cutoff
        self.needed: set[Fact] = set()
        self.steps: list[_Step] = []

    def walk(self, node: Node, goal: Fact | None) -> Iterator[tuple[Node, Fact | None]]:
        """It yields each subtree that must be walked before it goes on, since recursion would be too deep."""
        domain, needed = self._domain, self.needed
        marks = [domain.replay(fact) for fact in node.facts]
        if node.derivation is not None and (not node.children or self._is_enough(node.derivation)):
            self._leaf(node.derivation, goal)
        else:
            yield node.children[-1], goal
            # A subtree that does not use its side of the branch replaces the branch.
            if len(node.children) == 2 and (up := node.children[1].facts[0]) in needed:
                yield node.children[0], goal
                self.steps.append(_Split(node.children[0].facts[0], up))
        for fact, mark in zip(reversed(node.facts), reversed(marks), strict=True):
            if fact in needed and (reason := fact.reason) is not None:
                domain.undo_to(mark)
                if isinstance(reason, Node):
                    yield reason, fact
                    self.steps.append(fact)
                elif isinstance(reason, Implied):
                    self._implication(fact, reason)
                elif isinstance(reason, Inequality) and isinstance(fact, Bound):
                    j = fact.side >> 1
                    self._implication(fact, Implied(reason, abs(reason.terms[j]), domain.is_integer[j]))
        if marks:
            domain.undo_to(marks[0])

    def _is_enough(self, derivation: Derivation) -> bool:
        """Whether a node that was split has a bound that proves the claim by itself."""
        return self._cutoff is not None and self._objective.reaches(derivation, self._cutoff)

    def _implication(self, fact: Fact, reason: Implied) -> None:
        source, weight, is_rounded = reason
        derivation = self._domain.derive(fact.terms, weight, [] if source is None else [(source, 1)])
        assert derivation is not None, "the bounds that implied a fact are finite"
        if is_rounded:
            below, _ = halves(fact.terms, fact.bound // self._domain.unit - 1, self._domain.unit)
            cited = [*derivation.cited, (below, weight)]
            self._leaf(Derivation(0, cited, derivation.total + weight * below.bound), None)
            self.steps.append(_Split(below, fact))
        else:
            self._leaf(derivation, fact)
            self.steps.append(fact)

    def _leaf(self, derivation: Derivation, goal: Fact | None) -> None:
        weight, cited, total = derivation
        unit, objective = self._domain.unit, self._objective
        if not weight:
            leaf = _Sum(self._weakest(cited, total - 1))
        elif goal is not None:
            leaf = _Sum(self._weakest(cited, total - weight * goal.bound), weight, _scale_of(goal, unit))
        else:
            assert self._cutoff is not None, "a node is pruned by its bound only once a point is known"
            target = self._cutoff * (weight * objective.scale * unit)
            if total >= target or not objective.step:
                leaf = _Sum(self._weakest(cited, total - ceil(target)), weight * objective.scale)
            else:
                surplus = total - int(target) + weight * objective.step * unit - 1
                leaf = _Sum([*self._weakest(cited, surplus), (objective.cutoff, weight)])
        self.needed.update([fact for fact, _ in leaf.cited])
        self.steps.append(leaf)

    def _weakest(self, cited: Citations, surplus: int) -> Citations:
        """Spend the surplus on replacing bounds by earlier ones, so that fewer lemmas are needed."""
        kept: Citations = []
        needed, stated = self.needed, self._domain.stated
        for fact, multiplier in cited:
            while type(fact) is Bound and fact.reason is not None and fact not in needed:
                earlier = stated[fact.side] if fact.weaker is None else fact.weaker.bound
                if earlier is None or (loss := multiplier * (fact.bound - earlier)) > surplus:
                    break
                surplus -= loss
                if fact.weaker is None:
                    multiplier = 0
                    break
                fact = fact.weaker
            if multiplier:
                kept.append((fact, multiplier))
        return kept


class _Writer:
    def __init__(self, unit: int) -> None:
        self._unit = unit
        self._places: dict[Fact, tuple[int, int, int]] = {}
        """A fact's depth on the path, and p and q such that it is p / q times what the certificate states."""

    def under_cutoff(self, steps: list[_Step], objective: Objective, cutoff: Fraction) -> Tree:
        """If f takes only multiples of a step, a first branch proves that f ≤ cutoff − step."""
        if not objective.step:
            self._places[objective.cutoff] = CUTOFF, -objective.scale, 1
            return tuple(self.nodes(steps, 0))
        self._places[objective.cutoff] = 0, -objective.step, 1
        split = {j: cost // objective.step for j, cost in objective.costs.items()}
        branch = Branch(_sparse(split, 1), ceil(cutoff * objective.scale / objective.step) - 1)
        return branch, *self.nodes(steps, 1), Leaf(objective.scale, (), ((0, objective.step),))

    def nodes(self, steps: list[_Step], depth: int) -> Iterator[Branch | Leaf | Lemma]:
        depths, unit = [depth], self._unit
        for step in steps:
            depth = depths.pop()
            if isinstance(step, _Sum):
                yield self._leaf(step)
            elif isinstance(step, _Split):
                self._places[step.down], self._places[step.up] = (depth, -1, 1), (depth, 1, 1)
                depths += depth + 1, depth + 1
                yield Branch(_sparse(step.up.terms, 1), int(step.up.bound // unit - 1))
            else:
                scale = _scale_of(step, unit)
                self._places[step] = depth, 1, scale
                depths += depth + 1, depth
                yield Lemma(_sparse(step.terms, scale), int(step.bound * scale // unit))

    def _leaf(self, leaf: _Sum) -> Leaf:
        places = self._places
        common = lcm(leaf.divisor, *{places[fact][2] for fact, _ in leaf.cited if fact in places})
        y: Terms = {}
        path: Terms = {}
        for fact, multiplier in leaf.cited:
            if type(reason := fact.reason) is Stated:
                y[reason.row] = y.get(reason.row, 0) + multiplier * reason.factor * common
            else:
                depth, top, bottom = places[fact]
                path[depth] = path.get(depth, 0) + multiplier * top * (common // bottom)
        weight = leaf.weight * (common // leaf.divisor)
        divisor = gcd(weight, *y.values(), *path.values()) or 1
        y_part, path_part = (
            tuple([(k, int(value // divisor)) for k, value in sorted(part.items()) if value])
            for part in (y, path)
        )
        return Leaf(int(weight // divisor), y_part, path_part)


def _scale_of(fact: Fact, unit: int) -> int:
    """The least multiple of the fact whose right-hand side is an integer."""
    return unit // gcd(unit, fact.bound)


def _sparse(terms: Terms, scale: int) -> Sparse:
    return tuple([(j, int(a * scale)) for j, a in terms.items()])
