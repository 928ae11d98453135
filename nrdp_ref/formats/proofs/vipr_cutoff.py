"""How the VIPR proof of a maximum comes to assume the cutoff, c·x ≥ optimum.

VIPR has the rule `sol` for this, but viprchk applies it as if every problem were a minimisation. For a
maximisation it refuses c·x ≥ optimum, and grants c·x ≤ optimum, the claim itself, without proof. So we branch
instead: one side implies the cutoff and holds the entire tree, and the other implies the claim.
"""

from __future__ import annotations

from dataclasses import replace
from math import lcm
from typing import NamedTuple

from nrdp_ref.certificate import Branch, IntegerOptimal, Leaf
from nrdp_ref.formats.proofs.exporting import objective_at
from nrdp_ref.modelling.edits import changed
from nrdp_ref.modelling.names import fresh_name, padded
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import ONE, ZERO


class CutoffSplit(NamedTuple):
    """A branch at the root, with leaves that prove the cutoff on its ≤ side and the claim on its ≥ side."""

    branch: Branch
    below: Leaf
    above: Leaf


def with_cutoff_split(
    problem: Problem, certificate: IntegerOptimal
) -> tuple[Problem, IntegerOptimal, CutoffSplit]:
    """`problem` is a maximisation with no constant. It is extended only if no branch on c·x is possible."""
    integers = set(problem.integers)
    if all(
        j in integers or not cost or (lower is not None and lower == upper)
        for j, (_, cost, lower, upper) in enumerate(problem.columns)
    ):
        return problem, certificate, _split_on_objective(problem, certificate)
    return _with_gap_column(problem, certificate)


def _split_on_objective(problem: Problem, certificate: IntegerOptimal) -> CutoffSplit:
    costs = [(j, cost) for j in problem.integers if (cost := problem.columns[j].cost)]
    scale = lcm(*{cost.denominator for _, cost in costs})
    split = tuple((j, int(-scale * cost)) for j, cost in costs)
    at = sum(entry * int(certificate.x[j]) for j, entry in split)
    return CutoffSplit(Branch(split, at), Leaf(scale, (), ((0, -1),)), Leaf(scale, (), ((0, 1),)))


def _with_gap_column(
    problem: Problem, certificate: IntegerOptimal
) -> tuple[Problem, IntegerOptimal, CutoffSplit]:
    """Adds a free integer column t with optimum ≤ c·x + t ≤ optimum + 1, and branches on it.

    Every x has such a t, namely ⌈optimum − c·x⌉, so no point is lost and none changes its value.
    """
    columns, rows, optimum = problem.columns, problem.rows, objective_at(problem, certificate.x)
    t, i = len(columns), len(rows)
    column = Column(fresh_name(padded("gap"), {column.name for column in columns}), ZERO, None, None)
    entries = (*((j, column.cost) for j, column in enumerate(columns) if column.cost), (t, ONE))
    row = Row(fresh_name(padded("gap"), {row.name for row in rows}), entries, optimum, optimum + 1)
    return (
        changed(problem, columns=(*columns, column), rows=(*rows, row), integers=(*problem.integers, t)),
        replace(certificate, x=(*certificate.x, ZERO)),
        CutoffSplit(Branch(((t, 1),), 0), Leaf(1, ((i, 1),), ((0, -1),)), Leaf(1, ((i, -1),), ((0, 1),))),
    )
