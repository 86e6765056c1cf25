"""Re-planning runs, beside the live repairs. Only storing a result takes the worker's turn."""

import threading
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...model import Airline, InputError, Operation, Proposal, RecrewError, audit_operation
from ...model.times import HOUR
from ...repair import Limits
from ...repair.nightly import Replan, mark_drafts, merge, replan, retire
from ...repair.planning.nightly.illegal_start import made_legal
from ...repair.planning.nightly.people_difference import PeopleDifference, people_difference
from ...repair.planning.nightly.stages import unused_number
from ...store import Cause, Store, StoreError
from ..clock import Clock
from ..live_plan import LivePlan
from ..memory import release_memory
from ..monitoring.logs import log
from ..monitoring.outlook import OutlookKeeper
from ..reports import counted
from .people_files import DIGESTS, PeopleFileError, PeopleFiles, read_people_files, without_names
from .publishing import Publisher
from .schedules import TAKEN_IN, fingerprint, given_schedule, newer_schedule
from .timer import NightTimer

_MOST_STARTS = 5

Run = dict[str, Any]
"""A row of the store's re-planning runs."""


class Nightly:
    def __init__(
        self,
        store: Store,
        live: LivePlan,
        clock: Clock,
        folder: Path,
        limits: Limits,
        publisher: Publisher,
        outlook: OutlookKeeper,
    ) -> None:
        self._store, self._live, self._clock, self._folder, self._limits = store, live, clock, folder, limits
        self._publisher, self._outlook = publisher, outlook
        self.timer = NightTimer(store, live, clock)
        self.stopping = threading.Event()
        self.last_failed = False
        self._published_in_hour: int | None = None

    def work(self) -> bool:
        """Do the oldest run that is asked for. One that a stop or the store cuts off is begun again later."""
        self.timer.ask_if_due()
        if (run := self._store.nights.unfinished()) is None:
            # A run publishes too, and does so after it has read the newer roster.
            self._publish_drafts()
            return False
        try:
            self._do(run)
            self.last_failed = False
        except StoreError:
            raise
        except Exception as error:
            self.last_failed = True
            expected = isinstance(error, RecrewError | OSError)
            cause = without_names(str(error)) if isinstance(error, PeopleFileError) else str(error)
            log.error("re-planning failed", run=run["number"], cause=cause, exc_info=not expected)
            self._store.nights.mark(run["number"], "failed", error=str(error) if expected else repr(error))
        release_memory()
        return True

    def _do(self, run: Run) -> None:
        starts = run["result"].get("starts", 0) + 1
        if starts > _MOST_STARTS:
            raise RecrewError(f"the run was cut off {_MOST_STARTS} times")
        self._store.nights.mark(run["number"], "running", starts=starts)
        log.info("re-planning", run=run["number"], who=run["who"])
        (schedule, warnings), (operation, now) = self._schedule(run), self._present()
        files = self._people_files(run, operation, schedule)
        if people := files and people_difference(operation, schedule, files.old, files.new, now):
            operation = people.applied_to(operation)
        pool, params = self._store.nights.pool(), self._limits.params
        result = replan(mark_drafts(operation, now), now, schedule, pool, self.stopping.is_set, params=params)
        if self.stopping.is_set():
            return
        versions, warnings = self._live.in_turn(lambda: self._store_result(run, result, files, warnings))
        published, unseated = self._publisher.publish(run["who"])
        outlook = {"outlook": self._outlook.fresh().document()} if files else {}
        warnings = [*(files.warnings if files else ()), *warnings, *unseated]
        self._store.nights.mark(run["number"], "done", versions=versions + published, warnings=warnings, **outlook)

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

    def _people_files(self, run: Run, operation: Operation, schedule: Airline | None) -> PeopleFiles | None:
        given = {kind: run[kind] for kind in ("crew", "roster")}
        if operation.people:
            return read_people_files(self._store, self._folder, operation, schedule, given, bool(run["night"]))
        if any(given.values()):
            raise RecrewError("the plan was published without a roster, so it takes no crew list or roster")
        return None

    def _store_result(
        self, run: Run, result: Replan, files: PeopleFiles | None, warnings: list[str]
    ) -> tuple[list[dict[str, object]], list[str]]:
        """The versions, and their warnings apart from those of the people's files."""
        (operation, now), schedule, undecided = self._present(), result.schedule, self._live.current.undecided
        marked = mark_drafts(operation, now)
        if files:
            # A later roster may yet name a published pairing that nobody has, so no draft is to get its id.
            marked = replace(marked, next_number=unused_number(marked, files.old.pairings))
        people = people_difference(marked, schedule, files.old, files.new, now) if files else None
        merged = merge(result, marked, now, self._limits, people=people, undecided=undecided)
        warnings = list(dict.fromkeys([*warnings, *merged.warnings]))
        merged = replace(merged, warnings=(*map(without_names, files.warnings if files else ()), *warnings))

        def keep(_version: int) -> None:
            self._store.nights.keep_pool(result.pool)
            if schedule and not run["schedule"]:
                self._store.remember(TAKEN_IN, fingerprint(schedule))
            if files and people is not None:
                self._store.nights.keep_listing(people.taken_in)
                self._store.remember(DIGESTS, files.digests)

        why = f"the night of {run['night']}" if run["night"] else "re-planning on request"
        version = self._commit(merged, Cause("replan", run["who"], why), _summary(result, people, merged), keep)
        return [version, *self._retire(run["who"], now)], warnings

    def _retire(self, who: str, now: int) -> list[dict[str, object]]:
        before = self._live.current.operation
        if (after := retire(before, now)) is before:
            return []
        legs, crews = before.legs.keys() - after.legs.keys(), before.pairings.keys() - after.pairings.keys()
        proposal = Proposal(before, after)
        if after.people and audit_operation(after):
            # A row says less than the trip that it stands for, so a rule may read it more strictly.
            proposal = replace(made_legal(after, after, self._limits, self._live.current.undecided), before=before)

        def index(version: int) -> None:
            self._store.nights.note_retired("leg", legs, version - 1)
            self._store.nights.note_retired("pairing", crews, version - 1)

        summary = f"{counted(len(crews), 'pairing')} and {counted(len(legs), 'leg')} retired to history"
        return [self._commit(proposal, Cause("retire", who, "their days are over"), summary, index)]

    def _publish_drafts(self) -> None:
        """Once an hour, so that the history is not one version for each pairing."""
        if (hour := self._present()[1] // HOUR) != self._published_in_hour:
            self._publisher.publish("recrew")
            self._published_in_hour = hour

    def _commit(
        self, proposal: Proposal, cause: Cause, summary: str, also: Callable[[int], None] | None = None
    ) -> dict[str, object]:
        return {"version": self._live.commit(proposal, cause, summary=summary, also=also), "summary": summary}

    def _present(self) -> tuple[Operation, int]:
        operation = self._live.current.operation
        return operation, self._clock.now(operation)


def _summary(result: Replan, people: PeopleDifference | None, merged: Proposal) -> str:
    legs, crews = result.difference, merged.after.pairings.keys()
    removed, added = merged.before.pairings.keys() - crews, crews - merged.before.pairings.keys()
    done = "" if people is None else people.summary
    return (
        f"legs: {len(legs.added):,} added, {len(legs.dropped):,} dropped, {len(legs.retimed):,} retimed; "
        f"{done and f'{done}; '}pairings: {len(removed):,} removed, {len(added):,} new; "
        f"{counted(len(merged.crew_changes), 'crew')} to notify"
    )
