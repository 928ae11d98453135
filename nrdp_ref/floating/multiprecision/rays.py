"""Looks for a basic variable whose row proves the problem infeasible."""

from __future__ import annotations

from nrdp_ref.floating import tuning
from nrdp_ref.floating.multiprecision.factored import FactoredBasis
from nrdp_ref.simplex.form import Variable


def blocked_row(state: FactoredBasis) -> Variable | None:
    """A violated variable that no nonbasic one can move towards its bounds."""
    violations = state.violations(sorted(state.basic), state.tolerance)
    for _ in range(min(len(violations), tuning.MAX_FARKAS_ROWS)):
        state.clock.tick()
        if (worst := max(violations, key=lambda v: abs(violations[v]), default=None)) is None:
            break
        violation = violations.pop(worst)
        repairs = state.repairs(state.row(worst)[0], violation)
        if not repairs:
            return worst
        # Any other variable that these moves help is not blocked either.
        steps = {v: state.one if (rate > 0) == (violation < 0) else -state.one for v, rate in repairs.items()}
        for v, change in state.response(steps).items():
            if v in violations and (change if violations[v] < 0 else -change) > state.tolerance:
                del violations[v]
    return None
