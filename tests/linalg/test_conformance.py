"""One contract for every kind of factorisation. A new kind joins `KINDS`."""

import random
from collections import Counter
from functools import partial

import pytest

from nrdp_ref.linalg.arithmetic import STANDARD, fastest
from nrdp_ref.linalg.elimination import Field
from nrdp_ref.linalg.factors import LiftedFactors, RationalFactors
from nrdp_ref.linalg.floats import multiprecision
from nrdp_ref.linalg.lu import LU
from nrdp_ref.linalg.vectors import Scaled
from nrdp_ref.runtime.clock import Clock, OutOfTime
from tests.linalg.matrices import random_matrix, rank, sparse_vector, times, transposed_times, with_units

PRIME = 2**61 - 1


class Modular:
    """The LU modulo a prime, with the methods of the exact kinds."""

    modulus = PRIME

    def __init__(self, matrix, chosen, clock):
        self.lu = LU(matrix, chosen, Field(lambda value: pow(value, -1, PRIME), PRIME), clock)

    def solve(self, right):
        return Scaled(self.lu.solve(right), 1)

    def solve_transposed(self, right):
        return Scaled(self.lu.solve_transposed(right), 1)

    def replace(self, entering, leaving, solved):
        self.lu.replace(entering, leaving, solved.numerators)
        return True


KINDS = {
    "rational, Fraction": partial(RationalFactors, arithmetic=STANDARD),
    "rational, GMP": partial(RationalFactors, arithmetic=fastest()),
    "modular": Modular,
    "lifted, int": partial(LiftedFactors, arithmetic=STANDARD),
    "lifted, GMP": partial(LiftedFactors, arithmetic=fastest()),
    "lifted, GMP, short prime": partial(LiftedFactors, arithmetic=fastest()._replace(prime=PRIME)),
    "lifted, short prime": partial(LiftedFactors, arithmetic=STANDARD._replace(prime=PRIME)),
}


@pytest.fixture(params=KINDS)
def factorise(request):
    return partial(KINDS[request.param], clock=Clock())


def cases(seed, count):
    generator = random.Random(seed)
    for _ in range(count):
        matrix = random_matrix(generator)
        size = generator.randint(0, min(len(matrix.columns), matrix.num_rows + 2))
        yield generator, matrix, generator.sample(range(len(matrix.columns)), size)


def assert_solves(factors, matrix, basis, generator):
    rows, modulus = range(matrix.num_rows), getattr(factors, "modulus", 0)
    for solve, multiply, equations, unknowns in (
        (factors.solve, partial(times, matrix), rows, basis),
        (factors.solve_transposed, partial(transposed_times, matrix, basis), basis, rows),
    ):
        right = sparse_vector(
            generator, equations, generator.choice([0, 0.3, 1]), generator.choice([9, 10**200])
        )
        numerators, denominator = solve(given := dict(right))
        assert given == right
        assert denominator > 0
        assert all(numerators.values()) and set(numerators) <= set(unknowns)
        errors = [value - denominator * right.get(key, 0) for key, value in multiply(numerators).items()]
        assert not any(error % modulus if modulus else error for error in errors)


def test_the_fastest_arithmetic_is_gmp():
    assert type(fastest().integer(1)).__name__ == "mpz"


def test_a_largest_independent_subset_is_completed_by_unit_columns(factorise):
    seen = Counter()
    for _, matrix, chosen in cases("rank", 150):
        basis, independent = factorise(matrix, chosen).lu.basis, rank(matrix, chosen)
        assert len(basis) == rank(matrix, basis) == matrix.num_rows
        assert len(set(basis) & set(chosen)) == independent
        assert set(basis) - set(chosen) <= set(matrix.unit_columns)
        seen[independent < len(chosen), independent < matrix.num_rows] += 1
    assert len(seen) == 4


def test_both_solves_are_exact(factorise):
    for generator, matrix, chosen in cases("solve", 150):
        factors = factorise(matrix, chosen)
        assert_solves(factors, matrix, factors.lu.basis, generator)


def test_both_solves_are_exact_after_each_update(factorise):
    updates = 0
    for generator, matrix, chosen in cases("update", 40):
        factors = factorise(matrix, chosen)
        basis = set(factors.lu.basis)
        for _ in range(8):
            entering = generator.choice([j for j in range(len(matrix.columns)) if j not in basis])
            solved = factors.solve(matrix.columns[entering])
            if solved.numerators:
                leaving = generator.choice(sorted(solved.numerators))
                assert factors.replace(entering, leaving, solved)
                basis ^= {entering, leaving}
                assert_solves(factors, matrix, sorted(basis), generator)
                updates += 1
    assert updates > 150


def test_the_clock_stops_a_factorisation(factorise):
    with pytest.raises(OutOfTime):
        factorise(with_units([{0: 2}], 1), [0], clock=Clock(0))


def test_lifting_refuses_a_column_that_is_zero_modulo_its_prime():
    matrix, arithmetic = with_units([{0: 7}], 1), STANDARD._replace(prime=7)
    factors = LiftedFactors(matrix, [0], arithmetic, Clock())
    assert factors.lu.basis == [1]
    assert not factors.replace(0, 1, factors.solve(matrix.columns[0]))
    assert factors.solve({0: 3}) == ({1: 3}, 1)


def test_an_entry_that_is_zero_modulo_the_prime_makes_no_false_singleton():
    matrix = with_units([{0: 1, 1: 7, 2: 2}, {0: 7, 1: 2, 2: 1}, {0: 14, 1: 7, 2: 3}], 3)
    generator = random.Random(0)
    for _ in range(20):
        factors = LiftedFactors(matrix, generator.sample(range(3), 3), fastest()._replace(prime=7), Clock())
        assert_solves(factors, matrix, factors.lu.basis, generator)


@pytest.mark.parametrize("has_gmp", [True, False])
def test_long_floats_find_the_rank_and_solve_to_their_precision(has_gmp, monkeypatch):
    if not has_gmp:
        monkeypatch.setattr("nrdp_ref.linalg.floats.gmp", lambda: None)
    with multiprecision(1024) as number:
        field = Field(lambda value: number(1) / value, drop_tolerance=1 / number(2**700))
        for generator, matrix, chosen in cases("floats", 150):
            lu = LU(matrix, chosen, field, Clock())
            assert len(set(lu.basis) & set(chosen)) == rank(matrix, chosen)
            exact = RationalFactors(matrix, lu.basis, STANDARD, Clock())
            for method, keys in (("solve", range(matrix.num_rows)), ("solve_transposed", lu.basis)):
                right = sparse_vector(generator, keys, 1, 9)
                found, (numerators, denominator) = (getattr(kind, method)(right) for kind in (lu, exact))
                assert found.keys() == numerators.keys()
                assert all(
                    abs(number(found[k] * denominator) / numerators[k] - 1) * 2**500 < 1 for k in found
                )


def test_a_rounded_pivot_is_not_tiny():
    """Markowitz's count alone would take the first entry, and lose the solution."""
    matrix = with_units([{0: 1e-20, 1: 1.0}, {0: 1.0, 1: 1.0}], 2)
    lu = LU(matrix, [0, 1], Field(lambda value: 1 / value, drop_tolerance=1e-30), Clock())
    assert lu.solve({0: 1.0, 1: 2.0}) == pytest.approx({0: 1.0, 1: 1.0})
