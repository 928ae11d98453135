"""The primal and the dual loop on a twin tableau. Each returns the variable that gives a ray, if one does.

They price by the gain that a pivot is likely to bring. That depends on no scaling, and on ill-conditioned
problems it takes a fraction of the pivots of steepest edge.
"""

from __future__ import annotations

import numpy as np

from nrdp_ref.floating.dense.balls import NumPyArray
from nrdp_ref.floating.dense.twins import FALL, RISE, TWIN_ERROR, TwinTableau
from nrdp_ref.simplex.form import Variable

Costs = dict[Variable, float]
_BY_COLUMN, _BY_ROW = "ij,i->j", "ij,j->i"


def primal_simplex(tableau: TwinTableau) -> Variable | None:
    while (candidates := np.flatnonzero(tableau.improving())).size:
        room, costs, spans = tableau.perturbed(tableau.room), tableau.costs[0, candidates], tableau.spans
        directions = -np.sign(costs)
        blocking = _blocking(tableau.rates[0, :-1][:, candidates] * directions, 1 / room, _BY_COLUMN)
        best = np.argmax(abs(costs) / (blocking + 1 / spans[candidates]))
        q = int(candidates[best])
        rates = tableau.trusted(tableau.rates[:, :, q])[:-1] * directions[best]
        steps = np.where(rates > 0, room[RISE], room[FALL]) / abs(rates)
        if steps.min(initial=np.inf) < spans[q]:
            r = int(np.argmin(steps))
            tableau.pivot(r, q, RISE if rates[r] > 0 else FALL)
        elif spans[q] < np.inf:
            tableau.flip([q])
        else:
            return tableau.nonbasic[q]
    return None


def dual_simplex(tableau: TwinTableau, shifted_costs: Costs) -> Variable | None:
    """Where the true costs are not dual feasible, `shifted_costs` carries others from round to round."""
    # A row that proves infeasibility does so for any costs, and bound flips could hide it.
    violated, repairs = _repairs(tableau)
    for k in np.flatnonzero(_blocking(repairs, tableau.may, _BY_ROW) == 0):
        return tableau.basic[int(violated[k])]
    is_boxed = tableau.spans < np.inf
    is_shifted = (tableau.improving() & ~is_boxed).any()
    if is_shifted and shifted_costs:
        tableau.costs[:] = [shifted_costs.get(v, 0.0) for v in tableau.nonbasic]
    try:
        if (flips := np.flatnonzero(tableau.improving() & is_boxed)).size:
            tableau.flip(flips)
        while not tableau.is_feasible:
            if (blocked := _dual_step(tableau)) is not None:
                return blocked
    finally:
        shifted_costs.clear()
        if is_shifted and not tableau.is_feasible:
            shifted_costs.update(zip(tableau.nonbasic, tableau.costs[0].tolist(), strict=True))
    return None


def _dual_step(tableau: TwinTableau) -> Variable | None:
    may, margins = tableau.may, abs(tableau.costs)
    costs = tableau.perturbed(margins)
    # A cost of the wrong sign is mirrored, and a free variable's is zero.
    tableau.costs[:] = margins * (may[RISE] * 1.0 - may[FALL])
    violated, repairs = _repairs(tableau)
    violations = -tableau.room[0][:, violated].min(axis=0)
    best = np.argmax(violations / _blocking(repairs, may / costs, _BY_ROW))
    r = int(violated[best])
    side = FALL if tableau.room[0, FALL, r] < 0 else RISE
    rates = tableau.trusted(tableau.rates[:, r]) * (1 if side == FALL else -1)
    candidates = np.flatnonzero((may[RISE] & (rates > 0)) | (may[FALL] & (rates < 0)))
    candidates = candidates[np.argsort(costs[candidates] / abs(rates[candidates]), kind="stable")]
    # The bound-flipping ratio test: flip the cheapest variables while the row stays violated.
    repaired = np.cumsum(abs(rates[candidates]) * tableau.spans[candidates])
    if flips := int(np.searchsorted(repaired, violations[best] * (1 - TWIN_ERROR))):
        tableau.flip(candidates[:flips])
    if flips == len(candidates):
        return tableau.basic[r]
    tableau.pivot(r, int(candidates[flips]), side)
    return None


def _repairs(tableau: TwinTableau) -> tuple[NumPyArray, NumPyArray]:
    """The violated rows, and the rates at which the nonbasic variables, rising, repair them."""
    too_low, too_high = tableau.room[0] < 0
    violated = np.flatnonzero(too_low | too_high)
    return violated, tableau.rates[0, violated] * np.where(too_low[violated], 1.0, -1.0)[:, None]


def _blocking(rates: NumPyArray, weights: NumPyArray, subscripts: str) -> NumPyArray:
    """For each ratio test, the sum of the reciprocals of its ratios: about the reciprocal of its step."""
    rising = np.maximum(rates, 0)
    return np.einsum(subscripts, rising, weights[RISE]) + np.einsum(subscripts, rising - rates, weights[FALL])
