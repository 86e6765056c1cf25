"""Asks for a re-planning run each time the cron expression of airline.toml comes round."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC

from apscheduler.schedulers.background import BackgroundScheduler

from ...model.times import LONG_AGO, stamp, to_datetime, to_minute
from ...store import Store
from ..clock import Clock
from ..live_plan import LivePlan
from .cron import LocalCron


class NightTimer:
    """The store knows up to when nights have been asked for, so any number missed make one run, and none makes two."""

    def __init__(self, store: Store, live: LivePlan, clock: Clock) -> None:
        self._store, self._live, self._clock = store, live, clock
        nightly = live.current.operation.settings.nightly
        self._cron = LocalCron(nightly.cron, nightly.timezone) if nightly.cron else None
        self.scheduler = BackgroundScheduler(timezone=UTC)
        # From the start, for a night that was missed.
        self._fired = True

    @contextmanager
    def ticking(self, wake: Callable[[], None]) -> Iterator[None]:
        def fire() -> None:
            self._fired = True
            wake()

        if self._cron and self._clock.name == "wall":
            self.scheduler.add_job(fire, self._cron, id="nightly", coalesce=True, misfire_grace_time=None)
        self.scheduler.start()
        try:
            yield
        finally:
            self.scheduler.shutdown()

    def ask_if_due(self) -> None:
        """Under the clock of events, nights come as the events pass them."""
        operation = self._live.current.operation
        listening = self._fired if self._clock.name == "wall" else operation.now != LONG_AGO
        if self._cron is None or not listening:
            return
        now, asked_until = self._clock.now(operation), self._store.recall("nights_until")
        night = self._cron.after(to_datetime(self._first_moment(now) if asked_until is None else asked_until))
        is_due = night is not None and to_minute(night) <= now
        if is_due or asked_until is None:
            with self._store.transaction():
                if night and is_due:
                    self._store.nights.request("nightly", night=stamp(to_minute(night)))
                self._store.remember("nights_until", now)
        self._fired = False

    def _first_moment(self, now: int) -> int:
        """Recorded events may pass a night before the timer first looks."""
        if self._clock.name == "wall":
            return now
        (second,) = self._store.versions.headings(1, before=3)
        return now if second["now"] == LONG_AGO else second["now"]
