"""A day's events, given to the optimizer as the daemon would give them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby
from time import perf_counter

from ..model import Event, Figures, Operation, Outcome, Proposal, audit_operation, figures
from ..model.news import as_recorded
from ..repair import Limits, Memory, repair, warm_up


@dataclass(frozen=True, slots=True)
class ReplayStep:
    """The answer to all the events of one moment, and the wall time that it took."""

    proposal: Proposal
    seconds: float


def replay(
    operation: Operation,
    events: Iterable[Event],
    limits: Limits | None = None,
    announce: Callable[[str], None] = lambda message: None,
) -> Iterator[ReplayStep]:
    """One step for each distinct `at`, oldest first. Of events with one id, only the first is applied.

    `announce` hears of it if the kernels must be compiled, which happens before the first step is timed.
    """
    warm_up(announce)
    limits, memory, seen = limits or Limits(), Memory(), set[str]()
    # A roster that is illegal from the start, or that leaves seats empty, is repaired in the first step.
    first = replace(limits, reconsider=True) if operation.people and audit_operation(operation) else None
    for now, batch in groupby(sorted(events, key=lambda event: event.at), key=lambda event: event.at):
        started = perf_counter()
        news = [as_recorded(event, operation) for event in _unseen(batch, seen)]
        proposal = repair(operation, news, now, first or limits, memory)
        operation, first = proposal.after, None
        yield ReplayStep(proposal, perf_counter() - started)


def _unseen(events: Iterable[Event], seen: set[str]) -> Iterator[Event]:
    for event in events:
        if event.id not in seen:
            seen.add(event.id)
            yield event


@dataclass(slots=True)
class ReplaySummary:
    """Totals of the steps given to `add`. It keeps only the latest operation, so a long replay stays small."""

    operation: Operation
    events: int = 0
    steps: int = 0
    seconds: float = 0.0
    slowest: float = 0.0
    solved_seconds: list[float] = field(default_factory=list)
    """Of each step in which the optimizer ran."""
    rejected: list[Outcome] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add(self, step: ReplayStep) -> None:
        proposal = step.proposal
        self.operation = proposal.after
        self.events += len(proposal.outcomes)
        self.steps += 1
        self.seconds += step.seconds
        self.slowest = max(self.slowest, step.seconds)
        if proposal.solved:
            self.solved_seconds.append(step.seconds)
        self.rejected += (outcome for outcome in proposal.outcomes if outcome.status == "rejected")
        self.warnings += proposal.warnings

    @property
    def figures(self) -> Figures:
        return figures(self.operation)

    def solved_quantile(self, share: float) -> float:
        """The seconds within which this share of the solved steps ended."""
        seconds = sorted(self.solved_seconds) or [0.0]
        return seconds[min(int(len(seconds) * share), len(seconds) - 1)]
