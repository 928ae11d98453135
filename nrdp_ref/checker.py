"""The trusted base: decides whether a certificate proves its claim about a problem.

Rows and columns are treated alike, as *lines*. At a point, a line has a value (A_i·x or x_j) and two sides.
Given y, it has a multiplier (y_i or d_j), which *presses* on the lower side if positive and on the upper
side if negative. With d = c − Aᵀy, every x satisfies c·x = Σ multiplier · value, so a feasible x satisfies

    c·x ≥ Σ multiplier · pressed side.                                                            (*)

Optimal (minimising; to maximise, negate every multiplier). If (1) x is feasible, (2) every pressed side is
finite and (3) tight at x, then x attains the bound (*). (4) The claimed objective is the value at x.

Infeasible. Take c = 0. If (2) holds and (5) the sum in (*) is positive, a feasible x would give 0 > 0.

Unbounded. If (1) holds, (6) no finite side blocks the ray and (7) the ray improves the objective, then
x + t·ray is feasible for all t ≥ 0 and passes every objective value.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from nrdp_ref.certificate import Certificate, Infeasible, Optimal, Unbounded, Vector
from nrdp_ref.errors import InputError
from nrdp_ref.problem import Column, Problem, Row

Line = Row | Column
Exact = int | Fraction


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


class _Scaled(NamedTuple):
    """The vector `values / scale`. The scale is positive, so signs can be read from `values`."""

    values: Sequence[Exact]
    scale: int


def check(problem: Problem, certificate: Certificate) -> CheckReport:
    """Test every condition of the certificate, in exact arithmetic."""
    if not isinstance(problem, Problem) or not isinstance(certificate, Optimal | Infeasible | Unbounded):
        raise InputError("check takes a Problem and an Optimal, Infeasible or Unbounded certificate")
    return CheckReport(tuple(_shape(problem, certificate)) or tuple(_conditions(problem, certificate)))


def _conditions(problem: Problem, certificate: Certificate) -> Iterator[Violation]:
    lines: list[Line] = [*problem.rows, *problem.columns]
    sense = -1 if problem.maximize else 1
    costs = [column.cost for column in problem.columns]
    if isinstance(certificate, Optimal):
        point, objective = _evaluate(problem, certificate.x)
        multipliers = [sense * value for value in _multipliers(problem, certificate.y, costs).values]
        yield from _primal_feasibility(lines, point)
        yield from _dual_feasibility(lines, multipliers)
        yield from _complementary_slackness(lines, multipliers, point)
        yield from _objective_value(certificate.objective, objective + problem.constant)
    elif isinstance(certificate, Unbounded):
        direction, slope = _evaluate(problem, certificate.ray)
        yield from _primal_feasibility(lines, _evaluate(problem, certificate.x)[0])
        yield from _open_ray(lines, direction.values)
        yield from _improving_ray(sense * slope)
    elif not any(map(_crossed, lines)):
        multipliers = list(_multipliers(problem, certificate.y, []).values)
        yield from _dual_feasibility(lines, multipliers)
        yield from _contradiction(lines, multipliers)


def _shape(problem: Problem, certificate: Certificate) -> Iterator[Violation]:
    for name, lines in (("x", problem.columns), ("y", problem.rows), ("ray", problem.columns)):
        if (length := len(getattr(certificate, name, lines))) != len(lines):
            yield Violation("shape", "certificate", "", f"has {length} entries in {name}, not {len(lines)}")


def _primal_feasibility(lines: Sequence[Line], point: _Scaled) -> Iterator[Violation]:
    for line, value in zip(lines, point.values, strict=True):
        if line.lower is not None and _excess(value, point.scale, line.lower) < 0:
            yield _at(line, "primal feasibility", "is below its lower side")
        if line.upper is not None and _excess(value, point.scale, line.upper) > 0:
            yield _at(line, "primal feasibility", "is above its upper side")


def _dual_feasibility(lines: Sequence[Line], multipliers: Sequence[Exact]) -> Iterator[Violation]:
    for line, multiplier in zip(lines, multipliers, strict=True):
        if multiplier and _pressed(line, multiplier) is None:
            yield _at(line, "dual feasibility", "has a multiplier whose sign needs a side that is infinite")


def _complementary_slackness(
    lines: Sequence[Line], multipliers: Sequence[Exact], point: _Scaled
) -> Iterator[Violation]:
    for line, multiplier, value in zip(lines, multipliers, point.values, strict=True):
        side = _pressed(line, multiplier)
        if side is not None and _excess(value, point.scale, side):
            yield _at(line, "complementary slackness", "has a multiplier on a side that is not tight")


def _objective_value(claimed: Fraction | None, actual: Fraction) -> Iterator[Violation]:
    if claimed is not None and claimed != actual:
        yield Violation(
            "objective value", "certificate", "", "states an objective that is not the value at x"
        )


def _contradiction(lines: Sequence[Line], multipliers: Sequence[Exact]) -> Iterator[Violation]:
    pairs = zip(lines, multipliers, strict=True)
    if sum(multiplier * side for line, multiplier in pairs if (side := _pressed(line, multiplier))) <= 0:
        yield Violation("contradiction", "certificate", "", "has no positive sum of multiplier times side")


def _open_ray(lines: Sequence[Line], direction: Sequence[Exact]) -> Iterator[Violation]:
    for line, rate in zip(lines, direction, strict=True):
        if _pressed(line, -rate) is not None:
            yield _at(line, "open ray", "has a finite side that blocks the ray")


def _improving_ray(slope: Fraction) -> Iterator[Violation]:
    if slope >= 0:
        yield Violation("improving ray", "certificate", "", "has a ray that does not improve the objective")


def _crossed(line: Line) -> bool:
    return line.lower is not None and line.upper is not None and line.lower > line.upper


def _pressed(line: Line, multiplier: Exact) -> Fraction | None:
    return line.lower if multiplier > 0 else line.upper if multiplier < 0 else None


def _excess(value: Exact, scale: int, side: Fraction) -> Exact:
    """A number with the sign of value / scale − side."""
    return value * side.denominator - side.numerator * scale


def _at(line: Line, condition: str, detail: str) -> Violation:
    return Violation(condition, "row" if isinstance(line, Row) else "column", line.name, detail)


def _evaluate(problem: Problem, x: Vector) -> tuple[_Scaled, Fraction]:
    """The value of each line at x, and c·x."""
    values, scale = _scale(x)
    objective = _dot(enumerate(column.cost for column in problem.columns), values)
    activities = [_dot(row.entries, values) for row in problem.rows]
    return _Scaled([*activities, *values], scale), Fraction(objective) / scale


def _multipliers(problem: Problem, y: Vector, costs: Sequence[Fraction]) -> _Scaled:
    """The multiplier of each line: y, then d = c − Aᵀy. The costs act as one more row."""
    values, scale = _scale(y)
    columns: list[list[tuple[int, Fraction]]] = [[] for _ in problem.columns]
    for i, entries in enumerate([*(row.entries for row in problem.rows), enumerate(costs)]):
        for j, coefficient in entries:
            columns[j].append((i, coefficient))
    weights = [*(-value for value in values), scale]
    return _Scaled([*values, *(_dot(column, weights) for column in columns)], scale)


def _scale(vector: Vector) -> _Scaled:
    """Clear the denominators once, so that no later sum needs the gcd of two long numbers."""
    scale = lcm(*{value.denominator for value in vector})
    return _Scaled([value.numerator * (scale // value.denominator) for value in vector], scale)


def _dot(entries: Iterable[tuple[int, Fraction]], values: Sequence[Exact]) -> Exact:
    total: Exact = 0
    common = 1
    for index, coefficient in entries:
        if value := values[index]:
            top, bottom = coefficient.as_integer_ratio()
            if common % bottom:
                total, common = total * bottom, common * bottom
            total += top * (common // bottom) * value
    return total if common == 1 else Fraction(total, common)
