"""Some formats omit zeros and have no end mark, so only the model can show that a file was cut short."""

from __future__ import annotations

from fractions import Fraction

from nrdp_ref.auditing.measuring.evidence import all_faults, point_checks
from nrdp_ref.auditing.measuring.tolerance import USUAL
from nrdp_ref.auditing.report import DEFAULT_TOLERANCE
from nrdp_ref.auditing.statement import Statement
from nrdp_ref.auditing.truth.optimum import gaps
from nrdp_ref.claim import OpenEnded
from nrdp_ref.errors import InputError
from nrdp_ref.modelling.edits import changed, pinned
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ONE, quote
from nrdp_ref.result import Result
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.solver import solve_within

_SOLVERS_ERROR = Fraction(1, 10**7)


def has_the_objective(claim: Statement, result: Result) -> bool:
    stated = claim._replace(x=None)
    return result.status == "optimal" and not USUAL.rejects(gaps(result.problem, stated, result, USUAL))


def refuse_if_cut_short(listing: OpenEnded, claim: Statement, problem: Problem, clock: Clock) -> None:
    """Raise if the listed values fail, but the best point that starts with them has the stated objective."""
    x = [value for value in listing if isinstance(value, Fraction)]
    if len(x) < len(listing) or claim.objective is None:
        return
    rounding = claim.precision("x").rounding

    def best_with_open(open_columns: set[int]) -> Result:
        columns = tuple(
            column
            if j in open_columns
            else pinned(column, v, rounding(v) + _SOLVERS_ERROR * max(ONE, abs(v)))
            for j, (column, v) in enumerate(zip(problem.columns, x, strict=True))
        )
        return solve_within(clock, changed(problem, columns=columns))

    never_listed: set[int] = set()
    if claim.details.lists_only_integers:
        never_listed = set(range(len(x))).difference(problem.integers)
        if has_the_objective(claim, best_with_open(never_listed)):
            return
    elif not USUAL.rejects(all_faults(point_checks(problem, claim, USUAL))):
        return
    unlisted = listing.open_columns() - never_listed
    if not unlisted:
        return
    completed = best_with_open(unlisted | never_listed)
    values = enumerate((completed.values or {}).items())
    lost = [name for j, (name, value) in values if j in unlisted and abs(value) > DEFAULT_TOLERANCE]
    if lost and has_the_objective(claim, completed):
        cause = f"the file is truncated: it starts as an optimum, but ends before column {quote(lost[0])}"
        raise InputError(f"{cause}; have the solver write it again", listing.source)
