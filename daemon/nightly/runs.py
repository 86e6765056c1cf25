"""Re-planning runs, beside the live repairs. Only storing a result takes the worker's turn."""

import threading
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...model import Airline, InputError, Operation, Proposal, RecrewError
from ...model.times import HOUR
from ...repair import Limits
from ...repair.nightly import Replan, mark_drafts, merge, replan, retire
from ...store import Cause, Store, StoreError
from ..clock import Clock
from ..live_plan import LivePlan
from ..monitoring.logs import log
from ..reports import counted
from .schedules import TAKEN_IN, fingerprint, given_schedule, newer_schedule
from .timer import NightTimer

_MOST_STARTS = 5

Run = dict[str, Any]
"""A row of the store's re-planning runs."""


class Nightly:
    def __init__(self, store: Store, live: LivePlan, clock: Clock, folder: Path, limits: Limits) -> None:
        self._store, self._live, self._clock, self._folder, self._limits = store, live, clock, folder, limits
        self.timer = NightTimer(store, live, clock)
        self.stopping = threading.Event()
        self.last_failed = False
        self._published_in_hour: int | None = None

    def work(self) -> bool:
        """Do the oldest run that is asked for. One that a stop or the store cuts off is begun again later."""
        self.timer.ask_if_due()
        self._publish_drafts()
        if (run := self._store.nights.unfinished()) is None:
            return False
        try:
            self._do(run)
            self.last_failed = False
        except StoreError:
            raise
        except Exception as error:
            self.last_failed = True
            expected = isinstance(error, RecrewError | OSError)
            log.error("re-planning failed", run=run["number"], cause=str(error), exc_info=not expected)
            self._store.nights.mark(run["number"], "failed", error=str(error) if expected else repr(error))
        return True

    def _do(self, run: Run) -> None:
        starts = run["result"].get("starts", 0) + 1
        if starts > _MOST_STARTS:
            raise RecrewError(f"the run was cut off {_MOST_STARTS} times")
        self._store.nights.mark(run["number"], "running", starts=starts)
        log.info("re-planning", run=run["number"], who=run["who"])
        (schedule, warnings), (operation, now) = self._schedule(run), self._present()
        result = replan(mark_drafts(operation, now), now, schedule, self._store.nights.pool(), self.stopping.is_set)
        if not self.stopping.is_set():
            self._live.in_turn(lambda: self._store_result(run, result, schedule, warnings))

    def _schedule(self, run: Run) -> tuple[Airline | None, list[str]]:
        folder = self._folder
        if run["schedule"]:
            return given_schedule(Path(run["schedule"]), folder, self._live.current.operation.settings), []
        try:
            return newer_schedule(folder, self._store), []
        except InputError as error:
            if not run["night"]:
                raise
            # Nobody is there to correct the file, and the rest of the night's work is still worth doing.
            return None, [f"the schedule was not taken in: {error}"]

    def _store_result(self, run: Run, result: Replan, schedule: Airline | None, warnings: list[str]) -> None:
        operation, now = self._present()
        merged = merge(result, mark_drafts(operation, now), now, self._limits)
        merged = replace(merged, warnings=tuple(dict.fromkeys([*warnings, *result.warnings, *merged.warnings])))

        def keep(_version: int) -> None:
            self._store.nights.keep_pool(result.pool)
            if schedule and not run["schedule"]:
                self._store.remember(TAKEN_IN, fingerprint(schedule))

        why = f"the night of {run['night']}" if run["night"] else "re-planning on request"
        versions = [self._commit(merged, Cause("replan", run["who"], why), _summary(result, merged), keep)]
        versions += self._retire(run["who"], now)
        self._store.nights.mark(run["number"], "done", versions=versions, warnings=merged.warnings)

    def _retire(self, who: str, now: int) -> list[dict[str, object]]:
        before = self._live.current.operation
        after = retire(before, now)
        legs, crews = before.legs.keys() - after.legs.keys(), before.pairings.keys() - after.pairings.keys()
        if not (legs or crews):
            return []

        def index(version: int) -> None:
            self._store.nights.note_retired("leg", legs, version - 1)
            self._store.nights.note_retired("pairing", crews, version - 1)

        summary = f"{counted(len(crews), 'pairing')} and {counted(len(legs), 'leg')} retired to history"
        return [self._commit(Proposal(before, after), Cause("retire", who, "their days are over"), summary, index)]

    def _publish_drafts(self) -> None:
        """Once an hour, so that the history is not one version for each pairing."""

        def publish() -> None:
            before, now = self._present()
            after = mark_drafts(before, now) if _drafts(before) else before
            if reached := _drafts(before) - _drafts(after):
                cause = Cause("publish", "recrew", "the published window has reached them")
                self._commit(Proposal(before, after), cause, f"{counted(len(reached), 'draft')} published")

        if (hour := self._present()[1] // HOUR) != self._published_in_hour:
            self._live.in_turn(publish)
            self._published_in_hour = hour

    def _commit(
        self, proposal: Proposal, cause: Cause, summary: str, also: Callable[[int], None] | None = None
    ) -> dict[str, object]:
        return {"version": self._live.commit(proposal, cause, summary=summary, also=also), "summary": summary}

    def _present(self) -> tuple[Operation, int]:
        operation = self._live.current.operation
        return operation, self._clock.now(operation)


def _drafts(operation: Operation) -> set[str]:
    return {crew for crew, promised in operation.published.items() if promised.draft}


def _summary(result: Replan, merged: Proposal) -> str:
    legs, crews = result.difference, merged.after.pairings.keys()
    removed, added = merged.before.pairings.keys() - crews, crews - merged.before.pairings.keys()
    return (
        f"legs: {len(legs.added):,} added, {len(legs.dropped):,} dropped, {len(legs.retimed):,} retimed; "
        f"pairings: {len(removed):,} removed, {len(added):,} new; {counted(len(merged.crew_changes), 'crew')} to notify"
    )
