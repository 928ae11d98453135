"""A certificate in VIPR 1.0, the format of https://github.com/scipopt/vipr.

VIPR has no ranges, no variable bounds and no objective constant. So each finite bound of a row or column
becomes a constraint, and a constant becomes the cost of one more variable that is fixed at 1. The proof of a
linear program is a single derivation: the sum of multiplier times selected bound in `checking/linear.py`.
In a tree, each leaf is such a sum, and each branch is two assumptions that are then discharged.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from math import lcm
from typing import Literal, NamedTuple

from nrdp_ref.certificate import (
    Branch,
    Certificate,
    Infeasible,
    IntegerInfeasible,
    IntegerOptimal,
    Leaf,
    Optimal,
    Tree,
    Unbounded,
    Vector,
)
from nrdp_ref.errors import InputError
from nrdp_ref.formats.proofs.exporting import escape, objective_at, require_proof
from nrdp_ref.modelling.algebra import reduced_costs, sense_of
from nrdp_ref.modelling.edits import changed
from nrdp_ref.modelling.names import fresh_name, padded
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import ONE, ZERO, format_fraction, format_integer

_Terms = Iterable[tuple[int, Fraction]]
_Provable = Optimal | Infeasible | IntegerOptimal | IntegerInfeasible


class _Constraint(NamedTuple):
    """One bound of a row or column, or both if they are equal. `owner` indexes the columns, then the rows."""

    owner: int
    label: str
    sense: Literal["G", "L", "E"]
    rhs: Fraction
    entries: Sequence[tuple[int, Fraction]]


def render(problem: Problem, certificate: Certificate) -> str:
    """The text of a `.vipr` file that proves the optimum, or that no point is feasible."""
    if isinstance(certificate, Unbounded):
        raise InputError("the problem is unbounded, and the VIPR format has no such claim; export it to Coq")
    require_proof(problem, certificate)
    if problem.constant:
        problem, certificate = _constant_as_column(problem, certificate)
    constraints = list(_constraints(problem))
    bounds = sum(constraint.owner < len(problem.columns) for constraint in constraints)
    stated = [f"{c.label} {c.sense} {format_fraction(c.rhs)}  {_sparse(c.entries)}" for c in constraints]
    # viprchk cannot read an empty section, so 0 = 0 stands in where there is no constraint.
    stated = stated or ["none E 0  0"]
    claim, goal = _claim(problem, certificate)
    if isinstance(certificate, Optimal):
        multipliers = [*reduced_costs(problem, certificate.y), *certificate.y]
        proof = [_sum(f"bound {goal}", _selected(constraints, multipliers, sense_of(problem)))]
    elif isinstance(certificate, Infeasible):
        proof = [_absurdity(problem, constraints, certificate.y)]
    else:
        proof = _TreeWriter(problem, constraints, len(stated), goal).derivations(certificate.tree)
    lines = [
        "% Written by nrdp-ref. Check it with: viprchk FILE",
        "VER 1.0",
        f"VAR {len(problem.columns)}",
        *(_word(column.name) for column in problem.columns),
        " ".join(map(str, ["INT", len(problem.integers), *problem.integers])),
        f"OBJ {'max' if problem.maximize else 'min'}",
        _sparse(enumerate(column.cost for column in problem.columns)),
        f"CON {len(stated)} {bounds}",
        *stated,
        *claim,
        f"DER {len(proof)}",
        *proof,
    ]
    return "\n".join(lines) + "\n"


def _constant_as_column(problem: Problem, certificate: _Provable) -> tuple[Problem, _Provable]:
    name = fresh_name(padded("constant"), {column.name for column in problem.columns})
    columns = (*problem.columns, Column(name, problem.constant, ONE, ONE))
    if isinstance(certificate, Optimal | IntegerOptimal):
        certificate = replace(certificate, x=(*certificate.x, ONE))
    return changed(problem, columns=columns, constant=ZERO), certificate


def _constraints(problem: Problem) -> Iterator[_Constraint]:
    """Bounds come first, as the format requires, and a lower bound comes just before its upper bound."""
    owners: list[Column | Row] = [*problem.columns, *problem.rows]
    for number, owner in enumerate(owners):
        kind, entries = ("row", owner.entries) if isinstance(owner, Row) else ("column", ((number, ONE),))
        label = f"{kind}:{_word(owner.name)}"
        if owner.lower is not None and owner.lower == owner.upper:
            yield _Constraint(number, f"{label}:equal", "E", owner.lower, entries)
            continue
        if owner.lower is not None:
            yield _Constraint(number, f"{label}:lower", "G", owner.lower, entries)
        if owner.upper is not None:
            yield _Constraint(number, f"{label}:upper", "L", owner.upper, entries)


def _claim(problem: Problem, certificate: _Provable) -> tuple[list[str], str]:
    """The sections that state the claim and its solution, and the constraint that would prove it."""
    if isinstance(certificate, Infeasible | IntegerInfeasible):
        return ["RTP infeas", "SOL 0"], "G 1  0"
    value = format_fraction(objective_at(problem, certificate.x))
    claim = [f"RTP range {value} {value}", "SOL 1", f"optimum  {_sparse(enumerate(certificate.x))}"]
    return claim, f"{'L' if problem.maximize else 'G'} {value}  OBJ"


def _absurdity(problem: Problem, constraints: Sequence[_Constraint], y: Vector) -> str:
    multipliers = [*reduced_costs(problem, y, with_costs=False), *y]
    weights = _inconsistent_bounds(constraints) or _selected(constraints, multipliers, 1)
    gap = sum((weight * constraints[k].rhs for k, weight in weights), ZERO)
    return _sum(f"absurdity G {format_fraction(gap)}  0", weights)


def _selected(
    constraints: Sequence[_Constraint], multipliers: Sequence[Fraction], sign: int
) -> list[tuple[int, Fraction]]:
    """Pair each nonzero multiplier with the constraint for the bound that its sign selects."""
    return [
        (k, weight)
        for k, constraint in enumerate(constraints)
        if (weight := multipliers[constraint.owner])
        and constraint.sense in ("E", "G" if sign * weight > 0 else "L")
    ]


def _inconsistent_bounds(constraints: Sequence[_Constraint]) -> list[tuple[int, Fraction]]:
    for k, (lower, upper) in enumerate(pairwise(constraints)):
        if lower.owner == upper.owner and lower.rhs > upper.rhs:
            return [(k, ONE), (k + 1, -ONE)]
    return []


class _TreeWriter:
    """Derives the goal at each node, under the assumptions on the path to it."""

    def __init__(self, problem: Problem, constraints: Sequence[_Constraint], first: int, goal: str) -> None:
        self._first, self._goal = first, goal
        self._sign = sense_of(problem)
        self._lines: list[str] = []
        self._stating = {
            (constraint.owner, is_lower): k
            for k, constraint in enumerate(constraints)
            for is_lower in (True, False)
            if constraint.sense != ("L" if is_lower else "G")
        }
        numbers = [c.cost for c in problem.columns] + [a for row in problem.rows for _, a in row.entries]
        self._scale = scale = lcm(*{number.denominator for number in numbers})
        self._costs = [int(self._sign * scale * column.cost) for column in problem.columns]
        self._rows = [[(j, int(scale * a)) for j, a in row.entries] for row in problem.rows]

    def derivations(self, tree: Tree) -> list[str]:
        path: list[tuple[Branch, int]] = []
        # For each branch whose first subtree is done, by depth: its conclusion and its assumption.
        first_halves: dict[int, str] = {}
        for node in tree:
            if isinstance(node, Branch):
                path.append(self._assume(node, "L", node.at))
                continue
            done = self._add(_sum(self._goal, self._weights(node, path)))
            while len(path) in first_halves:
                halves = f"{first_halves.pop(len(path))}  {done} {path.pop()[1]}"
                done = self._add(f"{self._goal}  {{ uns {halves} }} -1")
            if path:
                branch, assumption = path[-1]
                first_halves[len(path)] = f"{done} {assumption}"
                path[-1] = self._assume(branch, "G", branch.at + 1)
        return self._lines

    def _add(self, derivation: str) -> int:
        self._lines.append(f"step{(index := self._first + len(self._lines))} {derivation}")
        return index

    def _assume(self, branch: Branch, sense: str, bound: int) -> tuple[Branch, int]:
        terms = _sparse(_merged(branch.split, 1))
        return branch, self._add(f"{sense} {format_integer(bound)}  {terms}  {{ asm }} -1")

    def _weights(self, leaf: Leaf, path: Sequence[tuple[Branch, int]]) -> _Terms:
        scale, num_columns = self._scale, len(self._costs)
        reduced = [leaf.weight * cost for cost in self._costs]
        weights = []
        for i, y in leaf.y:
            weights += [(self._stating[num_columns + i, y > 0], y * scale)] if y else []
            for j, entry in self._rows[i]:
                reduced[j] -= y * entry
        for depth, multiplier in leaf.path:
            branch, assumption = path[depth]
            weights.append((assumption, multiplier * scale))
            for j, entry in branch.split:
                reduced[j] -= multiplier * scale * entry
        weights += [(self._stating[j, cost > 0], cost) for j, cost in enumerate(reduced) if cost]
        return _merged(weights, self._sign * scale * (leaf.weight or 1))


def _merged(pairs: Iterable[tuple[int, int]], denominator: int) -> _Terms:
    totals: Counter[int] = Counter()
    for index, value in pairs:
        totals[index] += value
    return [(index, Fraction(total, denominator)) for index, total in totals.items()]


def _sum(conclusion: str, weights: _Terms) -> str:
    return f"{conclusion}  {{ lin {_sparse(weights)} }} -1"


def _sparse(terms: _Terms) -> str:
    pairs = [f"{index} {format_fraction(value)}" for index, value in terms if value]
    return "  ".join([str(len(pairs)), *pairs])


def _word(name: str) -> str:
    # Spaces separate tokens, and a percent sign can start a comment.
    return escape(name, " %")
