"""Bugs that are planted in an integer solver are caught, reduced and saved."""

import numpy
import pytest

from nrdp_ref import check, linprog
from nrdp_ref.auditing.measuring.tolerance import to_tolerances
from nrdp_ref.testing import reduce
from nrdp_ref.testing.harness.functions import InProcess
from nrdp_ref.testing.harness.interfaces import linprog_form
from nrdp_ref.testing.harness.judging import judge
from tests.cli.commands.test_fuzz import fuzz, saved
from tests.cli.misbehaving import ignores_integrality
from tests.support import ROOT
from tests.testing.generators.test_integer_kinds import example


def rounds_bounds_to_the_nearest(c, bounds, integrality=0, **model):
    pairs = zip(bounds, numpy.broadcast_to(integrality, len(c)), strict=True)
    bounds = [[bound and round(bound) for bound in pair] if flag else pair for pair, flag in pairs]
    return linprog(c, bounds=bounds, integrality=integrality, **model)


def divides_equations_and_rounds(c, A_eq, b_eq, integrality=0, **model):
    if A_eq is not None and numpy.all(integrality) and (A_eq % 2 == 0).all():
        A_eq, b_eq = A_eq / 2, b_eq // 2
    return linprog(c, A_eq=A_eq, b_eq=b_eq, integrality=integrality, **model)


def takes_any_lone_continuous_column_for_integer(c, A_eq, integrality=0, **model):
    flags = numpy.broadcast_to(integrality, len(c)).copy()
    for row in () if A_eq is None else A_eq:
        if len(others := numpy.flatnonzero(row * (1 - flags))) == 1:
            flags[others] = 1
    return linprog(c, A_eq=A_eq, integrality=flags, **model)


def has_an_integrality_tolerance_of_1e_4(c, integrality=0, **model):
    relaxed = linprog(c, **model)
    if relaxed.status == 0 and (abs(numpy.float64(relaxed.x).round() - relaxed.x) * integrality < 1e-4).all():
        return relaxed
    return linprog(c, integrality=integrality, **model)


def keeps_bounds_in_32_bits(c, bounds, integrality=0, **model):
    bounds = [[bound and min(max(bound, -(2**31)), 2**31 - 1) for bound in pair] for pair in bounds]
    return linprog(c, bounds=bounds, integrality=integrality, **model)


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
                takes_any_lone_continuous_column_for_integer,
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


@pytest.mark.slow
def test_a_finding_is_saved_with_its_tree_and_replays(tmp_path):
    solver = f"{ROOT / 'tests/cli/misbehaving.py'}:ignores_integrality"
    assert fuzz(tmp_path, solver, "--integer", "--examples", 30).returncode == 1
    assert saved(tmp_path) and all(problem.integers for problem in saved(tmp_path))
    assert fuzz(tmp_path, solver, "--replay", "nrdp-findings").returncode == 1
    assert fuzz(tmp_path, "nrdp_ref:linprog", "--replay", "nrdp-findings", "--tolerance", 0).returncode == 0
