"""A proof tree as JSON: a list of its nodes in preorder. Every number in it is an integer."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from nrdp_ref.certificate import Branch, Leaf, Sparse, Tree
from nrdp_ref.errors import InputError
from nrdp_ref.formats.stored.documents import KeyedError, stored_number
from nrdp_ref.problem import Problem
from nrdp_ref.rationals import format_integer, quote

_BRANCH_KEYS, _LEAF_KEYS = {"split", "at"}, {"weight", "y", "path"}
_KINDS = {"split": "column named", "y": "row named", "path": "branch at depth"}


def tree_to_json(tree: Tree, problem: Problem) -> list[dict[str, Any]]:
    columns, rows, depths = _names(problem, len(tree)).values()
    nodes: list[dict[str, Any]] = []
    for number, node in enumerate(tree):
        if isinstance(node, Branch):
            nodes.append({"split": _named(node.split, columns, number), "at": format_integer(node.at)})
        elif isinstance(node, Leaf):
            y, path = _named(node.y, rows, number), _named(node.path, depths, number)
            nodes.append({"weight": format_integer(node.weight), "y": y, "path": path})
        else:
            raise InputError(f"tree, node {number}: expected a Branch or a Leaf, not {quote(node)}")
    return nodes


def tree_from_json(nodes: object, problem: Problem) -> Tree:
    if not isinstance(nodes, list):
        raise KeyedError('"tree" must be a list of nodes', "tree")
    indices = {
        key: {name: k for k, name in enumerate(names)} for key, names in _names(problem, len(nodes)).items()
    }
    tree = []
    for number, node in enumerate(nodes):
        try:
            tree.append(_node(node, indices))
        except InputError as error:
            raise InputError(f"tree, node {number}: {error}") from None
    return tuple(tree)


def _names(problem: Problem, num_nodes: int) -> dict[str, list[str]]:
    return {
        "split": [column.name for column in problem.columns],
        "y": [row.name for row in problem.rows],
        "path": list(map(str, range(num_nodes))),
    }


def _named(pairs: Sparse, names: Sequence[str], number: int) -> dict[str, str]:
    named = {names[k]: format_integer(value) for k, value in pairs if 0 <= k < len(names)}
    if len(named) < len(pairs):
        raise InputError(
            f"tree, node {number}: an index is out of range or repeated; "
            "does the tree belong to another model?"
        )
    return named


def _node(node: object, indices: Mapping[str, Mapping[str, int]]) -> Branch | Leaf:
    if isinstance(node, dict) and node.keys() == _BRANCH_KEYS:
        return Branch(_pairs(node, "split", indices), _integer(node["at"], "at"))
    if isinstance(node, dict) and node.keys() <= _LEAF_KEYS:
        weight = _integer(node.get("weight", 0), "weight")
        return Leaf(weight, _pairs(node, "y", indices), _pairs(node, "path", indices))
    raise InputError('expected an object with "split" and "at", or with no keys but "weight", "y" and "path"')


def _pairs(node: Mapping[str, object], key: str, indices: Mapping[str, Mapping[str, int]]) -> Sparse:
    if not isinstance(entries := node.get(key, {}), dict):
        raise InputError(f'"{key}" must be an object that maps names to numbers')
    for name in entries:
        if name not in indices[key]:
            raise InputError(
                f"{key}: there is no {_KINDS[key]} {quote(name)}; does the tree belong to another model?"
            )
    return tuple([(indices[key][name], _integer(text, key, name)) for name, text in entries.items()])


def _integer(text: object, *keys: str) -> int:
    # A tree may hold millions of numbers, and nearly all are short and plain.
    if type(text) is str and len(text) < 100 and text.isascii() and text.removeprefix("-").isdigit():
        return int(text)
    if (value := stored_number(text, *keys)).denominator != 1:
        raise InputError(f"{keys[0]}: {quote(text)} is not an integer; scale the node's numbers to integers")
    return value.numerator
