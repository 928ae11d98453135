"""What an audit has established so far, and the verdict that follows from it."""

from __future__ import annotations

from itertools import chain

from nrdp_ref.auditing.measuring.evidence import (
    Checks,
    all_faults,
    evidence_checks,
    proves_itself,
    stated_multipliers,
)
from nrdp_ref.auditing.measuring.sums import objective_at
from nrdp_ref.auditing.measuring.tolerance import Tolerance, severity
from nrdp_ref.auditing.reading.rereading import beyond_doubt, reread
from nrdp_ref.auditing.report import AuditReport, Finding, Verdict
from nrdp_ref.auditing.statement import restate
from nrdp_ref.certificate import Certificate, Vector
from nrdp_ref.claim import EXACT, Claim
from nrdp_ref.errors import InputError
from nrdp_ref.problem import Problem
from nrdp_ref.result import Result
from nrdp_ref.runtime.clock import Clock


class Audit:
    """The time limit may end any step that solves, so each step records what it has found."""

    def __init__(self, problem: Problem, claim: Claim, tolerance: Tolerance, clock: Clock) -> None:
        self.problem, self.original, self.tolerance, self.clock = problem, claim, tolerance, clock
        self.claim, unusable = restate(claim, problem)
        self.checks: Checks = {"numbers": unusable} if unusable else {}
        self.point: Vector | None = None
        self.truth: Result | None = None
        self.is_finished = False

    def weigh_the_evidence(self, certificate: Certificate | None) -> None:
        """`certificate` is that of the problem, or of its relaxation, if it was found in time."""
        if certificate is not None:
            self.claim = reread(self.claim, certificate)
        checks = evidence_checks(self.problem, self.claim, self.tolerance, certificate)
        is_in_doubt = certificate is None and self.tolerance.rejects(all_faults(checks))
        if is_in_doubt and (undoubted := beyond_doubt(self.claim)) is not self.claim:
            self.claim = undoubted
            checks = evidence_checks(self.problem, self.claim, self.tolerance, None)
        self.point = self.claim.x
        self.checks |= checks
        # With the status "unbounded", solvers state the value at their point, or just any huge number.
        if self.claim.status == "unbounded" and self.fails("objective"):
            del self.checks["objective"]

    def refuse_if_misread(self) -> None:
        if (doubt := self.claim.details.doubt) is None:
            return
        # If the run may have solved nothing, a false status is refused even where it is borderline.
        solved_nothing = self.claim.status == "infeasible-or-unbounded"
        has_optimum = self.checks.get("status") or (self.truth is not None and self.truth.status == "optimal")
        feasibility = "rounding" if self.claim.details.lists_only_integers else "rows"
        if (solved_nothing and has_optimum) or self.fails("status", feasibility, "integrality"):
            raise InputError(doubt, self.claim.details.source)

    def fails(self, *checks: str) -> bool:
        return self.tolerance.rejects(chain.from_iterable(self.checks.get(check, []) for check in checks))

    @property
    def is_wrong(self) -> bool:
        return self.tolerance.rejects(all_faults(self.checks))

    def proves_itself(self) -> bool:
        return proves_itself(self.claim, self.checks)

    def report(self) -> AuditReport:
        pending = self._pending()
        at_x = None if self.point is None else objective_at(self.problem, self.point, EXACT).value
        return AuditReport(
            verdict=self._verdict(pending),
            findings=tuple(finding for faults in self.checks.values() for finding in self._worst(faults)),
            checks=tuple(self.checks),
            truth=self.truth,
            tolerance=self.tolerance.relative,
            claimed_status=self.claim.status,
            claimed_objective=self.claim.objective,
            recomputed_objective=at_x,
            absolute=self.tolerance.absolute,
            unchecked=(*pending, *self.claim.details.unchecked),
            _status_is_assumed=self.original.status is None,
        )

    def _pending(self) -> list[str]:
        """The parts of the claim that none of their checks has judged."""
        claim = self.claim
        parts = (
            ("the objective", claim.objective is not None, ("objective", "gap")),
            ("the row activities", claim.figures("activity"), ("activities",)),
            ("the duals", claim.y, ("complementarity", "multipliers", "dual signs")),
            ("the reduced costs", stated_multipliers(self.problem, claim), ("reduced costs", "dual signs")),
            ("the basis", claim.status == "optimal" and claim.basis is not None, ("basis",)),
            ("the dual bound", claim.details.bound is not None, ("dual bound",)),
            ("the tree", claim.details.tree is not None, ("tree",)),
        )
        return [
            name for name, is_stated, checks in parts if is_stated and self.checks.keys().isdisjoint(checks)
        ]

    def _verdict(self, pending: list[str]) -> Verdict | None:
        if self.is_wrong:
            return "wrong"
        if not self.is_finished and (pending or not self.proves_itself()):
            return None
        is_exact = not (any(self.checks.values()) or pending or self.claim.details.unchecked)
        return "exact" if is_exact else "within-tolerance"

    def _worst(self, faults: list[Finding]) -> list[Finding]:
        ranked = sorted(faults, key=severity, reverse=True)
        return [fault for fault in ranked if self.tolerance.rejects([fault])] or ranked[:1]
