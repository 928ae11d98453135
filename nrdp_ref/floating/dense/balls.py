"""The tableau of a basis, computed in ball arithmetic and then rounded to doubles.

However badly the basis is conditioned, each entry is then right to its last bit, and a zero is exactly zero.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from threading import Lock
from typing import Any, NamedTuple

import numpy as np
from flint import arb, arb_mat, ctx, nmod_mat

from nrdp_ref.floating.scaling import Scaling
from nrdp_ref.result import Basis
from nrdp_ref.simplex.form import Form, Variable

NumPyArray = Any
"""A NumPy array: of doubles, of flags or of positions."""
Ball = Any

_PRIME = 2**61 - 1
# FLINT has one precision for the entire process.
_PRECISION_LOCK = Lock()


class RoundedTableau(NamedTuple):
    basic: list[Variable]
    nonbasic: list[Variable]
    rates: NumPyArray
    """How each basic variable, and in a last row the objective, changes with each nonbasic one."""
    room: NumPyArray
    """Two rows: how far each basic variable may fall, and rise. A negative entry is a violation."""
    spans: NumPyArray
    """By variable, the distance between its bounds."""


class BallForm:
    """The form, scaled, as dense rows of balls with midpoints of `bits` bits. The costs are a last row."""

    def __init__(self, form: Form, scaling: Scaling, bits: int) -> None:
        self.bits = bits
        self._form = form
        n = form.num_columns
        with _precision(bits):
            units = list(map(arb, scaling.variables))
            bound_unit, cost_unit = (arb(unit.numerator) / unit.denominator for unit in scaling[1:])
            self._value_units = [unit * bound_unit for unit in units]
            self._rows: list[list[Ball]] = [
                [row.get(j, 0) * units[j] * factor for j in range(n)]
                for row, factor in zip(
                    (*form.rows, form.costs), [1 / unit for unit in (*units[n:], cost_unit)], strict=True
                )
            ]
            bounds = zip(form.lower, form.upper, self._value_units, strict=True)
            self._spans = np.array(
                [
                    inf if low is None or high is None else float((high - low) / unit)
                    for low, high, unit in bounds
                ]
            )

    def tableau(self, basis: Basis) -> RoundedTableau | None:
        """Of a regular basis. `None` if solving with it loses over half of the bits."""
        with _precision(self.bits):
            n, nonbasic_values = self._form.num_columns, self._form.nonbasic_values(basis)
            values = {v: value / self._value_units[v] for v, value in nonbasic_values.items() if value}
            columns, tight = _kernel(self._form, basis)
            others = [j for j in nonbasic_values if j < n]
            loose = [v - n for v in basis.basic if v >= n]

            def inside(rows: list[int]) -> Any:
                return arb_mat(len(rows), len(columns), [self._rows[i][j] for i in rows for j in columns])

            def outside(rows: list[int]) -> Any:
                """Each row's nonbasic part, then its value, then a test column whose solution is all −1."""
                entries: list[Ball] = []
                for i in rows:
                    row = self._rows[i]
                    entries += [row[j] for j in others]
                    entries += [-1 if other == i else 0 for other in tight]
                    entries.append(
                        sum([row[j] * values[j] for j in others if j in values]) - values.get(n + i, 0)
                    )
                    entries.append(sum([row[j] for j in columns]))
                return arb_mat(len(rows), n + 2, entries)

            # Only the tight rows take part in the solve, so it is no larger than the smaller dimension.
            try:
                solved = -inside(tight).solve(outside(tight), algorithm="precond")
            except ZeroDivisionError:
                return None
            entries = solved.entries()
            if any(probe.rel_accuracy_bits() < self.bits // 2 for probe in entries[n + 1 :: n + 2]):
                return None
            rest = [*loose, len(self._rows) - 1]
            entries += (inside(rest) * solved + outside(rest)).entries()
            basic = columns + [n + i for i in loose]
            room = [self._room(v, value) for v, value in zip(basic, entries[n :: n + 2], strict=False)]
            rates = _doubles(entries).reshape(-1, n + 2)[:, :n]
        return RoundedTableau(
            basic, others + [n + i for i in tight], rates, np.array(room).reshape(-1, 2).T, self._spans
        )

    def _room(self, variable: Variable, value: Ball) -> NumPyArray:
        lower, upper, unit = (
            self._form.lower[variable],
            self._form.upper[variable],
            self._value_units[variable],
        )
        return _doubles(
            [inf if lower is None else value - lower / unit, inf if upper is None else upper / unit - value]
        )


def is_regular(form: Form, basis: Basis) -> bool:
    columns, tight = _kernel(form, basis)
    size = len(tight)
    residues = [form.rows[i].get(j, 0) % _PRIME for i in tight for j in columns]
    return len(columns) == size and nmod_mat(size, size, residues, _PRIME).rank() == size


def _kernel(form: Form, basis: Basis) -> tuple[list[Variable], list[int]]:
    """The basic columns, and the rows whose logical variables are not basic."""
    basic = set(basis.basic)
    tight = [i for i, logical in enumerate(form.logicals) if logical not in basic]
    return [j for j in basis.basic if j < form.num_columns], tight


def _doubles(balls: list[Ball]) -> NumPyArray:
    """A ball counts as nonzero only if it excludes zero."""
    zero = arb(0)
    return np.array([float(ball) if ball != zero else 0.0 for ball in balls])


@contextmanager
def _precision(bits: int) -> Iterator[None]:
    with _PRECISION_LOCK:
        before, ctx.prec = ctx.prec, bits
        try:
            yield
        finally:
            ctx.prec = before
