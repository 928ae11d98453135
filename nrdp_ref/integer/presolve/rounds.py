"""Applies the reductions in turn, for as long as they tighten bounds."""

from __future__ import annotations

from nrdp_ref.integer import tuning
from nrdp_ref.integer.presolve.probing import Implications, probe
from nrdp_ref.integer.presolve.rounding import round_rows
from nrdp_ref.integer.presolve.shrinking import shrink
from nrdp_ref.integer.presolve.substitution import substitute
from nrdp_ref.integer.presolve.tightening import tighten_coefficients
from nrdp_ref.integer.root import Root


def presolve(root: Root, implications: Implications, *, may_substitute: bool) -> None:
    """Afterwards the domain watches the program. It may raise `RootClosed`."""
    program, domain = root.program, root.domain
    # This comes first, since the bounds that propagation adds would seem to be needed.
    if may_substitute and not program.cuts and tuning.uses("substitution"):
        substitute(program, domain)
    root.watch_the_program()
    _simplify(root)
    if tuning.uses("probing"):
        mark = len(domain.trail)
        probe(program, domain, implications, root.budget.clock)
        if len(domain.trail) > mark:
            _simplify(root)


def _simplify(root: Root) -> None:
    program, domain = root.program, root.domain
    for _ in range(tuning.PRESOLVE_ROUNDS):
        root.budget.clock.tick()
        mark = len(domain.trail)
        shrink(program, domain)
        round_rows(program, domain)
        if tuning.uses("tightening"):
            tighten_coefficients(program, domain)
        root.watch_the_program()
        if len(domain.trail) == mark:
            return
