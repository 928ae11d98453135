"""Exact values from a caller's lists, NumPy arrays and SciPy sparse matrices."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from itertools import compress
from typing import Any

from nrdp_ref.errors import InputError
from nrdp_ref.rationals.conversion import SMALL_INTEGERS, ZERO, Floats, to_bound, to_fraction
from nrdp_ref.rationals.formatting import quote

Entries = tuple[tuple[int, Fraction], ...]
Bounds = tuple[Fraction | None, Fraction | None]


def converted(value: object, floats: Floats, place: str) -> Fraction:
    """`to_fraction`, whose error message then starts with `place`."""
    try:
        return to_fraction(value, floats)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def vector(values: object, place: str, floats: Floats = "exact") -> list[Fraction]:
    items = _items(values, place)
    try:
        return [
            SMALL_INTEGERS[item] if type(item) is int and -128 <= item <= 128 else to_fraction(item, floats)
            for item in items
        ]
    except InputError:
        # Convert again, slowly, so that the error names the entry.
        return [converted(item, floats, f"{place}[{k}]") for k, item in enumerate(items)]


def matrix_rows(
    matrix: Any, rhs: object, suffix: str, num_columns: int, floats: Floats
) -> list[tuple[Entries, Fraction]]:
    """The rows of `A_<suffix>`, each with its entry of `b_<suffix>`."""
    place = f"A_{suffix}"
    rows = [] if matrix is None else matrix_entries(matrix, place, num_columns, floats)
    right = [] if rhs is None else vector(rhs, f"b_{suffix}", floats)
    if len(rows) != len(right):
        raise InputError(
            f"{place} has {len(rows)} rows, but b_{suffix} has {len(right)} entries; give one for each row"
        )
    return list(zip(rows, right, strict=True))


def matrix_entries(matrix: Any, place: str, num_columns: int, floats: Floats) -> list[Entries]:
    """The nonzero entries of each row of a dense or a sparse matrix."""
    read_rows = _sparse_rows if hasattr(matrix, "tocoo") else _dense_rows
    return read_rows(matrix, place, num_columns, floats)


def is_algebraic_matrix(value: object) -> bool:
    """Whether it is a matrix of SymPy, mpmath or FLINT."""
    return hasattr(value, "tolist") and (hasattr(value, "rows") or hasattr(value, "nrows"))


def _dense_rows(matrix: Any, place: str, num_columns: int, floats: Floats) -> list[Entries]:
    # Iterating over an algebraic matrix, or NumPy's `matrix`, does not yield flat rows.
    if is_algebraic_matrix(matrix):
        matrix = matrix.tolist()
    elif hasattr(matrix, "__array__"):
        matrix = matrix.__array__()
    rows = []
    for i, row in enumerate(_items(matrix, place)):
        values = vector(row, f"{place}[{i}]", floats)
        if len(values) != num_columns:
            raise InputError(
                f"{place}[{i}] has {len(values)} entries, but c has {num_columns}; give one for each column"
            )
        rows.append(tuple(compress(enumerate(values), values)))
    return rows


def _sparse_rows(matrix: Any, place: str, num_columns: int, floats: Floats) -> list[Entries]:
    if len(matrix.shape) != 2 or matrix.shape[1] != num_columns:
        raise InputError(
            f"{place} has shape {matrix.shape}, but c has {num_columns} entries; give a column for each"
        )
    triplets = matrix.tocoo()
    rows: list[dict[int, Fraction]] = [{} for _ in range(matrix.shape[0])]
    for i, j, item in zip(
        triplets.row.tolist(), triplets.col.tolist(), _items(triplets.data, place), strict=True
    ):
        value = converted(item, floats, f"{place}[{i}][{j}]")
        # SciPy defines a repeated entry as the sum.
        rows[i][j] = rows[i][j] + value if j in rows[i] else value
    return [tuple(sorted(entry for entry in row.items() if entry[1])) for row in rows]


def bound_pairs(bounds: object, num_columns: int, floats: Floats) -> list[Bounds]:
    if bounds is None:
        return [(ZERO, None)] * num_columns
    items = _items(bounds, "bounds")
    if len(items) == 2 and not any(map(_is_sequence, items)):
        return [bound_pair(items, floats, "bounds")] * num_columns
    if len(items) not in (1, num_columns):
        raise InputError(
            f"bounds has {len(items)} pairs, but c has {num_columns} entries; "
            "give one for each, or one for all"
        )
    pairs = [bound_pair(pair, floats, f"bounds[{j}]") for j, pair in enumerate(items)]
    return pairs if len(pairs) == num_columns else pairs * num_columns


def bound_pair(pair: object, floats: Floats, place: str) -> Bounds:
    items = _items(pair, place)
    if len(items) != 2:
        raise InputError(f"{place}: expected a (lower, upper) pair, not {len(items)} entries")
    try:
        return to_bound(items[0], "lower", floats), to_bound(items[1], "upper", floats)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def integer_columns(integrality: object, num_columns: int) -> list[int]:
    """The columns that SciPy's `integrality` marks with a 1."""
    if integrality is None:
        return []
    marks = vector(integrality if _is_sequence(integrality) else [integrality], "integrality")
    if len(marks) not in (1, num_columns):
        raise InputError(
            f"integrality has {len(marks)} entries, but c has {num_columns}; "
            "give one for each, or one for all"
        )
    for k, mark in enumerate(marks):
        if mark not in (0, 1):
            reason = (
                "; semi-continuous and semi-integer variables are not supported" if mark in (2, 3) else ""
            )
            raise InputError(f"integrality[{k}] must be 0 or 1, not {quote(mark)}{reason}")
    return [j for j in range(num_columns) if marks[j % len(marks)]]


def names_for(given: Iterable[str] | None, place: str, prefix: str, count: int) -> list[str]:
    """`count` distinct names: the given ones, or the prefix with a number from 1."""
    if given is None:
        return [f"{prefix}{k}" for k in range(1, count + 1)]
    names = _items(given, place)
    if len(names) != count:
        raise InputError(f"{place} has {len(names)} entries, but {count} are needed; give one for each")
    for name in names:
        if not isinstance(name, str) or not name:
            raise InputError(f"{place}: a name must be a string that is not empty, not {quote(name)}")
    if len(set(names)) < count:
        raise InputError(f"{place}: {quote(Counter(names).most_common(1)[0][0])} is used twice; rename one")
    return [str(name) for name in names]


def _is_sequence(value: object) -> bool:
    if isinstance(value, str | bytes | Mapping | Set) or getattr(value, "shape", None) == ():
        return False
    return isinstance(value, Iterable) or hasattr(value, "__getitem__")


def _items(values: Any, place: str) -> list[Any]:
    if isinstance(values, (list, tuple)):
        return list(values)
    if not _is_sequence(values):
        raise InputError(f"{place}: expected a list or an array, not {quote(values)}")
    # Python's own numbers convert fastest. A float32 is left alone: as a double, it would print differently.
    if getattr(values, "ndim", None) == 1 and str(getattr(values, "dtype", "")) in ("float64", "int64"):
        return list(values.tolist())
    return list(values)
