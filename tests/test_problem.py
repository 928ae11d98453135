"""Numbers and models at the boundary."""

import dataclasses
import sys
from decimal import Decimal
from fractions import Fraction

import flint
import gmpy2
import mpmath
import numpy as np
import pytest
import scipy.sparse
import sympy

from nrdp_ref import Column, InputError, Problem, Row, linprog, milp, solve
from nrdp_ref.rationals import (
    abbreviate,
    format_decimal,
    format_fraction,
    from_lowest_terms,
    parse_number,
    to_fraction,
)
from tests.checking.test_linear import raw


@pytest.mark.parametrize(
    ("given", "value"),
    [
        (True, 1),
        (10**30, 10**30),
        (" -2.5D1 ", -25),
        ("−1/3", Fraction(-1, 3)),
        (".5", Fraction(1, 2)),
        (Decimal("0.1"), Fraction(1, 10)),
        (0.1, Fraction(3602879701896397, 2**55)),
        (np.int64(2**62), 2**62),
        (np.uint8(200), 200),
        (np.bool_(True), 1),
        (np.float32(0.1), Fraction(13421773, 2**27)),
        (np.array(0.25), Fraction(1, 4)),
        (Fraction(np.int64(2**62)), 2**62),
        (gmpy2.mpz(5), 5),
        (gmpy2.mpq(1, 3), Fraction(1, 3)),
        (gmpy2.mpfr(-0.75), Fraction(-3, 4)),
        (gmpy2.mpfr(0), 0),
        (mpmath.mpf(-0.75), Fraction(-3, 4)),
        (sympy.Rational(2, 7), Fraction(2, 7)),
        (sympy.Float(0.375), Fraction(3, 8)),
        (sympy.QQ(1, 3), Fraction(1, 3)),
        (gmpy2.xmpz(3), 3),
        (mpmath.mp.mpq(1, 3), Fraction(1, 3)),
        (mpmath.iv.mpf(-0.75), Fraction(-3, 4)),
        (flint.fmpq(-1, 3), Fraction(-1, 3)),
        (flint.fmpz(10**30), 10**30),
        (flint.arb(-0.75), Fraction(-3, 4)),
        (flint.arb(0), 0),
        (flint.arf(0.375), Fraction(3, 8)),
    ],
    ids=repr,
)
def test_numbers_convert_exactly_to_plain_integers(given, value):
    converted = to_fraction(given)
    assert converted == value
    assert (type(converted), type(converted.numerator), type(converted.denominator)) == (Fraction, int, int)


@pytest.mark.parametrize(
    "given",
    [
        *(kind(0.1) for kind in (float, np.float32, flint.arb, flint.arf, mpmath.iv.mpf)),
        *(kind("0.1") for kind in (mpmath.mpf, gmpy2.mpfr, sympy.Float)),
    ],
)
def test_floats_can_mean_their_decimals(given):
    assert Problem.from_arrays([given], floats="decimal").columns[0].cost == Fraction(1, 10)


@pytest.mark.parametrize("kind", [flint.arb, flint.arf])
def test_the_decimal_reading_loses_no_digit_that_flint_does_not_print(kind):
    assert to_fraction(kind(0.1 + 0.2), "decimal") == Fraction("0.30000000000000004")
    assert to_fraction(kind(2**70 + 1), "decimal") == 2**70 + 1


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (flint.arb("1 +/- 0.5"), "is an interval"),
        (flint.arb(1) / 3, "is an interval"),
        (mpmath.iv.mpf([1, 2]), "is an interval"),
        (mpmath.iv.mpf("0.1"), "is an interval"),
        (flint.arb("0 +/- inf"), "is not a finite number"),
        (sympy.sqrt(2), "is irrational"),
        (sympy.pi, "is irrational"),
        ((sympy.sqrt(2) + 1) * (sympy.sqrt(2) - 1), "is not written as a rational number"),
        (sympy.I, "is not a real number"),
    ],
    ids=str,
)
@pytest.mark.parametrize("floats", ["exact", "decimal"])
def test_what_is_not_one_rational_number_is_refused_for_what_it_is(given, cause, floats):
    for arguments in ({"c": [given]}, {"c": [1], "bounds": (0, given)}):
        for function in (linprog, milp):
            with pytest.raises(InputError, match=cause):
                function(**arguments, options={"floats": floats})


NOT_NUMBERS = [
    *(kind(text) for kind in (flint.arb, flint.arf, mpmath.iv.mpf) for text in ("nan", "inf")),
    *(flint.acb(1, 1), flint.nmod(3, 7), np.ma.masked, np.ma.array(3, mask=True), np.timedelta64(3, "s")),
    *(kind(text) for kind in (float, Decimal, mpmath.mpf, gmpy2.mpfr, str) for text in ("nan", "inf")),
    *("", "1/0", "1,5", "1_000", "٣", "1e999999999", Decimal("1e999999999"), mpmath.mpf("1e999999999")),
    *("9" * 100_001, None, 1j, np.complex128(1), [1], sympy.nan, sympy.pi, sympy.Symbol("x")),
]


@pytest.mark.parametrize("given", NOT_NUMBERS, ids=lambda given: repr(given)[:30])
def test_other_things_are_refused_with_their_place(given):
    with pytest.raises(InputError, match=r"^A_ub\[1\]\[0\]: "):
        Problem.from_arrays([1], [[1], [given]], [1, 1])


def test_long_numbers_ignore_the_limit_on_digits():
    limit = sys.get_int_max_str_digits()
    value = Fraction(-(7**9000), 3**12000)
    assert parse_number(format_fraction(value)) == value
    assert abbreviate(value).endswith("(5726 digits)")
    assert "digits" in repr(solve(Problem((Column("x", 1, value),))).certificate)
    assert sys.get_int_max_str_digits() == limit


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        ("2/3", 3, "0.667"),
        ("100", 5, "100"),
        ("0", 5, "0"),
        ("-1e-400", 5, "-1e-400"),
        ("123456", 3, "1.23e+5"),
    ],
)
def test_decimals_are_rounded_correctly(value, digits, text):
    assert format_decimal(parse_number(value), digits) == text


@pytest.mark.parametrize(
    "kind",
    [
        np.array,
        sympy.Matrix,
        mpmath.matrix,
        flint.fmpq_mat,
        flint.fmpz_mat,
        flint.arb_mat,
        scipy.sparse.csr_array,
        scipy.sparse.csc_matrix,
        scipy.sparse.coo_array,
    ],
)
def test_every_kind_of_matrix_gives_the_same_problem(kind):
    a = [[1, 0, 2], [0, -3, 0]]
    assert Problem.from_arrays(np.ones(3), kind(a), (4, 5)) == Problem.from_arrays([1, 1, 1], a, [4, 5])


def test_repeated_sparse_entries_add_up_exactly():
    matrix = scipy.sparse.coo_array(([1e20, 1.0, 2.0, -2.0], ([0, 0, 0, 0], [0, 0, 1, 1])), shape=(1, 2))
    assert Problem.from_arrays([0, 0], matrix, [1]).rows[0].entries == ((0, 10**20 + 1),)


@pytest.mark.parametrize(
    "bounds",
    [(None, 3), [(None, 3)], [(-np.inf, 3), ("-inf", "3")], np.array([[-np.inf, 3]] * 2), (-sympy.oo, 3)],
)
def test_ways_to_give_bounds(bounds):
    assert [column[2:] for column in Problem.from_arrays([1, 1], bounds=bounds).columns] == [(None, 3)] * 2


def test_named_model():
    problem = Problem.from_named(
        {"b": 3, "a": 0.1},
        {
            "top": ({"a": 1, "c": 0, "b": 2}, "<=", 4),
            "range": (1, {"a": 1}, 2),
            "tie": ({"c": 1}, "==", "1/3"),
        },
        {"b": (None, 5)},
        maximize=True,
        constant=1,
        floats="decimal",
    )
    assert problem.rows[0] == Row("top", ((0, 2), (1, 1)), None, 4)
    result = solve(problem)
    assert result.objective == Fraction(28, 5)
    assert result.values == {"b": Fraction(3, 2), "a": 1, "c": Fraction(1, 3)}
    assert result.duals == {"top": Fraction(3, 2), "range": Fraction(-7, 5), "tie": 0}


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Problem.from_arrays([1, 2], [[1]], [1]), r"A_ub\[0\] has 1 entries, but c has 2"),
        (lambda: Problem.from_arrays([1], A_eq=[[1]]), "A_eq has 1 rows, but b_eq has 0"),
        (lambda: Problem.from_arrays([1], [1], [1]), r"A_ub\[0\]: expected a list"),
        (lambda: Problem.from_arrays([1], scipy.sparse.eye(2), [1, 1]), r"A_ub has shape \(2, 2\)"),
        (lambda: Problem.from_arrays("12"), "c: expected a list"),
        (lambda: Problem.from_arrays([1, 2], bounds=[(0, 1)] * 3), "bounds has 3 pairs"),
        (lambda: Problem.from_arrays([1], bounds=[(np.inf, None)]), r"bounds\[0\]: inf cannot be the lower"),
        (lambda: Problem.from_arrays([1], bounds=[(0, np.nan)]), r"bounds\[0\]: nan is not"),
        (lambda: Problem.from_arrays([1, 2], column_names=["a", "a"]), "'a' is used twice"),
        (lambda: Problem.from_arrays([1], maximize="min"), "maximize must be True or False"),
        (lambda: Problem.from_arrays([1], floats="round"), "floats must be"),
        (lambda: Problem.from_named({"a": 1}, bounds={"b": (0, 1)}), "'b' is in neither"),
        (lambda: Problem.from_named({"a": 1}, {"r": ({"a": 1}, "<", 1)}), "row 'r': expected"),
        (lambda: Problem((Column("a"),), (Row("r", ((1, 1),)),)), "row 'r': entries must pair"),
        (lambda: Problem((Column("a"),), (Row("r", ((0, 1), (0, 2))),)), "a column appears twice"),
    ],
)
def test_bad_models_name_the_place_and_the_cause(build, cause):
    with pytest.raises(InputError, match=cause):
        build()


def test_a_problem_is_immutable_and_shares_nothing_with_its_input():
    a = [[1, 2]]
    problem = Problem.from_arrays([1, 1], a, [3])
    before = hash(problem)
    a[0][0] = 5
    assert hash(problem) == before
    with pytest.raises(dataclasses.FrozenInstanceError):
        problem.maximize = True


@pytest.mark.parametrize(
    ("field", "value"),
    [
        *(("name", value) for value in (None, 3, b"x")),
        *((field, value) for field in ("columns", "rows") for value in (None, 3, "x", [None])),
        *(("maximize", value) for value in (None, "yes", 2, np.array([True, False]))),
        *(("constant", value) for value in (None, "x", float("inf"))),
    ],
)
def test_every_field_of_a_problem_is_validated(field, value):
    with pytest.raises(InputError, match=field):
        Problem(**{"columns": [Column("x")], field: value})


def test_a_fraction_that_met_no_constructor_is_repaired_or_refused():
    assert Problem([], constant=raw(1, -2)).constant.as_integer_ratio() == (-1, 2)
    assert from_lowest_terms(1, -2).as_integer_ratio() == (-1, 2)
    for value in (raw(1, 0), raw(0.5, 1)):
        with pytest.raises(InputError, match="is not a rational number"):
            Problem([], constant=value)


@pytest.mark.parametrize("bits", [1919, 1920, 2048, 2049, 4096, 50_001])
@pytest.mark.parametrize("sign", [1, -1])
def test_long_integers_print_digit_for_digit(bits, sign):
    for value in (2**bits, 2**bits - 1, 3**bits % 2**bits, 10 ** (bits // 3)):
        assert format_fraction(Fraction(sign * value)) == str(Decimal(sign * value))


def test_integer_columns_are_given_by_number_by_mark_or_by_name():
    columns = [Column(f"x{j}", 1) for j in (1, 2, 3)]
    expected = Problem(columns, integers=(0, 2))
    assert repr(expected) == "<Problem: minimize, 0 rows, 3 columns (2 integer), 0 nonzeros>"
    assert expected != Problem(columns)
    for integers in ([2, 0], {0, 2}, range(0, 3, 2), np.array([0, 2])):
        assert [(type(j), j) for j in Problem(columns, integers=integers).integers] == [(int, 0), (int, 2)]
    for marks in ([1, 0, 1], [True, False, True], np.array([1.0, 0, 1]), np.array([True, False, True])):
        assert Problem.from_arrays([1, 1, 1], integrality=marks) == expected
    for marks, integers in ((1, (0, 1, 2)), ([1], (0, 1, 2)), (0, ()), (None, ())):
        assert Problem.from_arrays([1, 1, 1], integrality=marks).integers == integers
    assert Problem.from_named({"x1": 1, "x2": 1, "x3": 1}, integers=["x3", "x1", "x3"]) == expected


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Problem([Column("x")], integers=[1]), "integers must hold column numbers below 1, not 1"),
        (lambda: Problem([Column("x")], integers=[-1]), "below 1, not -1"),
        (lambda: Problem([Column("x")], integers=[False]), "not a flag for each"),
        (lambda: Problem([Column("x")], integers=["x"]), "below 1, not 'x'"),
        (lambda: Problem([Column("x")], integers=0), "integers must be a list"),
        (lambda: Problem([Column("x"), Column("y")], integers=[1, 1]), "not a flag for each"),
        (
            lambda: Problem.from_arrays([1, 1, 1], integrality=[1, 0]),
            "integrality has 2 entries, but c has 3",
        ),
        (
            lambda: Problem.from_arrays([1, 1], integrality=[1, 2]),
            r"integrality\[1\] must be 0 or 1.*semi-cont",
        ),
        (lambda: Problem.from_named({"x": 1}, integers=["y"]), "integers: 'y' is in neither"),
        (lambda: Problem.from_named({"x": 1}, integers="x"), "integers must be a list"),
    ],
)
def test_bad_integer_columns_are_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()
