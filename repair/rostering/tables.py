"""Pairings, and what people's rosters already hold, in the terms of pricing."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ...model import Operation, Pairing, Person
from ...model.local_nights import rest_with_local_nights
from ...model.people import NO_ROWS
from ...model.regulations import REGULATIONS
from ...model.rostering.context import LONGEST_WINDOW, History
from ...model.rostering.work import Work, way_home_after, work_of_trip
from ...model.rules.disruptive_rest import ends_late, starts_early
from ...model.rules.yearly_flying import year_start
from ...model.spans import Span, Spans
from ...model.times import DAY, LONG_AGO, NEVER
from ..arrays import NONE, Mask, record, table
from ..pricing.lines import DUTY, FLYING, FLYING_STEPS, PERIOD, Activity, Holder, RollingLimit, Roster, Seat
from ..pricing.records import Station
from ..pricing.rulebook import make_rulebook
from ..recovery.roster_limits import rest_between_trips

UNIT = 100.0
"""A roster's prices are nobody's money. A usual seat costs about two of these, for a person with a usual load."""

_QUANTITIES = {"period": PERIOD, "duty": DUTY, "flying": FLYING}


def flying_of(pairing: Pairing, operation: Operation) -> int:
    return sum(operation.legs[leg].block for leg, operates in pairing.legs if operates)


def roster_of(operation: Operation, people: Sequence[Person], pairings: Sequence[Pairing], history: float) -> Roster:
    """There is one seat for each of `pairings`, which are of the people's base. `history` is the weight of the past."""
    tables, regulation = _Tables(operation, pairings), REGULATIONS[operation.settings.rules.regulation]
    described = [tables.holder(person, history) for person in people]
    holders, allowed = table(Holder, [one for one, _ in described]), np.array([one for _, one in described])
    flying = tables.seats["flying"]
    usual_seat, each = max(flying.mean(), 1), flying.sum() / max(np.count_nonzero(allowed.any(axis=1)), 1)
    limits = [(_QUANTITIES[limit.quantity], limit.limit, limit.window) for limit in regulation.cumulative]
    return Roster(
        make_rulebook(operation.settings, table(Station, 0), recovering=False),
        table(RollingLimit, limits),
        table(Activity, tables.activities),
        tables.seats,
        holders,
        allowed,
        UNIT / usual_seat / max(each + holders["load"].mean(), usual_seat),
        (2 * each + flying.max() + 1) / FLYING_STEPS,
        max(regulation.long_rest - rest_between_trips(operation), 0),
    )


class _Tables:
    def __init__(self, operation: Operation, pairings: Sequence[Pairing]) -> None:
        self._operation, self._settings, self._pairings = operation, operation.settings, pairings
        self._regulation = REGULATIONS[self._settings.rules.regulation]
        self._zone = self._settings.bases[pairings[0].base].timezone
        self.activities: list[tuple[float, ...]] = []
        self.seats = table(Seat, [self._seat(pairing) for pairing in pairings])
        self._release = np.array([pairing.duties[-1].release for pairing in pairings])
        self._home = self._release + [way_home_after(one, operation.legs, self._settings) for one in pairings]
        self._first, self._last = int(self.seats["report"].min()), int(self.seats["ready"].max())
        self._qualified: dict[tuple[frozenset[str], frozenset[str]], Mask] = {}

    def holder(self, person: Person, weight: float) -> tuple[tuple[float, ...], Mask]:
        """The person's record, and the seats that they could take."""
        operation, since, until = self._operation, self._first - LONGEST_WINDOW, self._last + LONGEST_WINDOW
        rows, trips = operation.roster.get(person.id, NO_ROWS), operation.trips_of(person.id)
        history = History(operation, person, rows, trips, rows.touching("reserve", since, until))
        *_, flying, older = history.spans(since, until)
        work, first = sorted(history.work(since, until)), len(self.activities)
        if self._regulation.cumulative:
            self._add(work, flying, {trip.duties[0].report for trip in trips})
        starts = ((year.limit, year_start(year, self._first, self._zone)) for year in self._regulation.yearly)
        left = (
            limit
            - rows.flying_within(start, since)
            - older.within(start, since)
            - flying.within(max(start, since), until)
            for limit, start in starts
        )
        load = weight * flying.within(since, self._first) + flying.within(self._first, self._last)
        holder = load, min(left, default=np.inf), first, len(self.activities)
        return holder, self._is_qualified(person) & self._is_free(person, work, trips)

    def _seat(self, pairing: Pairing) -> tuple[float, ...]:
        legs, first = self._operation.legs, len(self.activities)
        work, report = list(work_of_trip(pairing, legs, self._settings)), pairing.duties[0].report
        flights = (legs[leg] for leg, operates in pairing.legs if operates)
        self._add(work, Spans(Span(leg.departure, leg.arrival, leg.block) for leg in flights), {report})
        ready, is_away = self._ready_after(work), pairing.start != pairing.base
        return flying_of(pairing, self._operation), report, ready, first, len(self.activities), is_away

    def _ready_after(self, work: Sequence[Work]) -> int:
        return max(work[-1].end + rest_between_trips(self._operation), *(one.end + one.rest for one in work))

    def _add(self, work: Sequence[Work], flying: Spans, first_reports: set[int]) -> None:
        regulation, counts_disruptive = self._regulation, self._regulation.max_disruptive != NEVER
        for one in work:
            is_duty, has_period = one.kind not in ("reserve", "way_home"), one.parked != LONG_AGO
            is_late, is_early = ends_late(one.end, one.night_at), is_duty and starts_early(one.local_minute)
            share = 1 if is_duty else regulation.reserve_duty_share * (one.kind == "reserve")
            if regulation.night_by_duty_period:
                night = int(one.end >= one.night_at) if is_duty else NONE
            else:
                night = int(one.parked > one.night_at) if has_period else NONE
            fields: Mapping[str, float] = {
                "duty": share * (one.end - one.start),
                "flying": flying.within(one.start, one.parked) if has_period else 0,
                "start": one.start,
                "parked": max(one.parked, one.start),
                "end": one.end,
                "long_rest": max(regulation.long_rest, self._with_nights(one.end, regulation.long_rest_nights)),
                "early_start_from": one.end + self._with_nights(one.end, counts_disruptive and is_late),
                "starts_early": is_early and one.start in first_reports,
                "night": night,
                "is_disruptive": counts_disruptive and (is_early or is_late),
                "is_judged": one.kind == "trip" and one.end > self._operation.now,
            }
            self.activities.append(record(Activity, **fields))

    def _with_nights(self, start: int, nights: int) -> int:
        return rest_with_local_nights(start, nights, self._zone)

    def _is_qualified(self, person: Person) -> Mask:
        if (kind := (person.fleets, person.barred)) not in self._qualified:
            legs = self._operation.legs
            self._qualified[kind] = np.array(
                [
                    all(person.may_operate(legs[leg]) for leg, operates in pairing.legs if operates)
                    for pairing in self._pairings
                ]
            )
        return self._qualified[kind]

    def _is_free(self, person: Person, work: Sequence[Work], trips: Sequence[Pairing]) -> Mask:
        report, sickness = self.seats["report"], self._operation.sick.get(person.id)
        free = report >= (sickness.until if sickness else LONG_AGO)
        for start, end, until in self._busy(person, work, trips):
            free &= (report >= end) | (until <= start)
        # Only a person's first trip may start away from base.
        return free & ~((self.seats["starts_away"] > 0) & (report > (trips[0].duties[0].report if trips else NEVER)))

    def _busy(
        self, person: Person, work: Sequence[Work], trips: Sequence[Pairing]
    ) -> Iterator[tuple[int, int, np.ndarray]]:
        """Spans that no seat may overlap, and until when each seat counts for that."""
        rows, rest = self._operation.roster.get(person.id, NO_ROWS), self._settings.rules.min_rest_at_base
        for activity in ("leave", "off"):
            yield from (
                (start, end, self._release) for start, end, _ in rows.touching(activity, self._first, self._last)
            )
        for one in (one for one in work if one.end > self._first - 7 * DAY):
            if one.kind in ("flown", "ground"):
                yield one.start - rest, one.end + max(rest, one.rest), self._home
            elif one.kind == "reserve":
                yield one.start, one.end + one.rest, self.seats["ready"]
        for trip in trips:
            start = trip.duties[0].report if trip.start == trip.base else LONG_AGO
            ready = self._ready_after(list(work_of_trip(trip, self._operation.legs, self._settings)))
            yield start, ready, self.seats["ready"]
