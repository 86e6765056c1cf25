"""A line of work as the model sees it: one person's trips."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ...model import Operation, Pairing, Person, Violation
from ...model.audit import crew_violations
from ...model.costs import commitment_to
from ...model.people import trip_id


def trip_on(pairing: Pairing, person: Person) -> Pairing:
    return replace(pairing, id=trip_id(pairing.id, person.id), person=person.id)


def with_trips(operation: Operation, trips: Iterable[Pairing]) -> Operation:
    """They are published as they stand."""
    legs, costs = operation.legs, operation.settings.costs
    added = {trip.id: replace(trip, fleet=trip.operated_fleet(legs)) for trip in trips}
    published = {crew: commitment_to(trip, legs, costs) for crew, trip in added.items()}
    return operation.evolve(pairings=added, published=published)


def legal_part(operation: Operation, person: Person, pairings: Sequence[Pairing]) -> list[int]:
    """The places of those of these pairings, which are in order of time, that the person may add to their trips."""
    trips = [trip_on(pairing, person) for pairing in pairings]
    kept = [place for place, trip in enumerate(trips) if trip.id not in operation.pairings]
    while kept:
        after = with_trips(operation, (trips[place] for place in kept))
        if (report := _first_fault(operation, after, person, trips[kept[0]].duties[0].report)) is None:
            break
        kept.remove(max(place for place in kept if trips[place].duties[0].report <= report))
    return kept


def _first_fault(before: Operation, after: Operation, person: Person, since: int) -> int | None:
    """The report of the first trip from `since` that has a fault that it did not have before."""
    for trip in after.trips_of(person.id):
        found = _faults(after, trip) if trip.duties[0].report >= since else set()
        if found and (trip.id not in before.pairings or found - _faults(before, trip)):
            return trip.duties[0].report
    return None


def _faults(operation: Operation, trip: Pairing) -> set[Violation]:
    return set(crew_violations(operation, operation, trip))
