"""Cells and numbers as spreadsheets and people write them."""

from __future__ import annotations

import csv
import re
from collections.abc import Sequence

from nrdp_ref.formats.solutions.lines import Line
from nrdp_ref.rationals import quote

SEPARATORS = ("\t", ";", ",", "=", ":", " ")

_SPACED_THOUSANDS = re.compile(r"(?<=[0-9])[\s'’](?=[0-9]{3}(?![0-9]))")
_GROUPED = {
    mark: re.compile(rf"[+−-]?[1-9][0-9]{{0,2}}(?:\{group}[0-9]{{3}})+(?:\{mark}[0-9]*)?")
    for mark, group in ((".", ","), (",", "."))
}


def cells(text: str, separator: str) -> list[str]:
    if '"' not in text:
        parts = text.split() if separator == " " else text.split(separator)
    else:
        try:
            parts = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            parts = [text]
    return [part.strip() for part in parts]


def plain_numbers(entries: Sequence[tuple[Line, str]], separator: str) -> list[str]:
    """Normalise decimal marks and digit grouping. The file's other numbers decide what 1,234 means."""
    texts = [_SPACED_THOUSANDS.sub("", text) for _, text in entries]
    marks = {mark for text in texts if (mark := _decimal_mark(text))}
    # Where the comma is the decimal mark, spreadsheets separate cells by semicolons.
    if not marks and separator == ";" and any("," in text for text in texts):
        marks = {","}
    plain = []
    for (line, _), text in zip(entries, texts, strict=True):
        mark = _decimal_mark(text) or ("," if marks == {","} else ".")
        if ("," in text and len(marks) != 1) or ("." in text and len(marks) > 1):
            raise line.error(f"{quote(text)} is ambiguous; write numbers like 1234.5 throughout")
        if _GROUPED[mark].fullmatch(text):
            text = text.replace("," if mark == "." else ".", "")
        plain.append(text.replace(",", "."))
    return plain


def _decimal_mark(text: str) -> str | None:
    """The mark that this number must be read with, if only one fits."""
    fitting = [
        mark
        for mark, group in ((".", ","), (",", "."))
        if _GROUPED[mark].fullmatch(text) or (group not in text and text.count(mark) <= 1)
    ]
    return fitting[0] if len(fitting) == 1 else None
