"""What a fuzzing run found: as text, as JSON, and as JUnit cases."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, get_args

from nrdp_ref.certificate import Status
from nrdp_ref.presentation.junit import JUnitCase, JUnitStatus
from nrdp_ref.presentation.text import counted
from nrdp_ref.testing.campaign import findings
from nrdp_ref.testing.campaign.run import Campaign, Counterexample, Known, Replay
from nrdp_ref.testing.generators.sampling import kinds_of
from nrdp_ref.testing.harness.trial import FaultKind, Trial
from nrdp_ref.testing.reduction import dimensions
from nrdp_ref.testing.shrinking.simplifying import complexity

_OUTCOMES = ("right", *get_args(FaultKind))
_MOST_NONZEROS_SHOWN = 200


@dataclass(frozen=True)
class Report:
    campaign: Campaign
    folder: Path
    seed: int | None
    """`None` in a replay."""
    total: int

    @property
    def is_complete(self) -> bool:
        return self.campaign.tally.total() == self.total

    def save(self, found: Counterexample) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        findings.save(found.trial, self._model(found), _in_full(found))

    def status(self) -> str:
        """Another thread calls this while the run goes on."""
        tally = Counter(self.campaign.tally.copy())
        failures = sum(count for cell, count in tally.items() if cell.fault)
        done = f"{tally.total():,} of {self.total:,} examples, {counted(failures, 'failure')}"
        return f"{done}; shrinking one" if self.campaign.shrinking else done

    def lines(self) -> Iterator[str]:
        counterexamples = self._smallest_first()
        failed = [found.trial for found in counterexamples] + [
            r.trial for r in self.campaign.replays if r.fails
        ]
        if failed and failed[0].problem.nonzeros <= _MOST_NONZEROS_SHOWN:
            yield from str(failed[0]).split("\n")
            yield from (*(_call(counterexamples[0]) if counterexamples else ()), "")
        for found in counterexamples:
            yield from (str(found.signature), *(f"  {line}" for line in self._details(found)), "")
        for signature, known in self.campaign.known.items():
            yield from (f"known: {signature}", f"  {self._state(known)}", "")
        if replays := self._shown_replays():
            yield from (*(f"{replay.path}: {_outcome(replay)}" for replay in replays), "")
        if self.seed is not None:
            yield from (*_table("kind of problem", self._tally("kind")), "")
        yield from _table("true status", self._tally("status"))
        done = self.campaign.tally.total()
        what = (
            counted(done, "saved finding")
            if self.seed is None
            else f"{counted(done, 'example')} of seed {self.seed}"
        )
        known_part = f", {self._known_failures():,} known" if self.campaign.known else ""
        yield f"{what}: {counted(self._failures(), 'failure')}{known_part}"

    def to_json(self) -> dict[str, Any]:
        return {
            "passed": self.is_complete and not self.campaign.has_failed,
            "complete": self.is_complete,
            "seed": self.seed,
            "examples": self.campaign.tally.total(),
            "failures": self._failures(),
            "known_failures": self._known_failures(),
            "tally": {"kind": self._tally("kind"), "status": self._tally("status")},
            "findings": [
                {
                    "fault": found.signature.fault,
                    "numerical": found.signature.is_numerical,
                    "count": found.counts.total(),
                    "kinds": found.counts,
                    "example": found.example,
                    "rows": len(found.trial.problem.rows),
                    "columns": len(found.trial.problem.columns),
                    "model": str(self._model(found)),
                    "report": "\n".join(_in_full(found)),
                }
                for found in self._smallest_first()
            ],
            "known": [
                {
                    "fault": signature.fault,
                    "numerical": signature.is_numerical,
                    "count": known.count,
                    "gone": known.is_gone,
                    "models": [str(finding.path) for finding in known.findings],
                }
                for signature, known in self.campaign.known.items()
            ],
            "replayed": [
                {"model": str(path), "fault": trial.fault and str(trial.fault), "known": is_known}
                for path, trial, is_known in self.campaign.replays
            ],
        }

    def cases(self) -> Iterator[JUnitCase]:
        for found in self._smallest_first():
            details = "\n".join([*_in_full(found), "", *self._details(found)])
            yield JUnitCase(str(found.signature), "failure", found.signature.fault, details)
        for replay in self._shown_replays():
            if replay.trial.fault is None:
                yield JUnitCase(replay.path.name)
            else:
                result: JUnitStatus = "failure" if replay.fails else "skipped"
                yield JUnitCase(replay.path.name, result, _outcome(replay), _brief(replay.trial))
        if self.seed is not None:
            for signature, known in self.campaign.known.items():
                state = self._state(known)
                yield JUnitCase(f"known: {signature}", "passed" if known.is_gone else "skipped", state, state)
            for kind, counts in self._tally("kind").items():
                if not any(found.counts[kind] for found in self.campaign.counterexamples):
                    yield JUnitCase(
                        f"{kind} problems", details=f"{counts['right']:,} of {sum(counts.values()):,} right"
                    )
        if not self.is_complete:
            yield JUnitCase("the whole run", "error", f"it ended after {self.status()}")

    def _model(self, found: Counterexample) -> Path:
        return findings.model_path(self.folder, found.trial, self.campaign.solver.model_format)

    def _smallest_first(self) -> list[Counterexample]:
        """Logic errors come before numerical ones."""
        return sorted(
            self.campaign.counterexamples,
            key=lambda found: (found.signature.is_numerical, complexity(found.trial.problem)),
        )

    def _shown_replays(self) -> list[Replay]:
        """Outside --replay, a saved model is shown only if it now fails in a new way."""
        return [replay for replay in self.campaign.replays if self.seed is None or replay.fails]

    def _details(self, found: Counterexample) -> list[str]:
        times = counted(found.counts.total(), "time")
        return [
            f"{times}, first on example {found.example}; shrunk to {dimensions(found.trial.problem)}",
            "on " + ", ".join(f"{count:,} {kind}" for kind, count in found.counts.most_common()),
            f"saved as {self._model(found)}, with its certificate (.json) and report (.txt)",
        ]

    def _state(self, known: Known) -> str:
        models = ", ".join(str(finding.path) for finding in known.findings)
        if known.count:
            return f"{counted(known.count, 'time')}, as in {models}"
        if known.is_gone:
            return f"no longer occurs, in this run or on {models}"
        failed = {replay.path for replay in self.campaign.replays if replay.trial.fault}
        recurs = any(finding.path in failed for finding in known.findings)
        return (
            f"not seen in this run, but the solver still fails on {models}"
            if recurs
            else f"not seen in this run; see {models}"
        )

    def _failures(self) -> int:
        return sum(count for cell, count in self.campaign.tally.items() if cell.fault)

    def _known_failures(self) -> int:
        return sum(known.count for known in self.campaign.known.values())

    def _tally(self, by: str) -> dict[str, dict[str, int]]:
        counts: Counter[tuple[str, str]] = Counter()
        for cell, count in self.campaign.tally.items():
            counts[getattr(cell, by), cell.fault or "right"] += count
        met = {name for name, _ in counts}
        names = (
            get_args(Status)
            if by == "status"
            else [kind for kind in (*kinds_of(self.campaign.recipe), "saved") if kind in met]
        )
        return {name: {outcome: counts[name, outcome] for outcome in _OUTCOMES} for name in names}


def _in_full(found: Counterexample) -> list[str]:
    return [*found.signature.lines(), *str(found.trial).split("\n")[1:], *_call(found)]


def _call(found: Counterexample) -> list[str]:
    return ["", "the call:", *found.reproducer] if found.reproducer else []


def _brief(trial: Trial) -> str:
    is_short = trial.problem.nonzeros <= _MOST_NONZEROS_SHOWN
    return str(trial) if is_short else "\n".join(trial.answers(with_vectors=False))


def _outcome(replay: Replay) -> str:
    if replay.trial.fault is None:
        return "right"
    return f"{replay.trial.fault} (known)" if replay.is_known else str(replay.trial.fault)


def _table(title: str, tally: dict[str, dict[str, int]]) -> Iterator[str]:
    yield f"{title:18}" + "".join(f"{outcome:>11}" for outcome in _OUTCOMES)
    for name, counts in tally.items():
        yield f"{name:18}" + "".join(f"{count:>11,}" for count in counts.values())
