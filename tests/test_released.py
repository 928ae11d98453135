"""What was released keeps working. The stored lists may gain entries, and never lose one."""

import json
import pickle
import subprocess
import sys

import pytest

from nrdp_ref import Row, audit, check, read, solve
from nrdp_ref.teaching import steps
from tests import surface

LISTS = sorted(surface.RELEASED.glob("*.json"))
PICKLES = sorted(surface.RELEASED.glob("*.pickle"))


def keeps_calls_working(old, new):
    """The old parameters are unchanged, positional ones in their places, and every new one is optional."""
    positional = [parameter for parameter in old if "POSITIONAL" in parameter[1]]
    added = [parameter for parameter in new if parameter not in old]
    return (
        new[: len(positional)] == positional
        and all(parameter in new for parameter in old)
        and all(default is not None or kind.startswith("VAR_") for _, kind, default in added)
    )


def keeps_commands_working(old, new):
    return (
        new["takes a value"] == old["takes a value"]
        and new["required"] <= old["required"]
        and (new["choices"] is None or set(old["choices"] or [None]) <= set(new["choices"]))
    )


def breaks(old, new):
    for part in ("names", "json"):
        yield from sorted(set(old[part]) - set(new[part]))
    for part, keeps in (
        ("parameters", keeps_calls_working),
        ("fields", list.__eq__),
        ("arguments", keeps_commands_working),
    ):
        for name, was in old[part].items():
            if name not in new[part] or not keeps(was, new[part][name]):
                yield name
    commands = {name.split()[0] for name in old["arguments"]}
    for name, argument in new["arguments"].items():
        if argument["required"] and name not in old["arguments"] and name.split()[0] in commands:
            yield name


@pytest.fixture(scope="module")
def current():
    return surface.current()


def test_the_first_release_is_on_record():
    assert (LISTS[0].stem, PICKLES[0].stem) == ("0.1.0", "0.1.0")


@pytest.mark.parametrize("path", LISTS, ids=lambda path: path.stem)
def test_nothing_released_is_lost(path, current):
    assert list(breaks(json.loads(path.read_text("utf-8")), current)) == []


OPTIONAL, NEEDED = ["new", "POSITIONAL_OR_KEYWORD", "()"], ["new", "KEYWORD_ONLY", None]
FLAG = {"choices": None, "takes a value": True, "required": False}


@pytest.mark.parametrize(
    ("change", "broken"),
    [
        (lambda new: new["names"].append("nrdp_ref.new"), []),
        (lambda new: new["json"].append("audit: .new"), []),
        (lambda new: new["parameters"]["nrdp_ref.Problem"].append(OPTIONAL), []),
        (lambda new: new["arguments"].update({"solve --new": FLAG}), []),
        (lambda new: new["arguments"]["solve --rule"]["choices"].append("new"), []),
        (lambda new: new["names"].remove("nrdp_ref.Result.duals"), ["nrdp_ref.Result.duals"]),
        (lambda new: new["json"].remove("audit: .verdict"), ["audit: .verdict"]),
        (lambda new: new["parameters"]["nrdp_ref.Problem"].insert(1, OPTIONAL), ["nrdp_ref.Problem"]),
        (lambda new: new["parameters"]["nrdp_ref.solve"].append(NEEDED), ["nrdp_ref.solve"]),
        (lambda new: new["parameters"]["nrdp_ref.solve"].pop(), ["nrdp_ref.solve"]),
        (lambda new: new["fields"]["nrdp_ref.Row"].append("new"), ["nrdp_ref.Row"]),
        (lambda new: new["arguments"].pop("solve --trace"), ["solve --trace"]),
        (lambda new: new["arguments"]["solve --rule"]["choices"].pop(), ["solve --rule"]),
        (lambda new: new["arguments"].update({"solve #2": FLAG | {"required": True}}), ["solve #2"]),
    ],
)
def test_an_addition_passes_and_a_loss_does_not(change, broken):
    old, new = (json.loads(LISTS[0].read_text("utf-8")) for _ in range(2))
    change(new)
    assert list(breaks(old, new)) == broken


@pytest.mark.parametrize("path", PICKLES, ids=lambda path: path.stem)
def test_pickles_load_in_a_fresh_process(path):
    script = "import pickle, sys; pickle.load(sys.stdin.buffer)"
    subprocess.run([sys.executable, "-c", script], input=path.read_bytes(), check=True)


@pytest.mark.parametrize("path", PICKLES, ids=lambda path: path.stem)
def test_pickles_are_whole(path):
    old, new = pickle.loads(path.read_bytes()), surface.objects()
    assert {label: type(value) for label, value in old.items()} == {label: type(new[label]) for label in old}
    assert old["problem"] == new["problem"]
    for status in surface.MODELS:
        result, explanation = old[f"{status} result"], old[f"{status} explanation"]
        assert result == new[f"{status} result"]
        assert check(result.problem, result.certificate)
        assert explanation.to_json()["status"] == status
        assert str(explanation).lower().startswith(status)
        assert (explanation.rows, explanation.bounds) == tuple(
            getattr(new[f"{status} explanation"], name) for name in ("rows", "bounds")
        )
    assert all(old[label] == new[label] for label in old.keys() & {"repair", "integer result"})
    assert (old["claim"].x, old["claim"].y) == (new["claim"].x, new["claim"].y)
    assert old["audit"].to_json()["verdict"] == "within-tolerance"
    assert "within-tolerance" in str(old["audit"])
    assert solve(old["problem"], start=old["limit"].basis).objective == old["optimal result"].objective


def test_pickles_of_objects_whose_modules_have_moved_still_work():
    """These were stored by version 0.2.0."""
    path = surface.RELEASED.parent / "pickles/0.2.0.pickle"
    script = "import pickle, sys; [print(value) for value in pickle.load(sys.stdin.buffer).values()]"
    subprocess.run(
        [sys.executable, "-X", "utf8", "-c", script], input=path.read_bytes(), capture_output=True, check=True
    )
    old = pickle.loads(path.read_bytes())
    reduction = old["reduction"]
    assert reduction.fault.startswith("wrong: claims infeasible") and reduction.fault in str(reduction)
    assert check(reduction.problem, reduction.certificate)
    assert str(old["steps"]) == str(steps(old["steps"].result.problem))
    assert list(old["linprog"].x) == [4, 0] and not old["check"] and old["input error"].line == 3
    assert old["integer optimum"].to_json()["status"] == "optimal"
    assert old["no integer point"].repair.total == 1
    assert (old["integer audit"].to_json()["best"], old["integer audit"].best_values) == ("700", None)
    assert audit(old["integer audit"].truth.problem, old["list claim"]).verdict == "wrong"
    assert old["integer limit"].objective == 900


def test_a_ranged_row_that_was_written_as_lp_reads_back_as_one_row():
    assert read(surface.RELEASED / "range.0.1.0.lp").rows == (Row("r", ((0, 1),), 1, 2),)
