"""The figure of a run in two variables: its frame, its legend and its inset."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from io import BytesIO
from itertools import combinations
from math import inf, isfinite
from os.path import splitext

from nrdp_ref.certificate import Infeasible, Unbounded
from nrdp_ref.errors import InputError, missing_extra
from nrdp_ref.formats.text import file_error, write_bytes
from nrdp_ref.modelling.algebra import farkas_terms
from nrdp_ref.presentation.text import printable
from nrdp_ref.rationals import ZERO, abbreviate, format_decimal
from nrdp_ref.result import Result
from nrdp_ref.teaching.framing import Box, detail, emptiest, frame
from nrdp_ref.teaching.plane import HalfPlane, Point, half_planes, landmarks, require_two_variables
from nrdp_ref.teaching.recording import Recording

try:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.patches import ConnectionPatch

    from nrdp_ref.teaching.canvas import HALO, Canvas, Scene
except ImportError:
    raise missing_extra("matplotlib", "plot") from None

_FORMATS = ("png", "svg", "pdf")
_POINTER = "#332288"
_INSET_PLACES = [
    Box(*(Fraction(percent, 100) for percent in (left, bottom, 38, 38)))
    for bottom in (55, 3)
    for left in (59, 3)
]


def image_format(path: str) -> str:
    if (format := splitext(path)[1][1:].lower()) not in _FORMATS:
        raise InputError("a plot's name must end in .png, .svg or .pdf", path)
    return format


def save(figure: Figure, path: str) -> None:
    image = BytesIO()
    figure.savefig(image, format=image_format(path), dpi=110)
    try:
        write_bytes(path, image.getvalue())
    except OSError as error:
        raise file_error("written", error, path) from None


def draw(recording: Recording) -> Figure:
    result = recording.result
    require_two_variables(result.problem)
    planes = list(half_planes(result.problem))
    subsystem = _infeasible_subsystem(result, planes)
    path = _path(recording)
    marks = [*path, *landmarks(planes, path[-1]), *(plane.nearest(path[-1]) for plane in subsystem)]
    marks += filter(None, (one.corner(other) for one, other in combinations(subsystem, 2)))
    ray = result.certificate.ray if isinstance(result.certificate, Unbounded) else None
    scene = Scene(result, recording.phases, path, planes, subsystem)
    box = frame([path[-1], *marks], planes, scene.shaded, None if ray is None else (ray[0], ray[1]))

    figure = Figure(figsize=(6.4, 5.2), layout="constrained")
    axes = figure.subplots()
    _label(axes, result, box)
    magnified = detail(box, scene.shaded, path)
    cover = magnified and emptiest(box, _INSET_PLACES, planes, [*marks, magnified.centre])
    Canvas(axes, box, covered=cover).paint(scene)
    figure.legend(
        *axes.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False, fontsize=9
    )
    if magnified is not None and cover is not None:
        Canvas(_inset(axes, cover, magnified), magnified, is_inset=True).paint(scene)
    return figure


def _path(recording: Recording) -> list[Point]:
    """The start, and the point after each pivot."""
    result, phases, _ = recording
    if not phases:
        x, y = result.values.values() if result.values else (ZERO, ZERO)
        return [(x, y)]
    return [(x, y) for x, y in [phases[0].points[0], *(p for phase in phases for p in phase.points[1:])]]


def _infeasible_subsystem(result: Result, planes: Sequence[HalfPlane]) -> list[HalfPlane]:
    """The bounds that the proof of infeasibility uses."""
    if not isinstance(result.certificate, Infeasible):
        return []
    problem = result.problem
    owners = [*problem.columns, *problem.rows]
    selected = {(id(owner), weight < 0) for owner, weight in farkas_terms(problem, result.certificate.y)}
    return [plane for plane in planes if (id(owners[plane.variable]), plane.is_upper) in selected]


def _label(axes: Axes, result: Result, box: Box) -> None:
    try:
        limits = [(float(low), float(high)) for low, high in zip(*box.corners[::2], strict=True)]
    except OverflowError:
        limits = [(0.0, inf)]
    if not all(isfinite(high - low) and high - low > 1e-12 * abs(high) + 1e-280 for low, high in limits):
        cause = "the corners of this model are too far out, or too close together, to be drawn"
        raise InputError(f"{cause}; shift or rescale its variables")
    objective = "" if result.objective is None else f", objective {abbreviate(result.objective, 40)}"
    axes.set(xlim=limits[0], ylim=limits[1], title=f"{result.status}{objective}")
    across, up = (printable(column.name) for column in result.problem.columns)
    axes.set_xlabel(across, parse_math=False)
    axes.set_ylabel(up, parse_math=False)


def _inset(axes: Axes, place: Box, box: Box) -> Axes:
    """Its coordinates are fractions of the box, so that doubles can resolve even a very thin region."""
    left, bottom, width, height = map(float, place)
    inset = axes.inset_axes(
        (left, bottom, width, height), xlim=(0, 1), ylim=(0, 1), xticks=[], yticks=[], zorder=6
    )
    size = f"{format_decimal(box.width, 2)} wide, {format_decimal(box.height, 2)} high"
    inset.set_title(f"detail: {size}", fontsize=8, pad=4, path_effects=HALO)
    centre = float(box.centre[0]), float(box.centre[1])
    axes.plot(*centre, "o", ms=16, mfc="none", mec=_POINTER, mew=1.2, zorder=5)
    middle = left + width / 2, bottom + height / 2
    axes.add_artist(
        ConnectionPatch(middle, centre, axes.transAxes, axes.transData, color=_POINTER, ls="--", shrinkB=8)
    )
    for spine in inset.spines.values():
        spine.set(color=_POINTER, linewidth=1.2)
    return inset
