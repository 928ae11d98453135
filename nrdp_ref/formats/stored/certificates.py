"""Certificates as JSON. Numbers are strings, keys are the model's names, and a missing entry is zero."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from nrdp_ref.certificate import (
    Certificate,
    Infeasible,
    IntegerInfeasible,
    IntegerOptimal,
    Optimal,
    TreeCertificate,
    Unbounded,
    Vector,
)
from nrdp_ref.errors import InputError
from nrdp_ref.formats.stored.documents import (
    KeyedError,
    read_document,
    require_format,
    require_known_keys,
    stored_number,
    write_document,
)
from nrdp_ref.formats.stored.trees import (
    LEMMA_VERSION,
    TREE_VERSION,
    lowest_version,
    tree_from_json,
    tree_to_json,
)
from nrdp_ref.formats.text import File
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import ZERO, format_fraction, quote

FORMAT = "nrdp-certificate"
VERSION = 1

_VECTORS = {"optimal": ("x", "y"), "infeasible": ("y",), "unbounded": ("x", "ray")}
_VECTORS_BESIDE_A_TREE = {"optimal": ("x",), "infeasible": ()}


def read_certificate(source: File, problem: Problem) -> Certificate:
    """Read a certificate for `problem`, or the output of `nrdp solve --json`. It is not checked here."""
    return read_document(source, lambda data: from_json(data, problem))


def write_certificate(certificate: Certificate, problem: Problem, destination: File) -> None:
    """Write the certificate in full, with the names of `problem`, in the lowest version that can hold it."""
    write_document(destination, to_json(certificate, problem))


def to_json(certificate: Certificate, problem: Problem) -> dict[str, Any]:
    if not isinstance(certificate, Certificate) or not isinstance(problem, Problem):
        raise InputError("expected a certificate and then its Problem")
    has_tree = isinstance(certificate, TreeCertificate)
    data: dict[str, Any] = {"format": FORMAT, "version": VERSION, "status": certificate.status}
    if isinstance(certificate, Optimal | IntegerOptimal) and certificate.objective is not None:
        data["objective"] = format_fraction(certificate.objective)
    for key in (_VECTORS_BESIDE_A_TREE if has_tree else _VECTORS)[certificate.status]:
        constraints, vector = _constraints(problem, key), getattr(certificate, key)
        if len(vector) != len(constraints):
            raise InputError(
                f"the certificate has {len(vector)} entries in {key}, not {len(constraints)}; "
                "does it belong to another model?"
            )
        data[key] = {
            constraint.name: format_fraction(value)
            for constraint, value in zip(constraints, vector, strict=True)
            if value
        }
    if isinstance(certificate, TreeCertificate):
        data["tree"] = tree_to_json(certificate.tree, problem)
        data["version"] = lowest_version(certificate.tree)
    return data


def from_json(data: object, problem: Problem) -> Certificate:
    if not isinstance(problem, Problem):
        raise InputError(f"expected the certificate's Problem, not {quote(problem)}")
    if isinstance(data, dict) and "certificate" in data and "format" not in data:
        data = _unwrapped(data)
    data = require_format(data, FORMAT, VERSION, TREE_VERSION, LEMMA_VERSION)
    version = int(data["version"])
    has_tree = version >= TREE_VERSION
    status, keys = data.get("status"), _VECTORS_BESIDE_A_TREE if has_tree else _VECTORS
    if not isinstance(status, str) or status not in keys:
        raise KeyedError(f'"status" must be one of {", ".join(keys)}, not {quote(status)}', "status")
    require_known_keys(data, ("status", "objective", *keys[status], *["tree"] * has_tree))
    vectors = [_vector(data.get(key, {}), key, problem) for key in keys[status]]
    objective = data.get("objective")
    if status != "optimal" and objective is not None:
        raise KeyedError(f"an {status} problem has no objective; remove that key", "objective")
    value = None if objective is None else stored_number(objective, "objective")
    if has_tree:
        tree = tree_from_json(data.get("tree"), problem, version)
        return IntegerOptimal(vectors[0], tree, value) if status == "optimal" else IntegerInfeasible(tree)
    if status == "optimal":
        return Optimal(vectors[0], vectors[1], value)
    return Infeasible(*vectors) if status == "infeasible" else Unbounded(*vectors)


def _unwrapped(result: dict[str, Any]) -> object:
    """The certificate in a result. A passed check would seem to confirm the result, so the two must agree."""
    certificate = result["certificate"]
    for key in ("status", "objective"):
        if isinstance(certificate, dict) and key in result and result[key] != certificate.get(key):
            raise KeyedError(
                f'"{key}" differs from that of the certificate inside; solve the model again', key
            )
    return certificate


def _constraints(problem: Problem, key: str) -> Sequence[Row | Column]:
    return problem.rows if key == "y" else problem.columns


def _vector(entries: object, key: str, problem: Problem) -> Vector:
    if not isinstance(entries, dict):
        raise KeyedError(f'"{key}" must be an object that maps names to numbers', key)
    values = dict.fromkeys((constraint.name for constraint in _constraints(problem, key)), ZERO)
    for name, text in entries.items():
        if name not in values:
            kind = "row" if key == "y" else "column"
            raise KeyedError(
                f"{key}: the model has no {kind} named {quote(name)}; "
                "does the certificate belong to another model?",
                key,
                name,
            )
        values[name] = stored_number(text, key, name)
    return tuple(values.values())
