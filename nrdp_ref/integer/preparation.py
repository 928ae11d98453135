"""The work at the root: presolve, an LP with cuts, and the bounds that follow from each better point."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from nrdp_ref.errors import warn_of_library
from nrdp_ref.integer import tuning
from nrdp_ref.integer.domain import RootClosed
from nrdp_ref.integer.heuristics.node_diving import dive_from
from nrdp_ref.integer.presolve.probing import Implications
from nrdp_ref.integer.presolve.rounds import presolve
from nrdp_ref.integer.proof.log import Derivation, Node
from nrdp_ref.integer.reduced_costs import fix_by_reduced_costs
from nrdp_ref.integer.relaxations.exact import ExactRelaxation
from nrdp_ref.integer.relaxations.solution import Duals, Relaxation
from nrdp_ref.integer.root import Root
from nrdp_ref.runtime.log import log

if TYPE_CHECKING:
    from nrdp_ref.integer.relaxations.guided import GuidedRelaxation


class Preparation:
    """Its methods may raise `RootClosed`. Floating point is loaded only where it is allowed."""

    def __init__(self, root: Root) -> None:
        self._root, self._allows_floats = root, root.budget.allows_floats
        self._guided: GuidedRelaxation | None = None
        self._duals: Duals | None = None
        self._implications: Implications = {}
        self._next_dive = 0
        self._cut_rounds = tuning.CUT_ROUNDS
        self._widths: dict[int, int | None] | None = None
        """The width of each column's range after the last presolve."""
        self._has_new_bounds = self._is_asked = False

    def close(self) -> None:
        if self._guided is not None:
            self._guided.close()
            self._guided = None

    @contextmanager
    def falling_back_on_exact_pivots(self) -> Iterator[None]:
        """If highspy fails, the block ends, and the root is due to be prepared without it."""
        if not self._allows_floats:
            yield
            return
        from nrdp_ref.floating.highs.library import LibraryFailure

        try:
            yield
        except LibraryFailure as failure:
            warn_of_library("highspy", failure.error, "every node is solved by slower exact pivots")
            self._allows_floats, self._widths = False, None

    def ask_for_more_cuts(self) -> None:
        self._is_asked, self._cut_rounds = self._guided is not None, tuning.CUT_ROUNDS

    def is_due(self) -> bool:
        """Whether the root is not prepared, or many ranges have shrunk since."""
        if self._widths is None or self._is_asked:
            return True
        if not self._has_new_bounds or not tuning.uses("restarts"):
            return False
        self._has_new_bounds, narrowed = False, 0
        for j, old in self._widths.items():
            if (new := self._root.domain.width(j)) is not None:
                narrowed += old is None or tuning.NARROWING * new < old
        return narrowed * tuning.RESTART_SHARE > len(self._widths)

    def prepare(self, *, has_branches: bool) -> tuple[Relaxation, Derivation | None]:
        """The new LP, and the bound that it proves at the root if that is known."""
        root = self._root
        domain, program = root.domain, root.program
        self.close()
        self._is_asked = False
        domain.enter(domain.root)
        # A branch on a column could not be imposed once that column was substituted.
        presolve(root, self._implications, may_substitute=self._widths is None and not has_branches)
        log(f"presolve: {len(program.rows)} rows and {len(program.columns)} columns are left")
        self._widths, self._duals = {j: domain.width(j) for j in program.columns}, None
        if (guided := self._start_guessing()) is None:
            return ExactRelaxation(root, root.incumbent.offer), None
        from nrdp_ref.integer.cuts.rounds import add_cuts

        duals = self._duals = add_cuts(root, guided, self._implications, self._cut_rounds)
        self._cut_rounds = max(self._cut_rounds // 2, tuning.LEAST_CUT_ROUNDS)
        self._fix_by_the_roots_duals()
        return guided, duals and domain.complete(duals.weight, duals.cited, duals.reduced_costs.items())

    def use_the_incumbent(self) -> None:
        """If it is new, tighten the cutoff, and the root's bounds with it."""
        root = self._root
        if (value := root.incumbent.value) is None or value is root.objective.value:
            return
        root.domain.enter(root.domain.root)
        root.objective.cut_off_at(value)
        if self._widths is not None:
            root.watch_the_cutoff()
            self._fix_by_the_roots_duals()

    def look_for_a_point(self, node: Node) -> None:
        """Dive from it, at ever longer intervals."""
        root, nodes = self._root, self._root.budget.nodes
        is_due = nodes >= self._next_dive and tuning.uses("diving")
        if is_due and self._guided is not None and not root.prunes(node.derivation):
            self._next_dive = 2 * nodes + tuning.NODES_BETWEEN_DIVES
            dive_from(node, root, self._guided)

    def _fix_by_the_roots_duals(self) -> None:
        if self._duals and (contradiction := fix_by_reduced_costs(self._root, self._duals)):
            raise RootClosed(contradiction)
        self._has_new_bounds = True

    def _start_guessing(self) -> GuidedRelaxation | None:
        if self._allows_floats and self._root.program.columns:
            from nrdp_ref.integer.relaxations.guided import GuidedRelaxation

            if (guided := GuidedRelaxation(self._root)).guesser.accepts_the_model:
                self._root.budget.credit("highs-nodes")
                self._guided = guided
            else:
                log("highs-nodes: HiGHS refuses the numbers, so every node is solved by slower exact pivots")
        return self._guided
