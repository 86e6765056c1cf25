"""Give people to the pairings that have been published."""

from dataclasses import replace

from ....model import Operation, Pairing, Proposal
from ....model.costs import bill_between
from ....model.rostering.trips import pairing_id
from ...limits import Limits
from ...repairing import DEFAULT_LIMITS
from ...rostering.lines import with_trips
from ...rostering.seats import RosterOptions, fill_seats
from .stages import rebased


def seat(operation: Operation, now: int, limits: Limits = DEFAULT_LIMITS) -> Proposal:
    """Replace each published pairing that has nobody, and is yet to report, with a trip for each of its seats.

    One that cannot be given a whole crew stays as it is, and is named in the warnings.
    """
    now = max(now, operation.now)
    wanted = [pairing for pairing in operation.plan() if _needs_people(operation, pairing, now)]
    if not (operation.people and wanted):
        return Proposal(operation, operation)
    options = RosterOptions(limits.deadline, limits.seed, limits.threads, params=limits.params)
    trips, empty, cut_short = fill_seats(_without(operation, wanted).evolve(now=now), wanted, options)
    short = {one.pairing for one in empty}
    trips = [trip for trip in trips if pairing_id(trip) not in short]
    crewed = {pairing_id(trip) for trip in trips}
    after = with_trips(_without(operation, [one for one in wanted if one.id in crewed]), trips)
    warnings = [f"{one.pairing} has no crew: {one.reason}" for one in dict.fromkeys(empty)]
    warnings += [f"the deadline of {limits.deadline:g} s cut the search for crews short"] * cut_short
    after = rebased(operation, after) if trips else operation
    return Proposal(operation, after, cost=bill_between(operation, after), warnings=tuple(warnings))


def _needs_people(operation: Operation, pairing: Pairing, now: int) -> bool:
    promised = operation.published.get(pairing.id)
    return not pairing.person and not (promised and promised.draft) and pairing.duties[0].report > now


def _without(operation: Operation, pairings: list[Pairing]) -> Operation:
    gone = dict.fromkeys(pairing.id for pairing in pairings)
    after = operation.evolve(pairings=gone, published={crew: None for crew in gone if crew in operation.published})
    pins = {leg: crew for leg, crew in after.pinned_legs.items() if crew not in gone}
    return replace(after, pinned_legs=pins, pinned_pairings=after.pinned_pairings.difference(gone))
