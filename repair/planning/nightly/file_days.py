"""The days that a roster is about. A row that it lacks is dropped only if it lies within them."""

from ....model import Operation, RosterRow
from ....model.rostering.listing import Listing
from ....model.times import LONG_AGO, NEVER, local_day

HISTORY: tuple[str, ...] = ("flown", "ground")
"""The activities whose past rows a newer roster may correct."""


class FileDays:
    def __init__(self, operation: Operation, listing: Listing) -> None:
        self._now, bases = operation.now, operation.settings.bases
        people = {**operation.people, **listing.people}
        self._zones = {person.id: bases[person.base].timezone for person in people.values() if person.base in bases}
        self._first, self._last, self._history_from = NEVER, LONG_AGO, dict.fromkeys(HISTORY, NEVER)
        for row in listing.rows:
            if (times := listing.times(row)) is None:
                continue
            day = self._day(row, times[0])
            self._last = max(self._last, day)
            if row.activity in HISTORY:
                self._history_from[row.activity] = min(self._history_from[row.activity], times[1])
            # Next month's roster may well bring history, and leave that began this month.
            if row.activity != "leave" and not self._is_history(row, times):
                self._first = min(self._first, day)

    def speaks_of(self, row: RosterRow, times: tuple[int, int]) -> bool:
        if self._is_history(row, times):
            return times[0] >= self._history_from[row.activity]
        # What is under way may have begun before the first day.
        is_under_way = times[0] <= self._now < times[1]
        return self._first <= self._day(row, self._now if is_under_way else times[0]) <= self._last

    def _is_history(self, row: RosterRow, times: tuple[int, int]) -> bool:
        return row.activity in HISTORY and times[1] <= self._now

    def _day(self, row: RosterRow, minute: int) -> int:
        return local_day(minute, self._zones.get(row.person, "UTC"))
