"""The audit of an integer program. What needs no tree comes first, and the search gets the time left."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from math import inf
from typing import Any

from nrdp_ref.auditing.case import Audit
from nrdp_ref.auditing.integer.bounds import (
    ObjectiveBounds,
    false_bound,
    gaps_within_bounds,
    unattained_objective,
)
from nrdp_ref.auditing.integer.duals import passed_dual_checks
from nrdp_ref.auditing.integer.neighbour import Judgement, judge_on_neighbour
from nrdp_ref.auditing.integer.rounding import (
    FixedLP,
    fixed,
    located,
    nearly_feasible_fixed_lp,
    rounding_faults,
    rows_broken_by_rounding,
    solve_fixed_lp,
)
from nrdp_ref.auditing.measuring.conditions import fractional_values
from nrdp_ref.auditing.measuring.evidence import dual_checks
from nrdp_ref.auditing.measuring.sums import objective_at
from nrdp_ref.auditing.measuring.tolerance import Tolerance
from nrdp_ref.auditing.reading.truncation import refuse_if_cut_short
from nrdp_ref.auditing.report import AuditReport, Finding
from nrdp_ref.auditing.truth.boundary import point_of
from nrdp_ref.auditing.truth.optimum import deviations, gaps, target_at, unattainable
from nrdp_ref.auditing.truth.status import (
    TRUE_UNDER,
    contradiction,
    judge_status,
)
from nrdp_ref.certificate import IntegerInfeasible, IntegerOptimal, TreeCertificate, Vector
from nrdp_ref.checker import check
from nrdp_ref.claim import EXACT, Claim, OpenEnded
from nrdp_ref.errors import InputError
from nrdp_ref.integer.heuristics.witnesses import best_of, best_witness
from nrdp_ref.integer.stopping import checked_objective
from nrdp_ref.modelling.edits import relaxation
from nrdp_ref.problem import Problem
from nrdp_ref.result import LimitReached, Result
from nrdp_ref.runtime.clock import Clock, OutOfTime
from nrdp_ref.solver import solve_within, subsolver

# The default time limits of a search: while the verdict is open, and once it is not.
SEARCH_SECONDS, _SETTLED_SECONDS = 120, 10
_GAP_OF_A_NEIGHBOUR = "whether the objective is optimal once the borderline problem is made feasible"
_BASIS_ALONE = "a basis is no answer to an integer program; to judge it for the relaxation, use --relax"


class IntegerAudit(Audit):
    def __init__(
        self,
        problem: Problem,
        claim: Claim,
        tolerance: Tolerance,
        clock: Clock,
        *,
        is_timed: bool,
        witness: Any,
        node_limit: int | None,
    ) -> None:
        super().__init__(problem, claim, tolerance, clock)
        if claim.basis is not None and all(part is None for part in (claim.status, claim.x, claim.objective)):
            raise InputError(_BASIS_ALONE, self.claim.details.source)
        self._is_timed, self._witness, self._node_limit = is_timed, witness, node_limit
        self._needs_the_truth = is_timed and clock.remaining() == inf
        self._values = self.claim.x
        """The claim's point. It is kept here even if the file lists the integer columns alone."""
        if self.claim.details.lists_only_integers:
            self.claim = self.claim._replace(x=None)
        self._fixed_lp: FixedLP | None = None
        self._relaxed: Result | None = None
        self._proof: TreeCertificate | None = None
        """The claim's own tree, if the checker accepts it."""
        self._bounds = ObjectiveBounds()
        self._status_if_feasible: list[Finding] | None = None

    def run(self) -> None:
        for step in (
            self._round,
            self._verify_the_witnesses,
            self._refuse_if_cut_short,
            self._solve_the_relaxation,
            self._weigh_without_a_tree,
            self._compare_with_the_relaxation,
            self._compare_with_the_bounds,
            self._search,
            self._compare_with_the_bounds,
            self._compare_with_the_truth,
            self._judge_the_dual_bound,
            self._judge_duals,
        ):
            with suppress(LimitReached, OutOfTime):
                step()
        self.refuse_if_misread()
        self.is_finished = not self._undecided()

    def proves_itself(self) -> bool:
        claim = self.claim
        if self._proof is not None:
            return not any(self.checks.values())
        # Only duals of the relaxation prove an optimum.
        return super().proves_itself() and (
            claim.status != "optimal" or not any(dual_checks(self.problem, claim, self.tolerance).values())
        )

    def report(self) -> AuditReport:
        problem, report, (best, bound) = self.problem, super().report(), self._bounds
        names = (column.name for column in problem.columns)
        return replace(
            report,
            mip_gap=self.tolerance.mip_gap,
            best=None if best is None else checked_objective(problem, best),
            best_values=None if best is None else dict(zip(names, best, strict=True)),
            bound=bound,
            undecided=tuple(self._undecided()) if report.verdict is None else (),
            _limit_is_assumed=not self._is_timed,
            _is_within_some_gap=self._is_within_some_gap(),
        )

    def _is_within_some_gap(self) -> bool:
        """Whether all that is wrong is that a feasible point is better."""
        best, claim, tolerance = self._bounds.best, self.claim, self.tolerance
        if best is None or claim.status != "optimal" or not self.fails("gap"):
            return False
        worse = deviations(self.problem, claim, target_at(self.problem, best, claim), tolerance)
        return not self.fails(*self.checks.keys() - {"gap"}) and not any(d.is_better for d in worse)

    def _clock_for_trees(self, seconds: float) -> Clock:
        """The caller's time limit, if there is one."""
        return self.clock if self._is_timed else Clock(seconds, self.clock.progress)

    def _round(self) -> None:
        problem, x, precision = self.problem, self._values, self.claim.precision("x")
        if x is None:
            return
        needs_a_tree = fixed(problem, x, precision).integers
        clock = self._clock_for_trees(SEARCH_SECONDS) if needs_a_tree else self.clock
        self._fixed_lp = fixed_lp = solve_fixed_lp(problem, x, precision, self.tolerance, clock)
        self._bounds = ObjectiveBounds(None if fixed_lp.distance else fixed_lp.point)

    def _verify_the_witnesses(self) -> None:
        if self._witness is not None:
            found = best_witness(
                self.problem, self._witness, subsolver(self._clock_for_trees(SEARCH_SECONDS))
            )
            points = [point for point in (self._bounds.best, found) if point is not None]
            self._bounds = ObjectiveBounds(best_of(self.problem, points))

    def _refuse_if_cut_short(self) -> None:
        if isinstance(listing := self.original.x, OpenEnded):
            refuse_if_cut_short(listing, self.claim, self.problem, self._clock_for_trees(_SETTLED_SECONDS))

    def _solve_the_relaxation(self) -> None:
        self._relaxed = solve_within(self._clock_for_trees(SEARCH_SECONDS), relaxation(self.problem))
        self._bounds = self._bounds._replace(bound=self._relaxed.objective)

    def _weigh_without_a_tree(self) -> None:
        self.weigh_the_evidence(None if self._relaxed is None else self._relaxed.certificate)
        problem, claim, tolerance = self.problem, self.claim, self.tolerance
        if self._values is not None:
            faults = fractional_values(problem, self._values, claim.precision("x"), tolerance)
            self.checks["integrality"] = list(faults)
        self._judge_the_rounding()
        if self._fixed_lp is not None:
            self.point = self._fixed_lp.point if claim.x is None else claim.x
        if claim.details.tree is not None:
            self._check_the_tree()

    def _judge_the_rounding(self) -> None:
        problem, claim, tolerance = self.problem, self.claim, self.tolerance
        broken = rows_broken_by_rounding(problem, claim, tolerance)
        faults = [] if self._fixed_lp is None else rounding_faults(problem, claim, self._fixed_lp, tolerance)
        faults = located(faults, broken, tolerance)
        # A row is reported once, and a fractional point breaks rows as a matter of course.
        if not self.fails("integrality"):
            known = [*faults, *self.checks.get("rows", [])]
            names = {fault.name for fault in known if tolerance.rejects([fault])}
            faults += [fault for fault in broken if fault.name not in names]
        if self._fixed_lp is not None or faults:
            self.checks["rounding"] = faults

    def _check_the_tree(self) -> None:
        claim, tree = self.claim, self.claim.details.tree or ()
        proof: TreeCertificate = IntegerInfeasible(tree)
        if claim.status == "optimal" and claim.x is not None:
            proof = IntegerOptimal(claim.x, tree, objective_at(self.problem, claim.x, EXACT).value)
        elif claim.status != "infeasible":
            return
        report = check(self.problem, proof)
        self.checks["tree"] = [Finding("tree", f"it {v.detail}") for v in report if v.kind == "certificate"]
        self._proof = proof if report else None

    def _compare_with_the_relaxation(self) -> None:
        """The problem has the status of its relaxation if it has an integer point, or else is infeasible."""
        claim, relaxed = self.claim, self._relaxed
        self.clock = self._clock_for_trees(SEARCH_SECONDS)
        if relaxed is None or relaxed.status == "infeasible":
            return
        self._status_if_feasible = faults = judge_status(claim, relaxed, self.tolerance, self.clock)[0]
        if "infeasible" in TRUE_UNDER[claim.status]:
            if not faults:
                self.checks["status"] = []
        elif self.tolerance.rejects(faults):
            fact = contradiction(claim, f"{relaxed.status} or infeasible")
            self.checks["status"] = [Finding("status", fact)]

    def _search(self) -> None:
        if (relaxed := self._relaxed) is None:
            return
        problem, (best, bound) = self.problem, self._bounds
        if self.is_wrong or not self._undecided():
            self.clock = self._clock_for_trees(_SETTLED_SECONDS)
        try:
            if self._proof is not None:
                self.truth = replace(relaxed, problem=problem, certificate=self._proof)
            else:
                self.truth = solve_within(
                    self.clock,
                    problem,
                    relaxed.basis,
                    point=best,
                    node_limit=self._node_limit,
                    is_settled_by=None if self._needs_the_truth else self._is_refuted_with,
                )
            self._bounds = ObjectiveBounds(point_of(self.truth), self.truth.objective)
        except LimitReached as stop:
            best = best if stop.values is None else tuple(stop.values.values())
            self._bounds = ObjectiveBounds(best, bound if stop.bound is None else stop.bound)

    def _is_refuted_with(self, best: Vector | None) -> bool:
        """Whether the claim is wrong, now that the search has this point."""
        if best is not None:
            self._bounds = self._bounds._replace(best=best)
            self._compare_with_the_bounds()
            self._judge_the_dual_bound()
        return self.is_wrong

    def _compare_with_the_truth(self) -> None:
        if self.truth is None:
            return
        problem, claim, tolerance = self.problem, self.claim, self.tolerance
        if self.truth.status == "infeasible":
            self.checks.pop("gap", None)
        self.checks["status"], reference, gap = self._judge_status(self.truth)
        if not self._states_a_value or (reference is not None and reference.status == "infeasible"):
            return
        if gap is not None:
            self.checks["gap"] = gap
        elif reference is None:
            unchecked = (*claim.details.unchecked, _GAP_OF_A_NEIGHBOUR)
            self.claim = claim._replace(details=claim.details._replace(unchecked=unchecked))
        elif claim.status == "optimal" and reference.status == "optimal":
            self.checks["gap"] = list(gaps(problem, claim, reference, tolerance))
        elif claim.status == "feasible" and claim.x is None:
            self.checks["gap"] = unattained_objective(reference.problem, claim, tolerance, self.clock)
        elif claim.status == "feasible":
            self.checks["gap"] = list(unattainable(problem, claim, reference, tolerance, self.clock))

    def _compare_with_the_bounds(self) -> None:
        claim = self.claim
        if self._bounds.best is not None and claim.status == "feasible":
            self.checks["status"] = []
        elif self._bounds.best is not None and self._status_if_feasible is not None:
            self.checks["status"] = self._status_if_feasible
        # If no point is feasible, a borderline one is judged on a neighbour, for which no bound is known.
        is_borderline = self._bounds.best is None and self._fixed_lp is not None and self._fixed_lp.distance
        if not self._states_a_value or is_borderline:
            return
        if (faults := gaps_within_bounds(self.problem, claim, self._bounds, self.tolerance)) is not None:
            self.checks["gap"] = faults

    def _judge_status(self, truth: Result) -> Judgement:
        problem, claim, tolerance, clock = self.problem, self.claim, self.tolerance, self.clock
        if truth.status != "infeasible" or "infeasible" in TRUE_UNDER[claim.status]:
            return Judgement(*judge_status(claim, truth, tolerance, clock))
        near = nearly_feasible_fixed_lp(problem, tolerance, clock) if self._values is None else self._fixed_lp
        if near is not None and near.point is not None:
            return judge_on_neighbour(
                claim, truth, near.point, near.distance, tolerance, clock, must_finish=self._needs_the_truth
            )
        aside = ""
        if self._relaxed is not None and self._relaxed.status != "infeasible":
            aside = f"; its relaxation is {self._relaxed.status}"
        return Judgement([Finding("status", contradiction(claim, "infeasible") + aside)], truth)

    def _judge_the_dual_bound(self) -> None:
        if self.claim.details.bound is None:
            return
        if (faults := false_bound(self.problem, self.claim, self._bounds, self.tolerance)) is not None:
            self.checks["dual bound"] = faults

    def _judge_duals(self) -> None:
        if not self.is_wrong:
            self.checks |= passed_dual_checks(self.problem, self.claim, self.tolerance, self.clock)

    @property
    def _states_a_value(self) -> bool:
        claim = self.claim
        return claim.status in ("optimal", "feasible") and (claim.x, claim.objective) != (None, None)

    def _undecided(self) -> list[str]:
        claim = self.claim
        near = "within the MIP gap of the optimum" if claim.status == "optimal" else "attained"
        questions = (
            ("rounding", self._values is not None, "the point holds once its integer values are rounded"),
            ("status", True, f"the status is {claim.status}"),
            (
                "gap",
                self._states_a_value and _GAP_OF_A_NEIGHBOUR not in claim.details.unchecked,
                f"the objective is {near}",
            ),
        )
        return [f"whether {text}" for name, is_due, text in questions if is_due and name not in self.checks]
