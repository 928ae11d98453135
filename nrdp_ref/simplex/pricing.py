"""Pricing rules: which candidate enters or leaves, and which one wins a tie in the ratio test.

Any rule terminates, because `Phase` hands over to Bland's rule when a basis repeats.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar

from nrdp_ref.simplex.engines.tableau import Tableau
from nrdp_ref.simplex.form import Form, Variable

Candidates = Mapping[Variable, int]


class PricingRule(ABC):
    """A tie goes to the lowest-numbered variable, unless a rule knows better."""

    name: ClassVar[str]

    def __init__(self, form: Form, tableau: Tableau) -> None:
        self.form = form
        self.tableau = tableau

    @abstractmethod
    def entering(self, reduced_costs: Candidates) -> Variable:
        """The primal loop's choice among the improving variables."""

    @abstractmethod
    def leaving(self, violations: Candidates) -> Variable:
        """The dual loop's choice among the infeasible variables."""

    def tie_to_leave(self, tied: Sequence[Variable], rates: Candidates) -> Variable:
        return min(tied)

    def tie_to_enter(self, tied: Sequence[Variable], rates: Candidates) -> Variable:
        return min(tied)

    def before_pivot(self, entering: Variable, leaving: Variable) -> None:  # noqa: B027
        """A rule that keeps weights updates them here."""


class Bland(PricingRule):
    """The lowest-numbered candidate, every time."""

    name = "bland"

    def entering(self, reduced_costs: Candidates) -> Variable:
        return min(reduced_costs)

    def leaving(self, violations: Candidates) -> Variable:
        return min(violations)


class Dantzig(PricingRule):
    """The largest reduced cost or violation, measured in the caller's own units."""

    name = "dantzig"

    def entering(self, reduced_costs: Candidates) -> Variable:
        scales = self.form.scales
        return max(reduced_costs, key=lambda j: (abs(reduced_costs[j]) * scales[j], -j))

    def leaving(self, violations: Candidates) -> Variable:
        scales = self.form.scales
        return largest_ratio({i: (abs(violation), scales[i]) for i, violation in violations.items()})


class _ScaledRule(PricingRule):
    """Compares variables in units that give every row a largest coefficient near 1."""

    name = "auto"

    def tie_to_leave(self, tied: Sequence[Variable], rates: Candidates) -> Variable:
        # A fixed variable that has left never blocks again.
        lower, upper, units = self.form.lower, self.form.upper, self.form.unit_exponents
        return max(tied, key=lambda i: (lower[i] == upper[i], rates[i].bit_length() - units[i], -i))

    def tie_to_enter(self, tied: Sequence[Variable], rates: Candidates) -> Variable:
        # A free variable that has entered never blocks at all.
        return max(
            tied,
            key=lambda j: (self.form.is_free(j), rates[j].bit_length() + self.form.unit_exponents[j], -j),
        )


class OneNorm(_ScaledRule):
    """`auto` on an explicit tableau: the best gain for the 1-norm of a row, or of a column's blocking
    entries. A column with none is a ray, and is taken at once.
    """

    def entering(self, reduced_costs: Candidates) -> Variable:
        if len(reduced_costs) == 1:
            return min(reduced_costs)
        lower, upper, units = self.form.lower, self.form.upper, self.form.unit_exponents
        longest = max(units)
        gains = {}
        for variable, cost in reduced_costs.items():
            ahead, behind = (upper, lower) if cost < 0 else (lower, upper)
            rates = self.tableau.column(variable).numerators
            blocking = [
                rate << longest - units[i]
                for i, rate in rates.items()
                if (ahead[i] if rate > 0 else behind[i]) is not None
            ]
            if not blocking:
                return variable
            # Only a variable that moves towards a bound counts against the edge.
            gains[variable] = abs(cost), sum(map(abs, blocking))
        return largest_ratio(gains)

    def leaving(self, violations: Candidates) -> Variable:
        if len(violations) == 1:
            return min(violations)
        gains, units = {}, self.form.unit_exponents
        for variable, violation in violations.items():
            rates = self.tableau.row(variable).numerators
            gains[variable] = abs(violation), sum([abs(rate) << units[j] for j, rate in rates.items()])
        return largest_ratio(gains)


class Devex(_ScaledRule):
    """`auto` on a factorised basis: steepest edge with estimated lengths, kept as base-2 logarithms.

    `ray_hint` is a variable that floating point expects to give the primal ray or the Farkas ray.
    """

    def __init__(self, form: Form, tableau: Tableau, ray_hint: Variable | None) -> None:
        super().__init__(form, tableau)
        self._ray_hint = ray_hint
        self._column_lengths: dict[Variable, int] = {}
        self._row_lengths: dict[Variable, int] = {}

    def entering(self, reduced_costs: Candidates) -> Variable:
        return self._steepest(reduced_costs, self._column_lengths, 1)

    def leaving(self, violations: Candidates) -> Variable:
        return self._steepest(violations, self._row_lengths, -1)

    def before_pivot(self, entering: Variable, leaving: Variable) -> None:
        row, column = self.tableau.row(leaving), self.tableau.column(entering)
        row_bits = {j: rate.bit_length() for j, rate in row.numerators.items()}
        column_bits = {i: rate.bit_length() for i, rate in column.numerators.items()}
        units = self.form.unit_exponents
        # The lengths of the pivot's own row and column are exact. The others gain multiples of them.
        column_length = max([bits - units[i] for i, bits in column_bits.items()]) - column_bits[entering]
        row_length = max([bits + units[j] for j, bits in row_bits.items()]) - row_bits[leaving]
        self._spread(self._column_lengths, row_bits, column_length - row_bits[entering], 1)
        self._spread(self._row_lengths, column_bits, row_length - column_bits[leaving], -1)
        del self._column_lengths[entering], self._row_lengths[leaving]

    def _steepest(self, candidates: Candidates, lengths: dict[Variable, int], sign: int) -> Variable:
        if self._ray_hint is not None and self._ray_hint in candidates:
            return self._ray_hint
        units = self.form.unit_exponents
        return max(candidates, key=lambda v: candidates[v].bit_length() - lengths.get(v, -sign * units[v]))

    def _spread(self, lengths: dict[Variable, int], bits: Candidates, offset: int, sign: int) -> None:
        units = self.form.unit_exponents
        for variable, size in bits.items():
            lengths[variable] = max(size + offset, lengths.get(variable, -sign * units[variable]))


def new_rule(name: str, form: Form, tableau: Tableau, ray_hint: Variable | None) -> PricingRule:
    if name == "auto":
        return OneNorm(form, tableau) if tableau.is_explicit else Devex(form, tableau, ray_hint)
    return Dantzig(form, tableau) if name == "dantzig" else Bland(form, tableau)


def largest_ratio(ratios: Mapping[Variable, tuple[int, int]]) -> Variable:
    """The variable whose top / bottom is largest, and the lowest-numbered one among equals."""
    best, best_top, best_bottom = -1, -1, 1
    for variable in sorted(ratios):
        top, bottom = ratios[variable]
        if top * best_bottom > best_top * bottom:
            best, best_top, best_bottom = variable, top, bottom
    return best
