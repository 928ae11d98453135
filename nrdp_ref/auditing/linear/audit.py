"""The audit of a linear program: solve it, weigh the claim's evidence, and compare the two."""

from __future__ import annotations

from contextlib import suppress

from nrdp_ref.auditing.case import Audit
from nrdp_ref.auditing.linear.basis import judge_basis
from nrdp_ref.auditing.linear.culprit import culprit
from nrdp_ref.auditing.linear.duals import unattained_multipliers
from nrdp_ref.auditing.measuring.evidence import dual_checks, stated_multipliers
from nrdp_ref.auditing.reading.truncation import has_the_objective, refuse_if_cut_short
from nrdp_ref.auditing.truth.optimum import gaps, unattainable
from nrdp_ref.auditing.truth.status import judge_status
from nrdp_ref.certificate import Optimal
from nrdp_ref.claim import OpenEnded
from nrdp_ref.result import LimitReached, Result
from nrdp_ref.runtime.clock import OutOfTime
from nrdp_ref.solver import solve_within


class LinearAudit(Audit):
    def run(self) -> None:
        with suppress(LimitReached, OutOfTime):
            self._find_the_truth()
        self.weigh_the_evidence(None if self.truth is None else self.truth.certificate)
        if self.truth is not None:
            with suppress(LimitReached, OutOfTime):
                self._compare_with(self.truth)

    def _find_the_truth(self) -> None:
        truth = solve_within(self.clock, self.problem, self.claim.basis)
        if isinstance(self.original.x, OpenEnded) and has_the_objective(self.claim, truth):
            refuse_if_cut_short(self.original.x, self.claim, self.problem, self.clock)
        self.truth = truth

    def _compare_with(self, truth: Result) -> None:
        claim, tolerance, clock = self.claim, self.tolerance, self.clock
        if claim.status == "optimal" and claim.basis is not None:
            self.checks["basis"], vertex = judge_basis(claim, truth, tolerance, clock)
            self.point = vertex if claim.x is None else claim.x
        self.checks["status"], reference = judge_status(claim, truth, tolerance, clock)
        self.refuse_if_misread()
        if claim.status == "optimal" and isinstance(reference.certificate, Optimal):
            self._compare_optima(reference, reference.certificate)
        states_a_value = claim.x is not None or claim.objective is not None
        if claim.status == "feasible" and states_a_value and reference.status != "infeasible":
            self.checks["gap"] = list(unattainable(self.problem, claim, reference, tolerance, clock))
        self.is_finished = True

    def _compare_optima(self, reference: Result, optimum: Optimal) -> None:
        problem, claim, tolerance = self.problem, self.claim, self.tolerance
        if claim.x is None:
            # Any optimal duals are complementary to any optimal point, so ours can stand in.
            self.checks |= dual_checks(problem, claim.at(optimum.x), tolerance)
        measured = claim if claim.x is not None or self.fails("basis") else claim.at(self.point)
        if measured.x is not None or measured.objective is not None:
            self.checks["gap"] = list(gaps(problem, measured, reference, tolerance))
        signs_fail = self.fails("dual feasibility", "complementarity", "dual signs")
        if claim.y is None and stated_multipliers(problem, claim) and not signs_fail:
            self.checks["reduced costs"] = unattained_multipliers(
                problem, claim, optimum, tolerance, self.clock
            )
        if claim.x is not None and reference is self.truth:
            gap_at_x = gaps(problem, claim._replace(objective=None), reference, tolerance)
            if (self.fails("rows", "bounds") or tolerance.rejects(gap_at_x)) and (
                hint := culprit(claim, reference, self.checks, tolerance, self.clock)
            ):
                self.checks["point"] = [hint]
