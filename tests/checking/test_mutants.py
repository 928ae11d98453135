"""Each checker's tests fail on every mutant of it that behaves differently."""

import inspect

import pytest

from nrdp_ref import checker
from nrdp_ref.checking import tree as tree_checker
from tests.checking import test_linear as test_checker
from tests.checking import test_tree as test_tree_checker
from tests.checking.mutation import load, mutants

EQUIVALENT = {
    "neither None nor 0 is a status": ["check: status = getattr(certificate, 'status', 0)"],
    "_shape has already found the lengths equal": [
        "_primal_feasibility: for constraint, value in zip(constraints, point, strict=False):",
        "_dual_feasibility: for constraint, (sign, _) in zip(constraints, multipliers, strict=False):",
        "_complementary_slackness: "
        "for constraint, (sign, _), value in zip(constraints, multipliers, point, strict=False):",
        "_contradiction: pairs = zip(constraints, multipliers, strict=False)",
        "_open_ray: for constraint, (rate, _) in zip(constraints, direction, strict=False):",
    ],
    "the only other name that gets here, objective, sorts before tree": [
        "_shape: numbers = part if name in lengths else () if part is None or name >= 'tree' else (part,)",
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
        "_contradiction: weights = tuple((Fraction(top * cofactors[bottom]) for _, (top, bottom) in terms))",
        "_integrality: if x[j].numerator % x[j].denominator:",
        "_products: total, common = (total * bottom, common * bottom)",
    ],
    "a row whose multiplier is zero adds nothing": [
        "_multipliers: for j, coefficient in row.entries if True else ():",
    ],
}

EQUIVALENT_FOR_TREES = {
    "there is a bound and a multiplier for each column": [
        "_WholeProblem: total = "
        "_selected_sum([*((row[1:], y) for row, y in used), *zip(self._bounds, reduced, strict=False)])",
    ],
    "the multiplier is not zero here": [
        "_selected_sum: if (bound := (lower if multiplier > -1 else upper)) is None:",
        "_selected_sum: if (bound := (lower if multiplier >= 0 else upper)) is None:",
    ],
    "the path is empty at the root": [
        "flaws: awaited: list[tuple[int, list[_Bounded]]] = [(-1, [])]",
        "flaws: awaited: list[tuple[int, list[_Bounded]]] = [(1, [])]",
    ],
    "a set is only faster": ["flaws: whole, integers = (_WholeProblem(problem), problem.integers)"],
}


def survives(source, suite):
    tests = [test for name, test in vars(suite).items() if name.startswith("test_")]
    try:
        module = load(source)
        for test in reversed(tests):
            test(module)
    except (Exception, pytest.fail.Exception):
        return False
    return True


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::SyntaxWarning")
@pytest.mark.parametrize(
    ("module", "suite", "equivalent"),
    [(checker, test_checker, EQUIVALENT), (tree_checker, test_tree_checker, EQUIVALENT_FOR_TREES)],
    ids=["checker", "tree_checker"],
)
def test_only_equivalent_mutants_survive(module, suite, equivalent):
    source = inspect.getsource(module)
    assert survives(source, suite)
    tried = list(mutants(source))
    survivors = sorted(name for name, mutant in tried if survives(mutant, suite))
    reasons = {name: reason for reason, names in equivalent.items() for name in names}
    print(f"\n{len(tried)} mutants, {len(tried) - len(survivors)} killed. The others:")
    for name in survivors:
        print(f"{name}\n    {reasons.get(name, 'NOT KNOWN TO BE EQUIVALENT')}")
    assert survivors == sorted(reasons)
