"""The exact geometry of a problem in two variables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from nrdp_ref.errors import InputError
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ZERO

Point = tuple[Fraction, Fraction]


class HalfPlane(NamedTuple):
    """a·x + b·y ≤ c: one bound of a row or of a variable, which `variable` numbers as the solver does."""

    a: Fraction
    b: Fraction
    c: Fraction
    variable: int
    is_upper: bool

    def excess(self, point: Point) -> Fraction:
        return self.a * point[0] + self.b * point[1] - self.c

    def opposite(self) -> HalfPlane:
        return HalfPlane(-self.a, -self.b, -self.c, self.variable, self.is_upper)

    def nearest(self, point: Point) -> Point:
        """The point of the edge that is nearest."""
        step = self.excess(point) / (self.a**2 + self.b**2)
        return point[0] - step * self.a, point[1] - step * self.b

    def corner(self, other: HalfPlane) -> Point | None:
        if not (determinant := self.a * other.b - self.b * other.a):
            return None
        x, y = self.c * other.b - self.b * other.c, self.a * other.c - self.c * other.a
        return x / determinant, y / determinant


def require_two_variables(problem: Problem) -> None:
    if len(problem.columns) != 2:
        raise InputError(
            f"a plot needs a model with 2 variables, and this one has {len(problem.columns):,}; "
            "the steps can show a larger one"
        )


def half_planes(problem: Problem) -> Iterator[HalfPlane]:
    """Every finite bound. An empty row has no edge to draw, and is left out."""
    normals = [{j: Fraction(1)} for j in range(2)] + [dict(row.entries) for row in problem.rows]
    bounds = [(column.lower, column.upper) for column in problem.columns]
    bounds += [(row.lower, row.upper) for row in problem.rows]
    for variable, (normal, (lower, upper)) in enumerate(zip(normals, bounds, strict=True)):
        a, b = normal.get(0, ZERO), normal.get(1, ZERO)
        if normal and lower is not None:
            yield HalfPlane(-a, -b, -lower, variable, False)
        if normal and upper is not None:
            yield HalfPlane(a, b, upper, variable, True)


def landmarks(planes: Sequence[HalfPlane], near: Point) -> Iterator[Point]:
    """The vertices of the intersection, and the nearest point of each edge that has none."""
    for plane in planes:
        x, y = base = plane.nearest(near)
        # Along the edge, at base + t·(−b, a), each half-plane says that rate·t ≤ room.
        limits = [(other.b * plane.a - other.a * plane.b, -other.excess(base)) for other in planes]
        low = max((room / rate for rate, room in limits if rate < 0), default=None)
        high = min((room / rate for rate, room in limits if rate > 0), default=None)
        ends = [t for t in (low, high) if t is not None] or [ZERO]
        if ends[0] <= ends[-1] and all(room >= 0 for rate, room in limits if not rate):
            yield from ((x - t * plane.b, y + t * plane.a) for t in ends)


def clip(polygon: Sequence[Point], planes: Iterable[HalfPlane]) -> list[Point]:
    """The part of a convex polygon that lies in every half-plane."""
    corners = list(polygon)
    for plane in planes:
        kept = []
        for here, there in zip(corners, corners[1:] + corners[:1], strict=True):
            before, after = plane.excess(here), plane.excess(there)
            if before <= 0:
                kept.append(here)
            if before * after < 0:
                t = before / (before - after)
                kept.append((here[0] + t * (there[0] - here[0]), here[1] + t * (there[1] - here[1])))
        corners = list(dict.fromkeys(kept))
    return corners


def edge(plane: HalfPlane, box: Sequence[Point]) -> list[Point]:
    """The ends of the half-plane's edge inside the box, with the half-plane on the left of that direction."""
    ends = [point for point in clip(box, [plane]) if not plane.excess(point)]
    return sorted(ends, key=lambda point: plane.a * point[1] - plane.b * point[0])
