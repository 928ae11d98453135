"""One answer to one problem, with the verdict and what is proved, and its report."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

from nrdp_ref.auditing.statement import Statement
from nrdp_ref.certificate import Certificate, Infeasible, IntegerInfeasible, Status, Vector
from nrdp_ref.claim import Claim
from nrdp_ref.errors import InputWarning
from nrdp_ref.formats.models import render
from nrdp_ref.presentation.text import counted, number
from nrdp_ref.problem import Column, Problem, Row
from nrdp_ref.testing.restating import ObjectiveChange, as_printed, is_double, mapped, numbers_of

FaultKind = Literal["wrong", "no answer", "crash", "hang"]
Cause = Literal["a big-M leak", "a missed optimum"]

MISFIT, UNUSABLE_FILE = "the answer does not fit the problem", "its solution file cannot be used"
_MOST_NUMBERS_SHOWN = 300


class Fault(NamedTuple):
    """`symptom` has no numbers or names from the problem, so equal symptoms suggest the same bug."""

    kind: FaultKind
    symptom: str
    detail: str = ""
    is_fatal: bool = False
    """Whether the solver's process died or had to be killed."""
    cause: Cause | None = None
    """Tells apart faults with one symptom. Saved findings are matched by the symptom alone."""

    @property
    def is_about_status(self) -> bool:
        return self.symptom.startswith("claims")

    def __str__(self) -> str:
        return f"{self.kind}: {self.symptom}"


class Bounds(NamedTuple):
    """Primal and dual bounds on an integer program that is not solved yet. `point` is exactly feasible."""

    point: Vector | None = None
    primal: Fraction | None = None
    dual: Fraction | None = None


class Trial(NamedTuple):
    problem: Problem
    truth: Certificate | None
    """The certificate of the true answer, or `None` while only `bounds` are proved."""
    claim: Statement | None
    fault: Fault | None
    is_borderline: bool = False
    """Whether the claimed status, or an integer point that beats the optimum, holds within the tolerance."""
    bounds: Bounds = Bounds()
    excused_gap: Fraction | None = None
    """How much worse the objective is than the best known one, if it passes only thanks to the MIP gap."""
    change: ObjectiveChange = ObjectiveChange()
    """How the user's objective was changed to suit the solver."""

    @property
    def status(self) -> Status | None:
        if self.truth is not None:
            return self.truth.status
        # With rational data, a problem that is feasible and bounded has an optimum.
        return None if None in self.bounds else "optimal"

    @property
    def point(self) -> Vector | None:
        """The best point that is known to be feasible."""
        if self.truth is None:
            return self.bounds.point
        return None if isinstance(self.truth, Infeasible | IntegerInfeasible) else self.truth.x

    def resembles(self, earlier: Trial) -> bool:
        """Whether it may prove to have the same fault. The symptom of a wrong answer depends on the truth."""
        ours, theirs = self.fault, earlier.fault
        if ours is None or theirs is None or (ours.kind, ours.cause) != (theirs.kind, theirs.cause):
            return False
        return ours.symptom == theirs.symptom or theirs.is_about_status

    def has_the_fault_of(self, earlier: Trial) -> bool:
        ours, theirs = self.fault, earlier.fault
        if ours is None or theirs is None or not self.resembles(earlier):
            return False
        if earlier.status is None:
            return ours.is_about_status == theirs.is_about_status
        return ours.symptom == theirs.symptom and (self.status is not None or ours.kind != "wrong")

    def could_recur(self, answer: Claim | Fault) -> bool:
        """False where an answer to another problem plainly lacks this fault, which saves the audit."""
        if isinstance(answer, Fault):
            return str(answer) == str(self.fault)
        if self.claim is None:
            return self.fault is not None and self.fault.symptom in (MISFIT, UNUSABLE_FILE)
        is_about_status = self.fault is not None and self.fault.is_about_status
        return not is_about_status or answer.status in (None, self.claim.status)

    def answers(self, *, with_vectors: bool = True) -> Iterator[str]:
        """The claim, the truth, and what is wrong."""
        for title, answer in (("claimed", self.claim), ("true, with a checked certificate", self.truth)):
            if answer is not None:
                objective = getattr(answer, "objective", None)
                stated = "" if objective is None else f", objective {self._objective(objective)}"
                yield f"{title}: {answer.status}{stated}"
                yield from _vectors(answer, self.problem) if with_vectors else ()
        if self.truth is None:
            yield from self._bound_lines(with_vectors)
        if self.fault is not None and self.fault.detail:
            yield from ("", *self.fault.detail.split("\n"))

    def _bound_lines(self, with_vectors: bool) -> Iterator[str]:
        point, primal, dual = self.bounds
        yield "true: not proved yet"
        if point is not None and primal is not None:
            yield f"proved: a feasible point has the objective {self._objective(primal)}"
            yield from [_vector("point", point, self.problem.columns)] if with_vectors else ()
        if dual is not None:
            yield f"proved: no feasible point is better than {self._objective(dual)}"

    def _objective(self, value: Fraction) -> str:
        """The value in the user's terms. A failure shows the encoded model, so it gives both values."""
        original = number(self.change.undone(value))
        if self.fault is None or not any(self.change):
            return original
        return f"{number(value)} ({original} with the original {self.change})"

    def __str__(self) -> str:
        return "\n".join([str(self.fault), "", *model_lines(self.problem), "", *self.answers()])


def is_short(problem: Problem) -> bool:
    """Whether a report can show it. A bug tracker takes a larger model as an attachment."""
    return problem.nonzeros + len(problem.columns) <= _MOST_NUMBERS_SHOWN


def model_lines(problem: Problem) -> list[str]:
    """The problem in LP format. A double is shown as the shortest decimal that reads back as it."""
    shown = mapped(problem, as_printed) if all(map(is_double, numbers_of(problem))) else problem
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        lines = render(shown, "lp", fractions=True).splitlines()
    return (
        lines if shown == problem else ["\\ Each number stands for the double that is nearest to it.", *lines]
    )


def _vectors(answer: Statement | Certificate, problem: Problem) -> Iterator[str]:
    parts: list[tuple[str, str, Sequence[Row | Column]]] = [
        ("x", "point", problem.columns),
        ("ray", "ray", problem.columns),
        ("y", "duals" if answer.status == "optimal" else "multipliers", problem.rows),
        ("reduced_costs", "reduced costs", problem.columns),
    ]
    for part, label, owners in parts:
        if vector := getattr(answer, part, None):
            yield _vector(label, vector, owners)
    if tree := getattr(answer, "tree", None):
        yield f"  proof: a tree of {counted(len(tree), 'node')}"


def _vector(label: str, vector: Vector, owners: Sequence[Row | Column]) -> str:
    values = (f"{owner.name} = {number(value)}" for owner, value in zip(owners, vector, strict=True))
    return f"  {label}: {', '.join(values)}"
