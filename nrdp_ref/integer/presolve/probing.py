"""Probing: give a binary column each of its values in turn, and propagate.

If one value is contradictory, the column has the other. A bound that both values imply holds outright.
"""

from __future__ import annotations

from collections import Counter

from nrdp_ref.integer import tuning
from nrdp_ref.integer.program import Program
from nrdp_ref.integer.proof.lemmas import by_cases
from nrdp_ref.integer.proof.log import Bound, Node, Side
from nrdp_ref.integer.propagation import PropagatingDomain
from nrdp_ref.runtime.clock import Clock

Implications = dict[Side, dict[Side, int]]
"""For a side of a binary column, the bounds that follow when it takes its greater value."""


def probe(program: Program, domain: PropagatingDomain, implications: Implications, clock: Clock) -> None:
    """It adds to `implications`, and starts with the columns that are not yet in it."""
    rows = Counter(j for row in program.rows for j in row.terms)
    limit = domain.work + tuning.PROBING_WORK
    for j in sorted(program.columns, key=lambda j: (2 * j in implications, -rows[j])):
        if domain.work > limit:
            return
        if domain.is_binary(j):
            clock.tick()
            _probe_column(j, domain, implications, limit)


def _probe_column(j: int, domain: PropagatingDomain, implications: Implications, limit: int) -> None:
    assumptions = domain.halves(j, (domain.least[2 * j] or 0) // domain.unit)
    down, up = (_consequences(assumption, domain) for assumption in assumptions)
    if down is None or up is None:
        held = assumptions[down is None]
        bounds = {held.side: held.bound}
    else:
        implications[2 * j + 1], implications[2 * j] = down, up
        bounds = {side: min(down[side], up[side]) for side in down if side in up}
    for side, bound in bounds.items():
        fact = Bound(side, bound, None, domain.causes[side])
        if domain.work <= limit and ((old := domain.least[side]) is None or old < bound):
            fact.reason = by_cases(domain, fact.terms, bound, [j])
            if fact.reason is not None:
                domain.add(fact)
                domain.settle()


def _consequences(assumption: Bound, domain: PropagatingDomain) -> dict[Side, int] | None:
    node, mark = Node(domain.root), len(domain.trail)
    node.facts.append(assumption)
    bounds = None
    if not (domain.enter(node) or domain.propagate()):
        bounds = {side: domain.least[side] or 0 for side, _ in domain.trail[mark + 1 :]}
    domain.enter(domain.root)
    return bounds
