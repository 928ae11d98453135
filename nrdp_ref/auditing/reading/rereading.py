"""Reinterprets an ambiguous solution file once the certified answer is known."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from nrdp_ref.auditing.measuring.sums import Sum
from nrdp_ref.auditing.measuring.tolerance import USUAL
from nrdp_ref.auditing.statement import Statement
from nrdp_ref.certificate import Certificate, Optimal
from nrdp_ref.claim import ClaimedStatus
from nrdp_ref.rationals import ONE


def reread(claim: Statement, truth: Certificate) -> Statement:
    if truth.status == claim.details.also_written_when:
        return _without_optimum(claim)
    if claim.details.may_be_shuffled and isinstance(truth, Optimal):
        return _unless_shuffled(claim, truth)
    return claim


def beyond_doubt(claim: Statement) -> Statement:
    """The claim without its ambiguous parts. Only the rest may be judged while the answer is not known."""
    if claim.details.may_be_shuffled:
        return _without_columns(claim, "the columns, which the model may have in another order")
    if claim.details.also_written_when is None:
        return claim
    figures = tuple(figure for figure in claim.details.figures if figure.kind in ("activity", "cost"))
    if claim.y is None and claim.reduced_costs is None and figures == claim.details.figures:
        return claim
    details = claim.details._replace(figures=figures, unchecked=("the duals", *claim.details.unchecked))
    return claim._replace(y=None, reduced_costs=None, details=details)


def _without_optimum(claim: Statement) -> Statement:
    """Where there is no optimum, a point claims only feasibility, and duals claim nothing."""
    duals = ("the duals",) if claim.y is not None or claim.reduced_costs is not None else ()
    details = claim.details._replace(unchecked=(*duals, *claim.details.unchecked))
    status: ClaimedStatus = "infeasible" if claim.x is None else "feasible"
    return claim._replace(status=status, y=None, reduced_costs=None, details=details)


def _unless_shuffled(claim: Statement, optimum: Optimal) -> Statement:
    """The claim, without its columns if they hold the optimum's values in another order."""

    def agree(stated: Iterable[Fraction], true: Iterable[Fraction]) -> bool:
        return all(USUAL.admits(Sum(value, ONE), target) for value, target in zip(stated, true, strict=True))

    if claim.x is None or agree(claim.x, optimum.x) or not agree(sorted(claim.x), sorted(optimum.x)):
        return claim
    return _without_columns(claim, "the columns, which the model has in another order")


def _without_columns(claim: Statement, in_words: str) -> Statement:
    details = claim.details._replace(figures=(), unchecked=(in_words, *claim.details.unchecked))
    return claim._replace(x=None, reduced_costs=None, basis=None, details=details)
