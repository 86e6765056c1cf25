"""A plan and a roster in, the roster with its empty seats filled out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...model import Airline, Operation, Pairing, RosterRow, publish
from ...model.rostering.trips import pairing_id
from .lines import with_trips
from .seats import EmptySeat, RosterOptions, fill_seats
from .tables import flying_of


class Flying(NamedTuple):
    """The minutes that the plan gives to each of those people of one base and rank who fly at all."""

    base: str
    rank: str
    people: int
    least: int
    mean: int
    most: int


@dataclass(frozen=True, slots=True)
class RosterResult:
    rows: list[RosterRow]
    """Those that were given, and a `trip` row for each seat that is now filled."""
    filled: int
    empty: list[EmptySeat]
    flying: list[Flying]
    cut_short: bool
    """The time limit or `stop` changed the search, so another run may give another roster."""


def fill_roster(
    airline: Airline, pairings: Sequence[Pairing], rows: Sequence[RosterRow], options: RosterOptions
) -> RosterResult:
    operation = publish(airline, pairings, rows)
    trips, empty, cut_short = fill_seats(operation, (one for one in pairings if one.duties), options)
    reports = {pairing.id: pairing.duties[0].report for pairing in pairings if pairing.duties}
    places = {person: place for place, person in enumerate(airline.people)}
    everything = sorted(
        (*rows, *(RosterRow(trip.person, "trip", pairing=pairing_id(trip)) for trip in trips)),
        key=lambda row: (places[row.person], reports.get(row.pairing, row.start or 0)),
    )
    return RosterResult(everything, len(trips), empty, list(_flying(with_trips(operation, trips))), cut_short)


def _flying(operation: Operation) -> Iterator[Flying]:
    groups: dict[tuple[str, str], list[int]] = {}
    for person in operation.people.values():
        if trips := operation.trips_of(person.id):
            groups.setdefault((person.base, person.rank), []).append(sum(flying_of(one, operation) for one in trips))
    for (base, rank), own in sorted(groups.items()):
        yield Flying(base, rank, len(own), min(own), round(sum(own) / len(own)), max(own))
