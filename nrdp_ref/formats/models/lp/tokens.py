"""Splits a CPLEX LP file into numbers, names, signs, relations and section keywords."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from itertools import pairwise
from typing import NamedTuple

from nrdp_ref.errors import InputError
from nrdp_ref.formats.models.reading import DASHES
from nrdp_ref.rationals import quote

SAME_ROW = "\\ nrdp: the next row is the upper side of the one above"
"""A comment that lets two rows with equal terms be joined into one range."""

END_OF_FILE = "\n"

_SECTIONS = {
    "minimize": r"min(?:imi[sz]e|imum)?",
    "maximize": r"max(?:imi[sz]e|imum)?",
    "rows": r"subject\s+to|such\s+that|s\.t\.?|st\.?",
    "bounds": r"bounds?",
    "general": r"gen(?:eral)?\s+constr(?:aint)?s?\s*$|^gencons\s*$",
    "piecewise": r"^pwl(?:obj)?\s*$",
    "scenario": r"^scenario(?=\s+\w+\s*$)",
    "integers": r"gen(?:erals?)?|integers?",
    "binaries": r"bin(?:ary|aries)?",
    "semicontinuous": r"semi-continuous|semis?",
    "sos": r"sos",
    "cuts": r"lazy\s+constraints|user\s+cuts",
    "end": r"end",
}
KEYWORD = re.compile(
    r"\s*(?:"
    + "|".join(f"(?P<{section}>{words})" for section, words in _SECTIONS.items())
    + r")(?![^\s:+-])",
    re.IGNORECASE,
)
_UNINDENTED_HEADERS = ("Generals", "Integers", "Binaries")
# If this follows a word such as `gen` or `end` at the start of a line, the word is a name.
_USED_AS_NAME = re.compile(r"\s*(?::\s*\S|[<>=]|free\s*$)", re.IGNORECASE)

DELIMITERS = r"\s+\-*^:<>=\\"
NAME = rf"[^{DELIMITERS}0-9.,;/()\[\]][^{DELIMITERS}]*"
MANTISSA = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
# A name takes priority over a Fortran exponent: 2d1m is 2 times d1m.
_DECIMAL = rf"{MANTISSA}(?:[eE][+-]?[0-9]+|[dD][+-]?[0-9]+(?![^{DELIMITERS}]))?"
TOKEN = re.compile(rf"{NAME}|{_DECIMAL}(?:\s*/\s*{_DECIMAL})?|<?->|[<>=]+|\S")
_LABEL = re.compile(r"(?<!\S)([^\s:<>=]+)\s*:")

NUMBER = rf"{MANTISSA}(?:[eE][+-]?[0-9]+)?(?:/[0-9]+)?"
"""A number as programs write it."""
SPACED_COMMENT = re.compile(r"(?<!\S)\\.*")
COMMENT = re.compile(r"\\.*")
_SPACED_SYMBOL = re.compile(rf"([+-]?)({NUMBER}|(?i:inf|infinity|nan|∞))|[<>=]+|<?->|[-+*^:\[]")
_PROBLEM_NAME = re.compile(r"^\\ ?Problem name: *(.*\S)", re.MULTILINE)

PASTED_SIGNS = {
    **dict.fromkeys(DASHES, "-"),
    **dict.fromkeys("≤≦⩽", "<="),
    **dict.fromkeys("≥≧⩾", ">="),
    **dict.fromkeys("×·⋅∗", "*"),
    **dict(zip("＋＝＜＞：⁄", "+=<>:/", strict=True)),
}


class Tokens(NamedTuple):
    """The tokens of a file. The first character of each gives its kind.

    A section keyword is stored as a newline and the section's name. A leading blank marks a name that would
    otherwise look like another kind of token.
    """

    words: list[str]
    line_starts: list[int]
    """For each line, the index in `words` of its first token."""
    same_row_starts: set[int]
    old_integer_headers: set[int]
    """Where a list of integer variables is headed `Integers`, and not `General`."""
    problem_name: str
    run_on_rows: frozenset[int] = frozenset()
    """Where a row starts in the middle of a line."""

    def line_of(self, index: int) -> int:
        return bisect_right(self.line_starts, index)


def with_plain_signs(text: str) -> str:
    return text if text.isascii() else text.translate(str.maketrans(PASTED_SIGNS))


def tokenize(text: str, spaced: bool, unindented_lists: bool) -> Tokens:
    """If `spaced`, a name runs to the next blank, and an indented word is no keyword.

    With `unindented_lists`, the lists of integer variables are not indented.
    """
    named = _PROBLEM_NAME.search(text)
    tokens = Tokens([], [], set(), set(), named[1] if named else "")
    comment, split = (SPACED_COMMENT, _spaced_tokens) if spaced else (COMMENT, _plain_tokens)
    words, in_objective = tokens.words, False
    lines = (text if spaced else with_plain_signs(text)).rstrip().split("\n")
    integer_list: _IntegerList | None = None
    for number, line in enumerate(lines, 1):
        tokens.line_starts.append(len(words))
        if "\\" in line:
            if line.strip() == SAME_ROW:
                tokens.same_row_starts.add(len(words))
            line = comment.sub("", line)
        keyword = None if spaced and line[:1].isspace() else KEYWORD.match(line)
        if (
            keyword
            and integer_list
            and (unindented_lists or not spaced)
            and integer_list.holds(keyword, number, unindented_lists)
        ):
            keyword = None
        if keyword and _starts_section(keyword, not words, in_objective):
            is_list = keyword.lastgroup in ("integers", "binaries")
            integer_list = _IntegerList(line, lines, words) if is_list else None
            if is_list and keyword[0].strip().lower().startswith("integer"):
                tokens.old_integer_headers.add(len(words))
            words.append(f"\n{keyword.lastgroup}")
            in_objective = keyword.lastgroup in ("minimize", "maximize")
            line = line[keyword.end() :].lstrip().removeprefix(":")
        words += split(line)
    # The file ends at its last token, whatever padding follows.
    del tokens.line_starts[max(bisect_left(tokens.line_starts, len(words)), 1) :]
    words += [END_OF_FILE] * 2  # The second lets a reader look one token ahead.
    return tokens


class _IntegerList:
    """A list of integer variables. One named like a keyword, such as `bin`, must not silently end it."""

    def __init__(self, header: str, lines: list[str], words: list[str]) -> None:
        self._indent = _indent(header)
        self._lines = lines
        self._variables = {word.lstrip() for word, after in pairwise([*words, ""]) if after != ":"}

    def holds(self, keyword: re.Match[str], number: int, unindented_lists: bool) -> bool:
        word = keyword.string.split()[0]
        if word not in self._variables:
            return False
        if keyword.lastgroup == "end" and not any(
            COMMENT.sub("", line).strip() for line in self._lines[number:]
        ):
            return False
        if _indent(keyword.string) > self._indent or (unindented_lists and word not in _UNINDENTED_HEADERS):
            return True
        raise InputError(
            f"{quote(word)} may be the variable or the keyword; rename the variable", None, number
        )


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())


def _plain_tokens(line: str) -> list[str]:
    if ":" not in line:
        return TOKEN.findall(line)
    # Whatever stands before a colon is a label, so a row's name can be (85) or 2b.
    code, *rest = _LABEL.split(line)
    tokens = TOKEN.findall(code)
    for label, code in zip(rest[::2], rest[1::2], strict=True):
        tokens += [f" {label}", ":", *TOKEN.findall(code)]
    return tokens


def _spaced_tokens(line: str) -> list[str]:
    tokens: list[str] = []
    for word in line.split():
        if word in ("+", "-") or (word.isidentifier() and not word.isalpha()):
            tokens.append(word)
        elif word[-1] == ":" and len(word) > 1:
            tokens += [f" {word[:-1]}", ":"]
        elif (symbol := _SPACED_SYMBOL.fullmatch(with_plain_signs(word))) is None:
            tokens.append(word if word.isalpha() else f" {word}")
        elif word.isalpha() and tokens and tokens[-1][0] in "0123456789.":
            tokens.append(f" {word}")  # After a coefficient, even inf is a name.
        else:
            tokens += symbol.groups() if symbol[1] else [symbol[0]]
    return tokens


def _starts_section(keyword: re.Match[str], first: bool, in_objective: bool) -> bool:
    section, rest = keyword.lastgroup, keyword.string[keyword.end() :].strip()
    if first or rest in ("", ":") or (section == "rows" and in_objective):
        return True
    if section in ("minimize", "maximize", "rows", "end") or _USED_AS_NAME.match(rest):
        return False
    return section == "bounds" or rest[0] not in "+-"
