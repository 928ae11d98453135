"""Takes the fixed columns and the redundant rows out of a program."""

from __future__ import annotations

from nrdp_ref.integer.domain import Domain
from nrdp_ref.integer.program import Program, Range
from nrdp_ref.integer.proof.log import Implied, Inequality


def shrink(program: Program, domain: Domain) -> None:
    free = {j for j in program.columns if domain.width(j) != 0}
    program.rows, program.cuts = (
        [smaller for row in rows if (smaller := _shrunk(row, free, domain))]
        for rows in (program.rows, program.cuts)
    )
    program.columns = sorted(free)
    program.move_costs({j: cost for j, cost in program.costs.items() if j in free}, (), domain)


def _shrunk(row: Range, free: set[int], domain: Domain) -> Range | None:
    lower, upper = (side and _shrunk_side(side, free, domain) for side in (row.lower, row.upper))
    if lower is not None:
        return Range(lower.terms, lower, upper, row.origin)
    return None if upper is None else Range(upper.terms, upper, None, row.origin)


def _shrunk_side(side: Inequality, free: set[int], domain: Domain) -> Inequality | None:
    if (least := domain.least_value(side.terms)) is not None and least >= side.bound:
        return None
    if free.issuperset(side.terms):
        return side
    fixed = sum(a * (domain.least[2 * j] or 0) for j, a in side.terms.items() if j not in free)
    terms = {j: a for j, a in side.terms.items() if j in free}
    domain.add(smaller := Inequality(terms, side.bound - fixed, Implied(side, 1)))
    return smaller
