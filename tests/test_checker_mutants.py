"""`test_checker.py` fails on every mutant of the checker that behaves differently."""

import inspect

import pytest

from nrdp_ref import checker
from tests import test_checker
from tests.mutation import load, mutants

EQUIVALENT = {
    "_shape has already found the lengths equal": [
        "_primal_feasibility: for line, value in zip(lines, point.values, strict=False):",
        "_dual_feasibility: for line, multiplier in zip(lines, multipliers, strict=False):",
        "_complementary_slackness: "
        "for line, multiplier, value in zip(lines, multipliers, point.values, strict=False):",
        "_contradiction: pairs = zip(lines, multipliers, strict=False)",
        "_open_ray: for line, rate in zip(lines, direction, strict=False):",
    ],
    "the values are a list already": [
        "_conditions: multipliers = _multipliers(problem, certificate.y, []).values",
    ],
    "only the sign of a product with sense is read": [
        "_conditions: sense = -1 if problem.maximize else 2",
        "_conditions: sense = -2 if problem.maximize else 1",
    ],
    "a multiplier that is neither positive nor zero is negative": [
        "_pressed: return line.lower if multiplier > 0 else line.upper if multiplier != 0 else None",
    ],
    "a larger common denominator gives the same sum": [
        "_dot: common = 2",
        "_dot: if True:",
        "_dot: if bottom:",
        "_dot: if common:",
    ],
    "common is at least 1, and Fraction(total, 1) equals total": [
        "_dot: return total if False else Fraction(total, common)",
        "_dot: return total if common < 1 else Fraction(total, common)",
        "_dot: return total if common <= 1 else Fraction(total, common)",
        "_dot: return total if common == 0 else Fraction(total, common)",
    ],
}

TESTS = [test for name, test in vars(test_checker).items() if name.startswith("test_")]


def survives(source):
    try:
        module = load(source)
        for test in reversed(TESTS):
            test(module)
    except (Exception, pytest.fail.Exception):
        return False
    return True


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::SyntaxWarning")
def test_only_equivalent_mutants_survive():
    source = inspect.getsource(checker)
    assert survives(source)
    tried = list(mutants(source))
    survivors = sorted(name for name, mutant in tried if survives(mutant))
    reasons = {name: reason for reason, names in EQUIVALENT.items() for name in names}
    print(f"\n{len(tried)} mutants, {len(tried) - len(survivors)} killed. The others:")
    for name in survivors:
        print(f"{name}\n    {reasons.get(name, 'NOT KNOWN TO BE EQUIVALENT')}")
    assert survivors == sorted(reasons)
