"""`explain`: solve, and explain the answer."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from difflib import get_close_matches
from fnmatch import fnmatchcase

from nrdp_ref.certificate import IntegerOptimal, Optimal, Unbounded
from nrdp_ref.errors import InputError
from nrdp_ref.explaining.conflicts import conflict_of, solved, with_others
from nrdp_ref.explaining.explanation import Repair
from nrdp_ref.explaining.infeasibility import InfeasibleSubsystem
from nrdp_ref.explaining.integer_infeasibility import NoIntegerPoint
from nrdp_ref.explaining.integer_optimum import IntegerOptimum, integer_optimum
from nrdp_ref.explaining.repairing import least_repair
from nrdp_ref.explaining.sensitivity import Sensitivity, sensitivity
from nrdp_ref.explaining.unboundedness import UnboundedRay, unbounded_ray
from nrdp_ref.modelling.algebra import constraints_of
from nrdp_ref.problem import Problem, require_problem
from nrdp_ref.rationals import ZERO, quote
from nrdp_ref.runtime.clock import Clock, Progress


def explain(
    problem: Problem,
    *,
    ranges: Iterable[str] | None = None,
    repair: bool = False,
    keep: Iterable[str] = (),
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> InfeasibleSubsystem | UnboundedRay | Sensitivity | NoIntegerPoint | IntegerOptimum:
    """Explain why the problem is infeasible or unbounded, or which constraints determine its optimum.

    `ranges` names the rows and columns whose ranges are wanted; the default is all of them. `repair` asks for
    the least change that makes the problem feasible. So does `keep`, which names the rows and columns that
    must not move. `*` in a name matches any text, unless the model has exactly that name.

    A time limit raises `LimitReached` during the solve. Once that is done, it only shortens the explanation.
    """
    require_problem(problem, "explain")
    ranged = None if ranges is None else _with_ranges(problem, _named(problem, ranges, "ranges"))
    kept = _named(problem, keep, "keep")
    wants_repair, clock = repair or bool(kept), Clock(time_limit, progress)
    result, relaxed = answer = solved(problem, clock)
    feasible: UnboundedRay | Sensitivity | IntegerOptimum
    if isinstance(result.certificate, Optimal):
        feasible = sensitivity(result, result.certificate, ranged, clock)
    elif isinstance(result.certificate, IntegerOptimal):
        feasible = integer_optimum(result, result.certificate.x, relaxed, ranged, clock)
    elif isinstance(result.certificate, Unbounded):
        feasible = unbounded_ray(result, result.certificate)
    else:
        conflict = conflict_of(answer, clock)
        least = least_repair(problem, kept, clock) if wants_repair else None
        return with_others(replace(conflict, repair=least), clock)
    return replace(feasible, repair=Repair(ZERO, (), problem)) if wants_repair else feasible


def _named(problem: Problem, given: Iterable[str], option: str) -> set[str]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"{option}: expected a list of row and column names, not {quote(given)}")
    known, found = {constraint.name for constraint in constraints_of(problem)}, set()
    for name in given:
        if not isinstance(name, str):
            raise InputError(f"{option}: expected the name of a row or a column, not {quote(name)}")
        pattern = name.replace("[", "[[]").replace("?", "[?]")
        if not (
            matches := [name] if name in known else [each for each in known if fnmatchcase(each, pattern)]
        ):
            near = get_close_matches(name, known, 1)
            advice = f"did you mean {quote(near[0])}?" if near else "names are case-sensitive"
            raise InputError(f"{option}: the model has no row or column {quote(name)}; {advice}")
        found.update(matches)
    return found


def _with_ranges(problem: Problem, names: set[str]) -> set[str]:
    fixed = {problem.columns[j].name for j in problem.integers}.difference(row.name for row in problem.rows)
    for name in sorted(names if len(problem.integers) == len(problem.columns) > 0 else names & fixed):
        cause = "in an integer program, only continuous columns and their rows have one"
        raise InputError(f"ranges: {quote(name)} has no range; {cause}")
    return names
