"""What holds of the verdict on every problem."""

import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction as F

import pytest

from nrdp_ref import Claim, Column, Infeasible, Optimal, Problem, Row, Unbounded, audit, check, solve
from nrdp_ref.modelling.algebra import reduced_costs
from tests.problems import general

RANKS = {"exact": 0, "within-tolerance": 1, "wrong": 2}
counts = pytest.mark.parametrize("count", [30, pytest.param(150, marks=pytest.mark.slow)])


def solved(count, seed, change=lambda generator, problem: problem):
    generator = random.Random(seed)
    for _ in range(count):
        problem = change(generator, general(generator, generator.choice(["fractional", "whole"]), size=5))
        yield generator, problem, solve(problem).certificate


def whole_claim(problem, certificate):
    parts = dict(vars(certificate))
    if certificate.status == "optimal":
        parts["reduced_costs"] = reduced_costs(problem, certificate.y)
    return Claim(certificate.status, **parts)


def places(claim):
    for part in ("x", "y", "ray", "reduced_costs"):
        yield from ((part, k) for k in range(len(getattr(claim, part) or ())))
    if claim.objective is not None:
        yield "objective", None


def moved(claim, part, k, error):
    stated = getattr(claim, part)
    return replace(
        claim, **{part: stated + error if k is None else [*stated[:k], stated[k] + error, *stated[k + 1 :]]}
    )


def is_still_true(problem, claim):
    """A point or a ray may move where there are several. Only the checker can say so."""
    if claim.status == "infeasible":
        return bool(check(problem, Infeasible(claim.y)))
    if claim.status == "unbounded":
        return bool(check(problem, Unbounded(claim.x, claim.ray)))
    stated_costs_hold = list(claim.reduced_costs) == reduced_costs(problem, claim.y)
    return stated_costs_hold and bool(check(problem, Optimal(claim.x, claim.y, claim.objective)))


@counts
def test_changing_any_one_number_of_an_exact_claim_loses_exact(count):
    lost = Counter()
    for generator, problem, certificate in solved(count, 1):
        claim = whole_claim(problem, certificate)
        assert audit(problem, claim).verdict == "exact"
        for part, k in places(claim):
            altered = moved(claim, part, k, generator.choice([-1, 1]) * F(10) ** generator.randint(-30, 1))
            is_exact = audit(problem, altered).verdict == "exact"
            assert is_exact == is_still_true(problem, altered)
            lost[part] += not is_exact
    assert len(+lost) == 5


@counts
def test_reduced_costs_without_duals_are_exact_just_when_some_duals_give_them(count):
    verdicts = Counter()
    for generator, problem, certificate in solved(count, 2):
        if certificate.status != "optimal" or not problem.columns:
            continue
        claim = replace(whole_claim(problem, certificate), y=None)
        assert audit(problem, claim, tolerance=0).verdict == "exact"
        altered = moved(
            claim, "reduced_costs", generator.randrange(len(problem.columns)), generator.choice([-1, 1])
        )
        # y must give the stated d, and have signs that the tight bounds allow.
        sense, duals, equations = -1 if problem.maximize else 1, [], []
        for row in problem.rows:
            activity = sum(a * claim.x[j] for j, a in row.entries)
            duals.append(
                Column(
                    row.name, 0, None if activity == row.upper else 0, None if activity == row.lower else 0
                )
            )
        has_signs = True
        for j, (column, d) in enumerate(zip(problem.columns, altered.reduced_costs, strict=True)):
            entries = [(i, sense * dict(row.entries).get(j, 0)) for i, row in enumerate(problem.rows)]
            equations.append(Row(column.name, entries, column.cost - d, column.cost - d))
            has_signs &= not d or claim.x[j] == (column.lower if sense * d > 0 else column.upper)
        is_true = has_signs and solve(Problem(duals, equations)).status == "optimal"
        verdicts[verdict := audit(problem, altered).verdict] += 1
        assert verdict == ("exact" if is_true else "wrong")
    assert verdicts["wrong"] > count / 10


@counts
def test_a_larger_error_never_gets_a_better_verdict(count):
    seen = Counter()
    for generator, problem, certificate in solved(count, 3):
        claim = whole_claim(problem, certificate)
        if not (choices := list(places(claim))):
            continue
        (part, k), sign = generator.choice(choices), generator.choice([-1, 1])
        options = generator.choice([{}, {"absolute": "1e-8"}])
        errors = [sign * F(10) ** power for power in (-18, -12, -9, -7, -6, -5, -3, 0, 3, 9, 18)]
        ranks = [RANKS[audit(problem, moved(claim, part, k, error), **options).verdict] for error in errors]
        # A large change turns a ray into another one, which may be as good as the first.
        assert ranks == sorted(ranks) or part == "ray" or claim.status == "infeasible"
        assert ranks[:7] == sorted(ranks[:7])
        seen.update(ranks)
    assert len(seen) == 3


def with_a_twin(generator, problem):
    """Free the first column, and add its negative. Raising both changes no row, and not the objective."""
    if not problem.columns:
        return problem
    first, last = problem.columns[0]._replace(lower=None, upper=None), len(problem.columns)
    rows = [
        row._replace(entries=[*row.entries, (last, -dict(row.entries).get(0, 0))]) for row in problem.rows
    ]
    return replace(problem, columns=(first, *problem.columns[1:], Column("twin", -first.cost)), rows=rows)


@counts
@pytest.mark.parametrize(("number", "distances"), [(float, (3, 6, 9, 11)), (F, (9, 15, 30))])
def test_a_wrong_point_or_ray_stays_wrong_far_along_a_direction_that_changes_no_row(count, number, distances):
    tried = Counter()
    for generator, problem, certificate in solved(count, 4, with_a_twin):
        if certificate.status == "infeasible" or not problem.columns:
            continue
        part = "x" if certificate.status == "optimal" else "ray"
        # The third leaves digits that no double has.
        vector = [value + F(generator.randint(-9, 9) * 3 + 1, 3) for value in getattr(certificate, part)]
        vector[-1] = abs(vector[-1])

        def verdict(distance, vector=vector, problem=problem, part=part):
            far = [vector[0] + distance, *vector[1:-1], vector[-1] + distance]
            return audit(problem, Claim(**{part: list(map(number, far))})).verdict

        if verdict(0) == "wrong":
            tried[part] += 1
            assert [verdict(10**power) for power in distances] == ["wrong"] * len(distances)
    assert min(tried["x"], tried["ray"]) > count / 20


def badly_scaled(generator, problem):
    def factor():
        return F(generator.choice([2, 3, 10])) ** generator.randint(-12, 12)

    def times(bound, factor):
        return None if bound is None else bound * factor

    units, rows = [factor() for _ in problem.columns], []
    columns = [
        Column(name, cost * unit, times(lower, 1 / unit), times(upper, 1 / unit))
        for (name, cost, lower, upper), unit in zip(problem.columns, units, strict=True)
    ]
    for name, entries, lower, upper in problem.rows:
        scale = factor()
        rows.append(
            Row(
                name,
                [(j, a * units[j] * scale) for j, a in entries],
                times(lower, scale),
                times(upper, scale),
            )
        )
    return replace(problem, columns=columns, rows=rows)


def far_from_the_origin(generator, problem):
    """Every row and the objective then have large terms that cancel."""
    shifts = [generator.randint(-(10**14), 10**14) for _ in problem.columns]

    def shifted(constraint, shift):
        lower, upper = (None if bound is None else bound + shift for bound in constraint[2:])
        return constraint._replace(lower=lower, upper=upper)

    rows = [shifted(row, sum(a * shifts[j] for j, a in row.entries)) for row in problem.rows]
    constant = -sum(column.cost * shift for column, shift in zip(problem.columns, shifts, strict=True))
    return replace(problem, columns=list(map(shifted, problem.columns, shifts)), rows=rows, constant=constant)


@counts
@pytest.mark.parametrize("change", [with_a_twin, badly_scaled, far_from_the_origin])
def test_certified_answers_rounded_to_doubles_pass(count, change):
    statuses = Counter()
    for _, problem, certificate in solved(3 * count, 5, change):
        claim = whole_claim(problem, certificate)
        doubles = {
            part: float(value) if part == "objective" else list(map(float, value))
            for part in ("x", "y", "ray", "reduced_costs", "objective")
            if (value := getattr(claim, part)) is not None
        }
        for parts in (doubles, doubles | {"y": None}):
            report = audit(problem, Claim(claim.status, **parts))
            assert report.verdict != "wrong", str(report)
            statuses[claim.status, report.verdict] += 1
    assert statuses["optimal", "within-tolerance"] and len({status for status, _ in statuses}) == 3
