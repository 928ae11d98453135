"""The immutable problem: optimise c·x + constant with lo ≤ Ax ≤ hi, lb ≤ x ≤ ub, and some x_j integer."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral
from typing import Any, NamedTuple

from nrdp_ref.errors import InputError
from nrdp_ref.rationals import ZERO, Floats, quote, require_floats_option, to_bound, to_fraction
from nrdp_ref.rationals.arrays import (
    bound_pair,
    bound_pairs,
    converted,
    integer_columns,
    matrix_rows,
    names_for,
    vector,
)
from nrdp_ref.rationals.pickling import holds_fractions


@holds_fractions
class Column(NamedTuple):
    """A variable. A bound of `None` is infinite."""

    name: str
    cost: Fraction = ZERO
    lower: Fraction | None = ZERO
    upper: Fraction | None = None


@holds_fractions
class Row(NamedTuple):
    """A constraint. `entries` pairs column numbers, ascending, with nonzero coefficients."""

    name: str
    entries: tuple[tuple[int, Fraction], ...]
    lower: Fraction | None = None
    upper: Fraction | None = None


@holds_fractions
@dataclass(frozen=True, repr=False)
class Problem:
    """A linear program over the rationals. `integers` has the numbers of the integer columns.

    The constructor converts every number exactly, sorts each row's entries and drops its zeros.
    """

    columns: tuple[Column, ...]
    rows: tuple[Row, ...] = ()
    maximize: bool = False
    constant: Fraction = ZERO
    name: str = ""
    integers: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        columns = tuple(_exact_column(column) for column in _parts(self.columns, "columns"))
        rows = tuple(_exact_row(row, len(columns)) for row in _parts(self.rows, "rows"))
        _require_distinct_names("column", columns)
        _require_distinct_names("row", rows)
        constant = converted(self.constant, "exact", "the objective constant")
        if not isinstance(self.name, str):
            raise InputError(f"name must be a string, not {quote(self.name)}")
        _fill(self, columns=columns, rows=rows, maximize=_sense(self.maximize), constant=constant)
        _fill(self, integers=_column_numbers(self.integers, len(columns)))

    @classmethod
    def from_arrays(
        cls,
        c: Any,
        A_ub: Any = None,
        b_ub: Any = None,
        A_eq: Any = None,
        b_eq: Any = None,
        bounds: Any = None,
        *,
        maximize: bool = False,
        constant: Any = 0,
        floats: Floats = "exact",
        column_names: Iterable[str] | None = None,
        row_names: Iterable[str] | None = None,
        integrality: Any = None,
    ) -> Problem:
        """Optimise c·x with A_ub x ≤ b_ub and A_eq x = b_eq, as `scipy.optimize.linprog` states it.

        `bounds` is one (lower, upper) pair for all columns or a pair for each; the default is x ≥ 0.
        `integrality` is 1 for an integer column and 0 for a continuous one: once for all, or once for each.
        The rows of `A_ub` come first. Names default to x1, x2, ... and r1, r2, ...
        """
        require_floats_option(floats)
        costs = vector(c, "c", floats)
        at_most = matrix_rows(A_ub, b_ub, "ub", len(costs), floats)
        equal = matrix_rows(A_eq, b_eq, "eq", len(costs), floats)
        pairs = bound_pairs(bounds, len(costs), floats)
        names = names_for(column_names, "column_names", "x", len(costs))
        columns = [Column(name, cost, *pair) for name, cost, pair in zip(names, costs, pairs, strict=True)]
        unused_names = iter(names_for(row_names, "row_names", "r", len(at_most) + len(equal)))
        rows = [Row(next(unused_names), entries, None, rhs) for entries, rhs in at_most]
        rows += [Row(next(unused_names), entries, rhs, rhs) for entries, rhs in equal]
        offset, integers = converted(constant, floats, "constant"), integer_columns(integrality, len(costs))
        return unvalidated_problem(columns, rows, _sense(maximize), offset, integers=integers)

    @classmethod
    def from_named(
        cls,
        objective: Mapping[str, Any],
        rows: Mapping[str, tuple[Any, Any, Any]] | None = None,
        bounds: Mapping[str, tuple[Any, Any]] | None = None,
        *,
        maximize: bool = False,
        constant: Any = 0,
        floats: Floats = "exact",
        integers: Iterable[str] = (),
    ) -> Problem:
        """Build a model from names. Columns are numbered as they first appear, and default to x ≥ 0.

        A row is `({"x": 1, "y": 2}, "<=", 4)`, with `<=`, `>=` or `==`, or the range `(1, {"x": 1}, 4)`.
        `integers` names the integer columns.
        """
        require_floats_option(floats)
        numbers: dict[str, int] = {}

        def numbered(terms: object, place: str) -> list[tuple[int, Fraction]]:
            return [
                (numbers.setdefault(name, len(numbers)), converted(value, floats, f"{place}, {quote(name)}"))
                for name, value in _mapping(terms, place).items()
            ]

        def number_of(name: object, place: str) -> int:
            if not isinstance(name, str) or name not in numbers:
                raise InputError(
                    f"{place}: {quote(name)} is in neither the objective nor a row; "
                    "correct the name, or give it a cost of 0"
                )
            return numbers[name]

        costs = dict(numbered(objective, "objective"))
        built = []
        for name, statement in _mapping(rows, "rows").items():
            place = f"row {quote(name)}"
            lower, terms, upper = _as_range(statement, place)
            built.append(Row(name, tuple(numbered(terms, place)), *bound_pair((lower, upper), floats, place)))
        pairs = {
            number_of(name, "bounds"): bound_pair(pair, floats, f"bounds of {quote(name)}")
            for name, pair in _mapping(bounds, "bounds").items()
        }
        integer = tuple({number_of(name, "integers") for name in _parts(integers, "integers")})
        columns = (Column(name, costs.get(j, ZERO), *pairs.get(j, ())) for name, j in numbers.items())
        offset = converted(constant, floats, "constant")
        return cls(tuple(columns), tuple(built), maximize, offset, "", integer)

    @property
    def nonzeros(self) -> int:
        """The number of nonzero coefficients in the rows."""
        return sum(len(row.entries) for row in self.rows)

    def __repr__(self) -> str:
        sense = "maximize" if self.maximize else "minimize"
        integer = f" ({len(self.integers)} integer)" if self.integers else ""
        size = f"{len(self.rows)} rows, {len(self.columns)} columns{integer}, {self.nonzeros} nonzeros"
        return f"<Problem: {sense}, {size}>"


def unvalidated_problem(
    columns: Sequence[Column],
    rows: Sequence[Row],
    maximize: bool,
    constant: Fraction,
    name: str = "",
    integers: Sequence[int] = (),
) -> Problem:
    """`Problem(...)` with no validation or conversion, for parts that are already in its normal form."""
    problem = object.__new__(Problem)
    _fill(problem, columns=tuple(columns), rows=tuple(rows), maximize=maximize, constant=constant, name=name)
    _fill(problem, integers=tuple(integers))
    return problem


def require_problem(given: object, caller: str) -> None:
    if not isinstance(given, Problem):
        raise InputError(f"{caller} takes a Problem, not {quote(given)}; use read or Problem.from_arrays")


def require_continuous(problem: Problem, task: str) -> None:
    """Raise `InputError` for an integer program. `task` names what needs a linear one."""
    for j in problem.integers:
        advice = "for the LP relaxation, use --relax (read with relax=True)"
        raise InputError(
            f"{task} needs a linear program, but {quote(problem.columns[j].name)} is integer; {advice}"
        )


def _fill(problem: Problem, **fields: object) -> None:
    vars(problem).update(fields)


def _parts(given: Any, field: str) -> Iterator[Any]:
    if not isinstance(given, str) or not given:
        with suppress(TypeError):
            return iter(given)
    raise InputError(f"{field} must be a list, not {quote(given)}")


def _column_numbers(given: object, num_columns: int) -> tuple[int, ...]:
    """Booleans and repeats are refused: they suggest that a flag was given for each column."""
    numbers = set()
    for item in _parts(given, "integers"):
        if isinstance(item, bool):
            raise InputError("integers must list column numbers, not a flag for each column")
        if not isinstance(item, Integral) or not 0 <= int(item) < num_columns:
            raise InputError(f"integers must hold column numbers below {num_columns}, not {quote(item)}")
        if int(item) in numbers:
            raise InputError(
                f"integers: column {item} appears twice; list column numbers, not a flag for each"
            )
        numbers.add(int(item))
    return tuple(sorted(numbers))


def _exact_column(column: Column) -> Column:
    if not isinstance(column, Column):
        raise InputError(f"columns must be Column objects, not {quote(column)}")
    name, cost, lower, upper = column
    try:
        return Column(name, to_fraction(cost), to_bound(lower, "lower"), to_bound(upper, "upper"))
    except InputError as error:
        raise InputError(f"column {quote(name)}: {error}") from None


def _exact_row(row: Row, num_columns: int) -> Row:
    if not isinstance(row, Row):
        raise InputError(f"rows must be Row objects, not {quote(row)}")
    try:
        given = sorted(
            (range(num_columns).index(operator.index(j)), to_fraction(value)) for j, value in row.entries
        )
        lower, upper = to_bound(row.lower, "lower"), to_bound(row.upper, "upper")
    except InputError as error:
        raise InputError(f"row {quote(row.name)}: {error}") from None
    except (TypeError, ValueError):
        raise InputError(
            f"row {quote(row.name)}: entries must pair a column number below {num_columns} with a coefficient"
        ) from None
    if len(dict(given)) < len(given):
        raise InputError(f"row {quote(row.name)}: a column appears twice; add its coefficients up")
    return Row(row.name, tuple(entry for entry in given if entry[1]), lower, upper)


def _require_distinct_names(kind: str, constraints: Sequence[Column | Row]) -> None:
    names_for([constraint.name for constraint in constraints], f"{kind} names", "", len(constraints))


def _sense(maximize: object) -> bool:
    if getattr(maximize, "ndim", 0) or maximize not in (True, False):
        raise InputError(f"maximize must be True or False, not {quote(maximize)}")
    return bool(maximize)


def _mapping(value: object, place: str) -> Mapping[str, Any]:
    if value is None:
        return {}
    if not isinstance(value, Mapping):
        raise InputError(f"{place}: expected a dict keyed by name, not {quote(value)}")
    return value


def _as_range(statement: object, place: str) -> tuple[object, object, object]:
    match statement:
        case (Mapping() as terms, "<=" | "≤", rhs):
            return None, terms, rhs
        case (Mapping() as terms, ">=" | "≥", rhs):
            return rhs, terms, None
        case (Mapping() as terms, "==" | "=", rhs):
            return rhs, terms, rhs
        case (lower, Mapping() as terms, upper):
            return lower, terms, upper
    raise InputError(f'{place}: expected (terms, "<=" or ">=" or "==", number) or (lower, terms, upper)')
