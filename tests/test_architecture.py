"""The layers of docs/architecture.md hold, and light work loads nothing heavy."""

import ast
import re
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter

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


def layers():
    """The row of each part in the table of docs/architecture.md."""
    table = (ROOT / "docs/architecture.md").read_text(encoding="utf-8").split("## Layers")[1].split("## ")[0]
    rows = [
        re.findall(r"`([\w.]+)`", line.split("|")[1]) for line in table.splitlines() if line.startswith("| `")
    ]
    return {"__version__": 0} | {part: number for number, row in enumerate(rows) for part in row}


LAYERS = layers()
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): path
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}
}


def layer_of(name):
    """The row of the innermost part that holds this module or name."""
    name = name.removeprefix("nrdp_ref.")
    return LAYERS[max((part for part in LAYERS if f"{name}.".startswith(f"{part}.")), key=len)]


def imported_by(part):
    paths = [path for module, path in MODULES.items() if f"{module}.".startswith(f"{part}.")]
    assert paths, f"there is no part {part}"
    return {name for path in paths for name in imports(path)}


def test_a_part_imports_only_from_its_row_and_those_above():
    for module, path in MODULES.items():
        for name in imports(path):
            if name.startswith("nrdp_ref."):
                assert layer_of(name) <= layer_of(module), f"{path} imports {name}"


def module_of(name):
    """The module that an import of this name runs last."""
    name = name.removeprefix("nrdp_ref.")
    while name and name not in MODULES and f"{name}.__init__" not in MODULES:
        name = name.rpartition(".")[0]
    return name if name in MODULES else f"{name}.__init__"


def circle_in(graph):
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return None


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions, and those for type checking alone, count too."""
    graph = {
        module: {module_of(name) for name in imports(path) if name.startswith("nrdp_ref.")}
        for module, path in MODULES.items()
    }
    assert circle_in(graph) is None
    graph["explaining.explanation"].add("explaining.repairing")
    assert "explaining.repairing" in circle_in(graph)


def source_folders():
    return sorted(path.parent.relative_to(PACKAGE) for path in PACKAGE.rglob("*/__init__.py"))


@pytest.mark.parametrize("folder", source_folders(), ids=str)
def test_the_tests_mirror_each_folder(folder):
    assert list((ROOT / "tests" / folder).rglob("test_*.py"))


def test_only_the_runtime_and_the_command_know_the_alarm():
    knowing = {module for module, path in MODULES.items() if "Overtime" in path.read_text(encoding="utf-8")}
    assert {module.split(".")[0] for module in knowing} == {"runtime", "cli"}


@pytest.mark.parametrize(
    ("part", "strangers"),
    [
        ("linalg", ["problem", "result", "simplex", "floating"]),
        ("simplex", ["floating", "solver"]),
        ("formats", ["simplex", "solver"]),
        ("explaining", ["auditing"]),
    ],
)
def test_a_part_knows_nothing_of(part, strangers):
    prefixes = tuple(f"nrdp_ref.{stranger}." for stranger in strangers)
    assert [name for name in imported_by(part) if name.startswith(prefixes)] == []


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


def test_a_small_solve_loads_neither_the_factorisations_nor_the_guess():
    loaded = loaded_by("from nrdp_ref import linprog; linprog([-1, -2], [[1, 3]], [4])")
    assert "nrdp_ref.simplex.engines.dense" in loaded
    assert {"nrdp_ref.linalg.lu", "nrdp_ref.floating", "nrdp_ref.simplex.baselines"}.isdisjoint(loaded)


def test_every_public_name_exists():
    assert [name for name in nrdp_ref.__all__ if not hasattr(nrdp_ref, name)] == []
