"""What time it is: by the wall, or by the latest event."""

import time
from dataclasses import replace

from ..model import Event, Operation
from ..model.news import as_recorded
from ..model.times import DAY, HOUR, LONG_AGO, stamp

MOST_SKEW = HOUR
"""How far a sender's clock may run ahead of ours."""


def is_over(operation: Operation, now: int) -> bool:
    """Whether there are legs, and all have departed."""
    return bool(operation.legs) and all(leg.departure <= now for leg in operation.legs.values())


class WallClock:
    name = "wall"

    def now(self, operation: Operation) -> int:
        return max(int(time.time() // 60), operation.now)

    def objection(self, event: Event, operation: Operation) -> str | None:
        """An event from the future would outrank all true news of its leg until then."""
        if event.at <= (now := self.now(operation)) + MOST_SKEW:
            return None
        return (
            f"`at` is {stamp(event.at)}, more than {MOST_SKEW} minutes ahead of the clock ({stamp(now)}); "
            "to feed in another day, serve with --clock events"
        )

    def heard(self, event: Event, received: float) -> Event:
        """News cannot have become known after it reached us."""
        return replace(event, at=min(event.at, int(received // 60)))

    def as_meant(self, event: Event, operation: Operation) -> Event:
        """A live sender sees the holds."""
        return event


class EventClock:
    name = "events"

    def __init__(self) -> None:
        self._known_end = LONG_AGO

    def now(self, operation: Operation) -> int:
        """Until the first event, a few hours before the first departure."""
        if operation.now != LONG_AGO:
            return operation.now
        return min((leg.departure for leg in operation.legs.values()), default=0) - 4 * HOUR

    def objection(self, event: Event, operation: Operation) -> str | None:
        """One event from the far future would put the whole schedule in the past."""
        if event.at > self._known_end + DAY:
            self._known_end = max((leg.arrival for leg in operation.legs.values()), default=operation.now)
        if event.at <= self._known_end + DAY:
            return None
        return f"`at` is {stamp(event.at)}, more than a day after the schedule ends ({stamp(self._known_end)})"

    def heard(self, event: Event, received: float) -> Event:
        return event

    def as_meant(self, event: Event, operation: Operation) -> Event:
        return as_recorded(event, operation)


Clock = WallClock | EventClock
