"""The tests fail on every mutant of the checker's modules that behaves differently."""

import inspect

import pytest

from nrdp_ref import checker
from nrdp_ref.checking import linear, tree
from tests.checking import test_linear, test_tree
from tests.checking.mutation import load, mutants

EQUIVALENT = {
    "neither None nor 0 is a status": ["check: status = getattr(certificate, 'status', 0)"],
    "the only other name that gets here, objective, sorts before tree": [
        "_shape: numbers = part if name in lengths else () if part is None or name >= 'tree' else (part,)",
    ],
}

EQUIVALENT_FOR_LINEAR = {
    "_shape has already found the lengths equal": [
        "primal_feasibility: for constraint, value in zip(constraints, point, strict=False):",
        "dual_feasibility: for constraint, (sign, _) in zip(constraints, multipliers, strict=False):",
        "complementary_slackness: "
        "for constraint, (sign, _), value in zip(constraints, multipliers, point, strict=False):",
        "contradiction: pairs = zip(constraints, multipliers, strict=False)",
        "open_ray: for constraint, (rate, _) in zip(constraints, direction, strict=False):",
    ],
    "a number that is neither positive nor zero is negative": [
        "_selected_bound: return constraint.lower if sign > 0 else constraint.upper if sign != 0 else None",
    ],
    "a larger common denominator gives the same sum": [
        "_products: total, common = (0, 2)",
        "_products: if True:",
        "_products: if bottom:",
        "_products: if common:",
        "_common_multiple: levels.append((level := [lcm(*level[k:k + 3]) for k in range(0, len(level), 2)]))",
    ],
    "GMP's integers are only faster": [
        "contradiction: weights = tuple((Fraction(top * cofactors[bottom]) for _, (top, bottom) in terms))",
        "integrality: if x[j].numerator % x[j].denominator:",
        "_products: total, common = (total * bottom, common * bottom)",
    ],
    "a row whose multiplier is zero adds nothing": [
        "multipliers_of: for j, coefficient in row.entries if True else ():",
    ],
}

EQUIVALENT_FOR_TREES = {
    "a goal with no weight adds nothing": [
        "_ScaledProblem: for row, multiplier in [*used, (goal, -leaf.weight)] if True else used:",
    ],
    "the upper bound of a goal is never read": [
        "_ScaledProblem: self.claim = _ScaledRow(costs, *_bounds_times(cutoff, 0, scale * unit))",
    ],
    "a well-formed leaf cites no place before the cutoff": [
        "_ScaledProblem: "
        "used += [(self._assumption if depth <= CUTOFF else path[depth], y) for depth, y in leaf.path]",
    ],
    "the multiplier is not zero here": [
        "_selected_sum: if (bound := (lower if multiplier > -1 else upper)) is None:",
        "_selected_sum: if (bound := (lower if multiplier >= 0 else upper)) is None:",
    ],
    "the path is empty at the root": [
        "flaws: awaited: list[tuple[int, list[_ScaledRow], _ScaledRow]] = [(-1, [], scaled.claim)]",
        "flaws: awaited: list[tuple[int, list[_ScaledRow], _ScaledRow]] = [(1, [], scaled.claim)]",
    ],
    "a set is only faster": ["flaws: integers, columns = (problem.integers, range(len(problem.columns)))"],
}


def checker_with_linear(source):
    """A copy of the checker that calls this version of `linear`."""
    module = load(inspect.getsource(checker))
    module.linear = load(source)
    return module


def survives(source, build, suite):
    tests = [test for name, test in vars(suite).items() if name.startswith("test_")]
    try:
        module = build(source)
        for test in reversed(tests):
            test(module)
    except (Exception, pytest.fail.Exception):
        return False
    return True


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::SyntaxWarning")
@pytest.mark.parametrize(
    ("module", "build", "suite", "equivalent"),
    [
        (checker, load, test_linear, EQUIVALENT),
        (linear, checker_with_linear, test_linear, EQUIVALENT_FOR_LINEAR),
        (tree, load, test_tree, EQUIVALENT_FOR_TREES),
    ],
    ids=["checker", "linear", "tree"],
)
def test_only_equivalent_mutants_survive(module, build, suite, equivalent):
    source = inspect.getsource(module)
    assert survives(source, build, suite)
    tried = list(mutants(source))
    survivors = sorted(name for name, mutant in tried if survives(mutant, build, suite))
    reasons = {name: reason for reason, names in equivalent.items() for name in names}
    print(f"\n{len(tried)} mutants, {len(tried) - len(survivors)} killed. The others:")
    for name in survivors:
        print(f"{name}\n    {reasons.get(name, 'NOT KNOWN TO BE EQUIVALENT')}")
    assert survivors == sorted(reasons)
