"""The events that are on disk and not yet answered, and which of them to answer next."""

import math
import threading
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

from ...model.event_types import EVENT_KINDS
from ...model.times import HOUR
from ...store import LoggedEvent

_SHORTEST_DEADLINE, _SECONDS_AN_EVENT = 0.5, 0.005
"""With less, legs that could have been covered depart open."""
_TIMES_ITS_SHARE = 8
"""Of the time that is left. Most steps need none of theirs."""
_WIDEST_MERGE = 2 * HOUR
_USUAL_SECONDS, _MOMENTS_REMEMBERED = 0.02, 150
"""The pace is judged over many moments, since a storm's slow hour says little about the rest of its feed."""


@dataclass(frozen=True, slots=True)
class Batch:
    """Events to answer together, at `now`, within `deadline` seconds."""

    entries: Sequence[LoggedEvent]
    now: int
    deadline: float
    moments: int = 1
    """How many steps a replay would take for them."""


class Backlog:
    def __init__(self) -> None:
        self._entries: dict[int, LoggedEvent] = {}
        self._lock = threading.Lock()

    def __len__(self) -> int:
        return len(self._entries)

    def __contains__(self, seq: int) -> bool:
        return seq in self._entries

    def add(self, entries: Iterable[LoggedEvent]) -> None:
        with self._lock:
            self._entries.update((entry.seq, entry) for entry in entries)

    def remove(self, entries: Iterable[LoggedEvent]) -> None:
        with self._lock:
            for entry in entries:
                del self._entries[entry.seq]

    def entries(self) -> list[LoggedEvent]:
        """In the order in which they came."""
        with self._lock:
            return list(self._entries.values())


class Batcher:
    """Steps through recorded events, one `at` at a time as a replay does, and hurries only if it is asked to.

    Behind `catch_up`, it first shortens each step's deadline, then merges neighbouring steps. A merged step is answered
    at its earliest `at`: news may be acted on early, but never turns late.
    """

    def __init__(self, deadline: float, catch_up: float | None) -> None:
        self._deadline, self._catch_up = deadline, catch_up
        self._started = time.time()
        self._step_seconds = _USUAL_SECONDS

    def next_batch(self, entries: Sequence[LoggedEvent], now: int) -> Batch:
        by_time = sorted(entries, key=lambda entry: entry.event.at)
        steps = [(at, list(step)) for at, step in groupby(by_time, lambda entry: max(entry.event.at, now))]
        start, batch = steps[0]
        if self._catch_up is None:
            return Batch(batch, start, self._deadline)
        waiting_since = max(entries[0].received, self._started)
        left = max(waiting_since + self._catch_up - time.time(), 0.001)
        needed = len(steps) * self._step_seconds
        # The last step stays apart, so that the clock ends at the latest `at`.
        taken = 1
        for at, step in steps[1 : min(math.ceil(needed / left), len(steps) - 1)]:
            if at - start > _WIDEST_MERGE or not all(EVENT_KINDS[entry.event.type].may_come_early for entry in step):
                break
            batch, taken = batch + step, taken + 1
        fair = left * min((_TIMES_ITS_SHARE + taken - 1) / len(steps), 0.5)
        least = _SHORTEST_DEADLINE + _SECONDS_AN_EVENT * len(batch)
        return Batch(batch, start, min(self._deadline, max(fair, least)), taken)

    def took(self, seconds: float, moments: int = 1) -> None:
        weight = moments / (moments + _MOMENTS_REMEMBERED)
        self._step_seconds += weight * (seconds / moments - self._step_seconds)
