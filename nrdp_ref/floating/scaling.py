"""The units in which floating point sees a problem: the caller's, unless they are too extreme for HiGHS."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from nrdp_ref.simplex.form import Form

# HiGHS drops coefficients below about 2⁻⁴⁰, and its own scaling reaches only 2²⁰.
_ORDINARY_BITS = 30
_TYPICAL_BITS = 8
_BALANCING_PASSES = 20


class Scaling(NamedTuple):
    """A float 1 is `variables[v] * bound` of variable v, and `cost / variables[v]` of its cost."""

    variables: list[int]
    bound: Fraction
    cost: Fraction


def scalings(form: Form) -> Iterator[Scaling]:
    """Two ways to scale, the more promising one first."""
    rows = list(_magnitudes(form))
    ways: list[Callable[[], Scaling]] = [lambda: _by_rows(form, rows), lambda: _balanced(form)]
    return (way() for way in (ways if _suits_own_units(form, rows) else ways[::-1]))


def _suits_own_units(form: Form, magnitudes: list[list[int]]) -> bool:
    """Tiny entries among typical ones do little harm. Balancing would spread them to the bounds and costs."""
    pairs = zip(magnitudes, form.scales[form.num_columns :], strict=True)
    rows = [(row, scale.bit_length()) for row, scale in pairs if row]
    if any(max(row).bit_length() - bits > _ORDINARY_BITS for row, bits in rows):
        return False
    if all(min(row).bit_length() - bits >= -_ORDINARY_BITS for row, bits in rows):
        return True
    return _median([abs(entry.bit_length() - bits) for row, bits in rows for entry in row]) <= _TYPICAL_BITS


def _by_rows(form: Form, magnitudes: list[list[int]]) -> Scaling:
    """The caller's units, but a row or an objective whose largest entry is extreme gets one near 1."""

    def unit(entries: list[int], scale: int) -> int:
        largest = max(entries, default=scale)
        return scale if abs(largest.bit_length() - scale.bit_length()) <= _ORDINARY_BITS else largest

    n = form.num_columns
    return Scaling(
        form.scales[:n] + list(map(unit, magnitudes, form.scales[n:])),
        Fraction(form.bound_scale),
        Fraction(unit(list(map(abs, form.costs.values())), abs(form.cost_scale))),
    )


def _balanced(form: Form) -> Scaling:
    shifts = _balancing_shifts(form)
    bound_bits = [
        bound.bit_length() - shift
        for bounds in (form.lower, form.upper)
        for bound, shift in zip(bounds, shifts, strict=True)
        if bound
    ]
    cost_bits = [cost.bit_length() + shifts[j] for j, cost in form.costs.items()]
    return Scaling(
        [1 << shift for shift in shifts],
        Fraction(2) ** _median(bound_bits),
        Fraction(2) ** _median(cost_bits),
    )


def _magnitudes(form: Form) -> Iterator[list[int]]:
    # The last entry of a row is its logical variable's.
    return (list(map(abs, islice(row.values(), len(row) - 1))) for row in form.rows)


def _balancing_shifts(form: Form) -> list[int]:
    """Powers of two, none negative, that bring the geometric mean of each row and column near 1."""
    n = form.num_columns
    # Entry (i, j) is near 1 when the shift of row i exceeds that of column j by its bits.
    gaps = [{n + i: -entry.bit_length() for i, entry in column.items()} for column in form.columns[:n]]
    gaps += [{j: entry.bit_length() for j, entry in row.items() if j < n} for row in form.rows]

    def misfit(shifts: list[int]) -> int:
        return _median([abs(shifts[k] + gap - shifts[j]) for j in range(n) for k, gap in gaps[j].items()])

    shifts = _averaged(gaps, [0] * len(gaps))
    if misfit(shifts) > _TYPICAL_BITS // 2:
        # Averaging is slow to carry a shift across a sparse matrix.
        shifts = min(shifts, _averaged(gaps, _along_spanning_trees(gaps)), key=misfit)
    lowest = min(shifts, default=0)
    return [shift - lowest for shift in shifts]


def _averaged(gaps: list[dict[int, int]], shifts: list[int]) -> list[int]:
    totals = [sum(neighbours.values()) for neighbours in gaps]
    for _ in range(_BALANCING_PASSES):
        before = shifts.copy()
        for v in reversed(range(len(gaps))):
            shifts[v] = _mean(sum(map(shifts.__getitem__, gaps[v])) + totals[v], len(gaps[v]))
        if shifts == before:
            break
    return shifts


def _along_spanning_trees(gaps: list[dict[int, int]]) -> list[int]:
    """Shifts that fit the entries of a spanning forest exactly."""
    shifts: dict[int, int] = {}
    for root in range(len(gaps)):
        reached = [] if root in shifts else [root]
        shifts.setdefault(root, 0)
        for v in reached:
            for neighbour, gap in gaps[v].items():
                if neighbour not in shifts:
                    shifts[neighbour] = shifts[v] - gap
                    reached.append(neighbour)
    return [shifts[v] for v in range(len(gaps))]


def _mean(total: int, count: int) -> int:
    return (2 * total + count) // (2 * count) if count else 0


def _median(values: Collection[int]) -> int:
    return sorted(values)[len(values) // 2] if values else 0
