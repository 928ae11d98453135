"""Compile the Coq proofs, and fail unless every statement rests on no assumption.

Usage: python proofs/build.py [FOLDER]

The project's own proofs are kept in build/proofs, where the tests and `proofs.confirm` use them again.
"""

from __future__ import annotations

import hashlib
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

HERE = Path(__file__).resolve().parent
KEPT = HERE.parent / "build" / "proofs"
PACKAGES = "coq ocaml-findlib libzarith-ocaml-dev libgmp-dev"

STATEMENT = re.compile(r"\b(?:Theorem|Corollary|Lemma)\s+([\w']+)[^.]*?:")
ASSUMPTION = re.compile(r"\b(?:Admitted|admit|Abort|Axioms?|Parameters?|Conjectures?|Declare)\b")
CLOSED = "Closed under the global context"
# Outside a section, a Variable or a Hypothesis is an axiom, of which Coq only warns.
COQC = ("coqc", "-w", "+local-declaration", "-Q", ".", "NRDP")


def run(folder: Path, *command: str) -> str:
    if shutil.which(command[0]) is None:
        sys.exit(f"{command[0]} is not installed; on Debian, run: apt-get install {PACKAGES}")
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=False)
    if done.returncode:
        sys.exit(f"{' '.join(command)} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def compile_all(folder: Path) -> list[Path]:
    """The source files, each after those that it needs."""
    names = sorted(path.name for path in folder.glob("*.v"))
    ordered = run(folder, "coqdep", "-Q", ".", "NRDP", "-sort", *names).split()
    for name in ordered:
        run(folder, *COQC, name)
    return [folder / name for name in ordered]


def assumptions(folder: Path, sources: list[Path], groups: list[list[str]]) -> list[str]:
    """What Print Assumptions says of each group of statements."""
    script = [f"From NRDP Require {path.stem}." for path in sources]
    for k, names in enumerate(groups):
        script.append(f"Definition group{k} := {''.join(f'let _ := @NRDP.{name} in ' for name in names)}tt.")
        script.append(f'Redirect "group{k}" Print Assumptions group{k}.')
    (folder / "Audit.v").write_text("\n".join(script) + "\n", "utf-8")
    run(folder, *COQC, "Audit.v")
    return [(folder / f"group{k}.out").read_text("utf-8").strip() for k in range(len(groups))]


def prove(folder: Path) -> None:
    sources = compile_all(folder)
    names = [f"{path.stem}.{name}" for path in sources for name in STATEMENT.findall(path.read_text("utf-8"))]
    if not names:
        sys.exit("the folder holds no theorem")
    # One query for all statements is much faster. They are queried one by one only if it finds an axiom.
    if (overall := assumptions(folder, sources, [names])) != [CLOSED]:
        reports = zip(names, assumptions(folder, sources, [[name] for name in names]), strict=True)
        faults = [f"{name} is not closed:\n{text}" for name, text in reports if text != CLOSED]
        sys.exit("\n".join(faults or overall))
    for path in sources:
        for number, line in enumerate(path.read_text("utf-8").splitlines(), 1):
            if found := ASSUMPTION.search(line):
                sys.exit(f"{path.name}, line {number}: {found[0]} is not allowed, even where nothing uses it")
    print(f"{len(names)} theorems and lemmas, each closed under the global context")


def kept(sources: Iterable[Path], given: str, make: Callable[[Path], None]) -> Path:
    """A folder in which `make` has succeeded on copies of exactly these sources."""
    texts = {path.name: path.read_bytes() for path in sorted([*sources, Path(__file__)])}
    target = KEPT / hashlib.sha256(repr((texts, given)).encode()).hexdigest()[:16]
    if not target.is_dir():
        KEPT.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=KEPT) as scratch:
            (folder := Path(scratch, "work")).mkdir()
            for name, text in texts.items():
                (folder / name).write_bytes(text)
            make(folder)
            try:
                folder.rename(target)
            except OSError:
                if not target.is_dir():  # or else another process has just built the same
                    raise
    return target


def library() -> Path:
    """The folder of the compiled proofs, for `coqc -Q FOLDER NRDP`."""
    return kept(HERE.glob("coq/*.v"), run(HERE, "coqc", "--version"), prove)


def extracted_checker() -> Path:
    """The program that runs the proved checker."""
    proofs = library()

    def extract(folder: Path) -> None:
        run(folder, "coqc", "-Q", str(proofs), "NRDP", "Extract.v")
        sources = ("proved.mli", "proved.ml", "reader.ml")
        run(folder, "ocamlfind", "ocamlopt", "-package", "zarith", "-linkpkg", *sources, "-o", "checker")

    return kept([HERE / "ocaml/Extract.v", HERE / "ocaml/reader.ml"], proofs.name, extract) / "checker"


def main(arguments: list[str]) -> None:
    if not arguments:
        shutil.rmtree(KEPT, ignore_errors=True)
        library()
        return
    with tempfile.TemporaryDirectory() as scratch:
        for path in Path(arguments[0]).glob("*.v"):
            shutil.copy(path, scratch)
        prove(Path(scratch))


if __name__ == "__main__":
    main(sys.argv[1:])
