"""How narrowly a proof of infeasibility holds. It is borderline if a solver's usual tolerance undoes it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from nrdp_ref.certificate import Branch, Certificate, Infeasible, IntegerInfeasible, Tree
from nrdp_ref.modelling.algebra import Constraint, farkas_terms
from nrdp_ref.problem import Problem, Row
from nrdp_ref.rationals import ZERO
from nrdp_ref.rationals.long import lcm

# How far floating-point solvers let a bound be missed.
_ABSOLUTE, _RELATIVE = Fraction(1, 10**6), Fraction(1, 10**12)

_Terms = Sequence[tuple[Constraint, Fraction | int]]
_Scaled = tuple[Row, list[tuple[int, int]]]


def borderline_contradiction(problem: Problem, certificate: Certificate) -> Fraction | None:
    """The least contradiction that a usual tolerance removes, at a largest multiplier of 1, if there is one.

    A tree has a contradiction at each leaf.
    """
    proofs: Iterable[_Terms] = ()
    if isinstance(certificate, Infeasible):
        proofs = [farkas_terms(problem, certificate.y)]
    elif isinstance(certificate, IntegerInfeasible):
        proofs = _leaf_terms(problem, certificate.tree)
    return min(filter(None, map(_narrow_contradiction, proofs)), default=None)


def _narrow_contradiction(terms: _Terms) -> Fraction | None:
    bounded = ((weight, part.lower if weight > 0 else part.upper) for part, weight in terms)
    products = [weight * bound for weight, bound in bounded if bound]
    contradiction, weights = sum(products, ZERO), [max(weight, -weight) for _, weight in terms]
    relief = _ABSOLUTE * sum(weights) + _RELATIVE * sum(map(abs, products))
    return contradiction / max(weights) if contradiction <= relief else None


def _leaf_terms(problem: Problem, tree: Tree) -> Iterator[_Terms]:
    """The multipliers of each leaf: those of its rows and branches, and those that follow for the columns.

    They are multiplied by the common denominator of the coefficients, so that their sums are of integers.
    """
    scale = int(lcm(*{a.denominator for row in problem.rows for _, a in row.entries}))
    rows = [(row, [(j, int(a * scale)) for j, a in row.entries]) for row in problem.rows]
    path: list[_Scaled] = []
    awaited: list[tuple[int, list[_Scaled]]] = [(0, [])]
    for node in tree:
        depth, inequality = awaited.pop()
        path[depth:] = inequality
        if isinstance(node, Branch):
            entries = [(j, a * scale) for j, a in node.split]
            for bounds in ((Fraction(node.at + 1), None), (None, Fraction(node.at))):
                awaited.append((len(path), [(Row("", (), *bounds), entries)]))
            continue
        terms: list[tuple[Constraint, int]] = []
        columns: Counter[int] = Counter()
        for (row, entries), y in [(rows[i], y) for i, y in node.y] + [(path[k], y) for k, y in node.path]:
            terms.append((row, y * scale))
            for j, a in entries:
                columns[j] -= y * a
        yield terms + [(problem.columns[j], weight) for j, weight in columns.items() if weight]
