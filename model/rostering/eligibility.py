"""Whether a person may be on a leg at all. The limits that have a margin are in `rules`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..times import LONG_AGO
from ..violation import Violation

if TYPE_CHECKING:
    from ..legality import Step
    from .context import RosterContext


def eligibility_violations(step: "Step", context: "RosterContext") -> Iterator[Violation]:
    trip, leg, person = step.pairing, step.leg, context.person
    report, release = trip.duties[0].report, leg.arrival + context.settings.rules.release
    if trip.base != person.base:
        yield Violation(trip.id, leg.id, "person_base", person.base, trip.base)
    elif trip.start != trip.base and context.last_release != LONG_AGO:
        yield Violation(trip.id, leg.id, "person_start", person.base, trip.start)
    if context.has_later_trip_begun and context.next_trip:
        yield Violation(trip.id, leg.id, "later_trip_begun", None, context.next_trip.id)
    for start, end, _ in context.leave:
        if start < release and report < end:
            yield Violation(trip.id, leg.id, "leave", start, end)
    if not context.is_published and context.start_at(report).called_from is None:
        yield Violation(trip.id, leg.id, "not_on_reserve", None, report)
    if step.operates:
        for airport in sorted(person.barred & {leg.origin, leg.destination}):
            yield Violation(trip.id, leg.id, "barred", None, airport)
        if not person.has_fleet(leg.fleet):
            yield Violation(trip.id, leg.id, "person_fleet", " ".join(sorted(person.fleets)), leg.fleet)
