"""Lattice reduction (Lenstra, Lenstra and Lovász, 1982), in integers only.

FLINT's is faster on large lattices, but ours takes under 25 ms up to 30 columns, which is less than FLINT
takes to load. Ours also heeds the clock, and uses no floating point, as `start="slack"` promises.
"""

from __future__ import annotations

from collections.abc import Sequence

from nrdp_ref.runtime.clock import Clock

Vectors = list[list[int]]


def reduced_basis(gram: Sequence[Sequence[int]], clock: Clock) -> tuple[Vectors, Vectors]:
    """A basis of the integer lattice that is short under a positive definite Gram matrix, and its dual basis.

    Short vectors come first. The product of dual vector i with basis vector j is 1 if i = j, and otherwise 0.
    """
    size = len(gram)
    basis, dual = ([[int(i == j) for j in range(size)] for i in range(size)] for _ in range(2))
    minors, mu = _orthogonalised(gram, clock)
    k = 1
    while k < size:
        clock.tick()
        for j in reversed(range(k)):
            if times := (2 * mu[k][j] + minors[j + 1]) // (2 * minors[j + 1]):
                basis[k] = _plus(basis[k], -times, basis[j])
                dual[j] = _plus(dual[j], times, dual[k])
                mu[k][: j + 1] = _plus(mu[k][: j + 1], -times, [*mu[j], minors[j + 1]])
        overlap = mu[k][k - 1]
        swapped_minor = (minors[k + 1] * minors[k - 1] + overlap**2) // minors[k]
        if 4 * swapped_minor >= 3 * minors[k]:
            k += 1
            continue
        basis[k - 1], basis[k], dual[k - 1], dual[k] = basis[k], basis[k - 1], dual[k], dual[k - 1]
        mu[k - 1], mu[k] = mu[k][:-1], [*mu[k - 1], overlap]
        for row in mu[k + 1 :]:
            old = row[k]
            row[k] = (minors[k + 1] * row[k - 1] - overlap * old) // minors[k]
            row[k - 1] = (swapped_minor * old + overlap * row[k]) // minors[k + 1]
        minors[k] = swapped_minor
        k = max(k - 1, 1)
    return basis, dual


def _orthogonalised(gram: Sequence[Sequence[int]], clock: Clock) -> tuple[list[int], Vectors]:
    """The leading minors, and each Gram–Schmidt coefficient μ_kj times minor j + 1, which is an integer."""
    minors = [1]
    mu: Vectors = []
    for k, products in enumerate(gram):
        clock.tick()
        row: list[int] = []
        mu.append(row)
        for j in range(k + 1):
            entry = products[j]
            for i in range(j):
                entry = (minors[i + 1] * entry - row[i] * mu[j][i]) // minors[i]
            row.append(entry)
        minors.append(row.pop())
    return minors, mu


def _plus(vector: Sequence[int], times: int, other: Sequence[int]) -> list[int]:
    return [entry + times * addend for entry, addend in zip(vector, other, strict=True)]
