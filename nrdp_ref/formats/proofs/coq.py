"""A certificate as one Coq file: the verified checker, the problem, and a theorem about that problem."""

from __future__ import annotations

import re
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import Any

from nrdp_ref.certificate import (
    Branch,
    Certificate,
    Infeasible,
    IntegerInfeasible,
    IntegerOptimal,
    Leaf,
    Lemma,
    Optimal,
    Sparse,
    Tree,
    TreeCertificate,
    Unbounded,
    Vector,
)
from nrdp_ref.formats.proofs.exporting import escape, objective_at, require_proof
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.rationals import format_decimal
from nrdp_ref.rationals.long import lcm

_LIBRARY_FILES = ("Problem.v", "Checker.v", "Soundness.v")
_INTEGER_LIBRARY_FILES = ("FastChecker.v", "IntegerChecker.v", "IntegerSoundness.v")
# For each kind of certificate: its parts, and the theorem that applies without and with integer columns.
_KINDS = {
    Optimal: (("x", "y"), "optimum_sound", "whole_optimum_sound"),
    Infeasible: (("y",), "infeasible_sound", "relaxation_infeasible_sound"),
    Unbounded: (("x", "ray"), "unbounded_sound", "whole_unbounded_sound"),
    IntegerOptimal: (("x", "tree"), None, "tree_optimum_sound"),
    IntegerInfeasible: (("tree",), None, "tree_infeasible_sound"),
}
_REQUIRE = re.compile(r"^From \w+ Require .*\n", re.MULTILINE)
# Coq takes more than quadratic time to read a decimal number, and linear time to read a hexadecimal one.
_MAX_DECIMAL_BITS = 100
# Coq reads a list by recursion, and a list of 60,000 items overflows the usual stack.
_MAX_LIST_LENGTH = 1000
_HEADER = """\
(* Written by nrdp-ref. Check it with: coqc FILE.v
   The definitions come first, then the checker and its proof, the model, and last the theorem. *)
"""


def render(problem: Problem, certificate: Certificate) -> str:
    """The text of a `.v` file that needs only Coq's standard library."""
    require_proof(problem, certificate)
    title = f" {_comment(problem.name)}" if problem.name else ""
    model = f"(** * The model *){title}\n\nDefinition model : problem := {problem_term(problem)}.\n"
    # A tree needs the integer checker, even if the problem has no integer column.
    integer = bool(problem.integers) or isinstance(certificate, TreeCertificate)
    if integer:
        model += f"\nDefinition integers : list N := {integers_term(problem)}.\n"
    return "\n".join([_HEADER, library(integer), model, _theorem(problem, certificate, integer)])


def library(integer: bool = False) -> str:
    """The specification, the checker and the proof of its soundness, as one text."""
    # A wheel carries the files beside this module. An editable install reads them in the checkout.
    here = Path(__file__).resolve()
    packaged = here.with_name("coq_library")
    folder = packaged if packaged.is_dir() else here.parents[3] / "proofs" / "coq"
    names = _LIBRARY_FILES + _INTEGER_LIBRARY_FILES if integer else _LIBRARY_FILES
    text = "\n".join((folder / name).read_text("utf-8") for name in names)
    # Imports come first, or else a later one could hide a name that an earlier file defines.
    imports = dict.fromkeys(line for line in _REQUIRE.findall(text) if line.startswith("From Coq "))
    return "".join(imports) + "\n" + _REQUIRE.sub("", text)


def problem_term(problem: Problem) -> str:
    columns = (
        f"{_comment(f'{j}: {column.name}')} Column {_rational(column.cost)} {_interval(column)}"
        for j, column in enumerate(problem.columns)
    )
    rows = (f"{_comment(row.name)} Row {_entries(row)} {_interval(row)}" for row in problem.rows)
    return (
        f"{{|\n  maximize := {'true' if problem.maximize else 'false'};"
        f"\n  constant := {_rational(problem.constant)};"
        f"\n  columns := {_block(columns)};"
        f"\n  rows := {_block(rows)} |}}"
    )


def vector_term(vector: Vector) -> str:
    scale = lcm(*{value.denominator for value in vector})
    numerators = (_integer(int(value.numerator * (scale // value.denominator))) for value in vector)
    return f"(over {_integer(int(scale))} {_block(numerators)})%digits"


def optional_term(value: Fraction | None) -> str:
    return "None" if value is None else f"(Some {_rational(value)})"


def integers_term(problem: Problem) -> str:
    return f"{_block(f'{_comment(problem.columns[j].name)} {j}' for j in problem.integers)}%N"


def tree_term(tree: Tree) -> str:
    return _block(map(_node, tree))


def _theorem(problem: Problem, certificate: Certificate, integer: bool) -> str:
    names, linear_lemma, integer_lemma = next(
        row for kind, row in _KINDS.items() if isinstance(certificate, kind)
    )
    lemma, prefix, subject = (
        (integer_lemma, "integer_", "model integers") if integer else (linear_lemma, "", "model")
    )
    if isinstance(certificate, Optimal | IntegerOptimal):
        value = objective_at(problem, certificate.x)
        claim = f"has_{prefix}optimum {subject} {_rational(value)}. (* about {format_decimal(value)} *)"
    else:
        claim = f"{prefix}{certificate.status} {subject}."
    parts = "".join(_definition(name, getattr(certificate, name)) for name in names)
    return (
        f"(** * The certificate, and what it proves *)\n\n{parts}"
        f"Theorem answer : {claim}\n"
        f"Proof. apply ({lemma} {subject} {' '.join(names)}). vm_compute. reflexivity. Qed.\n"
    )


def _definition(name: str, part: Any) -> str:
    if name == "tree":
        return f"Definition tree : list node := {tree_term(part)}.\n\n"
    return f"Definition {name} := {vector_term(part)}.\n\n"


def _node(node: Branch | Leaf | Lemma) -> str:
    if isinstance(node, Branch):
        return f"Branch {_terms(node.split)} {_argument(node.at)}"
    if isinstance(node, Lemma):
        return f"LemmaNode {_terms(node.terms)} {_argument(node.bound)}"
    return f"Leaf {_argument(node.weight)} {_terms(node.y)} {_terms(node.path)}"


def _terms(pairs: Sparse) -> str:
    return _list(f"Term {_argument(k)} {_argument(factor)}" for k, factor in pairs)


def _argument(value: int) -> str:
    return f"({_integer(value)})" if value < 0 else _integer(value)


def _entries(row: Row) -> str:
    return _list(f"Entry {j} {_rational(coefficient)}" for j, coefficient in row.entries)


def _interval(constraint: Row | Column) -> str:
    return f"(Interval {optional_term(constraint.lower)} {optional_term(constraint.upper)})"


def _block(items: Iterable[str]) -> str:
    return _list((f"\n    {item}" for item in items), ";")


def _list(items: Iterable[str], separator: str = "; ") -> str:
    terms = list(items)
    if len(terms) <= _MAX_LIST_LENGTH:
        return f"[{separator.join(terms)}]"
    starts = range(0, len(terms), _MAX_LIST_LENGTH)
    return f"(concat {_list(_list(terms[k : k + _MAX_LIST_LENGTH], separator) for k in starts)})"


def _rational(value: Fraction) -> str:
    if value.denominator == 1 and 0 <= value.numerator < 1 << _MAX_DECIMAL_BITS:
        return str(value.numerator)
    return f"({_integer(value.numerator)} # {_integer(value.denominator)})"


def _integer(value: int) -> str:
    return str(value) if value.bit_length() <= _MAX_DECIMAL_BITS else hex(value)


def _comment(text: str) -> str:
    # A star could open or close a comment, and Coq reads strings even inside comments.
    safe = escape(text, '*"')
    return f"(* {safe} *)"
