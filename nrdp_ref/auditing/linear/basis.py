"""Judges a claimed basis by the exact point and duals that it stands for."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, combinations, islice

from nrdp_ref.auditing.measuring.evidence import all_faults, optimality_checks, point_checks
from nrdp_ref.auditing.measuring.tolerance import Tolerance
from nrdp_ref.auditing.report import Finding
from nrdp_ref.auditing.statement import Statement
from nrdp_ref.certificate import Optimal, Vector
from nrdp_ref.result import Basis, Result
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.simplex.form import Form
from nrdp_ref.simplex.vertex import Vertex

_MOST_READINGS = 64


def judge_basis(
    claim: Statement, truth: Result, tolerance: Tolerance, clock: Clock
) -> tuple[list[Finding], Vector | None]:
    """The faults of the exact point and duals that the claim's basis stands for, and that point."""
    assert claim.basis is not None
    problem, basis = truth.problem, claim.basis
    form = Form.of(problem)
    if isinstance(truth.certificate, Optimal) and (
        sorted(basis.basic) == sorted(truth.basis.basic)
        and form.nonbasic_values(basis) == form.nonbasic_values(truth.basis)
    ):
        return [], truth.certificate.x
    vertex = Vertex(problem, basis, clock)
    if sorted(vertex.basic) != sorted(basis.basic):
        return [Finding("basis", "the basic variables are dependent, or are not one for each row")], None
    for reading in _readings(basis, claim.details.at_either_bound, vertex, problem.maximize):
        x = (vertex if reading == basis else Vertex(problem, reading, clock)).x
        exact = Statement("optimal", x=x, y=vertex.y)
        checks = point_checks(problem, exact, tolerance) | optimality_checks(problem, tolerance, exact)
        if not tolerance.rejects(all_faults(checks)):
            break
    return [f._replace(check="basis", detail=f"at the basis, {f.detail}") for f in all_faults(checks)], x


def _readings(basis: Basis, undecided: frozenset[int], vertex: Vertex, maximize: bool) -> Iterator[Basis]:
    """Where a file does not say which bound, the sign of the multiplier selects it. Zero allows both."""
    multipliers = {variable: vertex.multiplier(variable) for variable in undecided.difference(basis.basic)}
    free = sorted(variable for variable, multiplier in multipliers.items() if not multiplier)
    at_upper = {v for v, multiplier in multipliers.items() if multiplier and (multiplier > 0) == maximize}
    at_upper |= basis.at_upper - multipliers.keys() | basis.at_upper.intersection(free)
    # Most files mean the same bound throughout, so the second reading flips all of them.
    turns = chain([(), free], *(combinations(free, count) for count in range(1, len(free))))
    for turned in islice(turns, _MOST_READINGS if free else 1):
        yield Basis(basis.basic, frozenset(at_upper.symmetric_difference(turned)))
