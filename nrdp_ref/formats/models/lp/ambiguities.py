"""Whether words such as `oak-chair` and `2x4` in an LP file are names or algebra."""

from __future__ import annotations

import re
from collections import Counter
from itertools import pairwise

from nrdp_ref.formats.models.dialects import Dialect
from nrdp_ref.formats.models.lp.tokens import (
    COMMENT,
    DELIMITERS,
    MANTISSA,
    NAME,
    NUMBER,
    SPACED_COMMENT,
    TOKEN,
    with_plain_signs,
)
from nrdp_ref.formats.models.reading import ModelReader, is_infinity

_NAME = re.compile(NAME)
_NUMBER = re.compile(rf"[+-]?{NUMBER}")
_RELATION = re.compile(r"[<>=]")
_SIGNED_NAME = re.compile(rf"[+-]+{NAME}")
_SPACED_TERM = re.compile(rf"(?m)(?<!\S)[+-]?{NUMBER}[ \t]+([^\s<>=]\S*)(?=[ \t]*$|[ \t]+[-+<>=])")
# Each group is an exponent that could also be read as a variable's name, like `e1m` in `2e1m`.
_EXPONENT = re.compile(
    rf"(?<![^{DELIMITERS}]){MANTISSA}(?:([eE][0-9]+{NAME})|([eE])[+-][0-9]+{NAME}|([dD])[+-][0-9]+(?![^{DELIMITERS}]))"
)


class Ambiguities:
    """Decides how to read compounds: words such as `2x4` that could be one name or several tokens."""

    def __init__(self, text: str, dialect: Dialect) -> None:
        self.dialect = dialect
        code = (SPACED_COMMENT if dialect.spaced else COMMENT).sub("", with_plain_signs(text))
        self.code = code.replace(" :", ":")
        self.words = dict.fromkeys(self.code.split())
        self.compounds = {word: _variables(word) for word in self.words if _is_compound(word)}
        self.algebraic = self._algebraic()
        self.after_coefficient = self._after_coefficient()

    def _algebraic(self) -> set[str]:
        """The compounds that look like algebra.

        They contain a relation, start with a sign, or have only variables that also appear in another form.
        """
        terms = {word: names[0] for word, names in self.compounds.items() if _is_term(word, names)}
        in_terms = Counter(terms.values())
        in_any = Counter(name for names in self.compounds.values() for name in set(names))

        def is_spelled_otherwise(name: str, word: str) -> bool:
            # Names often share a part, as oak-chair and oak-table do, but seldom around a plus.
            in_another_sum = "+" in word and in_any[name] > 1
            return name in self.words or in_terms[name] > (word in terms) or in_another_sum

        return {
            word
            for word, names in self.compounds.items()
            if _RELATION.search(word)
            or word[0] in "+-"
            or (names and all(is_spelled_otherwise(name, word) for name in names))
        }

    def _after_coefficient(self) -> set[str]:
        """The compounds that appear after a coefficient and a blank, as in `3 oak-chair +` or `3 2x4 <=`."""
        terms = _SPACED_TERM.findall(self.code) if self.compounds else []
        return self.compounds.keys() & terms

    def readings(self) -> tuple[bool, ...]:
        """The values of `spaced` to try, in order. False covers a generated file that was edited by hand."""
        if not self.dialect.spaced:
            return (False,)
        if self.after_coefficient:
            return (True,)
        if self.dialect.reads_spaced and not all(map(_SIGNED_NAME.fullmatch, self.compounds)):
            return (True, False) if self.algebraic.issuperset(self.compounds) else (True,)
        return (False, True) if self.algebraic else (True, False)

    def warn_of_other_readings(self, file: ModelReader, spaced: bool) -> None:
        writer = self.dialect.writer
        if spaced:
            cause = f"{{}} is read as one name, as {writer} writes names; if it is algebra, put blanks in it"
            doubtful = self._possible_algebra()
        elif self.dialect.spaced:
            cause = f"{{}} is read as algebra, but if {writer} wrote it, it is one name"
            doubtful = list(self.compounds)
        else:
            cause = "{} is read as algebra, but is one name to Gurobi; if it is algebra, put blanks in it"
            doubtful = self._possible_names(file)
        if doubtful:
            self._move_to(file, doubtful[0])
        for word in doubtful:
            file.warn(cause, word)
        if not spaced:
            self._warn_of_exponents(file)

    def _possible_algebra(self) -> list[str]:
        return [
            word
            for word in self.compounds
            if (word in self.algebraic and not (word[0].isdigit() and word in self.after_coefficient))
            or not (self.dialect.reads_spaced or word in self.after_coefficient)
        ]

    def _possible_names(self, file: ModelReader) -> list[str]:
        """The compounds that look like names, in a file of unknown origin."""
        if any(_RELATION.search(word) for word in self.compounds):
            return []
        omits_blanks = not all(_SIGNED_NAME.fullmatch(word) for word in self.algebraic)
        # As in 2x4 + 4x4.
        repeated = file.repeated_columns.keys() - self.words.keys()
        return [
            word
            for word, names in self.compounds.items()
            if names and word[0] not in "+-" and word[-1] not in "+-" and not {":", "*"} & set(word)
            if word in self.after_coefficient or not omits_blanks or repeated.issuperset(names)
        ]

    def _warn_of_exponents(self, file: ModelReader) -> None:
        for word in self.words:
            for number in () if word.isidentifier() else _EXPONENT.finditer(word):
                if (name := number[number.lastindex or 0]) in file.columns:
                    self._move_to(file, word)
                    file.warn("{} is read with an exponent, not with the variable {}", number[0], name)
                    return

    def _move_to(self, file: ModelReader, word: str) -> None:
        lines = enumerate(self.code.split("\n"), 1)
        file.line = next(number for number, line in lines if word in line and word in line.split())


def _is_compound(word: str) -> bool:
    if word.isidentifier() or word[-1] == ":" or _NUMBER.fullmatch(word) or is_infinity(word):
        return False
    return len(TOKEN.findall(word)) > 1


def _variables(compound: str) -> list[str]:
    tokens = [*TOKEN.findall(compound), ""]
    return [token for token, following in pairwise(tokens) if _NAME.match(token) and following != ":"]


def _is_term(word: str, names: list[str]) -> bool:
    """Like 2x or -x."""
    return len(names) == 1 and word.endswith(names[0]) and not re.search(r"[^eE][+-]", word)
