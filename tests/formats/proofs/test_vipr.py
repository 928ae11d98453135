"""The VIPR export states the caller's problem, and an independent checker accepts its proof."""

import random
from fractions import Fraction

import pytest

from nrdp_ref import Column, InputError, Optimal, Problem, Row, read, solve
from nrdp_ref.formats.proofs import vipr
from tests.formats.proofs.export_cases import CASES, ODD_NAMES, UNBOUNDED
from tests.formats.proofs.vipr_checker import Rejected, verify
from tests.integer.problems import boxed, disguised
from tests.problems import general
from tests.support import netlib

SMALL = Problem(
    [Column("x", 1, 0, 3), Column("y z", 2)], [Row("r", [(0, 1), (1, 2)], 5, 9)], constant=Fraction(1, 2)
)
SMALL_FILE = """\
% Written by nrdp-ref. Check it with: viprchk FILE
VER 1.0
VAR 3
x
y\\u{20}z
constant
INT 0
OBJ min
3  0 1  1 2  2 1/2
CON 6 4
column:x:lower G 0  1  0 1
column:x:upper L 3  1  0 1
column:y\\u{20}z:lower G 0  1  1 1
column:constant:equal E 1  1  2 1
row:r:lower G 5  2  0 1  1 2
row:r:upper L 9  2  0 1  1 2
RTP range 11/2 11/2
SOL 1
optimum  3  0 3  1 1  2 1
DER 1
bound G 11/2  OBJ  { lin 2  3 1/2  4 1 } -1
"""


def exported(problem):
    return vipr.render(problem, solve(problem).certificate)


def assert_states(verified, problem):
    columns = [*problem.columns, *[Column("", problem.constant, 1, 1)] * bool(problem.constant)]
    constraints = [({j: 1}, column) for j, column in enumerate(columns)]
    constraints += [(dict(row.entries), row) for row in problem.rows]
    expected = [
        (terms, sense, bound)
        for terms, constraint in constraints
        for sense, bound in ((1, constraint.lower), (-1, constraint.upper))
        if bound is not None
    ]
    stated = [(c.terms, sense, c.rhs) for c in verified.constraints for sense in (1, -1) if c.sense != -sense]
    assert stated == (expected or [({}, 1, 0), ({}, -1, 0)])
    assert (len(verified.variables), tuple(verified.integers)) == (len(columns), problem.integers)
    assert verified.objective == {j: column.cost for j, column in enumerate(columns) if column.cost}
    assert verified.sense == ("max" if problem.maximize else "min")


def test_the_text_of_a_small_file():
    assert vipr.render(SMALL, Optimal([3, 1], [1])) == SMALL_FILE
    assert verify(SMALL_FILE).claim == Fraction(11, 2)


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("range 11/2 11/2", "range 5 5", "no solution attains"),
        ("range 11/2 11/2", "infeas", "no absurdity"),
        ("optimum  3  0 3", "optimum  3  0 4", "a solution is infeasible"),
        ("r:lower G 5", "r:lower G 4", "a derivation fails"),
        ("4 1 }", "4 2 }", "a derivation fails"),
        ("4 1 }", "5 1 }", "a derivation fails"),
        ("lin 2", "lin 3  1 1", "mixes senses"),
        ("bound G 11/2", "bound G 5", "the bound is not derived"),
        ("OBJ min", "OBJ max", "the bound is not derived"),
        ("r:upper", "r:lower", "a name repeats"),
    ],
)
def test_a_corrupted_file_is_rejected(old, new, reason):
    with pytest.raises(Rejected, match=reason):
        verify(SMALL_FILE.replace(old, new))


@pytest.mark.parametrize("name", CASES)
def test_edge_cases(name):
    problem, claim = CASES[name]
    verified = verify(exported(problem))
    assert verified.claim == claim
    assert_states(verified, problem)


def test_random_problems():
    generator, statuses = random.Random(1), set()
    for style in ("degenerate", "fractional") * 150:
        result = solve(problem := general(generator, style))
        statuses.add(result.status)
        if result.status != "unbounded":
            verified = verify(vipr.render(problem, result.certificate))
            assert verified.claim == (result.objective if result.status == "optimal" else "infeasible")
            assert_states(verified, problem)
    assert {"optimal", "infeasible"} <= statuses


def test_random_integer_programs():
    generator, kinds = random.Random(2), set()
    for _ in range(300):
        problem = boxed(generator)
        result = solve(problem := problem if generator.random() < 0.7 else disguised(generator, problem, 1))
        kinds.add(type(result.certificate).__name__)
        if result.status != "unbounded":
            verified = verify(vipr.render(problem, result.certificate))
            assert verified.claim == (result.objective if result.status == "optimal" else "infeasible")
            assert_states(verified, problem)
    assert {"IntegerOptimal", "IntegerInfeasible", "Infeasible"} <= kinds


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("INT 1 0", "INT 0", "a split is not valid"),
        ("G 1  1  0 1  { asm", "G 2  1  0 1  { asm", "a split is not valid"),
        ("uns 3 2  5 4", "lin 1  5 1", "an assumption is left"),
        ("uns 3 2", "uns 2 2", "a half fails"),
    ],
)
def test_a_corrupted_tree_is_rejected(old, new, reason):
    text = exported(Problem([Column("x", 1)], [Row("r", [(0, 2)], 1)], integers=[0]))
    assert verify(text).claim == 1
    with pytest.raises(Rejected, match=reason):
        verify(text.replace(old, new))


@pytest.mark.parametrize("name", ["afiro", "boeing2", "galenet", "klein1"])
def test_netlib(name):
    path, answer = netlib(name)
    verified = verify(exported(problem := read(path)))
    assert str(verified.claim) == ("infeasible" if answer["objective"] == "-" else answer["objective"])
    assert_states(verified, problem)


def test_each_name_is_one_printable_word():
    text = exported(CASES["odd-names"][0])
    names = verify(text).variables
    assert names[:2] == ["two\\u{20}words", "two\\u{5c}u{20}words"]
    assert "größe\\u{a0}変数" in names
    assert names[len(ODD_NAMES) :] == ["constant_"]
    assert all(line.isprintable() and "%" not in line for line in text.split("\n")[1:])


def test_a_number_past_the_limit_on_printing_integers():
    problem = Problem([Column("x", 1, 10**5000)])
    assert f"RTP range 1{'0' * 5000} " in vipr.render(problem, Optimal([10**5000], []))


def test_an_unbounded_problem_is_refused():
    with pytest.raises(InputError, match="VIPR format has no such claim; export it to Coq"):
        exported(UNBOUNDED)


def test_a_false_certificate_is_refused():
    with pytest.raises(InputError, match=r"does not prove its claim.*row 'r' is below"):
        vipr.render(SMALL, Optimal([0, 0], [1]))
