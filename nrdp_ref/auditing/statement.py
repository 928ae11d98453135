"""A claim restated for one problem: exact numbers, by position, and only the parts that its status uses."""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence
from decimal import Context, Inexact
from fractions import Fraction
from typing import Any, NamedTuple

from nrdp_ref.auditing.report import Finding
from nrdp_ref.certificate import Vector
from nrdp_ref.claim import (
    DOUBLE,
    EXACT,
    Claim,
    ClaimedStatus,
    FigureKind,
    FileDetails,
    Precision,
    by_position,
)
from nrdp_ref.errors import InputError
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import quote, to_fraction
from nrdp_ref.rationals.arrays import converted
from nrdp_ref.rationals.formatting import rounded_in
from nrdp_ref.rationals.long_fractions import accelerated
from nrdp_ref.result import Basis

_PARTS = {
    "x": "the point",
    "objective": "the objective",
    "y": "the duals",
    "reduced_costs": "the reduced costs",
    "ray": "the ray",
}
_PARTS_BY_STATUS: dict[ClaimedStatus, tuple[str, ...]] = {
    "optimal": ("x", "objective", "y", "reduced_costs"),
    "feasible": ("x", "objective"),
    "infeasible": ("y",),
    "unbounded": ("x", "objective", "ray"),
    "infeasible-or-unbounded": ("ray",),
}
_NOT_FINITE = ("nan", "snan", "inf", "infinity", "oo")
_DOUBLE_DIGITS = 17
# A longer decimal is taken as exact, unless it is the full expansion of a double.
_LONGEST_PRINT = 60


class Statement(NamedTuple):
    status: ClaimedStatus
    basis: Basis | None = None
    x: Vector | None = None
    objective: Fraction | None = None
    y: Vector | None = None
    reduced_costs: Vector | None = None
    ray: Vector | None = None
    precisions: Mapping[str, Precision] = {}
    details: FileDetails = FileDetails()

    def precision(self, part: str) -> Precision:
        return self.precisions.get(part) or _file_precision(self.details, part) or EXACT

    def at(self, x: Vector | None) -> Statement:
        """The claim with an exact point of ours."""
        return self._replace(x=x, precisions={**self.precisions, "x": EXACT})

    def figures(self, kind: FigureKind) -> list[tuple[int, Fraction, Fraction]]:
        """The position, the value and the origin of each."""
        return [
            (k, accelerated(Fraction(value)), origin)
            for of, k, value, origin in self.details.figures
            if of == kind
        ]


def restate(claim: Claim, problem: Problem) -> tuple[Statement, list[Finding]]:
    """The statement, and a finding for each NaN or infinity. A part that holds one is left out."""
    given = {part: getattr(claim, part) for part in _PARTS if getattr(claim, part) is not None}
    if not given and claim.status is None and claim.basis is None:
        raise InputError("the claim is empty; give a status, a point, an objective, duals, a ray or a basis")
    status = claim.status or ("optimal" if claim.ray is None else "unbounded")
    if status == "infeasible" and claim.ray is not None:
        raise InputError("a ray proves unboundedness; give the multipliers of an infeasible problem as y")
    if claim.basis is not None:
        _require_fitting(claim.basis, problem)
    if status not in ("optimal", "feasible") and _is_not_finite(claim.objective):
        # That is how solvers say that there is no optimum.
        del given["objective"]
    details, faults = _usable_details(claim, problem)
    unused = [_PARTS[part] for part in given if part not in _PARTS_BY_STATUS[status]]
    parts: dict[str, Any] = {}
    precisions = {}
    for part in filter(given.__contains__, _PARTS_BY_STATUS[status]):
        owners: Sequence[Row | Column] = problem.rows if part == "y" else problem.columns
        if part == "objective":
            items, values = [claim.objective], [_finite(claim.objective, part)]
            unusable = [Finding("numbers", f"the objective is {claim.objective}")] if None in values else []
        else:
            items = by_position(given[part], owners, part)
            values = [_finite(item, f"{part}[{k}]") for k, item in enumerate(items)]
            unusable = [
                Finding("numbers", f"has {item} in {part}").at(owner)
                for item, value, owner in zip(items, values, owners, strict=True)
                if value is None
            ]
        faults += unusable
        if not unusable:
            parts[part] = values[0] if part == "objective" else tuple(values)
            precisions[part] = _file_precision(details, part) or _evident_precision(items)
    details = details._replace(unchecked=(*unused, *details.unchecked))
    return Statement(status, claim.basis, **parts, precisions=precisions, details=details), faults


def _usable_details(claim: Claim, problem: Problem) -> tuple[FileDetails, list[Finding]]:
    details, figures, faults = claim._details, [], []
    for figure in details.figures:
        if figure.kind == "activity" and claim.x is not details.point:
            continue
        owners = problem.rows if figure.kind in ("activity", "dual") else problem.columns
        if figure.position >= len(owners):
            raise InputError(
                "the claim was read for another model; call read_solution with this one", details.source
            )
        if isinstance(figure.value, Fraction):
            figures.append(figure)
        else:
            faults.append(
                Finding("numbers", f"has the {figure.kind} {figure.value}").at(owners[figure.position])
            )
    return details._replace(figures=tuple(figures)), faults


def _file_precision(details: FileDetails, part: str) -> Precision | None:
    if part == "objective":
        return details.objective_precision or details.precision
    return (details.dual_precision if part in ("y", "reduced_costs") else None) or details.precision


def _evident_precision(items: Sequence[object]) -> Precision:
    """The precision of a double, or exact if the numbers have more digits than a double has."""
    has_floats = any(isinstance(item, float) for item in items)
    return DOUBLE if has_floats or all(map(_could_be_a_double, items)) else EXACT


def _could_be_a_double(item: object) -> bool:
    """Whether this is a double, or one as it is printed."""
    value = to_fraction(item)
    if abs(value) > sys.float_info.max:
        return False
    if (nearest := float(value)) == value or isinstance(item, int):
        return nearest == value
    context = Context(prec=_LONGEST_PRINT)
    decimal = rounded_in(context, value).normalize(context)
    context.prec = len(decimal.as_tuple().digits)
    return not context.flags[Inexact] and (
        context.prec <= _DOUBLE_DIGITS or context.create_decimal_from_float(nearest) == decimal
    )


def _finite(value: object, place: str) -> Fraction | None:
    try:
        return accelerated(to_fraction(value))
    except InputError:
        if _is_not_finite(value):
            return None
    return converted(value, "exact", place)


def _is_not_finite(value: object) -> bool:
    return not isinstance(value, int | Fraction) and str(value).lower().lstrip("+-") in _NOT_FINITE


def _require_fitting(basis: Basis, problem: Problem) -> None:
    variables = range(len(problem.columns) + len(problem.rows))
    for variable in (*basis.basic, *basis.at_upper):
        if variable not in variables:
            raise InputError(
                f"basis: the model has no variable {quote(variable)}; "
                f"number the columns and then the rows, from 0 to {len(variables) - 1}"
            )
