"""A proof tree as JSON: a list of its nodes in preorder. Every number in it is an integer."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from nrdp_ref.certificate import CUTOFF, Branch, Leaf, Lemma, Sparse, Tree
from nrdp_ref.errors import InputError
from nrdp_ref.formats.stored.documents import KeyedError, stored_number
from nrdp_ref.modelling.trees import cites_cutoff
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import format_integer, quote

TREE_VERSION, LEMMA_VERSION = 2, 3
"""The first versions of a certificate's file with trees, and with lemmas and the cutoff."""

_BRANCH_KEYS, _LEMMA_KEYS, _LEAF_KEYS = {"split", "at"}, {"terms", "bound"}, {"weight", "y", "path"}
_CUTOFF_NAME = "cutoff"


def lowest_version(tree: Tree) -> int:
    has_lemma = any(isinstance(node, Lemma) for node in tree)
    return LEMMA_VERSION if has_lemma or cites_cutoff(tree) else TREE_VERSION


def tree_to_json(tree: Tree, problem: Problem) -> list[dict[str, Any]]:
    columns, rows, depths = _names(problem, len(tree))
    nodes: list[dict[str, Any]] = []
    for number, node in enumerate(tree):
        if isinstance(node, Branch):
            nodes.append({"split": _named(node.split, columns, number), "at": format_integer(node.at)})
        elif isinstance(node, Lemma):
            nodes.append({"terms": _named(node.terms, columns, number), "bound": format_integer(node.bound)})
        elif isinstance(node, Leaf):
            y, path = _named(node.y, rows, number), _named(node.path, depths, number)
            nodes.append({"weight": format_integer(node.weight), "y": y, "path": path})
        else:
            raise InputError(f"tree, node {number}: expected a Branch, a Lemma or a Leaf, not {quote(node)}")
    return nodes


def tree_from_json(nodes: object, problem: Problem, version: int) -> Tree:
    if not isinstance(nodes, list):
        raise KeyedError('"tree" must be a list of nodes', "tree")
    reader, tree = _NodeReader(problem, len(nodes), version), []
    for number, node in enumerate(nodes):
        try:
            tree.append(reader.node(node))
        except InputError as error:
            raise InputError(f"tree, node {number}: {error}") from None
    return tuple(tree)


def _names(problem: Problem, num_nodes: int) -> list[dict[int, str]]:
    """What the file calls each column, each row, and each place on a path."""
    return [
        {j: column.name for j, column in enumerate(problem.columns)},
        {i: row.name for i, row in enumerate(problem.rows)},
        {CUTOFF: _CUTOFF_NAME} | {depth: str(depth) for depth in range(num_nodes)},
    ]


def _named(pairs: Sparse, names: Mapping[int, str], number: int) -> dict[str, str]:
    named = {names[k]: format_integer(value) for k, value in pairs if k in names}
    if len(named) < len(pairs):
        raise InputError(
            f"tree, node {number}: an index is out of range or repeated; "
            "does the tree belong to another model?"
        )
    return named


class _NodeReader:
    def __init__(self, problem: Problem, num_nodes: int, version: int) -> None:
        columns, rows, depths = (
            {name: k for k, name in names.items()} for names in _names(problem, num_nodes)
        )
        self._version = version
        place = "branch or lemma at depth" if version >= LEMMA_VERSION else "branch at depth"
        self._indices = {
            "split": (columns, "column named"),
            "terms": (columns, "column named"),
            "y": (rows, "row named"),
            "path": (depths, place),
        }

    def node(self, node: object) -> Branch | Lemma | Leaf:
        if isinstance(node, dict) and node.keys() <= _LEAF_KEYS:
            weight = _integer(node.get("weight", 0), "weight")
            leaf = Leaf(weight, self._pairs(node, "y"), self._pairs(node, "path"))
            if _CUTOFF_NAME in node.get("path", ()):
                self._require_lemma_version("a multiplier for the cutoff")
            return leaf
        if isinstance(node, dict) and node.keys() == _BRANCH_KEYS:
            return Branch(self._pairs(node, "split"), _integer(node["at"], "at"))
        if isinstance(node, dict) and node.keys() == _LEMMA_KEYS:
            self._require_lemma_version("a lemma")
            return Lemma(self._pairs(node, "terms"), _integer(node["bound"], "bound"))
        lemma = ' with "terms" and "bound",' if self._version >= LEMMA_VERSION else ""
        raise InputError(
            f'expected an object with "split" and "at",{lemma} or with no keys but "weight", "y" and "path"'
        )

    def _require_lemma_version(self, feature: str) -> None:
        if self._version < LEMMA_VERSION:
            raise InputError(
                f'{feature} needs version {LEMMA_VERSION}, but "version" is {self._version}; '
                "correct the version"
            )

    def _pairs(self, node: Mapping[str, object], key: str) -> Sparse:
        if not isinstance(entries := node.get(key, {}), dict):
            raise InputError(f'"{key}" must be an object that maps names to numbers')
        indices, kind = self._indices[key]
        for name in entries:
            if name not in indices:
                advice = "does the tree belong to another model?"
                if key == "path" and name == str(CUTOFF):
                    advice = f'version {LEMMA_VERSION} calls the cutoff "{_CUTOFF_NAME}"'
                raise InputError(f"{key}: there is no {kind} {quote(name)}; {advice}")
        return tuple([(indices[name], _integer(text, key, name)) for name, text in entries.items()])


def _integer(text: object, *keys: str) -> int:
    # A tree may hold millions of numbers, and nearly all are short and plain.
    if type(text) is str and len(text) < 100 and text.isascii() and text.removeprefix("-").isdigit():
        return int(text)
    if (value := stored_number(text, *keys)).denominator != 1:
        raise InputError(f"{keys[0]}: {quote(text)} is not an integer; scale the node's numbers to integers")
    return value.numerator
