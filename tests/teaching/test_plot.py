from fractions import Fraction
from itertools import combinations
from random import Random

import pytest

from nrdp_ref import InputError, Problem, read
from nrdp_ref.teaching import steps
from nrdp_ref.teaching.plane import half_planes, landmarks
from nrdp_ref.teaching.plot import save
from tests.problems import general
from tests.support import ROOT


def drawn(problem, **options):
    """The figure's axes, and the artist behind each entry of its legend."""
    (axes,) = steps(problem, rule="dantzig", **options).plot().axes
    artists, labels = axes.get_legend_handles_labels()
    return axes, dict(zip(labels, artists, strict=True))


def arrows(axes):
    return [(text.xyann, text.xy, text.arrowprops["color"]) for text in axes.texts if not text.get_text()]


def in_the_plane(count):
    generator = Random(4)
    problems = (general(generator, style, size=4) for style in ["integer", "degenerate"] * 10 * count)
    return [problem for problem in problems if len(problem.columns) == 2][:count]


def test_the_path_is_coloured_by_phase_and_the_region_is_exact():
    axes, legend = drawn(read(ROOT / "examples/thesis-3.2.2.lp"))
    optimum = (-61 / 71, -1 / 71)
    assert arrows(axes) == [
        ((0, 0), (0, -7 / 9), legend["relaxed pivots"].get_color()),
        ((0, -7 / 9), optimum, legend["primal pivots"].get_color()),
    ]
    assert legend["relaxed pivots"].get_color() != legend["primal pivots"].get_color()
    corners = set(map(tuple, legend["feasible region"].get_xy()))
    assert corners == {optimum, (25 / 118, -57 / 59), (-57 / 50, -99 / 50)}


def test_an_infeasible_problem_shows_the_bounds_of_its_proof():
    axes, legend = drawn(Problem.from_arrays([1, 1], [[1, 1], [-1, -2], [1, -1]], [2, -6, 1], maximize=True))
    red = legend["infeasible subsystem"].get_color()
    assert "feasible region" not in legend
    assert [text.get_text() for text in axes.texts if text.get_color() == red] == ["r1", "r2"]


def test_an_unbounded_problem_shows_its_ray():
    axes, legend = drawn(Problem.from_arrays([1, -1], [[-1, -1], [-2, 1]], [-3, 2]))
    (x, y), (far_x, far_y), colour = arrows(axes)[-1]
    assert colour == legend["ray"].get_color()
    assert far_y - y == pytest.approx(2 * (far_x - x))
    assert far_y == pytest.approx(axes.get_ylim()[1])


def test_the_landmarks_are_the_vertices():
    vertices_seen = 0
    for problem in in_the_plane(60):
        planes = list(half_planes(problem))
        corners = filter(None, (one.corner(other) for one, other in combinations(planes, 2)))
        if vertices := {point for point in corners if all(plane.excess(point) <= 0 for plane in planes)}:
            assert set(landmarks(planes, (Fraction(0), Fraction(0)))) == vertices
            vertices_seen += len(vertices)
    assert vertices_seen > 60


def inset_of(axes):
    (inset,) = axes.child_axes
    return inset


def test_the_rows_and_their_crossings_are_framed_and_a_sliver_is_magnified():
    axes, _ = drawn(read(ROOT / "examples/infeasible.lp"))
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    assert -5 < left < 0 < 15 < right < 20 and -2 < bottom < 0 < 20 / 3 < top < 10
    assert {"protein", "fibre", "budget"} <= {text.get_text() for text in axes.texts}
    inset = inset_of(axes)
    assert {"protein", "budget", "oats ≥ 0"} <= {text.get_text() for text in inset.texts}
    assert inset.get_title() == "detail: 0.03 wide, 0.02 high"
    assert set(map(tuple, inset.patches[0].get_xy())) == {(0.25, 0.75), (0.75, 5 / 12), (0.75, 0.25)}


@pytest.mark.parametrize("other_side", ["3.999", "4.001", "4.000000000000000000000001"])
def test_a_long_sliver_is_magnified_however_thin(other_side):
    axes, _ = drawn(Problem.from_arrays([1, 2], [[1, 1], [-1, -1]], [4, f"-{other_side}"], maximize=True))
    assert all(low < 0 and 4 < high < 6 for low, high in (axes.get_xlim(), axes.get_ylim()))
    x, y = inset_of(axes).patches[0].get_xy().T
    assert 0.1 < abs(x[:-1] @ y[1:] - y[:-1] @ x[1:]) / 2 < 0.9


def test_a_short_path_in_a_huge_region_is_magnified():
    axes, _ = drawn(Problem.from_arrays([1, 1], [[-1, -2], [-3, -1]], [-4, -6], bounds=(0, 10**6)))
    assert (arrows(axes), len(arrows(inset_of(axes)))) == ([], 2)


@pytest.mark.parametrize(
    ("rows", "sides", "bounds"),
    [
        ([[1, 1], [1, 3], ["1.0001", 1]], [4, 6, 5], None),
        ([[1, 2], [2, 1], [1, 1]], [4, 4, 10**6], None),
        ([[1, -(10**6)]], [0], [(0, 4), (0, 1)]),
    ],
    ids=["nearly parallel", "far off", "big M"],
)
def test_a_far_crossing_does_not_shrink_the_region(rows, sides, bounds):
    axes, _ = drawn(Problem.from_arrays([3, 2], rows, sides, bounds=bounds, maximize=True))
    assert max(map(abs, axes.get_xlim() + axes.get_ylim())) < 10 and not axes.child_axes


@pytest.mark.slow
def test_any_problem_in_two_variables_is_drawn_around_its_path(tmp_path):
    for problem, method in zip(in_the_plane(30), ["nrdp", "two-phase", "big-m"] * 10, strict=True):
        axes, legend = drawn(problem, method=method)
        save(axes.figure, str(tmp_path / "plot.png"))
        assert ("feasible region" in legend) == (axes.get_title() != "infeasible")
        (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
        assert all(left <= x <= right and bottom <= y <= top for _, (x, y), _ in arrows(axes))


def test_names_are_not_read_as_formulas(tmp_path):
    problem = Problem.from_arrays([-1, -1], [[1, 1]], [1], column_names=["$a^$", "<b>"], row_names=[r"$\no$"])
    axes, _ = drawn(problem)
    # As formulas, the names with dollar signs would fail here.
    save(axes.figure, str(tmp_path / "plot.svg"))
    assert "&lt;b&gt;" in (tmp_path / "plot.svg").read_text(encoding="utf-8")
    assert r"$\no$" in [text.get_text() for text in axes.texts]


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (Problem.from_arrays([1, 1, 1]), "2 variables, and this one has 3"),
        (Problem.from_arrays([1, 1], bounds=(0, 10**400)), "too far out"),
        (Problem.from_arrays([1, 1], bounds=(10**30, 10**30 + 1)), "too close together"),
    ],
)
def test_what_cannot_be_drawn_is_refused(problem, message):
    with pytest.raises(InputError, match=message):
        steps(problem).plot()
