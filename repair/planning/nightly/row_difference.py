"""A newer roster's rows that are not trips. News of a row outranks the file, and only history can be corrected."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from ....model import Operation, RosterRow
from ....model.people import NO_ROWS
from ....model.rostering.history import has_news
from ....model.rostering.listing import Listing
from ....model.rostering.trips import history_of
from .file_days import HISTORY
from .remarks import Remarks


def with_rows(
    operation: Operation,
    dropped: Sequence[RosterRow],
    added: Sequence[RosterRow],
    listing: Listing,
    joined: Collection[str],
    remarks: Remarks,
) -> Operation:
    dropped, added = ([row for row in rows if row.activity != "trip"] for rows in (dropped, added))
    rosters = {
        person: _PersonRows(operation, person, listing, remarks)
        for person in dict.fromkeys(row.person for row in (*dropped, *added))
    }
    for row in dropped:
        rosters[row.person].drop(row)
    for row in added:
        rosters[row.person].add(row, row.person in joined)
    return operation.evolve(roster={person: own.rows for person, own in rosters.items()})


def row_key(row: RosterRow) -> tuple[object, ...]:
    """As an event names a row."""
    return row.person, row.activity, row.start


def _overlaps(row: RosterRow, start: int | None, end: int | None) -> bool:
    return (row.start or 0) < (end or 0) and (start or 0) < (row.end or 0)


class _PersonRows:
    def __init__(self, operation: Operation, person: str, listing: Listing, remarks: Remarks) -> None:
        self.rows = list(operation.roster.get(person, NO_ROWS))
        self._operation, self._listing, self._remarks = operation, listing, remarks
        self._now, self._trips = operation.now, operation.trips_of(person)

    def drop(self, row: RosterRow) -> None:
        present = next(
            (one for one in self.rows if row_key(one) == row_key(row) and one not in self._listing.rows), None
        )
        if present is None:
            return
        if has_news(self._operation, row):
            self._remarks.refuse(row, "kept, because an event has changed the row")
        elif self._is_fixed(present):
            self._remarks.refuse(row, "kept, because the row is over")
        elif self._called_from(present):
            self._remarks.refuse(row, "kept, because a repair has called the person from the row")
        else:
            self.rows.remove(present)
            if (present.start or 0) < self._now < (present.end or 0) and row.activity != "flown":
                self.rows.append(replace(present, end=self._now))
            self._remarks.counts["rows", "dropped"] += 1

    def add(self, row: RosterRow, has_joined: bool) -> None:
        if row in self.rows:
            return
        rivals = [one for one in self.rows if self._replaces(row, one) and one not in self._listing.rows]
        if any(has_news(self._operation, one) for one in (row, *rivals)):
            self._remarks.refuse(row, "not taken, because an event has changed the row")
        elif not has_joined and all(map(self._is_fixed, (row, *rivals))):
            self._remarks.refuse(row, "not taken, because the row is over")
        elif any(not set(self._called_from(one)) <= set(self._called_from(row)) for one in rivals):
            self._remarks.refuse(row, "not taken, because a repair has called the person from the row")
        elif not (flown := self._trips_during(row)):
            self.rows = [*(one for one in self.rows if one not in rivals), row]
            self._remarks.counts["rows", "changed" if rivals else "added"] += 1
        elif row in history_of(self._operation, flown)[row.person]:
            self._remarks.waiting.add(row)
        else:
            self._remarks.wait(row, "waits until the trip of that time is retired, so that it is not counted twice")

    def _is_fixed(self, row: RosterRow) -> bool:
        return (row.end or 0) <= self._now and row.activity not in HISTORY

    def _is_history(self, row: RosterRow) -> bool:
        return row.activity in HISTORY and (row.end or 0) <= self._now

    def _replaces(self, row: RosterRow, present: RosterRow) -> bool:
        """Corrected history takes the place of all that is known of its time, such as a retired trip's rows."""
        is_correction = self._is_history(row) and self._is_history(present)
        return row_key(row) == row_key(present) or (
            is_correction and _overlaps(row, present.start, present.end) and row.activity in ("flown", present.activity)
        )

    def _called_from(self, row: RosterRow) -> list[str]:
        """The trips, not yet over, that need this row."""
        called = (trip for trip in self._trips if trip.id in self._operation.reserves and row.activity == "reserve")
        return [
            trip.id
            for trip in called
            if (row.start or 0) <= trip.duties[0].report <= (row.end or 0) and trip.duties[-1].release > self._now
        ]

    def _trips_during(self, row: RosterRow) -> list[str]:
        """Those of which the row tells the history."""
        if not (self._is_history(row) or (row.activity == "flown" and (row.start or 0) <= self._now)):
            return []
        return [
            trip.id for trip in self._trips if any(_overlaps(row, duty.report, duty.release) for duty in trip.duties)
        ]
