"""Rounds the bounds of integer columns inwards, and those of the integer part of a row."""

from __future__ import annotations

from collections.abc import Iterator
from math import gcd

from nrdp_ref.integer.domain import Domain, RootClosed
from nrdp_ref.integer.program import Program, Range
from nrdp_ref.integer.proof.log import Bound, Implied, Inequality, negated


def round_bounds(domain: Domain) -> None:
    unit = domain.unit
    for side, bound in enumerate(domain.stated):
        if bound and bound % unit and domain.is_integer[side >> 1]:
            domain.add(Bound(side, bound - bound % unit + unit, Implied(None, 1, is_rounded=True), None))
            if contradiction := domain.crossing(side >> 1):
                raise RootClosed(contradiction)


def round_rows(program: Program, domain: Domain) -> None:
    """A row of integer columns is replaced. Any other stays, and its integer part may become a new row."""
    added: list[Range] = []
    for i, row in enumerate(program.rows):
        step = gcd(*[a for j, a in row.terms.items() if domain.is_integer[j]])
        if all(domain.is_integer[j] for j in row.terms):
            if any(side.bound % (step * domain.unit) for side in row.sides if step):
                program.rows[i] = _rounded(row, step, domain)
        elif step and row.lower and row.upper and _is_narrow(row, step, domain):
            added.append(_rounded(row, step, domain))
    known = {tuple(row.terms.items()) for row in program.rows} if added else ()
    program.rows += [row for row in added if tuple(row.terms.items()) not in known]


def _is_narrow(row: Range, step: int, domain: Domain) -> bool:
    """Whether the continuous part leaves the integer part a range of less than one step."""
    widths = [(abs(a), domain.width(j)) for j, a in row.terms.items() if not domain.is_integer[j]]
    if any(width is None for _, width in widths):
        return False
    return sum(a * (width or 0) for a, width in widths) - sum(s.bound for s in row.sides) < step * domain.unit


def _rounded(row: Range, step: int, domain: Domain) -> Range:
    terms = {j: a // step for j, a in row.terms.items() if domain.is_integer[j]}
    lower, upper = _rounded_sides(row, terms, step, domain)
    return Range(terms, lower, upper, row.origin if len(terms) == len(row.terms) else None)


def _rounded_sides(
    row: Range, terms: dict[int, int], step: int, domain: Domain
) -> Iterator[Inequality | None]:
    for side, other, own in ((row.lower, row.upper, terms), (row.upper, row.lower, negated(terms))):
        if side is None or (derivation := domain.derive(own, step, [(side, 1)])) is None:
            yield None
            continue
        bound = -(-derivation.total // (step * domain.unit)) * domain.unit
        domain.add(rounded := Inequality(own, bound, Implied(side, step, is_rounded=True)))
        if other and (crossing := domain.derive({}, 0, [(rounded, step), (other, 1)])) and crossing.total > 0:
            raise RootClosed(crossing)
        yield rounded
