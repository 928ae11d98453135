"""Why a pivot was chosen: the rule's pick among the candidates, and then the ratio test."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction

from nrdp_ref.rationals import ZERO
from nrdp_ref.result import Pivot
from nrdp_ref.simplex.form import Variable
from nrdp_ref.teaching.markup import Text
from nrdp_ref.teaching.recording import PhaseRecord
from nrdp_ref.teaching.tableaus import Amount, Directions, Objective, Snapshot

_FIRST = "comes first in the tableau's columns"
_BY_ESTIMATE = "On the sparse engine, auto divides each by an estimate of its edge's length (Devex)"


class Reasons:
    """For the pivots of one phase. `barred` moves may not enter, and `hidden` columns are not shown."""

    def __init__(
        self,
        markup: Text,
        names: Sequence[str],
        phase: PhaseRecord,
        objective: Objective,
        barred: Directions,
        hidden: Collection[Variable],
    ) -> None:
        self.markup, self.say, self.number = markup, markup.paragraph, markup.number
        self.names, self.phase, self.objective = names, phase, objective
        self.barred, self.hidden = barred, hidden
        self.sizes = sizes(phase)

    def of(self, pivot: Pivot, at: Snapshot) -> Iterator[str]:
        if pivot.rule != self.phase.rule:
            yield self.say("A basis has repeated, so Bland's rule applies until the objective changes.")
        if self.phase.is_dual:
            yield from self._choice_to_leave(pivot, at)
            yield from self._dual_ratio_test(pivot, at)
        else:
            yield from self._choice_to_enter(pivot, at)
            yield from self._primal_ratio_test(pivot, at)

    def _choice_to_enter(self, pivot: Pivot, at: Snapshot) -> Iterator[str]:
        ways, name, label = at.improving(self.objective), self.names[pivot.entering], self.objective.label
        gains = {j: at.reduced_cost(self.objective, j).magnitude() for j in ways}
        if len(gains) == 1:
            yield self.say(f"{name} is the only variable that would improve {label}.")
            return
        lengths = {
            j: sum((abs(rate) / self.sizes[i] for i, rate in at.blocking(j, way).items()), ZERO)
            for j, way in ways.items()
        }
        opening = f"Each unit of these variables would improve {label} by its gain"
        yield from self._choice(pivot.rule, pivot.entering, opening, "gain", gains, lengths)

    def _choice_to_leave(self, pivot: Pivot, at: Snapshot) -> Iterator[str]:
        violations = {i: Amount(ZERO, at.distance(i, -way)) for i, way in at.violated().items()}
        if len(violations) == 1:
            yield self.say(f"{self.names[pivot.leaving]} is the only variable out of bounds, so it leaves.")
            return
        columns = at.values.keys() - self.hidden
        lengths = {i: sum((abs(at.entry(i, j)) * self.sizes[j] for j in columns), ZERO) for i in violations}
        opening = "These variables are out of bounds, and one must leave"
        yield from self._choice(pivot.rule, pivot.leaving, opening, "violation", violations, lengths)

    def _choice(
        self,
        rule: str,
        chosen: Variable,
        opening: str,
        measure: str,
        amounts: Mapping[Variable, Amount],
        lengths: Mapping[Variable, Fraction],
    ) -> Iterator[str]:
        cells = [["variable", measure], *([self.names[v], self._amount(amounts[v])] for v in amounts)]
        scores, reason = amounts, f"Dantzig's rule takes the largest {measure}"
        if rule == "bland":
            scores, reason = {}, f"Bland's rule takes the one that {_FIRST}"
        elif rule == "auto" and not self.phase.is_explicit:
            scores, reason = {}, f"{_BY_ESTIMATE}, and takes the largest"
        elif rule == "auto":
            scores = {v: amounts[v].over(lengths[v]) for v in amounts}
            reason = f"The rule auto takes the largest {measure} per unit of length"
            cells[0] += ["length", f"{measure} / length"]
            for row, v in zip(cells[1:], amounts, strict=True):
                row += [self.number(lengths[v]), self._amount(scores[v])]
            if scores[chosen] != max(scores.values()):
                scores, reason = {}, f"{reason}, with a large number in place of M"
        if list(scores.values()).count(scores.get(chosen, Amount(ZERO, ZERO))) > 1:
            reason += f", and among equals the one that {_FIRST}"
        yield from (self.say(f"{opening}:"), self.markup.table(cells))
        yield self.say(f"{reason}: {self.names[chosen]}.")

    def _primal_ratio_test(self, pivot: Pivot, at: Snapshot) -> Iterator[str]:
        way = at.improving(self.objective)[pivot.entering]
        tests = {
            i: (at.distance(i, way * rate), abs(rate))
            for i, rate in sorted(at.blocking(pivot.entering, way).items())
        }
        moves = f"{self.names[pivot.entering]} {'rises' if way > 0 else 'falls'}"
        yield self.say(f"Ratio test: as {moves}, these move towards a bound, each at the rate of its entry.")
        yield from self._ratios(pivot, pivot.leaving, "distance", tests, "meets its bound first")

    def _dual_ratio_test(self, pivot: Pivot, at: Snapshot) -> Iterator[str]:
        tests = {
            j: (abs(at.reduced_cost(self.objective, j).plain), abs(at.entry(pivot.leaving, j)))
            for j in at.repairing(pivot.leaving, self.barred)
        }
        yield self.say(
            f"Ratio test: these can bring {self.names[pivot.leaving]} back to its bound, each at the rate of"
            f" its entry in that row, and at the cost to {self.objective.label} that the top row shows."
        )
        yield from self._ratios(pivot, pivot.entering, "cost", tests, "does it most cheaply")

    def _ratios(
        self,
        pivot: Pivot,
        chosen: Variable,
        measure: str,
        tests: Mapping[Variable, tuple[Fraction, Fraction]],
        meaning: str,
    ) -> Iterator[str]:
        ratios = {v: top / rate for v, (top, rate) in tests.items()}
        rows = [[self.names[v], *map(self.number, (*tests[v], ratios[v]))] for v in tests]
        yield self.markup.table([["variable", measure, "rate", "ratio"], *rows])
        least = f"The least ratio is {self.number(ratios[chosen])}"
        if len(tied := [v for v in ratios if ratios[v] == ratios[chosen]]) == 1:
            yield self.say(f"{least}: {self.names[chosen]} {meaning}.")
        else:
            names = ", ".join(self.names[v] for v in tied)
            yield self.say(f"{least}, a tie of {names}. It goes to {self._tie(pivot.rule, chosen, tied)}.")

    def _tie(self, rule: str, chosen: Variable, tied: Sequence[Variable]) -> str:
        name, form = self.names[chosen], self.phase.form
        if rule != "auto":
            return f"{name}, which {_FIRST}"
        if self.phase.is_dual:
            preferred, why = list(filter(form.is_free, tied)), "free, and so never leaves again"
        else:
            preferred = [v for v in tied if form.lower[v] == form.upper[v]]
            why = "fixed, and so never blocks again"
        if preferred == [chosen]:
            return f"{name}, which is {why}"
        among = f"Of those that are {why.partition(',')[0]}, auto" if preferred else "The rule auto"
        return f"{name}. {among} takes the largest pivot element (scaled and rounded), and then the first"

    def _amount(self, amount: Amount) -> str:
        return self.number(amount.plain, amount.large)


def sizes(phase: PhaseRecord) -> list[Fraction]:
    """What the rule `auto` takes for one unit of each variable, in the caller's own units."""
    pairs = zip(phase.form.unit_exponents, phase.form.scales, strict=True)
    return [Fraction(2**exponent, scale) for exponent, scale in pairs]
