"""A basis as JSON, by name, so that a run can be resumed from a file."""

from __future__ import annotations

from typing import Any

from nrdp_ref.formats.stored.documents import (
    KeyedError,
    read_document,
    require_format,
    require_known_keys,
    write_document,
)
from nrdp_ref.formats.text import File
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import quote
from nrdp_ref.result import Basis

FORMAT = "nrdp-basis"
VERSION = 1


def write_basis(basis: Basis, problem: Problem, destination: File) -> None:
    variables = _variables(problem)
    data = {
        "format": FORMAT,
        "version": VERSION,
        "basic": [variables[number] for number in basis.basic],
        "at_upper": [variables[number] for number in sorted(basis.at_upper)],
    }
    write_document(destination, data)


def read_basis(source: File, problem: Problem) -> Basis:
    return read_document(source, lambda data: _from_json(data, problem))


def _variables(problem: Problem) -> list[str]:
    """A row and a column may share a name, so each variable says which it is."""
    return [f"column {column.name}" for column in problem.columns] + [
        f"row {row.name}" for row in problem.rows
    ]


def _from_json(data: object, problem: Problem) -> Basis:
    data = require_format(data, FORMAT, VERSION)
    require_known_keys(data, ("basic", "at_upper"))
    numbers = {variable: number for number, variable in enumerate(_variables(problem))}
    basic, at_upper = (_numbered(data, key, numbers) for key in ("basic", "at_upper"))
    if not len(basic) == len(set(basic)) == len(problem.rows):
        raise KeyedError(
            f'"basic" must list {len(problem.rows)} distinct variables, one for each row', "basic"
        )
    return Basis(tuple(basic), frozenset(at_upper))


def _numbered(data: dict[str, Any], key: str, numbers: dict[str, int]) -> list[int]:
    variables = data.get(key, [])
    if not isinstance(variables, list) or not all(isinstance(variable, str) for variable in variables):
        raise KeyedError(f'"{key}" must be a list such as ["column x", "row r"]', key)
    for variable in variables:
        if variable not in numbers:
            raise KeyedError(
                f"{key}: the model has no {quote(variable)}; does the basis belong to another model?",
                key,
                variable,
            )
    return [numbers[variable] for variable in variables]
