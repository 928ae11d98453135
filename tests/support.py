"""What tests need from outside the project. A missing thing skips a test, except in CI, where it fails."""

import csv
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


def unavailable(reason):
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)


def shared(relative):
    """A path in the folder of outside test data (Netlib) that lies beside the checkout."""
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        unavailable(f"the outside test data {path} is missing")
    return path


def program(name):
    path = shutil.which(name)
    if path is None:
        unavailable(f"the program {name} is not installed")
    return path


def answers(path):
    """The rows of an answers.tsv."""
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def netlib(name):
    """The path of a Netlib problem, and its row of the answers."""
    for row in answers(shared("netlib/answers.tsv")):
        if row["file"].endswith(f"/{name}.mps.gz"):
            return shared(f"netlib/{row['file']}"), row
    raise LookupError(name)


def nrdp(*arguments, **options):
    """Run the command as a user would."""
    options = {"capture_output": True, "encoding": "utf-8", "check": False, **options}
    return subprocess.run([sys.executable, "-m", "nrdp_ref", *map(str, arguments)], **options)
