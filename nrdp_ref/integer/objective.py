"""The objective in integers, and the cutoff that an incumbent puts on it."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, gcd

from nrdp_ref.integer.domain import Domain
from nrdp_ref.integer.proof.log import Derivation, Inequality, negated
from nrdp_ref.simplex.form import Form


class Objective:
    """f(x) = costs·x / scale is minimised, and has no constant."""

    def __init__(self, form: Form, domain: Domain) -> None:
        self.costs, self.scale, self._unit = form.costs, abs(form.cost_scale), domain.unit
        self.step = gcd(*form.costs.values()) if all(domain.is_integer[j] for j in form.costs) else 0
        """If only integer columns have a cost, costs·x is a multiple of this at every integer point."""
        self.cutoff = Inequality(negated(form.costs), 0)
        """Holds for every point that is better than `value`. It only ever gets tighter."""
        self.value: Fraction | None = None

    def cut_off_at(self, value: Fraction) -> None:
        self.value = value
        self.cutoff.bound = -ceil((value * self.scale - self.step) * self._unit)

    def reaches(self, derivation: Derivation, value: Fraction) -> bool:
        """Whether its bound is at least `value`, once it is rounded up to a value that f can take."""
        weight, _, total = derivation
        target = value.numerator * self.scale - self.step * value.denominator
        excess = total * value.denominator - weight * self._unit * target
        return excess > 0 if self.step else excess >= 0

    def bound_of(self, derivation: Derivation) -> Fraction | None:
        """The least f that it allows, or `None` if it is a contradiction."""
        weight, _, total = derivation
        return Fraction(int(total), int(weight * self.scale * self._unit)) if weight else None
