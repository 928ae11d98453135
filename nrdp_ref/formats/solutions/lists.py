"""Plain lists of names and values, in columns or in rows, with any common separator."""

from __future__ import annotations

import re
import warnings
from collections import Counter
from typing import NamedTuple, cast, get_args

from nrdp_ref.claim import Claim, ClaimedStatus, FileDetails, Precision
from nrdp_ref.errors import InputError, InputWarning
from nrdp_ref.formats.solutions.lines import Line, Lines, unread_format
from nrdp_ref.formats.solutions.listing import OTHER_MODEL, Listing
from nrdp_ref.formats.solutions.spreadsheet import SEPARATORS, cells, plain_numbers
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import quote

_VALUE_HEADINGS = ("value", "final value", "solution", "activity", "primal", "level")
MIPLIB_OBJECTIVE = "=obj="
_OBJECTIVE_NAMES = ("objective", "objective value", "obj", MIPLIB_OBJECTIVE)
_LOOKS_NUMERIC = re.compile(r"[+−-]?[0-9.,][0-9.,/eEdD+−\s'’-]*")
_NAME_AND_VALUE = r"\s*(\S+?)[\s,;=:]+[+-]?[0-9.][0-9.,/eE+-]*\s*"
_CBC_HEADING = "name,solution"
_CBC_DIGITS, _SPREADSHEET_DIGITS = 8, 15


class _Record(NamedTuple):
    line: Line
    cells: list[str]

    def cell(self, place: int) -> str:
        return self.cells[place] if place < len(self.cells) else ""


class _Pair(NamedTuple):
    line: Line
    name: str
    value: str


def parse(file: Lines, problem: Problem) -> Claim:
    return listed([Line(number, line) for number, line in file.raw.items()], file.source, problem)


def listed(lines: list[Line], source: str, problem: Problem, *, omits_zeros: bool = False) -> Claim:
    x = Listing(problem, "column")
    separator = max(SEPARATORS, key=lambda separator: _fit(_records(lines, separator, x), x))
    records = _records(lines, separator, x)
    try:
        return _claim(records, separator, source, x, omits_zeros)
    except InputError:
        if not _is_a_list(records, x):
            raise unread_format(f"which starts {quote(lines[0].text.strip())}") from None
        raise


def _claim(records: list[_Record], separator: str, source: str, x: Listing, omits_zeros: bool) -> Claim:
    status, numbers = None, []
    for pair in _pairs(records, x):
        if _keyword(pair.name, x) == "status":
            status = _status(pair)
        else:
            numbers.append(pair)
    objective = None
    texts = plain_numbers([(pair.line, pair.value) for pair in numbers], separator)
    for (line, name, _), value in zip(numbers, texts, strict=True):
        if _keyword(name, x) == "objective":
            objective = line.value(value)
        else:
            x.add(line, name, value)
    digits = _CBC_DIGITS if records[0].line.text.strip() == _CBC_HEADING else _SPREADSHEET_DIGITS
    longest = max(map(_digits, texts), default=0)
    is_rounded = longest in (digits, _SPREADSHEET_DIGITS)
    details = FileDetails(source, Precision(digits=longest) if is_rounded else None)
    if not x.values and not omits_zeros:
        return Claim(status, objective=objective, _details=details)
    if not omits_zeros and (missing := x.missing):
        others = f" and {len(missing) - 1:,} more" if len(missing) > 1 else ""
        cause = f"no value for column {quote(missing[0])}{others}; taken as zero, but is the file truncated?"
        warnings.warn(InputWarning(cause, source), stacklevel=2)
    return Claim(status, x.open_ended_vector(source), objective, _details=details)


def _digits(number: str) -> int:
    return 0 if "/" in number else len(re.sub(r"[eEdD].*|\D", "", number).strip("0"))


def _is_a_list(records: list[_Record], x: Listing) -> bool:
    """Whether the file looks like a list: at least half of its lines give a name and a value."""
    entries = sum(
        bool(re.fullmatch(_NAME_AND_VALUE, record.line.text[:1000]))
        or any(_keyword(cell, x) == "column" for cell in record.cells[:2])
        for record in records
    )
    return 2 * entries >= len(records) and entries > 0


def _records(lines: list[Line], separator: str, x: Listing) -> list[_Record]:
    records = []
    for line in lines:
        found = cells(line.text, separator)
        if not any(found) or (line.text.lstrip().startswith("#") and x.position(found[0]) is None):
            continue
        # An unquoted name may contain the separator, so also try everything before the last one as the name.
        name, _, value = (part.strip() for part in line.text.rstrip().rpartition(separator))
        is_split = separator in name and x.position(name) is not None
        records.append(_Record(line, [name, value] if is_split else found))
    return records


def _keyword(cell: str, x: Listing) -> str | None:
    if x.position(cell) is not None:
        return "column"
    word = cell.lower().rstrip(":")
    return "objective" if word in _OBJECTIVE_NAMES else "status" if word == "status" else None


def _fit(records: list[_Record], x: Listing) -> tuple[int, int]:
    """A separator's score: how many known names it isolates, and then how many lines end in a number."""
    split = [record.cells for record in records if len(record.cells) > 1]
    names = sum(_keyword(cell, x) is not None for row in split for cell in row)
    return names, sum(bool(_LOOKS_NUMERIC.fullmatch([*filter(None, row)][-1])) for row in split)


def _pairs(records: list[_Record], x: Listing) -> list[_Pair]:
    places = Counter(k for record in records for k, cell in enumerate(record.cells) if _keyword(cell, x))
    if not places:
        raise _unrecognised(records)
    if len(places) > 1 and max(places.values()) == 1 and len(records) > 1:
        names, values = records[-2:]
        if sum(_keyword(cell, x) == "column" for cell in names.cells) > 1:
            return [_Pair(values.line, name, values.cell(k)) for k, name in enumerate(names.cells) if name]
    place = max(places, key=lambda k: (places[k], -k))
    first = next((k for k, record in enumerate(records) if _is_entry(record, place, x)), None)
    if first is None:
        raise _unrecognised(records)
    heading = records[first - 1].cells if first else []
    headed = [k for k, cell in enumerate(heading) if cell.lower() in _VALUE_HEADINGS and k != place]
    pairs = []
    for record in records[first:]:
        others = [cell for cell in record.cells[place + 1 :] if cell]
        if record.cells == heading:
            continue
        # A cell past the last heading may be the decimals after an unquoted comma.
        if any(record.cells[len(heading) :]) if headed else len(others) > 1:
            raise record.line.error(
                "there are several values here; give the right column the heading 'value'"
            )
        value = record.cell(headed[0]) if headed else "".join(others)
        if not value:
            raise record.line.unexpected("a name and a value")
        pairs.append(_Pair(record.line, record.cell(place), value))
    return pairs


def _is_entry(record: _Record, place: int, x: Listing) -> bool:
    """Whether the record is an entry of the list, and not a title or a heading above it."""
    others = [cell for cell in record.cells[place + 1 :] if cell]
    if _keyword(record.cell(place), x):
        return not any(cell.lower() in _VALUE_HEADINGS for cell in others)
    return bool(record.cell(place) and others and _LOOKS_NUMERIC.fullmatch(others[0]))


def _status(pair: _Pair) -> ClaimedStatus:
    status = pair.value.lower().replace(" ", "-")
    if status not in get_args(ClaimedStatus):
        raise pair.line.error(
            f"the status is one of {', '.join(get_args(ClaimedStatus))}, not {quote(pair.value)}"
        )
    return cast(ClaimedStatus, status)


def _unrecognised(records: list[_Record]) -> InputError:
    for line, _ in records:
        if match := re.fullmatch(_NAME_AND_VALUE, line.text[:1000]):
            return line.error(f"the model has no column {quote(match[1])}; {OTHER_MODEL}")
    return InputError("the list gives no value for any column; put a name and its value on each line")
