"""The models and solutions in a folder, paired by name."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, NoReturn

from nrdp_ref.errors import InputError
from nrdp_ref.formats.text import extension, file_error

_MODELS = (".mps", ".lp")
_SOLUTIONS = (".sol", ".soln", ".solution", ".mst", ".json", ".xml", ".slx", ".bas", ".bss")
_LISTS = (".csv", ".tsv", ".txt", ".out")


class Pair(NamedTuple):
    model: Path
    solution: Path


def paired_files(folder: str, report: str | None = None) -> tuple[list[Pair], list[str]]:
    """The pairs, and the names of the unpaired files. A pair shares a subfolder. Hidden files are skipped.

    `report` is the JUnit file to be written. One from an earlier run is not a solution, whatever its name.
    """

    def refuse(error: OSError) -> NoReturn:
        raise file_error("read", error, error.filename)

    ignored = Path(report).resolve() if report and _is_junit(report) else None
    pairs: list[Pair] = []
    files: list[Path] = []
    for parent, subfolders, names in os.walk(Path(folder), onerror=refuse):
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        paths = [Path(parent, name) for name in sorted(names) if not name.startswith(".")]
        paths = [path for path in paths if ignored is None or path.resolve() != ignored]
        pairs += _pairs(paths)
        files += paths
    used = {path for pair in pairs for path in pair}
    if not pairs:
        cause = "there is no model with a solution here; name each pair alike, such as a.mps and a.sol"
        raise InputError(cause, folder)
    if report and Path(report).resolve() in {path.resolve() for path in used}:
        raise InputError("this would overwrite a model or a solution; choose another name", report)
    return pairs, [name_in(folder, path) for path in files if path not in used]


def name_in(folder: str, path: Path) -> str:
    return path.relative_to(folder).as_posix()


def _is_junit(path: str) -> bool:
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return b"<testsuites" in file.read(200)


def _pairs(paths: list[Path]) -> Iterator[Pair]:
    """`a.lp` goes with `a.sol`, `a.highs.sol` and `a.lp.sol`. The longest name that fits wins."""
    models = defaultdict(list)
    for path in paths:
        if (kind := extension(path)) in _MODELS:
            stem = path.name[: path.name.lower().rindex(kind)]
            for name in {stem, path.name[: len(stem + kind)], path.name}:
                models[name].append(path)
    for path in paths:
        if extension(path) in _SOLUTIONS + _LISTS:
            name = path.name
            while name and name not in models:
                name = name.rpartition(".")[0]
            yield from (Pair(model, path) for model in models.get(name, []))
