"""Whatever HiGHS says of a node, only an exact proof prunes it."""

import random

import pytest

from nrdp_ref import solve
from nrdp_ref.floating.highs.nodes import Estimate, NodeGuesser
from tests.integer.problems import enumerated
from tests.integer.structured import FAMILIES

LIES = {
    "no answer": lambda draw, estimate: None,
    "infeasible": lambda draw, estimate: Estimate(estimate.duals),
    "noisy duals": lambda draw, e: e._replace(duals=[y + draw.gauss(0, 0.1) for y in e.duals]),
    "a high value": lambda draw, estimate: estimate._replace(value=1e9),
    "an integer point": lambda draw, estimate: estimate._replace(x=[float(round(v)) for v in estimate.x]),
    "a stray point": lambda draw, estimate: estimate._replace(x=[v + draw.gauss(0, 2) for v in estimate.x]),
}


@pytest.mark.parametrize("lie", LIES)
def test_a_false_estimate_changes_no_answer(lie, prepared_at_once, monkeypatch):
    draw, honest, told = random.Random(0), NodeGuesser.estimate, []

    def estimate(self, bounds):
        if (found := honest(self, bounds)) is None or draw.random() < 0.5:
            return found
        told.append(lie)
        return LIES[lie](draw, found)

    monkeypatch.setattr(NodeGuesser, "estimate", estimate)
    for problem in [family(random.Random(seed)) for family in FAMILIES for seed in range(5)]:
        result = solve(problem)
        assert (result.status, result.objective) == enumerated(problem)
    assert len(told) >= 10
