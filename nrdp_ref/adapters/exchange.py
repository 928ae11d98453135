"""What every adapter needs to pass names and numbers between a library and the solver."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from nrdp_ref.certificate import Optimal, Vector
from nrdp_ref.modelling.names import fresh_name, numbered
from nrdp_ref.problem import Problem
from nrdp_ref.result import LimitReached, Result
from nrdp_ref.solver import solve

ResultOrLimit = Result | LimitReached
"""Most libraries report a limit as a status, not as an exception."""


def result_or_limit(problem: Problem, **options: Any) -> ResultOrLimit:
    try:
        return solve(problem, **options)
    except LimitReached as stop:
        return stop


def status_name(found: ResultOrLimit) -> str:
    """The status, or the name of the limit."""
    return found.status if isinstance(found, Result) else found.limit


def best_point(found: ResultOrLimit) -> list[Fraction] | None:
    """The optimal point, or the incumbent if a limit stopped an integer program."""
    return None if found.values is None or found.objective is None else list(found.values.values())


def proved_bound(found: ResultOrLimit) -> Fraction | None:
    """The dual bound: no feasible point has a better objective."""
    return found.objective if isinstance(found, Result) else found.bound


def optimal_duals(found: ResultOrLimit) -> Vector | None:
    """The duals of a linear program that was solved to optimality, and otherwise `None`."""
    if isinstance(found, Result) and isinstance(found.certificate, Optimal):
        return found.certificate.y
    return None


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with #2, #3 and so on after those that repeat."""
    taken: set[str] = set()
    # Each name keeps its own counter, so that many repeats take linear time.
    candidates: dict[str, Iterator[str]] = {}
    return [fresh_name(candidates.setdefault(name, numbered(name, "#", 2)), taken) for name in names]
