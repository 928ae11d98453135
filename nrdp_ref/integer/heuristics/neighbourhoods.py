"""Looks for a better point near the LP optimum of an open node. Neither way adds to the proof."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

from nrdp_ref.integer import tuning
from nrdp_ref.integer.heuristics.completion import completion
from nrdp_ref.integer.proof.log import Node
from nrdp_ref.integer.root import Root
from nrdp_ref.runtime.log import log

if TYPE_CHECKING:
    from nrdp_ref.integer.relaxations.guided import GuidedRelaxation


class Improvement:
    """Takes each way at ever longer intervals."""

    def __init__(self) -> None:
        self._next_dive, self._next_subproblem = 0, tuning.FIRST_SUBPROBLEM

    def before(self, node: Node, root: Root, relaxation: GuidedRelaxation) -> None:
        nodes = root.budget.nodes
        if nodes >= self._next_dive and tuning.uses("diving"):
            self._next_dive = 2 * nodes + tuning.NODES_BETWEEN_DIVES
            _dive_from(node, root, relaxation)
        if nodes >= self._next_subproblem and tuning.uses("subproblems"):
            self._next_subproblem = tuning.SUBPROBLEM_INTERVAL * nodes
            _search_around(node, root, relaxation)


def _dive_from(node: Node, root: Root, relaxation: GuidedRelaxation) -> None:
    """Round one column at a time, propagate and solve again. A rounding that fails is tried the other way."""
    domain, cutoff = root.domain, relaxation.cutoff()
    choices = [Node(node)]
    before = root.incumbent.value
    for _ in range(tuning.DIVING_LPS):
        if not choices:
            break
        root.budget.clock.tick()
        if domain.enter(node := choices.pop()) or domain.propagate():
            continue
        if not (estimate := relaxation.estimate()) or estimate.value >= cutoff:
            continue
        if not (candidates := relaxation.fractional(estimate.x)):
            relaxation.offer(estimate.x)
            break
        # Rounding up tends to settle other columns too.
        j, at, _ = max(candidates, key=lambda candidate: candidate.part)
        choices = list(node.split(*domain.halves(j, at)))
    domain.enter(domain.root)
    if root.incumbent.value is not before:
        log(f"diving: a better point after {root.budget.nodes} nodes")


def _search_around(node: Node, root: Root, relaxation: GuidedRelaxation) -> None:
    """RINS (Danna, Rothberg and Le Pape, 2005): fix the columns on which the LP and the incumbent agree."""
    domain, best = root.domain, root.incumbent.x
    if best is None or domain.enter(node) or not (estimate := relaxation.estimate()) or not estimate.x:
        return
    integers = [(j, k) for j, k in relaxation.places.items() if domain.is_integer[j]]
    fixed = {
        j: best[j] for j, k in integers if abs(Fraction(estimate.x[k]) - best[j]) < tuning.INTEGRALITY_MARGIN
    }
    if not len(integers) / 2 <= len(fixed) < len(integers):
        return
    if (point := completion(root.problem, fixed, root.budget.best_point)) and root.incumbent.offer(point):
        log(f"subproblems: a better point after {root.budget.nodes} nodes")
