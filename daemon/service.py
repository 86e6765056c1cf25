"""The parts of the daemon, put together."""

import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any

from ..formats import read_options
from ..formats.proposals.records import closure_to_json
from ..model import Airline, Operation
from ..model.times import stamp
from ..repair import Limits, Params, warm_up
from ..repair.recovery.undecided import as_told
from ..store import Store
from .clock import EventClock, WallClock
from .events.inbox import Inbox, watch
from .events.intake import Intake
from .folder import StateFolder
from .live_plan import LivePlan
from .loop import Loop
from .monitoring.alerts import Alert, Alerts
from .monitoring.health import Health
from .monitoring.logs import log
from .monitoring.metrics import Metrics
from .monitoring.outlook import OutlookKeeper
from .monitoring.people_alerts import people_alerts
from .monitoring.work_alerts import work_alerts
from .nightly.people_files import ROSTER_PATH
from .nightly.publishing import Publisher
from .nightly.runs import Nightly
from .options import ServiceOptions
from .outbox import Outbox
from .repairs.approval import Approval
from .repairs.manual_edits import ManualEdits
from .repairs.offers import Offers
from .repairs.proposer import Proposer
from .repairs.withdrawal import Withdrawals
from .repairs.worker import Worker
from .startup import apply_settings, first_version


class Service:
    """Made by whoever owns the state folder. It plans or resumes at once, and works while `running`."""

    def __init__(self, airline: Airline, options: ServiceOptions, folder: StateFolder, store: Store) -> None:
        self.folder, self.store = folder, store
        params = Params.from_file(options.params) if options.params else Params()
        limits = Limits(deadline=options.deadline, params=params)
        self.clock = WallClock() if options.clock == "wall" else EventClock()
        self.health, self.metrics, self.alerts = Health(), Metrics(), Alerts()
        self.live = LivePlan(store, first_version(store, airline, options), self.metrics, self.wake)
        warm_up(log.info)
        self.offers = Offers(self.live, self.clock, Approval(options.mode, options.apply_below))
        self.proposer = Proposer(self.live, self.offers, limits, self.health, self.metrics)
        withdrawals = Withdrawals(store, self.live, self.clock)
        self.worker = Worker(
            self.live, self.clock, self.offers, withdrawals, limits, options.catch_up, self.health, self.metrics
        )
        reading = options.reading.over(read_options(options.airline, "events"))
        self.intake = Intake(store, self.live, self.clock, options.max_queue, self.metrics, self.wake, reading)
        self.edits = ManualEdits(store, self.live, self.clock, self.offers, withdrawals, limits)
        self._alerting, self._alerted = threading.Lock(), tuple[int, ...]()
        self._outbox = Outbox(folder, store)
        self._loops: dict[str, Loop] = {}
        apply_settings(store, self.live, airline, self.now(), limits)
        self.outlook, publisher = (
            OutlookKeeper(self.live, self.clock),
            Publisher(self.live, self.clock, self.offers, limits),
        )
        self.nightly = Nightly(store, self.live, self.clock, options.airline, limits, publisher, self.outlook)
        self._loops = {
            name: Loop(name, task, seconds, self.health)
            for name, task, seconds in (
                ("inbox", Inbox(folder, self.intake).scan, 0.25),
                ("nightly", self.nightly.work, 0.5),
                ("repair", self.worker.work, 0.5),
                ("proposals", self.proposer.answer, 0.5),
                ("options", self.proposer.improve, 0.1),
                ("recheck", self.offers.board, 0.5),
                ("outbox", self._outbox.flush, 5.0),
                ("outlook", self.outlook.recent, 1.0),
                ("upkeep", self._keep_up, 1.0),
            )
        }
        served = {"airline": str(options.airline.resolve()), "clock": options.clock, "mode": options.mode}
        tuning = {"deadline": options.deadline, "params": options.params and str(options.params.resolve())}
        store.remember("served", served | tuning)
        if options.roster:
            store.remember(ROSTER_PATH, str(options.roster.resolve()))
        self._add_gauges()

    def now(self) -> int:
        return self.clock.now(self.live.current.operation)

    def operation_now(self) -> Operation:
        """The current version, with the time that has passed since it was stored."""
        operation = self.live.current.operation
        return replace(operation, now=self.clock.now(operation))

    def status(self) -> dict[str, Any]:
        """What can be told without the store, which may be the very thing that is wrong."""
        waiting, approval = self.offers.last_board.waiting, self.offers.approval
        return {
            "version": self.live.current.version,
            "now": stamp(self.now()),
            "clock": self.clock.name,
            "mode": approval.mode,
            "apply_below": approval.apply_below,
            "events_pending": len(self.live.backlog),
            "proposal": waiting[0].offer.id if waiting else None,
            "proposals": len(waiting),
            "proposals_revision": self.offers.revision,
            "calls_revision": self.live.calls.revision,
            "closures": [closure_to_json(closure) for closure in self.operation_now().closures_in_force()],
            "alerts": len(self.alerts.standing),
            "alerts_revision": self.alerts.revision,
            "problems": self.health.problems,
        }

    def alerts_now(self) -> list[Alert]:
        """An undecided crew counts with the pairing that it knows, so that its problem is one alert and not many."""
        with self._alerting:
            revisions, board = (self.live.calls.revision, self.offers.revision), self.offers.board()
            now, outlook = board.operation.now, self.outlook.latest
            if (seen := (board.current.version, *revisions, now, outlook.version, outlook.now)) != self._alerted:
                calls = self.live.calls.outstanding(now)
                others = [*work_alerts(board, calls), *people_alerts(board.operation, outlook)]
                self.alerts.refresh(as_told(board.operation, board.undecided), now, others)
                self._alerted = seen
            return self.alerts.standing

    def wake(self) -> None:
        for name in self._loops.keys() & {"repair", "proposals", "recheck", "outbox"}:
            self._loops[name].wake()

    @contextmanager
    def running(self) -> Iterator[None]:
        """On leaving, the repair in hand is finished and written out. Events that still wait are kept for next time."""
        with ExitStack() as stack:
            stack.callback(self.close)
            self.alerts_now()
            for loop in reversed(self._loops.values()):
                loop.start()
                stack.callback(loop.stop)
            stack.callback(self.nightly.stopping.set)
            stack.enter_context(self.nightly.timer.ticking(self._loops["nightly"].wake))
            if observer := watch(self.folder.inbox, self._loops["inbox"].wake):
                stack.callback(observer.stop)
            yield

    def close(self) -> None:
        self.live.close()
        with self.health.watching("outbox"):
            while self._outbox.flush():
                pass

    def _keep_up(self) -> None:
        current = self.live.current
        self.alerts_now()
        self.store.versions.snapshot_if_due(current.version, current.operation)
        if "intake" in self.health.problems:
            # No sender may come back to show that the store works again.
            with self.health.watching("intake"):
                self.store.remember("probed", time.time())

    def _add_gauges(self) -> None:
        gauge = self.metrics.gauge
        gauge("queue_depth", "Events that wait for an answer", lambda: len(self.live.backlog))
        gauge("open_legs", "Legs ahead that have no crew", lambda: len(self.operation_now().open_legs_ahead()))
        gauge("version", "The current version", lambda: self.live.current.version)
        gauge("alerts", "Alerts that stand", lambda: len(self.alerts.standing))
        gauge("proposals", "Proposals that wait for a controller", lambda: len(self.offers.last_board.waiting))
        gauge("calls", "Calls that are not yet acknowledged", lambda: len(self.live.calls.outstanding(self.now())))
        gauge(
            "people_near_limit",
            "People near a rolling limit",
            lambda: len({one.person for one in self.outlook.latest.near_limits}),
        )
        gauge("shortages", "Days, bases and ranks that will be short", lambda: len(self.outlook.latest.shortages))
        gauge("replan_failed", "1 if the latest re-planning run failed", lambda: self.nightly.last_failed)
        gauge("problems", "Tasks that are failing", lambda: len(self.health.problems))
