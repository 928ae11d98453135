"""The kinds of random problem. Each gives the generator its numbers, and a structure for the matrix.

Every decision is one call of `pick`, and the first option is always the simplest.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple, Protocol, TypeVar

T = TypeVar("T")
Number = int | Fraction
"""Integers stay `int` until the problem is built, which saves most of the time."""
Numbers = Sequence[Number]
Matrix = list[list[Number]]


class Pick(Protocol):
    def __call__(self, options: Sequence[T], /) -> T: ...


def numbers(text: str) -> Numbers:
    return tuple(int(value) if value.denominator == 1 else value for value in map(Fraction, text.split()))


def magnitude(value: Number) -> Number:
    """`abs`, whose result a type checker cannot tell for a union."""
    return max(value, -value)


def transposed(matrix: Sequence[Numbers], num_columns: int) -> Matrix:
    return [[row[k] for row in matrix] for k in range(num_columns)]


class Palette(NamedTuple):
    coefficients: Numbers
    values: Numbers
    prices: Numbers
    gaps: Numbers = numbers("1 1 2 5 0.5 0.125 0.0078125")


# Denominators are powers of two, and no sum of products passes 15 digits: a double and its text agree.
UNITS = numbers("0 0 1 1 -1")
_INTEGERS = numbers("0 0 0 0 1 1 -1 -1 2 -2 3 -3 4 -4 5 -5 7 -9")
_FRACTIONS = numbers("0 0 0 1 -1 2 -3 0.5 -0.5 1.5 -2.5 0.25 -0.75 0.125")
_LARGE = numbers("0 0 0 1 -1 2 -3 12 -25 100 -150 1001 -2500 20000 -65536 3000000 -2000000")
_WIDE = numbers("0 0 0 0 1 -1 2 -3 17 -40 128 -250 1024 0.0625 -0.03125 0.0078125 -0.00390625")
_FINE = numbers("0 0 0 0 1 1 -1 -1 2 -3 0.0009765625 -0.00048828125 1.0009765625")
MILD_PALETTES = (
    Palette(_INTEGERS, _INTEGERS, _INTEGERS),
    Palette(_INTEGERS, _INTEGERS, UNITS),
    Palette(UNITS, UNITS, UNITS),
    Palette(_FRACTIONS, _FRACTIONS, _FRACTIONS),
    Palette(_INTEGERS, _FRACTIONS, _INTEGERS),
)
_PALETTES = (
    *MILD_PALETTES,
    Palette(_INTEGERS, _LARGE, _INTEGERS),
    Palette(_INTEGERS, _INTEGERS, _LARGE[:-2]),
    Palette(_WIDE, _INTEGERS, UNITS),
    Palette(_INTEGERS, _INTEGERS, _WIDE),
    Palette(_FINE, _INTEGERS, UNITS),
    Palette(UNITS, _FINE, _FINE, gaps=numbers("1 0.0009765625 0.00006103515625")),
)
_DIGITS = numbers("0 1 -1 2 -2 3 -3 4 -4 5 -5 6 -6 7 -7 8 -8 9 -9")
_SPARSE = numbers("0 0 0 0 0 0 0 0 0 0 0 0 1 -1 2 -3")
_FLOWS = numbers("0 0 1 1 2 3 5 8 10 20")
# The numbers below are rounded to doubles once the problem is built.
_DECIMALS = numbers("0 0 0 1 -1 0.1 -0.1 0.2 0.3 -0.7 1.1 -2.35 0.01 19.99 -123.456 1/3 -2/3 3.14159")
_AMOUNTS = numbers("0 1 -1 0.1 1234.56 -987.65 2500.01 -1999.99")
_HUGE = numbers("0 2e9 -2e9 5e9 1e10 -1e10 30000000001")
_SOME_MILLIONS = numbers("0 0 1 1 -1 2 -2 3 5 1e6 2e6 -3e6")
_BIG_M = numbers("1e3 1e4 1e5 1e6 99999")
_NUDGES = numbers("1e-3 -1e-3 1e-4 -2e-4 5e-5 -3e-5")
_SMALL = numbers("5e-5 -2e-5 -3e-6 9e-8 -8e-8 5e-8 -4e-8")

Structure = Callable[[Matrix, Numbers, Sequence[int], Pick], Matrix]
"""Reshapes a matrix that is not empty, given the point that will be feasible and the integer columns."""


def _reducible(rows: Matrix, point: Numbers, integers: Sequence[int], pick: Pick) -> Matrix:
    """What presolvers act on: singletons, doubletons, and duplicate or dominated rows and columns."""

    def planted(vectors: Matrix) -> Matrix:
        for k, vector in enumerate(vectors):
            shape = pick(("plain", "plain", "plain", "singleton", "doubleton", "duplicate", "dominated"))
            earlier, places = vectors[pick(range(max(k, 1)))], range(len(vector))
            if shape == "duplicate":
                factor = pick((1, 1, -1, 2, -3))
                vectors[k] = [factor * entry for entry in earlier]
            elif shape == "dominated":
                vectors[k] = [entry + pick((0, 0, 1)) for entry in earlier]
            elif shape != "plain":
                kept = {pick(places) for _ in range(1 if shape == "singleton" else 2)}
                vectors[k] = [(vector[place] or 1) if place in kept else 0 for place in places]
        return vectors

    return planted(transposed(planted(transposed(rows, len(point))), len(rows)))


def _network(rows: Matrix, point: Numbers, integers: Sequence[int], pick: Pick) -> Matrix:
    """A row is a node and a column an arc. An arc with one end comes from outside."""
    nodes = range(len(rows))
    arcs = [(pick(nodes), pick(nodes)) for _ in point]
    return [[1 if node == tail else -1 if node == head else 0 for tail, head in arcs] for node in nodes]


def _big_m(rows: Matrix, point: Numbers, integers: Sequence[int], pick: Pick) -> Matrix:
    """Some rows are switched by a column: a·x ≤ b + Mz where z is 0, and a·x ≤ b + M(1 − z) where it is 1."""
    switches = [j for j, value in enumerate(point) if value in (0, 1)] or [0]
    big = pick(_BIG_M)
    for i, row in enumerate(rows):
        if not i or pick((False, True)):
            j = pick(switches)
            row[j] = big if point[j] else -big
    return rows


def _nearly_parallel(rows: Matrix, point: Numbers, integers: Sequence[int], pick: Pick) -> Matrix:
    for i in range(1, len(rows), 3):
        factor = pick((1, 1, -1, 2))
        rows[i] = [factor * entry for entry in rows[i - 1]]
        rows[i][pick(range(len(point)))] += pick(_NUDGES)
    return rows


def _small_coefficients(rows: Matrix, point: Numbers, integers: Sequence[int], pick: Pick) -> Matrix:
    """Tiny coefficients go in columns whose value is in the millions, so that their terms still matter."""
    small = pick(_SMALL)
    for j in [j for j, value in enumerate(point) if magnitude(value) > 1000] or [0]:
        for row in rows:
            row[j] = pick((small, -small, 0))
    return rows


_ROWS = ("upper", "upper", "upper", "lower", "lower", "fixed", "fixed", "range", "range", "free")
_BOUNDS = (*["nonnegative"] * 4, "free", "free", "lower", "upper", "range", "range")
_BOUNDS += ("capped", "fixed", "nonpositive")
_SHAPES = (*["plain"] * 9, "empty", "dependent", "dependent")


class Kind(NamedTuple):
    name: str
    share: int
    """Its percentage of the examples in a run."""
    palettes: Sequence[Palette]
    structure: Structure | None = None
    is_numerical: bool = False
    """Whether its numbers strain floating point."""
    shapes: Sequence[str] = _SHAPES[:1]
    rows: Sequence[str] = _ROWS
    bounds: Sequence[str] = _BOUNDS
    has_an_optimum: bool = False
    """Whether it is built with an optimum by default, since its difficulty rarely shows otherwise."""
    integrality: Sequence[bool] = (True, True, True, False)
    """This field and the next two are for integer programs only."""
    integer_bounds: Sequence[str] = ("binary", "capped", "capped", "range", "range", "range")
    """All finite, since otherwise even a correct solver may not terminate."""
    margins: Numbers = (0,)
    """How far a bound of an integer column lies outside an integer."""


PLAIN = Kind("plain", 45, _PALETTES, shapes=_SHAPES)
LARGE = Kind(
    "large",
    4,
    (Palette(_DIGITS, _DIGITS, _DIGITS), Palette(_SPARSE, _INTEGERS, _INTEGERS), *MILD_PALETTES[:3]),
    shapes=(*["plain"] * 30, "dependent"),
    rows=_ROWS[:-1],
)
HARD = Kind("hard", 3, (), is_numerical=True)
"""Its problems are members of `families`, and need no palette."""

_ALL = (
    PLAIN,
    Kind("presolve", 12, MILD_PALETTES, _reducible),
    Kind(
        "network",
        5,
        (Palette(UNITS, _FLOWS, _INTEGERS),),
        _network,
        rows=("upper", "lower", *["fixed"] * 6),
        bounds=("nonnegative", "capped", "capped", "range"),
    ),
    LARGE,
    Kind(
        "decimals",
        10,
        (Palette(_DECIMALS, _DECIMALS, _DECIMALS), Palette(_DECIMALS, _AMOUNTS, _INTEGERS)),
        is_numerical=True,
    ),
    Kind("big-m", 5, MILD_PALETTES[:3], _big_m, is_numerical=True, rows=("upper", "upper", "upper", "lower")),
    Kind("nearly-parallel", 6, MILD_PALETTES[:2], _nearly_parallel, is_numerical=True, rows=_ROWS[:-1]),
    # On a network, doubles hold every basic solution exactly. Elsewhere one rounding of 1e10 would be 1e-6.
    Kind(
        "huge-bounds",
        4,
        (Palette(UNITS, _HUGE, _INTEGERS, gaps=_HUGE[1:2]), Palette(UNITS, (*_INTEGERS, *_HUGE), _INTEGERS)),
        _network,
        is_numerical=True,
        has_an_optimum=True,
    ),
    Kind(
        "small-coefficients",
        6,
        (Palette(UNITS, _SOME_MILLIONS, _INTEGERS),),
        _small_coefficients,
        is_numerical=True,
        rows=("upper", "lower", "fixed", "fixed"),
        bounds=("nonnegative", "lower", "upper", "range", "range", "fixed"),
        has_an_optimum=True,
    ),
    HARD,
)
KINDS = {kind.name: kind for kind in _ALL}
