"""What an audit gives back."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from math import inf
from typing import Any, Literal, NamedTuple

from nrdp_ref.claim import ClaimedStatus, decimal_exponent
from nrdp_ref.presentation.screen import table
from nrdp_ref.presentation.text import counted, exact_or_none, number, number_with_decimal
from nrdp_ref.problem import Column, Row
from nrdp_ref.rationals import format_decimal, quote
from nrdp_ref.rationals.pickling import holds_fractions
from nrdp_ref.result import Result

Verdict = Literal["exact", "within-tolerance", "wrong"]

DEFAULT_TOLERANCE = Fraction(1, 10**6)
_SHOWN_PER_CHECK = 5


def gap_scale(claimed: Fraction, optimum: Fraction) -> Fraction:
    """Some solvers divide a gap by the primal bound, and some by the dual. The larger suits both."""
    return max(abs(claimed), abs(optimum))


@holds_fractions
class Finding(NamedTuple):
    """One way in which a claim is not exact. `kind` is "row" or "column" with its `name`, or "claim"."""

    check: str
    detail: str
    amount: Fraction | None = None
    relative: Fraction | None = None
    """The figure that is compared with the tolerance. `None` if no tolerance excuses the fault."""
    kind: str = "claim"
    name: str = ""

    def at(self, line: Row | Column) -> Finding:
        kind = "row" if isinstance(line, Row) else "column"
        return self._replace(detail=f"{kind} {quote(line.name)} {self.detail}", kind=kind, name=line.name)

    def exceeds(self, tolerance: Fraction) -> bool:
        return self.relative is None or self.relative > tolerance

    def __str__(self) -> str:
        return f"{self.check}: {self.detail}"


@holds_fractions
@dataclass(frozen=True, repr=False)
class AuditReport:
    """The verdict on a claim, the figures behind it, and the certified truth."""

    verdict: Verdict | None
    """`None` if the time limit came before anything decided it."""
    findings: tuple[Finding, ...]
    """For each check, every fault beyond the tolerance, worst first, or else its worst fault within it."""
    checks: tuple[str, ...]
    """The checks that were completed. One that has no finding holds exactly."""
    truth: Result | None
    """`None` if the solve was stopped: by the time limit, or because the claim was already refuted."""
    tolerance: Fraction
    claimed_status: ClaimedStatus
    claimed_objective: Fraction | None
    recomputed_objective: Fraction | None
    """The exact value at the claimed point. `None` if the claim holds no point."""
    absolute: Fraction | None = None
    unchecked: tuple[str, ...] = ()
    """What the claim states and no check judged, in words. `exact` needs this to be empty."""
    _status_is_assumed: bool = False
    mip_gap: Fraction | None = None
    """The gap that was allowed. This and the next two are `None` for a linear program."""
    best: Fraction | None = None
    """The objective of the best integer point that is known to be exactly feasible."""
    bound: Fraction | None = None
    """No integer point is better than this. It equals `best` once the optimum is certified."""
    undecided: tuple[str, ...] = ()
    """The open questions, in words, that leave an integer program's claim without a verdict."""
    _limit_is_assumed: bool = False
    best_values: dict[str, Fraction] | None = field(default=None, hash=False)
    """The point that has the objective `best`, by column name."""
    _is_within_some_gap: bool = False

    @property
    def true_gap(self) -> Fraction | None:
        """The relative distance of the claim's objective from an integer program's certified optimum."""
        if self.mip_gap is None or self._claimed is None or self._optimum is None:
            return None
        return _gap(self._claimed, self._optimum)

    @property
    def _claimed(self) -> Fraction | None:
        return self.recomputed_objective if self.claimed_objective is None else self.claimed_objective

    @property
    def _optimum(self) -> Fraction | None:
        return None if self.truth is None else self.truth.objective

    @property
    def objective_digits(self) -> float | None:
        """How many significant digits of a claimed optimum are right: an integer, or infinity for all."""
        claimed, optimum = self._claimed, self._optimum
        if self.claimed_status != "optimal" or claimed is None or optimum is None:
            return None
        if claimed == optimum:
            return inf
        # A digit is right if the error is at most half a unit in its place.
        last_place = -decimal_exponent(1 / (2 * abs(claimed - optimum)))
        return max(0, decimal_exponent(optimum) + 1 - last_place) if optimum else 0

    @property
    def borderline(self) -> bool:
        """Whether the status differs from the truth, but only within the tolerance."""
        faults = [finding for finding in self.findings if finding.check == "status"]
        return bool(faults) and not any(finding.exceeds(self.tolerance) for finding in faults)

    def to_json(self) -> dict[str, Any]:
        """The object that `nrdp audit --json` prints. Numbers are exact strings."""
        truth = self.truth and {"status": self.truth.status, "objective": exact_or_none(self.truth.objective)}
        return {
            "verdict": self.verdict,
            "borderline": self.borderline,
            "tolerance": exact_or_none(self.tolerance),
            "absolute": exact_or_none(self.absolute),
            "mip_gap": exact_or_none(self.mip_gap),
            "claim": {"status": self.claimed_status, "objective": exact_or_none(self.claimed_objective)},
            "recomputed_objective": exact_or_none(self.recomputed_objective),
            "objective_digits": "all" if self.objective_digits == inf else self.objective_digits,
            "truth": truth,
            "true_gap": exact_or_none(self.true_gap),
            "best": exact_or_none(self.best),
            "bound": exact_or_none(self.bound),
            "undecided": list(self.undecided),
            "checks": list(self.checks),
            "unchecked": list(self.unchecked),
            "findings": [
                finding._asdict()
                | {"amount": exact_or_none(finding.amount), "relative": exact_or_none(finding.relative)}
                | {"verdict": self._grade(finding)}
                for finding in self.findings
            ],
        }

    def __str__(self) -> str:
        verdict = self.verdict or "none yet: the time limit was reached"
        absolute = "" if self.absolute is None else f", absolute {number(self.absolute)}"
        mip_gap = "" if self.mip_gap is None else f", MIP gap {number(self.mip_gap)}"
        assumed = " (assumed, as it states no status)" if self._status_is_assumed else ""
        lines = [
            f"verdict: {verdict} (tolerance {number(self.tolerance)}{absolute}{mip_gap})",
            f"claim:   {_answer(self.claimed_status + assumed, self.claimed_objective)}",
        ]
        if self.recomputed_objective is not None:
            lines.append(f"at x:    objective {number_with_decimal(self.recomputed_objective)}")
        elif "numbers" not in self.checks:
            lines.append("at x:    the claim holds no point")
        if self.truth is None and self.mip_gap is not None and self.verdict == "wrong":
            lines.append(
                "truth:   not needed for the verdict; with --time-limit inf, the search goes on to it"
            )
        elif self.truth is None:
            advice = " that applies by default; --time-limit sets another" if self._limit_is_assumed else ""
            lines.append(f"truth:   not found within the time limit{advice}")
        else:
            lines.append(f"truth:   {_answer(self.truth.status, self.truth.objective)}, certified")
        lines += self._integer_lines()
        if self.objective_digits is not None:
            lines.append(f"digits:  {self._digits_in_words(self.objective_digits)}")
        if self.checks:
            lines += ["", *table([("check", "result", "relative", ""), *self._table_rows()], wraps=False)]
        if self.unchecked:
            lines += ["", f"not checked: {'; '.join(self.unchecked)}"]
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<AuditReport: {self.verdict or 'no verdict'}, {len(self.findings)} findings>"

    def _integer_lines(self) -> Iterator[str]:
        claimed, optimum, best, bound = self._claimed, self._optimum, self.best, self.bound
        if self.true_gap and claimed is not None and optimum is not None:
            quotient = f"{number(abs(claimed - optimum), 3)} / {number(gap_scale(claimed, optimum))}"
            yield f"gap:     {_percent(self.true_gap)} ({quotient})"
        if self.truth is None and best is not None:
            yield f"proved:  a feasible point has the objective {number_with_decimal(best)}"
        if self.truth is None and bound is not None:
            yield f"proved:  no feasible point is better than {number(bound)}"
        if self.truth is None and claimed is not None and best is not None:
            if self._is_within_some_gap:
                yield f"gap:     at least {_percent(_gap(claimed, best))}"
            elif bound is not None and self.verdict != "wrong":
                yield f"gap:     at most {_percent(max(_gap(claimed, best), _gap(claimed, bound)))}"
        if self._is_within_some_gap:
            yield "note:    if the solver was told to stop at a gap, state that gap with --mip-gap"
        yield from (f"open:    {question}" for question in self.undecided)

    def _digits_in_words(self, digits: float) -> str:
        if digits == inf:
            return "every digit of the objective is right"
        if digits:
            return f"{counted(int(digits), 'digit')} of the objective {'is' if digits == 1 else 'are'} right"
        is_zero = self.truth is not None and self.truth.objective == 0
        return "no digit of the objective is right" + (", as the optimum is exactly 0" if is_zero else "")

    def _grade(self, finding: Finding) -> Verdict:
        return "wrong" if finding.exceeds(self.tolerance) else "within-tolerance"

    def _table_rows(self) -> Iterator[tuple[str, str, str, str]]:
        for check in self.checks:
            findings = [finding for finding in self.findings if finding.check == check]
            if not findings:
                yield check, "exact", "", ""
            for finding in findings[:_SHOWN_PER_CHECK]:
                relative = "" if finding.relative is None else format_decimal(finding.relative, 2)
                detail = finding.detail
                if finding.relative is None and finding.amount is not None:
                    detail += ", which is past the absolute limit"
                yield check, self._grade(finding), relative, detail
            if len(findings) > _SHOWN_PER_CHECK:
                yield check, "wrong", "", f"and {len(findings) - _SHOWN_PER_CHECK:,} more"


def _gap(claimed: Fraction, optimum: Fraction) -> Fraction:
    return abs(claimed - optimum) / (gap_scale(claimed, optimum) or 1)


def _percent(share: Fraction) -> str:
    text = format_decimal(100 * share, 3)
    return f"{text}%" if Fraction(text) == 100 * share else f"~{text}%"


def _answer(status: str, objective: Fraction | None) -> str:
    return status if objective is None else f"{status}, objective {number_with_decimal(objective)}"
