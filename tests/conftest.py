"""What every test runs under. Both Hypothesis profiles are seeded, and `quick` is the default."""

import pytest
from hypothesis import HealthCheck, settings

from nrdp_ref.integer.tuning import TECHNIQUES

settings.register_profile(
    "quick",
    max_examples=100,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile("long", settings.get_profile("quick"), max_examples=2_000)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def terminal_of_80_columns(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")


@pytest.fixture
def plain_search(monkeypatch):
    """Branch and bound with no presolve, cuts or dives, so that a modest problem has a large tree."""
    monkeypatch.setattr("nrdp_ref.integer.tuning.TURNED_OFF", set(TECHNIQUES))


@pytest.fixture
def no_heuristics(monkeypatch, plain_search):
    monkeypatch.setattr("nrdp_ref.integer.heuristics.schedule.Heuristics.due_work", lambda self: ())


@pytest.fixture
def prepared_at_once(monkeypatch):
    """Even a small problem starts with presolve and cuts, and HiGHS's MIP solver gives it no point."""
    monkeypatch.setattr("nrdp_ref.integer.tuning.EXACT_NODES", 0)
    monkeypatch.setattr("nrdp_ref.integer.heuristics.schedule.Heuristics.due_work", lambda self: ())
