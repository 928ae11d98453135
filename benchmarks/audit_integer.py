"""Audit each installed solver's own files on integer programs, and confirm each verdict apart from the audit.

example:
  python -m benchmarks.audit_integer --work audits

The random problems are small enough for their optima to come from enumeration. The exit code is 1 if any file
is refused, any `wrong` is not confirmed, or any file passes that enumeration refutes.
"""

from __future__ import annotations

import argparse
import random
import sys
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product
from math import ceil, floor

from benchmarks.audit_random import Truth, add_arguments, confirmed_fault, solved, tally
from nrdp_ref.claim import Claim
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import ONE
from nrdp_ref.result import Result
from nrdp_ref.solver import solve

_MIP_GAP, _CLEARLY, _TOLERANCE = Fraction(1, 10**4), Fraction(1, 10**5), Fraction(1, 10**6)
_MOST_POINTS = 1_000


def random_problem(seed: int) -> Problem:
    """Up to 4 integer columns with a few values each, up to 4 others, and perhaps big-M rows."""
    draw = random.Random(seed)

    def number(size: int = 9) -> Fraction:
        return Fraction(draw.randint(-size, size), draw.choice([1, 1, 1, 2, 10]))

    columns = []
    for j in range(draw.randint(1, 4)):
        lower = number(3) if draw.random() < 0.25 else Fraction(0)
        columns.append(Column(f"n{j}", number(), lower, lower + draw.choice([1, 1, 2, 3])))
    integers = tuple(range(len(columns)))
    for j in range(draw.randint(0, 4)):
        columns.append(Column(f"x{j}", number(), Fraction(0), draw.choice([None, 1 + abs(number(50))])))
    rows = []
    for i in range(draw.randint(1, 5)):
        entries = tuple((j, number()) for j in range(len(columns)) if draw.random() < 0.7)
        middle = sum((a * ((columns[j].lower or 0) + 1) for j, a in entries), Fraction(0))
        lower, upper = middle - abs(number()), middle + abs(number())
        bounds = draw.choices([(lower, None), (None, upper), (lower, upper), (upper, upper)], [4, 4, 1, 1])
        rows.append(Row(f"c{i}", entries, *bounds[0]))
    for j in range(len(integers), len(columns)):
        if draw.random() < 0.3:
            entries = ((draw.choice(integers), Fraction(-(10 ** draw.randint(2, 9)))), (j, Fraction(1)))
            rows.append(Row(f"m{j}", entries, None, Fraction(0)))
    return Problem(tuple(columns), tuple(rows), draw.random() < 0.5, integers=integers)


@cache
def enumerated(problem: Problem) -> Truth:
    """The status and the optimum, from an LP for each integer point. With too many, from `solve`."""
    choices, count = [], Fraction(1)
    for _, _, lower, upper in map(problem.columns.__getitem__, problem.integers):
        if lower is None or upper is None or (count := count * (upper - lower + 1)) > _MOST_POINTS:
            return solved(problem)
        choices.append(map(Fraction, range(ceil(lower), floor(upper) + 1)))
    results = [_fixed(problem, values) for values in product(*choices)]
    if any(result.status == "unbounded" for result in results):
        return "unbounded", None
    optima = [result.objective for result in results if result.objective is not None]
    return ("optimal", (max if problem.maximize else min)(optima)) if optima else ("infeasible", None)


def _fixed(problem: Problem, values: Sequence[Fraction]) -> Result:
    columns = list(problem.columns)
    for j, value in zip(problem.integers, values, strict=True):
        columns[j] = columns[j]._replace(lower=value, upper=value)
    return solve(replace(problem, columns=tuple(columns), integers=()))


def integer_fault(problem: Problem, claim: Claim) -> str | None:
    """What is plainly false in the claim, by arithmetic that shares nothing with the audit."""
    truth = _, optimum = enumerated(problem)
    point = Claim(claim.status, claim.x)
    if fault := confirmed_fault(problem, point, truth):
        return fault
    values = [] if claim.objective is None else [claim.objective]
    if claim.x is not None:
        if any(abs(claim.x[j] - round(claim.x[j])) > _TOLERANCE for j in problem.integers):
            return "integrality"
        if _misses_a_row(problem, claim.x):
            return "point"
        values.append(
            problem.constant + sum(c.cost * x for c, x in zip(problem.columns, claim.x, strict=True))
        )
        rest = _fixed(problem, [Fraction(round(claim.x[j])) for j in problem.integers])
        if rest.status == "infeasible" or _loss(problem, values[-1], rest.objective) < -_CLEARLY:
            return "rounding"
    losses = [_loss(problem, value, optimum) for value in values]
    if any(loss < -_CLEARLY or (loss > _MIP_GAP and claim.status == "optimal") for loss in losses):
        return "objective"
    return None


def _misses_a_row(problem: Problem, x: Sequence[Fraction]) -> bool:
    """Each row as it reads with the integer values put in, where a big M is no part of it."""
    integers = set(problem.integers)
    # Where a point is printed in full, a smaller miss is plain too.
    is_in_full = any(value.denominator >= 10**14 for value in x)
    for _, entries, lower, upper in problem.rows:
        switched = sum((a * round(x[j]) for j, a in entries if j in integers), Fraction(0))
        terms = [a * x[j] for j, a in entries if j not in integers]
        value = sum(terms, Fraction(0))
        nearest = value if lower is None else max(value, lower - switched)
        nearest = nearest if upper is None else min(nearest, upper - switched)
        allowed = _TOLERANCE * max(ONE, abs(nearest)) * Fraction(101, 100)
        if abs(value - nearest) > allowed + (0 if is_in_full else _CLEARLY * sum(map(abs, terms))):
            return True
    return False


def _loss(problem: Problem, value: Fraction, optimum: Fraction | None) -> Fraction:
    if optimum is None:
        return Fraction(0)
    return (optimum - value if problem.maximize else value - optimum) / max(ONE, abs(value), abs(optimum))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add_arguments(parser)
    arguments = parser.parse_args()
    return tally(map(random_problem, range(arguments.examples)), arguments, integer_fault)


if __name__ == "__main__":
    sys.exit(main())
