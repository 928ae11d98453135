"""Bound propagation: a row's slack at the best bounds limits how far each column may leave its best bound."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import inf

from nrdp_ref.integer import tuning
from nrdp_ref.integer.domain import Domain, RootClosed
from nrdp_ref.integer.proof.log import Bound, Derivation, Implied, Inequality, Side
from nrdp_ref.simplex.form import Form

_Entry = tuple[float, Side, int]
"""The most that a term can use of a row's slack, the side whose growth uses it, and at what rate."""


class PropagatingDomain(Domain):
    """It keeps the slack of each watched row up to date: max terms·x − bound, without the infinite terms."""

    def __init__(self, form: Form, integers: Sequence[int]) -> None:
        super().__init__(form, integers)
        self.work = 0
        """The number of coefficients that propagation has looked at."""
        self._huge = self.unit * tuning.HUGE_BOUND
        self.watch_only(())

    def watch_only(self, rows: Iterable[Inequality]) -> None:
        """Call this, and `watch`, at the root."""
        self._rows: list[Inequality] = []
        self._entries: list[list[_Entry]] = []
        self._slacks: list[int] = []
        self._infinite: list[int] = []
        self._reaches: list[float] = []
        self._users: list[list[tuple[int, int]]] = [[] for _ in self.least]
        self._queue: dict[int, None] = {}
        for row in rows:
            self.watch(row)

    def watch(self, row: Inequality, in_place_of: Inequality | None = None) -> None:
        """A row that it replaces has the same terms."""
        if in_place_of is not None:
            number = self._rows.index(in_place_of)
            self._rows[number], self._queue[number] = row, None
            self._slacks[number] -= row.bound - in_place_of.bound
            return
        number = len(self._rows)
        entries, slack, infinite = self._measured(row)
        for _, side, rate in entries:
            self._users[side].append((number, rate))
        self._rows.append(row)
        self._entries.append(entries)
        self._slacks.append(slack)
        self._infinite.append(infinite)
        self._reaches.append(entries[0][0] if entries else 0)
        self._queue[number] = None

    def propagate(self) -> Derivation | None:
        """Log the implied bounds at the current node. It gives a contradiction if a row cannot be met."""
        slacks, infinite = self._slacks, self._infinite
        # Bounds can creep towards a limit, or towards infinity, for ever.
        for _ in range(tuning.PROPAGATION_ROUNDS):
            rows, self._queue = self._queue, {}
            for number in rows:
                if (count := infinite[number]) < 2:
                    if not count and slacks[number] < 0:
                        return self.derive({}, 0, [(self._rows[number], 1)])
                    self._imply(self._rows[number], self._entries[number], slacks[number], count)
            if not self._queue:
                break
        return None

    def settle(self) -> None:
        """Propagate at the root, where a contradiction ends the search."""
        if contradiction := self.propagate():
            raise RootClosed(contradiction)

    def propagate_once(self, row: Inequality) -> Derivation | None:
        """Log a row that is not watched, and propagate what it implies for the integer columns."""
        self.add(row)
        entries, slack, infinite = self._measured(row)
        if not infinite and slack < 0:
            return self.derive({}, 0, [(row, 1)])
        if infinite < 2:
            self._imply(row, [entry for entry in entries if self.is_integer[entry[1] >> 1]], slack, infinite)
        return self.propagate()

    def _measured(self, row: Inequality) -> tuple[list[_Entry], int, int]:
        least, slack, infinite = self.least, -row.bound, 0
        entries: list[_Entry] = []
        for j, a in row.terms.items():
            side, rate = (2 * j + 1, a) if a > 0 else (2 * j, -a)
            if (bound := least[side]) is None:
                infinite += 1
            else:
                slack -= rate * bound
            if bound is None or (opposite := least[side ^ 1]) is None:
                entries.append((inf, side, rate))
            elif bound + opposite:
                entries.append((-rate * (bound + opposite), side, rate))
        entries.sort(reverse=True)
        return entries, slack, infinite

    def _imply(self, row: Inequality, entries: list[_Entry], slack: int, infinite: int) -> None:
        least, unit, is_integer = self.least, self.unit, self.is_integer
        fixed: list[tuple[int, Side, int]] = []
        for reach, side, rate in entries:
            if reach < inf if infinite else reach <= slack:
                break
            self.work += 1
            bound, old = least[side], least[side ^ 1]
            if bound is None:
                new = -slack // rate
            elif infinite or (old is not None and -rate * (bound + old) <= slack):
                continue
            elif is_integer[side >> 1] and slack < rate * unit:
                fixed.append((rate, side, -bound))
                continue
            else:
                new = -bound + -slack // rate
            if is_integer[side >> 1]:
                new = -((slack // rate + (bound or 0)) // unit) * unit
            if self._is_worth_logging(side ^ 1, new):
                self.add(Bound(side ^ 1, new, row, self.causes[side ^ 1]))
        if fixed:
            self._fix(row, fixed)

    def _is_worth_logging(self, side: Side, new: int) -> bool:
        """Whether a tighter bound cuts off a fair share of the range."""
        old, opposite = self.least[side], self.least[side ^ 1]
        if opposite is None and abs(new) > self._huge:
            return False
        if old is None:
            return True
        extent = abs(old) if opposite is None else -(old + opposite)
        return (new - old) * tuning.LEAST_TIGHTENING > extent

    def _fix(self, row: Inequality, fixed: list[tuple[int, Side, int]], is_sum: bool = False) -> None:
        """Fix integer columns at their best bounds.

        Proving each of many from a long row would take quadratic time. So a lemma first fixes their sum, and
        further lemmas divide that sum into ever smaller parts.
        """
        if len(fixed) <= tuning.FIXINGS_PER_ROW:
            for _, side, bound in fixed:
                self.add(Bound(side ^ 1, bound, row, self.causes[side ^ 1]))
            return
        size = -(-len(fixed) // tuning.FIXINGS_PER_ROW) if is_sum else len(fixed)
        for start in range(0, len(fixed), size):
            part = fixed[start : start + size]
            terms = {side >> 1: 1 if side & 1 else -1 for _, side, _ in part}
            reason = Implied(row, 1) if is_sum else Implied(row, min(part)[0], is_rounded=True)
            self.add(total := Inequality(terms, sum([bound for _, _, bound in part]), reason))
            self._fix(total, part, is_sum=True)

    def _move(self, side: Side, bound: int | None) -> None:
        old, self.least[side] = self.least[side], bound
        self.touched.add(side >> 1)
        slacks, users = self._slacks, self._users[side]
        change = (bound or 0) - (old or 0)
        self.work += len(users)
        if old is None or bound is None:
            for number, rate in users:
                slacks[number] -= rate * change
                self._infinite[number] += 1 if bound is None else -1
                self._queue[number] = None
        elif change < 0:
            for number, rate in users:
                slacks[number] -= rate * change
        else:
            reaches, queue = self._reaches, self._queue
            for number, rate in users:
                slacks[number] = slack = slacks[number] - rate * change
                if slack < reaches[number]:
                    queue[number] = None

    def _before_entering(self) -> None:
        """The facts above have been propagated already."""
        self._queue = {}
