"""The shortcuts of the command leave nothing behind, and hide no failure."""

import os
import subprocess
import sys
from random import Random

import pytest

from benchmarks.hard import markov
from nrdp_ref import write
from tests.support import ROOT, nrdp


def test_gmpy2_works_and_the_stand_in_is_gone():
    code = (
        "import sys; from nrdp_ref.cli.preloading import preload_gmpy2; preload_gmpy2(); "
        "print(sys.modules['gmpy2'].mpz(6) // 2); "
        "import importlib.metadata as real; print(real.version('gmpy2')[0].isdigit())"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["3", "True"]


def test_a_broken_gmpy2_still_gives_its_warning(tmp_path):
    (tmp_path / "gmpy2.py").write_text("raise OSError('no such library')")
    write(markov(180, 6, Random(0)), model := tmp_path / "model.mps")
    run = nrdp("solve", model, env={**os.environ, "PYTHONPATH": str(tmp_path)})
    assert run.stdout == nrdp("solve", model).stdout != ""
    assert "warning: gmpy2 failed with OSError('no such library')" in run.stderr


@pytest.mark.parametrize("has_moved", [False, True])
def test_highspy_loads_without_numpy_or_else_in_the_ordinary_way(has_moved):
    code = f"""
import sys
from nrdp_ref.cli import main, preloading
if {has_moved}:
    preloading._HIGHSPY_NAMES += ("NoSuchName",)
main.main()
print("numpy" in sys.modules)
import highspy
print(highspy.Highs().getNumCol())
"""
    command = [sys.executable, "-c", code, "solve", ROOT / "examples/workshop.lp", "--start", "float"]
    output = subprocess.check_output(command, text=True)
    assert "Guesses:    highs\n" in output and output.split()[-2:] == [str(has_moved), "0"]
