"""The trusted base is the code that runs during `check`. It is what docs/certificates.md says, and no more.

Imports cannot show this: they list code that never runs, and miss a library that is loaded by name.
"""

import ast
import pickle
import re
import subprocess
import sys
from fractions import Fraction
from functools import cache
from typing import get_args

import pytest

from nrdp_ref import (
    Branch,
    Column,
    Infeasible,
    IntegerInfeasible,
    IntegerOptimal,
    Leaf,
    Lemma,
    Optimal,
    Problem,
    Row,
    Unbounded,
)
from nrdp_ref.certificate import CUTOFF, Certificate
from nrdp_ref.rationals.long import LONG_BITS
from tests.support import ROOT

CHECKER = {"checker.py", "checking/linear.py", "checking/tree.py"}
# `__init__` is that of InputError, and `_are_long` chooses between Python's integers and GMP's.
ALWAYS = {"errors.py": {"__init__"}, "rationals/long.py": {"accelerated", "fraction", "lcm", "_are_long"}}
WITH_GMP = {"errors.py": {"optional"}, "rationals/long.py": {"gmp", "from_lowest_terms"}}
WITHOUT_GMP = {"errors.py": {"optional", "warn_of_library", "is_out_of_memory"}, "rationals/long.py": {"gmp"}}
SHORT, LONG = Fraction(1, 3), Fraction(1, 2**LONG_BITS + 1)

TRACER = """
import os, pickle, sys
import nrdp_ref
from nrdp_ref import InputError, check

pairs = pickle.load(sys.stdin.buffer)
{prelude}
package, before, ran, verdicts = os.path.dirname(nrdp_ref.__file__) + os.sep, set(sys.modules), set(), []

def record(frame, event, argument):
    if event == "call" and frame.f_code.co_filename.startswith(package):
        ran.add((frame.f_code.co_filename.removeprefix(package).replace(os.sep, "/"), frame.f_code.co_name))

sys.setprofile(record)
for problem, certificate in pairs:
    try:
        verdicts.append(bool(check(problem, certificate)))
    except InputError:
        verdicts.append(None)
sys.setprofile(None)
print(repr((verdicts, sorted(ran), sorted(set(sys.modules) - before))))
"""


def proved(t):
    """A problem and a valid certificate of each kind, with the number 0 < t < 1/2 in them."""

    def problem(cost, lower, upper, integers=()):
        return Problem([Column("x", cost)], [Row("r", [(0, 1)], lower, upper)], integers=integers)

    split, below = Branch(((0, 1),), 0), Leaf(0, ((0, 1),), ((0, -1),))
    above, at_most_one = Leaf(1, (), ((0, 1),)), [Lemma(((0, -1),), -1), Leaf(1, (), ((CUTOFF, -1),))]
    return [
        (problem(1, t, None), Optimal([t], [1], t)),
        (problem(1, None, -t), Infeasible([-t])),
        (problem(-1, t, None), Unbounded([t], [t])),
        (problem(1, t, None, [0]), IntegerOptimal([1], [split, below, *at_most_one, above], 1)),
        (problem(1, t, 1 - t, [0]), IntegerInfeasible([split, below, Leaf(0, ((0, -1),), ((0, 1),))])),
    ]


@cache
def traced(t, prelude=""):
    """Checks every certificate against every problem, and some bad input, in a fresh process.

    Returns our functions that ran, as pairs of a file and a name, and the modules that were loaded meanwhile.
    """
    valid = proved(t)
    assert {type(certificate) for _, certificate in valid} == set(get_args(Certificate))
    crossed = [(problem, certificate) for problem, _ in valid for _, certificate in valid]
    bad = [(valid[0][0], Infeasible([])), (valid[0][0], None)]
    done = subprocess.run(
        [sys.executable, "-c", TRACER.format(prelude=prelude)],
        input=pickle.dumps(valid + crossed + bad),
        capture_output=True,
        check=True,
    )
    verdicts, ran, loaded = ast.literal_eval(done.stdout.decode())
    assert verdicts[: len(valid)] == [True] * len(valid) and verdicts[-2:] == [False, None]
    return set(ran), set(loaded)


def helpers(ran):
    """The named functions outside the checker's own files. A comprehension belongs to one of them."""
    return {(file, name) for file, name in ran if file not in CHECKER and not name.startswith("<")}


def listed(*tables):
    return {(file, name) for table in tables for file, names in table.items() for name in names}


@pytest.mark.parametrize(
    ("t", "prelude", "further", "libraries"),
    [
        (SHORT, "", {}, set()),
        (LONG, "", WITH_GMP, {"gmpy2"}),
        (LONG, "sys.modules['gmpy2'] = None", WITHOUT_GMP, set()),
    ],
    ids=["short", "long", "long without gmpy2"],
)
def test_only_the_trusted_base_runs(t, prelude, further, libraries):
    ran, loaded = traced(t, prelude)
    assert {file for file, _ in ran} == CHECKER | ALWAYS.keys()
    assert helpers(ran) == listed(ALWAYS, further)
    ours = {name for name in loaded if name.startswith("nrdp_ref.")}
    assert ours == {"nrdp_ref.checking.tree"}
    assert {name.split(".")[0] for name in loaded - ours} - sys.stdlib_module_names == libraries


def test_the_trace_reaches_every_function_of_the_checker():
    ran, _ = traced(SHORT, "")
    defined = {
        (file, node.name)
        for file in CHECKER
        for node in ast.walk(ast.parse((ROOT / "nrdp_ref" / file).read_text(encoding="utf-8")))
        if isinstance(node, ast.FunctionDef)
    }
    # These two serve whoever reads the report afterwards.
    assert defined - ran == {("checker.py", "__str__"), ("checker.py", "__iter__")}


def test_the_trace_would_notice_a_conversion():
    ran, _ = traced(SHORT, "nrdp_ref.checker._is_rational = lambda v: nrdp_ref.rationals.to_fraction(v) is v")
    assert helpers(ran) - listed(ALWAYS) == {("rationals/conversion.py", "to_fraction")}


def test_the_checker_imports_only_its_data_types_its_helpers_and_the_standard_library():
    """This also covers the branches that the trace does not take."""
    files = CHECKER | ALWAYS.keys()
    imported = set()
    for file in files:
        for node in ast.walk(ast.parse((ROOT / "nrdp_ref" / file).read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                imported |= {getattr(node, "module", alias.name) for alias in node.names}
    own = {"nrdp_ref." + file.removesuffix(".py").replace("/", ".") for file in files}
    own |= {"nrdp_ref.checking", "nrdp_ref.problem", "nrdp_ref.certificate"}
    assert {name.split(".")[0] for name in imported - own} <= sys.stdlib_module_names


def test_the_manual_states_the_files_and_their_size():
    manual = (ROOT / "docs/certificates.md").read_text(encoding="utf-8")
    section = manual.split("## The trusted base")[1].split("\n## ")[0]
    files = set(re.findall(r"^\| \[.*?\]\(\.\./nrdp_ref/(.*?)\)", section, re.MULTILINE))
    assert files == {file for file, _ in traced(LONG, "")[0]}
    lines = sum(len((ROOT / "nrdp_ref" / file).read_text(encoding="utf-8").splitlines()) for file in files)
    assert f"{lines} lines" in section
    assert f"{LONG_BITS:,} bits" in section
