"""Why a problem is unbounded: a ray along which the objective improves without limit."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from nrdp_ref.certificate import Unbounded
from nrdp_ref.explaining.explanation import Explanation
from nrdp_ref.explaining.phrases import display_name
from nrdp_ref.modelling.algebra import cost_terms
from nrdp_ref.presentation.screen import paragraph, table
from nrdp_ref.presentation.text import exact_by_name, number
from nrdp_ref.rationals import format_fraction
from nrdp_ref.rationals.long import common_unit, quotient
from nrdp_ref.result import Result


@dataclass(frozen=True, repr=False)
class UnboundedRay(Explanation):
    """From the result's point, these variables can move without limit, and the objective keeps improving."""

    ray: dict[str, Fraction]
    """The change for each step, by column name, without the zeros.

    The largest is ±1, unless integer columns move: then the step is the least that keeps them integral.
    """
    slope: Fraction
    """The change of the objective for each step."""

    def _json(self) -> dict[str, Any]:
        return super()._json() | {
            "x": exact_by_name(self.result.values or {}),
            "ray": exact_by_name(self.ray),
            "slope": format_fraction(self.slope),
        }

    def _lines(self) -> Iterator[str]:
        start = self.result.values or {}
        rows = [
            (display_name(name), number(start[name]), number(rate), "+inf" if rate > 0 else "-inf")
            for name, rate in self.ray.items()
        ]
        change = f"{'rises' if self.slope > 0 else 'falls'} by {number(abs(self.slope))}"
        yield from paragraph("Unbounded. From a feasible point, these variables can move without limit:")
        yield from ("", *table([("variable", "starts at", "each step", "towards"), *rows]), "")
        yield from paragraph(f"No row or bound ever stops them, and with each step the objective {change}.")
        if self.result.problem.integers:
            yield from paragraph("The integer variables are integral at the start, and after each step.")


def unbounded_ray(result: Result, proof: Unbounded) -> UnboundedRay:
    integer_rates = [proof.ray[j] for j in result.problem.integers]
    step = common_unit(integer_rates) or max(map(abs, proof.ray))
    pairs = zip(result.problem.columns, proof.ray, strict=True)
    ray = {column.name: quotient(rate, step) for column, rate in pairs if rate}
    return UnboundedRay(result, (), (), ray, quotient(cost_terms(result.problem, proof.ray).total(), step))
