"""Exact answers on Netlib, from good, bad and no guesses."""

import random
from fractions import Fraction

import pytest

from nrdp_ref import Basis, Column, LimitReached, Problem, Row, read, solve
from tests.support import NETLIB, listed, netlib

pytestmark = pytest.mark.filterwarnings("ignore::nrdp_ref.InputWarning")

SMALL = "afiro sc50a sc50b adlittle kb2 blend share2b recipe boeing2 galenet itest2 itest6 klein1".split()  # noqa: SIM905


def assert_solved(name, **options):
    path, row = netlib(name)
    result = solve(read(path), **options)
    assert result.status == row["status"], name
    assert listed(result.objective) == row["objective"], name
    return result


@pytest.mark.parametrize("name", SMALL)
@pytest.mark.parametrize("options", [{}, {"start": "slack"}, {"start": "slack", "engine": "dense"}], ids=str)
def test_small_problems(name, options):
    assert_solved(name, **options)


@pytest.mark.slow
def test_every_problem_with_at_most_15000_nonzeros():
    names = [row["problem"] for row in NETLIB if int(row["nonzeros"]) <= 15_000]
    assert len(names) > 90
    for name in names:
        assert_solved(name)


@pytest.mark.parametrize("name", ["afiro", "sc50a", "kb2", "itest6"])
@pytest.mark.parametrize("rule", ["dantzig", "bland"])
def test_engines_make_the_same_pivots(name, rule):
    dense, sparse = (
        assert_solved(name, start="slack", rule=rule, engine=engine, trace=True)
        for engine in ("dense", "sparse")
    )
    assert dense.trace == sparse.trace


@pytest.mark.parametrize("name", ["adlittle", "share2b", "recipe", "woodinfe"])
def test_wrong_singular_and_random_bases_are_repaired(name):
    good = assert_solved(name)
    generator = random.Random(name)
    variables = range(len(good.problem.columns) + len(good.problem.rows))
    basic, at_upper = good.basis
    starts = [
        Basis((*basic[5:], *generator.sample(variables, 5)), at_upper),
        Basis(basic[::2], at_upper),
        Basis(tuple(generator.sample(variables, len(basic))), frozenset(generator.sample(variables, 30))),
        Basis(tuple(variables)),
    ]
    assert sum(assert_solved(name, start=start).pivots for start in starts) > 0


def test_long_numbers_come_out_as_plain_fractions():
    result = assert_solved("pilot4")
    assert result.objective.denominator.bit_length() > 3000
    for value in (result.objective, *result.certificate.x, *result.certificate.y):
        assert (type(value), type(value.numerator), type(value.denominator)) == (Fraction, int, int)
        assert value.as_integer_ratio() == Fraction(*value.as_integer_ratio()).as_integer_ratio()


@pytest.mark.parametrize("name", ["bandm", "chemcom"])
def test_a_good_guess_needs_no_pivot_and_repeats(name):
    first, second = assert_solved(name), assert_solved(name)
    assert first.pivots == 0
    assert first == second


@pytest.mark.parametrize("name", ["maros", "bnl2"])
def test_more_precision_finds_errors_too_small_for_a_double(name, monkeypatch):
    def rounded(value):
        return None if value is None else float(value)

    decimal = read(netlib(name)[0])
    binary = Problem(
        [Column(name, *map(rounded, numbers)) for name, *numbers in decimal.columns],
        [
            Row(row.name, [(j, float(a)) for j, a in row.entries], *map(rounded, row[2:]))
            for row in decimal.rows
        ],
    )
    refined = solve(binary)
    monkeypatch.setattr("nrdp_ref.floating.search.is_final", lambda run: True)
    pivoted = solve(binary)
    assert refined.objective == pivoted.objective
    assert refined.pivots == 0 < pivoted.pivots


def test_a_large_problem_resumes_without_a_long_exact_search():
    with pytest.raises(LimitReached) as caught:
        assert_solved("bnl1", start="slack", pivot_limit=20)
    assert assert_solved("bnl1", start=caught.value.basis).pivots < 10


@pytest.mark.parametrize("name", ["bnl1", "gran", "klein3"])
def test_a_large_problem_resumes_from_its_final_basis_in_doubles_at_most(name):
    resumed = assert_solved(name, start=assert_solved(name).basis)
    assert resumed.pivots == 0 and set(resumed.guesses) <= {"highs"}
