"""Iterative refinement: HiGHS improves a basis whose errors are too small for a double to see.

It gets the problem again, with the origin moved to the basic solution and those errors magnified to 1.
"""

from __future__ import annotations

from collections.abc import Iterable

from nrdp_ref.floating.models import Model
from nrdp_ref.floating.multiprecision.factored import FactoredBasis
from nrdp_ref.linalg.floats import Multiprecision

# Magnified values are capped, since huge bounds and costs make HiGHS fail.
_FAR = 10**9


def magnified(model: Model, state: FactoredBasis) -> Model:
    """Every variable is a column here, since the logical ones have reduced costs too."""
    violations = state.violations(state.basic, state.tolerance)
    primal_factor = _scaling_factor(violations.values())
    # Bounds and costs are never magnified together, or a variable could end at a capped bound.
    dual_factor = (
        1 if violations else _scaling_factor(state.improving(state.variables, state.tolerance).values())
    )
    logicals = model.variables[len(model.columns) :]

    def distances(bounds: list[Multiprecision]) -> list[float]:
        pairs = zip(bounds, state.x, strict=True)
        return [_scaled(bound - value, primal_factor) for bound, value in pairs] + [0.0] * len(logicals)

    return Model(
        model.columns + [{i: -1.0} for i in range(len(logicals))],
        {v: _scaled(cost, dual_factor) for v, cost in enumerate(state.reduced_costs) if cost},
        distances(state.lower),
        distances(state.upper),
        model.variables + logicals,
    )


def _scaling_factor(errors: Iterable[Multiprecision]) -> Multiprecision:
    """The factor, at least 1, that brings the largest error to 1."""
    return max(1, 1 / max(map(abs, errors), default=1))


def _scaled(value: Multiprecision, factor: Multiprecision) -> float:
    if not value or abs(value) >= _FAR:
        return float(value)
    return max(-_FAR, min(_FAR, float(value * factor)))
