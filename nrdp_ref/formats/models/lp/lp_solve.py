"""Reads lp_solve's own LP format, as its documentation and version 5.5.2.5 define it."""

from __future__ import annotations

import re
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from nrdp_ref.errors import InputError
from nrdp_ref.formats.models.lp.expressions import NUMBER_STARTS, OPPOSITE, RELATIONS, SIGNS
from nrdp_ref.formats.models.lp.tokens import NUMBER, with_plain_signs
from nrdp_ref.formats.models.reading import (
    ModelReader,
    first_to_succeed,
    is_infinity,
    nan_as_variable,
    not_linear,
    second_objective,
)
from nrdp_ref.problem import Row
from nrdp_ref.rationals import ONE, ZERO, BoundKind, quote

_INFINITY = Fraction(10**30)
_NAME = r"[^\W\d][\w\[\]{}/.&#$%~'@^]*"
_TOKEN = re.compile(rf"{_NAME}|{NUMBER}|->|[<>=]+|\S")
_IS_NAME = re.compile(_NAME).match
_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)|//[^\n]*", re.DOTALL)
_SENSE = re.compile(r"(min|max)(?:imi[sz]e)?", re.IGNORECASE)
_DECLARATIONS = ("int", "integer", "bin", "binary", "free")
_UNSUPPORTED = {
    **dict.fromkeys(("sec", "sin"), "semi-continuous variables"),
    **dict.fromkeys(("sos", "sos1", "sos2"), "special ordered sets"),
}

# lp_solve does not escape names, so a name may look like algebra. In a file that lp_solve wrote, such a
# statement fails to match the usual layout, which these patterns describe.
_WRITTEN = re.compile(r"/\* Objective function \*/\n(?:min|max): [-+;]")
_VALUE = rf"[+-]?(?:{NUMBER}|Inf)"
_TERM = rf"(?:(?:[+-](?:{NUMBER} )?|0 ){_NAME}(?: |$))"
_WRITTEN_STATEMENT = re.compile(
    rf"(?:min|max): ?{_TERM}*(?:[+-]{NUMBER})?"
    rf"|{_NAME}: (?:{_VALUE} [<>]= )?{_TERM}*[<>]?= {_VALUE}"
    rf"|(?:{_VALUE} [<>]= )?(?:{_TERM}{{2,}}|0 {_NAME} |{_NAME} )[<>]?= {_VALUE}"
    rf"|(?:int|bin|free) {_NAME}(?:, ?{_NAME})*|"
)

Terms = list[tuple[str, Fraction]]
Bounds = dict[BoundKind, Fraction | None]


class _Side(NamedTuple):
    terms: Terms
    constant: Fraction | None
    """`None` if there is none."""


def read(text: str) -> ModelReader:
    return first_to_succeed([_LpSolveReader(text)])


class _LpSolveReader(ModelReader):
    def __init__(self, text: str) -> None:
        super().__init__(with_plain_signs(text))
        self.row_lines: list[int] = []
        self.row_numbers: dict[str, int] = {}
        self.exponents: dict[str, tuple[str, int]] = {}
        """Exponents that could also be variable names, like `e1` in `2e1`, each with its number and line."""
        self.free: set[str] = set()
        self.binaries: set[str] = set()
        self.written = _WRITTEN.search(text) is not None

    def read(self) -> None:
        *statements, tail = _COMMENT.sub(self._blanked, self.text).split(";")
        first_line = 1
        for k, statement in enumerate([*statements, tail]):
            self.line = first_line + statement[: len(statement) - len(statement.lstrip())].count("\n")
            first_line += statement.count("\n")
            if k == len(statements) and (tail.strip() or not statements):
                raise InputError("this statement does not end with a semicolon; is the file truncated?")
            self._read_statement(" ".join(statement.split()), self._statement if k else self._objective)
        for name, (number, line) in self.exponents.items():
            if name in self.columns:
                self.line = line
                self.warn("{} is read with an exponent, not with the variable {}", number, name)
        self.warn_of_negative_uppers()
        self.name_rows(self.row_lines, "R")

    def _blanked(self, comment: re.Match[str]) -> str:
        if comment[0].startswith("/*") and not comment[0][2:].endswith("*/"):
            self.move_to(comment.start())
            raise InputError("this comment does not end with */; close it")
        if comment[0].startswith("//") and self.text[comment.start() - 1 : comment.start()].isalnum():
            self.move_to(comment.start())
            raise InputError("// could start a comment or be part of a name; put a blank before a comment")
        return " " + "\n" * comment[0].count("\n")

    def _read_statement(self, statement: str, read: Callable[[list[str]], None]) -> None:
        if not self.written or _WRITTEN_STATEMENT.fullmatch(statement):
            read(_TOKEN.findall(statement))
            return
        doubt = "if lp_solve wrote this, it holds a name that is invalid in this format"
        self.warn(f"{{}} is read as algebra; {doubt}", statement)
        try:
            read(_TOKEN.findall(statement))
        except InputError as error:
            raise InputError(f"{error.cause} ({doubt})") from None

    def _objective(self, tokens: list[str]) -> None:
        sense = _SENSE.fullmatch(tokens[0]) if tokens else None
        if sense and tokens[1:2] == [":"]:
            self.maximize, tokens = sense[1].lower() == "max", tokens[2:]
        elif sense or ":" in tokens or not RELATIONS.keys().isdisjoint(tokens):
            raise InputError("a file in lp_solve's format starts with an objective such as: max: 3 x + 2 y;")
        else:
            self.maximize = True
            self.warn_of_sense(
                "the objective has no max: or min:, so it is maximized, as lp_solve documents; "
                "state the sense there, or with --maximize or --minimize"
            )
        terms, constant = self._side(tokens)
        if constant and abs(constant) >= _INFINITY:
            raise InputError("the objective's constant is infinite; write one below 1e30")
        self.costs, self.constant = self._summed(terms), constant or ZERO

    def _statement(self, tokens: list[str]) -> None:
        if not tokens:
            return
        keyword = tokens[0].lower()
        if keyword in _UNSUPPORTED and tokens[1:] and _IS_NAME(tokens[1]):
            raise not_linear(_UNSUPPORTED[keyword])
        if RELATIONS.keys().isdisjoint(tokens):
            self._declaration(keyword, tokens[1:])
        elif tokens[1:2] == [":"]:
            self._constraint(tokens[0], tokens[2:])
        elif keyword in _DECLARATIONS and _IS_NAME(tokens[1]):
            raise InputError(f"{quote(tokens[0])} takes only names, and then a semicolon")
        else:
            self._constraint("", tokens)

    def _declaration(self, keyword: str, tokens: list[str]) -> None:
        if keyword not in _DECLARATIONS:
            if _SENSE.fullmatch(keyword):
                raise second_objective()
            raise InputError(f"expected <=, >= or =, or int, bin or free in place of {quote(keyword)}")
        for name in tokens:
            if name == ",":
                continue
            if not _IS_NAME(name):
                raise InputError(f"expected a variable, not {quote(name)}")
            if name not in self.columns:
                self.warn("{} is declared but not used before, so the declaration is ignored", name)
            elif keyword == "free":
                self.free.add(name)
                self.set_bounds(name, {"lower": "-inf", "upper": "inf"})
            elif keyword.startswith("bin"):
                self._declare_binary(name)
            else:
                self.integers.setdefault(name, self.line)

    def _declare_binary(self, name: str) -> None:
        """lp_solve ignores a second declaration of an integer, and applies `free` after all others."""
        if name in self.binaries:
            return
        if name in self.integers or name in self.free:
            earlier = "int" if name in self.integers else "free"
            self.warn(
                f"{{}} is already {earlier}, so bin does not bound it, as in lp_solve; remove one", name
            )
        else:
            self.binaries.add(name)
            self.set_bounds(name, {"lower": "0", "upper": "1"})
        self.integers.setdefault(name, self.line)

    def _constraint(self, name: str, tokens: list[str]) -> None:
        cuts = [k for k, token in enumerate(tokens) if token in RELATIONS]
        relations = [RELATIONS[tokens[k]] for k in cuts]
        ends = zip([-1, *cuts], [*cuts, len(tokens)], strict=True)
        sides = [self._side(tokens[start + 1 : end]) for start, end in ends]
        if name and cuts == [0] and not sides[1].terms and sides[1].constant is not None:
            self._add_range(name, {which: _limit(sides[1].constant, ZERO, which) for which in relations[0]})
            return
        if any(not side.terms and side.constant is None for side in sides):
            raise InputError("expected a number or a variable on each side of a relation")
        terms, bounds = _one_relation(sides, relations[0]) if len(cuts) == 1 else _range(sides, relations)
        if not name and len(terms) == 1 and terms[0][1]:
            self._bound(*terms[0], bounds)
            return
        if not (name or terms):
            raise InputError("this relation has no variable; put a blank after a coefficient, as in 2 e1")
        entries = tuple(sorted(entry for entry in self._summed(terms).items() if entry[1]))
        self.row_numbers.setdefault(name or f"R{len(self.rows) + 1}", len(self.rows))
        self.rows.append(Row(name, entries, bounds.get("lower"), bounds.get("upper")))
        self.row_lines.append(self.line)

    def _add_range(self, name: str, bounds: Bounds) -> None:
        """`name: <= 6` gives an earlier row its other bound."""
        if name not in self.row_numbers:
            raise InputError(
                f"no earlier row is named {quote(name)}, so it cannot be given a range; "
                "move this below its row"
            )
        row = self.rows[self.row_numbers[name]]
        if any(getattr(row, which) is not None for which in bounds):
            raise InputError(f"row {quote(name)} already has a bound on that side; remove one of the two")
        lower, upper = bounds.get("lower", row.lower), bounds.get("upper", row.upper)
        self.rows[self.row_numbers[name]] = row._replace(lower=lower, upper=upper)

    def _bound(self, name: str, coefficient: Fraction, bounds: Bounds) -> None:
        j = self.columns[name]
        for side, limit in bounds.items():
            which = side if coefficient > 0 else OPPOSITE[side]
            value = None if limit is None else limit / coefficient
            if (earlier := self.bounds[which].get(j)) is not None:
                self.warn("a bound of {} is given twice; the tighter one is used", name)
                value = earlier if value is None else (max if which == "lower" else min)(earlier, value)
            self.bounds[which][j] = value
            if which == "upper":
                self.upper_bound_lines[name] = self.line

    def _side(self, tokens: list[str]) -> _Side:
        terms, constant, at = [], None, 0
        tokens = [*tokens, ";"]
        while tokens[at] != ";":
            start, value, number = at, ONE, ""
            while tokens[at] in SIGNS:
                value = -value if tokens[at] == "-" else value
                at += 1
            signed = at > start
            if tokens[at][0] in NUMBER_STARTS:
                number = tokens[at]
                value *= self.numbers[number]
                at += 1 + (tokens[at + 1] == "*" and _IS_NAME(tokens[at + 2]) is not None)
            word = tokens[at]
            self._note_exponent(number, word)
            if is_infinity(word) and not number:
                if not signed:
                    self.warn("{} is read as infinite, but with no sign it is a variable to lp_solve", word)
                constant = (constant or ZERO) + value * _INFINITY
                at += 1
            elif _IS_NAME(word):
                terms.append((self._variable(word), value))
                at += 1
            elif number:
                constant = (constant or ZERO) + value
            else:
                raise _unexpected(word)
            if start and not signed:
                self.warn(
                    "no sign stands before {}, so it is added, as in lp_solve", " ".join(tokens[start:at])
                )
        return _Side(terms, constant)

    def _note_exponent(self, number: str, following: str) -> None:
        if exponent := re.search(r"[eE][0-9]*", number):
            for name in (exponent[0], exponent[0] + following):
                if len(name) > 1 or (number[exponent.end() :][:1] in SIGNS and _IS_NAME(following)):
                    self.exponents.setdefault(name, (number, self.line))

    def _variable(self, name: str) -> str:
        if name not in self.columns:
            if name.lower() == "nan":
                raise nan_as_variable(name)
            if re.search(r"[/^][0-9]+$", name):
                self.warn("{} is read as one name, as in lp_solve", name)
            self.columns[name] = len(self.columns)
        return name

    def _summed(self, terms: Terms) -> dict[int, Fraction]:
        sums: dict[int, Fraction] = {}
        for name, value in terms:
            j = self.columns[name]
            sums[j] = sums[j] + value if j in sums else value
        return sums


def _one_relation(sides: list[_Side], relation: tuple[BoundKind, ...]) -> tuple[Terms, Bounds]:
    left, right = sides
    if right.terms and not left.terms:
        left, right, relation = right, left, tuple(OPPOSITE[which] for which in relation)
    terms = [*left.terms, *((name, -value) for name, value in right.terms)]
    return terms, {which: _limit(right.constant, left.constant, which) for which in relation}


def _range(sides: list[_Side], relations: list[tuple[BoundKind, ...]]) -> tuple[Terms, Bounds]:
    if relations not in ([("lower",)] * 2, [("upper",)] * 2) or sides[0].terms or sides[2].terms:
        raise InputError(
            "a row with two relations must have the form: number <= expression <= number; "
            "is a semicolon missing?"
        )
    (left, middle, right), (side,) = sides, relations[0]
    ends = {OPPOSITE[side]: left, side: right}
    return middle.terms, {which: _limit(end.constant, middle.constant, which) for which, end in ends.items()}


def _limit(end: Fraction | None, offset: Fraction | None, which: BoundKind) -> Fraction | None:
    """The bound that `end` puts on a sum of variables and `offset`."""
    if offset and abs(offset) >= _INFINITY:
        raise InputError("an infinite number must stand alone on its side of a relation")
    if end is None or abs(end) < _INFINITY:
        return (end or ZERO) - (offset or ZERO)
    if (end < 0) != (which == "lower"):
        raise InputError(
            f"a number of 1e30 or more is infinite, so it cannot be this {which} bound; write a smaller one"
        )
    return None


def _unexpected(token: str) -> InputError:
    if token in ("*", "^", "["):
        return not_linear("quadratic terms")
    if token == "->":
        return not_linear("indicator constraints")
    advice = {
        ":": "a row's name is one word; is a semicolon missing before it?",
        ",": "a number takes a decimal point and no comma, as in 1234.5",
        "(": "lp_solve's format has no parentheses; multiply them out",
    }
    return InputError(advice.get(token, f"expected a number or a variable, not {quote(token)}"))
