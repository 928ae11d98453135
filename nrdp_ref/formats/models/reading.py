"""What the readers share: number parsing, the model read so far, and warnings."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import TypeVar

from nrdp_ref.errors import InputError, InputWarning
from nrdp_ref.problem import Column, Problem, Row, unvalidated_problem
from nrdp_ref.rationals import ZERO, BoundKind, parse_number, quote
from nrdp_ref.rationals.long import power_of_ten
from nrdp_ref.rationals.parsing import ORDINARY_DIGITS, limited_digits

HUGE = 10**20
INFINITIES = ("inf", "infinity", "∞")
DASHES = "−–—‐‑‒﹣－"
"""The dashes that word processors substitute for a minus sign."""

_PLAIN_CHARACTERS = "0123456789.-"
_SIGNS = "+-" + DASHES
_PLAIN_MINUS = str.maketrans(dict.fromkeys(DASHES, "-"))


class Numbers(dict[str, Fraction]):
    """The value of each token. A zero is always `ZERO`, so `is` can test for it.

    Ordinary numbers are cached. Long ones are not, so that every use counts towards the limit on digits.
    """

    has_zero = False
    _last_long: tuple[str | None, Fraction] = None, ZERO

    def __missing__(self, token: str) -> Fraction:
        integer_part, _, decimals = token.partition(".")
        # Nearly every number is a plain decimal. Bytes are tested for digits faster than text.
        plain = token.isascii() and (integer_part.removeprefix("-") + decimals).encode().isdigit()
        if plain and len(token) <= ORDINARY_DIGITS and (numerator := int(integer_part + decimals)):
            value = self[token] = Fraction(numerator, power_of_ten(len(decimals)))
            return value
        if token is self._last_long[0]:
            return self._last_long[1]
        value = parse_number(token if token.isascii() else token.translate(_PLAIN_MINUS)) or ZERO
        self.has_zero |= value is ZERO
        if max(abs(value.numerator), value.denominator) < power_of_ten(ORDINARY_DIGITS):
            self[token] = value
        else:
            self._last_long = token, value
        return value


class ModelReader:
    """A model that is being read. Errors and warnings get their place from `line`."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.line = 1
        self.numbers = Numbers()
        self.name = ""
        self.maximize: bool | None = None
        """`None` if the file does not say."""
        self.constant = ZERO
        self.rows: list[Row] = []
        self.columns: dict[str, int] = {}
        self.costs: dict[int, Fraction] = {}
        self.bounds: dict[BoundKind, dict[int, Fraction | None]] = {"lower": {}, "upper": {}}
        self.integers: dict[str, int] = {}
        """The line that declares each integer column."""
        self.upper_bound_lines: dict[str, int] = {}
        self.repeated_columns: dict[str, int] = {}
        """The line on which a column comes a second time, in one sum or in COLUMNS."""
        self._first_warnings: dict[str, tuple[tuple[str, ...], int]] = {}
        self._warning_counts: Counter[str] = Counter()
        self._sense_warnings: set[str] = set()

    def read(self) -> None:
        raise NotImplementedError

    def problem(
        self, source: str | None, relax: bool, maximize: bool | None, file_line: Callable[[int], int]
    ) -> Problem:
        """Build the problem with the caller's options, and issue the deferred warnings."""
        for template, (subjects, line) in self._first_warnings.items():
            if maximize is None or template not in self._sense_warnings:
                repeats = self._warning_counts[template] - 1
                more = f" (and {repeats} more like it)" if repeats else ""
                cause = template.format(*map(quote, subjects)) + more
                warnings.warn(InputWarning(cause, source, file_line(line)), stacklevel=4)
        cost, lower, upper = self.costs.get, self.bounds["lower"].get, self.bounds["upper"].get
        columns = [Column(name, cost(j, ZERO), lower(j, ZERO), upper(j)) for name, j in self.columns.items()]
        sense = bool(self.maximize if maximize is None else maximize)
        integers = () if relax else sorted(self.columns[name] for name in self.integers)
        return unvalidated_problem(columns, self.rows, sense, self.constant, self.name, integers)

    def warn(self, template: str, *subjects: str) -> None:
        """Defer a warning until the entire file is accepted. Repeats are only counted."""
        self._first_warnings.setdefault(template, (subjects, self.line))
        self._warning_counts[template] += 1

    def warn_of_sense(self, template: str) -> None:
        """A warning that is dropped if the caller states the sense."""
        self._sense_warnings.add(template)
        self.warn(template)

    def move_to(self, position: int) -> None:
        """Set `line` to the line of this position in the text."""
        self.line = self.text.count("\n", 0, position) + 1

    def infinite_sign(self, token: str) -> int:
        """1 or -1 if the token, as a bound, means that infinity, and otherwise 0."""
        if not is_infinity(token):
            text = token.lower()
            if not ("e" in text or "d" in text) or abs(self.numbers[token]) < HUGE:
                return 0
            self.warn("{} is read as infinite; write it out in digits if it is finite", token)
        return -1 if token[0] in "-" + DASHES else 1

    def finite_bound(self, token: str, which: BoundKind) -> Fraction | None:
        """The value of a bound, or `None` if it is infinite."""
        if not token.strip(_PLAIN_CHARACTERS) or not (sign := self.infinite_sign(token)):
            return self.numbers[token]
        if (sign < 0) != (which == "lower"):
            raise InputError(
                f"{quote(token)} is infinite, so it cannot be the {which} bound; "
                "change its sign, or write a finite one"
            )
        return None

    def set_bounds(self, name: str, tokens: dict[BoundKind, str]) -> None:
        j = self.columns[name]
        repeated = False
        for which, token in tokens.items():
            repeated |= j in self.bounds[which]
            self.bounds[which][j] = self.finite_bound(token, which)
        if "upper" in tokens:
            self.upper_bound_lines[name] = self.line
        if repeated:
            self.warn("a bound of {} is given twice; the last one is used", name)

    def lone_negative_uppers(self) -> Iterator[str]:
        """The columns with a negative upper bound and no lower one. `line` moves to each such bound."""
        for name, line in self.upper_bound_lines.items():
            j = self.columns[name]
            if j not in self.bounds["lower"] and (self.bounds["upper"][j] or ZERO).numerator < 0:
                self.line = line
                yield name

    def warn_of_negative_uppers(self) -> None:
        for name in self.lone_negative_uppers():
            self.warn("{} has a negative upper bound and keeps its lower bound 0, so it is infeasible", name)

    def name_rows(self, lines: list[int], prefix: str) -> None:
        """Name each row that has no name by its position, and rename each that repeats one."""
        from nrdp_ref.modelling.names import fresh_name, numbered

        taken = {row.name for row in self.rows}
        seen = set()
        suffixes: dict[str, Iterator[str]] = {}
        for i, row in enumerate(self.rows):
            if not row.name or row.name in seen:
                stem = row.name or f"{prefix}{i + 1}"
                name = fresh_name(suffixes.setdefault(stem, numbered(stem, "_")), taken)
                self.rows[i] = row._replace(name=name)
                if row.name:
                    self.line = lines[i]
                    self.warn("a second row is named {}; both count, and it is renamed {}", row.name, name)
            seen.add(row.name)


_Reader = TypeVar("_Reader", bound=ModelReader)


def first_to_succeed(readers: Iterable[_Reader]) -> _Reader:
    """The first of several readings of a file that succeeds."""
    failures = []
    for reader in readers:
        try:
            with limited_digits():
                reader.read()
        except InputError as error:
            failures.append(InputError(error.cause, None, error.line or reader.line))
        else:
            return reader
    # The reader that got furthest is probably the right one, so report its error.
    raise max(failures, key=lambda failure: failure.line or 0)


def is_infinity(token: str) -> bool:
    return token.lstrip(_SIGNS).lower() in INFINITIES


def second_objective() -> InputError:
    return InputError("a model has only one objective; remove the others, or make them rows")


def nan_as_variable(name: str) -> InputError:
    return InputError(f"{quote(name)} is not a finite number; write the number that was meant")


def not_linear(feature: str) -> InputError:
    return InputError(
        f"{feature} are not supported; remove them, or restate them as plain linear rows and integer columns"
    )
