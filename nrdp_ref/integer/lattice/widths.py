"""The width of the feasible set in each variable, and a lattice basis that is reduced for that shape."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from math import ceil, lcm
from typing import NamedTuple

from nrdp_ref.integer import tuning
from nrdp_ref.integer.budget import Budget
from nrdp_ref.integer.lattice.reduction import Vectors, reduced_basis
from nrdp_ref.integer.relaxations.warm import WarmLP
from nrdp_ref.rationals import ZERO
from nrdp_ref.result import Basis
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.simplex.form import Form, Variable
from nrdp_ref.simplex.loops import PrimalRay


class Extent(NamedTuple):
    widths: dict[Variable, Fraction]
    """The range of each variable that is bounded on the feasible set, in the form's units."""
    ray: list[int]
    """A direction of the columns that leads away from every bound that any ray can leave."""


def extent_of(form: Form, basis: Basis, budget: Budget) -> Extent:
    relaxation = WarmLP(form, basis, budget)
    extent = Extent({}, [0] * form.num_columns)
    for variable in range(len(form.columns)):
        ends = []
        for sign in (1, -1):
            budget.clock.tick()
            form.costs = {variable: sign}
            if isinstance(obstacle := relaxation.solve({}), PrimalRay):
                extent.ray[:] = [rate + int(obstacle.rates.get(j, 0)) for j, rate in enumerate(extent.ray)]
                break
            ends.append(relaxation.value(variable))
        else:
            extent.widths[variable] = ends[1] - ends[0]
    return extent


def gram_matrix(
    form: Form, widths: dict[Variable, Fraction], continuous: list[int], wide: list[int], clock: Clock
) -> list[list[Fraction]]:
    """The squared length of a step of the wide columns, where a bounded variable's width counts as 1.

    The continuous columns move so as to make it least.
    """
    greatest = max(widths.values(), default=ZERO)
    weights = {variable: ceil(greatest / width) for variable, width in widths.items() if width}
    largest_entry = max((abs(entry) for row in form.rows for entry in row.values()), default=1)
    equation_weight = max(weights.values(), default=1) * largest_entry * tuning.EQUATION_WEIGHT
    places = {j: k for k, j in enumerate([*continuous, *wide])}
    gram = [[ZERO] * len(places) for _ in places]
    for variable in widths:
        clock.tick()
        weight = weights.get(variable, equation_weight)
        weighted = [
            (places[j], weight * entry) for j, entry in terms_of(form, variable).items() if j in places
        ]
        for k, first in weighted:
            for other, second in weighted:
                gram[k][other] += first * second
    return _eliminated(gram, len(continuous), clock)[0]


def terms_of(form: Form, variable: Variable) -> Mapping[Variable, int]:
    return {variable: 1} if variable < form.num_columns else form.rows[variable - form.num_columns]


def _eliminated(gram: list[list[Fraction]], count: int, clock: Clock) -> tuple[list[list[Fraction]], int]:
    """The Schur complement of the first columns of a semidefinite matrix, and how many were dependent."""
    dependent = 0
    for _ in range(count):
        clock.tick()
        (pivot, *first), *rest = gram
        dependent += not pivot
        gram = [
            [entry - lead * above / pivot for entry, above in zip(row, first, strict=True)] if lead else row
            for lead, *row in rest
        ]
    return gram, dependent


def thin_basis(gram: list[list[Fraction]], clock: Clock) -> tuple[Vectors, Vectors, int]:
    """A reduced basis, its dual basis, and how many vectors at its start have length 0.

    Those span all steps of length 0, so the other coordinates are constant along the recession cone.
    """
    _, nullity = _eliminated(gram, len(gram), clock)
    scale = lcm(*{entry.denominator for row in gram for entry in row})
    integral = [[int(entry * scale) for entry in row] for row in gram]
    emphasis = 1 << 16
    while True:
        # Reduction needs a definite matrix. With enough emphasis, the steps of length 0 still come first.
        definite = [
            [emphasis * entry + (i == j) for j, entry in enumerate(row)] for i, row in enumerate(integral)
        ]
        basis, sums = reduced_basis(definite, clock)
        products = (
            sum(a * b for a, b in zip(row, step, strict=True)) for step in basis[:nullity] for row in integral
        )
        if not any(products):
            return basis, sums, nullity
        emphasis **= 2
