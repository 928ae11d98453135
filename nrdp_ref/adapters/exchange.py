"""What every adapter needs to pass names, options and numbers between a library and the solver."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import inf
from typing import get_args

from nrdp_ref.certificate import Vector
from nrdp_ref.errors import InputError
from nrdp_ref.problem import Problem
from nrdp_ref.rational import ZERO, Floats, quote

_OPTIONS = ("floats", "method", "start", "rule", "engine", "trace", "time_limit", "pivot_limit", "progress")


def require_known_options(options: Mapping[str, object]) -> None:
    """An adapter takes `floats` and the keywords of `solve`, which checks their values itself."""
    for option in options:
        if option not in _OPTIONS:
            raise InputError(f"NRDP has no option {quote(option)}; it has {', '.join(_OPTIONS)}")
    if options.get("floats", "exact") not in get_args(Floats):
        raise InputError(f'floats must be "exact" or "decimal", not {quote(options["floats"])}')


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with #2, #3 and so on after those that repeat."""
    uses: dict[str, int] = {}
    for name in names:
        chosen = name
        while chosen in uses:
            uses[name] += 1
            chosen = f"{name}#{uses[name]}"
        uses[chosen] = 1
    return list(uses)


def nearest_float(value: Fraction) -> float:
    try:
        return float(value)
    except OverflowError:
        return inf if value > 0 else -inf


def activities(problem: Problem, x: Vector) -> list[Fraction]:
    """Ax."""
    return [sum((entry * x[j] for j, entry in row.entries if x[j]), ZERO) for row in problem.rows]


def reduced_costs(problem: Problem, y: Vector) -> list[Fraction]:
    """c − Aᵀy."""
    costs = [column.cost for column in problem.columns]
    for row, multiplier in zip(problem.rows, y, strict=True):
        for j, entry in row.entries if multiplier else ():
            costs[j] -= multiplier * entry
    return costs
