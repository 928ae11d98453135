"""Long numbers give the same results through GMP, and never reach Python's quadratic gcd."""

import io
import math
import operator
import pickle
from decimal import MAX_EMAX, MIN_EMIN, ROUND_DOWN, ROUND_HALF_EVEN, ROUND_UP, Context, Inexact
from fractions import Fraction
from random import Random

import pytest

from nrdp_ref import (
    Claim,
    InputError,
    Optimal,
    Problem,
    audit,
    check,
    explain,
    read_certificate,
    read_solution,
    solve,
    write_certificate,
)
from nrdp_ref.rationals import format_fraction, long, parse_number
from nrdp_ref.rationals.formatting import rounded_in
from nrdp_ref.rationals.long_fractions import accelerated
from nrdp_ref.teaching import steps
from nrdp_ref.testing.generators.recipe import Recipe
from nrdp_ref.testing.generators.sequence import example
from tests.formats.parser_targets import PROBLEMS, seeds, split


def long_fraction(generator, bits):
    return long.fraction(generator.getrandbits(bits) | 1 << bits, generator.getrandbits(bits) | 1 << bits)


@pytest.fixture
def all_are_long(monkeypatch):
    def call(function, *arguments):
        with monkeypatch.context() as patch:
            patch.setattr(long, "LONG_BITS", 1)
            return function(*arguments)

    return call


@pytest.mark.parametrize("engine", ["dense", "sparse"])
def test_answers_do_not_depend_on_who_does_the_arithmetic(engine, all_are_long):
    def answers(problem):
        result = solve(problem, engine=engine, trace=True)
        shown = None if problem.integers else str(steps(problem, engine=engine))
        return result, explain(problem).to_json(), shown

    for problem in [
        *(example(Recipe(max_rows=6, max_columns=6), 0, number) for number in range(40)),
        *PROBLEMS,
    ]:
        assert all_are_long(answers, problem) == answers(problem)


@pytest.mark.filterwarnings("ignore::nrdp_ref.InputWarning")
def test_verdicts_do_not_either(all_are_long):
    def report(data):
        problem, file = split(data)
        try:
            return audit(problem, read_solution(file, problem), tolerance=1e-12).to_json()
        except InputError as error:
            return str(error)

    for data in seeds("solution"):
        assert all_are_long(report, data) == report(data)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("rhs", [1, -1])
def test_no_long_pair_reaches_pythons_gcd(sign, rhs, monkeypatch):
    generator, gcd = Random(0), math.gcd
    a, b, c, d = (long_fraction(generator, long.LONG_BITS + 100) for _ in range(4))

    def short_gcd(*numbers):
        assert sum(number.bit_length() > long.LONG_BITS for number in numbers) < 2
        return gcd(*numbers)

    monkeypatch.setattr(math, "gcd", short_gcd)
    assert parse_number(format_fraction(a)) == a
    problem = Problem.from_arrays([-1, -1], [[a, sign * b], [c, sign]], [rhs, 1])
    found = solve(problem).certificate
    write_certificate(found, problem, file := io.BytesIO())
    assert check(problem, read_certificate(io.BytesIO(file.getvalue()), problem))
    assert not check(problem, Optimal([c, d], [a, b], d))
    small = Problem.from_arrays([1, 1], [[-1, -2]], [-1])
    assert audit(small, Claim("optimal", [a, b], c, [d])).verdict == "wrong"


def test_a_long_fraction_is_a_fraction():
    generator = Random(1)
    a, b = (long_fraction(generator, long.LONG_BITS + 1) for _ in range(2))
    fast = accelerated(a)
    assert type(fast) is not Fraction
    for name in ("add", "sub", "mul", "truediv", "lt", "le", "gt", "ge", "eq"):
        operation = getattr(operator, name)
        for other in (b, a, Fraction(-1, 3), 2, 0.5):
            assert (operation(fast, other), operation(other, fast)) == (
                operation(a, other),
                operation(other, a),
            )
    for function in (operator.neg, abs, math.floor, math.ceil, hash):
        assert (function(fast), function(-fast)) == (function(a), function(-a))
    assert type(pickle.loads(pickle.dumps(fast))) is Fraction


@pytest.mark.parametrize("rounding", [ROUND_DOWN, ROUND_HALF_EVEN, ROUND_UP])
def test_a_long_number_is_rounded_correctly(rounding):
    generator, tiny = Random(2), Fraction(1, 7**900)
    values = [
        long_fraction(generator, 2_000) * Fraction(10) ** generator.randint(-900, 900) for _ in range(50)
    ]
    values += [
        base * scale * (1 + nudge)
        for base in (1, 1225, 1235, 9995)
        for scale in (10**700, Fraction(1, 10**700))
        for nudge in (0, tiny, -tiny)
    ]
    for value in map(Fraction, [*values, *map(operator.neg, values)]):
        ours, theirs = (Context(3, rounding, MIN_EMIN, MAX_EMAX) for _ in range(2))
        assert rounded_in(ours, value) == theirs.divide(value.numerator, value.denominator)
        assert ours.flags[Inexact] == theirs.flags[Inexact]


def test_without_gmpy2_the_results_are_the_same(monkeypatch):
    value = long_fraction(Random(3), long.LONG_BITS + 1)
    text = format_fraction(value)
    monkeypatch.setattr(long, "gmp", lambda: None)
    long.power_of_ten.cache_clear()
    assert (parse_number(text), format_fraction(value)) == (value, text)
    assert solve(Problem.from_arrays([-1], [[value]], [1])).objective == -1 / value
