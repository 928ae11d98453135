"""Reads the sections of the CPLEX LP format."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction

from nrdp_ref.errors import InputError
from nrdp_ref.formats.models.dialects import Dialect, lp_dialect
from nrdp_ref.formats.models.lp.ambiguities import Ambiguities
from nrdp_ref.formats.models.lp.expressions import (
    NUMBER_STARTS,
    OPPOSITE,
    RELATIONS,
    SIGNS,
    Expression,
    ExpressionReader,
)
from nrdp_ref.formats.models.lp.run_on import with_run_on_keywords
from nrdp_ref.formats.models.lp.tokens import END_OF_FILE, Tokens, tokenize
from nrdp_ref.formats.models.reading import (
    ModelReader,
    first_to_succeed,
    is_infinity,
    not_linear,
    second_objective,
)
from nrdp_ref.problem import Row
from nrdp_ref.rationals import ONE, ZERO, BoundKind, quote

_UNSUPPORTED = {
    "\nsemicontinuous": "semi-continuous variables",
    "\nsos": "special ordered sets",
    "\ncuts": "lazy constraints and user cuts",
    "\ngeneral": "general constraints",
    "\npiecewise": "piecewise-linear functions",
    "\nscenario": "scenarios",
}


def read(text: str) -> ModelReader:
    dialect = lp_dialect(text)
    ambiguities = Ambiguities(text, dialect)
    reader = first_to_succeed(_readers(text, dialect, ambiguities))
    ambiguities.warn_of_other_readings(reader, reader.spaced)
    dialect.review(reader, "lp")
    return reader


def _readers(text: str, dialect: Dialect, ambiguities: Ambiguities) -> Iterator[_LpReader]:
    for spaced in ambiguities.readings():
        tokens = tokenize(text, spaced, dialect.unindented_lists)
        if not spaced and (run_on := with_run_on_keywords(tokens)):
            yield _LpReader(text, run_on, dialect, spaced)
        yield _LpReader(text, tokens, dialect, spaced)


class _LpReader(ExpressionReader):
    def __init__(self, text: str, tokens: Tokens, dialect: Dialect, spaced: bool) -> None:
        super().__init__(text, tokens)
        self.name = self.tokens.problem_name
        self.dialect = dialect
        self.spaced = spaced
        self.row_lines: list[int] = []
        self.binaries: dict[str, int] = {}
        self.old_integers: dict[str, int] = {}
        """`binaries` and `old_integers` map each name to the line that declares it."""

    def read(self) -> None:
        try:
            self._read_objective()
            self._read_sections()
            self._review_exponents()
        except InputError:
            self.line = self.tokens.line_of(self.at)
            raise
        self._warn_of_constants()
        if self.dialect.omits_infinite_lower_bound:
            self._drop_default_lower_bounds()
        self.warn_of_negative_uppers()
        self._bound_binaries()
        self._warn_of_old_integers()
        self.name_rows(self.row_lines, "r")

    def _read_objective(self) -> None:
        if self.words[0] not in ("\nminimize", "\nmaximize"):
            raise self._expected("Minimize or Maximize to start an LP file")
        self.maximize = self._take() == "\nmaximize"
        if "".join(self.words[1:4]).lstrip().lower().startswith("multi-objective"):
            raise not_linear("multiple objectives")
        self._label()
        self.costs, constants = self._expression()
        self.constant = self._sum(constants)
        if not self._at_section():
            raise self._expected("+, - or Subject To")

    def _read_sections(self) -> None:
        statements: dict[str, Callable[[], None]] = {
            "\nrows": self._row,
            "\nbounds": self._bound,
            "\nintegers": lambda: self._integer(self.integers),
            "\nold integers": lambda: self._integer(self.old_integers),
            "\nbinaries": lambda: self._integer(self.binaries),
        }
        while (section := self.words[self.at]) not in ("\nend", END_OF_FILE):
            if section not in statements and section not in _UNSUPPORTED:
                raise second_objective()
            if self.at in self.tokens.old_integer_headers:
                section = "\nold integers"
            self.at += 1
            while not self._at_section():
                if section in _UNSUPPORTED:
                    raise not_linear(_UNSUPPORTED[section])
                self.line = self.tokens.line_of(self.at)
                statements[section]()
        self.line = self.tokens.line_of(self.at + 1)
        if section == END_OF_FILE:
            if self.words[self.at - 1].lower() == "end":
                raise InputError("End must stand on a line of its own")
            self.warn("the file ends without End, so it may be truncated")
        elif self.words[self.at + 1] != END_OF_FILE:
            self.warn("the text after End is ignored")

    def _row(self) -> None:
        start = self.at
        name = self._label()
        if not name and self.rows and start not in self.line_starts:
            if self.words[start][0] in NUMBER_STARTS:
                raise InputError("a number cannot have a blank or point as a thousands separator")
            raise self._expected("+, - or a new line")
        left = self._expression()
        relation = self._relation()
        # Once a row has its variables and its relation, a sign on a new line starts the next row.
        right = self._operand(one_line=bool(left.terms) or not left.constants)
        # Xpress writes an empty range as two lines that start with their relations.
        is_empty = not (left.terms or left.constants or right.terms)
        if self.words[self.at] in RELATIONS and not (is_empty and self.at in self.line_starts):
            terms, limits = self._range(left, relation, right)
        elif left.terms or (not right.terms and left.constants in ([], ["0"])):
            terms = left.terms
            for j, value in right.terms.items():
                terms[j] = terms.get(j, ZERO) - value or ZERO
            limits = {which: self._limit(right, left, which) for which in relation}
        elif right.terms:
            terms = right.terms
            limits = {OPPOSITE[which]: self._limit(left, right, OPPOSITE[which]) for which in relation}
        else:
            self.at = start
            raise InputError("this row has no variable; put a blank after a coefficient, as in 2 e1")
        entries = tuple(sorted(entry for entry in terms.items() if entry[1] is not ZERO))
        self._add_row(Row(name, entries, limits.get("lower"), limits.get("upper")), start)

    def _range(
        self, left: Expression, relation: tuple[BoundKind, ...], middle: Expression
    ) -> tuple[dict[int, Fraction], dict[BoundKind, Fraction | None]]:
        if (
            middle.terms
            and not left.terms
            and left.constants
            and len(relation) == 1
            and self._relation() == relation
        ):
            right = self._operand(one_line=True)
            if not right.terms:
                ends = {OPPOSITE[relation[0]]: left, relation[0]: right}
                return middle.terms, {which: self._limit(end, middle, which) for which, end in ends.items()}
        self.at -= 1
        raise InputError("a row with two relations must have the form: number <= expression <= number")

    def _limit(self, end: Expression, body: Expression, which: BoundKind) -> Fraction | None:
        """The bound on the variables of `body` that the other side of the relation, `end`, implies."""
        self.at -= 1  # An error belongs to the row's last line, not to the next row's first.
        alone = len(end.constants) == 1 and not end.terms
        limit = self.finite_bound(end.constants[0], which) if alone else self._sum(end.constants)
        if limit is not None and body.constants:
            limit -= self._sum(body.constants)
        self.at += 1
        return limit

    def _sum(self, constants: list[str]) -> Fraction:
        if infinite := next(filter(is_infinity, constants), None):
            raise InputError(
                f"{quote(infinite)} is infinite, so it can be neither a term nor a name; "
                "write a finite number, or rename it"
            )
        return sum((self.numbers[token] for token in constants), ZERO)

    def _add_row(self, row: Row, start: int) -> None:
        last = self.rows[-1] if self.rows else None
        marked = start in self.tokens.same_row_starts
        if marked and last and last.entries == row.entries and last.upper is None and row.lower is None:
            self.rows[-1] = last._replace(upper=row.upper)
            return
        self.rows.append(row)
        self.row_lines.append(self.tokens.line_of(start))

    def _bound(self) -> None:
        tokens: dict[BoundKind, str] = {}
        if not self._at_variable():
            token = self._bound_value()
            tokens = {OPPOSITE[which]: token for which in self._relation()}
        name = self._declared_variable()
        if not tokens and self.words[self.at].lower() == "free":
            self.at += 1
            keeps_upper = self.dialect.free_keeps_upper_bound and self.columns[name] in self.bounds["upper"]
            tokens = {"lower": "-inf"} if keeps_upper else {"lower": "-inf", "upper": "inf"}
        elif self.words[self.at] in RELATIONS:
            relation = self._relation()
            if tokens.keys() & relation:
                raise InputError(
                    "a bound with two relations must have the form: number <= variable <= number"
                )
            tokens |= dict.fromkeys(relation, self._bound_value())
        elif not tokens:
            self.at -= 1
            raise InputError(f"expected <=, >=, = or free after {quote(name)}; a bound takes one variable")
        self.at -= 1
        self.set_bounds(name, tokens)
        self.at += 1
        if self.words[self.at] in SIGNS and self.at not in self.line_starts and not self._at_next_bound():
            raise InputError("a bound takes one variable and plain numbers; move this to Subject To")

    def _at_next_bound(self) -> bool:
        """Whether a sign here starts a second bound on the line, as in `x <= 3 -2 <= y`."""
        value = self.words[self.at + 1]
        return (value[0] in NUMBER_STARTS or is_infinity(value)) and self.words[self.at + 2] in RELATIONS

    def _bound_value(self) -> str:
        sign = self._sign()
        if self.words[self.at][0] not in NUMBER_STARTS and not is_infinity(self.words[self.at]):
            raise self._expected("a number or inf")
        return sign + self._take()

    def _declared_variable(self) -> str:
        known = len(self.columns)
        self._variable()
        name = self.words[self.at - 1].lstrip()
        if len(self.columns) > known:
            self.warn("{} is in neither the objective nor a row", name)
        return name

    def _integer(self, kind: dict[str, int]) -> None:
        kind.setdefault(name := self._declared_variable(), self.line)
        self.integers.setdefault(name, self.line)

    def _bound_binaries(self) -> None:
        lowers, uppers = self.bounds["lower"], self.bounds["upper"]
        for name, line in self.binaries.items():
            j, self.line = self.columns[name], line
            lower, upper = lowers.get(j, ZERO), uppers.get(j, ONE)
            if lower is None or lower < 0 or upper is None or upper > 1:
                self.warn("{} is binary, so its bounds are narrowed to [0, 1]; some solvers keep them", name)
            lowers[j], uppers[j] = max(lower or ZERO, ZERO), ONE if upper is None else min(upper, ONE)

    def _warn_of_old_integers(self) -> None:
        for name, line in () if self.dialect.writer else self.old_integers.items():
            if not any(self.columns[name] in bounds for bounds in self.bounds.values()):
                self.line = line
                self.warn(
                    "{} is under Integers with no bounds, and is read as 0 or more; CPLEX and Xpress read it "
                    "as binary, so write General or Binary",
                    name,
                )

    def _drop_default_lower_bounds(self) -> None:
        for name, line in self.upper_bound_lines.items():
            if self.columns[name] not in self.bounds["lower"]:
                self.line = line
                self.bounds["lower"][self.columns[name]] = None
                self.warn(f"{{}} has no lower bound, which for {self.dialect.writer} means -inf, not 0", name)

    def _warn_of_constants(self) -> None:
        for at in () if self.dialect.writes_constants else self.constants_at:
            if not self._follows_relation(at):
                cause = f"{{}} is read as a constant, but if {self.dialect.writer} wrote it, it is a name"
                self._warn_at(at, cause, self.words[at])
