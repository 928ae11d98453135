"""The vectors in the results of `linprog` and `milp`.

Some callers treat them as lists, and others as the NumPy arrays that SciPy returns. An operation that lists
lack follows NumPy, and so does `*`. Any other operation that both types have follows the list.
"""

from __future__ import annotations

import operator
import warnings
from collections.abc import Callable, Iterable, Sequence
from numbers import Integral, Number
from typing import Any

from nrdp_ref.errors import InputError, InputWarning

Operation = Callable[[Any, Any], Any]

_SEQUENCES = (list, tuple, range)
_JOINING = (
    "+ joins these vectors as lists, where SciPy's arrays would be added;"
    " write [*a, *b] to join them, or numpy.add(a, b) to add them"
)
_ORDERING = (
    "these vectors are ordered as lists, by their first difference, where SciPy's arrays would be compared"
    " entry by entry; write list(a) < list(b) for list order, or a - b < 0 to compare entries"
)


def _arithmetic(operation: Operation) -> tuple[Operation, Operation, Operation]:
    """An operator's three methods: plain, reflected and in place."""

    def plain(self: Array, other: Any) -> Any:
        return _entrywise(operation, self, other)

    def reflected(self: Array, other: Any) -> Any:
        return _entrywise(lambda ours, theirs: operation(theirs, ours), self, other)

    def in_place(self: Array, other: Any) -> Any:
        if (entries := plain(self, other)) is NotImplemented:
            return NotImplemented
        self[:] = entries
        return self

    return plain, reflected, in_place


def _ordering(operation: Operation) -> Operation:
    def compare(self: Array, other: Any) -> Any:
        if isinstance(other, list):
            _warn_if_ambiguous(self, other, _ORDERING)
            return operation(list(self), list(other))
        entries = _entrywise(operation, self, other)
        return NotImplemented if entries is NotImplemented else Mask(entries)

    return compare


def _equality(operation: Operation) -> Operation:
    def compare(self: Array, other: Any) -> Any:
        if isinstance(other, list):
            return operation(list(self), list(other))
        if isinstance(other, _SEQUENCES) and not _broadcasts(self, other):
            return NotImplemented
        entries = _entrywise(operation, self, other)
        return NotImplemented if entries is NotImplemented else Mask(entries, operation is operator.ne)

    return compare


class Array(list[Any]):
    """A list of exact numbers that does a one-dimensional array's arithmetic. Pickles name this class."""

    _add, _add_reflected, _add_in_place = _arithmetic(operator.add)
    __sub__, __rsub__, __isub__ = _arithmetic(operator.sub)
    __mul__, __rmul__, __imul__ = _arithmetic(operator.mul)
    __truediv__, __rtruediv__, __itruediv__ = _arithmetic(operator.truediv)
    __floordiv__, __rfloordiv__, __ifloordiv__ = _arithmetic(operator.floordiv)
    __mod__, __rmod__, __imod__ = _arithmetic(operator.mod)
    __pow__, __rpow__, __ipow__ = _arithmetic(operator.pow)
    __lt__, __le__, __gt__, __ge__ = map(_ordering, (operator.lt, operator.le, operator.gt, operator.ge))
    __eq__, __ne__ = map(_equality, (operator.eq, operator.ne))

    def __add__(self, other: Any) -> Any:
        if isinstance(other, list):
            _warn_if_ambiguous(self, other, _JOINING)
            return [*self, *other]
        return self._add(other)

    def __radd__(self, other: Any) -> Any:
        if isinstance(other, list):
            _warn_if_ambiguous(self, other, _JOINING)
            # The list must do the joining itself, or its += would no longer be in place.
            return NotImplemented
        return self._add_reflected(other)

    def __iadd__(self, other: Any) -> Any:
        if isinstance(other, _SEQUENCES):
            _warn_if_ambiguous(self, other, _JOINING)
        elif hasattr(other, "__radd__"):
            return self._add_in_place(other)
        self.extend(other)
        return self

    def __matmul__(self, other: Any) -> Any:
        if _is_matrix(other):
            return Array(self @ column for column in zip(*other, strict=True))
        if not isinstance(other, _SEQUENCES):
            return NotImplemented
        if len(other) != len(self):
            raise _mismatch(self, other)
        return sum(self * other)

    def __rmatmul__(self, other: Any) -> Any:
        return Array(self @ row for row in other) if _is_matrix(other) else self.__matmul__(other)

    def __neg__(self) -> Array:
        return Array(map(operator.neg, self))

    def __pos__(self) -> Array:
        return self.copy()

    def __abs__(self) -> Array:
        return Array(map(abs, self))

    def __getitem__(self, index: Any) -> Any:
        """Besides a list's indices, it takes a list or an array of positions, or of flags."""
        if isinstance(index, slice):
            return Array(super().__getitem__(index))
        chosen = index.tolist() if getattr(index, "ndim", 0) else index
        if not isinstance(chosen, list):
            return super().__getitem__(index)
        if len(chosen) == 0 or not all(isinstance(flag, bool) for flag in chosen):
            return Array(self[position] for position in chosen)
        if len(chosen) != len(self):
            raise _mismatch(self, chosen)
        return Array(entry for entry, flag in zip(self, chosen, strict=True) if flag)

    def copy(self) -> Array:
        return Array(self)


class Mask(Array):
    """The result of an entrywise comparison. Unlike a list, it is not true just because it is nonempty."""

    def __init__(self, flags: Iterable[object], truth_as_list: bool | None = None) -> None:
        super().__init__(map(bool, flags))
        self._truth_as_list = truth_as_list

    def __bool__(self) -> bool:
        if len(self) == 1:
            return all(self)
        if self._truth_as_list is None:
            raise InputError(f"a comparison of {len(self)} entries has no single truth value; use all or any")
        return self._truth_as_list

    def __getitem__(self, index: Any) -> Any:
        found = super().__getitem__(index)
        return Mask(found) if isinstance(found, Array) else found

    def copy(self) -> Mask:
        return Mask(self, self._truth_as_list)


def _entrywise(operation: Operation, ours: Sequence[Any], other: Any) -> Any:
    """`NotImplemented` unless `other` is a number or a sequence of numbers. NumPy handles its own types."""
    theirs = other if isinstance(other, _SEQUENCES) else [other]
    if hasattr(other, "dtype") or not all(isinstance(entry, Number) for entry in theirs):
        return NotImplemented
    # NumPy's integers would overflow inside a Fraction.
    left, right = list(ours), [int(entry) if isinstance(entry, Integral) else entry for entry in theirs]
    if len(right) == 1:
        right *= len(left)
    elif len(left) == 1:
        left *= len(right)
    elif len(left) != len(right):
        raise _mismatch(left, right)
    return Array(map(operation, left, right))


def _broadcasts(ours: Sequence[Any], theirs: Sequence[Any]) -> bool:
    """Whether two arrays of these lengths would be combined entry by entry."""
    lengths = {len(ours), len(theirs)}
    return 0 not in lengths and len(lengths - {1}) <= 1


def _warn_if_ambiguous(ours: Array, theirs: Sequence[Any], message: str) -> None:
    if _broadcasts(ours, theirs) and not any(isinstance(entry, str | None) for entry in theirs):
        warnings.warn(InputWarning(message), stacklevel=3)


def _is_matrix(value: Any) -> bool:
    return isinstance(value, _SEQUENCES) and any(isinstance(row, Iterable) for row in value)


def _mismatch(ours: Sequence[Any], theirs: Sequence[Any]) -> InputError:
    return InputError(
        f"a vector of {len(ours)} entries cannot be combined with one of {len(theirs)}; "
        "give both the same length"
    )
