"""An integer program has no duals. Some solvers give those of the fixed LP, and others the last node's.

So they count if they fit the fixed LP, and are otherwise listed as not checked.
"""

from __future__ import annotations

from nrdp_ref.auditing.linear.duals import unattained_multipliers
from nrdp_ref.auditing.measuring.evidence import Checks, all_faults, dual_checks, stated_multipliers
from nrdp_ref.auditing.measuring.tolerance import Tolerance
from nrdp_ref.auditing.statement import Statement
from nrdp_ref.certificate import Optimal
from nrdp_ref.integer.heuristics.completion import rounded_integers
from nrdp_ref.modelling.edits import with_fixed_columns
from nrdp_ref.problem import Problem
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.solver import solve_within


def passed_dual_checks(problem: Problem, claim: Statement, tolerance: Tolerance, clock: Clock) -> Checks:
    """The checks of the claim's multipliers if all of them pass, and otherwise none."""
    if claim.status != "optimal" or claim.x is None:
        return {}
    fixed_lp = with_fixed_columns(problem, rounded_integers(problem, claim.x))
    checks = dual_checks(fixed_lp, claim, tolerance)
    if tolerance.rejects(all_faults(checks)):
        return {}
    if claim.y is None and stated_multipliers(problem, claim):
        optimum = solve_within(clock, fixed_lp).certificate
        if not isinstance(optimum, Optimal):
            return {}
        checks["reduced costs"] = unattained_multipliers(fixed_lp, claim, optimum, tolerance, clock)
    return {} if tolerance.rejects(all_faults(checks)) else checks
