"""Which part of the plane a picture shows, and which part of that it magnifies."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import combinations
from statistics import median_low
from typing import NamedTuple

from nrdp_ref.rationals import ONE, ZERO
from nrdp_ref.teaching.plane import HalfPlane, Point, clip, edge

# Past this many edges, their crossings are too many to tell apart.
_MOST_EDGES = 40
# A crossing is left out if it would make the picture this many times as large.
_FAR = 4
# Anything thinner than this fraction of the picture is magnified.
_THIN = Fraction(1, 25)


class Box(NamedTuple):
    left: Fraction
    bottom: Fraction
    width: Fraction
    height: Fraction

    @classmethod
    def around(cls, points: Iterable[Point], margin: Fraction) -> Box:
        xs, ys = zip(*points, strict=True)
        width, height = max(xs) - min(xs), max(ys) - min(ys)
        across, up = margin * (width or height or 8), margin * (height or width or 8)
        return cls(min(xs) - across, min(ys) - up, width + 2 * across, height + 2 * up)

    @property
    def corners(self) -> list[Point]:
        """Anticlockwise from the lower left."""
        return [self.at(Fraction(u), Fraction(v)) for u, v in ((0, 0), (1, 0), (1, 1), (0, 1))]

    @property
    def centre(self) -> Point:
        return self.at(ONE / 2, ONE / 2)

    def at(self, across: Fraction, up: Fraction) -> Point:
        return self.left + across * self.width, self.bottom + up * self.height

    def shares(self, point: Point) -> Point:
        """The inverse of `at`."""
        return (point[0] - self.left) / self.width, (point[1] - self.bottom) / self.height

    def holds(self, point: Point) -> bool:
        return all(0 <= share <= 1 for share in self.shares(point))


def frame(
    needed: Sequence[Point], planes: Sequence[HalfPlane], shaded: Sequence[HalfPlane], ray: Point | None
) -> Box:
    """A box around the needed points, the start of a ray from the first, and nearby crossings of edges."""
    pairs = combinations(planes, 2) if len(planes) <= _MOST_EDGES else ()
    crossings = list(dict.fromkeys(filter(None, (one.corner(other) for one, other in pairs))))
    xs, ys = zip(*needed, strict=True)
    x, y = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
    slope = _aspect(needed, planes, shaded)
    radius = max(max(xs) - x, (max(ys) - y) / slope)
    distances = [max(abs(u - x), abs(v - y) / slope) for u, v in crossings]
    radius = radius or _usual(distances) or ONE
    near = [point for point, distance in zip(crossings, distances, strict=True) if distance <= _FAR * radius]
    least = [(x + side * radius / 4, y + side * radius * slope / 4) for side in (-1, 1)]
    if ray is not None:
        step = radius / max(abs(ray[0]), abs(ray[1]) / slope)
        least.append((xs[0] + step * ray[0], ys[0] + step * ray[1]))
    return Box.around([*needed, *near, *least], Fraction(1, 10))


def detail(box: Box, planes: Sequence[HalfPlane], path: Sequence[Point]) -> Box | None:
    """The box to magnify, if any: around the region or the path, whichever is too small to see."""
    region = clip(box.corners, planes) if planes else []
    for points in (region, path):
        if points and 0 < _extent(box, points) < 3 * _THIN:
            return Box.around(points, Fraction(1, 2))
    corners = list(map(box.shares, region))
    if len(corners) < 3 or (thickness := _thickness(corners)) >= _THIN:
        return None
    across, up = (sum(shares, ZERO) / len(corners) for shares in zip(*corners, strict=True))
    return Box(
        *box.at(across - thickness, up - thickness), 2 * thickness * box.width, 2 * thickness * box.height
    )


def emptiest(box: Box, places: Sequence[Box], planes: Sequence[HalfPlane], marks: Sequence[Point]) -> Box:
    """Of these places, in fractions of the box, the one that hides the fewest marks and then edges."""

    def hidden(place: Box) -> tuple[int, int]:
        corners = [box.at(*corner) for corner in place.corners]
        return sum(place.holds(box.shares(mark)) for mark in marks), sum(
            bool(edge(p, corners)) for p in planes
        )

    return min(places, key=hidden)


def _usual(values: Iterable[Fraction]) -> Fraction | None:
    nonzero = list(filter(None, values))
    return median_low(nonzero) if nonzero else None


def _aspect(needed: Sequence[Point], planes: Sequence[HalfPlane], shaded: Sequence[HalfPlane]) -> Fraction:
    """Height over width: that of the needed points if it shows the shaded part well, or the usual slope."""
    box = Box.around(needed, Fraction(1, 10))
    corners = list(map(box.shares, clip(box.corners, shaded)))
    slope = _usual(abs(plane.a / plane.b) for plane in planes if plane.b)
    return slope if slope and (len(corners) < 3 or _thickness(corners) < _THIN) else box.height / box.width


def _extent(box: Box, points: Sequence[Point]) -> Fraction:
    spans: list[Fraction] = [
        max(shares) - min(shares) for shares in zip(*map(box.shares, points), strict=True)
    ]
    return max(spans)


def _thickness(corners: Sequence[Point]) -> Fraction:
    """Within a small factor, the least width of a convex polygon: its area over its length."""
    sides = list(zip(corners, [*corners[1:], corners[0]], strict=True))
    perimeter = sum((max(abs(x - u), abs(y - v)) for (x, y), (u, v) in sides), ZERO)
    return 2 * abs(sum((x * v - y * u for (x, y), (u, v) in sides), ZERO)) / perimeter
