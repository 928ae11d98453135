"""The conditions of a branch-and-cut tree, and why they suffice.

Let f(x) = c·x when minimising and −c·x when maximising. An *integer point* is a feasible x that is integral
on the integer columns. The claim is that every integer point has f(x) ≥ cutoff or, if there is no cutoff,
that no integer point exists. Suppose that x is an integer point that refutes it.

Each subtree has a *path* of inequalities and a *goal* g(x) ≥ b. It proves that if x satisfies the path, x
satisfies the goal. The root's goal is the claim. Every path has f(x) ≤ cutoff, if there is a cutoff.

Branch. (1) π and k are integral, and π is zero on the continuous columns. Then π·x ≤ k or π·x ≥ k + 1, and
(2) there is a subtree with each on its path.

Lemma. (2) Its first subtree has the lemma as its goal, so the second may have it on its path.

Leaf. It has a weight w ≥ 0, and multipliers y for the rows and λ for the inequalities on its path. Those of
the columns are d = w·∇g − Aᵀy − Σ λπ. So w·g(x) = y·Ax + Σ λ π·x + d·x. A multiplier's sign selects the lower
bound if positive and the upper if negative. If (3) every selected bound is finite and x satisfies the path,

    w·g(x) ≥ S = Σ multiplier · selected bound.

(4) With w = 0 and S > 0, x cannot satisfy the path. With w > 0 and S ≥ w·b, x satisfies the goal.

The nodes come in preorder, so one pass with a stack visits each once. Sums are of integers only: the problem
is multiplied by a common denominator of its numbers.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from nrdp_ref.certificate import CUTOFF, Branch, Leaf, Lemma, Sparse, Tree
from nrdp_ref.problem import Problem
from nrdp_ref.rationals.long import lcm

Flaw = tuple[str, str]
"""A violated condition, and how."""


class _ScaledRow(NamedTuple):
    """An inequality in integers: its coefficients times scale, and its bounds times scale · unit."""

    terms: Sequence[tuple[int, int]]
    lower: int | None
    upper: int | None


def flaws(problem: Problem, tree: Tree, cutoff: Fraction | None) -> Iterator[Flaw]:
    """Each way in which the tree fails to prove the claim. `check` has already validated the problem."""
    scaled = _ScaledProblem(problem, cutoff)
    integers, columns = set(problem.integers), range(len(problem.columns))
    path: list[_ScaledRow] = []
    # For each subtree still to come: the depth of its parent, what it adds to the path, and its goal.
    awaited: list[tuple[int, list[_ScaledRow], _ScaledRow]] = [(0, [], scaled.claim)]
    for number, node in enumerate(tree if type(tree) is tuple else ()):
        if not awaited:
            yield "shape", f"has a tree that is complete before node {number}"
            return
        depth, inequality, goal = awaited.pop()
        path[depth:] = inequality
        if type(node) is Branch and type(node.at) is int and _is_sparse(node.split, integers):
            awaited.append((len(path), [scaled.inequality(node.split, node.at + 1, None)], goal))
            awaited.append((len(path), [scaled.inequality(node.split, None, node.at)], goal))
        elif type(node) is Lemma and type(node.bound) is int and _is_sparse(node.terms, columns):
            lemma = scaled.inequality(node.terms, node.bound, None)
            awaited += [(len(path), [lemma], goal), (len(path), [], lemma)]
        elif type(node) is Leaf and _is_well_formed(node, len(problem.rows), len(path)):
            for condition, detail in scaled.leaf_flaws(node, path, goal):
                yield condition, f"has a leaf, node {number}, {detail}"
        else:
            yield "shape", f"has a node, {number}, that is not a valid branch, lemma or leaf"
            return
    if awaited:
        yield "shape", "has a tree that ends before its last leaf"


class _ScaledProblem:
    """The problem in integers. `scale` is a common denominator of coefficients, and `unit` of bounds."""

    def __init__(self, problem: Problem, cutoff: Fraction | None) -> None:
        coefficients = [entry for row in problem.rows for _, entry in row.entries]
        coefficients += [column.cost for column in problem.columns]
        bounds = [bound for part in (*problem.rows, *problem.columns) for bound in part[2:]]
        self._scale = scale = lcm(*{number.denominator for number in coefficients})
        self._unit = unit = lcm(*{bound.denominator for bound in (*bounds, cutoff) if bound})
        self._bounds = [_bounds_times(column.lower, column.upper, unit) for column in problem.columns]
        self._rows = [
            _ScaledRow([(j, _times(a, scale)) for j, a in entries], *_bounds_times(low, high, scale * unit))
            for _, entries, low, high in problem.rows
        ]
        sense = -scale if problem.maximize else scale
        costs = [(j, _times(column.cost, sense)) for j, column in enumerate(problem.columns) if column.cost]
        self.claim = _ScaledRow(costs, *_bounds_times(cutoff, None, scale * unit))
        self._assumption = _ScaledRow(costs, None, self.claim.lower)

    def inequality(self, terms: Sparse, lower: int | None, upper: int | None) -> _ScaledRow:
        scale = self._scale
        return _ScaledRow(
            [(j, a * scale) for j, a in terms], *_bounds_times(lower, upper, scale * self._unit)
        )

    def leaf_flaws(self, leaf: Leaf, path: Sequence[_ScaledRow], goal: _ScaledRow) -> Iterator[Flaw]:
        used = [(self._rows[i], y) for i, y in leaf.y]
        used += [(self._assumption if depth == CUTOFF else path[depth], y) for depth, y in leaf.path]
        reduced: defaultdict[int, int] = defaultdict(int)
        for row, multiplier in [*used, (goal, -leaf.weight)] if leaf.weight else used:
            for j, entry in row.terms:
                reduced[j] -= multiplier * entry
        of_columns = [(self._bounds[j], d) for j, d in reduced.items()]
        total = _selected_sum([*((row[1:], y) for row, y in used), *of_columns])
        if total is None:
            yield "dual feasibility", "with a multiplier whose sign selects an infinite bound"
        elif not leaf.weight:
            if total <= 0:
                yield "contradiction", "with a nonpositive sum of multiplier times bound"
        elif goal.lower is None or total < leaf.weight * goal.lower:
            name = "the claim" if goal is self.claim else "its lemma"
            yield "objective bound", f"whose dual bound is too weak to prove {name}"


def _selected_sum(multiplied: Iterable[tuple[tuple[int | None, int | None], int]]) -> int | None:
    """S, or `None` if a selected bound is infinite."""
    total = 0
    for (lower, upper), multiplier in multiplied:
        if multiplier:
            if (bound := lower if multiplier > 0 else upper) is None:
                return None
            total += multiplier * bound
    return total


def _is_well_formed(leaf: Leaf, num_rows: int, depth: int) -> bool:
    weight, y, path = leaf
    return (
        type(weight) is int
        and weight >= 0
        and _is_sparse(y, range(num_rows))
        and _is_sparse(path, range(CUTOFF, depth))
    )


def _is_sparse(pairs: Sparse, indices: Container[int]) -> bool:
    if type(pairs) is not tuple or not all(type(pair) is tuple and len(pair) == 2 for pair in pairs):
        return False
    return all(type(k) is int and k in indices and type(value) is int for k, value in pairs)


def _times(number: Fraction | int, scale: int) -> int:
    return number.numerator * (scale // number.denominator)


def _bounds_times(
    lower: Fraction | int | None, upper: Fraction | int | None, scale: int
) -> tuple[int | None, int | None]:
    return None if lower is None else _times(lower, scale), None if upper is None else _times(upper, scale)
