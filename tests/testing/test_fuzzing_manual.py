"""The code in docs/fuzzing.md runs as it is printed."""

import re
import shutil
import subprocess
import sys

import pytest

from nrdp_ref import Problem
from nrdp_ref.testing import assert_correct
from tests.support import ROOT, nrdp

pytestmark = pytest.mark.slow

MANUAL = (ROOT / "docs" / "fuzzing.md").read_text(encoding="utf-8")
SUITE, WRAPPERS = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)
BATCH = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text("utf-8"), re.DOTALL)[-1]


def test_the_test_suite_passes_a_right_solver_and_fails_a_wrong_one(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "tests/samples/findings.0.1.0", tmp_path / "tests/fixed")
    monkeypatch.chdir(tmp_path)

    def suite_for(definition):
        names = {}
        exec(SUITE.replace("from my_solver import linprog", definition), names)
        return names["test_my_solver"]

    suite_for("from nrdp_ref import linprog")()
    with pytest.raises(AssertionError, match="claims infeasible"):
        suite_for("def linprog(c, **model): return {'status': 2}")()


@pytest.mark.parametrize("wrapper", ["with_sympy", "with_scs"])
def test_the_wrappers_report_each_status(wrapper):
    names = {}
    exec(WRAPPERS, names)
    for cost, rhs in ((1, 3), (1, -1), (-1, 3)):
        problem = Problem.from_arrays([cost, -1], [[0, 2]], [rhs], bounds=[(1, None), (0, 5)])
        assert_correct(problem, names[wrapper], tolerance=1e-3)


def test_the_batch_prints_each_objective(tmp_path):
    (tmp_path / "batch.py").write_text(BATCH)
    output = subprocess.check_output([sys.executable, tmp_path / "batch.py"], text=True).split()
    assert output[:2] == ["1", "14"] and len(output) == 8


def test_the_commands_of_the_ci_recipe_pass(tmp_path):
    (tmp_path / "my_solver.py").write_text("from nrdp_ref import linprog")
    for folder in ("fixed", "known"):
        shutil.copytree(ROOT / "tests/samples/findings.0.1.0", tmp_path / "tests" / folder)
    commands = re.findall(r"- run: nrdp ([^#\n]*)", MANUAL)
    assert [nrdp(*command.split(), "--examples", 20, cwd=tmp_path).returncode for command in commands] == [
        0,
        0,
    ]
    assert sorted(path.name for path in tmp_path.glob("*.xml")) == ["fuzz.xml", "replay.xml"]
