"""Dives for a better point from an open node, with HiGHS solving the LPs. It adds nothing to the proof."""

from __future__ import annotations

from typing import TYPE_CHECKING

from nrdp_ref.integer import tuning
from nrdp_ref.integer.proof.log import Node
from nrdp_ref.integer.root import Root
from nrdp_ref.runtime.log import log

if TYPE_CHECKING:
    from nrdp_ref.integer.relaxations.guided import GuidedRelaxation


def dive_from(node: Node, root: Root, relaxation: GuidedRelaxation) -> None:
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
