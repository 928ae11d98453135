"""The layers of docs/architecture.md hold, and light work loads nothing heavy."""

import ast
import re
import subprocess
import sys

import pytest

import nrdp_ref
from tests.support import ROOT

PACKAGE = ROOT / "nrdp_ref"


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_a_part_imports_only_from_its_row_and_those_above():
    table = (ROOT / "docs/architecture.md").read_text(encoding="utf-8").split("## Layers")[1].split("## ")[0]
    rows = [
        re.findall(r"`(\w+)`", line.split("|")[1]) for line in table.splitlines() if line.startswith("| `")
    ]
    depth = {"__version__": 0} | {part: number for number, row in enumerate(rows) for part in row}
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}:
        part = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for name in imports(path):
            if name.startswith("nrdp_ref."):
                assert depth[name.split(".")[1]] <= depth[part], f"{path} imports {name}"


def test_the_specification_stands_alone():
    assert {
        name.split(".")[0] for name in imports(ROOT / "proofs/specification.py")
    } <= sys.stdlib_module_names


def loaded_by(code):
    script = f"import sys; before = set(sys.modules); {code}; print(*set(sys.modules) - before)"
    return subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout.split()


CHECK = "from nrdp_ref import Optimal, Problem, check; check(Problem.from_arrays([1]), Optimal([0], []))"


@pytest.mark.parametrize("code", [CHECK, "from nrdp_ref import linprog; linprog([-1, -2], [[1, 3]], [4])"])
def test_light_work_loads_the_standard_library_only(code):
    assert {name.split(".")[0] for name in loaded_by(code)} - sys.stdlib_module_names == {"nrdp_ref"}


def test_checking_loads_nothing_of_the_solver():
    assert not [name for name in loaded_by(CHECK) if name.startswith(("nrdp_ref.simplex", "nrdp_ref.solver"))]


def test_every_public_name_exists():
    assert [name for name in nrdp_ref.__all__ if not hasattr(nrdp_ref, name)] == []
