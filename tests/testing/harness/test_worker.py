"""The process of the solver under test."""

import pytest

from nrdp_ref import Problem
from nrdp_ref.testing import reduce


def test_the_time_limit_holds_while_the_solver_is_imported(tmp_path):
    (module := tmp_path / "slow_import.py").write_text("import time; time.sleep(600)")
    with pytest.raises(TimeoutError, match="time limit"):
        reduce(Problem.from_arrays([1]), f"{module}:linprog", time_limit=0.3)
