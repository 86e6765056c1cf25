"""People on reserve, as crews that a repair may free: one for each reserve row and fleet, with no duty yet."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...model import Operation, Pairing
from ...model.regulations import REGULATIONS
from ...model.times import NEVER
from .roster_limits import rest_between_trips


class OnCall(NamedTuple):
    trip: Pairing
    """Its id can be no real trip's."""
    start: int
    last_report: int
    kind: str
    """Reserves of one kind differ only in their history and their later rows."""
    shift: str
    """Those of one shift can make up a crew."""


def on_call(operation: Operation, name: str, fleets: Sequence[str]) -> Iterator[OnCall]:
    """The person's reserve rows that are not over, and that no trip or sickness rules out."""
    person, rows, settings = operation.people.get(name), operation.roster.get(name), operation.settings
    if not (person and rows) or person.base not in settings.bases or person.rank not in settings.ranks:
        return
    longest, rest = REGULATIONS[settings.rules.regulation].max_reserve, rest_between_trips(operation)
    sickness, trips = operation.sick.get(name), operation.trips_of(name)
    for start, end, _ in rows.touching("reserve", operation.now, NEVER):
        last = min(end, start + longest)
        busy = any(trip.duties[0].report <= last and trip.duties[-1].release + rest > start for trip in trips)
        if busy or (sickness and sickness.until > last):
            continue
        for fleet in filter(person.has_fleet, fleets or [""]):
            shift = f"{person.base}\n{fleet}\n{start}\n{end}"
            trip = Pairing(f"\n{name}\n{shift}", person.base, fleet=fleet, person=name)
            yield OnCall(trip, start, last, f"{shift}\n{person.rank}\n{sorted(person.barred)}", shift)
