"""Drops a long file's padding as it is read: runs of blanks, blank lines and comments.

The remaining text has the same meaning, and `file_line` maps its line numbers back to those of the file.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

from nrdp_ref.errors import InputError

HEAD_LENGTH = 5_000
"""How far into a file we look for signs of its writer. No line is dropped there."""

END_MARKS = "\x1a\0"
"""DOS programs end a file with Ctrl-Z, and some copies are filled up with zeros."""

_LONGEST_RUN = 1_000
_MOST_REPEATED = 4 * 2**20
_NEVER = "(?!)"


class Padding(NamedTuple):
    """A format's padding. The regular expressions match the comments that can safely be dropped."""

    opening: str = _NEVER
    """The start of a line that is a comment to its end."""
    trailing: str = _NEVER
    """The start of such a comment within a line."""
    full_line: str = _NEVER
    """A line that is known to be a comment only at its end."""
    knows_format: bool = True
    """If false, these patterns are provisional, and apply to the current chunk only."""
    may_repeat: bool = True
    """Whether long text may repeat. In a model it cannot, since rows and columns have distinct names."""


class _Shortened(str):
    """Above line `starts[k]`, `dropped[k]` lines are missing."""

    starts: list[int]
    dropped: list[int]


def file_line(text: str, line: int) -> int:
    """The number that a line of the text has in its file."""
    return line + text.dropped[bisect_right(text.starts, line) - 1] if isinstance(text, _Shortened) else line


def head_of(text: str) -> str:
    return text.lstrip()[:HEAD_LENGTH]


def without_padding(chunks: Iterable[str], padding_of: Callable[[str], Padding]) -> str:
    """`padding_of` is given the parts of the file in turn, until it can tell the format."""
    padding_filter = _PaddingFilter(padding_of)
    for chunk in chunks:
        padding_filter.add(chunk)
    return padding_filter.text()


class _PaddingFilter:
    """Each line is handled together with the newline before it, so a newline is prepended to the text."""

    def __init__(self, padding_of: Callable[[str], Padding]) -> None:
        # Highly compressed padding repeats the same chunks, so caching pays.
        self._padding_of, self._runs = lru_cache(8)(padding_of), lru_cache(16)(_runs)
        self._seen: set[int] = set()
        self._repeated = 0
        self._padding = Padding(knows_format=False)
        self._kept: list[str] = []
        self._kept_lines = 0
        self._starts, self._dropped = [0], [0]
        self._head_left = HEAD_LENGTH
        self._open_line = "\n"
        """The start of the last line, which is held back while it is short."""
        self._is_in_comment = False

    def add(self, chunk: str) -> None:
        if "\0" in chunk:
            # A NUL marks binary data or the end of the file. Stop dropping comments, so that it is not lost.
            self._padding, self._is_in_comment = Padding(), False
        if self._is_in_comment:
            chunk = "".join(chunk.partition("\n")[1:])
            self._is_in_comment = not chunk
        part = _with_short_runs(self._open_line + chunk)
        last, before = max(part.rfind("\n"), 0), len(self._kept)
        head = self._end_of_head(part, last)
        if not self._padding.knows_format:
            head = max(head, self._look_for_the_format(part, last))
        self._keep(part[:head])
        self._drop_padding(part[head : last + 1])
        self._hold(part[last:])
        if not self._padding.may_repeat:
            self._refuse_repetition("".join(self._kept[before:]))

    def text(self) -> str:
        self._kept.append(self._open_line)
        text = _Shortened("".join(self._kept)[1:].rstrip(END_MARKS))
        text.starts, text.dropped = self._starts, self._dropped
        return text

    def _look_for_the_format(self, part: str, last: int) -> int:
        """Try to detect the format. Return the end of the lines that the reader needs to detect it too."""
        # Look for the first word only in lines whose start is in this chunk, and that are not held back.
        self._padding = self._padding_of((part[:last] if _is_short(part[last:]) else part).partition("\n")[2])
        if self._padding.knows_format:
            return last
        # Keep one comment, so that the reader can refuse it if it belongs to another format.
        rest = part[:last].lstrip()
        return part.index("\n", last - len(rest)) if rest else 0

    def _end_of_head(self, part: str, last: int) -> int:
        start = len(part) - len(part.lstrip()) if self._head_left == HEAD_LENGTH else 0
        if not self._head_left or start >= last:
            return 0
        end = part.find("\n", start + self._head_left)
        self._head_left = 0 if end >= 0 else self._head_left - (last - start)
        return end if end >= 0 else last

    def _drop_padding(self, lines: str) -> None:
        """Keep all but the last line end, with one blank line for each run of padding."""
        done = 0
        for start, end, line_ends in self._runs(lines, self._padding):
            self._keep(lines[done : start + 1])
            if line_ends > 2:
                self._starts.append(self._kept_lines + 1)
                self._dropped.append(self._dropped[-1] + line_ends - 2)
            done = end - 1
        self._keep(lines[done:-1])

    def _hold(self, line: str) -> None:
        self._open_line = line if _is_short(line) else ""
        if not self._open_line:
            comment = re.search(rf"\A\n{self._padding.opening}|{self._padding.trailing}", line)
            self._is_in_comment |= comment is not None and comment.end() + HEAD_LENGTH < len(line)
            self._keep(line[: comment.end() + HEAD_LENGTH] if comment else line)

    def _refuse_repetition(self, kept: str) -> None:
        """Refuse massive repetition. It may be padding, but only a parser could drop it safely."""
        self._repeated += len(kept) if hash(kept) in self._seen and not _is_short(kept) else 0
        self._seen.add(hash(kept))
        if self._repeated > _MOST_REPEATED:
            cause = f"the same text repeats again and again for over {_MOST_REPEATED // 2**20} MiB; remove it"
            raise InputError(cause, line=self._kept_lines + self._dropped[-1])

    def _keep(self, text: str) -> None:
        self._kept.append(text)
        self._kept_lines += text.count("\n")


def _is_short(text: str) -> bool:
    return len(text) <= 2 * HEAD_LENGTH


def _runs(lines: str, padding: Padding) -> list[tuple[int, int, int]]:
    """The start, the end and the number of line ends of each run of lines that are padding."""
    # The lookahead for a word is only an optimisation.
    runs = re.finditer(rf"\n(?! *\w)(?:\s*\n|{padding.opening}.*\n|(?:{padding.full_line})\n)+", lines)
    return [(*run.span(), run[0].count("\n")) for run in runs]


def _with_short_runs(text: str) -> str:
    """Cut each run of blanks or end marks to `_LONGEST_RUN` characters, which keeps its meaning."""
    plain = text.replace("\t", " ").replace("\xa0", " ")
    if " " * _LONGEST_RUN in plain:
        text = re.sub(f"(?<![ \t\xa0])([ \t\xa0]{{{_LONGEST_RUN}}})[ \t\xa0]+", r"\1", text)
    for mark in END_MARKS:
        text = re.sub(f"{mark}{{{_LONGEST_RUN},}}", mark * _LONGEST_RUN, text) if mark in text else text
    return text
