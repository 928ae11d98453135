"""What the search learns from the LP of a node."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from nrdp_ref.integer.branching import Candidate, StrongBranching
from nrdp_ref.integer.proof.log import Citations, Derivation, Terms


class Duals(NamedTuple):
    """weight × objective = the cited rows + the reduced costs."""

    weight: int
    cited: Citations
    reduced_costs: Terms


class NodeSolution(NamedTuple):
    """With no candidate, the derivation prunes the node. Otherwise there may be none."""

    derivation: Derivation | None
    candidates: Sequence[Candidate] = ()
    duals: Duals | None = None
    strong_branch: StrongBranching | None = None


class Relaxation(Protocol):
    def solve(self) -> NodeSolution:
        """Solve the LP within the domain's bounds. An integer optimum is offered to the incumbent."""
