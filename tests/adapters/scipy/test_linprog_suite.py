"""SciPy's own tests of `linprog`, from the installed SciPy, run on ours."""

from typing import ClassVar

import pytest

from nrdp_ref import InputWarning, linprog
from tests.adapters.scipy.suites import imported, in_floats

suite = imported("test_linprog")

# docs/adapters.md explains each of these.
DIFFERENCES = {
    "test_type_error": "bad input raises InputError, a ValueError",
    "test_invalid_option_values": "a bad limit is refused, and tolerances are not read",
    "test_integrality_without_highs": "integrality is honoured under every method",
    "test_mip_rel_gap_passdown": "the search never stops short of the optimum",
    "test_semi_continuous": "semi-continuous variables are refused",
    "test_maxiter": "the problem takes no more pivots than the limit",
    "test_optimize_result": "nit is 0 when the floating-point basis is already optimal",
    "test_bug_8174_2": "the data are infeasible by less than SciPy's tolerance",
}
FEASIBLE_ONLY_AS_DECIMALS = {"test_enzo_example_b", "test_bug_6690"}


@pytest.fixture(autouse=True)
def ours_in_place_of_theirs(request, monkeypatch):
    name = request.node.originalname
    if name in DIFFERENCES:
        request.applymarker(pytest.mark.xfail(reason=DIFFERENCES[name], strict=True))

    def rounded(*arguments, **keywords):
        if name in FEASIBLE_ONLY_AS_DECIMALS:
            assert linprog(*arguments, **keywords).status == 2
            keywords["options"] = {"floats": "decimal"}
        return in_floats(linprog(*arguments, **keywords))

    monkeypatch.setattr(suite, "linprog", rounded)
    monkeypatch.setattr("scipy.optimize.linprog", rounded)
    monkeypatch.setattr(suite, "OptimizeWarning", InputWarning)


class TestSciPy(suite.TestLinprogHiGHSSimplexDual):
    method = "highs"
    # Without this the suite expects a presolve to answer some problems in no iterations.
    options: ClassVar = {"presolve": False}

    @pytest.mark.slow
    def test_marginals(self):
        super().test_marginals()


class TestSciPyIntegers(suite.TestLinprogHiGHSMIP):
    @pytest.mark.slow
    def test_mip1(self):
        super().test_mip1()
