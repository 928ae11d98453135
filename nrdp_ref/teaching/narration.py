"""A recorded run in words and tableaus."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from decimal import Context, Decimal
from fractions import Fraction

from nrdp_ref.certificate import Infeasible, Optimal, Unbounded, Vector
from nrdp_ref.errors import InputError
from nrdp_ref.problem import Problem
from nrdp_ref.rationals.formatting import rounded_in
from nrdp_ref.result import Pivot
from nrdp_ref.simplex.form import Form, Variable
from nrdp_ref.simplex.starts import cosine_scores
from nrdp_ref.teaching.markup import Text
from nrdp_ref.teaching.objectives import phase_objective, true_objective
from nrdp_ref.teaching.pivots import Reasons, sizes
from nrdp_ref.teaching.recording import PhaseRecord, Recording
from nrdp_ref.teaching.tableaus import Directions, Objective, Snapshot, quantities

_MAX_ENTRIES = 20_000
_PERTURBATION = (
    "each reduced cost in L is replaced by a cost of 1 (0 for a free variable), and the dual simplex method"
    " runs on all variables."
)
_AUTO = (
    "The pivot rule is auto; the textbook's is dantzig. To choose between candidates, auto divides by a"
    " length. A column's length is the sum of abs(entry) / size over the variables that it moves towards a"
    " bound. A row's length is the sum of abs(entry) times size. A slack's size is about the largest"
    " coefficient of its row."
)
# Why a phase begins, by the phase before it and its own name.
_REASONS = {
    (None, "primal"): "The basis is feasible and L is not empty, so the primal simplex method applies.",
    (None, "dual"): "The basis is infeasible and L is empty, so the dual simplex method applies.",
    (None, "relaxed"): (
        "The basis is infeasible, and neither L nor G is empty. Without L it is dual feasible, so L is set"
        " aside and the dual simplex method applies."
    ),
    (None, "perturbed"): f"The basis is infeasible and G is empty, so {_PERTURBATION}",
    ("relaxed", "perturbed"): (
        f"That proves nothing about the full problem, so L is restored. Then {_PERTURBATION}"
    ),
    (
        "relaxed",
        "primal",
    ): "The basis is now feasible, so L is restored and the primal simplex method applies.",
    ("perturbed", "primal"): (
        "The basis is now feasible, so the true costs are restored and the primal simplex method applies."
    ),
    (None, "phase-one"): (
        "The start is infeasible, so an artificial variable absorbs each violation, and their sum w is"
        " minimized."
    ),
    (None, "phase-two"): "The start is feasible, so there is no phase one.",
    (
        "phase-one",
        "phase-two",
    ): "The artificial variables are all zero and stay so. The true costs are restored.",
    (None, "big-m"): (
        "An artificial variable absorbs each violation, if there is any, at a cost of M per unit. M is larger"
        " than any number that it is compared with."
    ),
    ("big-m", "phase-one"): (
        "An artificial variable is still positive, so their sum w alone is minimized to settle feasibility."
    ),
}


def require_small(problem: Problem) -> None:
    num_rows, num_columns = len(problem.rows) + 1, len(problem.rows) + len(problem.columns)
    if num_rows * num_columns > _MAX_ENTRIES:
        raise InputError(
            f"a tableau of this model has {num_rows * num_columns:,} entries, and steps are shown up to"
            f" {_MAX_ENTRIES:,}; a trace lists the pivots of any model"
        )


def narrate(recording: Recording, markup: Text) -> str:
    require_small(recording.result.problem)
    return markup.document(_Narrator(recording, markup).blocks())


class _Narrator:
    def __init__(self, recording: Recording, markup: Text) -> None:
        self.result, self.phases, self.from_cosine_basis = recording
        self.problem = self.result.problem
        self.markup = markup
        self.say = markup.paragraph
        self.form = self.phases[0].form if self.phases else Form.of(self.problem)
        self.shown = quantities(self.problem, self.form)
        self.names = [markup.name(quantity.name) for quantity in self.shown]
        basis = self.phases[0].bases[0] if self.phases else self.result.basis
        self.first = Snapshot(self.form, self.shown, basis)
        # An entering variable takes the row of the one that leaves.
        self.basic = sorted(basis.basic, key=lambda variable: self.form.originals.get(variable, variable))
        self.pivots = 0

    def blocks(self) -> Iterator[str]:
        if self.result.route != "crossed-sides":
            yield from self._start()
        previous = None
        for phase in self.phases:
            yield self.markup.heading(f"Phase: {phase.name}")
            yield self.say(_REASONS[previous, phase.name])
            yield from self._phase(phase)
            previous = phase.name
        yield self.markup.heading("Result")
        yield self.say(f"{self._answer()} The certificate was checked in exact arithmetic.")

    def _start(self) -> Iterator[str]:
        objective, first = true_objective(self.problem), self.first
        yield self.markup.heading("Start")
        yield self.say(
            f"{'Maximize' if objective.maximize else 'Minimize'} z. s(r) is the slack of row r"
            f"{', and a(r) is its artificial variable' if self.form.originals else ''}. The top row holds"
            f" {self.markup.formula('z_j - c_j')}, and each pivot is marked."
        )
        if bounds := list(self._unusual_bounds()):
            yield self.say(f"Each variable is 0 or more, except these: {'; '.join(bounds)}.")
        if any(phase.rule == "auto" and phase.is_explicit and phase.pivots for phase in self.phases):
            yield self.say(self._lengths())
        if self.from_cosine_basis:
            yield from self._cosine_scores()
        if self.result.route in ("two-phase", "big-m"):
            return
        if self.result.route not in ("primal", "dual"):
            yield from self._tableau(first, objective)
        yield self.say(f"Basic variables out of bounds: {self._list(first.violated())}.")
        yield from self._sets(first, objective)
        if not self.phases:
            yield self.say("The basis is feasible and L is empty, so it is already optimal.")

    def _unusual_bounds(self) -> Iterator[str]:
        for name, quantity in zip(self.names, self.shown, strict=True):
            bounds = {"at least": quantity.lower, "at most": quantity.upper}
            if quantity.lower == quantity.upper:
                bounds = {"fixed at": quantity.lower}
            words = [
                f"{word} {self.markup.number(bound)}" for word, bound in bounds.items() if bound is not None
            ]
            if quantity.lower != 0 or quantity.upper is not None:
                yield f"{name} is {' and '.join(words) or 'free'}"

    def _lengths(self) -> str:
        unusual = [(variable, size) for variable, size in enumerate(sizes(self.phases[0])) if size != 1]
        listed = ", ".join(f"{self.names[variable]} {self.markup.number(size)}" for variable, size in unusual)
        return f"{_AUTO} {f'Sizes are 1, except these: {listed}.' if unusual else 'Here every size is 1.'}"

    def _cosine_scores(self) -> Iterator[str]:
        scores = cosine_scores(Form.of(self.problem))
        ranked = sorted(scores, key=lambda variable: (-scores[variable], variable))
        taken = self.form.without_artificials(
            self.phases[0].bases[0] if self.phases else self.result.basis
        ).basic
        rows = [
            [self.names[v], self.markup.formula(_signed_root(scores[v])), "yes" if v in taken else "no"]
            for v in ranked
        ]
        yield self.say("The basis takes independent columns in the order of their cosine scores.")
        yield self.markup.table([["variable", "alpha", "basic"], *rows])

    def _sets(self, snapshot: Snapshot, objective: Objective) -> Iterator[str]:
        improving = snapshot.improving(objective)
        moves = [(j, way) for j in snapshot.rates for way in snapshot.directions(j)]
        others = [(j, way) for j, way in moves if improving.get(j) != way]
        yield self.say(f"L, the moves that would improve z: {self._moves(improving.items())}.")
        yield self.say(f"G, the other moves: {self._moves(others)}.")

    def _phase(self, phase: PhaseRecord) -> Iterator[str]:
        shown = quantities(self.problem, phase.form)
        snapshot = Snapshot(phase.form, shown, phase.bases[0])
        objective = phase_objective(self.problem, phase, snapshot)
        barred = snapshot.improving(objective) if phase.name == "relaxed" else {}
        hidden = [j for j in barred if not phase.form.is_free(j)]
        if phase.name == "phase-two":
            hidden = [j for j in phase.form.originals if j in snapshot.rates]
        if phase.name == "perturbed" and phase is not self.phases[0]:
            yield from self._sets(snapshot, true_objective(self.problem))
        reasons = Reasons(self.markup, self.names, phase, objective, barred, hidden)
        for pivot, reached in zip(phase.pivots, phase.bases[1:], strict=True):
            yield from self._tableau(snapshot, objective, hidden, pivot)
            yield from reasons.of(pivot, snapshot)
            yield self.say(self._pivot(pivot))
            snapshot = Snapshot(phase.form, shown, reached)
        yield from self._tableau(snapshot, objective, hidden)
        yield self.say(self._ending(phase, snapshot, objective, barred))

    def _tableau(
        self,
        snapshot: Snapshot,
        objective: Objective,
        hidden: Iterable[Variable] = (),
        pivot: Pivot | None = None,
    ) -> Iterator[str]:
        number = self.markup.number
        columns = sorted(snapshot.values.keys() - hidden)
        top = [*(snapshot.reduced_cost(objective, j) for j in columns), objective.value(snapshot.values)]
        cells = [
            ["basis", *(self.names[j] for j in columns), "value"],
            [self.markup.formula(objective.label), *(number(plain, large) for large, plain in top)],
        ]
        for i in self.basic:
            entries = (snapshot.entry(i, j) for j in columns)
            cells.append([self.names[i], *map(number, entries), number(snapshot.values[i])])
        if pivot:
            row = cells[1 if pivot.entering == pivot.leaving else 2 + self.basic.index(pivot.leaving)]
            place = 1 + columns.index(pivot.entering)
            row[place] = self.markup.marked(row[place])
        yield self.markup.table(cells)
        if nonbasic := [(j, snapshot.values[j]) for j in snapshot.rates if snapshot.values[j]]:
            yield self.say(f"Nonbasic at a bound other than 0: {self._equations(nonbasic)}.")

    def _pivot(self, pivot: Pivot) -> str:
        self.pivots += 1
        entering, leaving = self.names[pivot.entering], self.names[pivot.leaving]
        self.basic = [pivot.entering if i == pivot.leaving else i for i in self.basic]
        move = "moves to its other bound" if pivot.entering == pivot.leaving else f"enters, {leaving} leaves"
        stall = " It is degenerate: with a ratio of 0, the objective stays as it is." * pivot.degenerate
        return f"Pivot {self.pivots}: {entering} {move}.{stall}"

    def _ending(self, phase: PhaseRecord, last: Snapshot, objective: Objective, barred: Directions) -> str:
        if phase.is_dual:
            if not last.violated():
                return "Every variable is within its bounds."
            stuck = self._list(i for i in last.violated() if not last.repairing(i, barred))
            which = "relaxed problem" if phase.name == "relaxed" else "problem"
            return f"No move can bring {stuck} nearer to a bound, so the {which} is infeasible."
        if rays := {j: way for j, way in last.improving(objective).items() if not last.blocking(j, way)}:
            return f"No bound ever blocks {self._moves(rays.items())}, so {objective.label} is unbounded."
        if phase.name == "phase-one" and any(objective.value(last.values)):
            return "No move lowers w, and it is still positive, so the problem is infeasible."
        return f"No move improves {objective.label}."

    def _answer(self) -> str:
        certificate, result = self.result.certificate, self.result
        if result.route == "crossed-sides":
            return "Infeasible: a row or a variable has its lower bound above its upper bound."
        if isinstance(certificate, Infeasible):
            pairs = zip(self.problem.rows, certificate.y, strict=True)
            weights = (f"{self.markup.number(y)} times {self.markup.name(row.name)}" for row, y in pairs if y)
            return f"Infeasible: with the bounds, these rows add up to a contradiction: {', '.join(weights)}."
        if isinstance(certificate, Unbounded):
            return (
                f"Unbounded: from {self._point(certificate.x)} along the ray {self._point(certificate.ray)}."
            )
        assert isinstance(certificate, Optimal) and result.objective is not None
        return f"Optimal: z = {self.markup.number(result.objective)} at {self._point(certificate.x)}."

    def _list(self, variables: Iterable[Variable]) -> str:
        return ", ".join(self.names[variable] for variable in variables) or "none"

    def _moves(self, moves: Iterable[tuple[Variable, int]]) -> str:
        """A variable that can only rise is listed by its name, with no direction."""
        words = (
            self.names[j] + (" falling" if way < 0 else " rising" * self.form.is_free(j)) for j, way in moves
        )
        return ", ".join(words) or "none"

    def _point(self, x: Vector) -> str:
        return self._equations(enumerate(x)) or "the empty point"

    def _equations(self, values: Iterable[tuple[Variable, Fraction]]) -> str:
        return ", ".join(f"{self.names[j]} = {self.markup.number(value)}" for j, value in values)


def _signed_root(score: Fraction) -> str:
    """α to four digits, from α·|α|."""
    context = Context(prec=30)
    root = rounded_in(context, abs(score)).sqrt(context)
    # An exact root has too few digits until it is padded.
    padded = root.quantize(Decimal(f"1e{root.adjusted() - 29}"), context=context) if root else Decimal("0.0")
    return f"{'-' * (score < 0)}{padded:.4g}"
