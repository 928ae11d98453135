"""From approximate values to an exact point: round and fix the integer columns, and solve for the rest."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from nrdp_ref.certificate import Vector
from nrdp_ref.modelling.algebra import Constraint, substituted, violation
from nrdp_ref.modelling.edits import changed, without_columns
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ONE, ZERO

Subsolver = Callable[[Problem], Vector | None]
"""The best point that a short, exact solve finds, if any. At the time limit it raises `OutOfTime`."""

Values = Sequence[Fraction | None]
"""A value for each column, or `None` where it is not known."""

# A smaller violation, relative to the terms, may come from a solver's tolerance or from printing six digits.
NOISE = Fraction(1, 10**5)


class Violated(NamedTuple):
    constraint: Constraint
    amount: Fraction
    is_noise: bool


def rounded_integers(problem: Problem, x: Values) -> dict[int, Fraction]:
    return {j: Fraction(round(value)) for j in problem.integers if (value := x[j]) is not None}


def completion(problem: Problem, fixed: Mapping[int, Fraction], best_point: Subsolver) -> Vector | None:
    """The best point that has these values, or `None` if none is found."""
    if any(violation(problem.columns[j], value) for j, value in fixed.items()):
        return None
    rest = without_columns(problem, fixed)
    if any(violation(row, ZERO) for row in rest.rows if not row.entries):
        return None
    if (found := best_point(changed(rest, rows=[row for row in rest.rows if row.entries]))) is None:
        return None
    others = iter(found)
    return tuple([fixed[j] if j in fixed else next(others) for j in range(len(problem.columns))])


def violated(problem: Problem, x: Values) -> Iterator[Violated]:
    """The bounds and rows that x violates once its integer values are rounded.

    The integer terms do not count towards the size of a row, so a big M cannot make a violation noise.
    """
    fixed = rounded_integers(problem, x)
    for j, column in enumerate(problem.columns):
        if (value := fixed.get(j, x[j])) is not None and (amount := violation(column, value)):
            yield Violated(column, amount, j not in fixed and amount <= NOISE * max(ONE, abs(value)))
    for row in problem.rows:
        if all(x[j] is not None for j, _ in row.entries):
            rest = substituted(row, fixed)
            terms = [a * value for j, a in rest.entries if (value := x[j])]
            if amount := violation(rest, sum(terms, ZERO)):
                yield Violated(row, amount, amount <= NOISE * max(ONE, sum(map(abs, terms), ZERO)))


def without_leaks(problem: Problem, x: Values) -> dict[int, Fraction] | None:
    """The integer values, rounded the other way where they leak. `None` if none does.

    A value leaks if it is so near an integer as to pass for one, and yet holds a big-M row open. Rounding it
    away from that integer opens the row properly.
    """
    fixed = rounded_integers(problem, x)
    if all(x[j] == value for j, value in fixed.items()):
        return None
    changes = {}
    for constraint, amount, is_noise in violated(problem, x):
        entries = () if is_noise else getattr(constraint, "entries", ())
        slips = {j: (value - fixed[j], a) for j, a in entries if j in fixed and (value := x[j]) is not None}
        for j, (slip, a) in slips.items():
            if abs(a * slip) * 2 * len(slips) >= amount:
                changes[j] = fixed[j] + (1 if slip > 0 else -1)
    return fixed | changes if changes else None
