"""Lifting recovers the exact solution from residues, whatever the prime and the guess at the denominator."""

from fractions import Fraction

import pytest

from nrdp_ref.linalg.lifting import lift
from nrdp_ref.runtime.clock import Clock, OutOfTime

PRIME = 2**61 - 1


def lifted(diagonal, right, prime, guess=1, clock=None):
    """The solution of a diagonal system, and the number of digits that it took."""
    digits = []

    def solve_modulo(residual):
        digits.append({i: value * pow(diagonal[i], -1, prime) % prime for i, value in residual.items()})
        return digits[-1]

    def multiply(z):
        return {i: diagonal[i] * value for i, value in z.items()}

    numerators, denominator = lift(
        dict(enumerate(right)), solve_modulo, multiply, prime, clock or Clock(), guess
    )
    assert denominator > 0
    return [Fraction(numerators.get(i, 0), denominator) for i in range(len(right))], len(digits)


@pytest.mark.parametrize("prime", [7, 101, PRIME])
@pytest.mark.parametrize("guess", [1, 3**200, 11**50])
@pytest.mark.parametrize(
    ("diagonal", "right"),
    [
        ([2, 3], [0, 0]),
        ([1, -1], [5**300, 4]),
        ([3**200, -(2**150), 5], [1, 0, -(5**90)]),
        ([3**200, 2**150], [-1, 1]),
        # The first two entries cancel in the mixture, which then lacks their denominator.
        ([3**40, 3**40, 5], [2, -1, 1]),
    ],
)
def test_the_solution_is_exact(diagonal, right, prime, guess):
    assert lifted(diagonal, right, prime, guess)[0] == list(map(Fraction, right, diagonal))


def test_a_good_guess_at_the_denominator_saves_digits():
    system = [3**2000], [5**1300], PRIME
    assert lifted(*system, guess=3**2000)[1] < 0.6 * lifted(*system)[1]


def test_the_clock_stops_it():
    with pytest.raises(OutOfTime):
        lifted([3], [1], PRIME, clock=Clock(0))


@pytest.mark.parametrize("prime", [PRIME, 2**127 - 1, 2**521 - 1])
def test_a_power_of_two_that_looks_whole_modulo_a_mersenne_prime_is_recovered(prime):
    for bits in range(36, 600, 7):
        for diagonal, right in (
            ([2**bits], [1]),
            ([2**bits, 1], [-1, 1]),
            ([2**bits, 2 ** (bits - 1)], [1, -1]),
        ):
            expected = list(map(Fraction, right, diagonal))
            assert lifted(diagonal, right, prime, clock=Clock(60))[0] == expected
