"""Exact substitution into triangular equations, whose short coefficients make it cheaper than lifting."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from nrdp_ref.linalg.arithmetic import Arithmetic
from nrdp_ref.linalg.vectors import Scaled
from nrdp_ref.runtime.clock import Clock

Equation = tuple[int, Mapping[Any, int], int]
"""An equation, and the one unknown that is left in it once the earlier ones are solved."""


def substitute(known: Scaled, equations: Iterable[Equation], arithmetic: Arithmetic, clock: Clock) -> Scaled:
    """`known`, which is used up, with the unknown of each equation added."""
    numerators, denominator = known
    # What else each entry is divided by. These stay apart until the end, so one pivot rescales nothing.
    divisors: dict[int, int] = {}
    for unknown, coefficients, right in equations:
        clock.tick()
        terms = [(key, entry) for key, entry in coefficients.items() if key in numerators]
        if (common := arithmetic.lcm(*{divisors[key] for key, _ in terms if key in divisors})) == 1:
            total = right * denominator - sum([entry * numerators[key] for key, entry in terms])
        else:
            products = [entry * (common // divisors.get(key, 1)) * numerators[key] for key, entry in terms]
            total = right * common * denominator - sum(products)
        if total:
            pivot = coefficients[unknown]
            shared = arithmetic.gcd(total, pivot) * (1 if pivot > 0 else -1)
            numerators[unknown] = total // shared
            if (divisor := common * (pivot // shared)) != 1:
                divisors[unknown] = divisor
    if not divisors:
        return known
    common = arithmetic.lcm(*set(divisors.values()))
    return Scaled(
        {key: value * (common // divisors.get(key, 1)) for key, value in numerators.items()},
        denominator * common,
    )
