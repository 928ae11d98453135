"""What all the nodes of one search share."""

from __future__ import annotations

from nrdp_ref.integer import tuning
from nrdp_ref.integer.budget import Budget
from nrdp_ref.integer.incumbent import Incumbent
from nrdp_ref.integer.objective import Objective
from nrdp_ref.integer.program import Program
from nrdp_ref.integer.proof.lemmas import by_sum
from nrdp_ref.integer.proof.log import Derivation, Inequality, negated
from nrdp_ref.integer.propagation import PropagatingDomain
from nrdp_ref.problem import Problem
from nrdp_ref.result import Basis


class Root:
    def __init__(self, problem: Problem, basis: Basis, incumbent: Incumbent, budget: Budget) -> None:
        self.problem, self.incumbent, self.budget = problem, incumbent, budget
        self._basis = basis
        form = budget.form_of(problem)
        self.domain = PropagatingDomain(form, problem.integers)
        self.objective = Objective(form, self.domain)
        self.program = Program.of(form, self.domain)
        self._cutoff: Inequality | None = None

    @property
    def basis(self) -> Basis:
        """A start for the program's LP."""
        return self.program.basis(self._basis, len(self.problem.columns))

    def watch_the_program(self) -> None:
        """Propagate its rows and the cutoff from now on. It may raise `RootClosed`."""
        self._cutoff = None
        self.domain.watch_only(self.program.inequalities() if tuning.uses("propagation") else ())
        self.watch_the_cutoff()

    def watch_the_cutoff(self) -> None:
        """Restate it in the program's own columns, and propagate it. It may raise `RootClosed`."""
        program, domain = self.program, self.domain
        if self.objective.value is not None and tuning.uses("propagation"):
            cited = program.with_offset(1, [(self.objective.cutoff, 1)])
            if cutoff := by_sum(domain, negated(program.costs), cited):
                domain.watch(cutoff, in_place_of=self._cutoff)
                self._cutoff = cutoff
        domain.settle()

    def prunes(self, derivation: Derivation | None) -> bool:
        """Whether it proves that a node has no point that is better than the incumbent."""
        if derivation is None:
            return False
        if not derivation.weight:
            return derivation.total > 0
        return self.incumbent.value is not None and self.objective.reaches(derivation, self.incumbent.value)
