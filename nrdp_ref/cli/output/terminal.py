"""Terminal output. Names come from the user, so their control characters are escaped."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from fractions import Fraction

from nrdp_ref.presentation.text import printable
from nrdp_ref.rationals import abbreviate, format_decimal

DIGITS = 10
SHOWN_LINES = 20
_NAME_WIDTH = 30


class Exit:
    """The exit codes. The last two are what a shell reports for SIGINT and SIGPIPE."""

    OK = 0
    FAILED = 1
    BAD_INPUT = 2
    LIMIT = 3
    FAULT = 4
    INTERRUPTED = 130
    CLOSED_PIPE = 141


def say(*lines: str) -> None:
    """Print results on standard output."""
    print("".join(f"{printable(line)}\n" for line in lines), end="")


def say_json(data: object) -> None:
    """Print an object in full. JSON's own escapes keep it ASCII."""
    import json

    print(json.dumps(data, indent=1))


def complain(message: str) -> None:
    """Print a warning or an error on standard error."""
    if sys.stderr is not None:
        print(f"nrdp: {printable(message)}", file=sys.stderr)


def exact(value: Fraction, digits: int = DIGITS) -> str:
    """The exact value, abbreviated if it is long, with a decimal unless it is a short integer."""
    text = abbreviate(value)
    return text if value.denominator == 1 and "." not in text else f"{text} ({format_decimal(value, digits)})"


def shortened(lines: Sequence[object], remedy: str = "") -> list[str]:
    """The first lines of a list, indented, and a count of the rest."""
    return [f"  {line}" for line in lines[:SHOWN_LINES]] + _rest(len(lines), remedy)


def nonzeros(title: str, pairs: Iterable[tuple[str, Fraction]], digits: int = DIGITS) -> list[str]:
    """A table of the nonzero values by name. Only those that are shown are turned into text."""
    entries = [pair for pair in pairs if pair[1]]
    if not entries:
        return [f"{title}: all zero"]
    shown = [(printable(name), value) for name, value in entries[:SHOWN_LINES]]
    width = min(max(len(name) for name, _ in shown), _NAME_WIDTH)
    table = [f"  {name:{width}}  {exact(value, digits)}" for name, value in shown]
    return [f"{title} ({len(entries):,} nonzero):", *table, *_rest(len(entries), "--json lists all")]


def _rest(count: int, remedy: str) -> list[str]:
    if count <= SHOWN_LINES:
        return []
    return [f"  ... and {count - SHOWN_LINES:,} more" + (f" ({remedy})" if remedy else "")]
