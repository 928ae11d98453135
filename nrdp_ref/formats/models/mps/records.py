"""Splits the lines of MPS, free or fixed, into headers and records of fields."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from nrdp_ref.errors import InputError
from nrdp_ref.formats.models.reading import ModelReader

KEEP_FREE_ROWS = "* nrdp: further N rows are free rows"
"""A comment that makes the reader keep further N rows as free rows, instead of ignoring them."""

Records = Iterator[list[str]]

_FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_FIXED_GAPS = ((0, 1), (3, 4), (12, 14), (22, 24), (36, 39), (47, 49), (61, 72))
UNSUPPORTED = {
    **dict.fromkeys(("QUADOBJ", "QUADS", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic terms"),
    **dict.fromkeys(("SOS", "SETS"), "special ordered sets"),
    "CSECTION": "cones",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    **dict.fromkeys(("PWLOBJ", "PWLNAM", "PWLCON"), "piecewise-linear functions"),
    **dict.fromkeys(("LAZYCONS", "USERCUTS", "DELAYEDROWS", "MODELCUTS"), "lazy constraints and user cuts"),
    "SCENARIOS": "scenarios",
}
_HEADERS_WITH_TEXT = {
    "NAME",
    "OBJSENSE",
    "OBJSENS",
    "OBJNAME",
    "QSECTION",
    "QCMATRIX",
    "CSECTION",
    "SCENARIOS",
}
_HEADERS = {"ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA", *_HEADERS_WITH_TEXT, *UNSUPPORTED}


class RecordReader(ModelReader):
    """A reader that takes the lines in turn. `kinds` has the type of each row that is declared so far."""

    def __init__(self, text: str, fixed: bool) -> None:
        super().__init__(text)
        self.all_lines = text.rstrip().split("\n")
        self.lines = enumerate(self.all_lines, 1)
        self.fixed = fixed
        self.ambiguous_line = 0
        """A line of free MPS that has another meaning in fixed MPS."""
        self.split: Callable[[str], list[str]] = self._uncommented if "$" in text else str.split
        self.header: list[str] = []
        self.keep_free_rows = False
        self.kinds: dict[str, str] = {}

    def _records(self) -> Records:
        """The fields of each line up to the next header, which is left in `header`."""
        split = self._fixed_fields if self.fixed else self.split
        for number, line in self.lines:
            last, self.line = self.line, number
            if line and line[0] == " " and len(fields := split(line)) > 1:
                yield fields
            elif line[:1] == "*" or line.strip() in ("", "*"):
                self.keep_free_rows |= line.strip() == KEEP_FREE_ROWS
                self.line = last
            elif _is_header(line):
                self.header = line.strip().split(maxsplit=1)
                return
            else:
                yield split(line)
        self.header = []

    def _note_blank_in_name(self) -> None:
        line = self.all_lines[self.line - 1]
        if (
            not self.fixed
            and (line[:4] + line[12:14]).isspace()
            and line[14:15].strip()
            and " " in line[4:12].strip()
        ):
            self.ambiguous_line = self.ambiguous_line or self.line

    def _starts_comment(self, field: str) -> bool:
        return field.startswith("$") and field not in self.kinds and field not in self.columns

    def _uncommented(self, line: str) -> list[str]:
        fields = line.split()
        if "$" in line:
            for k, field in enumerate(fields[2:], 2):
                if self._starts_comment(field):
                    return fields[:k]
        return fields

    def _fixed_fields(self, line: str) -> list[str]:
        if len(line.split()) < 2:
            return line.split()
        for start in (14, 39):
            if self._starts_comment(line[start : start + 8].strip()) and line[:start].strip():
                line = line[:start]
        if any(line[start:end].strip() for start, end in _FIXED_GAPS):
            raise InputError(
                "a name with blanks needs fixed MPS, but this line is not in its columns; "
                "align it, or take the blanks out of the names"
            )
        return [field for start, end in _FIXED_FIELDS if (field := line[start:end].strip())] or line.split()

    def _argument(self, records: Records) -> str:
        """The value of a header that has it on the same line or on the next."""
        keyword, *values = self.header
        line = self.line
        for fields in records:
            values.append(" ".join(fields))
            line = self.line
        self.line = line
        if len(values) != 1:
            raise InputError(f"{keyword} takes one value, not {len(values)}")
        return values[0]


def _is_header(line: str) -> bool:
    """A keyword alone on its line, or one that takes text and stands in the first column."""
    keyword, *rest = line.upper().split()
    return keyword in _HEADERS_WITH_TEXT and not line[0].isspace() if rest else keyword in _HEADERS
