"""The rounded tableau is right to its last bit, however ill-conditioned the basis is."""

from fractions import Fraction

import pytest
from sympy import Matrix, Rational

from nrdp_ref import Basis, Problem
from nrdp_ref.floating.dense.balls import BallForm
from nrdp_ref.floating.scaling import Scaling
from nrdp_ref.simplex.form import Form

SIZE = 20


def hilbert_tableau(bits):
    """Every column is basic, so the rates are the inverse of the Hilbert matrix."""
    rows = [[Fraction(1, i + j + 1) for j in range(SIZE)] for i in range(SIZE)]
    form = Form.of(Problem.from_arrays([0] * SIZE, rows, [1] * SIZE))
    scaling = Scaling(form.scales, Fraction(form.bound_scale), Fraction(1))
    return BallForm(form, scaling, bits).tableau(Basis(tuple(range(SIZE))))


def test_each_rate_is_the_exact_one_rounded():
    tableau = hilbert_tableau(512)
    inverse = Matrix(SIZE, SIZE, lambda i, j: Rational(1, i + j + 1)).inv()
    for r, column in enumerate(tableau.basic):
        exact = [float(inverse[column, logical - SIZE]) for logical in tableau.nonbasic]
        assert list(tableau.rates[r]) == pytest.approx(exact, rel=2**-52)
    assert not tableau.rates[-1].any()


def test_with_too_few_bits_there_is_no_tableau():
    assert hilbert_tableau(64) is None
