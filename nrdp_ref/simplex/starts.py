"""Starting bases that need no floating point: the slack basis, the cosine criterion, and the caller's."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from nrdp_ref.errors import InputError
from nrdp_ref.linalg.vectors import RowIndex
from nrdp_ref.rationals import ZERO, quote
from nrdp_ref.rationals.long import gcd
from nrdp_ref.result import Basis
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.simplex.form import Form, Variable


def slack_basis(form: Form) -> Basis:
    return Basis(tuple(form.logicals))


def callers_basis(form: Form, start: Any) -> Basis:
    """Accept any variable numbers. An engine drops dependent columns, and fills up with logical ones."""
    basic, at_upper = start if isinstance(start, Basis) else (start, ())
    return Basis(tuple(dict.fromkeys(_variables(form, basic))), frozenset(_variables(form, at_upper)))


def _variables(form: Form, given: Iterable[Any]) -> list[Variable]:
    try:
        variables = [operator.index(item) for item in given]
    except TypeError:
        raise InputError(f"start: expected a name, a Basis or variable numbers, not {quote(given)}") from None
    for variable in variables:
        if not 0 <= variable < len(form.columns):
            last = len(form.columns) - 1
            raise InputError(
                f"start: there is no variable {quote(variable)}; the columns and rows are 0..{last}"
            )
    return variables


def cosine_basis(form: Form, clock: Clock) -> Basis:
    """Take independent columns greedily, those that point most along the right-hand side first."""
    scores = cosine_scores(form)
    ranked = sorted(scores, key=lambda variable: (-scores[variable], variable))
    echelon: dict[RowIndex, dict[RowIndex, int]] = {}
    basic: list[Variable] = []
    for variable in ranked:
        clock.tick()
        if len(basic) == len(form.rows):
            break
        if remainder := _reduce(form.columns[variable], echelon):
            echelon[min(remainder)] = remainder
            basic.append(variable)
    return Basis(tuple(basic))


def cosine_scores(form: Form) -> dict[Variable, Fraction]:
    """α·|α| with α = b·A_j / ‖A_j‖, which ranks like α and needs no square root.

    The scores are those of the canonical form: each variable is measured from its nonbasic value, in
    the direction that it can move. Fixed variables and empty columns have none.
    """
    nonbasic = form.nonbasic_values(Basis((), frozenset(form.logicals)))
    row_scales = [form.scales[logical] for logical in form.logicals]
    right = [
        Fraction(
            -sum(entry * nonbasic[variable] for variable, entry in row.items()), scale * form.bound_scale
        )
        for row, scale in zip(form.rows, row_scales, strict=True)
    ]
    scores = {}
    for variable, column in enumerate(form.columns):
        if column and (form.is_free(variable) or form.lower[variable] != form.upper[variable]):
            entries = {i: Fraction(entry, row_scales[i]) for i, entry in column.items()}
            product = sum((right[i] * entry for i, entry in entries.items()), ZERO)
            direction = -1 if nonbasic[variable] == form.upper[variable] else 1
            scores[variable] = direction * product * abs(product) / sum(e * e for e in entries.values())
    return scores


def _reduce(column: dict[RowIndex, int], echelon: dict[RowIndex, dict[RowIndex, int]]) -> dict[RowIndex, int]:
    """What is left of a column outside the span of the echelon columns, keyed by their first row."""
    while column and (first := min(column)) in echelon:
        other = echelon[first]
        mixed = {
            i: other[first] * column.get(i, 0) - column[first] * other.get(i, 0)
            for i in column.keys() | other.keys()
        }
        divisor = gcd(*mixed.values())
        column = {i: entry // divisor for i, entry in mixed.items() if entry}
    return column
