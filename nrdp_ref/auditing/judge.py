"""`audit`: measure what a claim offers as evidence, then compare it with the certified truth."""

from __future__ import annotations

from typing import Any

from nrdp_ref.auditing.integer.audit import IntegerAudit
from nrdp_ref.auditing.linear.audit import LinearAudit
from nrdp_ref.auditing.measuring.tolerance import to_tolerances
from nrdp_ref.auditing.report import DEFAULT_TOLERANCE, AuditReport
from nrdp_ref.claim import Claim
from nrdp_ref.errors import InputError
from nrdp_ref.integer.heuristics.witnesses import best_witness
from nrdp_ref.problem import Problem
from nrdp_ref.runtime.clock import Clock, Progress
from nrdp_ref.solver import subsolver


def audit(
    problem: Problem,
    claim: Claim,
    *,
    tolerance: Any = DEFAULT_TOLERANCE,
    absolute: Any = None,
    mip_gap: Any = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
    witness: Any = None,
    _node_limit: int | None = None,
) -> AuditReport:
    """Judge another solver's answer: how wrong it is, where, and what the truth is.

    The tolerance is relative, and comes on top of what the rounding of the claim's numbers explains; 0
    demands exactness. Nothing may be off by more than `absolute`. When the time limit is reached, the report
    holds what was established so far.

    An integer program's optimum may be missed by the relative `mip_gap`: by default 1e-4, or 0 if the
    tolerance is. Its search stops soon after the claim is refuted, and with no time limit, after 120 s;
    `math.inf` lets it finish. `witness`, as for `solve`, gives known points, which may refute the claim.
    """
    if not isinstance(problem, Problem) or not isinstance(claim, Claim):
        raise InputError("audit takes a Problem and a Claim; read_solution makes a Claim from a file")
    clock = Clock(time_limit, progress)
    given = problem, claim, to_tolerances(tolerance, absolute, mip_gap), clock
    audited: IntegerAudit | LinearAudit
    if problem.integers:
        audited = IntegerAudit(
            *given, is_timed=time_limit is not None, witness=witness, node_limit=_node_limit
        )
    else:
        audited = LinearAudit(*given)
        if witness is not None:
            best_witness(problem, witness, subsolver(clock))
    audited.run()
    return audited.report()
