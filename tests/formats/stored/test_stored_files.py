"""Certificates and bases as JSON. The samples are files of version 1, which must stay readable."""

import io
import json
from fractions import Fraction

import pytest

from nrdp_ref import (
    Basis,
    Column,
    Infeasible,
    InputError,
    Optimal,
    Problem,
    Unbounded,
    check,
    read,
    read_certificate,
    solve,
    write_certificate,
)
from nrdp_ref.formats.stored.bases import read_basis, write_basis
from nrdp_ref.formats.stored.certificates import from_json, to_json
from tests.support import ROOT

SAMPLES = ROOT / "tests" / "samples"
BAKERY = read(SAMPLES / "bakery.lp")
OPTIMAL = (SAMPLES / "optimal.v1.json").read_text("utf-8")
BASIS = (SAMPLES / "basis.v1.json").read_text("utf-8")


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("bakery.lp", Optimal(["1520/7", "1800/7", "117/14"], [0, "229/14", "-43/70", "-1/2"], "37643/28")),
        ("infeasible.lp", Infeasible([3, -2])),
        ("unbounded.lp", Unbounded(["1/2", 0], [3, 2])),
    ],
)
def test_a_stored_certificate_is_read_checked_and_written_again(model, expected):
    problem, path = read(SAMPLES / model), SAMPLES / f"{expected.status}.v1.json"
    certificate = read_certificate(path, problem)
    assert certificate == expected
    assert check(problem, certificate)
    written = io.StringIO()
    write_certificate(certificate, problem, written)
    assert written.getvalue() == path.read_text("utf-8")


def test_numbers_longer_than_a_model_may_hold_survive(tmp_path):
    problem, certificate = Problem([Column("x")]), Unbounded([Fraction(1, 3**220_000)], [1])
    write_certificate(certificate, problem, tmp_path / "long.json.gz")
    assert read_certificate(tmp_path / "long.json.gz", problem) == certificate


def test_bare_json_numbers_never_pass_through_a_double():
    text = '{"format": "nrdp-certificate", "version": 1, "status": "unbounded", "x": {"x": 0.1}}'
    assert read_certificate(io.StringIO(text), Problem([Column("x")])) == Unbounded(["1/10"], [0])


def test_a_result_is_accepted_only_if_it_agrees_with_its_certificate():
    result = {"status": "optimal", "objective": "37643/28", "certificate": json.loads(OPTIMAL)}
    assert from_json(result, BAKERY).objective == Fraction(37643, 28)
    with pytest.raises(InputError, match="differs"):
        from_json({**result, "objective": "1"}, BAKERY)


def test_a_certificate_of_another_problem_is_not_written():
    with pytest.raises(InputError, match="1 entries in y, not 4"):
        to_json(Infeasible([1]), BAKERY)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"pâté"', '"pate"', "line 8: x: the model has no column named 'pate'"),
        ('"mix"', '"waste"', "line 13: y: the model has no row named 'waste'"),
        ('"mix"', '"oven"', "line 13: the key 'oven' appears twice"),
        ('"y"', '"duals"', "line 11: unknown key 'duals'"),
        ('"version": 1', '"version": 4', "line 3: .*reads version 1, 2 or 3"),
        ('"version": 1', '"version": true', "line 3: .*reads version 1"),
        ('"optimal"', '"solved"', "line 4: .*must be one of"),
        ('"nrdp-certificate"', '"other"', "nrdp-certificate"),
        ('"-1/2"', "NaN", "line 14: y, 'spoilage': 'NaN' is not a finite number"),
        ('"-1/2"', '"1e999999999"', "line 14: .*exponent"),
        ('"-1/2"', "null", "line 14: .*expected a number"),
        ('"-1/2"', "[" * 100_000, "nested too deeply"),
        ("\n }\n}", "", "truncated"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_certificate_is_refused_with_its_place(old, new, message):
    with pytest.raises(InputError, match=message):
        read_certificate(io.StringIO(OPTIMAL.replace(old, new)), BAKERY)


def test_the_stored_basis_is_optimal_and_is_written_again():
    basis = read_basis(SAMPLES / "basis.v1.json", BAKERY)
    assert basis == Basis((0, 1, 2, 3), frozenset({4}))
    assert solve(BAKERY, start=basis).pivots == 0
    written = io.StringIO()
    write_basis(basis, BAKERY, written)
    assert written.getvalue() == BASIS


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("row flour", "column flour", "line 8: basic: the model has no 'column flour'"),
        ("row flour", "column waste", "4 distinct variables"),
        ('"row oven"', "[]", "must be a list such as"),
        ('"version": 1', '"version": 2', "reads version 1"),
    ],
)
def test_a_bad_basis_is_refused(old, new, message):
    with pytest.raises(InputError, match=message):
        read_basis(io.StringIO(BASIS.replace(old, new)), BAKERY)
