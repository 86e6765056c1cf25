"""All that a person did before a trip, and the fixed rows around it. The audit and pricing both read this."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..condition import CarriedOver, Condition, conditions
from ..operation import Operation
from ..pairing import Pairing
from ..people import NO_ROWS, Person, RosterRows
from ..regulations import REGULATIONS, Quantity
from ..rules.disruptive_rest import transition_rest
from ..settings import Settings
from ..spans import Span, Spans
from ..times import DAY, LONG_AGO, NEVER, local_minute_of_day
from .work import Work, carried_over, way_home_after, work_of_row, work_of_trip

LONGEST_WINDOW = 28 * DAY
_ROUNDING = 1e-6
_YEAR = 367 * DAY
_REST_LOOKBACK = 15 * DAY
"""Two stretches between long rests, since the first decides how long the rest after it must be."""


class TripStart(NamedTuple):
    """What follows from reporting for a trip at one time."""

    called_from: int | None
    """The start of the reserve row from which an unpublished trip is called. None if there is none."""
    rest: tuple[int, int] | None
    """The regulation's rest before the trip or that row, and the actual rest, where they are closest."""
    carried: CarriedOver


@dataclass(frozen=True, slots=True)
class RosterContext:
    """It holds four weeks and sums for the year, however long the history is. Make one with `roster_context`."""

    person: Person
    settings: Settings
    is_published: bool
    since: int
    """The four kinds of `Spans` are complete from this time on."""
    periods: Spans
    """Flight duty periods."""
    duties: Spans
    on_call: Spans
    """Reserve rows that have not lapsed. Those from the trip's report on do not count."""
    flying: Spans
    work: Sequence[Work]
    """Everything that is not free, in order. Reserve rows that an earlier trip made lapse are left out."""
    last_release: int
    """Of the person's earlier trips, or `LONG_AGO`."""
    ready: int
    """When the person is home from them, and has had `min_rest_at_base`."""
    sick_until: int
    leave: Sequence[Span]
    fixed_duties: Sequence[Span]
    """Ground and flown rows, of which the trip keeps `min_rest_at_base` clear."""
    days_off: Sequence[Span]
    reserve_rows: Sequence[Span]
    """Those that begin once the person is `ready`."""
    next_trip: Pairing | None
    has_later_trip_begun: bool
    _rows: RosterRows
    _older_flying: Spans
    _starts: dict[int, TripStart] = field(default_factory=dict)

    @property
    def earliest_report(self) -> int:
        """As far as earlier trips and sickness decide. Rows of the roster may forbid later times too."""
        rested = (one.end + one.rest for one in self.work if one.kind == "trip")
        return max(self.ready, self.sick_until, *rested)

    @property
    def forbidden(self) -> list[tuple[int, int]]:
        """In order, what no trip may overlap from its first report to its last release."""
        rest = self.settings.rules.min_rest_at_base
        near_duty = ((row.start - rest, row.end + rest) for row in self.fixed_duties)
        return sorted([*((row.start, row.end) for row in self.leave), *near_duty])

    @property
    def reserve_windows(self) -> list[tuple[int, int]]:
        """From the start of each usable reserve row to the latest report in it."""
        longest = REGULATIONS[self.settings.rules.regulation].max_reserve
        return [(row.start, min(row.end, row.start + longest)) for row in self.reserve_rows]

    def minutes(self, quantity: Quantity, start: int, end: int, report: int) -> int:
        """Within a window, rounded up, apart from a trip from `report`. Only flying is known before `since`."""
        return math.ceil(self._amount(quantity, start, end, report) - _ROUNDING)

    def _amount(self, quantity: Quantity, start: int, end: int, report: int) -> float:
        if quantity == "period":
            return self.periods.within(start, end)
        if quantity == "duty":
            share = REGULATIONS[self.settings.rules.regulation].reserve_duty_share
            return self.duties.within(start, end) + share * self.on_call.within(start, min(end, report))
        if start >= self.since:
            return self.flying.within(start, end)
        older = self._rows.flying_within(start, self.since) + self._older_flying.within(start, self.since)
        return older + self.flying.within(self.since, end)

    def start_at(self, report: int) -> TripStart:
        if report not in self._starts:
            rows = () if self.is_published else self.reserve_rows
            called = max((row.start for row in rows if row.start <= report <= row.end), default=None)
            carried = carried_over(self.work, report, self.zone, self.settings)
            self._starts[report] = TripStart(called, self._rest_before(report if called is None else called), carried)
        return self._starts[report]

    @property
    def zone(self) -> str:
        """The clock of the person's base."""
        base = self.settings.bases.get(self.person.base)
        return base.timezone if base else "UTC"

    def _rest_before(self, moment: int) -> tuple[int, int] | None:
        rests = [(one.rest, moment - one.end) for one in self.work if one.start < moment and one.rest]
        if REGULATIONS[self.settings.rules.regulation].max_disruptive != NEVER:
            minute, zone = local_minute_of_day(moment, self.zone), self.zone
            duties = [one for one in self.work if one.start < moment and one.night_at != NEVER]
            rests += [(transition_rest(one.end, one.night_at, minute, zone), moment - one.end) for one in duties[-1:]]
        return min(rests, key=lambda rest: rest[1] - rest[0], default=None)


def roster_context(operation: Operation, trip: Pairing, report: int | None = None) -> RosterContext | None:
    """None for a whole crew. `trip` need not be in the operation, and stands in for any with its id.

    `report` places the trip among the person's others. By default that is its first report, else its published one,
    else now. The rows reach from four weeks before the earliest report that a repair allows to its latest release.
    """
    if not trip.person or (person := operation.people.get(trip.person)) is None:
        return None
    settings, legs, promised = operation.settings, operation.legs, operation.published.get(trip.id)
    rules, recovery, regulation = settings.rules, settings.recovery, REGULATIONS[settings.rules.regulation]
    report = _expected_report(operation, trip) if report is None else report
    first = min(report, promised.report - recovery.max_early if promised else report - DAY)
    last = max(report, promised.release if promised else report) + rules.max_away + 2 * recovery.max_late + DAY
    since, until = first - LONGEST_WINDOW, max(last, trip.duties[-1].release if trip.duties else last)
    others = [other for other in operation.trips_of(person.id) if other.id != trip.id]
    earlier = [other for other in others if (other.duties[0].report, other.id) < (report, trip.id)]
    later, rows = others[len(earlier) :], operation.roster.get(person.id, NO_ROWS)
    latest = max(earlier, key=lambda other: other.duties[-1].release, default=None)
    release = latest.duties[-1].release if latest else LONG_AGO
    ready = release + way_home_after(latest, legs, settings) + rules.min_rest_at_base if latest else LONG_AGO

    reach = first - rules.min_rest_at_base, until + rules.min_rest_at_base
    sickness, reserve = operation.sick.get(person.id), rows.touching("reserve", since, until)
    history = History(operation, person, rows, earlier, reserve) if regulation.cumulative else None
    periods, duties, on_call, flying, older = history.spans(since, until) if history else [Spans()] * 5
    return RosterContext(
        person,
        settings,
        promised is not None,
        since,
        periods,
        duties,
        on_call,
        flying,
        sorted(history.work(first - _REST_LOOKBACK, until)) if history else (),
        release,
        ready,
        sickness.until if sickness else LONG_AGO,
        rows.touching("leave", first, until),
        sorted(rows.touching("ground", *reach) + rows.touching("flown", *reach)),
        rows.touching("off", first, until),
        [row for row in reserve if row.start >= ready and row.end >= first],
        later[0] if later else None,
        bool(later) and later[0].duties[0].report <= operation.now,
        rows,
        older,
    )


def _expected_report(operation: Operation, trip: Pairing) -> int:
    promised = operation.published.get(trip.id)
    return trip.duties[0].report if trip.duties else promised.report if promised else operation.now


def crew_conditions(operation: Operation, pairing: Pairing) -> Iterator[Condition]:
    """One for each duty, with what a person carries over from earlier trips and the roster."""
    context = roster_context(operation, pairing) if pairing.duties else None
    carried = context.start_at(pairing.duties[0].report).carried if context else None
    return conditions(pairing, operation.legs, operation.settings, carried)


class History:
    """A person's rows and earlier trips, as the regulation counts them."""

    def __init__(
        self, operation: Operation, person: Person, rows: RosterRows, trips: list[Pairing], reserve: list[Span]
    ) -> None:
        self._legs, self._settings, self._base = operation.legs, operation.settings, person.base
        self._rows, self._trips = rows, trips
        self._regulation = REGULATIONS[self._settings.rules.regulation]
        self._reserve = [kept for row in reserve if (kept := self._served(row))]

    def _served(self, row: Span) -> Span | None:
        """None if a trip made the row lapse."""
        for trip in self._trips:
            report, release = trip.duties[0].report, trip.duties[-1].release
            if report < row.start < release:
                return None
            if self._regulation.reserve_ends_at_report and row.start <= report < row.end:
                return Span(row.start, report, report - row.start)
        return row

    def spans(self, since: int, until: int) -> list[Spans]:
        """Flight duty, duty, reserve and flying from `since`, and the trips' flying in the year before."""
        flying, older = self._rows.touching("flown", since, until), list[Span]()
        periods = [Span(start, end, end - start) for start, end, _ in flying]
        duties = periods + self._rows.touching("ground", since, until)
        for trip in (trip for trip in self._trips if trip.duties[-1].release > since - _YEAR):
            flights = [Span(off, on, on - off) for _, off, on in trip.returns]
            for duty in trip.duties:
                operated = [self._legs[leg] for leg, operates in duty.legs if operates]
                flights += [Span(leg.departure, leg.arrival, leg.block) for leg in operated]
                if duty.release > since:
                    duties.append(Span(duty.report, duty.release, duty.release - duty.report))
                    periods += [Span(duty.report, leg.arrival, leg.arrival - duty.report) for leg in operated[-1:]]
            flying += [flight for flight in flights if flight.end > since]
            older += [flight for flight in flights if flight.start < since]
        return [Spans(periods), Spans(duties), Spans(self._reserve), Spans(flying), Spans(older)]

    def work(self, since: int, until: int) -> Iterator[Work]:
        for kind in ("flown", "ground"):
            for start, end, _ in self._rows.touching(kind, since, until):
                yield work_of_row(kind, start, end, self._base, self._settings)
        rest = self._regulation.rest_at_base
        yield from (Work(start, end, "reserve", rest) for start, end, _ in self._reserve if end > since)
        for trip in self._trips:
            if trip.duties[-1].release + self._settings.recovery.way_home > since:
                yield from work_of_trip(trip, self._legs, self._settings)
