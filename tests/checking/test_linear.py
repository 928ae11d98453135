"""The checker accepts a true certificate, and rejects one with any one condition broken, even by 1e-40.

Each test takes the checker as its only argument, so that `test_mutants.py` can give it a mutant.
"""

import copy
import random
from collections import Counter
from dataclasses import FrozenInstanceError, replace
from fractions import Fraction
from functools import cache

import pytest
from gmpy2 import mpq, mpz
from numpy import int64

import nrdp_ref.checker
from nrdp_ref import (
    Branch,
    Column,
    Infeasible,
    InputError,
    IntegerInfeasible,
    IntegerOptimal,
    Leaf,
    Optimal,
    Problem,
    Row,
    Unbounded,
    solve,
)
from nrdp_ref.rationals import from_lowest_terms
from tests.definitions import broken_conditions, multipliers_of, values_at
from tests.problems import general

TINY = Fraction(1, 10**40)


@pytest.fixture
def checker():
    return nrdp_ref.checker


def places(report):
    return {violation[:3] for violation in report}


@cache
def proved():
    """Forty problems of each status, with their certificates."""
    generator = random.Random("checker")
    found = {"optimal": [], "infeasible": [], "unbounded": []}
    while min(map(len, found.values())) < 40:
        problem = general(generator, generator.choice(["integer", "degenerate", "fractional"]), size=4)
        certificate = solve(problem).certificate
        found[certificate.status].append((problem, certificate))
    return [pair for pairs in found.values() for pair in pairs[:40]]


def with_item(items, k, item):
    return (*items[:k], item, *items[k + 1 :])


def with_constraint(problem, k, **changes):
    """Constraint k counts the rows first."""
    constraints = (*problem.rows, *problem.columns)
    constraints = with_item(constraints, k, constraints[k]._replace(**changes))
    return replace(problem, rows=constraints[: len(problem.rows)], columns=constraints[len(problem.rows) :])


def broken_constraints(problem, certificate):
    """Problems in which one bound has moved, so that one condition fails there and nothing else does."""
    sense = -1 if problem.maximize else 1
    constraints = (*problem.rows, *problem.columns)
    nothing = [0] * len(constraints)
    values = nothing if isinstance(certificate, Infeasible) else values_at(problem, certificate.x)
    rates = values_at(problem, certificate.ray) if isinstance(certificate, Unbounded) else nothing
    multipliers = nothing
    if isinstance(certificate, Optimal):
        costs = [column.cost for column in problem.columns]
        multipliers = [sense * value for value in multipliers_of(problem, certificate.y, costs)]
    for k, constraint in enumerate(constraints if values is not nothing else ()):
        place = "row" if isinstance(constraint, Row) else "column", constraint.name
        for which, inwards in (("lower", 1), ("upper", -1)):
            inside, outside = ({which: values[k] + step * TINY} for step in (inwards, -inwards))
            if multipliers[k] * inwards > 0:
                yield with_constraint(problem, k, **{which: None}), ("dual feasibility", *place)
                yield with_constraint(problem, k, **outside), ("complementary slackness", *place)
            elif rates[k] * inwards < 0:
                yield with_constraint(problem, k, **outside), ("open ray", *place)
            else:
                yield with_constraint(problem, k, **inside), ("primal feasibility", *place)


def selected_bounds(problem, y):
    constraints = (*problem.rows, *problem.columns)
    multipliers = multipliers_of(problem, y, [0] * len(problem.columns))
    return [
        (k, "lower" if multiplier > 0 else "upper", constraints[k], multiplier)
        for k, multiplier in enumerate(multipliers)
        if multiplier
    ]


def with_margin(problem, certificate, margin):
    """The problem in which the contradiction, or the gain along the ray, is just `margin`."""
    if isinstance(certificate, Unbounded):
        sense = 1 if problem.maximize else -1
        gain = sense * sum(c.cost * rate for c, rate in zip(problem.columns, certificate.ray, strict=True))
        j, rate = next(entry for entry in enumerate(certificate.ray) if entry[1])
        cost = problem.columns[j].cost + sense * (margin - gain) / rate
        return with_constraint(problem, len(problem.rows) + j, cost=cost)
    selected = selected_bounds(problem, certificate.y)
    total = sum(multiplier * getattr(constraint, which) for _, which, constraint, multiplier in selected)
    k, which, constraint, multiplier = selected[0]
    return with_constraint(problem, k, **{which: getattr(constraint, which) + (margin - total) / multiplier})


@cache
def singly_broken():
    """A problem, a certificate, and the one condition that fails."""
    cases = []
    for problem, certificate in proved():
        cases += [(other, certificate, place) for other, place in broken_constraints(problem, certificate)]
        if isinstance(certificate, Optimal):
            for step in (TINY, -TINY):
                misstated = replace(certificate, objective=certificate.objective + step)
                cases.append((problem, misstated, ("objective value", "certificate", "")))
            continue
        place = "improving ray" if isinstance(certificate, Unbounded) else "contradiction", "certificate", ""
        cases += [(with_margin(problem, certificate, margin), certificate, place) for margin in (0, -TINY)]
        if isinstance(certificate, Infeasible):
            # A new column with one entry of 1e-40 gets a multiplier, and has no bound to select.
            i = next(i for i, multiplier in enumerate(certificate.y) if multiplier)
            wider = replace(problem, columns=(*problem.columns, Column("new", 0, None, None)))
            wider = with_constraint(
                wider, i, entries=(*problem.rows[i].entries, (len(problem.columns), TINY))
            )
            cases.append((wider, certificate, ("dual feasibility", "column", "new")))
    return cases


@cache
def nudged():
    """Certificates with one entry moved, which may break any number of conditions, and those that it does."""
    generator = random.Random("nudged")
    cases = []
    for problem, certificate in proved():
        for name in ("x", "y", "ray"):
            for k, value in enumerate(vector := getattr(certificate, name, ())):
                step = generator.choice([TINY, -TINY, TINY, -TINY, Fraction(2, 3), -1, -value])
                other = replace(certificate, **{name: with_item(vector, k, value + step)})
                cases.append((problem, other, broken_conditions(problem, other)))
    return cases


def test_a_true_certificate_is_accepted(checker):
    for problem, certificate in proved():
        assert checker.check(problem, certificate)
        if isinstance(certificate, Optimal):
            assert checker.check(problem, replace(certificate, objective=None))
        else:
            assert checker.check(with_margin(problem, certificate, TINY), certificate)


def test_any_one_broken_condition_is_found_and_no_other(checker):
    seen = Counter()
    for problem, certificate, place in singly_broken():
        report = checker.check(problem, certificate)
        assert not report
        assert [violation[:3] for violation in report] == [place]
        seen[certificate.status, place[0]] += 1
    assert len(seen) == 9
    assert min(seen.values()) >= 40


def test_a_nudged_certificate_is_judged_by_the_definitions(checker):
    for problem, certificate, broken in nudged():
        assert places(checker.check(problem, certificate)) == broken
    assert {bool(broken) for _, _, broken in nudged()} == {True, False}


def test_inconsistent_bounds_prove_infeasibility_and_touching_ones_do_not(checker):
    for upper, proves in ((1 - TINY, True), (1, False), (1 + TINY, False), (None, False)):
        column = Problem([Column("x", 0, 1, upper)], [Row("r", [])])
        row = Problem([Column("x")], [Row("r", [(0, 1)], 1, upper)])
        for problem in (column, row):
            assert bool(checker.check(problem, Infeasible([0]))) == proves


def test_each_violation_says_what_is_wrong_and_where(checker):
    problem = Problem([Column("x", 1, 0, 1), Column("z", 1, 0, None)], [Row("r", [(0, 1)], 3, None)])
    expected = {
        Optimal([0, 0], [0], 1): [
            "primal feasibility: row 'r' is below its lower bound",
            "objective value: the certificate states an objective that is not the value at x",
        ],
        Optimal([3, 0], [0]): [
            "primal feasibility: column 'x' is above its upper bound",
            "complementary slackness: column 'x' has a multiplier on a bound that is not tight",
        ],
        Infeasible([-1]): [
            "dual feasibility: row 'r' has a multiplier whose sign selects an infinite bound",
            "contradiction: the certificate has a nonpositive sum of multiplier times bound",
        ],
        Unbounded([1, 0], [1, 0]): [
            "primal feasibility: row 'r' is below its lower bound",
            "open ray: column 'x' has a finite bound that blocks the ray",
            "improving ray: the certificate has a ray that does not improve the objective",
        ],
        Infeasible([1]): ["every condition holds"],
        Optimal([0], [0, 0]): [
            "shape: the certificate has 1 entries in x, not 2",
            "shape: the certificate has 2 entries in y, not 1",
        ],
        Unbounded([0, 0], []): ["shape: the certificate has 0 entries in ray, not 2"],
    }
    for certificate, messages in expected.items():
        assert str(checker.check(problem, certificate)) == "\n".join(messages)


def test_a_point_must_be_integral_on_the_integer_columns(checker):
    problem = Problem([Column("z"), Column("x", 0, None, None), Column("free", 1, None, None)], integers=[1])
    level = with_constraint(problem, 2, cost=0)
    for value in (3, -2, 0, raw(6, 3), 3 + TINY, -TINY, Fraction(1, 2)):
        x = Fraction(1, 2), value, Fraction(1, 3)
        expected = "integrality: column 'x' is not an integer" if value % 1 else "every condition holds"
        assert str(checker.check(problem, Unbounded(x, [0, "1/7", "-1/3"]))) == expected
        assert str(checker.check(level, Optimal(x, []))) == expected
        assert str(checker.check(level, IntegerOptimal(x, [Leaf(1)]))) == expected


def test_a_tree_must_prove_the_value_at_a_feasible_point(checker):
    tree = [Branch(((0, 1),), 0), Leaf(0, ((0, 1),), ((0, -2),)), Leaf(1, (), ((0, 1),))]
    room = {("objective bound", "certificate", "")}
    for sense in (1, -1):
        problem = Problem(
            [Column("x", sense), Column("z", sense)], [Row("r", [(0, 2)], 1)], sense < 0, 5, "", [0]
        )
        for certificate, broken in {
            IntegerOptimal([1, 0], tree, 5 + sense): set(),
            IntegerOptimal([1, TINY], tree): room,
            IntegerOptimal([0, 0], tree): {("primal feasibility", "row", "r")},
            IntegerInfeasible(tree): room,
        }.items():
            assert places(checker.check(problem, certificate)) == broken
        misstated = checker.check(problem, IntegerOptimal([1, 0], tree, sense))
        assert places(misstated) == {("objective value", "certificate", "")}
        assert not checker.check(
            with_constraint(problem, 0, lower=-1), IntegerInfeasible([*tree[:2], Leaf(1)])
        )
        assert checker.check(
            with_constraint(problem, 1, upper="1/2"), IntegerInfeasible([*tree[:2], Leaf(0, (), ((0, 1),))])
        )


def test_a_report_cannot_be_changed(checker):
    report = checker.check(Problem([Column("x")]), Infeasible([]))
    assert isinstance(report.violations, tuple)
    with pytest.raises(FrozenInstanceError):
        report.violations = ()


def test_anything_else_is_bad_input(checker):
    problem, certificate = proved()[0]
    for arguments in ((problem, None), (None, certificate), (certificate, problem)):
        with pytest.raises(InputError, match=r"^check takes a Problem and then a certificate"):
            checker.check(*arguments)


def raw(numerator, denominator):
    """A `Fraction` that has met no constructor."""
    value = object.__new__(Fraction)
    value._numerator, value._denominator = numerator, denominator
    return value


def tampered(original, **changes):
    """A copy with fields that have met no validation, as a pickle can hold."""
    other = copy.copy(original)
    vars(other).update(changes)
    return other


class OtherFraction(Fraction):
    pass


class OtherInt(int):
    pass


class OtherTuple(tuple):
    pass


class OtherRow(Row):
    pass


ONE = Fraction(1)
MALFORMED = [raw(1, -1), raw(-1, -1), raw(1, 0), raw(0, 0), OtherFraction(1), 1, 1.0, float("nan"), mpq(1)]
MALFORMED += [
    raw(*pair) for odd in (mpz(1), int64(1), OtherInt(1), 1.0, True) for pair in ((odd, 1), (1, odd))
]
# Minimise x with x >= 1, as a row.
SMALL = Problem([Column("x", 1), Column("z")], [Row("r", [(0, 1)], 1)])
PROOF = Optimal([1, 0], [1], 1)


def test_a_negative_denominator_does_not_make_a_ray(checker):
    problem, claim = Problem([Column("x", 1)]), Unbounded([0], [1])
    assert not checker.check(problem, tampered(claim, ray=(raw(1, -1),)))
    assert not checker.check(problem, Unbounded([0], [raw(1, -1)]))
    assert not checker.check(problem, Unbounded([0], [from_lowest_terms(1, -1)]))


def test_a_malformed_number_in_a_certificate_breaks_its_shape(checker):
    for certificate in (PROOF, Infeasible([1]), Unbounded([1, 0], [1, 0])):
        for name, part in vars(certificate).items():
            wrong = MALFORMED
            if name != "objective":
                wrong = [(*part[:-1], value) for value in (*MALFORMED, None)]
                wrong += [list(part), iter(part), OtherTuple(part), None]
            for value in wrong:
                report = checker.check(SMALL, tampered(certificate, **{name: value}))
                assert str(report) == f"shape: the certificate has malformed numbers in {name}"


def malformed_problems():
    """The place of the fault, and the fields that hold it."""
    (column, other), (row,) = SMALL.columns, SMALL.rows
    for sense in (0, 1, "no", None):
        yield "its sense or its constant", {"maximize": sense}
    for rows in ([row], iter([row]), OtherTuple([row]), (row, OtherRow(*row)), (row, column)):
        yield "its rows or its columns", {"rows": rows}
    for integers in ([0], OtherTuple([0]), (True,), (0.0,), (-1,), (2,), (0, 2)):
        yield "its integers", {"integers": integers}
    for columns in ([column, other], (column, row)):
        yield "its rows or its columns", {"columns": columns}
    for value in MALFORMED:
        yield "its sense or its constant", {"constant": value}
        for field in ("cost", "lower", "upper"):
            yield "column 'x'", {"columns": (column._replace(**{field: value}), other)}
        for change in ({"lower": value}, {"upper": value}, {"entries": ((0, value),)}):
            yield "row 'r'", {"rows": (row._replace(**change),)}
    numberings = [-1], [2], [3], [0, 0], [1, 0], [0, 2], [True], [OtherInt(0)], [int64(0)], [0.0]
    for entries in (
        *(tuple((j, ONE) for j in numbers) for numbers in numberings),
        *(kind(row.entries) for kind in (list, iter, OtherTuple)),
        ((0, ONE), iter((1, ONE))),
    ):
        yield "row 'r'", {"rows": (row._replace(entries=entries),)}


def test_a_malformed_problem_is_bad_input(checker):
    assert checker.check(SMALL, PROOF)
    for place, changes in malformed_problems():
        with pytest.raises(InputError) as caught:
            checker.check(tampered(SMALL, **changes), PROOF)
        assert str(caught.value) == f"the problem is malformed in {place}; build it with Problem(...)"


def test_numbers_that_are_not_in_lowest_terms_count_at_their_value(checker):
    def unreduced(part):
        if isinstance(part, Fraction):
            return raw(6 * part.numerator, 6 * part.denominator)
        if isinstance(part, Problem | Optimal | Infeasible | Unbounded):
            return tampered(part, **{name: unreduced(value) for name, value in vars(part).items()})
        return tuple.__new__(type(part), map(unreduced, part)) if isinstance(part, tuple) else part

    for problem, certificate in proved():
        assert checker.check(unreduced(problem), unreduced(certificate))
    for problem, certificate, broken in nudged()[::5]:
        assert places(checker.check(unreduced(problem), unreduced(certificate))) == broken


def test_a_subclass_is_judged_by_one_reading_of_each_field(checker):
    class Subclass(Problem):
        pass

    assert checker.check(Subclass(SMALL.columns, SMALL.rows), PROOF)

    class Vanishing(Problem):
        rows = property(lambda self: readings.pop() if readings else ())

    readings = [SMALL.rows]
    problem = object.__new__(Vanishing)
    vars(problem).update(vars(SMALL))
    assert places(checker.check(problem, Optimal([0, 0], [0]))) == {("primal feasibility", "row", "r")}

    class Turning(Unbounded):
        ray = property(lambda self: rays.pop(0) if len(rays) > 1 else rays[0])

    rays = [(ONE,), (raw(1, -1),)]
    certificate = object.__new__(Turning)
    vars(certificate)["x"] = (ONE,)
    assert not checker.check(Problem([Column("x", 1)]), certificate)


def test_a_certificate_cannot_state_another_status_than_it_proves(checker):
    class Both(Optimal, Infeasible):
        pass

    for certificate in (tampered(PROOF, status="infeasible"), Both([1, 0], [1])):
        with pytest.raises(InputError, match=r"^check takes"):
            checker.check(SMALL, certificate)
