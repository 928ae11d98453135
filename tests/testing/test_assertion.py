"""`assert_correct` accepts every honest answer, and explains every other."""

from fractions import Fraction

import pytest
import scipy.optimize

from nrdp_ref import Claim, InputError, Problem, linprog, read
from nrdp_ref.modelling.edits import relaxation
from nrdp_ref.testing import assert_correct, reduce
from tests.cli.misbehaving import ignores_integrality
from tests.support import ROOT

KNAPSACK = read(ROOT / "tests/cases/integer/knapsack.lp")
EDGE = Problem.from_named({"x": 1, "y": 1}, {"cap": ({"x": 1, "y": 1}, "<=", 2)}, maximize=True)
INFEASIBLE = Problem.from_named({"x": 1}, {"cap": ({"x": 1}, "<=", -1)})
UNBOUNDED = Problem.from_named({"x": -1})


def returning(**result):
    return lambda c, **model: result


def failure(problem, answer, **options):
    with pytest.raises(AssertionError) as caught:
        assert_correct(problem, answer, **options)
    return str(caught.value)


@pytest.mark.parametrize("x", [[2, 0], [0, 2], [0.5, 1.5], [2 + 1e-9, 0]])
def test_any_optimal_point_passes_but_not_with_another_objective(x):
    assert_correct(EDGE, Claim("optimal", x, 2, [1]))
    assert "objective" in failure(EDGE, Claim("optimal", x, 3, [1]))


def test_the_tolerance_is_the_callers():
    assert "row 'cap'" in failure(EDGE, Claim("optimal", [2 + 1e-9, 0]), tolerance=0)


@pytest.mark.parametrize(
    "hedge",
    [
        Claim("infeasible-or-unbounded"),
        returning(status=4),
        returning(status=4, message="The problem is unbounded or infeasible."),
    ],
)
def test_infeasible_or_unbounded_passes_only_where_it_is_true(hedge):
    assert_correct(INFEASIBLE, hedge)
    assert_correct(UNBOUNDED, hedge)
    assert "but the problem is optimal" in failure(EDGE, hedge)


def test_a_failure_shows_the_problem_the_claim_and_the_truth():
    text = failure(EDGE, Claim("optimal", [1, 0], 1))
    assert "Maximize\n obj: + 1 x + 1 y\nSubject To\n cap: + 1 x + 1 y <= 2\nEnd\n" in text
    assert "claimed: optimal, objective 1\n  point: x = 1, y = 0\n" in text
    assert "true, with a checked certificate: optimal, objective 2\n" in text
    assert "  duals: cap = 1\n" in text and "1 worse than the optimum" in text


def test_a_problem_with_no_decimal_form_can_be_shown():
    assert "1/3 x" in failure(Problem.from_named({"x": Fraction(1, 3)}), Claim("unbounded"))


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda c, **model: 1 / 0, "ZeroDivisionError: division by zero"),
        (lambda c, **model: (0, [0, 0]), "the status must be 0, 1, 2, 3 or 4, not None"),
        (returning(status=0, fun=-2), "x is missing"),
        (returning(status=0, x=[2], fun=-2), "x has 1 entries"),
        (returning(status=0, x=[2, float("nan")], fun=-2), "has nan in x"),
        (returning(status=0, x=[2, 0], fun=-2, success=False), "but success is False"),
        (returning(status=0, x=[2, 0], fun=-2, ineqlin={"marginals": [1]}), "the opposite sign"),
        (returning(status=0, x=[2, 0], fun=-2, ineqlin={"marginals": []}), "has 0 entries, not 1"),
        (returning(status=4, message="numerical trouble"), "gives up with status 4"),
        (lambda c, **model: Claim("infeasible"), "claims infeasible"),
    ],
)
def test_whatever_a_function_does_wrong_is_shown_with_the_problem(function, message):
    text = failure(EDGE, function)
    assert message in text and "Minimize\n obj: - 1 x - 1 y" in text


@pytest.mark.parametrize(("problem", "answer"), [(Claim("optimal"), EDGE), (EDGE, "optimal")])
def test_wrong_arguments_are_no_finding(problem, answer):
    with pytest.raises(InputError):
        assert_correct(problem, answer)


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
