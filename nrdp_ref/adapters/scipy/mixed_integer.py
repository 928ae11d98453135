"""`scipy.optimize.milp`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from math import inf
from typing import Any

from nrdp_ref.adapters.exchange import result_or_limit
from nrdp_ref.adapters.scipy.arguments import checked_options, nested, scipy_bounds, squeezed
from nrdp_ref.adapters.scipy.results import OptimizeResult, mip_statistics, result_of
from nrdp_ref.errors import InputError
from nrdp_ref.problem import Column, Problem, Row, unvalidated_problem
from nrdp_ref.rationals import ZERO, Floats, quote
from nrdp_ref.rationals.arrays import Bounds, Entries, bound_pair, integer_columns, matrix_entries, vector

_OPTIONS = ("node_limit", "time_limit", "floats", "disp")
_IGNORED_OPTIONS = ("presolve", "mip_rel_gap")


def milp(
    c: Any,
    *,
    integrality: Any = None,
    bounds: Any = None,
    constraints: Any = None,
    options: Mapping[str, Any] | None = None,
) -> OptimizeResult:
    """Minimise c·x within the bounds and the constraints, exactly.

    `integrality` is 1 for an integer variable and 0 for a continuous one. `bounds` is a `Bounds` or the tuple
    (lb, ub); the default is x ≥ 0. `constraints` is a `LinearConstraint`, the tuple (A, lb, ub), or a list of
    these. A `LinearConstraint` rounds its numbers to floats, and a tuple keeps them exact.

    The result has SciPy's fields, in `Fraction`s, and also `certificate` and the `problem` that it was
    checked on. The options are `node_limit`, `time_limit`, `disp` and `floats="decimal"` to read 0.1 as 1/10.
    """
    options = checked_options(options, _OPTIONS, _IGNORED_OPTIONS)
    problem = _problem(c, integrality, bounds, constraints, options["floats"])
    found = result_or_limit(
        problem, node_limit=options.get("node_limit"), time_limit=options.get("time_limit")
    )
    statistics = mip_statistics(found)
    # SciPy's `milp` fills these only for a point of an integer program.
    if found.objective is None or not problem.integers:
        statistics = dict.fromkeys(statistics)
    result = result_of(problem, found, **statistics)
    if options.get("disp"):
        print(result.message)
    return result


def _problem(c: Any, integrality: Any, bounds: Any, constraints: Any, floats: Floats) -> Problem:
    costs = vector(_dense_vector(c, "c"), "c", floats)
    if not costs:
        raise InputError("c is empty; give a cost for each variable")
    lower, upper = _column_limits(bounds)
    pairs = _bound_pairs(lower, upper, len(costs), "bounds", floats)
    columns = [
        Column(f"x{j}", cost, *pair) for j, (cost, pair) in enumerate(zip(costs, pairs, strict=True), 1)
    ]
    rows = [
        Row(f"r{i}", entries, *pair)
        for i, (entries, pair) in enumerate(_rows(constraints, len(costs), floats), 1)
    ]
    integers = integer_columns(_dense_vector(integrality, "integrality"), len(costs))
    return unvalidated_problem(columns, rows, False, ZERO, integers=integers)


def _column_limits(bounds: Any) -> list[Any]:
    """The `lb` and `ub` of a `Bounds`, or of the arguments that would make one."""
    if bounds is None:
        return [0, inf]
    if hasattr(bounds, "lb") and hasattr(bounds, "ub") and not hasattr(bounds, "A"):
        return [bounds.lb, bounds.ub]
    if (arguments := nested(bounds)) is None or len(arguments) > 3:
        raise InputError(f"bounds must be a Bounds or the tuple (lb, ub), not {quote(bounds)}")
    return _with_default_limits(arguments)


def _rows(constraints: Any, num_columns: int, floats: Floats) -> Iterator[tuple[Entries, Bounds]]:
    for place, constraint in _by_place(constraints, num_columns).items():
        matrix, lower, upper = _parts(constraint, place)
        rows = matrix_entries(_two_dimensional(matrix), f"{place}.A", num_columns, floats)
        yield from zip(rows, _bound_pairs(lower, upper, len(rows), place, floats), strict=True)


def _by_place(constraints: Any, num_columns: int) -> dict[str, Any]:
    """The constraints, keyed by their names in error messages."""
    if constraints is None:
        return {}
    if not isinstance(constraints, Iterable) or isinstance(constraints, str | Mapping):
        return {"constraints": constraints}
    items = list(constraints)
    if len(items) == 3 and _is_one_constraint(items, num_columns):
        return {"constraints": items}
    return {f"constraints[{k}]": item for k, item in enumerate(items)}


def _is_one_constraint(three_items: list[Any], num_columns: int) -> bool:
    """Whether they are A, lb and ub, and not three constraints."""
    if any(hasattr(item, "lb") for item in three_items):
        return False
    matrix, lower, upper = three_items
    # With one column, (2, 0, 5) is a constraint, since it cannot be a row of A.
    if num_columns == 1 and _is_flat(matrix) and len(nested(matrix) or ()) > 1:
        return False
    return _is_flat(lower) and _is_flat(upper)


def _parts(constraint: Any, place: str) -> list[Any]:
    """The `A`, `lb` and `ub` of a `LinearConstraint`, or of the arguments that would make one."""
    if all(hasattr(constraint, name) for name in ("A", "lb", "ub")):
        return [constraint.A, constraint.lb, constraint.ub]
    if not (arguments := nested(constraint)) or len(arguments) > 4:
        raise InputError(
            f"{place} must be a LinearConstraint or the tuple (A, lb, ub), not {quote(constraint)}"
        )
    return [arguments[0], *_with_default_limits(arguments[1:])]


def _with_default_limits(arguments: list[Any]) -> list[Any]:
    """A missing `lb` or `ub` is infinite. `keep_feasible` may follow them, and SciPy ignores it too."""
    return [*arguments, *(-inf, inf)[len(arguments) :]][:2]


def _bound_pairs(lower: Any, upper: Any, count: int, place: str, floats: Floats) -> list[Bounds]:
    pairs = zip(_broadcast(lower, count, f"{place}.lb"), _broadcast(upper, count, f"{place}.ub"), strict=True)
    return [bound_pair(scipy_bounds(*pair), floats, f"{place}, entry {k}") for k, pair in enumerate(pairs)]


def _broadcast(limits: Any, count: int, place: str) -> list[Any]:
    items = [None] if limits is None else _dense_vector(limits, place)
    if not isinstance(items, list) or not _is_flat(items):
        raise InputError(f"{place}: expected a number or a vector, not {quote(limits)}")
    if len(items) not in (1, count):
        raise InputError(
            f"{place} has {len(items)} entries, but {count} are needed; give one for each, or one for all"
        )
    return items if len(items) == count else items * count


def _dense_vector(values: Any, place: str) -> Any:
    if _is_sparse(values):
        raise InputError(f"{place} must be dense; use its toarray()")
    return [values] if isinstance(values, str) else squeezed(values)


def _two_dimensional(matrix: Any) -> Any:
    """A number or a vector is a matrix of one row."""
    if _is_sparse(matrix) or not _is_flat(matrix) or len(getattr(matrix, "shape", ())) == 2:
        return matrix
    return [[matrix] if nested(matrix) is None else matrix]


def _is_flat(values: Any) -> bool:
    return not any(nested(item) is not None or _is_sparse(item) for item in nested(values) or ())


def _is_sparse(value: object) -> bool:
    return hasattr(value, "tocoo")
