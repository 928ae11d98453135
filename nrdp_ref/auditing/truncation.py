"""Some formats omit zeros and have no end mark, so only the model can show that a file was cut short."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from nrdp_ref.auditing.culprit import pinned
from nrdp_ref.auditing.evidence import all_faults, point_checks
from nrdp_ref.auditing.optimum import gaps
from nrdp_ref.auditing.report import DEFAULT_TOLERANCE
from nrdp_ref.auditing.statement import Statement
from nrdp_ref.auditing.tolerance import USUAL
from nrdp_ref.claim import OpenEnded
from nrdp_ref.errors import InputError
from nrdp_ref.limits import Clock
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import ONE, quote
from nrdp_ref.result import Result
from nrdp_ref.solver import solve_within

_SOLVERS_ERROR = Fraction(1, 10**7)


def has_the_objective(claim: Statement, result: Result) -> bool:
    stated = claim._replace(x=None)
    return result.status == "optimal" and not USUAL.rejects(gaps(result.problem, stated, result, USUAL))


def refuse_if_cut_short(listing: OpenEnded, claim: Statement, problem: Problem, clock: Clock) -> None:
    """Raise if the listed values fail, but the best point that starts with them has the stated objective."""
    if claim.x is None or claim.objective is None:
        return
    if not USUAL.rejects(all_faults(point_checks(problem, claim, USUAL))):
        return
    unlisted, rounding = listing.open_columns(), claim.precision("x").rounding
    columns = tuple(
        column if j in unlisted else pinned(column, x, rounding(x) + _SOLVERS_ERROR * max(ONE, abs(x)))
        for j, (column, x) in enumerate(zip(problem.columns, claim.x, strict=True))
    )
    whole = solve_within(clock, replace(problem, columns=columns))
    values = enumerate((whole.values or {}).items())
    lost = [name for j, (name, value) in values if j in unlisted and abs(value) > DEFAULT_TOLERANCE]
    if lost and has_the_objective(claim, whole):
        cause = f"the file is truncated: it starts as an optimum, but ends before column {quote(lost[0])}"
        raise InputError(f"{cause}; have the solver write it again", listing.source)
