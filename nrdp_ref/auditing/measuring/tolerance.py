"""The one rule by which an error passes: at most tolerance × size + rounding, and at most `absolute`."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from nrdp_ref.auditing.measuring.sums import Sum
from nrdp_ref.auditing.report import DEFAULT_TOLERANCE, Finding, gap_scale
from nrdp_ref.errors import InputError
from nrdp_ref.rationals import ZERO, quote
from nrdp_ref.rationals.arrays import converted

_DEFAULT_MIP_GAP = Fraction(1, 10**4)


class Error(NamedTuple):
    """The absolute and the relative error, as a `Finding` holds them."""

    amount: Fraction
    relative: Fraction | None


class Tolerance(NamedTuple):
    """A relative tolerance of 0 demands exactness, so that rounding excuses nothing either."""

    relative: Fraction
    absolute: Fraction | None = None
    mip_gap: Fraction = ZERO

    def error(self, total: Sum, target: Fraction) -> Error:
        """If the error passes only thanks to rounding, the relative error leaves the rounding out."""
        amount, size = abs(total.value - target), max(total.size, abs(target))
        if (relative := amount / size) > self.relative:
            if not self.admits(total, target):
                return Error(amount, relative)
            relative = max(amount - total.rounding_towards(target), ZERO) / size
        return self._within(amount, relative)

    def given_the_gap(self, error: Error, claimed: Fraction, optimum: Fraction, rounding: Fraction) -> Error:
        """The error of an objective at which an integer solver has stopped, short of the optimum."""
        allowed = self.mip_gap * gap_scale(claimed, optimum) + (rounding if self.relative else ZERO)
        if error.amount > allowed or error.relative is None or error.relative <= self.relative:
            return error
        return self._within(error.amount, ZERO)

    def _within(self, amount: Fraction, relative: Fraction) -> Error:
        """An error that passes, unless it is past the absolute limit."""
        return Error(amount, None if self.absolute is not None and amount > self.absolute else relative)

    def allowance(self, total: Sum) -> Fraction:
        """The largest error that passes."""
        allowed = self.relative * total.size + total.rounding if self.relative else self.relative
        return allowed if self.absolute is None else min(allowed, self.absolute)

    def admits(self, total: Sum, target: Fraction) -> bool:
        facing = Sum(total.value, max(total.size, abs(target)), total.rounding_towards(target))
        return abs(total.value - target) <= self.allowance(facing)

    def rejects(self, faults: Iterable[Finding]) -> bool:
        return any(fault.exceeds(self.relative) for fault in faults)

    @property
    def largest_size(self) -> Fraction | None:
        """The size past which the absolute limit is the stricter one."""
        return self.absolute / self.relative if self.absolute and self.relative else None


USUAL = Tolerance(DEFAULT_TOLERANCE)
"""The tolerance for interpreting a file. A file's meaning must not depend on the caller's tolerance."""


def to_tolerances(relative: object, absolute: object, mip_gap: object = None) -> Tolerance:
    """A caller's limits. A float means the decimal that it prints as."""
    allowed = to_tolerance(relative)
    limit = None if absolute is None else converted(absolute, "decimal", "absolute")
    if limit is not None and limit < 0:
        raise InputError(f"absolute must be at least 0, not {quote(absolute)}")
    allowed = ZERO if limit == 0 else allowed
    if mip_gap is None:
        return Tolerance(allowed, limit, _DEFAULT_MIP_GAP if allowed else ZERO)
    return Tolerance(allowed, limit, to_tolerance(mip_gap, "mip_gap"))


def severity(error: Error | Finding) -> tuple[bool, Fraction, Fraction]:
    """A sort key."""
    return error.relative is None, error.relative or ZERO, error.amount or ZERO


def to_tolerance(tolerance: object, place: str = "tolerance") -> Fraction:
    """A relative error. A float means the decimal that it prints as."""
    exact = converted(tolerance, "decimal", place)
    if not 0 <= exact < 1:
        raise InputError(f"{place} must be at least 0 and below 1, not {quote(tolerance)}")
    return exact
