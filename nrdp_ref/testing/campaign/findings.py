"""Saved findings: a model, its certificate (.json), and a report (.txt) whose first line is the fault."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple, get_args

from nrdp_ref.errors import InputError
from nrdp_ref.formats.models import read, write
from nrdp_ref.formats.solutions.miplib import write_point
from nrdp_ref.formats.stored.certificates import write_certificate
from nrdp_ref.formats.text import extension, read_text, write_text
from nrdp_ref.presentation.text import printable
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import quote
from nrdp_ref.testing.harness.trial import FaultKind, Trial

MODEL_EXTENSIONS = (".lp", ".mps")
WITNESS_SUFFIX = ".witness.sol"

_PREFIX = "finding-"
_NUMERICAL = "(numerical: it was seen only with numbers that strain floating point)"


class Signature(NamedTuple):
    """A kind of failure. Numerical ones are marked, so that they hide no logic error with their symptom."""

    fault: str
    is_numerical: bool = False

    @classmethod
    def of(cls, trial: Trial, is_numerical: bool) -> Signature:
        return cls(printable(str(trial.fault)), is_numerical)

    def covers(self, other: Signature) -> bool:
        return self.fault == other.fault and (other.is_numerical or not self.is_numerical)

    def lines(self) -> list[str]:
        return [self.fault, _NUMERICAL] if self.is_numerical else [self.fault]

    def __str__(self) -> str:
        return f"{self.fault} (numerical)" if self.is_numerical else self.fault


class SavedFinding(NamedTuple):
    path: Path
    problem: Problem
    signature: Signature | None
    """`None` for a model that has no report."""


def beside(model: Path, suffix: str) -> Path:
    """a.txt for a.lp, and for a.lp.gz."""
    is_compressed = model.suffix.lower() != extension(model)
    return (model.with_suffix("") if is_compressed else model).with_suffix(suffix)


def companions(model: Path) -> list[Path]:
    """The files that saving a model may write or remove."""
    return [beside(model, suffix) for suffix in (".txt", ".json", WITNESS_SUFFIX)]


def model_path(folder: Path, trial: Trial, model_format: str) -> Path:
    """The name is a hash of the content, so that one run never overwrites another run's finding."""
    # The detail is left out, as a solver's output may hold times and temporary paths.
    fault = trial.fault and trial.fault._replace(detail="")
    digest = hashlib.sha256(str(trial._replace(fault=fault)).encode(errors="replace")).hexdigest()
    return folder / f"{_PREFIX}{digest[:8]}.{model_format}"


def save(trial: Trial, model: Path, report: Iterable[str]) -> None:
    """Save the model, its report, and its certificate or else its best point. Stale files are removed."""
    certificate, witness = beside(model, ".json"), beside(model, WITNESS_SUFFIX)
    for evidence in (certificate, witness):
        evidence.unlink(missing_ok=True)
    write_text(beside(model, ".txt"), "".join(f"{printable(line)}\n" for line in report))
    write(trial.problem, model, fractions=True)
    # Writing may have changed a name, and the certificate and the point must use the saved names.
    saved, (point, objective, _) = read(model), trial.bounds
    if trial.truth is not None:
        write_certificate(trial.truth, saved, certificate)
    elif point is not None and objective is not None:
        write_point(
            {c.name: value for c, value in zip(saved.columns, point, strict=True)}, objective, witness
        )


def saved_findings(folder: str | os.PathLike[str]) -> list[SavedFinding]:
    """Every model in the folder, by name."""
    try:
        paths = sorted(path for path in Path(folder).iterdir() if not path.name.startswith("."))
    except OSError as error:
        raise InputError(
            f"cannot be read as a folder of findings: {error.strerror}; check the path", str(folder)
        ) from None
    models = [path for path in paths if extension(path) in MODEL_EXTENSIONS and not path.is_dir()]
    reports = {beside(model, ".txt") for model in models}
    for path in paths:
        if path.name.startswith(_PREFIX) and path.suffix == ".txt" and path not in reports:
            raise InputError(
                "this report has no model beside it; restore the model, or delete the report", str(path)
            )
    return [SavedFinding(model, read(model), read_signature(beside(model, ".txt"))) for model in models]


def regression_cases(folder: str | os.PathLike[str]) -> list[SavedFinding]:
    """The findings in a folder. An empty one is refused, since a test of nothing would pass."""
    if not (findings := saved_findings(folder)):
        raise InputError(
            "there is no finding here: no .lp or .mps file; "
            "name a folder that nrdp fuzz or nrdp reduce has written to",
            str(folder),
        )
    return findings


def known_findings(folder: str | os.PathLike[str]) -> dict[Signature, list[SavedFinding]]:
    known: dict[Signature, list[SavedFinding]] = {}
    for finding in saved_findings(folder):
        if finding.signature is None:
            report = quote(beside(finding.path, ".txt").name)
            cause = f"its fault is unknown, as no report {report} states it; nrdp reduce writes one"
            raise InputError(cause, str(finding.path))
        known.setdefault(finding.signature, []).append(finding)
    return known


def read_signature(report: Path) -> Signature | None:
    if not report.is_file() or not report.stat().st_size:
        return None
    first, second, *_ = [line.strip() for line in read_text(report).lstrip().split("\n", 2)] + [""]
    return Signature(first, second == _NUMERICAL) if first.split(": ")[0] in get_args(FaultKind) else None
