"""Python 3.10 pickles a `Fraction` as text, which fails past 4,300 digits. Our classes work around that."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, TypeVar

from nrdp_ref.rationals.formatting import ALWAYS_CONVERTIBLE_DIGITS

_Class = TypeVar("_Class", bound=type)


def holds_fractions(kind: _Class) -> _Class:
    """Class decorator that lets instances pickle with long fractions. Other classes are not affected."""
    if sys.version_info < (3, 11):
        setattr(kind, "__reduce_ex__", _reduced)  # noqa: B010
    return kind


def _reduced(holder: object, protocol: int) -> Any:
    if not _has_long_fraction(holder):
        return object.__reduce_ex__(holder, protocol)
    import io
    import pickle

    class Pickler(pickle.Pickler):
        def reducer_override(self, part: Any) -> Any:
            if type(part) is Fraction:
                return Fraction, part.as_integer_ratio()
            is_ours = getattr(type(part), "__reduce_ex__", None) is _reduced
            return object.__reduce_ex__(part, protocol) if is_ours else NotImplemented

    Pickler(inner := io.BytesIO(), protocol).dump(holder)
    return pickle.loads, (inner.getvalue(),)


def _has_long_fraction(value: object) -> bool:
    if isinstance(value, Fraction):
        return max(abs(value.numerator), value.denominator).bit_length() > 3 * ALWAYS_CONVERTIBLE_DIGITS
    parts: Iterable[object] = ()
    if isinstance(value, tuple | list):
        parts = value
    elif isinstance(value, dict):
        parts = value.values()
    elif type(value).__module__.startswith("nrdp_ref.") or type(value).__reduce_ex__ is _reduced:
        parts = getattr(value, "__dict__", {}).values()
    return any(map(_has_long_fraction, parts))
