"""The MPS basis file. Unless it is listed, a row is basic and a column is at its lower bound."""

from __future__ import annotations

import re

from nrdp_ref.claim import Claim
from nrdp_ref.formats.solutions.answer import AT_LOWER, AT_UPPER, BASIC, Answer
from nrdp_ref.formats.solutions.lines import Line, Lines
from nrdp_ref.formats.solutions.ranges import is_ranged
from nrdp_ref.formats.solutions.solvers.xpress import unescaping
from nrdp_ref.problem import Problem

_SWAPS = ("XL", "XU")
# BS (COIN-OR) and SB (Xpress) mark a column that is neither basic nor at a bound.
_COLUMN_STATES = {"XL": BASIC, "XU": BASIC, "LL": AT_LOWER, "UL": AT_UPPER, "BS": AT_LOWER, "SB": AT_LOWER}


def recognises(lines: Lines) -> bool:
    words = [line.words[0] for line in lines if not line.text.startswith("*")][:2]
    return len(words) == 2 and words[0] == "NAME" and words[1] in (*_COLUMN_STATES, "ENDATA")


def parse(lines: Lines, problem: Problem) -> Claim:
    heading, *body = (line for line in lines if not line.text.startswith("*"))
    if body[-1].text != "ENDATA":
        raise lines.truncated("ENDATA")
    answer = Answer(problem, lines.source)
    # Xpress pads the first and last lines. It gives the bound of a row's slack, so lower and upper are
    # swapped.
    is_xpress = len(lines.raw[heading.number]) > 70 and lines.raw[body[-1].number].endswith(" ")
    row_states = dict(zip(_SWAPS, (AT_UPPER, AT_LOWER) if is_xpress else (AT_LOWER, AT_UPPER), strict=True))
    unescaped = unescaping(lines, problem) if is_xpress else str
    for line in body[:-1]:
        code, column, row, has_value = _record(line, lines.raw[line.number], answer)
        answer.column_states.add(line, unescaped(column), _COLUMN_STATES[code])
        if code in _SWAPS:
            answer.row_states.add(line, unescaped(row), row_states[code])
        if has_value:
            answer.unchecked.append("the values beside the basis")
    for name, (line, _) in answer.column_states.unknown_names.items():
        if not name.startswith(("Rg", "MPS_Rg")):
            raise answer.column_states.unknown_name_error(line, name)
    size = re.search(r" Cols ([0-9]{1,12})", heading.text)
    lacks_columns = size is not None and int(size[1]) < len(problem.columns)
    answer.has_basis = True
    answer.fit(lacks_range_columns=lacks_columns, is_xpress=is_xpress)
    # Gurobi and lp_solve go by the row's type in the MPS file, which a `Problem` does not keep.
    if re.search(r"[0-9] Variables [0-9]+ Constraints$| Iters [0-9]+$", heading.text):
        ranged = (i for i in answer.row_states.values if is_ranged(problem.rows[i]))
        answer.at_either_bound.update(len(problem.columns) + i for i in ranged)
    return Claim(basis=answer.basis(), _details=answer.details())


def _record(line: Line, raw: str, answer: Answer) -> tuple[str, str, str, bool]:
    """The code, the column, the row, and whether a value follows. A name with blanks needs fixed fields."""
    code, *fields = line.words
    fixed = raw[4:12].strip(), raw[14:22].strip()
    pairs = zip(fixed, (answer.column_states, answer.row_states), strict=True)
    if any(" " in name and listing.position(name) is not None for name, listing in pairs):
        fields = [*fixed, *raw[22:].split()]
    if code not in _COLUMN_STATES or len(fields) < (2 if code in _SWAPS else 1):
        raise line.unexpected("XL or XU with a column and a row, or LL or UL with a column")
    return code, fields[0], fields[1] if code in _SWAPS else "", len(fields) > 2 or code == "SB"
