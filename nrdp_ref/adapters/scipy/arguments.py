"""The arguments that `linprog` and `milp` share: options, vectors in loose shapes, and bounds."""

from __future__ import annotations

import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence
from math import inf
from typing import Any

from nrdp_ref.errors import InputError, InputWarning
from nrdp_ref.rationals import quote, require_floats_option
from nrdp_ref.rationals.arrays import converted, is_algebraic_matrix

_COUNTS = ("maxiter", "mip_max_nodes", "node_limit")
_INCONSISTENT = (1, 0)


def checked_options(given: object, used: Collection[str], ignored: Collection[str]) -> dict[str, Any]:
    """The options in `used`. Those in `ignored` have no effect, and any other gives a warning."""
    if not isinstance(given, Mapping | None):
        raise InputError(f"options must be a dict, not {quote(given)}")
    if unknown := [quote(name) for name in given or {} if name not in used and name not in ignored]:
        cause = f"options: {', '.join(unknown)} ignored; the supported options are {', '.join(used)}"
        warnings.warn(InputWarning(cause), stacklevel=3)
    options = {"floats": "exact"} | {name: value for name, value in (given or {}).items() if name in used}
    require_floats_option(options["floats"])
    counts = {name: _count(name, options[name]) for name in _COUNTS if options.get(name) is not None}
    return options | counts


def _count(name: str, given: object) -> int:
    count = converted(given, "exact", name)
    if count < 0 or count.denominator != 1:
        raise InputError(f"{name} must be an integer, 0 or more, not {quote(given)}")
    return int(count)


def nested(value: Any) -> list[Any] | None:
    """The items of a list or an array of any shape. `None` for anything else."""
    if is_algebraic_matrix(value):
        return list(value.tolist())
    if hasattr(value, "__array__"):
        return list(array) if (array := value.__array__()).ndim else None
    return list(value) if isinstance(value, Sequence) and not isinstance(value, str | bytes) else None


def squeezed(values: Any) -> Any:
    """SciPy also takes one number, one row or one column where it asks for a vector."""
    items = nested(values)
    if items is None:
        is_number = getattr(values, "shape", None) == () or not isinstance(values, Iterable | None)
        return [values] if is_number else values
    inner = [nested(item) for item in items]
    if len(inner) == 1 and inner[0] is not None:
        return squeezed(inner[0])
    if inner and all(item is not None and len(item) == 1 for item in inner):
        return squeezed([item[0] for item in inner if item])
    return items


def scipy_bounds(lower: Any, upper: Any) -> tuple[Any, Any]:
    """In SciPy an infinity of the wrong sign leaves no feasible value."""
    return _INCONSISTENT if lower == inf or upper == -inf else (lower, upper)
