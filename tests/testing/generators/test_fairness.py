"""Integer programs that floating point cannot be blamed for are dropped."""

from nrdp_ref import Problem, solve
from nrdp_ref.testing.generators.fairness import is_fair


def test_an_integer_point_that_is_feasible_only_within_a_tolerance_is_unfair():
    near, clear = (Problem.from_arrays([-1], [[0.1]], [rhs], integrality=1) for rhs in (0.3, 0.35))
    assert is_fair(clear, solve(clear).certificate) and not is_fair(near, solve(near).certificate)


def test_a_near_miss_is_unfair_even_where_it_gains_little():
    problem = Problem.from_arrays([-1, -10_000], [[0.1, 0]], [0.3], bounds=(0, 3), integrality=1)
    assert not is_fair(problem, solve(problem).certificate)
