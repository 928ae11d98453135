"""The kinds of random integer program: the structures on which integer presolvers fail."""

from __future__ import annotations

from collections.abc import Sequence

from nrdp_ref.testing.generators.kinds import (
    KINDS,
    MILD_PALETTES,
    PLAIN,
    Kind,
    Matrix,
    Numbers,
    Palette,
    Pick,
    numbers,
)

_SMALL = numbers("0 0 1 1 2 3 -1 -2 5")
_PRICES = numbers("0 1 -1 2 -2 3 -3 5 -7 11")
_WEIGHTS = numbers("0 1 2 3 5 7 11 13 17 24 31 45")
_BIG_M = numbers("100 1e3 1e4 1e5 1e6")
_INTEGRAL = (Palette(numbers("0 0 0 1 1 -1 -1 2 -2 3 -3 4 5 -7"), _SMALL, _PRICES),)
_INEQUALITIES = ("upper", "upper", "lower")


def _switched(rows: Matrix, point: Numbers, integers: Sequence[int], pick: Pick) -> Matrix:
    """Some rows say x ≤ b + Mz for a continuous x, or x ≤ b + M(1 − z) where z is 1 at the point."""
    big = pick(_BIG_M)
    others = [j for j in range(len(point)) if j not in integers] or range(len(point))
    for i in range(len(rows)):
        if not i or pick((False, True)):
            switch, rows[i] = pick(integers), [0] * len(point)
            rows[i][pick(others)] = 1
            rows[i][switch] = big if point[switch] and pick((False, True)) else -big
    return rows


def _common_divisors(rows: Matrix, point: Numbers, integers: Sequence[int], pick: Pick) -> Matrix:
    """All coefficients of a row, or all but one, share a divisor. The right-hand side need not share it."""
    for i, row in enumerate(rows):
        divisor, spared = pick((2, 2, 3, 4, 6, 10)), pick((None, None, pick(integers)))
        rows[i] = [entry if j == spared else divisor * entry for j, entry in enumerate(row)]
    return rows


def _implied_integers(rows: Matrix, point: Numbers, integers: Sequence[int], pick: Pick) -> Matrix:
    """Rows with one continuous column. An equation makes it integral only if its coefficient is ±1."""
    continuous = [j for j in range(len(point)) if j not in integers]
    for row, implied in zip(rows, continuous, strict=False):
        for j in continuous:
            row[j] = pick((1, -1, 1, 2, -3)) if j == implied else 0
    return rows


_ALL = (
    PLAIN._replace(share=30, palettes=MILD_PALETTES),
    KINDS["presolve"]._replace(share=14),
    Kind(
        "knapsack",
        10,
        (Palette(_WEIGHTS, _WEIGHTS[:8], _PRICES),),
        rows=("upper", "upper", "upper", "lower", "fixed"),
        integrality=(True,),
        integer_bounds=("binary", "binary", "capped"),
    ),
    Kind("fractional-bounds", 8, MILD_PALETTES, margins=numbers("0.5 0.25 0.75 0.125 0 -0.25 -0.5")),
    Kind(
        "common-divisors",
        10,
        _INTEGRAL,
        _common_divisors,
        rows=("fixed", "fixed", "fixed", "upper", "range"),
        integrality=(True,),
    ),
    Kind(
        "implied-integers",
        8,
        _INTEGRAL,
        _implied_integers,
        rows=("fixed", "fixed", "fixed", "upper"),
        integrality=(True, False),
    ),
    Kind(
        "big-m",
        10,
        _INTEGRAL,
        _switched,
        is_numerical=True,
        rows=_INEQUALITIES,
        integrality=(True, False),
        integer_bounds=("binary",),
    ),
    # With equations too, branch and bound could need a node for each integer between the bounds.
    Kind(
        "huge-bounds",
        5,
        MILD_PALETTES[2:3],
        is_numerical=True,
        rows=_INEQUALITIES,
        has_an_optimum=True,
        integer_bounds=("range", "capped"),
        margins=numbers("0 1e6 2147483648 1e10 1e10"),
    ),
    KINDS["decimals"]._replace(share=5, palettes=KINDS["decimals"].palettes[:1]),
)
INTEGER_KINDS = {kind.name: kind for kind in _ALL}
