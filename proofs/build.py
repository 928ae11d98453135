"""Compile the Coq proofs in a temporary folder, and fail unless every statement rests on no assumption.

Usage: python proofs/build.py [FOLDER]
"""

from __future__ import annotations

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

STATEMENT = re.compile(r"\b(?:Theorem|Corollary|Lemma)\s+([\w']+)[^.]*?:")
CLOSED = "Closed under the global context"


def run(folder: Path, *command: str) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=False)
    if done.returncode:
        sys.exit(f"{' '.join(command)} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def compile_all(folder: Path) -> list[Path]:
    """The source files, each after those that it needs."""
    names = sorted(path.name for path in folder.glob("*.v"))
    ordered = run(folder, "coqdep", "-Q", ".", "NRDP", "-sort", *names).split()
    for name in ordered:
        run(folder, "coqc", "-Q", ".", "NRDP", name)
    return [folder / name for name in ordered]


def assumptions(folder: Path, sources: list[Path]) -> dict[str, str]:
    """What Print Assumptions says of each theorem, corollary and lemma."""
    names = [f"{path.stem}.{name}" for path in sources for name in STATEMENT.findall(path.read_text("utf-8"))]
    script = [f"From NRDP Require {path.stem}." for path in sources]
    script += [f'Redirect "{name}" Print Assumptions NRDP.{name}.' for name in names]
    (folder / "Audit.v").write_text("\n".join(script) + "\n", "utf-8")
    run(folder, "coqc", "-Q", ".", "NRDP", "Audit.v")
    return {name: (folder / f"{name}.out").read_text("utf-8").strip() for name in names}


def main(source: Path) -> None:
    if shutil.which("coqc") is None:
        sys.exit("coqc is not installed; on Debian, run: apt-get install coq")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for path in source.glob("*.v"):
            shutil.copy(path, folder)
        reports = assumptions(folder, compile_all(folder))
    if not reports:
        sys.exit(f"{source} holds no theorem")
    if faults := [f"{name} is not closed:\n{text}" for name, text in reports.items() if text != CLOSED]:
        sys.exit("\n".join(faults))
    print(f"{len(reports)} theorems and lemmas, each closed under the global context")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parent / "coq")
