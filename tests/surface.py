"""What a program can rely on, found by introspection: names, parameters, fields, flags and JSON keys.

`python -m tests.surface` stores it for this version, with pickles, in `tests/samples/released/`.
"""

import argparse
import dataclasses
import inspect
import json
import pickle
import tempfile
from importlib import import_module
from pathlib import Path

import nrdp_ref
from nrdp_ref import LimitReached, audit, explain, read, read_solution, solve
from nrdp_ref.cli.main import COMMANDS
from tests.support import ROOT, nrdp

RELEASED = ROOT / "tests/samples/released"
MODULES = ["", ".auditing", ".explaining", ".teaching", ".testing", ".transforms"]
MODULES += [".adapters.cvxpy", ".adapters.pulp", ".adapters.pyomo", ".adapters.scipy"]
MODELS = {
    "optimal": ROOT / "tests/samples/bakery.lp",
    "infeasible": ROOT / "tests/samples/infeasible.lp",
    "unbounded": ROOT / "tests/samples/unbounded.lp",
}
INTEGER = ROOT / "examples/big-m.lp"
AUDITED = ROOT / "tests/cases/solutions/max.lp", ROOT / "tests/cases/solutions/max.clp.sol"
# Below these keys stand a model's own names.
BY_NAME = {"x", "y", "ray", "shadow_prices", "reduced_costs", "coefficients", "split", "terms", "path"}


def objects():
    """One of each kind of value that a program may have pickled."""
    problems = {status: read(path) for status, path in MODELS.items()}
    audited = read(AUDITED[0])
    claim = read_solution(AUDITED[1], audited)
    found = {"problem": problems["optimal"], "claim": claim, "audit": audit(audited, claim)}
    for status, problem in problems.items():
        found[f"{status} result"] = solve(problem, rule="dantzig", trace=True)
        found[f"{status} explanation"] = explain(problem)
    found["repair"] = explain(problems["infeasible"], repair=True).repair
    found["integer result"] = solve(read(INTEGER))
    try:
        solve(problems["optimal"], rule="dantzig", pivot_limit=1)
    except LimitReached as stop:
        found["limit"] = stop
    return found


def python_interface():
    found = {"names": [], "parameters": {}, "fields": {}}
    for module in (import_module(f"nrdp_ref{suffix}") for suffix in MODULES):
        for name in module.__all__:
            _describe(found, f"{module.__name__}.{name}", getattr(module, name))
    values = objects()
    values["member"] = values["infeasible explanation"].members[0]
    values["range"] = values["optimal explanation"].cost_ranges[0]
    values["steps"] = import_module("nrdp_ref.teaching").steps(values["problem"])
    values["input error"] = nrdp_ref.InputError("cause")
    values["linprog result"] = nrdp_ref.linprog([1])
    for label, value in values.items():
        _describe(found, f"<{label}>", type(value))
        own = value if isinstance(value, dict) else getattr(value, "__dict__", ())
        found["names"] += [f"<{label}>.{name}" for name in own if not name.startswith("_")]
    return found | {"names": sorted(set(found["names"]))}


def _describe(found, name, value):
    found["names"].append(name)
    if inspect.isfunction(value) or inspect.ismethod(value):
        found["parameters"][name] = parameters(value)
    if not inspect.isclass(value):
        return
    ours = [base for base in value.__mro__ if base.__module__.startswith("nrdp_ref")]
    members = {member for base in ours for member in vars(base)}
    if members & {"__init__", "__new__"}:
        found["parameters"][name] = parameters(value)
    if issubclass(value, tuple):
        found["fields"][name] = list(value._fields)
    if dataclasses.is_dataclass(value):
        members |= {field.name for field in dataclasses.fields(value)}
    for member in sorted(members):
        if not member.startswith("_"):
            _describe(found, f"{name}.{member}", getattr(value, member, None))


def parameters(function):
    """The name, the kind and the default of each public parameter. `None` stands for no default."""
    return [
        [name, given.kind.name, None if given.default is given.empty else repr(given.default)]
        for name, given in inspect.signature(function).parameters.items()
        if not name.startswith("_")
    ]


def command_line():
    """Each command's arguments. A positional one is known by its place."""
    found = {}
    for command in COMMANDS:
        parser = argparse.ArgumentParser()
        import_module(f"nrdp_ref.cli.commands.{command}").add_arguments(parser)
        places = iter(range(1, 100))
        for action in parser._actions:
            for flag in action.option_strings or [f"#{next(places)}"]:
                found[f"{command} {flag}"] = {
                    "choices": action.choices and list(action.choices),
                    "takes a value": action.nargs != 0,
                    "required": action.required,
                }
    return found


def json_keys():
    """The path of each key that a command prints or stores."""
    texts = {
        "audit": nrdp("audit", *AUDITED, "--json").stdout,
        "integer audit": nrdp("audit", INTEGER, ROOT / "tests/samples/big-m.leak.sol", "--json").stdout,
        "integer solve": nrdp("solve", INTEGER, "--json").stdout,
        "repair": nrdp("explain", MODELS["infeasible"], "--repair", "--json").stdout,
        "vectors": nrdp("vectors", "--examples", 30).stdout,
    }
    with tempfile.TemporaryDirectory() as folder:
        certificate, basis = Path(folder, "certificate.json"), Path(folder, "basis.json")
        for status, model in MODELS.items():
            stored = "--certificate", certificate, "--save-basis", basis
            texts[f"solve {status}"] = nrdp("solve", model, "--json", "--trace", *stored).stdout
            texts[f"certificate {status}"] = certificate.read_text("utf-8")
            texts[f"basis {status}"] = basis.read_text("utf-8")
            texts[f"explain {status}"] = nrdp("explain", model, "--json").stdout
    return sorted({path for label, text in texts.items() for path in _paths(f"{label}: ", json.loads(text))})


def _paths(path, value):
    if isinstance(value, list):
        for item in value:
            yield from _paths(f"{path}[]", item)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from () if key in BY_NAME else _paths(f"{path}.{key}", item)


def current():
    return python_interface() | {"arguments": command_line(), "json": json_keys()}


def _one_entry_a_line(surface):
    def entries(part):
        if isinstance(part, list):
            return "[\n" + ",\n".join(map(json.dumps, part)) + "\n]"
        return "{\n" + ",\n".join(f"{json.dumps(key)}: {json.dumps(part[key])}" for key in part) + "\n}"

    return "{\n" + ",\n".join(f'"{key}": {entries(part)}' for key, part in surface.items()) + "\n}\n"


if __name__ == "__main__":
    # A released version's files are never rewritten.
    with open(RELEASED / f"{nrdp_ref.__version__}.json", "x", encoding="utf-8") as file:
        file.write(_one_entry_a_line(current()))
    with open(RELEASED / f"{nrdp_ref.__version__}.pickle", "xb") as file:
        pickle.dump(objects(), file, protocol=4)
