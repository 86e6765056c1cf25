"""The outlook for people, kept up to date beside the repairs."""

import threading
import time
from dataclasses import dataclass, field
from typing import Any

from ...formats.people.outlook import near_limit_to_json, shortage_to_json
from ...model.rostering.outlook import NearLimit, Shortage, near_limits, shortages
from ...model.times import HOUR, stamp
from ...repair.recovery.undecided import as_told
from ..clock import Clock
from ..live_plan import LivePlan

_PAUSE = 20
"""It reads every person's history, so it is not renewed for so many times as long as that took."""


@dataclass(frozen=True, slots=True)
class Outlook:
    version: int = 0
    now: int = 0
    near_limits: list[NearLimit] = field(default_factory=list)
    shortages: list[Shortage] = field(default_factory=list)

    def document(self) -> dict[str, Any]:
        return {
            "version": self.version,
            "now": stamp(self.now),
            "near_limits": list(map(near_limit_to_json, self.near_limits)),
            "shortages": list(map(shortage_to_json, self.shortages)),
        }


class OutlookKeeper:
    def __init__(self, live: LivePlan, clock: Clock) -> None:
        self._live, self._clock, self._turn = live, clock, threading.Lock()
        self._due = 0.0
        self.latest = Outlook()

    def recent(self) -> Outlook:
        """It may be some versions old."""
        return self.fresh() if time.monotonic() >= self._due else self.latest

    def fresh(self) -> Outlook:
        """Of the current version and hour."""
        with self._turn:
            started, current = time.monotonic(), self._live.current
            now = self._clock.now(current.operation)
            if (current.version, now // HOUR) != (self.latest.version, self.latest.now // HOUR):
                operation = as_told(current.operation, current.undecided)
                self.latest = Outlook(current.version, now, near_limits(operation, now), shortages(operation, now))
                self._due = time.monotonic() + _PAUSE * (time.monotonic() - started)
            return self.latest
