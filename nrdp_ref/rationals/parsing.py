"""Parses decimals and fractions exactly."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction

from nrdp_ref.errors import InputError
from nrdp_ref.rationals.formatting import ALWAYS_CONVERTIBLE_DIGITS, quote
from nrdp_ref.rationals.long import accelerated, fraction, power_of_ten

MAX_NUMBER_LENGTH = 100_000
MAX_EXPONENT = 10_000
MAX_TOTAL_DIGITS = 100_000_000
ORDINARY_DIGITS = 400
"""Enough for any double. Numbers up to this length take little memory, and do not count towards the total."""

_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eEdD]([+-]?)([0-9]+))?")
_digits_left: ContextVar[int | None] = ContextVar("digits_left", default=None)


@contextmanager
def limited_digits(allowance: int = 0) -> Iterator[None]:
    """Limit the total digits parsed inside the block. The seven characters 1e10000 alone expand to 4 KB."""
    before = _digits_left.set(MAX_TOTAL_DIGITS + allowance)
    try:
        yield
    finally:
        _digits_left.reset(before)


def parse_number(text: str, max_length: int = MAX_NUMBER_LENGTH) -> Fraction:
    """Read `0.1`, `-2.5D1` or `1/3` exactly."""
    if len(text) > max_length:
        raise InputError(
            f"a number of {len(text):,} characters is past the limit of {max_length:,}; shorten it"
        )
    dividend, slash, divisor = text.replace("−", "-").partition("/")
    top, bottom = _parse_decimal(dividend.strip(), text)
    if not slash:
        return fraction(top, bottom)
    divisor_top, divisor_bottom = _parse_decimal(divisor.strip(), text)
    if not divisor_top:
        raise InputError(f"{quote(text)} divides by zero; correct its denominator")
    return fraction(top * divisor_bottom, bottom * divisor_top)


def _parse_decimal(part: str, text: str) -> tuple[int, int]:
    """A numerator and a denominator."""
    match = _DECIMAL.fullmatch(part)
    if match is None:
        raise InputError(f"{quote(text)} is not a finite number; write one like 2, -0.5, 1e-3 or 1/3")
    sign, integer_part, decimals, exponent_sign, exponent = match.groups("")
    shift = -len(decimals)
    if exponent := exponent.lstrip("0"):
        if len(exponent) > len(str(MAX_EXPONENT)) or int(exponent) > MAX_EXPONENT:
            raise InputError(
                f"the exponent of {quote(text)} is past the limit of {MAX_EXPONENT:,}; rescale the model"
            )
        shift += int(exponent_sign + exponent)
    written = integer_part + decimals
    if (length := max(len(written), len(written) + shift, -shift)) > ORDINARY_DIGITS:
        _count(length)
    digits = -_parse_digits(written) if sign == "-" else _parse_digits(written)
    return (digits * power_of_ten(shift), 1) if shift >= 0 else (digits, power_of_ten(-shift))


def _count(digits: int) -> None:
    if (left := _digits_left.get()) is not None:
        if digits > left:
            raise InputError(
                "written out in full, the long numbers up to here are past the limit of "
                f"{MAX_TOTAL_DIGITS:,} digits in all; use smaller exponents or fewer digits"
            )
        _digits_left.set(left - digits)


def _parse_digits(digits: str) -> int:
    """Divide and conquer: `int(digits)` takes quadratic time, and refuses long input."""
    if len(digits) <= ALWAYS_CONVERTIBLE_DIGITS:
        return int(digits)
    half = len(digits) // 2
    return accelerated(_parse_digits(digits[:-half])) * power_of_ten(half) + _parse_digits(digits[-half:])
