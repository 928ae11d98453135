"""`check`: decides whether a certificate proves its claim about a problem.

This module validates the arguments, and lists the conditions that each kind of certificate must meet.
`checking/linear.py` and `checking/tree.py` test those conditions, and explain why they suffice.

The constructors are not trusted, since a pickle bypasses them. Every container and number must have exactly
the expected type, not a subclass of it, and every denominator must be positive.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields
from fractions import Fraction
from itertools import repeat, starmap
from operator import is_
from typing import Any, NamedTuple

from nrdp_ref.certificate import (
    Certificate,
    Infeasible,
    IntegerInfeasible,
    IntegerOptimal,
    Optimal,
    Tree,
    Unbounded,
)
from nrdp_ref.checking import linear
from nrdp_ref.checking.linear import Constraint, Flaw
from nrdp_ref.errors import InputError
from nrdp_ref.problem import Column, Problem, Row

_KINDS = (Optimal, Infeasible, Unbounded, IntegerOptimal, IntegerInfeasible)


class Violation(NamedTuple):
    """A violated condition. `kind` is "row" or "column" with its `name`, or "certificate" with no name."""

    condition: str
    kind: str
    name: str
    detail: str

    def __str__(self) -> str:
        place = f"{self.kind} {self.name!r}" if self.name else f"the {self.kind}"
        return f"{self.condition}: {place} {self.detail}"


@dataclass(frozen=True)
class CheckReport:
    """True when the certificate proves its claim. Iterating gives each violated condition."""

    violations: tuple[Violation, ...]

    def __bool__(self) -> bool:
        return not self.violations

    def __iter__(self) -> Iterator[Violation]:
        return iter(self.violations)

    def __str__(self) -> str:
        return "\n".join(map(str, self.violations)) or "every condition holds"


def check(problem: Problem, certificate: Certificate) -> CheckReport:
    """Test every condition of the certificate, in exact arithmetic."""
    kinds = [kind for kind in _KINDS if isinstance(certificate, kind)]
    status = getattr(certificate, "status", None)
    if not isinstance(problem, Problem) or [kind.status for kind in kinds] != [status]:
        raise InputError("check takes a Problem and then a certificate, such as a result's `certificate`")
    problem, certificate = _snapshot(Problem, problem), _snapshot(kinds.pop(), certificate)
    for place in _malformed(problem):
        raise InputError(f"the problem is malformed in {place}; build it with Problem(...)")
    flaws = [*_shape(problem, certificate)] or _conditions(problem, certificate)
    return CheckReport(tuple(starmap(_violation, flaws)))


def _conditions(problem: Problem, certificate: Certificate) -> Iterator[Flaw]:
    constraints: list[Constraint] = [*problem.rows, *problem.columns]
    sense = -1 if problem.maximize else 1
    if isinstance(certificate, (Optimal, Unbounded, IntegerOptimal)):
        yield from linear.integrality(problem, certificate.x)
    if isinstance(certificate, Optimal):
        point, objective = linear.evaluate(problem, certificate.x)
        duals = linear.multipliers_of(problem, certificate.y, 1)
        multipliers = [(sense * top, bottom) for top, bottom in duals]
        yield from linear.primal_feasibility(constraints, point)
        yield from linear.dual_feasibility(constraints, multipliers)
        yield from linear.complementary_slackness(constraints, multipliers, point)
        yield from linear.objective_value(certificate.objective, objective + problem.constant)
    elif isinstance(certificate, Unbounded):
        direction, slope = linear.evaluate(problem, certificate.ray)
        yield from linear.primal_feasibility(constraints, linear.evaluate(problem, certificate.x)[0])
        yield from linear.open_ray(constraints, direction)
        yield from linear.improving_ray(sense * slope)
    elif isinstance(certificate, IntegerOptimal):
        point, objective = linear.evaluate(problem, certificate.x)
        yield from linear.primal_feasibility(constraints, point)
        yield from linear.objective_value(certificate.objective, objective + problem.constant)
        yield from _tree(problem, certificate.tree, sense * objective)
    elif isinstance(certificate, IntegerInfeasible):
        yield from _tree(problem, certificate.tree, None)
    elif not any(map(linear.is_inconsistent, constraints)):
        multipliers = linear.multipliers_of(problem, certificate.y, 0)
        yield from linear.dual_feasibility(constraints, multipliers)
        yield from linear.contradiction(constraints, multipliers)


def _snapshot(kind: Any, given: object) -> Any:
    """A copy as the base class. Each field is read once, as a subclass's property could change its value."""
    plain = object.__new__(kind)
    vars(plain).update({field.name: getattr(given, field.name) for field in fields(kind)})
    return plain


def _malformed(problem: Problem) -> Iterator[str]:
    if type(problem.maximize) is not bool or not _is_rational(problem.constant):
        yield "its sense or its constant"
    if not (_is_tuple_of(Row, problem.rows) and _is_tuple_of(Column, problem.columns)):
        yield "its rows or its columns"
    if not (
        _is_tuple_of(int, problem.integers)
        and all(j in range(len(problem.columns)) for j in problem.integers)
    ):
        yield "its integers"
    for column in problem.columns:
        if not (_is_rational(column.cost) and _has_rational_bounds(column)):
            yield f"column {column.name!r}"
    for row in problem.rows:
        if not (_has_rational_bounds(row) and _is_sparse_row(row.entries, len(problem.columns))):
            yield f"row {row.name!r}"


def _shape(problem: Problem, certificate: Certificate) -> Iterator[Flaw]:
    lengths = {"x": len(problem.columns), "y": len(problem.rows), "ray": len(problem.columns)}
    for name, part in vars(certificate).items():
        numbers = part if name in lengths else () if part is None or name == "tree" else (part,)
        if type(numbers) is not tuple or not all(map(_is_rational, numbers)):
            yield "shape", None, f"has malformed numbers in {name}"
        elif name in lengths and len(part) != lengths[name]:
            yield "shape", None, f"has {len(part)} entries in {name}, not {lengths[name]}"


def _tree(problem: Problem, tree: Tree, cutoff: Fraction | None) -> Iterator[Flaw]:
    # Imported here, so that checking a linear program does not pay for it.
    from nrdp_ref.checking.tree import flaws

    for condition, detail in flaws(problem, tree, cutoff):
        yield condition, None, detail


def _violation(condition: str, constraint: Constraint | None, detail: str) -> Violation:
    if constraint is None:
        return Violation(condition, "certificate", "", detail)
    return Violation(condition, "row" if isinstance(constraint, Row) else "column", constraint.name, detail)


def _is_rational(value: object) -> bool:
    if type(value) is not Fraction:
        return False
    top, bottom = value.as_integer_ratio()
    return type(top) is int and type(bottom) is int and bottom > 0


def _is_tuple_of(kind: type, items: object) -> bool:
    return type(items) is tuple and all(map(is_, map(type, items), repeat(kind)))


def _has_rational_bounds(constraint: Constraint) -> bool:
    lower, upper = constraint.lower, constraint.upper
    return (lower is None or _is_rational(lower)) and (upper is None or _is_rational(upper))


def _is_sparse_row(entries: tuple[tuple[int, Fraction], ...], num_columns: int) -> bool:
    if not _is_tuple_of(tuple, entries):
        return False
    last = -1
    for j, coefficient in entries:
        if type(j) is not int or j <= last or not _is_rational(coefficient):
            return False
        last = j
    return last < num_columns
