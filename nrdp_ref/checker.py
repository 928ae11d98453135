"""The trusted base: decides whether a certificate proves its claim about a problem.

Rows and columns are treated alike, as constraints. At a point, each has a value (A_i·x or x_j) and two
bounds. Given y, it has a multiplier (y_i or d_j), whose sign selects the lower bound if positive and the
upper if negative. With d = c − Aᵀy, every x satisfies c·x = Σ multiplier · value, so a feasible x satisfies

    c·x ≥ Σ multiplier · selected bound.                                                          (*)

Optimal (minimising; to maximise, negate every multiplier). If (1) x is feasible, (2) every selected bound is
finite and (3) tight at x, then x attains the sum in (*). (4) The claimed objective is the value at x.

Infeasible. Take c = 0. If (2) holds and (5) the sum in (*) is positive, a feasible x would give 0 > 0.

Unbounded. If (1) holds, (6) no finite bound blocks the ray and (7) the ray improves the objective, then
x + t·ray is feasible for all t ≥ 0 and passes every objective value.

With integer columns, (8) x must be whole on them. The arguments above then stand, since the ray is whole
for a suitable t and its multiples. In place of multipliers there may be a tree: see `tree_checker.py`.

Nothing is assumed of how the arguments were built. Every container and number must be of exactly its built-in
type, and every denominator positive. Lowest terms would take a gcd, so no two numbers are compared with ==.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from itertools import pairwise, repeat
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
    Vector,
)
from nrdp_ref.errors import InputError
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals.long import accelerated, fraction, lcm

_KINDS = (Optimal, Infeasible, Unbounded, IntegerOptimal, IntegerInfeasible)

Constraint = Row | Column
Quotient = tuple[int, int]
"""A numerator and a positive denominator. Reducing them would take longer than all the rest."""


class Violation(NamedTuple):
    """A broken condition. `kind` is "row" or "column" with its `name`, or "certificate" with no name."""

    condition: str
    kind: str
    name: str
    detail: str

    def __str__(self) -> str:
        place = f"{self.kind} {self.name!r}" if self.name else f"the {self.kind}"
        return f"{self.condition}: {place} {self.detail}"


@dataclass(frozen=True)
class CheckReport:
    """True when the certificate proves its claim. Iterating gives each broken condition."""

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
    return CheckReport(tuple(_shape(problem, certificate)) or tuple(_conditions(problem, certificate)))


def _conditions(problem: Problem, certificate: Certificate) -> Iterator[Violation]:
    constraints: list[Constraint] = [*problem.rows, *problem.columns]
    sense = -1 if problem.maximize else 1
    if isinstance(certificate, (Optimal, Unbounded, IntegerOptimal)):
        yield from _integrality(problem, certificate.x)
    if isinstance(certificate, Optimal):
        point, objective = _evaluate(problem, certificate.x)
        multipliers = [(sense * top, bottom) for top, bottom in _multipliers(problem, certificate.y, 1)]
        yield from _primal_feasibility(constraints, point)
        yield from _dual_feasibility(constraints, multipliers)
        yield from _complementary_slackness(constraints, multipliers, point)
        yield from _objective_value(certificate.objective, objective + problem.constant)
    elif isinstance(certificate, Unbounded):
        direction, slope = _evaluate(problem, certificate.ray)
        yield from _primal_feasibility(constraints, _evaluate(problem, certificate.x)[0])
        yield from _open_ray(constraints, direction)
        yield from _improving_ray(sense * slope)
    elif isinstance(certificate, IntegerOptimal):
        point, objective = _evaluate(problem, certificate.x)
        yield from _primal_feasibility(constraints, point)
        yield from _objective_value(certificate.objective, objective + problem.constant)
        yield from _tree(problem, certificate.tree, sense * objective)
    elif isinstance(certificate, IntegerInfeasible):
        yield from _tree(problem, certificate.tree, None)
    elif not any(map(_is_inconsistent, constraints)):
        multipliers = _multipliers(problem, certificate.y, 0)
        yield from _dual_feasibility(constraints, multipliers)
        yield from _contradiction(constraints, multipliers)


def _snapshot(kind: Any, given: object) -> Any:
    """A plain instance, with each field read once: a subclass could answer differently the next time."""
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


def _shape(problem: Problem, certificate: Certificate) -> Iterator[Violation]:
    lengths = {"x": len(problem.columns), "y": len(problem.rows), "ray": len(problem.columns)}
    for name, part in vars(certificate).items():
        numbers = part if name in lengths else () if part is None or name == "tree" else (part,)
        if type(numbers) is not tuple or not all(map(_is_rational, numbers)):
            yield Violation("shape", "certificate", "", f"has malformed numbers in {name}")
        elif name in lengths and len(part) != lengths[name]:
            yield Violation(
                "shape", "certificate", "", f"has {len(part)} entries in {name}, not {lengths[name]}"
            )


def _primal_feasibility(constraints: Sequence[Constraint], point: Sequence[Quotient]) -> Iterator[Violation]:
    for constraint, value in zip(constraints, point, strict=True):
        if constraint.lower is not None and _excess(value, constraint.lower) < 0:
            yield _at(constraint, "primal feasibility", "is below its lower bound")
        if constraint.upper is not None and _excess(value, constraint.upper) > 0:
            yield _at(constraint, "primal feasibility", "is above its upper bound")


def _dual_feasibility(
    constraints: Sequence[Constraint], multipliers: Sequence[Quotient]
) -> Iterator[Violation]:
    for constraint, (sign, _) in zip(constraints, multipliers, strict=True):
        if sign and _selected_bound(constraint, sign) is None:
            yield _at(
                constraint, "dual feasibility", "has a multiplier whose sign needs a bound that is infinite"
            )


def _complementary_slackness(
    constraints: Sequence[Constraint], multipliers: Sequence[Quotient], point: Sequence[Quotient]
) -> Iterator[Violation]:
    for constraint, (sign, _), value in zip(constraints, multipliers, point, strict=True):
        bound = _selected_bound(constraint, sign)
        if bound is not None and _excess(value, bound):
            yield _at(constraint, "complementary slackness", "has a multiplier on a bound that is not tight")


def _objective_value(claimed: Fraction | None, actual: Fraction) -> Iterator[Violation]:
    if claimed is not None and _excess(claimed.as_integer_ratio(), actual):
        yield Violation(
            "objective value", "certificate", "", "states an objective that is not the value at x"
        )


def _contradiction(constraints: Sequence[Constraint], multipliers: Sequence[Quotient]) -> Iterator[Violation]:
    """The sum in (*), times a common denominator of the multipliers."""
    pairs = zip(constraints, multipliers, strict=True)
    terms = [(bound, each) for constraint, each in pairs if (bound := _selected_bound(constraint, each[0]))]
    _, cofactors = _common_multiple({bottom for _, (_, bottom) in terms})
    weights = tuple(Fraction(int(top * cofactors[bottom])) for _, (top, bottom) in terms)
    [(total, _)] = _products([enumerate(bound for bound, _ in terms)], weights)
    if total <= 0:
        yield Violation("contradiction", "certificate", "", "has no positive sum of multiplier times bound")


def _open_ray(constraints: Sequence[Constraint], direction: Sequence[Quotient]) -> Iterator[Violation]:
    for constraint, (rate, _) in zip(constraints, direction, strict=True):
        if _selected_bound(constraint, -rate) is not None:
            yield _at(constraint, "open ray", "has a finite bound that blocks the ray")


def _improving_ray(slope: Fraction) -> Iterator[Violation]:
    if slope >= 0:
        yield Violation("improving ray", "certificate", "", "has a ray that does not improve the objective")


def _integrality(problem: Problem, x: Vector) -> Iterator[Violation]:
    for j in problem.integers:
        if accelerated(x[j].numerator) % x[j].denominator:
            yield _at(problem.columns[j], "integrality", "is not a whole number")


def _tree(problem: Problem, tree: Tree, cutoff: Fraction | None) -> Iterator[Violation]:
    # A linear program's check starts sooner without it.
    from nrdp_ref.checking.tree import flaws

    for condition, detail in flaws(problem, tree, cutoff):
        yield Violation(condition, "certificate", "", detail)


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


def _is_inconsistent(constraint: Constraint) -> bool:
    return (
        constraint.lower is not None and constraint.upper is not None and constraint.lower > constraint.upper
    )


def _selected_bound(constraint: Constraint, sign: int) -> Fraction | None:
    return constraint.lower if sign > 0 else constraint.upper if sign < 0 else None


def _excess(value: Quotient, bound: Fraction) -> int:
    """A number with the sign of value − bound."""
    top, bottom = bound.as_integer_ratio()
    return value[0] * bottom - top * value[1]


def _at(constraint: Constraint, condition: str, detail: str) -> Violation:
    return Violation(condition, "row" if isinstance(constraint, Row) else "column", constraint.name, detail)


def _evaluate(problem: Problem, x: Vector) -> tuple[list[Quotient], Fraction]:
    """The value of each constraint at x, and c·x."""
    costs = enumerate(column.cost for column in problem.columns)
    objective, *activities = _products([costs, *(row.entries for row in problem.rows)], x)
    return [*activities, *(value.as_integer_ratio() for value in x)], fraction(*objective)


def _multipliers(problem: Problem, y: Vector, cost_weight: int) -> list[Quotient]:
    """The multiplier of each constraint: y, then d = cost_weight · c − Aᵀy."""
    columns = [[(len(y), column.cost)] for column in problem.columns]
    for i, row in enumerate(problem.rows):
        for j, coefficient in row.entries if y[i] else ():
            columns[j].append((i, coefficient))
    negated = _products(columns, (*y, Fraction(-cost_weight)))
    return [*(value.as_integer_ratio() for value in y), *((-top, bottom) for top, bottom in negated)]


def _products(matrix: Iterable[Iterable[tuple[int, Fraction]]], vector: Vector) -> Iterator[Quotient]:
    """Each sparse row times the vector, whose denominators are cleared once so that no sum needs a gcd."""
    scale, cofactors = _common_multiple({value.denominator for value in vector})
    integers = [top * cofactors[bottom] for top, bottom in map(Fraction.as_integer_ratio, vector)]
    for entries in matrix:
        total, common = 0, 1
        for index, coefficient in entries:
            if integer := integers[index]:
                top, bottom = coefficient.as_integer_ratio()
                if common % bottom:
                    total, common = total * bottom, accelerated(common * bottom)
                total += top * (common // bottom) * integer
        yield total, common * scale


def _common_multiple(denominators: set[int]) -> tuple[int, dict[int, int]]:
    """A multiple of all, and what each must be multiplied by to give it.

    Neighbours in size share most of their factors, so in a tree of them nearly every quotient is short.
    """
    levels = [level := sorted(denominators)]
    for _ in range(len(level).bit_length()):
        levels.append(level := [lcm(*level[k : k + 2]) for k in range(0, len(level), 2)])
    cofactors = [1]
    for parents, children in pairwise(reversed(levels)):
        cofactors = [cofactors[k // 2] * (parents[k // 2] // child) for k, child in enumerate(children)]
    return lcm(*level), {denominator: cofactors[k] for k, denominator in enumerate(levels[0])}
