"""The steps multiply back to the matrix, and their order avoids fill."""

import random
from collections import Counter
from fractions import Fraction

from nrdp_ref.linalg.elimination import Elimination, Field
from nrdp_ref.runtime.clock import Clock
from tests.linalg.matrices import random_matrix, with_units

RATIONALS = Field(lambda value: 1 / Fraction(value))


def eliminated(matrix):
    elimination = Elimination(matrix, range(len(matrix.columns) - matrix.num_rows), RATIONALS)
    return elimination.run(Clock()), elimination.work


def test_the_columns_of_l_times_the_rows_of_u_give_the_basis():
    generator = random.Random("product")
    for _ in range(200):
        matrix = random_matrix(generator)
        steps, _ = eliminated(matrix)
        product = Counter()
        for row, column, reciprocal, l_column, u_row in steps:
            pivot = 1 / Fraction(reciprocal)
            for i, left in [(row, pivot), *l_column]:
                for j, right in [(column, pivot), *u_row]:
                    product[i, j] += left * right / pivot
        basis = {
            (i, step.column): entry for step in steps for i, entry in matrix.columns[step.column].items()
        }
        assert {place: entry for place, entry in product.items() if entry} == basis


def test_a_shuffled_triangle_takes_no_arithmetic():
    rows = random.Random("triangle").sample(range(12), 12)
    _, work = eliminated(with_units([dict.fromkeys(rows[: j + 1], 2) for j in rows], 12))
    assert work == 0


def test_an_arrow_does_not_fill():
    columns = [dict.fromkeys(range(20), 1), *({0: 1, j: 3} for j in range(1, 20))]
    steps, _ = eliminated(with_units(columns, 20))
    assert sum(1 + len(step.l_column) + len(step.u_row) for step in steps) == sum(map(len, columns))


def test_a_residue_is_reduced_only_when_it_is_long():
    field = Field(lambda value: pow(value, -1, 7), 7)
    assert field.nonzeros(enumerate([0, 7, -14, -3, 9, -9])) == [(3, -3), (4, 2), (5, 5)]
