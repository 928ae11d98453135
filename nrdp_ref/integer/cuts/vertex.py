"""What a separator sees: the optimum of the root's LP, and the program around it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from math import hypot, inf

from nrdp_ref.floating.models import quotient
from nrdp_ref.integer import tuning
from nrdp_ref.integer.presolve.probing import Implications
from nrdp_ref.integer.proof.log import Inequality, Terms
from nrdp_ref.integer.relaxations.guided import GuidedRelaxation
from nrdp_ref.integer.root import Root


class Vertex:
    """`x`, `lower` and `upper` are doubles, with a place for each column of the problem."""

    def __init__(
        self,
        root: Root,
        relaxation: GuidedRelaxation,
        x: Sequence[float],
        implications: Implications,
        round: int,
    ) -> None:
        self.round = round
        self.program, self.domain, self.implications = root.program, root.domain, implications
        self._relaxation = relaxation
        count, unit = len(root.domain.is_integer), root.domain.unit
        self.x, self.lower, self.upper = [0.0] * count, [-inf] * count, [inf] * count
        for j, value in zip(self.program.columns, x, strict=True):
            lower, upper = self.domain.bounds(j)
            self.x[j] = value
            self.lower[j] = -inf if lower is None else quotient(lower, unit)
            self.upper[j] = inf if upper is None else quotient(upper, unit)
        margin, is_integer = tuning.INTEGRALITY_MARGIN, self.domain.is_integer
        self.fractional = [
            j for j in self.program.columns if is_integer[j] and margin < self.x[j] % 1 < 1 - margin
        ]
        self.most_terms = tuning.SHORT_CUT + int(tuning.DENSITY * len(x))
        """A longer cut would slow the LP down too much."""
        self.unproved = 0
        """How many cuts have failed their proofs."""

    def value(self, terms: Terms) -> float:
        x = self.x
        return sum([a * x[j] for j, a in terms.items()])

    def slack(self, row: Inequality) -> float:
        return self.value(row.terms) - row.bound / self.domain.unit

    def efficacy(self, cut: Inequality) -> float:
        """The distance by which it cuts the vertex off."""
        return -self.slack(cut) / (hypot(*cut.terms.values()) or 1)

    def tableau_rows(self, columns: Iterable[int]) -> Iterator[dict[int, float]]:
        """For each basic one, the multipliers of the program's ranges that isolate it."""
        return self._relaxation.guesser.tableau_rows([self._relaxation.places[j] for j in columns])


Separator = Callable[[Vertex], Iterable[Inequality]]
"""It gives proved inequalities that the vertex is likely to violate. They are not yet in the proof log."""
