"""Chooses, in floating point, the divisor and the bounds with which a row's rounding cuts deepest."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf, sqrt
from typing import NamedTuple

from nrdp_ref.integer import tuning
from nrdp_ref.integer.cuts.vertex import Vertex

_INSIDE = 1e-6
_MOST_TRIALS = 8


class Knapsack(NamedTuple):
    """Σ a·x over `integers`, plus Σ c·t over `continuous`, is `total`. Each t ≥ 0 is given by its value."""

    integers: dict[int, float]
    continuous: Sequence[tuple[float, float]]
    total: float


class Rounding(NamedTuple):
    """Divide by the coefficient of `column` over `halvings`, and measure `far` from their farther bounds."""

    column: int
    halvings: int
    far: set[int]


def best_rounding(vertex: Vertex, knapsack: Knapsack) -> Rounding | None:
    x, lower, upper = vertex.x, vertex.lower, vertex.upper
    inside: dict[int, tuple[float, float]] = {}
    at_bounds, total = [], knapsack.total
    for j, a in knapsack.integers.items():
        below, above = x[j] - lower[j], upper[j] - x[j]
        c, t, bound = (-a, above, upper[j]) if above < below else (a, below, lower[j])
        if t == inf:
            t, bound = x[j], 0
        total -= a * bound
        if abs(t) > _INSIDE and abs(a) > _INSIDE:
            inside[j] = c, t
        else:
            at_bounds.append(c)
    if not inside:
        return None
    measure = _Efficacy(at_bounds, knapsack.continuous)
    sizes = {abs(c): j for j, (c, _) in inside.items()}
    trials = [(measure(inside, total, size), size) for size in sorted(sizes, reverse=True)[:_MOST_TRIALS]]
    best, size = max(trials)
    if best == -inf:
        return None
    halvings = 1
    for power in (2, 4, 8):
        if (efficacy := measure(inside, total, size / power)) > best * (1 + _INSIDE) + 1e-12:
            best, halvings = efficacy, power
    far = set()
    for j in sorted(inside, key=lambda j: -inside[j][1])[:_MOST_TRIALS]:
        if (width := upper[j] - lower[j]) < inf:
            c, t = inside[j]
            inside[j] = -c, width - t
            if (efficacy := measure(inside, total - c * width, size / halvings)) > best + 1e-9:
                best, total = efficacy, total - c * width
                far.add(j)
            else:
                inside[j] = c, t
    return Rounding(sizes[size], halvings, far) if best > tuning.LEAST_EFFICACY else None


class _Efficacy:
    """The violation of N ≥ (1 − f)·Π (see `rounding.py`) over the length of the shorter of its two forms."""

    def __init__(self, at_bounds: list[float], continuous: Sequence[tuple[float, float]]) -> None:
        self._at_bounds = at_bounds
        self._positive = sum([c * t for c, t in continuous if c > 0])
        self._negative = -sum([c * t for c, t in continuous if c < 0])
        self._squares = (
            sum([c * c for c, _ in continuous if c < 0]),
            sum([c * c for c, _ in continuous if c > 0]),
        )

    def __call__(self, inside: dict[int, tuple[float, float]], total: float, divisor: float) -> float:
        f = total / divisor % 1
        if not tuning.LEAST_FRACTION < f < 1 - tuning.LEAST_FRACTION:
            return -inf
        g = 1 - f
        violation = f * g - (g * self._positive + f * self._negative) / divisor
        for c, t in inside.values():
            part = c / divisor % 1
            violation -= t * (g * part if part <= f else f * (1 - part))
        if violation <= 0:
            return violation
        first, second = (squares / divisor / divisor for squares in self._squares)
        for c in [*self._at_bounds, *(c for c, _ in inside.values())]:
            integer, part = divmod(c / divisor, 1)
            if part <= f:
                a, b = g * integer, f * integer + part
            else:
                a, b = g * integer - f + part, f * integer + f
            first, second = first + a * a, second + b * b
        return violation / sqrt(min(first, second) or 1)
