"""Runs the checker that is extracted from Coq. `ocaml/reader.ml` reads what `words` writes."""

from __future__ import annotations

import subprocess
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from typing import TypeVar

from nrdp_ref.certificate import Branch, Certificate, IntegerOptimal, Leaf, Lemma, Optimal
from nrdp_ref.formats.proofs.exporting import objective_at
from nrdp_ref.problem import Column, Problem, Row

Item = TypeVar("Item")
Number = Fraction | int


def broken_conditions(checker: Path, text: str, time_limit: float | None = None) -> set[str]:
    """The certificate is accepted when there is none."""
    done = subprocess.run(
        [checker], input=text, capture_output=True, encoding="ascii", timeout=time_limit, check=False
    )
    if (done.returncode, done.stdout) == (0, "accepted\n"):
        return set()
    if done.returncode == 1 and done.stdout:
        return set(done.stdout.splitlines())
    raise ChildProcessError(
        f"the checker gave no verdict (exit code {done.returncode}): {done.stderr.strip()}"
    )


def statement(problem: Problem, certificate: Certificate) -> str:
    return "".join(f"{word}\n" for word in words(problem, certificate))


def words(problem: Problem, certificate: Certificate) -> Iterator[str]:
    yield "maximize" if problem.maximize else "minimize"
    yield from _numbers(problem.constant)
    yield from _list(problem.columns, _column)
    yield from _list(problem.rows, _row)
    yield from _list(problem.integers, _numbers)
    yield type(certificate).__name__
    if isinstance(certificate, Optimal | IntegerOptimal):
        claimed = certificate.objective
        yield from _numbers(objective_at(problem, certificate.x) if claimed is None else claimed)
    for name in ("x", "y", "ray"):
        if hasattr(certificate, name):
            yield from _list(getattr(certificate, name), _numbers)
    if hasattr(certificate, "tree"):
        yield from _list(certificate.tree, _node)


def _column(column: Column) -> Iterable[str]:
    return _numbers(column.cost, column.lower, column.upper)


def _row(row: Row) -> Iterable[str]:
    return [*_pairs(row.entries), *_numbers(row.lower, row.upper)]


def _node(node: Branch | Leaf | Lemma) -> Iterable[str]:
    if isinstance(node, Branch):
        return ["branch", *_pairs(node.split), *_numbers(node.at)]
    if isinstance(node, Lemma):
        return ["lemma", *_pairs(node.terms), *_numbers(node.bound)]
    return ["leaf", *_numbers(node.weight), *_pairs(node.y), *_pairs(node.path)]


def _pairs(pairs: Sequence[tuple[int, Number]]) -> Iterator[str]:
    return _list(pairs, lambda pair: _numbers(*pair))


def _list(items: Sequence[Item], spell: Callable[[Item], Iterable[str]]) -> Iterator[str]:
    yield from _numbers(len(items))
    for item in items:
        yield from spell(item)


def _numbers(*values: Number | None) -> Iterator[str]:
    for value in values:
        if value is None:
            yield "none"
        else:
            yield f"{value.numerator:x}" + ("" if value.denominator == 1 else f"/{value.denominator:x}")
