"""The cuts that are known, and the choice of those that enter and leave the LP."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from math import hypot

from nrdp_ref.integer import tuning
from nrdp_ref.integer.cuts.vertex import Vertex
from nrdp_ref.integer.program import Program
from nrdp_ref.integer.proof.log import Inequality

_TIGHT = 1e-7


class Pool:
    """A cut is logged when it is first chosen. From then on it stays here, and may be chosen again."""

    def __init__(self, program: Program) -> None:
        self.chosen: Counter[str] = Counter()
        """How many cuts of each separator have entered the LP."""
        self._new: dict[Inequality, str] = {}
        self._logged: list[Inequality] = []
        self._ages: Counter[Inequality] = Counter()
        nonzeros = sum(len(row.terms) for row in program.rows)
        self._room = tuning.CUT_NONZEROS + tuning.CUT_NONZEROS_PER_NONZERO * nonzeros

    @property
    def has_new_cuts(self) -> bool:
        return bool(self._new)

    def add(self, separator: str, cuts: Iterable[Inequality], vertex: Vertex) -> None:
        self._new |= {cut: separator for cut in cuts if vertex.efficacy(cut) > tuning.LEAST_EFFICACY}

    def retired(self, vertex: Vertex, duals: Sequence[float]) -> set[int]:
        """The numbers of the LP's cuts that have been slack for long. Call it once a round."""
        facts = [cut.sides[0] for cut in vertex.program.cuts]
        for fact, dual in zip(facts, duals, strict=True):
            self._ages[fact] = 0 if dual or vertex.efficacy(fact) > -_TIGHT else self._ages[fact] + 1
        return {number for number, fact in enumerate(facts) if self._ages[fact] >= tuning.CUT_AGE}

    def select(self, vertex: Vertex) -> list[Inequality]:
        """The deepest and sparsest cuts that there is room for, none nearly parallel to another."""
        room = self._room - sum(len(cut.terms) for cut in vertex.program.cuts if not self._ages[cut.sides[0]])
        scores = {
            cut: efficacy / (1 + len(cut.terms) / vertex.most_terms)
            for cut in (*self._logged, *self._new)
            if (efficacy := vertex.efficacy(cut)) > tuning.LEAST_EFFICACY
        }
        chosen = _diverse(sorted(scores, key=lambda cut: -scores[cut]), room)
        for cut in chosen:
            if cut in self._new:
                self.chosen[self._new[cut]] += 1
                self._logged.append(cut)
                vertex.domain.add(cut)
        self._new = {}
        return chosen


def _diverse(ranked: list[Inequality], room: int) -> list[Inequality]:
    chosen: list[Inequality] = []
    # For each column, its entry in the unit normal of each chosen cut that has it.
    normals: dict[int, list[tuple[int, float]]] = {}
    for cut in ranked:
        if len(chosen) == tuning.CUTS_PER_ROUND or len(cut.terms) > room:
            continue
        length, products = hypot(*cut.terms.values()), [0.0] * len(chosen)
        for j, a in cut.terms.items():
            for number, entry in normals.get(j, ()):
                products[number] += a * entry
        if max(products, default=0) <= tuning.MOST_PARALLEL * length:
            for j, a in cut.terms.items():
                normals.setdefault(j, []).append((len(chosen), a / length))
            chosen.append(cut)
            room -= len(cut.terms)
    return chosen
