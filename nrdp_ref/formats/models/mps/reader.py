"""Reads the sections of MPS."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from typing import NoReturn

from nrdp_ref.errors import InputError
from nrdp_ref.formats.models.mps.records import UNSUPPORTED, RecordReader, Records
from nrdp_ref.formats.models.reading import (
    ModelReader,
    first_to_succeed,
    is_infinity,
    not_linear,
)
from nrdp_ref.formats.padding import head_of
from nrdp_ref.problem import Row
from nrdp_ref.rationals import ONE, ZERO, BoundKind, quote

# A part of each `mps_header` in dialects.py.
_WRITER_SIGNATURES = ("Problem:", "*SENSE:", "OBJROW", "ENCODING=", "*<meta", "MPModelProtoExporter")
_SENSES = {
    "MIN": False,
    "MINIMIZE": False,
    "MINIMISE": False,
    "MAX": True,
    "MAXIMIZE": True,
    "MAXIMISE": True,
}
_VALUED_BOUNDS: dict[str, tuple[BoundKind, ...]] = {
    "LO": ("lower",),
    "UP": ("upper",),
    "FX": ("lower", "upper"),
    "LI": ("lower",),
    "UI": ("upper",),
}
_PLAIN_BOUNDS: dict[str, dict[BoundKind, str]] = {
    "MI": {"lower": "-inf"},
    "PL": {"upper": "inf"},
    "FR": {"lower": "-inf", "upper": "inf"},
    "BV": {"lower": "0", "upper": "1"},
}


def read(text: str, fixed: bool) -> ModelReader:
    """Try the requested layout, free or fixed, and then the other. Only fixed MPS has blanks in names."""
    reader = first_to_succeed(_MpsReader(text, layout) for layout in (fixed, not fixed))
    if fixed and not reader.fixed:
        reader.line = 1
        reader.warn("the file is not valid as fixed MPS, so it is read as free MPS")
    elif line := reader.ambiguous_line:
        with suppress(InputError):
            reader = first_to_succeed([_MpsReader(text, fixed=True)])
        reader.line = line
        reader.warn(
            "this line has a name with blanks in fixed MPS, and another meaning in free MPS; "
            f"the file is read as {'fixed' if reader.fixed else 'free'}"
        )
    # Most files do not identify their writer, and importing the dialects would slow start-up.
    head = head_of(text)
    if any(sign in head for sign in _WRITER_SIGNATURES) or head.startswith("OBJSENSE"):
        from nrdp_ref.formats.models.dialects import mps_dialect

        mps_dialect(text).review(reader, "mps")
    return reader


class _Entries(dict[str, dict[int, Fraction]]):
    """The coefficients of each row, by column number."""

    def __missing__(self, row: str) -> NoReturn:
        raise _undeclared(row)


class _MpsReader(RecordReader):
    def __init__(self, text: str, fixed: bool) -> None:
        super().__init__(text, fixed)
        self.objective: str | None = None
        self.entries = _Entries()
        self.has_zero_coefficients = False
        self.first_sets: dict[str, str] = {}
        # These are applied after the last section, so each keeps its line number for messages.
        self.objective_line = 1
        self.rhs: dict[str, tuple[str, int]] = {}
        self.ranges: dict[str, tuple[str, int]] = {}
        self.marked_integers: dict[str, int] = {}

    def read(self) -> None:
        sections = {
            "NAME": self._read_name,
            "OBJSENSE": self._read_sense,
            "OBJSENS": self._read_sense,
            "OBJNAME": self._read_objective_name,
            "ROWS": self._read_rows,
            "COLUMNS": self._read_columns,
            "RHS": self._read_rhs,
            "RANGES": self._read_ranges,
            "BOUNDS": self._read_bounds,
        }
        for fields in self._records():
            raise InputError(f"expected NAME or ROWS to start an MPS file, not {quote(fields[0])}")
        while self.header and (section := self.header[0].upper()) != "ENDATA":
            if section in UNSUPPORTED:
                raise not_linear(UNSUPPORTED[section])
            sections[section](self._records())
        if not self.header:
            raise InputError("the file ends without ENDATA, so it is truncated; write or copy it again")
        self._read_tail()
        self._finish()

    def _read_name(self, records: Records) -> None:
        self.name = "".join(self.header[1:])
        for fields in records:
            raise InputError(f"expected ROWS, not {quote(fields[0])}")

    def _read_sense(self, records: Records) -> None:
        sense = self._argument(records)
        if sense.upper() not in _SENSES:
            raise InputError(f"OBJSENSE must be MIN or MAX, not {quote(sense)}")
        self.maximize = _SENSES[sense.upper()]

    def _read_objective_name(self, records: Records) -> None:
        self.objective = self._argument(records)
        self.objective_line = self.line

    def _read_rows(self, records: Records) -> None:
        for fields in records:
            if len(fields) == 6 and fields[0] == "N":
                raise not_linear("multiple objectives")
            if len(fields) != 2:
                raise _malformed(fields, "a type and a name")
            kind, name = fields[0].upper(), fields[1]
            if kind not in ("N", "L", "G", "E"):
                raise InputError(f"a row's type must be N, L, G or E, not {quote(fields[0])}")
            if name in self.kinds:
                raise InputError(f"row {quote(name)} is declared twice; rename one")
            self.kinds[name] = kind
            self.entries[name] = {}

    def _read_columns(self, records: Records) -> None:
        numbers, entries, columns = self.numbers, self.entries, self.columns
        name, j, integer = "", -1, False
        for fields in records:
            if len(fields) == 5:
                column, row, token, second_row, second_token = fields
            elif len(fields) == 3:
                column, row, token = fields
                second_row = ""
            else:
                column, row, token, second_row, second_token = self._completed(fields, name)
            if row[0] == "'" and row.upper() == "'MARKER'":
                integer = _starts_integers(token)
                continue
            if column != name:
                name = column
                if name in columns:
                    self.repeated_columns.setdefault(name, self.line)
                j = columns.setdefault(name, len(columns))
                if integer:
                    self.marked_integers[name] = self.integers[name] = self.line
            # Reading spends most of its time here, so the two pairs are written out.
            if j in (coefficients := entries[row]):
                raise _two_coefficients(name, row)
            coefficients[j] = numbers[token]
            if second_row:
                if len(column) < 5 and len(column + row + token) < 7:
                    self._note_blank_in_name()
                if j in (coefficients := entries[second_row]):
                    raise _two_coefficients(name, second_row)
                coefficients[j] = numbers[second_token]
        self.has_zero_coefficients = numbers.has_zero

    def _completed(self, fields: list[str], column: str) -> list[str]:
        """The five fields of a line of COLUMNS. In fixed MPS a blank name repeats `column`."""
        if len(fields) > 3 and fields[1].upper() == "'MARKER'":
            return [*fields[:3], "", ""]
        if self.fixed and column and len(fields) in (2, 4):
            return [column, *fields, "", ""][:5]
        raise _malformed(fields, "a column, then one or two pairs of a row and a number")

    def _read_rhs(self, records: Records) -> None:
        self._read_row_values(records, "RHS", self.rhs)

    def _read_ranges(self, records: Records) -> None:
        self._read_row_values(records, "RANGES", self.ranges)

    def _read_row_values(self, records: Records, section: str, values: dict[str, tuple[str, int]]) -> None:
        set_name = ""
        for fields in records:
            if not 2 <= len(fields) <= 5:
                raise _malformed(fields, "a set's name, then one or two pairs of a row and a number")
            if len(fields) > 3 and len(fields[0] + fields[1]) < 8:
                self._note_blank_in_name()
            if len(fields) % 2:
                set_name = fields.pop(0)
            used = self._is_first_set(section, set_name)
            for row, token in (fields,) if len(fields) == 2 else (fields[:2], fields[2:]):
                if row not in self.kinds:
                    raise _undeclared(row)
                if not used or self.kinds[row] == "N":
                    self._require_number(token)
                if used:
                    if row in values:
                        raise InputError(f"row {quote(row)} is given twice in {section}; remove one")
                    values[row] = token, self.line

    def _require_number(self, token: str) -> None:
        """Validate even an ignored value: a bad one may show that the file has the other layout."""
        if not is_infinity(token):
            self.numbers[token]  # Parsing raises the error.

    def _is_first_set(self, section: str, name: str) -> bool:
        if self.first_sets.setdefault(section, name) == name:
            return True
        self.warn(f"only the first {section} set is used; {{}} is ignored", name)
        return False

    def _read_bounds(self, records: Records) -> None:
        set_name = ""
        for fields in records:
            kind = fields[0].upper()
            if kind in _VALUED_BOUNDS and len(fields) == 4:
                _, set_name, name, token = fields
            else:
                set_name, name, token = self._short_bound(kind, fields, set_name)
            if not self._is_first_set("BOUNDS", set_name):
                if token:
                    self._require_number(token)
                continue
            if name not in self.columns:
                self.columns[name] = len(self.columns)
                self.warn("{} is not in COLUMNS, so it is a new column with no coefficients", name)
            if kind in ("BV", "LI", "UI"):
                self.integers.setdefault(name, self.line)
            self.set_bounds(name, _PLAIN_BOUNDS.get(kind) or dict.fromkeys(_VALUED_BOUNDS[kind], token))

    def _short_bound(self, kind: str, fields: list[str], set_name: str) -> list[str]:
        """The set name, column and value of a BOUNDS line, which may omit the set name or the value."""
        names = fields[1:]
        if kind in _VALUED_BOUNDS and len(names) == 2:
            return [set_name, *names]
        if kind in _PLAIN_BOUNDS and len(names) in (1, 2, 3):
            # Some writers add a value, which means nothing.
            if len(names) == 3 or (names[-1] not in self.columns and names[0] in self.columns):
                self._require_number(names.pop())
            return [set_name, *names, ""][-3:]
        if kind in ("SC", "SI"):
            raise not_linear("semi-continuous variables")
        raise _malformed(fields, "LO, UP, FX, FR, MI or PL, a set's name, a column and its bound")

    def _read_tail(self) -> None:
        """Some writers put the quadratic part of a model after ENDATA."""
        tail = [(number, line.split()[0]) for number, line in self.lines if line.strip()[:1] not in ("", "*")]
        for self.line, word in tail:
            if word.upper() in UNSUPPORTED:
                raise not_linear(UNSUPPORTED[word.upper()])
        if tail:
            self.line = tail[0][0]
            self.warn("the text after ENDATA is ignored")

    def _finish(self) -> None:
        objective = self._objective_row()
        if objective is not None:
            self.costs = self.entries[objective]
        if objective in self.rhs:
            token, self.line = self.rhs[objective]
            self.constant = -self.numbers[token]
        self._apply_implied_bounds()
        self.rows = [
            Row(name, self._sorted_nonzeros(self.entries[name]), *self._row_bounds(name, kind))
            for name, kind in self.kinds.items()
            if kind != "N" or (self.keep_free_rows and name != objective)
        ]

    def _objective_row(self) -> str | None:
        if self.objective is None:
            return next((name for name, kind in self.kinds.items() if kind == "N"), None)
        if self.kinds.get(self.objective) != "N":
            self.line = self.objective_line
            raise InputError(
                f"OBJNAME names {quote(self.objective)}, which is not an N row; name one that is"
            )
        return self.objective

    def _apply_implied_bounds(self) -> None:
        lowers, uppers = self.bounds["lower"], self.bounds["upper"]
        for name, line in self.marked_integers.items():
            self.line = line
            if (j := self.columns[name]) not in lowers and j not in uppers:
                uppers[j] = ONE
                self.warn("the integer variable {} has no bounds, so it is read as lying in [0, 1]", name)
        for name in self.lone_negative_uppers():
            lowers[self.columns[name]] = None
            self.warn("{} has a negative upper bound and no lower one, so its lower bound is -inf", name)

    def _sorted_nonzeros(self, entries: dict[int, Fraction]) -> tuple[tuple[int, Fraction], ...]:
        pairs: Iterable[tuple[int, Fraction]] = entries.items()
        if self.has_zero_coefficients:
            pairs = [pair for pair in pairs if pair[1] is not ZERO]
        return tuple(sorted(pairs) if self.repeated_columns else pairs)

    def _row_bounds(self, name: str, kind: str) -> tuple[Fraction | None, Fraction | None]:
        if kind == "N":
            return None, None
        lower = None if kind == "L" else ZERO
        upper = None if kind == "G" else ZERO
        if name in self.rhs:
            token, self.line = self.rhs[name]
            lower = None if kind == "L" else self.finite_bound(token, "lower")
            upper = None if kind == "G" else self.finite_bound(token, "upper")
        if name not in self.ranges:
            return lower, upper
        base = upper if lower is None else lower
        token, self.line = self.ranges[name]
        if base is None:
            raise InputError(
                f"row {quote(name)} has a range, but its right-hand side is infinite; make that finite"
            )
        infinite = self.infinite_sign(token)
        span = Fraction(infinite) or self.numbers[token]
        if kind == "G" or (kind == "E" and span > 0):
            return base, None if infinite else base + abs(span)
        return None if infinite else base - abs(span), base


def _starts_integers(field: str) -> bool:
    marker = field.upper()
    if marker in ("'SOSORG'", "'SOSEND'"):
        raise not_linear("special ordered sets")
    if marker not in ("'INTORG'", "'INTEND'"):
        raise InputError(f"a marker must be 'INTORG' or 'INTEND', not {quote(field)}")
    return marker == "'INTORG'"


def _malformed(fields: list[str], expected: str) -> InputError:
    if len(fields) == 1:
        expected = f"a section's name, or {expected}"
    hint = "; only fixed MPS has blanks in names" if len(fields) > 2 else ""
    return InputError(f"expected {expected}, not {quote(' '.join(fields))}{hint}")


def _two_coefficients(column: str, row: str) -> InputError:
    return InputError(
        f"column {quote(column)} has two coefficients in row {quote(row)}; write their sum once"
    )


def _undeclared(row: str) -> InputError:
    return InputError(f"row {quote(row)} is not declared in ROWS; add it there, or correct the name")
