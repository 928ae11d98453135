"""Exact solutions of integer systems by p-adic lifting (Dixon's method), with no long gcd on the way."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from nrdp_ref.simplex.clock import Clock
from nrdp_ref.simplex.tableau import Scaled

Vector = dict[int, int]

# A residue passes for a fraction only if it is this many bits shorter than chance would allow.
_MARGIN_BITS = 20


def lift(
    right: Mapping[int, int],
    solve_modulo: Callable[[Vector], Vector],
    multiply: Callable[[Vector], Vector],
    prime: int,
    clock: Clock,
) -> Scaled:
    """Solve `multiply(z) == right`, given a solver for the same system modulo a prime.

    Each round finds one more base-p digit of z. The result is multiplied back, so it is never a guess.
    """
    target = {key: value for key, value in right.items() if value}
    residual = target
    digits: list[Vector] = []
    # A mixture of all entries shows cheaply when there are enough digits, and has most of the denominator.
    mixture, modulus, next_attempt = 0, 1, 1
    while True:
        clock.tick()
        digit = solve_modulo(residual)
        digits.append(digit)
        mixture += modulus * sum([(key % 251 + 1) * value for key, value in digit.items()])
        modulus *= prime
        if len(digits) == next_attempt:
            next_attempt += 1 + next_attempt // 6
            solution = _reconstruct(digits, mixture, prime, clock)
            if solution and _solves(multiply(solution.numerators), target, solution.denominator):
                return solution
        product = multiply(digit)
        residual = {
            key: (residual.get(key, 0) - product.get(key, 0)) // prime
            for key in residual.keys() | product.keys()
        }


def _solves(product: Vector, target: Vector, denominator: int) -> bool:
    return {key: value for key, value in product.items() if value} == {
        key: value * denominator for key, value in target.items()
    }


def _reconstruct(digits: list[Vector], mixture: int, prime: int, clock: Clock) -> Scaled | None:
    modulus = prime ** len(digits)
    limit = 1 << max(modulus.bit_length() // 2 - _MARGIN_BITS, 0)
    top, denominator = _shortest_fraction(mixture % modulus, modulus, limit)
    if (top * denominator).bit_length() + 2 * _MARGIN_BITS > modulus.bit_length():
        return None
    limit = max(top, limit) << _MARGIN_BITS
    numerators: Vector = {}
    for key in set().union(*digits):
        clock.tick()
        residue = 0
        for digit in reversed(digits):
            residue = residue * prime + digit.get(key, 0)
        numerator = (residue * denominator + limit) % modulus - limit
        if numerator > limit:
            # A factor of the denominator cancelled in the mixture.
            _, missing = _shortest_fraction(numerator, modulus, limit)
            denominator *= missing
            if denominator > limit:
                return None
            numerators = {known: value * missing for known, value in numerators.items()}
            numerator = (numerator * missing + limit) % modulus - limit
        numerators[key] = numerator
    return Scaled(numerators, denominator)


def _shortest_fraction(residue: int, modulus: int, limit: int) -> tuple[int, int]:
    """|n| and |d| with n ≡ d·residue and |n| ≤ limit, by Euclid's algorithm stopped halfway."""
    above, top, before, bottom = modulus, residue, 0, 1
    while top > limit:
        quotient, remainder = divmod(above, top)
        above, top, before, bottom = top, remainder, bottom, before + quotient * bottom
    return top, bottom
