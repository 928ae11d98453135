"""Sentences and tables that fit the terminal, or 80 columns without one. Words are never split."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest

Rows = Sequence[Sequence[str]]

_GAP = "  "
_WIDEST_ALIGNED = 48
# `printable` escapes this character in a user's text, so any that remains is ours.
_NO_BREAK = "\N{NO-BREAK SPACE}"


def unbroken(*words: str) -> str:
    """Words that stay on one line."""
    return " ".join(words).replace(" ", _NO_BREAK)


def paragraph(text: str, indent: str = "") -> list[str]:
    """Later lines of an indented paragraph are indented twice."""
    return _wrapped(text, _terminal_width(), indent)


def fits(rows: Rows) -> bool:
    return _excess(_widths(rows)) <= 0


def room_beside(rows: Rows) -> int:
    """The width that is left for one more column."""
    return max(0, -_excess([*_widths(rows), 0]))


def table(rows: Rows, *, wraps: bool = True) -> list[str]:
    """Indented and aligned. Where that is too wide, the cells of the widest columns take several lines.

    Without `wraps`, each row stays on one line, and a very wide cell misaligns only its own row.
    """
    if not wraps:
        widths = _widths([[cell if len(cell) <= _WIDEST_ALIGNED else "" for cell in row] for row in rows])
        return [_aligned(row, widths) for row in rows]
    widths = _widths(rows)
    least = _widths([[max(cell.split(" "), key=len) for cell in row] for row in rows])
    while _excess(widths) > 0 and (loose := [k for k, width in enumerate(widths) if width > least[k]]):
        widths[max(loose, key=widths.__getitem__)] -= 1
    lines = (line for row in rows for line in zip_longest(*map(_wrapped, row, widths), fillvalue=""))
    return [_aligned(line, widths) for line in lines]


def _aligned(cells: Sequence[str], widths: Sequence[int]) -> str:
    return "".join(_GAP + cell.ljust(width) for cell, width in zip(cells, widths, strict=True)).rstrip()


def _widths(rows: Rows) -> list[int]:
    return [max(1, *map(len, column)) for column in zip(*rows, strict=True)]


def _excess(widths: Sequence[int]) -> int:
    return sum(widths) + len(_GAP) * len(widths) - _terminal_width()


def _terminal_width() -> int:
    # This import, and the next, would slow the start of commands that wrap nothing.
    from shutil import get_terminal_size

    return get_terminal_size().columns


def _wrapped(text: str, width: int, indent: str = "") -> list[str]:
    from textwrap import wrap

    lines = wrap(
        text,
        width,
        initial_indent=indent,
        subsequent_indent=2 * indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return [line.replace(_NO_BREAK, " ") for line in lines]
