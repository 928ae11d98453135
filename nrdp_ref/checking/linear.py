"""The conditions of a linear program's certificates, one function for each, and why they suffice.

Rows and columns are treated alike, as constraints. At a point, each has a value (A_i·x or x_j) and two
bounds. Given y, it has a multiplier (y_i or d_j), whose sign selects the lower bound if positive and the
upper if negative. With d = c − Aᵀy, every x satisfies c·x = Σ multiplier · value, so a feasible x satisfies

    c·x ≥ Σ multiplier · selected bound.                                                          (*)

Optimal (minimising; to maximise, negate every multiplier). If (1) x is feasible, (2) every selected bound is
finite and (3) tight at x, then x attains the sum in (*). (4) The claimed objective is the value at x.

Infeasible. Take c = 0. If (2) holds and (5) the sum in (*) is positive, a feasible x would give 0 > 0.

Unbounded. If (1) holds, (6) no finite bound blocks the ray and (7) the ray improves the objective, then
x + t·ray is feasible for all t ≥ 0, and its objective improves without limit.

In an integer program, (8) x must also be integral on the integer columns. The same arguments then hold:
the ray is rational, so t·ray is integral for arbitrarily large t.

A fraction need not be in lowest terms, since verifying that takes a gcd. So none is compared with ==.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

from nrdp_ref.certificate import Vector
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals.long import accelerated, fraction, lcm

Constraint = Row | Column
Flaw = tuple[str, Constraint | None, str]
"""A violated condition, the constraint that violates it (`None` for the certificate itself), and how."""
Quotient = tuple[int, int]
"""A numerator and a positive denominator. They are not reduced, as the gcds would dominate the time."""


def primal_feasibility(constraints: Sequence[Constraint], point: Sequence[Quotient]) -> Iterator[Flaw]:
    for constraint, value in zip(constraints, point, strict=True):
        if constraint.lower is not None and _excess(value, constraint.lower) < 0:
            yield "primal feasibility", constraint, "is below its lower bound"
        if constraint.upper is not None and _excess(value, constraint.upper) > 0:
            yield "primal feasibility", constraint, "is above its upper bound"


def dual_feasibility(constraints: Sequence[Constraint], multipliers: Sequence[Quotient]) -> Iterator[Flaw]:
    for constraint, (sign, _) in zip(constraints, multipliers, strict=True):
        if sign and _selected_bound(constraint, sign) is None:
            yield "dual feasibility", constraint, "has a multiplier whose sign selects an infinite bound"


def complementary_slackness(
    constraints: Sequence[Constraint], multipliers: Sequence[Quotient], point: Sequence[Quotient]
) -> Iterator[Flaw]:
    for constraint, (sign, _), value in zip(constraints, multipliers, point, strict=True):
        bound = _selected_bound(constraint, sign)
        if bound is not None and _excess(value, bound):
            yield "complementary slackness", constraint, "has a multiplier on a bound that is not tight"


def objective_value(claimed: Fraction | None, actual: Fraction) -> Iterator[Flaw]:
    if claimed is not None and _excess(claimed.as_integer_ratio(), actual):
        yield "objective value", None, "states an objective that is not the value at x"


def contradiction(constraints: Sequence[Constraint], multipliers: Sequence[Quotient]) -> Iterator[Flaw]:
    """Only the sign of the sum in (*) matters, so the multipliers are scaled to integers."""
    pairs = zip(constraints, multipliers, strict=True)
    terms = [(bound, each) for constraint, each in pairs if (bound := _selected_bound(constraint, each[0]))]
    _, cofactors = _common_multiple({bottom for _, (_, bottom) in terms})
    weights = tuple(Fraction(int(top * cofactors[bottom])) for _, (top, bottom) in terms)
    [(total, _)] = _products([enumerate(bound for bound, _ in terms)], weights)
    if total <= 0:
        yield "contradiction", None, "has a nonpositive sum of multiplier times bound"


def open_ray(constraints: Sequence[Constraint], direction: Sequence[Quotient]) -> Iterator[Flaw]:
    for constraint, (rate, _) in zip(constraints, direction, strict=True):
        if _selected_bound(constraint, -rate) is not None:
            yield "open ray", constraint, "has a finite bound that blocks the ray"


def improving_ray(slope: Fraction) -> Iterator[Flaw]:
    if slope >= 0:
        yield "improving ray", None, "has a ray that does not improve the objective"


def integrality(problem: Problem, x: Vector) -> Iterator[Flaw]:
    for j in problem.integers:
        if accelerated(x[j].numerator) % x[j].denominator:
            yield "integrality", problem.columns[j], "is not an integer"


def is_inconsistent(constraint: Constraint) -> bool:
    return (
        constraint.lower is not None and constraint.upper is not None and constraint.lower > constraint.upper
    )


def evaluate(problem: Problem, x: Vector) -> tuple[list[Quotient], Fraction]:
    """The value of each constraint at x, and c·x."""
    costs = enumerate(column.cost for column in problem.columns)
    objective, *activities = _products([costs, *(row.entries for row in problem.rows)], x)
    return [*activities, *(value.as_integer_ratio() for value in x)], fraction(*objective)


def multipliers_of(problem: Problem, y: Vector, cost_weight: int) -> list[Quotient]:
    """The multiplier of each constraint: y, then d = cost_weight · c − Aᵀy."""
    columns = [[(len(y), column.cost)] for column in problem.columns]
    for i, row in enumerate(problem.rows):
        for j, coefficient in row.entries if y[i] else ():
            columns[j].append((i, coefficient))
    negated = _products(columns, (*y, Fraction(-cost_weight)))
    return [*(value.as_integer_ratio() for value in y), *((-top, bottom) for top, bottom in negated)]


def _selected_bound(constraint: Constraint, sign: int) -> Fraction | None:
    return constraint.lower if sign > 0 else constraint.upper if sign < 0 else None


def _excess(value: Quotient, bound: Fraction) -> int:
    """A number with the sign of value − bound."""
    top, bottom = bound.as_integer_ratio()
    return value[0] * bottom - top * value[1]


def _products(matrix: Iterable[Iterable[tuple[int, Fraction]]], vector: Vector) -> Iterator[Quotient]:
    """matrix · vector, by rows. The vector is scaled to integers first, so that no sum needs a gcd."""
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
    """A common multiple m of the denominators, and the cofactor m / d of each denominator d.

    Denominators of similar size share most of their factors. Merging them in sorted pairs, as a binary
    tree, therefore keeps nearly every quotient short.
    """
    levels = [level := sorted(denominators)]
    for _ in range(len(level).bit_length()):
        levels.append(level := [lcm(*level[k : k + 2]) for k in range(0, len(level), 2)])
    cofactors = [1]
    for parents, children in pairwise(reversed(levels)):
        cofactors = [cofactors[k // 2] * (parents[k // 2] // child) for k, child in enumerate(children)]
    return lcm(*level), {denominator: cofactors[k] for k, denominator in enumerate(levels[0])}
