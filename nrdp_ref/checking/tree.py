"""The conditions of a branch-and-bound tree, and why they suffice.

Let f(x) = c·x when minimising and −c·x when maximising. An *integer point* is a feasible x that is integral
on the integer columns. The claim is that every integer point has f(x) ≥ cutoff or, if there is no cutoff,
that no integer point exists.

Branch. (1) π and k are integral, and π is zero on the continuous columns. Then π·x is an integer at an
integer point, so π·x ≤ k or π·x ≥ k + 1. If (2) every branch has both its subtrees, each integer point
therefore satisfies all the inequalities on the path to some leaf.

Leaf. It has a weight w ≥ 0, and multipliers y for the rows and λ for the inequalities on its path. Those of
the columns are d = w·∇f − Aᵀy − Σ λπ. So w·f(x) = y·Ax + Σ λ π·x + d·x for every x. A multiplier's sign
selects the lower bound if positive and the upper if negative. If (3) every selected bound is finite, an
integer point that reaches the leaf has

    w·f(x) ≥ S = Σ multiplier · selected bound.

(4) With w = 0 and S > 0 there is no such point. With w > 0 and S ≥ w·cutoff it has f(x) ≥ cutoff.

The nodes come in preorder, so one pass with a stack visits each once. Sums are of integers only: the problem
is multiplied by a common denominator of its numbers.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from nrdp_ref.certificate import Branch, Leaf, Sparse, Tree
from nrdp_ref.problem import Problem
from nrdp_ref.rationals.long import lcm

Flaw = tuple[str, str]
"""A violated condition, and how."""


class _ScaledRow(NamedTuple):
    """A row or a branching inequality, in integers: coefficients times scale, and bounds times scale²."""

    terms: Sequence[tuple[int, int]]
    lower: int | None
    upper: int | None


def flaws(problem: Problem, tree: Tree, cutoff: Fraction | None) -> Iterator[Flaw]:
    """Each way in which the tree fails to prove the claim. `check` has already validated the problem."""
    scaled, integers = _ScaledProblem(problem), set(problem.integers)
    path: list[_ScaledRow] = []
    # For each subtree still to come: the depth of its parent, and its branching inequality.
    awaited: list[tuple[int, list[_ScaledRow]]] = [(0, [])]
    for number, node in enumerate(tree if type(tree) is tuple else ()):
        if not awaited:
            yield "shape", f"has a tree that is complete before node {number}"
            return
        depth, inequality = awaited.pop()
        path[depth:] = inequality
        if type(node) is Branch and type(node.at) is int and _is_sparse(node.split, integers):
            terms = [(j, entry * scaled.scale) for j, entry in node.split]
            awaited.append((len(path), [_ScaledRow(terms, (node.at + 1) * scaled.scale**2, None)]))
            awaited.append((len(path), [_ScaledRow(terms, None, node.at * scaled.scale**2)]))
        elif type(node) is Leaf and _is_well_formed(node, len(problem.rows), len(path)):
            for condition, detail in scaled.leaf_flaws(node, path, cutoff):
                yield condition, f"has a leaf, node {number}, {detail}"
        else:
            yield "shape", f"has a node, {number}, that is neither a valid branch nor a valid leaf"
            return
    if awaited:
        yield "shape", "has a tree that ends before its last leaf"


class _ScaledProblem:
    """The problem times `scale`, a common denominator of its numbers."""

    def __init__(self, problem: Problem) -> None:
        numbers = [entry for row in problem.rows for _, entry in row.entries]
        numbers += [column.cost for column in problem.columns]
        numbers += [bound for part in (*problem.rows, *problem.columns) for bound in part[2:] if bound]
        self.scale = scale = lcm(*{number.denominator for number in numbers})
        self._costs = [
            _times(column.cost, -scale if problem.maximize else scale) for column in problem.columns
        ]
        self._bounds = [_bounds_times(column.lower, column.upper, scale) for column in problem.columns]
        self._rows = [
            _ScaledRow([(j, _times(a, scale)) for j, a in entries], *_bounds_times(lower, upper, scale**2))
            for _, entries, lower, upper in problem.rows
        ]

    def leaf_flaws(self, leaf: Leaf, path: Sequence[_ScaledRow], cutoff: Fraction | None) -> Iterator[Flaw]:
        used = [(self._rows[i], y) for i, y in leaf.y] + [(path[depth], y) for depth, y in leaf.path]
        reduced = [leaf.weight * cost for cost in self._costs]
        for row, multiplier in used:
            for j, entry in row.terms:
                reduced[j] -= multiplier * entry
        total = _selected_sum([*((row[1:], y) for row, y in used), *zip(self._bounds, reduced, strict=True)])
        if total is None:
            yield "dual feasibility", "with a multiplier whose sign selects an infinite bound"
        elif not leaf.weight:
            if total <= 0:
                yield "contradiction", "with a nonpositive sum of multiplier times bound"
        elif cutoff is None or total * cutoff.denominator < leaf.weight * cutoff.numerator * self.scale**2:
            yield "objective bound", "whose dual bound is too weak to prove the claim"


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
        and _is_sparse(path, range(depth))
    )


def _is_sparse(pairs: Sparse, indices: Container[int]) -> bool:
    if type(pairs) is not tuple or not all(type(pair) is tuple and len(pair) == 2 for pair in pairs):
        return False
    return all(type(k) is int and k in indices and type(value) is int for k, value in pairs)


def _times(number: Fraction, scale: int) -> int:
    return number.numerator * (scale // number.denominator)


def _bounds_times(
    lower: Fraction | None, upper: Fraction | None, scale: int
) -> tuple[int | None, int | None]:
    return None if lower is None else _times(lower, scale), None if upper is None else _times(upper, scale)
