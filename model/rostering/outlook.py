"""What is coming: people who near a rolling limit, and bases that will be short of a rank."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date

from ..operation import Operation
from ..pairing import Pairing, period_end
from ..people import NO_ROWS
from ..regulations import REGULATIONS
from ..times import DAY, HOUR, day_to_date, local_day
from .margins import Window, person_margins

OUTLOOK = 7 * DAY
_NEAR_SHARE, _NEAR_AT_MOST = 0.1, 20 * HOUR


@dataclass(frozen=True, slots=True)
class NearLimit:
    person: str
    window: Window
    at: int
    """When the least is left."""
    trip: str
    """The one that brings the person there. Blank if that is so already."""


@dataclass(frozen=True, slots=True)
class Shortage:
    base: str
    rank: str
    day: date
    """On the base's clock."""
    seats: int
    """On that day's pairings that have nobody."""
    free: int
    on_reserve: int
    """They are not among the free."""
    first_report: int
    """Of those pairings."""

    @property
    def short(self) -> int:
        return self.seats - self.free


def near_limits(operation: Operation, at: int, people: Iterable[str] | None = None) -> list[NearLimit]:
    """Each limit of which a tenth or less is left, at most 20 hours, now or after a duty ahead. Soonest first."""
    regulation = REGULATIONS[operation.settings.rules.regulation]
    if not (regulation.cumulative or regulation.yearly):
        return []
    found = (one for person in people or operation.people for one in _near_limits_of(operation, person, at))
    return sorted(found, key=lambda one: (one.at, one.person, one.window.name))


def _near_limits_of(operation: Operation, person: str, at: int) -> Iterable[NearLimit]:
    moments = [(at, "")]
    for trip in operation.trips_of(person):
        for duty in trip.duties:
            ends = {period_end(duty, operation.legs, trip.returns)}
            if any(limit.quantity == "duty" for limit in REGULATIONS[operation.settings.rules.regulation].cumulative):
                ends.add(duty.release)
            moments += [(end, trip.id) for end in sorted(ends) if at < end and duty.report < at + OUTLOOK]
    least: dict[str, NearLimit] = {}
    for moment, crew in moments:
        for window in person_margins(operation, person, moment).windows:
            is_near = window.left <= min(_NEAR_SHARE * window.limit, _NEAR_AT_MOST)
            if is_near and (window.name not in least or window.left < least[window.name].window.left):
                least[window.name] = NearLimit(person, window, moment, crew)
    return least.values()


def shortages(operation: Operation, at: int) -> list[Shortage]:
    """The days ahead on which a base has more seats to fill than people who are free. Soonest first."""
    bases, ranks = operation.settings.bases, operation.settings.ranks
    reports: dict[tuple[int, str], list[int]] = {}
    for pairing in operation.plan() if operation.people else ():
        if not pairing.person and at < pairing.duties[0].report < at + OUTLOOK:
            for day in _days_of(pairing, bases[pairing.base].timezone):
                reports.setdefault((day, pairing.base), []).append(pairing.duties[0].report)
    if not reports:
        return []
    people, days = Counter[tuple[int, str, str, str]](), sorted({day for day, _ in reports})
    for person in (person for person in operation.people.values() if person.base in bases):
        busy = dict(_busy_days(operation, person.id, bases[person.base].timezone, days))
        people.update((day, person.base, person.rank, busy.get(day, "free")) for day in days)
    found = (
        Shortage(
            base,
            name,
            day_to_date(day),
            rank.seats * len(times),
            people[day, base, name, "free"],
            people[day, base, name, "reserve"],
            min(times),
        )
        for (day, base), times in sorted(reports.items())
        for name, rank in ranks.items()
    )
    return [one for one in found if one.short > 0]


def _days_of(pairing: Pairing, zone: str) -> range:
    """From its first report to its last. A release after midnight does not take the next day."""
    return range(local_day(pairing.duties[0].report, zone), local_day(pairing.duties[-1].report, zone) + 1)


def _busy_days(operation: Operation, person: str, zone: str, days: list[int]) -> Iterator[tuple[int, str]]:
    """Reserve comes first, so that anything else on that day takes its place."""
    rows, span = operation.roster.get(person, NO_ROWS), ((days[0] - 1) * DAY, (days[-1] + 2) * DAY)
    for activity in ("reserve", "flown", "ground", "leave", "off"):
        for start, end, _ in rows.touching(activity, *span):
            is_duty = activity in ("reserve", "flown", "ground") and end - start < DAY
            first, last = local_day(start, zone), local_day(start if is_duty else end - 1, zone)
            yield from ((day, activity) for day in days if first <= day <= last)
    for trip in operation.trips_of(person):
        yield from ((day, "trip") for day in _days_of(trip, zone))
    if sickness := operation.sick.get(person):
        yield from ((day, "sick") for day in days if day <= local_day(sickness.until - 1, zone))
