"""Reads the sums and relations of the CPLEX LP format. An expression means what it does in algebra."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from nrdp_ref.errors import InputError
from nrdp_ref.formats.models.lp.tokens import END_OF_FILE, Tokens
from nrdp_ref.formats.models.reading import ModelReader, is_infinity, nan_as_variable, not_linear
from nrdp_ref.rationals import ZERO, BoundKind, quote

NUMBER_STARTS = frozenset("0123456789.")
_NOT_NAME_STARTS = frozenset("0123456789.,;/()[]+-*^:<>=\n")
SIGNS = ("+", "-")
# The bounds that `expression RELATION number` sets.
RELATIONS: dict[str, tuple[BoundKind, ...]] = {
    **dict.fromkeys(("<=", "=<", "<"), ("upper",)),
    **dict.fromkeys((">=", "=>", ">"), ("lower",)),
    **dict.fromkeys(("=", "=="), ("lower", "upper")),
}
OPPOSITE: dict[BoundKind, BoundKind] = {"lower": "upper", "upper": "lower"}
_WITH_EXPONENT = re.compile(r"(.*[0-9.])([eEdD][0-9]+)")


class Expression(NamedTuple):
    terms: dict[int, Fraction]
    constants: list[str]
    """They are kept as signed text, since a bound's spelling decides whether it is infinite."""


class ExpressionReader(ModelReader):
    """A reader whose next token is `words[at]`."""

    def __init__(self, text: str, tokens: Tokens) -> None:
        super().__init__(text)
        self.tokens = tokens
        self.words = tokens.words
        self.line_starts = {*tokens.line_starts, *tokens.run_on_rows}
        self.at = 0
        self.constants_at: list[int] = []

    def _warn_at(self, at: int, template: str, *subjects: str) -> None:
        self.line = self.tokens.line_of(at)
        self.warn(template, *subjects)

    def _at_section(self) -> bool:
        return self.words[self.at][0] == "\n"

    def _label(self) -> str:
        name = self.words[self.at]
        if self.words[self.at + 1] != ":" or self._at_section():
            return ""
        self.at += 2
        return name.lstrip()

    def _expression(self, one_line: bool = False) -> Expression:
        """A sum, which ends where no sign follows a term or, if `one_line`, with its line."""
        words, start = self.words, self.at
        terms, constants = expression = Expression({}, [])
        while True:
            sign = self._sign()
            number = ""
            if words[self.at][0] in NUMBER_STARTS:
                number = sign + words[self.at]
                value = self.numbers[number]
                self.at += 1
            else:
                value = self.numbers[sign + "1"]
            if number and words[self.at] == "*":
                self.at += 1
                j = self._variable()
            elif self._at_variable() and not (number and one_line and self.at in self.line_starts):
                j = self._variable()
            elif number and (product := self._fortran_product()):
                value = self.numbers[sign + product[1]]
                j = self.columns.setdefault(product[2], len(self.columns))
            elif number or is_infinity(words[self.at]):
                j = None
                constants.append(number or sign + self._take())
                self.constants_at.append(self.at - 1)
            elif self.at == start:
                break
            else:
                raise self._expected("a number or a variable")
            if j in terms:
                terms[j] = terms[j] + value or ZERO
                self.repeated_columns.setdefault(
                    words[self.at - 1].lstrip(), self.tokens.line_of(self.at - 1)
                )
            elif j is not None:
                terms[j] = value
            if words[self.at] not in SIGNS or (one_line and self.at in self.line_starts):
                break
        return expression

    def _fortran_product(self) -> re.Match[str] | None:
        """The last token as a coefficient and a name, if it is like 2d1 and is not a row's bound."""
        at = self.at - 1
        product = _WITH_EXPONENT.fullmatch(self.words[at])
        if not product or product[2][0] in "eE":
            return None
        ends = self.words[self.at] not in SIGNS or self.at in self.line_starts
        if (self._follows_relation(at) and ends) or self._starts_range(at):
            return None
        if product[2] not in self._vocabulary:
            self._warn_at(
                at, "{} is read as a multiple of {}; for an exponent, write e", product[0], product[2]
            )
        return product

    @cached_property
    def _vocabulary(self) -> set[str]:
        return set(self.words)

    def _before_sign(self, at: int) -> int:
        return at - 2 if self.words[at - 1] in SIGNS else at - 1

    def _follows_relation(self, at: int) -> bool:
        return self.words[self._before_sign(at)] in RELATIONS

    def _starts_range(self, at: int) -> bool:
        """Whether the number at `at` is all that precedes a relation, and variables follow."""
        before = self._before_sign(at)
        if self.words[at + 1] not in RELATIONS or not (
            self.words[before] == ":" or before + 1 in self.line_starts
        ):
            return False
        after = at + 2 + (self.words[at + 2] in SIGNS)
        if self.words[after][0] in NUMBER_STARTS:
            return after + 1 not in self.line_starts and self.words[after + 1] != END_OF_FILE
        return True

    def _review_exponents(self) -> None:
        """`x + 2e1` could add 20 or twice the variable e1. Only a right-hand side, `>= 2e1`, is clear."""
        for at in self.constants_at:
            if re.search(r"[dD][+-]", self.words[at]) and not (
                self._follows_relation(at) or self._starts_range(at)
            ):
                self._warn_at(
                    at, "{} is read as a constant; if it is a sum, put blanks in it", self.words[at]
                )
            number = _WITH_EXPONENT.fullmatch(self.words[at])
            if (
                number
                and number[2] in self.columns
                and (number[2][0] in "dD" or not self._follows_relation(at))
            ):
                self.at = at
                raise InputError(
                    f"{quote(number[0])} could be a number or a multiple of {quote(number[2])}; "
                    "put a blank after the coefficient, or a + in the exponent"
                )

    def _sign(self) -> str:
        negative = False
        while (word := self.words[self.at]) in SIGNS:
            negative ^= word == "-"
            self.at += 1
        return "-" if negative else ""

    def _take(self) -> str:
        self.at += 1
        return self.words[self.at - 1]

    def _at_variable(self) -> bool:
        word = self.words[self.at]
        if word[0] in _NOT_NAME_STARTS or self.words[self.at + 1] == ":":
            return False
        return word in self.columns or not is_infinity(word)

    def _variable(self) -> int:
        name = self.words[self.at].lstrip(" ")
        if name not in self.columns:
            if not self._at_variable():
                raise self._expected("a variable")
            if self.words[self.at].lower() == "nan":
                raise nan_as_variable(name)
            if "/" in name and name.rpartition("/")[2].isdigit():
                self._warn_at(
                    self.at, "{} is read as one name; to divide, write a coefficient such as 1/3 x", name
                )
            if name[-1] == ";":
                self._warn_at(
                    self.at, "{} is read as one name; only lp_solve's format ends a line with ;", name
                )
            self.columns[name] = len(self.columns)
        self.at += 1
        return self.columns[name]

    def _relation(self) -> tuple[BoundKind, ...]:
        if self.words[self.at] not in RELATIONS:
            raise self._expected("+, -, <=, >= or =")
        return RELATIONS[self._take()]

    def _operand(self, one_line: bool) -> Expression:
        expression = self._expression(one_line)
        if not (expression.terms or expression.constants):
            raise self._expected("a number or a variable")
        return expression

    def _expected(self, what: str) -> InputError:
        word = self.words[self.at]
        if word in ("[", "^", "*"):
            return not_linear("quadratic terms")
        if word in ("->", "<->"):
            return not_linear("indicator constraints")
        if word == END_OF_FILE:
            return InputError(
                f"expected {what}, but the file ends, so it is truncated; write or copy it again"
            )
        if word == ",":
            return InputError("a number takes a decimal point and no comma, as in 1234.5")
        if word == ";" or self.words[self.at - 1][-1] == ";":
            return InputError(
                "semicolons belong to lp_solve's format, which has no Subject To or End; remove them"
            )
        if word[0] in NUMBER_STARTS and self.words[self.at - 1][0] in NUMBER_STARTS:
            return InputError(f"expected {what}, not a second number; {quote(word)} cannot be a name")
        if word[0] not in _NOT_NAME_STARTS and self.words[self.at - 1].lstrip() in self.columns:
            return InputError(
                f"expected {what}, not {quote(word.lstrip())}; is a sign missing, or a blank in a name?"
            )
        if what == "a variable" and (word[0] in NUMBER_STARTS or word in SIGNS):
            return InputError("expected a variable, whose name cannot be a number or start with a sign")
        if word == "(":
            return InputError("the LP format has no parentheses; multiply them out")
        return InputError(
            f"expected {what}, not {'a new section' if self._at_section() else quote(word.lstrip())}"
        )
