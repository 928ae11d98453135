"""Points that the caller believes to be feasible. Each is verified exactly, and a bad one gets a warning."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Mapping, Set
from contextlib import suppress
from os import PathLike
from typing import Any

from nrdp_ref.certificate import Vector
from nrdp_ref.claim import Claim, by_position
from nrdp_ref.errors import InputError, InputWarning
from nrdp_ref.integer.heuristics.completion import (
    NOISE,
    Subsolver,
    Values,
    completion,
    rounded_integers,
    violated,
    without_leaks,
)
from nrdp_ref.integer.stopping import checked_objective
from nrdp_ref.presentation.text import number
from nrdp_ref.problem import Problem, Row
from nrdp_ref.rationals import ZERO, quote
from nrdp_ref.rationals.arrays import converted
from nrdp_ref.result import LimitReached, Result
from nrdp_ref.runtime.clock import OutOfTime


def best_witness(problem: Problem, given: Any, best_point: Subsolver) -> Vector | None:
    """The best exact point that the witnesses lead to, of those that are verified within the time limit."""
    points, witnesses = [], _listed(given)
    for place, witness in enumerate(witnesses, 1):
        source = witness._details.source if isinstance(witness, Claim) else None
        subject = "the witness" if source or len(witnesses) == 1 else f"witness {place}"
        try:
            point, complaint = _verified(problem, witness, best_point)
        except OutOfTime:
            point, complaint = None, "is not used: the time limit was reached before it was verified"
        if complaint:
            warnings.warn(InputWarning(f"{subject} {complaint}", source), stacklevel=3)
        points += [] if point is None else [point]
    return best_of(problem, points)


def best_of(problem: Problem, points: Iterable[Vector]) -> Vector | None:
    best = max if problem.maximize else min
    return best(points, key=lambda x: checked_objective(problem, x), default=None)


def _listed(given: Any) -> list[Any]:
    """A list of numbers is one point. Any other list holds several witnesses."""
    is_list = isinstance(given, list | tuple) or getattr(given, "ndim", 1) > 1
    witnesses = list(given) if is_list and (not len(given) or any(map(_is_witness, given))) else [given]
    for witness in witnesses:
        if not _is_witness(witness):
            raise InputError(
                "witness must be a point (a list, or a dict by name), a Claim, a Result or a list of these, "
                f"not {quote(witness)}; read_solution makes a Claim from a file"
            )
    return witnesses


def _is_witness(item: object) -> bool:
    if isinstance(item, str | bytes | Set | PathLike) or getattr(item, "ndim", 1) == 0:
        return False
    return isinstance(item, Claim | Result | LimitReached | Mapping | Iterable)


def _verified(problem: Problem, witness: Any, best_point: Subsolver) -> tuple[Vector | None, str | None]:
    """The exact point, and what is wrong with the witness."""
    if not problem.integers:
        return None, "is not used: only an integer program needs one"
    try:
        x = _values(problem, witness)
    except InputError as error:
        return None, f"is not used: {error}"
    if _is_exact(problem, x):
        # Solving for its continuous columns may improve it, but it stands without that.
        with suppress(OutOfTime):
            return completion(problem, rounded_integers(problem, x), best_point), None
        return tuple([value or ZERO for value in x]), None
    # A MIP start often lists the integer columns alone, and the zeros of the others then mean nothing.
    continuous = set(range(len(x))).difference(problem.integers)
    if not any(x[j] for j in continuous):
        x = [None if j in continuous else value for j, value in enumerate(x)]
    point = completion(problem, rounded_integers(problem, x), best_point)
    fault = next(_faults(problem, x, with_noise=point is None), None)
    if point is None and (repaired := without_leaks(problem, x)):
        point = completion(problem, repaired, best_point)
    if point is None:
        solution = "no feasible point was found that has its integer values"
        return None, f"is not used: {fault}, and {solution}" if fault else f"is not used: {solution}"
    objective = number(checked_objective(problem, point))
    return (
        point,
        fault and f"is not feasible: {fault}; it was repaired to a point with the objective {objective}",
    )


def _values(problem: Problem, witness: Any) -> Values:
    given = witness
    if isinstance(witness, Claim | Result | LimitReached):
        given = witness.x if isinstance(witness, Claim) else witness.values
    if given is None:
        raise InputError("it holds no point")
    return [
        None if item is None else converted(item, "exact", f"column {quote(column.name)}")
        for item, column in zip(by_position(given, problem.columns, "x"), problem.columns, strict=True)
    ]


def _is_exact(problem: Problem, x: Values) -> bool:
    if None in x or any(x[j] != integer for j, integer in rounded_integers(problem, x).items()):
        return False
    return not any(violated(problem, x))


def _faults(problem: Problem, x: Values, *, with_noise: bool) -> Iterator[str]:
    """What is wrong with the witness's own values, the plainest first."""
    fixed = rounded_integers(problem, x)
    for j, integer in fixed.items():
        if (value := x[j]) is not None and abs(value - integer) > NOISE:
            yield f"the integer column {quote(problem.columns[j].name)} is {number(value)}"
    rounding = "" if all(x[j] == fixed[j] for j in fixed) else " once the integer values are rounded"
    ranked = sorted(
        violated(problem, x), key=lambda v: (v.is_noise, isinstance(v.constraint, Row), -v.amount)
    )
    for constraint, amount, is_noise in ranked:
        if with_noise or not is_noise:
            kind = "row" if isinstance(constraint, Row) else "a bound of column"
            yield f"{kind} {quote(constraint.name)} is violated by {number(amount, 3)}{rounding}"
