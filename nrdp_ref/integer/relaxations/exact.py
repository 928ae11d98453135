"""Solves the LP of a node by NRDP, with no floating point."""

from __future__ import annotations

from collections.abc import Callable

from nrdp_ref.certificate import Vector
from nrdp_ref.integer.branching import ONE, Candidate
from nrdp_ref.integer.program import citations
from nrdp_ref.integer.relaxations.solution import Duals, NodeSolution
from nrdp_ref.integer.relaxations.warm import Bounds, WarmLP
from nrdp_ref.integer.root import Root
from nrdp_ref.result import Basis
from nrdp_ref.simplex.loops import FarkasRay


class ExactRelaxation:
    """The program's rows must not change after this is made, and it must be made at the root."""

    def __init__(self, root: Root, take_point: Callable[[Vector], object]) -> None:
        self._root, self._take_point = root, take_point
        program, domain = root.program, root.domain
        self.lp = WarmLP(program.form(domain), root.basis, root.budget)
        self._places = {j: k for k, j in enumerate(program.columns) if domain.is_integer[j]}
        self.integers = list(self._places.values())
        """The variables of the LP that may be branched on."""
        self._mark = len(domain.trail)

    def solve(self, start: Basis | None = None, also: Bounds | None = None) -> NodeSolution:
        root, places = self._root, self._places
        domain, columns = root.domain, root.program.columns
        changed = {side >> 1 for side, _ in domain.trail[self._mark :]}
        bounds = {places[j]: domain.bounds(j) for j in changed if j in places}
        duals = self._duals(self.lp.solve(bounds | (also or {}), start))
        derivation = domain.complete(duals.weight, duals.cited, duals.reduced_costs.items())
        assert derivation is not None, "a node of a bounded relaxation is infeasible or has an optimum"
        if root.prunes(derivation):
            return NodeSolution(derivation)
        values, denominator = self.lp.values()
        unit, candidates = domain.unit * denominator, []
        for variable in self.integers:
            at, rest = divmod(values[variable], unit)
            if rest:
                name = columns[variable] if variable < len(columns) else variable
                candidates.append(Candidate(name, int(at), int(rest * ONE // unit)))
        if not candidates:
            self._take_point(self._point())
        return NodeSolution(derivation, candidates, duals)

    def _duals(self, obstacle: object) -> Duals:
        program = self._root.program
        multipliers, weight = (
            (obstacle.multipliers, 0) if isinstance(obstacle, FarkasRay) else self.lp.run.reduced_costs()
        )
        columns, ranges, n = program.columns, program.ranges, len(program.columns)
        cited = program.with_offset(
            weight, citations([(ranges[v - n], y) for v, y in multipliers.items() if v >= n])
        )
        return Duals(weight, cited, {columns[v]: d for v, d in multipliers.items() if v < n and d})

    def _point(self) -> Vector:
        program = self._root.program
        point = program.point(dict(zip(program.columns, self.lp.point(), strict=True)), self._root.domain)
        return tuple([point[j] for j in range(len(point))])
