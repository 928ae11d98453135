"""Integer programs in the generator, the assertion, the runners and the reducer."""

from collections import Counter
from fractions import Fraction
from functools import cache
from math import gcd

import numpy
import pytest
import scipy.optimize
from hypothesis import given, settings

from nrdp_ref import Claim, InputError, Problem, check, linprog, read, read_certificate, solve
from nrdp_ref.auditing.measuring.tolerance import to_tolerances
from nrdp_ref.cli.main import main
from nrdp_ref.modelling.edits import relaxation
from nrdp_ref.testing import assert_correct, problems, reduce
from nrdp_ref.testing.generators import vectors
from nrdp_ref.testing.generators.fairness import is_fair
from nrdp_ref.testing.generators.integer_kinds import INTEGER_KINDS
from nrdp_ref.testing.generators.recipe import Recipe
from nrdp_ref.testing.generators.sequence import mixed_example
from nrdp_ref.testing.harness.functions import InProcess
from nrdp_ref.testing.harness.interfaces import linprog_form
from nrdp_ref.testing.harness.judging import judge
from nrdp_ref.testing.restating import to_double
from nrdp_ref.testing.shrinking import edits
from tests.cli.commands.test_fuzz import fuzz, saved
from tests.cli.misbehaving import ignores_integrality
from tests.support import ROOT, program
from tests.testing.generators.test_kinds import FORMS, assert_in_form, coefficients

KNAPSACK = read(ROOT / "tests/cases/integer/knapsack.lp")
DEFAULT = Recipe(integer=True, max_rows=10, max_columns=10)


def rounds_bounds_to_the_nearest(c, bounds, integrality=0, **model):
    pairs = zip(bounds, numpy.broadcast_to(integrality, len(c)), strict=True)
    bounds = [[bound and round(bound) for bound in pair] if whole else pair for pair, whole in pairs]
    return linprog(c, bounds=bounds, integrality=integrality, **model)


def divides_equations_and_rounds(c, A_eq, b_eq, integrality=0, **model):
    if A_eq is not None and numpy.all(integrality) and (A_eq % 2 == 0).all():
        A_eq, b_eq = A_eq / 2, b_eq // 2
    return linprog(c, A_eq=A_eq, b_eq=b_eq, integrality=integrality, **model)


def takes_any_lone_continuous_column_for_whole(c, A_eq, integrality=0, **model):
    whole = numpy.broadcast_to(integrality, len(c)).copy()
    for row in () if A_eq is None else A_eq:
        if len(others := numpy.flatnonzero(row * (1 - whole))) == 1:
            whole[others] = 1
    return linprog(c, A_eq=A_eq, integrality=whole, **model)


def has_an_integrality_tolerance_of_1e_4(c, integrality=0, **model):
    relaxed = linprog(c, **model)
    if relaxed.status == 0 and (abs(numpy.float64(relaxed.x).round() - relaxed.x) * integrality < 1e-4).all():
        return relaxed
    return linprog(c, integrality=integrality, **model)


def keeps_bounds_in_32_bits(c, bounds, integrality=0, **model):
    bounds = [[bound and min(max(bound, -(2**31)), 2**31 - 1) for bound in pair] for pair in bounds]
    return linprog(c, bounds=bounds, integrality=integrality, **model)


@cache
def example(number):
    return mixed_example(DEFAULT, 0, number).problem


def fault(solver, problem):
    encoded = linprog_form(problem)
    return judge(encoded, InProcess(solver).ask(encoded), to_tolerances("1e-6", None)).fault


@pytest.mark.parametrize(
    "bug",
    [
        ignores_integrality,
        *(
            pytest.param(bug, marks=pytest.mark.slow)
            for bug in (
                rounds_bounds_to_the_nearest,
                divides_equations_and_rounds,
                takes_any_lone_continuous_column_for_whole,
                has_an_integrality_tolerance_of_1e_4,
                keeps_bounds_in_32_bits,
            )
        ),
    ],
)
def test_a_planted_bug_is_caught_and_reduced(bug):
    caught = next(problem for problem in map(example, range(1, 1001)) if fault(bug, problem))
    small = reduce(caught, bug)
    assert small.fault.startswith("wrong") and check(small.problem, small.certificate)
    assert len(small.problem.rows) <= 3 and len(small.problem.columns) <= 3
    assert fault(linprog, small.problem) is None


def bounds_of_integers(problem):
    return [bound for j in problem.integers for bound in problem.columns[j][2:] if bound is not None]


def equations(problem):
    return [row.entries for row in problem.rows if row.lower is not None and row.lower == row.upper]


def implies_an_integer(problem):
    return any(
        len(row) > 1 and [abs(a) for j, a in row if j not in problem.integers] == [1]
        for row in equations(problem)
    )


@pytest.mark.parametrize(
    ("kind", "has_its_mark"),
    [
        (
            "big-m",
            lambda p: any(
                abs(a) >= 10**4 and p.columns[j][2:] == (0, 1) for r in p.rows for j, a in r.entries
            ),
        ),
        ("fractional-bounds", lambda p: any(bound.denominator > 1 for bound in bounds_of_integers(p))),
        ("huge-bounds", lambda p: any(abs(bound) >= 2**31 for bound in bounds_of_integers(p))),
        (
            "common-divisors",
            lambda p: any(len(row) > 1 and gcd(*(int(a) for _, a in row)) > 1 for row in equations(p)),
        ),
        ("implied-integers", implies_an_integer),
        ("decimals", lambda p: Fraction(0.1) in coefficients(p)),
    ],
)
def test_a_kind_has_what_its_name_says(kind, has_its_mark):
    examples = [mixed_example(Recipe(integer=True), 2, n, [INTEGER_KINDS[kind]]) for n in range(20)]
    assert sum(has_its_mark(each.problem) and each.kind == kind for each in examples) >= 3


def test_integrality_decides_many_answers():
    counts = Counter()
    for problem in map(example, range(1, 201)):
        whole, relaxed = solve(problem), solve(relaxation(problem))
        counts[whole.status, (whole.status, whole.objective) != (relaxed.status, relaxed.objective)] += 1
        counts["pure" if len(problem.integers) == len(problem.columns) else "mixed"] += 1
    wanted = ("optimal", True), ("infeasible", True), ("unbounded", False), "pure", "mixed"
    assert min(counts[key] for key in wanted) >= 4, counts


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("status", ["optimal", "infeasible", "unbounded"])
def test_the_strategy_keeps_to_its_form_and_status(form, status):
    form = "general" if (form, status) == ("feasible-origin", "infeasible") else form

    @settings(max_examples=8)
    @given(problems(integer=True, form=form, status=status, min_size=2, badly_scaled=form == "canonical"))
    def keeps(problem):
        assert_in_form(problem, form)
        assert problem.integers and solve(problem).status == status

    keeps()


def test_a_whole_point_that_is_feasible_only_within_a_tolerance_is_unfair():
    near, clear = (Problem.from_arrays([-1], [[0.1]], [rhs], integrality=1) for rhs in (0.3, 0.35))
    assert is_fair(clear, solve(clear).certificate) and not is_fair(near, solve(near).certificate)


def test_a_near_miss_is_unfair_even_where_it_gains_little():
    problem = Problem.from_arrays([-1, -10_000], [[0.1, 0]], [0.3], bounds=(0, 3), integrality=1)
    assert not is_fair(problem, solve(problem).certificate)


def test_the_assertion_honours_integrality_and_the_gap():
    assert_correct(KNAPSACK, scipy.optimize.linprog)
    with pytest.raises(AssertionError, match=r"(?s)integrality.*General.*a tree of"):
        assert_correct(KNAPSACK, ignores_integrality)
    count = Problem.from_arrays([1], bounds=(0, 100_000), integrality=1, maximize=True)
    assert_correct(count, Claim("optimal", [99_999]))
    with pytest.raises(AssertionError, match="check of gap"):
        assert_correct(count, Claim("optimal", [99_999]), mip_gap=0)


def test_a_function_that_takes_no_integrality_is_refused():
    def linear(c, A_ub, b_ub, A_eq, b_eq, bounds):
        return linprog(c, A_ub, b_ub, A_eq, b_eq, bounds)

    assert_correct(relaxation(KNAPSACK), linear)
    for call in (assert_correct, reduce):
        with pytest.raises(InputError, match="takes no argument integrality"):
            call(KNAPSACK, linear)


def test_a_program_that_ignores_the_markers_is_refused(capsys):
    command = f"{program('clp')} {{model}} -solve -solution {{solution}}"
    assert main(["fuzz", "--integer", "--command", command]) == 2
    assert "cannot be given integer columns" in capsys.readouterr().err


def test_test_vectors_refuse_integer_programs(capsys):
    assert main(["vectors", "--integer"]) == 2 and "linear program" in capsys.readouterr().err
    with pytest.raises(InputError, match="needs a linear program"):
        vectors.to_json([KNAPSACK])


def test_the_columns_that_stay_keep_their_integrality():
    problem = Problem.from_arrays([1, 2, 3, 4], [[1, 1, 1, 1]], [9], integrality=[1, 0, 0, 1])
    assert edits.with_columns_fixed(problem, {0: Fraction(1), 1: Fraction(0)}, to_double).integers == (1,)


@pytest.mark.slow
def test_a_finding_is_saved_with_its_tree_and_replays(tmp_path):
    solver = f"{ROOT / 'tests/cli/misbehaving.py'}:ignores_integrality"
    assert fuzz(tmp_path, solver, "--integer", "--examples", 30).returncode == 1
    assert saved(tmp_path) and all(problem.integers for problem in saved(tmp_path))
    assert fuzz(tmp_path, solver, "--replay", "nrdp-findings").returncode == 1
    assert fuzz(tmp_path, "nrdp_ref:linprog", "--replay", "nrdp-findings", "--tolerance", 0).returncode == 0


@pytest.mark.slow
def test_a_programs_fault_is_reduced_with_its_integer_columns(tmp_path):
    problem = Problem.from_named(
        {"x": 1, "y": -1, "z": 2},
        {"gap": (8, {"x": 7}, 10), "other": ({"y": 1, "z": 1}, "<=", 4)},
        {"x": (0, 2), "z": (0, 3)},
        integers=["x", "z"],
    )
    command = f"{program('glpsol')} --freemps {{model}} -w {{solution}}"
    small = reduce(problem, command=command, output=tmp_path / "small.lp")
    assert small.fault == "wrong: claims optimal, but the problem is infeasible"
    model = read(tmp_path / "small.lp")
    assert model.integers == (0,) and check(model, read_certificate(tmp_path / "small.json", model))
