"""Best-bound search with dives: take the open node with the least bound, and dive until a node is pruned."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from nrdp_ref.certificate import Branch, Leaf
from nrdp_ref.integer import tuning
from nrdp_ref.integer.branching import ONE, Candidate, Pseudocosts, StrongBranching
from nrdp_ref.integer.budget import Budget
from nrdp_ref.integer.domain import Domain, ScaledProgram
from nrdp_ref.integer.incumbent import Incumbent
from nrdp_ref.integer.relaxation import Relaxation
from nrdp_ref.integer.tree import Node, Proof
from nrdp_ref.problem import Problem
from nrdp_ref.result import Basis
from nrdp_ref.simplex.form import Variable
from nrdp_ref.simplex.loops import FarkasRay


class NodeSolution(NamedTuple):
    """The bound and the branching candidates of a node's LP. With no candidate, the node is a leaf."""

    proof: Proof
    candidates: Sequence[Candidate] = ()
    strong_branch: StrongBranching | None = None


class _Open(NamedTuple):
    """Sorts by the parent's bound, and then the newest first."""

    priority: int
    age: int
    node: Node
    domain: Domain
    origin: tuple[Candidate, int] | None


class TreeSearch:
    """Works in exact arithmetic alone. `basis` must be one of a relaxation that has an optimum."""

    def __init__(self, problem: Problem, basis: Basis, incumbent: Incumbent, budget: Budget) -> None:
        self.program = ScaledProgram(problem)
        self.repeats = 0
        """How many branches were on a variable that an ancestor had already branched on."""
        self._incumbent, self._budget = incumbent, budget
        self._variables: Sequence[Variable] = problem.integers
        self._relaxation = Relaxation(self.program, basis, budget)
        self._pseudocosts = Pseudocosts()
        self._ages = count(0, -1)
        self._heap: list[_Open] = []
        self._dive: _Open | None = None
        self.root = Node(Proof(None, Leaf(0)))
        self._start()

    @property
    def is_finished(self) -> bool:
        return self._dive is None and not self._heap

    @property
    def bound(self) -> Fraction | None:
        """The least bound of an open node."""
        nodes = [entry.node for entry in (self._dive, *self._heap) if entry]
        return min((n.proof.bound for n in nodes if n.proof and n.proof.bound is not None), default=None)

    def step(self) -> None:
        """Prune or branch one node. If a limit stops this, the node stays open."""
        entry = self._dive = self._dive or heappop(self._heap)
        _, _, node, domain, origin = entry
        assert node.proof is not None, "an open node has its parent's proof"
        if self._incumbent.prunes(node.proof.bound):
            self._dive = None
            return
        self._budget.before_node()
        proof, candidates, strong_branch = self._solve(domain)
        if origin and proof.bound is not None:
            self._pseudocosts.learn(*origin, self._fixed_point(proof.bound) - entry.priority)
        if candidates:
            # A proof from rounded duals can be weaker than the parent's.
            proof = max(proof, node.proof, key=lambda known: known.bound or 0)
            self._branch(node, domain, proof, self._choose(candidates, strong_branch, domain))
        else:
            node.proof, self._dive = proof, None

    def _solve(self, domain: Domain, start: Basis | None = None) -> NodeSolution:
        proof = self._exact_proof(domain, start)
        if self._incumbent.prunes(proof.bound):
            return NodeSolution(proof)
        values, denominator = self._relaxation.values()
        candidates = []
        for variable in self._variables:
            at, rest = divmod(values[variable], unit := self.program.unit(variable) * denominator)
            if rest:
                candidates.append(Candidate(variable, int(at), int(rest * ONE // unit)))
        if not candidates:
            self._take_point()
        return NodeSolution(proof, candidates)

    def _exact_proof(self, domain: Domain, start: Basis | None = None) -> Proof:
        obstacle = self._relaxation.solve(self.program.bounds(domain), start)
        if isinstance(obstacle, FarkasRay):
            proof = self.program.proof(0, obstacle.multipliers, domain)
        else:
            costs, weight = self._relaxation.run.reduced_costs()
            proof = self.program.proof(weight, costs, domain)
        assert proof is not None, "a node of a bounded relaxation is infeasible or has an optimum"
        return proof

    def _take_point(self) -> None:
        self._incumbent.offer(self._relaxation.point())

    def _choose(
        self, candidates: Sequence[Candidate], strong_branch: StrongBranching | None, domain: Domain
    ) -> Candidate:
        return self._pseudocosts.choose(candidates, strong_branch)

    def _branch(self, node: Node, domain: Domain, proof: Proof, candidate: Candidate) -> None:
        variable, at, part = candidate
        children = node.split(Branch(self.program.splits[variable], at), proof)
        halves = self.program.halves(domain, variable, at)
        near = int(2 * part >= ONE)
        later, sooner = (
            self._open(children[side], halves[side], (candidate, side)) for side in (1 - near, near)
        )
        heappush(self._heap, later)
        self._dive = sooner
        # A dive along one variable might never end.
        self.repeats += (is_repeat := variable in domain.lower or variable in domain.upper)
        if is_repeat or not self._is_promising(sooner):
            heappush(self._heap, sooner)
            self._dive = None

    def _is_promising(self, entry: _Open) -> bool:
        """Whether its bound lies in the lower part of the gap. Deeper dives seldom find a better point."""
        if self._incumbent.value is None:
            return True
        least = self._heap[0].priority
        return (
            entry.priority - least <= (self._fixed_point(self._incumbent.value) - least) // tuning.DIVE_SHARE
        )

    def _open(self, node: Node, domain: Domain, origin: tuple[Candidate, int] | None) -> _Open:
        assert node.proof is not None and node.proof.bound is not None
        return _Open(self._fixed_point(node.proof.bound), next(self._ages), node, domain, origin)

    def _fixed_point(self, value: Fraction) -> int:
        return value.numerator * abs(self.program.form.cost_scale) * ONE // value.denominator

    def _start(self) -> None:
        """Round the bounds of integer columns and rows inwards, each by a branch with one infeasible side."""
        node, domain, program = self.root, Domain(), self.program
        node.proof = proof = self._exact_proof(domain)
        for variable in program.steps:
            lower, upper, unit = program.lower[variable], program.upper[variable], program.unit(variable)
            for inner, bound in ((1, lower), (0, upper)):
                if bound is None or not bound % unit:
                    continue
                children = node.split(Branch(program.splits[variable], bound // unit), proof)
                halves = program.halves(domain, variable, bound // unit)
                children[1 - inner].proof = program.conflict(halves[1 - inner], variable)
                node, domain = children[inner], halves[inner]
                if lower is not None and upper is not None and -(-lower // unit) > upper // unit:
                    node.proof = program.conflict(domain, variable)
                    return
        self._dive = self._open(node, domain, None)
