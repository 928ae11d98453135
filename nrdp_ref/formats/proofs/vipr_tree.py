"""A checked tree as VIPR derivations. `checking/tree.py` defines goals, paths and the function f.

A leaf is a linear combination, and a branch is two assumptions that are then discharged. A lemma is the last
derivation of its proof. VIPR itself tracks the assumptions that each derivation rests on.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from nrdp_ref.certificate import CUTOFF, Branch, Leaf, Lemma, Sparse, Tree
from nrdp_ref.formats.proofs.vipr_cutoff import CutoffSplit
from nrdp_ref.formats.proofs.vipr_syntax import (
    ABSURDITY,
    Constraint,
    Terms,
    combination,
    derivation,
    on_objective,
    sparse,
)
from nrdp_ref.modelling.algebra import sense_of
from nrdp_ref.modelling.trees import cites_cutoff
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ONE, format_integer


class _Inequality(NamedTuple):
    """`text` is how the file states it, and `terms` is its left side in the tree, times the writer's scale.

    `sign` is −1 where the two are opposite: the file has c·x, and the tree of a maximisation has −c·x.
    """

    text: str
    terms: Sequence[tuple[int, int]] = ()
    sign: int = 1


class _Step(NamedTuple):
    """An inequality that the file has derived or assumed, and its number there."""

    number: int
    inequality: _Inequality


class _Ancestor(NamedTuple):
    """A node above the current one, and its own goal."""

    node: Branch | Lemma
    goal: _Inequality
    first: tuple[_Step, _Step] | None = None
    """Once the first subtree is done: its conclusion, and what the node has added to the path."""


_ABSURD = _Inequality(ABSURDITY)


class TreeWriter:
    """Derives the goal of each subtree, or an absurdity, under the assumptions on the path to it."""

    def __init__(self, problem: Problem, constraints: Sequence[Constraint], first: int) -> None:
        self._first, self._sign, self._num_columns = first, sense_of(problem), len(problem.columns)
        self._lines: list[str] = []
        self._stating = {
            (constraint.owner, is_lower): k
            for k, constraint in enumerate(constraints)
            for is_lower in (True, False)
            if constraint.sense != ("L" if is_lower else "G")
        }
        numbers = [c.cost for c in problem.columns] + [a for row in problem.rows for _, a in row.entries]
        self._scale = scale = lcm(*{number.denominator for number in numbers})
        self._costs = [(j, int(self._sign * scale * c.cost)) for j, c in enumerate(problem.columns) if c.cost]
        self._rows = [[(j, int(scale * a)) for j, a in row.entries] for row in problem.rows]
        self._cutoff: _Step | None = None

    def infeasibility(self, tree: Tree) -> list[str]:
        self._prove(tree, _ABSURD)
        return self._lines

    def optimality(self, tree: Tree, optimum: Fraction, split: CutoffSplit | None) -> list[str]:
        """A maximisation needs `split` if its tree cites the cutoff."""
        at_least, at_most = on_objective("G", optimum), on_objective("L", optimum)
        claim = _Inequality(at_least if self._sign > 0 else at_most, self._costs, self._sign)
        if split is None:
            if self._sign > 0 and cites_cutoff(tree):
                self._cutoff = self._add(_Inequality(at_most, self._costs), "sol")
            self._restated(self._prove(tree, claim), claim)
            return self._lines
        below = self._assume(split.branch, "L")
        cutoff = self._leaf(split.below, [below], _Inequality(at_least, [(j, -a) for j, a in self._costs]))
        self._cutoff = _Step(cutoff.number, _Inequality(at_least, self._costs, -1))
        first = self._prove(tree, claim), below
        above = self._assume(split.branch, "G")
        self._unsplit(first, (self._leaf(split.above, [above], claim), above), claim)
        return self._lines

    def _prove(self, tree: Tree, goal: _Inequality) -> _Step:
        path: list[_Step] = []
        ancestors: list[_Ancestor] = []
        for node in tree:
            if isinstance(node, Branch):
                ancestors.append(_Ancestor(node, goal))
                path.append(self._assume(node, "L"))
                continue
            if isinstance(node, Lemma):
                ancestors.append(_Ancestor(node, goal))
                goal = self._inequality(node.terms, "G", node.bound)
                continue
            done = self._leaf(node, path, goal)
            while ancestors and (first := ancestors[-1].first):
                above = path.pop()
                if isinstance(ancestors.pop().node, Branch):
                    done = self._unsplit(first, (done, above), goal)
            if not ancestors:
                return done
            parent, outer_goal, _ = ancestors[-1]
            if isinstance(parent, Branch):
                first, path[-1] = (done, path[-1]), self._assume(parent, "G")
            else:
                path.append(self._restated(done, goal))
                first, goal = (done, path[-1]), outer_goal
            ancestors[-1] = _Ancestor(parent, outer_goal, first)
        raise AssertionError("a checked tree is complete")

    def _inequality(self, terms: Sparse, sense: str, bound: int) -> _Inequality:
        text = f"{sense} {format_integer(bound)}  {sparse(_merged(terms, 1))}"
        return _Inequality(text, [(j, a * self._scale) for j, a in terms])

    def _add(self, inequality: _Inequality, reason: str) -> _Step:
        number = self._first + len(self._lines)
        self._lines.append(f"step{number} {derivation(inequality.text, reason)}")
        return _Step(number, inequality)

    def _assume(self, branch: Branch, sense: str) -> _Step:
        return self._add(self._inequality(branch.split, sense, branch.at + (sense == "G")), "asm")

    def _unsplit(self, below: tuple[_Step, _Step], above: tuple[_Step, _Step], goal: _Inequality) -> _Step:
        """Each half is a conclusion, and the assumption to discharge."""
        is_absurd = below[0].inequality is _ABSURD and above[0].inequality is _ABSURD
        halves = "  ".join(f"{done.number} {assumption.number}" for done, assumption in (below, above))
        return self._add(_ABSURD if is_absurd else goal, f"uns {halves}")

    def _restated(self, done: _Step, goal: _Inequality) -> _Step:
        """The goal itself, where an absurdity was derived in its place."""
        return done if done.inequality is goal else self._add(goal, combination([(done.number, ONE)]))

    def _leaf(self, leaf: Leaf, path: Sequence[_Step], goal: _Inequality) -> _Step:
        scale, goal = self._scale, goal if leaf.weight else _ABSURD
        reduced = _totals((j, leaf.weight * a) for j, a in goal.terms)
        weights = []
        for i, y in leaf.y:
            if y:
                weights.append((self._stating[self._num_columns + i, y > 0], y * scale))
                for j, entry in self._rows[i]:
                    reduced[j] -= y * entry
        for depth, multiplier in leaf.path:
            if multiplier:
                cited = self._cutoff if depth == CUTOFF else path[depth]
                assert cited is not None, "the cutoff is derived before a tree that cites it"
                weights.append((cited.number, cited.inequality.sign * multiplier * scale))
                for j, entry in cited.inequality.terms:
                    reduced[j] -= multiplier * entry
        weights += [(self._stating[j, cost > 0], cost) for j, cost in reduced.items() if cost]
        return self._add(goal, combination(_merged(weights, goal.sign * scale * (leaf.weight or 1))))


def _totals(pairs: Iterable[tuple[int, int]]) -> defaultdict[int, int]:
    totals: defaultdict[int, int] = defaultdict(int)
    for index, value in pairs:
        totals[index] += value
    return totals


def _merged(pairs: Iterable[tuple[int, int]], denominator: int) -> Terms:
    return [(index, Fraction(total, denominator)) for index, total in _totals(pairs).items()]
