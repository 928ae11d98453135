"""The models and solutions in a folder, paired by name."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, NoReturn

from nrdp_ref.formats.text import extension, file_error

_MODELS = (".mps", ".lp")
_SOLUTIONS = (".sol", ".soln", ".solution", ".mst", ".json", ".xml", ".slx", ".bas", ".bss")
_LISTS = (".csv", ".tsv", ".txt", ".out")


class Pair(NamedTuple):
    model: Path
    solution: Path


def paired_files(folder: Path, ignored: Path | None = None) -> tuple[list[Pair], list[Path]]:
    """The pairs, and the unpaired files. Both files of a pair are in one folder. Hidden files are skipped."""

    def refuse(error: OSError) -> NoReturn:
        raise file_error("read", error, error.filename)

    pairs: list[Pair] = []
    files: list[Path] = []
    for parent, subfolders, names in os.walk(folder, onerror=refuse):
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        paths = [Path(parent, name) for name in sorted(names) if not name.startswith(".")]
        paths = [path for path in paths if ignored is None or path.resolve() != ignored.resolve()]
        pairs += _pairs(paths)
        files += paths
    used = {path for pair in pairs for path in pair}
    return pairs, [path for path in files if path not in used]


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
