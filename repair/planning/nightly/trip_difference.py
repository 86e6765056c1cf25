"""A newer roster's trips. One that has begun, or that a repair has changed or made, outranks the file."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ....model import Assignment, Duty, Operation, Pairing, RosterRow
from ....model.audit import crew_violations
from ....model.costs import commitment_to
from ....model.people import trip_id
from ....model.rostering.listing import Listing
from ....model.rostering.seats import seats_taken
from ....model.rostering.trips import pairing_id
from .remarks import Remarks
from .stages import without_crews


def with_trips(
    operation: Operation,
    dropped: Sequence[RosterRow],
    added: Sequence[RosterRow],
    old: Listing,
    new: Listing,
    remarks: Remarks,
) -> Operation:
    operation = _without_dropped(operation, [row for row in dropped if row.activity == "trip"], old, new, remarks)
    offers = {
        row: trip for row in added if row.activity == "trip" and (trip := _trip_for(operation, row, new, remarks))
    }
    offered = Counter((leg, operation.people[row.person].rank) for row in offers for leg in _operated(offers[row]))
    replaced: set[str] = set()
    for row, trip in sorted(offers.items(), key=lambda offer: offer[1].duties[0].report):
        unseated = {
            crew for leg in _operated(trip) for crew in operation.operators(leg) if _has_nobody(operation, crew)
        }
        promise = commitment_to(trip, operation.legs, operation.settings.costs)
        tried = operation.evolve(pairings={trip.id: trip}, published={trip.id: promise})
        if holders := _seat_holders(operation, trip):
            remarks.refuse(row, "not taken, because the seat is filled", holders[0])
        elif pinned := sorted(unseated & _pinned(operation)):
            remarks.refuse(row, "not taken, because a controller has pinned the pairing", pinned[0])
        elif unseated and not _is_fully_offered(operation, trip, offered):
            remarks.wait(row, "waits until the roster fills every seat of the pairing")
        elif spoiled := _repairs_broken(operation, tried, trip, new):
            remarks.refuse(row, "not taken, because it would break a trip that the daemon gave the person", spoiled[0])
        else:
            operation = tried
            replaced |= unseated
            remarks.counts["trips", "added"] += 1
    return without_crews(operation, replaced)


def _without_dropped(
    operation: Operation, rows: Sequence[RosterRow], old: Listing, new: Listing, remarks: Remarks
) -> Operation:
    gone, released, pinned = [], [], _pinned(operation)
    flown = {row.person for row in remarks.waiting if row.activity == "flown"}
    for row in rows:
        # An exported roster names a trip that has parted from its pairing by the trip's own id.
        if (trip := _own_trip(operation, row)) is None or replace(row, pairing=trip.id) in new.rows:
            continue
        if not trip.duties:
            released.append(trip.id)
        elif trip.duties[0].report <= operation.now:
            # A roster that now gives the trip as history has not taken it back.
            if trip.person not in flown:
                remarks.refuse(row, "kept, because the trip has begun")
        elif trip.id in pinned:
            remarks.refuse(row, "kept, because a controller has pinned the trip")
        elif not _is_same(operation, trip, old.pairings.get(row.pairing)):
            remarks.refuse(row, "kept, because a repair has changed the trip")
        else:
            gone.append(trip.id)
    remarks.counts["trips", "dropped"] += len(gone)
    # A trip that a repair has emptied may yet be owed its call, so it stays, but takes no legs.
    return replace(without_crews(operation, gone), unavailable=operation.unavailable.union(released).difference(gone))


def _own_trip(operation: Operation, row: RosterRow) -> Pairing | None:
    trips = (operation.pairings.get(crew) for crew in (trip_id(row.pairing, row.person), row.pairing))
    return next((trip for trip in trips if trip and trip.person == row.person), None)


def _trip_for(operation: Operation, row: RosterRow, listing: Listing, remarks: Remarks) -> Pairing | None:
    """The trip that an added row stands for, at its legs' present times. None if there is nothing to add."""
    person, own, legs = operation.people[row.person], _own_trip(operation, row), operation.legs
    pairing = (
        operation.pairings[row.pairing] if _has_nobody(operation, row.pairing) else listing.pairings.get(row.pairing)
    )
    if (own and own.duties) or any(_is_same(operation, trip, pairing) for trip in operation.trips_of(person.id)):
        return None
    if own:
        return remarks.refuse(row, "not taken, because a repair has taken the person off the trip")
    if pairing is None:
        return remarks.refuse(row, "not taken, because the live plan has no such pairing")
    if any(leg not in legs for leg, _ in pairing.legs):
        is_past = pairing.duties[0].report <= operation.now
        return remarks.refuse(row, f"not taken, because the pairing {'has begun' if is_past else 'has unknown legs'}")
    running = filter(None, (_running(operation, duty.legs) for duty in pairing.duties))
    duties = tuple(Duty.around(items, legs, operation.settings.rules) for items in running)
    if not duties or duties[0].report <= operation.now:
        return remarks.refuse(row, f"not taken, because the pairing {'has begun' if duties else 'is cancelled'}")
    if (person.rank, person.base) != (listing.people[person.id].rank, listing.people[person.id].base):
        return remarks.wait(row, "waits for the person's new rank or base")
    if pairing.base != person.base:
        return remarks.refuse(row, "not taken, because the pairing is of another base", pairing.base)
    crew, fleet = trip_id(row.pairing, person.id), pairing.operated_fleet(legs)
    return Pairing(crew, pairing.base, duties, pairing.start, fleet, person=person.id)


def _running(operation: Operation, items: Sequence[Assignment]) -> list[Assignment]:
    return [item for item in items if item.leg not in operation.legs or not operation.legs[item.leg].cancelled]


def _is_same(operation: Operation, trip: Pairing, pairing: Pairing | None) -> bool:
    return pairing is not None and _running(operation, trip.legs) == _running(operation, pairing.legs)


def _operated(trip: Pairing) -> list[str]:
    return [leg for leg, operates in trip.legs if operates]


def _pinned(operation: Operation) -> set[str]:
    return {*operation.pinned_pairings, *operation.pinned_legs.values()}


def _has_nobody(operation: Operation, crew: str) -> bool:
    return crew in operation.pairings and not operation.pairings[crew].person


def _seat_holders(operation: Operation, trip: Pairing) -> list[str]:
    """The trips that leave no seat of the person's rank on one of the legs."""
    rank = operation.people[trip.person].rank
    for leg in _operated(trip):
        holders = [crew for crew in seats_taken(operation, leg)[rank] if not _has_nobody(operation, crew)]
        if len(holders) >= operation.settings.ranks[rank].seats:
            return holders
    return []


def _is_fully_offered(operation: Operation, trip: Pairing, offered: Mapping[tuple[str, str], int]) -> bool:
    """Part of a crew would take the place of a pairing that can still be seated whole."""
    ranks = operation.settings.ranks
    legs = (leg for leg in _operated(trip) if any(_has_nobody(operation, crew) for crew in operation.operators(leg)))
    return all(offered[leg, name] >= rank.seats for leg in legs for name, rank in ranks.items())


def _repairs_broken(operation: Operation, tried: Operation, trip: Pairing, listing: Listing) -> list[str]:
    """The person's trips that are not as the roster lists them, and are legal only without this one."""

    def is_listed(other: Pairing) -> bool:
        row = RosterRow(other.person, "trip", pairing=pairing_id(other))
        return row in listing.rows and _is_same(operation, other, listing.pairings.get(row.pairing))

    return [
        other.id
        for other in operation.trips_of(trip.person)
        if other.duties[-1].release > operation.now and not is_listed(other)
        if any(crew_violations(tried, tried, other)) and not any(crew_violations(operation, operation, other))
    ]
