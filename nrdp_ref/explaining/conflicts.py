"""Finds conflicts (IISs) with disjoint rows: find one, delete its rows, and repeat."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal, NamedTuple

from nrdp_ref.certificate import Infeasible
from nrdp_ref.explaining.infeasibility import InfeasibleSubsystem, infeasible_subsystem
from nrdp_ref.explaining.integer_infeasibility import NoIntegerPoint, no_integer_point, trial_nodes
from nrdp_ref.modelling.edits import changed, relaxation, without_costs
from nrdp_ref.problem import Problem
from nrdp_ref.result import LimitReached, Result
from nrdp_ref.runtime.clock import Clock, until_stopped
from nrdp_ref.solver import solve_within

Conflict = InfeasibleSubsystem | NoIntegerPoint

# Each further conflict costs a solve, so their number is limited to budget / model size, within these bounds.
_MIN_CONFLICTS, _MAX_CONFLICTS, _BUDGET = 5, 100, 100_000


class Solved(NamedTuple):
    result: Result
    relaxed: Result


def solved(problem: Problem, clock: Clock, node_limit: int | None = None) -> Solved:
    if not problem.integers:
        return Solved(result := solve_within(clock, problem), result)
    relaxed = solve_within(clock, relaxation(problem))
    return Solved(solve_within(clock, problem, relaxed.basis, node_limit=node_limit), relaxed)


def conflict_of(infeasible: Solved, clock: Clock) -> Conflict:
    result, relaxed = infeasible
    if isinstance(result.certificate, Infeasible):
        return infeasible_subsystem(result, result.certificate)
    return no_integer_point(result, relaxed, clock)


def with_others(first: Conflict, clock: Clock) -> Conflict:
    """Add the further conflicts. If a limit is reached, those found so far are kept."""
    problem, found = without_costs(first.result.problem), [first]
    size = problem.nonzeros + len(problem.rows) + len(problem.columns)
    allowed = min(max(_MIN_CONFLICTS, _BUDGET // size), _MAX_CONFLICTS)
    rest: Literal["feasible", "infeasible"] | None = None
    with until_stopped(LimitReached):
        while rest is None and clock.remaining():
            problem = _without(problem, found[-1])
            remainder = solved(problem, clock, trial_nodes(first.result))
            if remainder.result.status != "infeasible":
                rest = "feasible"
            elif len(found) > allowed:
                rest = "infeasible"
            else:
                found.append(conflict_of(remainder, clock))
    return replace(first, others=tuple(found[1:]), rest=rest)


def _without(problem: Problem, conflict: Conflict) -> Problem:
    """Bounds such as x ≥ 0 take part in most conflicts, so they stay unless the conflict has nothing else."""
    dropped, freed = set(conflict.rows), set() if conflict.rows else {name for name, _ in conflict.bounds}
    columns = [
        column._replace(lower=None, upper=None) if column.name in freed else column
        for column in problem.columns
    ]
    rows = [row for row in problem.rows if row.name not in dropped]
    return changed(problem, columns=columns, rows=rows, maximize=False)
