"""Paints a run on matplotlib's axes. The geometry is exact until it is drawn."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import dist, inf
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke, withTickedStroke

from nrdp_ref.certificate import Optimal, Unbounded
from nrdp_ref.presentation.text import number, printable
from nrdp_ref.result import Result
from nrdp_ref.teaching.framing import Box
from nrdp_ref.teaching.plane import HalfPlane, Point, clip, edge
from nrdp_ref.teaching.recording import PhaseRecord

# Colour-blind readers can tell the three colours of the phases apart.
_BLUE, _ORANGE, _PURPLE, _GREEN, _RED = "#0072b2", "#e69f00", "#cc79a7", "#009e73", "#b2182b"
_GREY = "#666666"
_PHASE_COLOURS = {"relaxed": _ORANGE, "dual": _ORANGE, "phase-one": _ORANGE, "perturbed": _PURPLE}
_MOST_LABELS = 20
HALO = [withStroke(linewidth=3, foreground="white")]
_TICKS = [withTickedStroke(angle=-60, spacing=7, length=0.6)]


class Scene(NamedTuple):
    result: Result
    phases: Sequence[PhaseRecord]
    path: Sequence[Point]
    planes: Sequence[HalfPlane]
    subsystem: Sequence[HalfPlane]

    @property
    def shaded(self) -> Sequence[HalfPlane]:
        """The feasible region, or else the points that violate every bound of the infeasible subsystem."""
        if self.result.status == "infeasible":
            return [plane.opposite() for plane in self.subsystem]
        return self.planes


class Canvas:
    """An inset's axes run from 0 to 1. No label goes in `covered`, given as fractions of the box."""

    def __init__(self, axes: Axes, box: Box, *, is_inset: bool = False, covered: Box | None = None) -> None:
        self.axes, self.box, self.is_inset, self.covered = axes, box, is_inset, covered

    def paint(self, scene: Scene) -> None:
        self._shade(scene)
        self._edges(scene)
        for phase in scene.phases:
            self._pivots(phase)
        self._stops(scene.path)
        self._answer(scene.result)

    def _shade(self, scene: Scene) -> None:
        corners = clip(self.box.corners, scene.shaded)
        if scene.result.status == "infeasible":
            if scene.subsystem and len(corners) > 2:
                self.axes.fill(
                    *self._floats(corners), color=_RED, alpha=0.2, lw=0, label="gap in the subsystem"
                )
        elif len(corners) > 2:
            self.axes.fill(*self._floats(corners), color=_GREEN, alpha=0.2, lw=0, label="feasible region")
        else:
            # A segment or a point has no inside to fill.
            marker, (xs, ys) = "o" if len(corners) == 1 else "", self._floats(corners)
            self.axes.plot(
                xs, ys, color=_GREEN, alpha=0.4, lw=9, marker=marker, ms=22, label="feasible region"
            )

    def _edges(self, scene: Scene) -> None:
        """Each edge, with ticks on the side that it forbids."""
        problem = scene.result.problem
        edges = {plane: ends for plane in scene.planes if len(ends := edge(plane, self.box.corners)) > 1}
        taken, named = list(filter(self.box.holds, scene.path)), set()
        for plane, ends in edges.items():
            colour = _RED if plane in scene.subsystem else _GREY
            self.axes.plot(*self._floats(ends), color=colour, lw=0.8, path_effects=_TICKS)
            if len(edges) > _MOST_LABELS and plane not in scene.subsystem:
                continue
            if plane.variable >= 2:
                name = printable(problem.rows[plane.variable - 2].name)
            elif self.is_inset:
                value = number(plane.c if plane.is_upper else -plane.c)
                name = f"{printable(problem.columns[plane.variable].name)} {'≥≤'[plane.is_upper]} {value}"
            else:
                continue
            # The two sides of an equation are one line.
            if (line := (name, frozenset(ends))) not in named:
                named.add(line)
                others = [other for other in edges if set(edges[other]) != set(ends)][:_MOST_LABELS]
                taken.append(place := self._clearest(ends, others, taken))
                (x,), (y,) = self._floats([place])
                label = self.axes.text(x, y, name, color=colour, ha="center", va="center", parse_math=False)
                label.set(path_effects=HALO, clip_on=True, zorder=4, fontsize=8 if self.is_inset else 10)
        if scene.subsystem:
            self.axes.plot([], [], color=_RED, label="infeasible subsystem")

    def _clearest(self, ends: Sequence[Point], others: Sequence[HalfPlane], taken: Sequence[Point]) -> Point:
        """The place on an edge that is furthest from the other edges, the labels, the path and the border."""

        def clearance(place: Point) -> float:
            x, y = here = self._shares(place)
            if self.covered is not None:
                left, bottom, width, height = map(float, self.covered)
                if left - 0.06 < x < left + width + 0.06 and bottom - 0.03 < y < bottom + height + 0.08:
                    return -inf
            to_edges = (
                float(abs(p.excess(place)) / (abs(p.a * self.box.width) + abs(p.b * self.box.height)))
                for p in others
            )
            to_marks = (dist(here, self._shares(point)) / 2 for point in taken)
            return min(x / 2, (1 - x) / 2, y, 1 - y, *to_edges, *to_marks)

        (x, y), (u, v) = ends
        return max(
            ((x + t * (u - x), y + t * (v - y)) for k in range(1, 20) if (t := Fraction(k, 20))),
            key=clearance,
        )

    def _pivots(self, phase: PhaseRecord) -> None:
        colour = _PHASE_COLOURS.get(phase.name, _BLUE)
        if phase.pivots:
            self.axes.plot([], [], color=colour, lw=2, label=f"{phase.name} pivots")
        for (x, y), (u, v) in pairwise(phase.points):
            self._arrow((x, y), (u, v), colour, "-")

    def _arrow(self, here: Point, there: Point, colour: str, line: str) -> None:
        if self.box.holds(here) and self.box.holds(there) and not self._look_alike(here, there):
            tail, head = zip(*self._floats([here, there]), strict=True)
            style = {
                "arrowstyle": "-|>",
                "color": colour,
                "lw": 2,
                "ls": line,
                "mutation_scale": 16,
                "shrinkB": 4,
            }
            self.axes.annotate("", head, tail, arrowprops=style, annotation_clip=False)

    def _stops(self, path: Sequence[Point]) -> None:
        """Number each point by the pivots that reach it. Points that look alike share a label."""
        labels: dict[Point, list[str]] = {}
        for k, point in enumerate(path):
            if self.box.holds(point):
                alike = (other for other in labels if self._look_alike(other, point))
                labels.setdefault(next(alike, point), []).append(str(k) if k else "start")
        self.axes.plot(*self._floats(list(filter(self.box.holds, path))), "o", color="black", ms=4, zorder=4)
        for numbers, x, y in zip(labels.values(), *self._floats(list(labels)), strict=True):
            self.axes.annotate(
                ", ".join(numbers), (x, y), (7, 7), textcoords="offset points", path_effects=HALO
            )

    def _answer(self, result: Result) -> None:
        certificate = result.certificate
        if not isinstance(certificate, Optimal | Unbounded):
            return
        x, y = certificate.x
        if not self.box.holds((x, y)):
            return
        a, b = (column.cost for column in result.problem.columns)
        if a or b:
            level = edge(HalfPlane(a, b, a * x + b * y, -1, True), self.box.corners)
            self.axes.plot(*self._floats(level), ":", color="black", lw=1, label="equal objective")
        if isinstance(certificate, Optimal):
            self.axes.plot(*self._floats([(x, y)]), "*", color=_RED, ms=13, zorder=5, label="optimum")
            return
        across, up = certificate.ray
        ahead = zip((x, y), certificate.ray, *self.box.corners[::2], strict=True)
        t = min(((high if rate > 0 else low) - value) / rate for value, rate, low, high in ahead if rate)
        self._arrow((x, y), (x + t * across, y + t * up), _RED, "--")
        self.axes.plot([], [], "--", color=_RED, lw=2, label="ray")

    def _look_alike(self, here: Point, there: Point) -> bool:
        return dist(self._shares(here), self._shares(there)) < 0.025

    def _shares(self, point: Point) -> tuple[float, float]:
        across, up = self.box.shares(point)
        return float(across), float(up)

    def _floats(self, points: Sequence[Point]) -> tuple[list[float], list[float]]:
        placed = list(map(self.box.shares, points)) if self.is_inset else points
        return [float(x) for x, _ in placed], [float(y) for _, y in placed]
