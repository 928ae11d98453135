"""What a solver's termination status asserts, which is often less than the library's name for it suggests."""

from __future__ import annotations

from numbers import Real
from typing import NamedTuple

from nrdp_ref.auditing import AuditReport
from nrdp_ref.claim import ClaimedStatus
from nrdp_ref.errors import InputError
from nrdp_ref.rationals import quote

# These report "unbounded" only if the problem is feasible. Gurobi, CPLEX, CBC, GLPK and the conic solvers
# also report it when they know only that the dual is infeasible.
_PROVE_FEASIBILITY = ("nrdp", "highs", "scip", "scipy")
# Solvers report an objective of 1e30, 1e50 or 1e100 when they have no point.
_NO_OBJECTIVE = 1e30


class Termination(NamedTuple):
    name: str
    """The library's name for the status."""
    status: ClaimedStatus
    is_iterate: bool = False
    """The run was stopped at a point that the solver does not assert to be feasible."""


def meaning_of_unbounded(solver: str) -> ClaimedStatus:
    return "unbounded" if solver.lower() in _PROVE_FEASIBILITY else "infeasible-or-unbounded"


def is_objective_of_a_point(value: object) -> bool:
    return isinstance(value, Real) and abs(float(value)) < _NO_OBJECTIVE


def no_answer(name: str) -> InputError:
    return InputError(f"the solver ended with {quote(name)} and no answer; there is nothing to audit")


def refuse_infeasible_iterate(termination: Termination, report: AuditReport) -> None:
    """An infeasible iterate is no wrong answer, since the solver never claimed that it is feasible."""
    if termination.is_iterate and report.verdict == "wrong":
        raise InputError(
            f"the solver ended with {quote(termination.name)} before it reached a feasible point, "
            "so it gave no answer; solve the model to the end, then audit"
        )
