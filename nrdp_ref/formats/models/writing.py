"""What the MPS and LP writers share: exact spellings of numbers, and names that a format can hold."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import count

from nrdp_ref.errors import InputError, InputWarning
from nrdp_ref.formats.models.reading import HUGE
from nrdp_ref.modelling.names import fresh_name
from nrdp_ref.problem import Column, Row
from nrdp_ref.rationals import MAX_EXPONENT, MAX_NUMBER_LENGTH, format_fraction, format_integer, quote

# Other solvers cut or refuse longer names.
MAX_NAME_LENGTH = 255


class NumberFormatter:
    """Writes numbers without rounding. One that cannot be written raises an error with its `place`."""

    def __init__(self, fractions: bool, width: int | None = None) -> None:
        self.fractions = fractions
        self.width = width

    def number(self, value: Fraction, place: str, *, is_bound: bool = False) -> str:
        # With an exponent, a huge bound would be read as infinite.
        text = _decimal(value, self.width or 24, allow_exponent=not is_bound or abs(value) < HUGE)
        if text is None and not self.fractions:
            raise InputError(
                f"{place}: {quote(value)} has no decimal form; --fractions (fractions=True) writes it "
                "as it is, but most other solvers misread a fraction"
            )
        if text is None or (self.fractions and len(text) > (self.width or MAX_NUMBER_LENGTH)):
            text = format_fraction(value)
        if len(text) > MAX_NUMBER_LENGTH:
            raise InputError(
                f"{place}: a number is past the limit of {MAX_NUMBER_LENGTH:,} characters; shorten it"
            )
        if self.width is not None and len(text) > self.width:
            raise InputError(f"{place}: {quote(value)} needs more than {self.width} characters; use free MPS")
        return text

    def bound(self, value: Fraction, place: str) -> str:
        return self.number(value, place, is_bound=True)


def _decimal(value: Fraction, width: int, allow_exponent: bool) -> str | None:
    """The plain decimal if it fits in `width`, else the shortest form. `None` if it does not terminate."""
    top, bottom = value.as_integer_ratio()
    # 2^a·5^b divides 10^max(a, b), and max(a, b) is below its bit length.
    places = bottom.bit_length() - 1
    scaled, remainder = divmod(abs(top) * 10**places, bottom)
    if remainder:
        return None
    if not scaled:
        return "0"
    padded = format_integer(scaled)
    digits = padded.rstrip("0")
    exponent = len(padded) - len(digits) - places
    if exponent >= 0:
        plain = digits + "0" * exponent
    else:
        plain = f"{digits[:exponent] or 0}.{digits[exponent:].zfill(-exponent)}"
    sign = "-" if top < 0 else ""
    if len(sign + plain) <= width:
        return sign + plain
    spellings = [plain.removeprefix("0")]
    if allow_exponent and abs(exponent) <= MAX_EXPONENT:
        spellings.append(f"{digits}e{exponent:+}")
    return sign + min(spellings, key=len)


def writable_names(
    kind: str,
    constraints: Sequence[Column | Row],
    format: str,
    allowed: Callable[[str], bool],
    max_length: int = MAX_NAME_LENGTH,
) -> list[str]:
    """The names of the rows or columns. Those that the format cannot hold are replaced, with a warning."""
    names = [constraint.name for constraint in constraints]
    taken = set(names)
    changed = [
        k
        for k, name in enumerate(names)
        if not (name.isprintable() and len(name) <= max_length and allowed(name))
    ]
    spare_names = (f"{kind[0]}{number}" for number in count(1))
    for k in changed:
        plain = "".join(char if char.isalnum() or char == "." else "_" for char in names[k])
        for name in (plain, f"_{plain}"):
            if name not in taken and len(name) <= max_length and allowed(name):
                break
        else:
            name = fresh_name(spare_names, taken)
        taken.add(name)
        names[k] = name
    if changed:
        first = changed[0]
        more = f" (and {len(changed) - 1} more like it)" if len(changed) > 1 else ""
        cause = f"{format} cannot hold the {kind} name {quote(constraints[first].name)}"
        warnings.warn(InputWarning(f"{cause}; it is written as {quote(names[first])}{more}"), stacklevel=5)
    return names


def writable_title(name: str) -> str:
    """The problem's name as one printable line."""
    title = "".join(char if char.isprintable() else " " for char in name).strip()
    if title != name:
        warnings.warn(
            InputWarning(f"the problem's name {quote(name)} is written as {quote(title)}"), stacklevel=5
        )
    return title
