"""The state of one run: its tableau, its counters, and the guard against cycling."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from nrdp_ref.linalg.vectors import Scaled
from nrdp_ref.result import Basis, Pivot, Statistics
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.runtime.log import logged
from nrdp_ref.simplex.engines.tableau import Tableau
from nrdp_ref.simplex.form import Form, Variable
from nrdp_ref.simplex.pricing import Bland, new_rule


class OutOfPivots(Exception):
    pass


class Observer:
    """Watches a run, to show its steps or to test its invariants. It must change nothing."""

    def phase_begins(self, run: Run, phase: str) -> None:
        pass

    def before_pivot(self, run: Run, pivot: Pivot) -> None:
        pass

    def phase_ends(self, run: Run, phase: str) -> None:
        pass


class Run:
    def __init__(
        self,
        form: Form,
        engine: Callable[[Basis], Tableau],
        rule: str,
        clock: Clock,
        *,
        pivot_limit: int | None,
        trace: bool,
        observer: Observer,
    ) -> None:
        self.form = form
        self.rule = rule
        self.ray_hint: Variable | None = None
        self.clock = clock
        self.observer = observer
        self.trace: list[Pivot] | None = [] if trace else None
        self.cycles_detected = 0
        self.pivot_limit = pivot_limit
        self._engine = engine
        self._pivots_by_phase: Counter[str] = Counter()
        self._degenerate_pivots = self._bland_pivots = 0
        self.tableau: Tableau

    def start_from(self, basis: Basis) -> None:
        self.clock.report("factorising", self._pivots_by_phase.total())
        with logged("exact solve"):
            self.tableau = self._engine(basis)

    @property
    def basis(self) -> Basis:
        nonbasic, form = self.tableau.nonbasic_values, self.form
        basic = [variable for variable in range(len(form.columns)) if variable not in nonbasic]
        at_upper = [v for v, value in nonbasic.items() if value == form.upper[v] != form.lower[v]]
        return Basis(tuple(basic), frozenset(at_upper))

    @property
    def statistics(self) -> Statistics:
        counts = dict(self._pivots_by_phase)
        return Statistics(counts, self._degenerate_pivots, self.cycles_detected, self._bland_pivots)

    def violations(self) -> dict[Variable, int]:
        """How far each basic variable is above (+) or below (−) its bounds, over the values' denominator."""
        values, scale = self.tableau.values()
        found = {}
        for variable, value in values.items():
            lower, upper = self.form.lower[variable], self.form.upper[variable]
            if lower is not None and value < lower * scale:
                found[variable] = value - lower * scale
            elif upper is not None and value > upper * scale:
                found[variable] = value - upper * scale
        return found

    def reduced_costs(self) -> Scaled:
        """The costs to price by. Big-M's, a·M + b, come in the order that they have for every large M.

        Its tableau keeps a and b apart. Each pricing takes an M beyond the last point at which two cross.
        """
        if len(self.tableau.objectives) == 1:
            return self.tableau.reduced_costs()
        penalties, _ = self.tableau.reduced_costs(0)
        costs, denominator = self.tableau.reduced_costs(1)
        large = 2 * max(self.form.scales, default=1) * max(map(abs, costs.values()), default=0) + 1
        variables = penalties.keys() | costs.keys()
        return Scaled({v: large * penalties.get(v, 0) + costs.get(v, 0) for v in variables}, denominator)

    def improving(self) -> dict[Variable, int]:
        """The set L: the reduced cost of each variable that has room to improve the objective."""
        nonbasic, lower, upper = self.tableau.nonbasic_values, self.form.lower, self.form.upper
        return {
            variable: cost
            for variable, cost in self.reduced_costs().numerators.items()
            if nonbasic[variable] != (upper[variable] if cost < 0 else lower[variable])
        }

    def record(self, pivot: Pivot) -> None:
        """Count a pivot that is about to be made, unless a limit forbids it."""
        pivots = self._pivots_by_phase.total()
        if pivots == self.pivot_limit:
            raise OutOfPivots
        self.clock.tick()
        self.clock.report(pivot.phase, pivots)
        self.observer.before_pivot(self, pivot)
        self._pivots_by_phase[pivot.phase] += 1
        self._degenerate_pivots += pivot.degenerate
        self._bland_pivots += pivot.rule == Bland.name
        if self.trace is not None:
            self.trace.append(pivot)


class Phase:
    """Makes the pivots of one phase. When a basis repeats, Bland's rule holds until the objective moves."""

    def __init__(self, run: Run, name: str) -> None:
        self._run = run
        self._name = name
        self.rule = self._usual_rule = new_rule(run.rule, run.form, run.tableau, run.ray_hint)
        self._forget()

    def __enter__(self) -> Phase:
        self._run.observer.phase_begins(self._run, self._name)
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        if error is None:
            self._run.observer.phase_ends(self._run, self._name)

    def pivot(self, entering: Variable, leaving: Variable, value: int, *, degenerate: bool) -> None:
        run = self._run
        run.record(Pivot(self._name, entering, leaving, self.rule.name, degenerate))
        came_from = run.tableau.nonbasic_values[entering]
        if entering == leaving:
            run.tableau.move(entering, value)
        else:
            self._usual_rule.before_pivot(entering, leaving)
            run.tableau.pivot(entering, leaving, value)
        if not degenerate:
            self.rule = self._usual_rule
            self._forget()
        elif self.rule.name != Bland.name:
            self._changes ^= self._place(entering, came_from) ^ self._place(leaving, value)
            if self._changes in self._visited:
                run.cycles_detected += 1
                self.rule = Bland(run.form, run.tableau)
            self._visited.add(self._changes)

    def _forget(self) -> None:
        # A basis is identified by its difference from the one at which the objective last moved.
        self._changes = 0
        self._visited = {0}

    def _place(self, variable: Variable, value: int) -> int:
        """One bit for each variable and each bound at which it can be nonbasic."""
        return 1 << (2 * variable + (value == self._run.form.upper[variable]))
