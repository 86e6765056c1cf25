"""What is kept of people's past: no more than a rule can look back to."""

from collections.abc import Collection

from ..operation import Operation
from ..people import RosterRow
from ..regulations import REGULATIONS
from ..times import DAY
from .trips import history_of

_RECENT, _YEAR = 30 * DAY, 368 * DAY
"""The longest rolling window and the longest yearly one, with room for a trip that a repair moves forward."""


def rows_once_retired(operation: Operation, crews: Collection[str], cutoff: int) -> dict[str, list[RosterRow]]:
    """For `evolve(roster=...)`: these trips become rows, and rows go that bear on nothing after `cutoff`."""
    rows = history_of(operation, crews)
    for trip in (operation.pairings[crew] for crew in crews):
        if trip.person and trip.duties:
            # Without the trip, a reserve row that it made lapse would count as served.
            report, release = trip.duties[0].report, trip.duties[-1].release
            rows[trip.person] = [
                row for row in rows[trip.person] if row.activity != "reserve" or not report < (row.start or 0) < release
            ]
    has_yearly_limit = bool(REGULATIONS[operation.settings.rules.regulation].yearly)
    for person, own in {**operation.roster, **rows}.items():
        since = min([cutoff, *(trip.duties[0].report for trip in operation.trips_of(person) if trip.id not in crews)])
        kept = [row for row in own if (row.end or 0) > since - (_YEAR if row.flying and has_yearly_limit else _RECENT)]
        if len(kept) < len(own):
            rows[person] = kept
    return rows


def outdated_row_news(operation: Operation, cutoff: int) -> list[str]:
    """The keys of `roster_news_at` whose row, and whose news, are too old for a rival to come."""
    return [
        key for key, at in operation.roster_news_at.items() if max(at, int(key.rpartition(" ")[2])) < cutoff - _RECENT
    ]


def has_news(operation: Operation, row: RosterRow) -> bool:
    """Whether an event has added, changed or removed the row."""
    return f"{row.person} {row.activity} {row.start}" in operation.roster_news_at
