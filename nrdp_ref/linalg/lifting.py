"""Exact solutions of integer systems by p-adic lifting (Dixon's method), with no long gcd on the way."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

from nrdp_ref.linalg.vectors import Scaled, SparseVector
from nrdp_ref.runtime.clock import Clock

# A reconstructed fraction is accepted only if it is this many bits shorter than a random residue's.
_MARGIN_BITS = 40


def lift(
    right: Mapping[int, int],
    solve_modulo: Callable[[SparseVector], SparseVector],
    multiply: Callable[[SparseVector], SparseVector],
    prime: int,
    clock: Clock,
    likely_denominator: int = 1,
) -> Scaled:
    """Solve `multiply(z) == right`, given a solver for the same system modulo a prime.

    A denominator that is right up to a short factor halves the work. The result is multiplied back, so
    it is never a guess.
    """
    target = {key: value for key, value in right.items() if value}
    digits: list[SparseVector] = []
    # One combination of all entries shows when there are enough digits, and gives most of the denominator.
    mixture, modulus, next_search, margin = 0, 1, 1, _MARGIN_BITS
    for digit in _digits(target, solve_modulo, multiply, prime):
        clock.tick()
        digits.append(digit)
        mixture += modulus * sum([(key % 251 + 1) * value for key, value in digit.items()])
        modulus *= prime
        found = None
        if 1 < likely_denominator < modulus:
            found = _fraction(mixture, modulus, likely_denominator, prime.bit_length(), margin)
        if not found and len(digits) >= next_search:
            next_search += 1 + next_search // 8
            found = _fraction(mixture, modulus, 1, modulus.bit_length() // 2, margin)
        solution = found and _numerators(digits, prime, *found, margin, clock)
        if solution and _solves(multiply(solution.numerators), target, solution.denominator):
            return solution
        # A false fraction can recur at every length, as 2^-50 does modulo the powers of 2^61 - 1. But it is
        # short by a bounded number of bits, and the true one is shorter with each digit.
        margin += _MARGIN_BITS // 2 if found else 0
    raise AssertionError("the digits never end")


def _digits(
    residual: SparseVector,
    solve_modulo: Callable[[SparseVector], SparseVector],
    multiply: Callable[[SparseVector], SparseVector],
    prime: int,
) -> Iterator[SparseVector]:
    """The base-p digits of the solution, lowest first."""
    while True:
        yield (digit := solve_modulo(residual))
        product = multiply(digit)
        keys = residual.keys() | product.keys()
        residual = {key: (residual.get(key, 0) - product.get(key, 0)) // prime for key in keys}


def _solves(product: SparseVector, target: SparseVector, denominator: int) -> bool:
    return all(
        product.get(key, 0) == target.get(key, 0) * denominator for key in product.keys() | target.keys()
    )


def _fraction(residue: int, modulus: int, factor: int, max_bits: int, margin: int) -> tuple[int, int] | None:
    """|n| and d with n ≡ d·residue, where d is `factor` times a number of at most `max_bits` bits.

    Euclid's algorithm passes every such pair, and a true fraction is followed by an unusually large quotient.
    """
    above, top, before, bottom = modulus, residue * factor % modulus, 0, 1
    room = modulus.bit_length() - margin
    while (bits := bottom.bit_length()) <= max_bits:
        if top.bit_length() + bits < room:
            return top, bottom * factor
        if not top:
            break
        quotient, remainder = divmod(above, top)
        above, top, before, bottom = top, remainder, bottom, before + quotient * bottom
    return None


def _numerators(
    digits: list[SparseVector], prime: int, typical: int, denominator: int, margin: int, clock: Clock
) -> Scaled | None:
    """Each entry times the denominator. `typical` is about as long, so the high digits are not needed."""
    needed = (typical.bit_length() + 2 * margin) // prime.bit_length() + 1
    digits = digits[: max(needed, len(digits) // 2)]
    modulus = prime ** len(digits)
    half, room = modulus // 2, modulus.bit_length() - margin // 2
    numerators: SparseVector = {}
    for key in set().union(*digits):
        clock.tick()
        residue = 0
        for digit in reversed(digits):
            residue = residue * prime + digit.get(key, 0)
        numerator = (residue * denominator + half) % modulus - half
        if numerator.bit_length() > room:
            # A factor of the denominator cancelled in the mixture.
            if not (found := _fraction(numerator, modulus, 1, (room - typical.bit_length()) // 2, margin)):
                return None
            missing = found[1]
            denominator *= missing
            numerators = {known: value * missing for known, value in numerators.items()}
            numerator = (numerator * missing + half) % modulus - half
        if numerator:
            numerators[key] = numerator
    return Scaled(numerators, denominator)
