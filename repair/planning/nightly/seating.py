"""Give people to the pairings that have been published."""

from ....model import Operation, Proposal
from ....model.costs import bill_between
from ....model.rostering.trips import pairing_id
from ....model.rostering.unseated import unseated
from ...limits import Limits
from ...repairing import DEFAULT_LIMITS
from ...rostering.lines import with_trips
from ...rostering.seats import RosterOptions, fill_seats
from .stages import rebased, without_crews


def seat(operation: Operation, now: int, limits: Limits = DEFAULT_LIMITS) -> Proposal:
    """Replace each published pairing that has nobody, and is yet to report, with a trip for each of its seats.

    One that cannot be given a whole crew stays as it is, and is named in the warnings.
    """
    now = max(now, operation.now)
    wanted = [pairing for pairing in unseated(operation) if pairing.duties[0].report > now]
    if not wanted:
        return Proposal(operation, operation)
    options = RosterOptions(limits.deadline, limits.seed, limits.threads, params=limits.params)
    trips, empty, cut_short = fill_seats(
        without_crews(operation, [one.id for one in wanted]).evolve(now=now), wanted, options
    )
    short = {one.pairing for one in empty}
    trips = [trip for trip in trips if pairing_id(trip) not in short]
    crewed = dict.fromkeys(map(pairing_id, trips))
    after = with_trips(without_crews(operation, crewed), trips)
    warnings = [f"{one.pairing} has no crew: {one.reason}" for one in dict.fromkeys(empty)]
    warnings += [f"the deadline of {limits.deadline:g} s cut the search for crews short"] * cut_short
    after = rebased(operation, after) if trips else operation
    return Proposal(operation, after, cost=bill_between(operation, after), warnings=tuple(warnings))
