"""What tests need from outside the project: system programs, and the data that docs/testing.md describes."""

import csv
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from nrdp_ref.rationals import abbreviate

ROOT = Path(__file__).resolve().parent.parent


def unavailable(reason):
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)


def data_folder():
    """Without it a test skips, in CI too. Where it is present, all of it must be."""
    setting = os.environ.get("NRDP_TEST_DATA")
    if setting is None and (ROOT.parent / "shared").is_dir():
        return ROOT.parent / "shared"
    if not setting:
        pytest.skip("needs the Netlib and MIPLIB problems; set NRDP_TEST_DATA as docs/testing.md says")
    if not Path(setting).is_dir():
        pytest.fail(f"NRDP_TEST_DATA is {setting}, which is no folder; correct it, or unset it")
    return Path(setting).resolve()


def outside_model(relative):
    """A model in the data folder, under any of the endings with which COIN-OR distributes them."""
    stem = data_folder() / relative
    for ending in (".mps.gz", ".mps", ".gz"):
        if (path := stem.with_name(stem.name + ending)).is_file():
            return path
    return unavailable(f"the data folder lacks {stem}.mps; see NRDP_TEST_DATA in docs/testing.md")


def program(name):
    path = shutil.which(name)
    if path is None:
        unavailable(f"the program {name} is not installed")
    return path


def answers(path):
    """The rows of an answers.tsv."""
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


NETLIB = answers(ROOT / "tests/samples/netlib.tsv")


def listed(objective):
    """As that table has it: whole if it is short, and otherwise by the ends and lengths of its two terms."""
    return "-" if objective is None else abbreviate(objective, 120)


def netlib(name):
    """The path of a Netlib problem, such as `afiro` or `infeasible/greenbea`, and its row of the table."""
    (row,) = (row for row in NETLIB if f"/{row['problem']}".endswith(f"/{name}"))
    return outside_model(f"netlib/{row['problem']}"), row


def nrdp(*arguments, **options):
    """Run the command as a user would."""
    options = {"capture_output": True, "encoding": "utf-8", "check": False, **options}
    return subprocess.run([sys.executable, "-m", "nrdp_ref", *map(str, arguments)], **options)
