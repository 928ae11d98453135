"""Which column to branch on: reliability branching (Achterberg, Koch and Martin, 2005), in fixed point."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from nrdp_ref.integer import tuning
from nrdp_ref.simplex.form import Variable

ONE = 1 << 30
"""Fractional parts, and objective gains, are integer multiples of 1 / ONE."""


class Candidate(NamedTuple):
    """A variable that must be an integer, and has the value `at` + `part` / ONE."""

    variable: Variable
    at: int
    part: int

    def distance(self, side: int) -> int:
        return max(ONE - self.part if side else self.part, 1)


StrongBranching = Callable[[Candidate], Sequence[int | None] | None]
"""The gain on each side of a branch, or `None` for a side that is pruned. No gains if its budget is spent."""


class Pseudocosts:
    """The objective gain for each unit by which a branch has moved a variable down (0) or up (1)."""

    def __init__(self) -> None:
        # The key `None` has the sums over all variables.
        self._totals: Counter[tuple[Variable | None, int]] = Counter()
        self._counts: Counter[tuple[Variable | None, int]] = Counter()
        self._strong_branchings: Counter[Variable] = Counter()

    def learn(self, candidate: Candidate, side: int, gain: int) -> None:
        for key in ((candidate.variable, side), (None, side)):
            self._totals[key] += max(gain, 0) * ONE // candidate.distance(side)
            self._counts[key] += 1

    def choose(self, candidates: Sequence[Candidate], strong_branch: StrongBranching | None) -> Candidate:
        """The best product of the two gains. An unreliable pseudocost calls for strong branching."""
        scores = {c: _score(self._expected(c, 0), self._expected(c, 1)) for c in candidates}
        ranked = sorted(candidates, key=scores.__getitem__, reverse=True)
        if strong_branch is None or len(ranked) == 1:
            return ranked[0]
        best, best_score, misses = ranked[0], -1, 0
        for candidate in ranked[: tuning.MOST_CANDIDATES]:
            score = scores[candidate]
            # Past the lookahead, only a variable with no strong branching yet gets one.
            if self._strong_branchings[candidate.variable] < (
                tuning.RELIABLE if misses < tuning.LOOKAHEAD else 1
            ) and (gains := strong_branch(candidate)):
                self._strong_branchings[candidate.variable] += 1
                down, up = gains
                for side, gain in enumerate(gains):
                    if gain is not None:
                        self.learn(candidate, side, gain)
                if down is None or up is None:
                    return candidate
                score = _score(max(down, 0), max(up, 0))
            best, best_score, misses = (
                (candidate, score, 0) if score > best_score else (best, best_score, misses + 1)
            )
        return best

    def _expected(self, candidate: Candidate, side: int) -> int:
        key = candidate.variable if self._counts[candidate.variable, side] else None, side
        rate = self._totals[key] // self._counts[key] if self._totals[key] else 1 << 10
        return rate * candidate.distance(side) // ONE


def _score(down: int, up: int) -> int:
    # A side with no gain must not hide the other side's.
    least = (down + up) // 256 + 1
    return (down + least) * (up + least)
