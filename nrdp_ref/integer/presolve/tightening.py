"""Coefficient tightening, which cuts a big M down to what the bounds of its row need.

Let a·x ≥ b fall short by e where every column is at its worst bound. An integer column with a coefficient
above e satisfies the row by a single step from that bound, and so does it with the coefficient e. The proof
is one split: either all such columns are at their worst bounds, or at least one is not.
"""

from __future__ import annotations

from math import gcd

from nrdp_ref.integer import tuning
from nrdp_ref.integer.domain import Domain
from nrdp_ref.integer.program import Program, Range
from nrdp_ref.integer.proof.lemmas import by_split
from nrdp_ref.integer.proof.log import Citations, Inequality, halves


def tighten_coefficients(program: Program, domain: Domain) -> None:
    for i, row in enumerate(program.rows):
        if len(row.sides) == 1 and (tighter := _tightened(row.sides[0], domain)):
            domain.add(tighter)
            program.rows[i] = Range(tighter.terms, tighter, None, row.origin)


def _tightened(row: Inequality, domain: Domain) -> Inequality | None:
    unit = domain.unit
    if (least := domain.least_value(row.terms)) is None or (shortfall := row.bound - least) <= 0:
        return None
    split = {
        j: a // abs(a) for j, a in row.terms.items() if domain.is_integer[j] and abs(a) * unit > shortfall
    }
    if not split:
        return None
    scale = min(unit // gcd(unit, shortfall), max(tuning.TIGHTENED_PRECISION * unit // shortfall, 1))
    coefficient = -(-shortfall * scale // unit)
    if (largest := scale * max(abs(row.terms[j]) for j in split)) == coefficient:
        return None
    terms = {j: split[j] * coefficient if j in split else a * scale for j, a in row.terms.items()}
    down, up = halves(split, (domain.least_value(split) or 0) // unit, unit)
    cited: list[Citations] = [[(row, scale), (down, largest - coefficient)], [(up, coefficient)]]
    return by_split(domain, terms, 1, (down, up), cited)
