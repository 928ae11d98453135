"""Three ways to prove a lemma at the root: by a sum, by one split, and by cases with propagation."""

from __future__ import annotations

from collections.abc import Sequence

from nrdp_ref.integer.domain import Domain
from nrdp_ref.integer.proof.log import Citations, Inequality, Node, Terms
from nrdp_ref.integer.propagation import PropagatingDomain


def by_sum(domain: Domain, terms: Terms, cited: Citations) -> Inequality | None:
    """Log the lemma whose bound is what the facts and the bounds add up to, unless that is infinite."""
    if (derivation := domain.derive(terms, 1, cited)) is None:
        return None
    domain.add(lemma := Inequality(terms, derivation.total, Node(derivation=derivation)))
    return lemma


def by_split(
    domain: Domain, terms: Terms, weight: int, halves: Sequence[Inequality], cited: Sequence[Citations]
) -> Inequality | None:
    """The lemma whose bound is the most that both sides prove, or `None` if a side proves no bound."""
    proof, totals = Node(), []
    for child, citations in zip(proof.split(*halves), cited, strict=True):
        child.derivation = domain.derive(terms, weight, citations)
        if child.derivation is None:
            return None
        totals.append(child.derivation.total)
    return Inequality(terms, min(totals) // weight, proof)


def by_cases(domain: PropagatingDomain, terms: Terms, bound: int, binaries: Sequence[int]) -> Node | None:
    """A proof of terms·x ≥ bound that branches on these columns in turn, if a short one is found."""
    proof = Node(domain.root)
    open_nodes = [proof]
    for _ in range(4 * len(binaries) + 1):
        node = open_nodes.pop()
        node.derivation = domain.enter(node) or domain.propagate()
        if node.derivation is None:
            if (least := domain.least_value(terms)) is not None and least >= bound:
                node.derivation = domain.derive(terms, 1, [])
            elif (j := next(filter(domain.is_binary, binaries), None)) is not None:
                open_nodes += node.split(*domain.halves(j, (domain.least[2 * j] or 0) // domain.unit))
            else:
                open_nodes.append(node)
                break
        if not open_nodes:
            break
    domain.enter(domain.root)
    return None if open_nodes else proof
