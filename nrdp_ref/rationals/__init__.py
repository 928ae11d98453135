"""Parses, converts and formats exact numbers. No value is rounded to a double on the way."""

from nrdp_ref.rationals.conversion import (
    ONE,
    ZERO,
    BoundKind,
    Floats,
    require_floats_option,
    to_bound,
    to_fraction,
)
from nrdp_ref.rationals.formatting import abbreviate, format_decimal, format_fraction, format_integer, quote
from nrdp_ref.rationals.long import from_lowest_terms
from nrdp_ref.rationals.parsing import MAX_EXPONENT, MAX_NUMBER_LENGTH, parse_number

__all__ = [
    "MAX_EXPONENT",
    "MAX_NUMBER_LENGTH",
    "ONE",
    "ZERO",
    "BoundKind",
    "Floats",
    "abbreviate",
    "format_decimal",
    "format_fraction",
    "format_integer",
    "from_lowest_terms",
    "parse_number",
    "quote",
    "require_floats_option",
    "to_bound",
    "to_fraction",
]
