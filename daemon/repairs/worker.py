"""Answers the backlog: with a repair, or with the facts alone while the repair waits for a controller."""

import time
from collections.abc import Sequence
from dataclasses import replace

from ...formats.values import listed
from ...model import Event, Outcome, Proposal, RecrewError, Undecided
from ...model.calls import with_changes_counted
from ...repair import Limits
from ...store import Cause, LoggedEvent, StoreError
from ..clock import Clock
from ..events.backlog import Batch, Batcher
from ..live_plan import LivePlan
from ..monitoring.health import Health
from ..monitoring.metrics import Metrics
from ..provisional import has_fallen_due
from ..reports import counted, news_summary, reason_for
from .approval import Option
from .offers import Offers
from .solver import Solver, Unanswerable, failure_of, take_facts
from .withdrawal import Withdrawals

_FIRST_RETRY, _LAST_RETRY = 1.0, 60.0


class Worker:
    def __init__(
        self,
        live: LivePlan,
        clock: Clock,
        offers: Offers,
        withdrawals: Withdrawals,
        limits: Limits,
        catch_up: float | None,
        health: Health,
        metrics: Metrics,
    ) -> None:
        self._live, self._clock, self._limits, self._health, self._metrics = live, clock, limits, health, metrics
        self._offers, self._withdrawals = offers, withdrawals
        self._solver = Solver()
        self._batcher = Batcher(limits.deadline, catch_up)
        self._retry_at: float | None = None
        self._retry_wait = _FIRST_RETRY
        self._deadline_was_cut = False
        self._calls_checked = 0, 0

    def work(self) -> bool:
        """Take one step. Returns whether there may be another."""
        return self._live.in_turn(self._step)

    def reconsider(self) -> None:
        """Look again at open legs and stranded crews in the next step."""
        self._retry_at = time.monotonic()

    def _step(self) -> bool:
        retry = self._retry_at is not None and time.monotonic() >= self._retry_at
        entries = self._live.backlog.entries()
        if not (entries or retry):
            self._make_calls_due()
            return False
        started, batch = time.monotonic(), self._next_batch(entries)
        # A withdrawal stands alone, after the events that came before it.
        place = next((place for place, entry in enumerate(batch.entries) if entry.event.type == "withdraw"), None)
        if place == 0:
            self._withdraw(batch.entries[0], batch.now)
        else:
            self._answer(replace(batch, entries=batch.entries[:place]), reconsider=retry)
        self._batcher.took(time.monotonic() - started, batch.moments)
        return True

    def _make_calls_due(self) -> None:
        """Time alone makes a provisional change firm. That is a version, so that it is announced exactly once."""
        current = self._live.current
        before, now = current.operation, self._clock.now(current.operation)
        if (current.version, now) != self._calls_checked and has_fallen_due(before, now):
            after = with_changes_counted(before, replace(before, now=now))
            summary = f"{counted(len(before.told) - len(after.told), 'provisional change')} to be told"
            self._live.commit(Proposal(before, after), Cause("calls", "recrew", "calls fell due"), summary=summary)
        self._calls_checked = current.version, now

    def _next_batch(self, entries: Sequence[LoggedEvent]) -> Batch:
        operation = self._live.current.operation
        if self._clock.name == "wall" or not entries:
            return Batch(entries, self._clock.now(operation), self._limits.deadline)
        return self._batcher.next_batch(entries, operation.now)

    def _answer(self, batch: Batch, reconsider: bool) -> None:
        current, events, undecided = self._live.current, self._events(batch.entries), None
        try:
            if self._offers.approval.mode == "approve" or current.undecided:
                proposal, undecided = take_facts(current.operation, current.undecided, events, batch.now, reconsider)
            else:
                with self._metrics.solving.time():
                    limits = replace(self._limits, deadline=batch.deadline, reconsider=reconsider)
                    proposal = self._solver.answer(current.operation, events, batch.now, limits)
        except Unanswerable as error:
            self._isolate(batch, str(error))
            return
        self._adopt(proposal, batch.entries, undecided)
        self._plan_retry(proposal, reconsider)
        # What was left open in a hurry gets the full deadline once the backlog is cleared.
        self._deadline_was_cut |= batch.deadline < self._limits.deadline and bool(proposal.open_legs)
        if self._deadline_was_cut and not len(self._live.backlog):
            self._deadline_was_cut = False
            self.reconsider()

    def _adopt(self, proposal: Proposal, entries: Sequence[LoggedEvent], undecided: Undecided | None) -> None:
        # A superseded event is remembered too, where news that is yet to come may build on it.
        before, after = proposal.before, proposal.after
        is_news = after.legs.changes_since(before.legs) or after.closure_notices != before.closure_notices
        is_applied = any(outcome.status == "applied" for outcome in proposal.outcomes)
        if after.pairings.changes_since(before.pairings) or is_news or is_applied:
            cause = Cause("repair" if undecided is None else "news", _senders(entries), reason_for(proposal))
            self._live.commit(proposal, cause, entries, self._summary(proposal, undecided), undecided=undecided)
            return
        if undecided is not None:
            self._live.leave_undecided(undecided)
        if entries:
            self._live.dismiss(entries, proposal.outcomes)

    def _summary(self, proposal: Proposal, undecided: Undecided | None) -> str:
        waiting = undecided.crews.keys() - self._live.current.undecided.crews.keys() if undecided else ()
        return news_summary(proposal, len(waiting))

    def _withdraw(self, entry: LoggedEvent, now: int) -> None:
        """The facts are taken back at once. The way back for the crews is offered like any repair."""
        (event,) = self._events([entry])
        try:
            done = self._withdrawals.work_out(self._live.current, event, now)
        except StoreError:
            raise
        except RecrewError as error:
            self._live.dismiss([entry], [Outcome(event, "rejected", str(error))])
            return

        def note(version: int) -> None:
            self._withdrawals.note(done.withdrawn, event, version)

        why = (
            f"{reason_for(done.facts)}: {reason_for(replace(done.facts, outcomes=(), causes=(done.withdrawn.event,)))}"
        )
        summary = self._summary(done.facts, done.undecided)
        self._offers.void(done.withdrawn.event.id)
        self._live.commit(done.facts, Cause("news", entry.source, why), [entry], summary, note, done.undecided)
        if done.way_back:
            self._offers.publish([Option(done.way_back, "as before")], done.facts.after)

    def _isolate(self, batch: Batch, reason: str) -> None:
        """Halve the batch until the event at fault stands alone, so that it cannot block the others."""
        if len(batch.entries) == 1:
            self._live.dismiss(batch.entries, [Outcome(batch.entries[0].event, "rejected", reason)])
            return
        middle = len(batch.entries) // 2
        for half in (batch.entries[:middle], batch.entries[middle:]):
            self._answer(replace(batch, entries=half), reconsider=False)

    def _plan_retry(self, proposal: Proposal, reconsidered: bool) -> None:
        """What a failed solver left open is looked at again, less and less often, until the solver works."""
        if failure := failure_of(proposal):
            self._health.failed("solver", failure)
            self._retry_at = time.monotonic() + self._retry_wait
            self._retry_wait = min(2 * self._retry_wait, _LAST_RETRY)
        elif reconsidered:
            self._health.worked("solver")
            self._retry_at, self._retry_wait = None, _FIRST_RETRY

    def _events(self, entries: Sequence[LoggedEvent]) -> list[Event]:
        clock, operation = self._clock, self._live.current.operation
        return [clock.as_meant(clock.heard(entry.event, entry.received), operation) for entry in entries]


def _senders(entries: Sequence[LoggedEvent]) -> str:
    return listed(dict.fromkeys(entry.source for entry in entries), 3) or "recrew"
