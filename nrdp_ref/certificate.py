"""Each certificate carries the evidence for its claim. `checking` states the conditions."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import ClassVar, Literal, NamedTuple

from nrdp_ref.errors import InputError
from nrdp_ref.rationals import abbreviate, quote
from nrdp_ref.rationals.arrays import converted, vector
from nrdp_ref.rationals.pickling import holds_fractions

Status = Literal["optimal", "infeasible", "unbounded"]
Vector = tuple[Fraction, ...]
Sparse = tuple[tuple[int, int], ...]
"""Pairs of an index and an integer. The values of a repeated index add up."""


class Branch(NamedTuple):
    """Branches into π·x ≤ `at`, whose subtree comes next, and π·x ≥ `at` + 1. `split` holds π."""

    split: Sparse
    at: int


class Leaf(NamedTuple):
    """Proves that its subproblem is infeasible if `weight` is 0, and otherwise that the goal holds in it.

    The goal is the lemma whose proof the leaf is in, or else that no point is better. `y` has multipliers for
    rows, and `path` for the branches and lemmas above it, counted from 0 at the root.
    """

    weight: int
    y: Sparse = ()
    path: Sparse = ()


class Lemma(NamedTuple):
    """States `terms`·x ≥ `bound`. The next subtree proves it, and the one after that has it on its path."""

    terms: Sparse
    bound: int


CUTOFF = -1
"""The place on every path of the assumption that a point is at least as good as the claimed optimum."""

Tree = tuple[Branch | Leaf | Lemma, ...]
"""The nodes in preorder. A flat tuple can be compared, pickled and stored at any depth, without recursion."""


@holds_fractions
class _Evidence:
    """The base of the certificates. It converts their vectors to tuples of `Fraction`."""

    _vectors: ClassVar[tuple[str, ...]]

    def __post_init__(self) -> None:
        for name in self._vectors:
            vars(self)[name] = tuple(vector(getattr(self, name), name))
        if (objective := vars(self).get("objective")) is not None:
            vars(self)["objective"] = converted(objective, "exact", "objective")
        if "tree" in vars(self):
            if not isinstance(tree := vars(self)["tree"], list | tuple):
                raise InputError(f"tree: expected a list of Branch, Leaf and Lemma nodes, not {quote(tree)}")
            vars(self)["tree"] = tuple(tree)

    def __repr__(self) -> str:
        shown = [f"{name}=[{', '.join(map(abbreviate, getattr(self, name)))}]" for name in self._vectors]
        if "tree" in vars(self):
            shown.append(f"tree=<{len(vars(self)['tree']):,} nodes>")
        return f"{type(self).__name__}({', '.join(shown)})"


@dataclass(frozen=True, repr=False)
class Optimal(_Evidence):
    """No feasible point is better than `x`. `y` has one dual value for each row."""

    x: Vector
    y: Vector
    objective: Fraction | None = field(default=None, compare=False)
    """The claimed value at `x`. If given, it is checked too."""

    status: ClassVar[Status] = "optimal"
    _vectors = ("x", "y")


@dataclass(frozen=True, repr=False)
class Infeasible(_Evidence):
    """No point is feasible: the rows, weighted by `y`, add up to a contradiction."""

    y: Vector

    status: ClassVar[Status] = "infeasible"
    _vectors = ("y",)


@dataclass(frozen=True, repr=False)
class Unbounded(_Evidence):
    """x + t·ray is feasible for every t ≥ 0, and the objective improves with t."""

    x: Vector
    ray: Vector

    status: ClassVar[Status] = "unbounded"
    _vectors = ("x", "ray")


@dataclass(frozen=True, repr=False)
class IntegerOptimal(_Evidence):
    """`x` is feasible and integral on the integer columns, and `tree` proves that no such point is better."""

    x: Vector
    tree: Tree
    objective: Fraction | None = field(default=None, compare=False)
    """The claimed value at `x`. If given, it is checked too."""

    status: ClassVar[Status] = "optimal"
    _vectors = ("x",)


@dataclass(frozen=True, repr=False)
class IntegerInfeasible(_Evidence):
    """`tree` proves that no feasible point is integral on the integer columns."""

    tree: Tree

    status: ClassVar[Status] = "infeasible"
    _vectors = ()


LinearCertificate = Optimal | Infeasible | Unbounded
TreeCertificate = IntegerOptimal | IntegerInfeasible
Certificate = LinearCertificate | TreeCertificate
