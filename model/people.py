"""Named people, and what their roster gives them to do."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from .leg import Leg
from .spans import Span, Spans
from .times import LONG_AGO

Activity = Literal["trip", "flown", "reserve", "ground", "leave", "off"]


@dataclass(frozen=True, slots=True)
class Rank:
    """A kind of seat, such as the captain's."""

    share: float = 1
    """Its part of each price that is stated for a whole crew. Over all seats, the shares add up to 1."""
    seats: int = 1
    """How many people of the rank operate each leg."""


@dataclass(frozen=True, slots=True)
class Person:
    id: str
    rank: str
    base: str
    name: str = field(default="", repr=False)
    """Personal data, which no log, metric or message holds."""
    fleets: frozenset[str] = frozenset()
    """Those that the person may operate. Empty means any."""
    barred: frozenset[str] = frozenset()
    """Airports that the person may not operate to or from."""

    def has_fleet(self, fleet: str) -> bool:
        return not (fleet and self.fleets) or fleet in self.fleets

    def may_operate(self, leg: Leg) -> bool:
        return self.has_fleet(leg.fleet) and self.barred.isdisjoint((leg.origin, leg.destination))


@dataclass(frozen=True, slots=True)
class RosterRow:
    """One activity of one person.

    | activity | meaning                                                   | fields             |
    |----------|-----------------------------------------------------------|--------------------|
    | trip     | a seat on a pairing of the plan, which gives its times    | pairing            |
    | flown    | a flight duty period that the plan does not hold          | start, end, flying |
    | reserve  | on call                                                   | start, end         |
    | ground   | training or other duty, which cannot be moved             | start, end         |
    | leave    | time that cannot be touched                               | start, end         |
    | off      | a day off                                                 | start, end         |
    """

    person: str
    activity: Activity
    start: int | None = None
    end: int | None = None
    flying: int = 0
    """Block minutes operated."""
    pairing: str = ""


class RosterRows(tuple[RosterRow, ...]):
    """One person's rows that are not trips, in order of time."""

    @classmethod
    def of(cls, rows: Iterable[RosterRow]) -> "RosterRows":
        return cls(sorted(rows, key=lambda row: (row.start or 0, row.end or 0, row.activity)))

    def touching(self, activity: Activity, start: int, end: int) -> list[Span]:
        """The rows of that activity between these times. A flown row counts for its flying, any other in full."""
        spans = self._by_activity.get(activity)
        return spans.touching(start, end) if spans else []

    def flying_within(self, start: int, end: int) -> float:
        spans = self._by_activity.get("flown")
        return spans.within(start, end) if spans else 0

    @cached_property
    def _by_activity(self) -> dict[Activity, Spans]:
        spans: dict[Activity, list[Span]] = {}
        for row in self:
            start, end = row.start or 0, row.end or 0
            minutes = row.flying if row.activity == "flown" else end - start
            spans.setdefault(row.activity, []).append(Span(start, end, minutes))
        return {activity: Spans(own) for activity, own in spans.items()}


NO_ROWS = RosterRows()


class Sickness(NamedTuple):
    """What is known of a person's fitness to fly."""

    until: int = LONG_AGO
    """No trip that reports before this time takes any more legs."""
    ended_trips: tuple[str, ...] = ()
    """Those of them that were over before the call, and so were not cut short by it."""
    called_at: int = LONG_AGO
    fit_at: int = LONG_AGO
    """When the newest sick call, and the newest news that the person is fit, became known."""


def trip_id(pairing: str, person: str) -> str:
    return f"{pairing}.{person}"
