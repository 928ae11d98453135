"""A certificate in VIPR 1.0, the format of https://github.com/scipopt/vipr.

VIPR has no ranges, no variable bounds and no objective constant. So each finite bound of a row or column
becomes a constraint, and a constant becomes the cost of one more variable that is fixed at 1. The proof of a
linear program is a single derivation: the sum of multiplier times selected bound in `checking/linear.py`.
`vipr_tree.py` writes the proof of a tree.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from nrdp_ref.certificate import (
    Certificate,
    Infeasible,
    IntegerInfeasible,
    IntegerOptimal,
    Optimal,
    Unbounded,
    Vector,
)
from nrdp_ref.errors import InputError
from nrdp_ref.formats.proofs.exporting import escape, objective_at, require_proof
from nrdp_ref.formats.proofs.vipr_cutoff import with_cutoff_split
from nrdp_ref.formats.proofs.vipr_syntax import Constraint, combination, derivation, on_objective, sparse
from nrdp_ref.formats.proofs.vipr_tree import TreeWriter
from nrdp_ref.modelling.algebra import reduced_costs, sense_of
from nrdp_ref.modelling.edits import changed
from nrdp_ref.modelling.names import fresh_name, padded
from nrdp_ref.modelling.trees import cites_cutoff
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import ONE, ZERO, format_fraction

_Provable = Optimal | Infeasible | IntegerOptimal | IntegerInfeasible


def render(problem: Problem, certificate: Certificate) -> str:
    """The text of a `.vipr` file that proves the optimum, or that no point is feasible."""
    if isinstance(certificate, Unbounded):
        raise InputError("the problem is unbounded, and the VIPR format has no such claim; export it to Coq")
    require_proof(problem, certificate)
    if problem.constant:
        problem, certificate = _constant_as_column(problem, certificate)
    split = None
    if problem.maximize and isinstance(certificate, IntegerOptimal) and cites_cutoff(certificate.tree):
        problem, certificate, split = with_cutoff_split(problem, certificate)
    constraints = list(_constraints(problem))
    bounds = sum(constraint.owner < len(problem.columns) for constraint in constraints)
    stated = [f"{c.label} {c.sense} {format_fraction(c.rhs)}  {sparse(c.entries)}" for c in constraints]
    # viprchk cannot read an empty section, so 0 = 0 stands in where there is no constraint.
    stated = stated or ["none E 0  0"]
    if isinstance(certificate, Optimal):
        proof = [_dual_bound(problem, constraints, certificate)]
    elif isinstance(certificate, Infeasible):
        proof = [_absurdity(problem, constraints, certificate.y)]
    elif isinstance(certificate, IntegerOptimal):
        optimum = objective_at(problem, certificate.x)
        proof = TreeWriter(problem, constraints, len(stated)).optimality(certificate.tree, optimum, split)
    else:
        proof = TreeWriter(problem, constraints, len(stated)).infeasibility(certificate.tree)
    lines = [
        "% Written by nrdp-ref. Check it with: viprchk FILE",
        "VER 1.0",
        f"VAR {len(problem.columns)}",
        *(_word(column.name) for column in problem.columns),
        " ".join(map(str, ["INT", len(problem.integers), *problem.integers])),
        f"OBJ {'max' if problem.maximize else 'min'}",
        sparse(enumerate(column.cost for column in problem.columns)),
        f"CON {len(stated)} {bounds}",
        *stated,
        *_claim(problem, certificate),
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


def _constraints(problem: Problem) -> Iterator[Constraint]:
    """Bounds come first, as the format requires, and a lower bound comes just before its upper bound."""
    owners: list[Column | Row] = [*problem.columns, *problem.rows]
    for number, owner in enumerate(owners):
        kind, entries = ("row", owner.entries) if isinstance(owner, Row) else ("column", ((number, ONE),))
        label = f"{kind}:{_word(owner.name)}"
        if owner.lower is not None and owner.lower == owner.upper:
            yield Constraint(number, f"{label}:equal", "E", owner.lower, entries)
            continue
        if owner.lower is not None:
            yield Constraint(number, f"{label}:lower", "G", owner.lower, entries)
        if owner.upper is not None:
            yield Constraint(number, f"{label}:upper", "L", owner.upper, entries)


def _claim(problem: Problem, certificate: _Provable) -> list[str]:
    """The sections that state the claim and its solution."""
    if isinstance(certificate, Infeasible | IntegerInfeasible):
        return ["RTP infeas", "SOL 0"]
    value = format_fraction(objective_at(problem, certificate.x))
    return [f"RTP range {value} {value}", "SOL 1", f"optimum  {sparse(enumerate(certificate.x))}"]


def _dual_bound(problem: Problem, constraints: Sequence[Constraint], certificate: Optimal) -> str:
    goal = on_objective("L" if problem.maximize else "G", objective_at(problem, certificate.x))
    multipliers = [*reduced_costs(problem, certificate.y), *certificate.y]
    return derivation(f"bound {goal}", combination(_selected(constraints, multipliers, sense_of(problem))))


def _absurdity(problem: Problem, constraints: Sequence[Constraint], y: Vector) -> str:
    multipliers = [*reduced_costs(problem, y, with_costs=False), *y]
    weights = _inconsistent_bounds(constraints) or _selected(constraints, multipliers, 1)
    gap = sum((weight * constraints[k].rhs for k, weight in weights), ZERO)
    return derivation(f"absurdity G {format_fraction(gap)}  0", combination(weights))


def _selected(
    constraints: Sequence[Constraint], multipliers: Sequence[Fraction], sign: int
) -> list[tuple[int, Fraction]]:
    """Pair each nonzero multiplier with the constraint for the bound that its sign selects."""
    return [
        (k, weight)
        for k, constraint in enumerate(constraints)
        if (weight := multipliers[constraint.owner])
        and constraint.sense in ("E", "G" if sign * weight > 0 else "L")
    ]


def _inconsistent_bounds(constraints: Sequence[Constraint]) -> list[tuple[int, Fraction]]:
    for k, (lower, upper) in enumerate(pairwise(constraints)):
        if lower.owner == upper.owner and lower.rhs > upper.rhs:
            return [(k, ONE), (k + 1, -ONE)]
    return []


def _word(name: str) -> str:
    # Spaces separate tokens, and a percent sign can start a comment.
    return escape(name, " %")
