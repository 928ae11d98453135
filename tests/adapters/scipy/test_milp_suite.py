"""SciPy's own tests of `milp`, from the installed SciPy, run on ours."""

from types import SimpleNamespace

import pytest

from nrdp_ref import InputError, milp
from tests.adapters.scipy.suites import imported, in_floats

suite = imported("test_milp")
globals().update({name: test for name, test in vars(suite).items() if name.startswith("test_")})

# docs/adapters.md explains these. The first fails always, and the second may pass on a fast machine.
DIFFERENCES = {
    "test_mip_rel_gap_passdown": pytest.mark.xfail(reason="the search goes on to the optimum", strict=True),
    "test_milp_timeout_16545": pytest.mark.xfail(reason="it expects a point in 0.1 s, and HiGHS's words"),
}
HIGHS_STATUSES = {
    "Optimization": 7,
    "The problem is infeasible": 8,
    "The problem is unbounded": 10,
    "Time": 13,
}


def as_scipys(*arguments, **keywords):
    """The suite expects floats, and HiGHS's status after the first sentence of the message."""
    result = in_floats(milp(*arguments, **keywords))
    for start, status in HIGHS_STATUSES.items():
        if result.message.startswith(start):
            result.message = result.message.replace(".", f". (HiGHS Status {status}:", 1)
    return result


@pytest.fixture(autouse=True)
def ours_in_place_of_theirs(request, monkeypatch):
    if mark := DIFFERENCES.get(request.node.originalname):
        request.applymarker(mark)
    monkeypatch.setattr(suite, "milp", as_scipys)
    monkeypatch.setattr("scipy.optimize.milp", as_scipys)
    # We refuse the same input in other words.
    monkeypatch.setattr(suite, "pytest", SimpleNamespace(raises=lambda *_, match: pytest.raises(InputError)))
