"""Whether a variable's domain is an interval, of the reals or of the integers.

Pyomo's `get_interval` takes some unions with holes for intervals, so the ranges are read here.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from pyomo.core.base.range import NumericRange

from nrdp_ref.errors import InputError
from nrdp_ref.rationals import quote


def is_integer(domain: Any) -> bool:
    """True for consecutive integers, and false for a real interval. Any other domain is refused."""
    ranges = list(domain.ranges())
    if ranges and all(isinstance(part, NumericRange) for part in ranges):
        if all(map(_is_integral, ranges)) and _is_connected(ranges, step=1):
            return True
        if not any(part.step for part in ranges) and _is_connected(ranges, step=0):
            return False
    raise InputError(
        f"the domain {quote(str(domain))} is neither an interval nor consecutive integers;"
        " state it with integer variables and constraints"
    )


def _is_integral(part: Any) -> bool:
    return bool(part.start % 1 == 0 and (abs(part.step) == 1 or part.start == part.end))


def _is_connected(ranges: Sequence[Any], step: int) -> bool:
    (_, reach), *others = sorted(sorted((part.start, part.end)) for part in ranges)
    for start, end in others:
        if start > reach + step:
            return False
        reach = max(reach, end)
    return True
