"""The problems: seeded random families of max c·x with Ax ≤ b, and the small Netlib problems."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from random import Random
from typing import NamedTuple

from nrdp_ref.errors import InputError
from nrdp_ref.formats.models import read
from nrdp_ref.problem import Problem


class Size(NamedTuple):
    rows: int
    columns: int

    def __str__(self) -> str:
        return f"{self.rows}×{self.columns}"


Family = Callable[[Random, Size], Problem]

SIZES = [Size(*size) for size in [(10, 10), (10, 30), (20, 20), (20, 60), (40, 40), (40, 60), (60, 60)]]
TALL_SIZES = [Size(30, 10), Size(60, 20)]
# Every Netlib problem with at most 130 rows and 250 columns.
NETLIB = (
    *("afiro", "kb2", "sc50a", "sc50b", "adlittle", "blend", "recipe", "share2b", "sc105", "share1b"),
    *("stocfor1", "scagr7", "galenet", "itest2", "itest6", "bgprtr", "woodinfe", "klein1", "forest6"),
)
_FREE = (None, None)


def sample(family: Family, size: Size, count: int, seed: int) -> list[Problem]:
    """Each problem has a seed of its own, so a smaller sample is the start of a larger one."""
    return [family(Random(f"{seed} {size} {number}"), size) for number in range(count)]


def as_stated(generator: Random, size: Size) -> Problem:
    """Free variables and integer entries in −9..9, so 9 in 19 of the right-hand sides are negative."""
    return Problem.from_arrays(*_arrays(generator, size), bounds=_FREE, maximize=True)


def nonnegative(generator: Random, size: Size) -> Problem:
    return Problem.from_arrays(*_arrays(generator, size), maximize=True)


def half_negative(generator: Random, size: Size) -> Problem:
    """Exactly half of the rows need an artificial variable."""
    c, a, _ = _arrays(generator, size)
    b = [generator.randint(-9, -1) if i % 2 else generator.randint(0, 9) for i in range(size.rows)]
    return Problem.from_arrays(c, a, b, bounds=_FREE, maximize=True)


def decimal_entries(generator: Random, size: Size) -> Problem:
    """Entries in [−9, 9] with two decimal places."""

    def entries(count: int) -> list[Fraction]:
        return [Fraction(generator.randint(-900, 900), 100) for _ in range(count)]

    a = [entries(size.columns) for _ in range(size.rows)]
    return Problem.from_arrays(entries(size.columns), a, entries(size.rows), bounds=_FREE, maximize=True)


def with_optimum(generator: Random, size: Size) -> Problem:
    """x ≥ 0, with b and c made to fit a feasible point and a dual feasible one."""
    _, a, _ = _arrays(generator, size)
    x, y = _integers(generator, size.columns, 0), _integers(generator, size.rows, 0)
    b = [_dot(row, x) + generator.randint(0, 9) for row in a]
    c = [_dot(list(column), y) - generator.randint(0, 9) for column in zip(*a, strict=True)]
    return Problem.from_arrays(c, a, b, maximize=True)


def netlib(folder: Path) -> list[Problem]:
    problems = []
    for name in NETLIB:
        path = min(folder.rglob(f"{name}.mps*"), default=None)
        if path is None:
            raise InputError(f"there is no {name}.mps or {name}.mps.gz in this folder", str(folder))
        problems.append(read(path))
    return problems


def _arrays(generator: Random, size: Size) -> tuple[list[int], list[list[int]], list[int]]:
    a = [_integers(generator, size.columns) for _ in range(size.rows)]
    return _integers(generator, size.columns), a, _integers(generator, size.rows)


def _integers(generator: Random, count: int, lowest: int = -9) -> list[int]:
    return [generator.randint(lowest, 9) for _ in range(count)]


def _dot(left: list[int], right: list[int]) -> int:
    return sum(a * b for a, b in zip(left, right, strict=True))
