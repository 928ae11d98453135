"""Reduced-cost fixing. The dual solution and the cutoff add up to an inequality, which is then propagated."""

from __future__ import annotations

from nrdp_ref.integer import tuning
from nrdp_ref.integer.proof.log import Derivation, Inequality, Node, negated
from nrdp_ref.integer.relaxations.solution import Duals
from nrdp_ref.integer.root import Root


def fix_by_reduced_costs(root: Root, duals: Duals) -> Derivation | None:
    """Tighten the bounds at the current node. It gives a contradiction if it meets one."""
    domain, objective = root.domain, root.objective
    if objective.value is None or not tuning.uses("reduced-costs"):
        return None
    cited = [*duals.cited, (objective.cutoff, duals.weight)]
    bound = sum([fact.bound * multiplier for fact, multiplier in cited])
    if (least := domain.least_value(duals.reduced_costs)) is None:
        return None
    if (gap := -least - bound) >= 0 and domain.node is not domain.root:
        threshold, is_integer = gap // domain.unit, domain.is_integer
        dear = [j for j, cost in duals.reduced_costs.items() if abs(cost) > threshold and is_integer[j]]
        if sum([domain.width(j) != 0 for j in dear]) < tuning.LEAST_LOCAL_FIXINGS:
            return None
    row = Inequality(negated(duals.reduced_costs), bound, Node(derivation=Derivation(1, cited, bound)))
    return domain.propagate_once(row)
