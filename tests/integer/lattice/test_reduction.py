"""The reduced basis spans the same lattice, and meets Lovász's conditions."""

import random
from fractions import Fraction

import pytest
from sympy import Matrix, eye

from nrdp_ref.integer.lattice.reduction import reduced_basis
from nrdp_ref.runtime.clock import Clock, OutOfTime


@pytest.mark.parametrize("size", range(1, 7))
def test_the_basis_is_reduced_and_the_dual_inverts_it(size):
    generator = random.Random(size)
    for _ in range(5):
        vectors = Matrix(2, size, lambda *_: generator.randint(-(10**6), 10**6))
        gram = vectors.T * vectors + eye(size)
        basis, dual = map(Matrix, reduced_basis([list(map(int, row)) for row in gram.tolist()], Clock()))
        assert basis * dual.T == eye(size)
        mu, lengths = (basis * gram * basis.T).LDLdecomposition()
        for k in range(1, size):
            assert all(2 * abs(mu[k, j]) <= 1 for j in range(k))
            assert lengths[k, k] >= (Fraction(3, 4) - mu[k, k - 1] ** 2) * lengths[k - 1, k - 1]


def test_nothing_has_an_empty_basis_and_the_clock_is_heeded():
    assert reduced_basis([], Clock()) == ([], [])
    with pytest.raises(OutOfTime):
        reduced_basis([[1]], Clock(0))
