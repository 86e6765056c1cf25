"""Made-up people for a plan: four weeks of history, trips, days off and reserves."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from random import Random

from ..model import Airline, Operation, Pairing, Person, Rank, RosterRow
from ..model.audit import crew_violations
from ..model.costs import commitment_to
from ..model.people import trip_id
from ..model.times import HOUR, local_day
from .local_times import local_time

RANKS = {"CA": Rank(0.6), "FO": Rank(0.4)}
RESERVE_HOURS = ((4, 16), (11, 23))
RESERVE_CYCLE, RESERVE_DAYS = 6, 4
"""A reserve is on call for four days in six."""

_HISTORY_DAYS = 28
_MOST_CANDIDATES = 20


def generate_roster(airline: Airline, plan: Sequence[Pairing], seed: int = 0) -> tuple[Airline, list[RosterRow]]:
    """The airline with its people and ranks, and a legal roster that fills every seat of a legal plan."""
    airline = replace(airline, settings=replace(airline.settings, ranks=airline.settings.ranks or RANKS))
    roster = _RosterBuilder(airline, Random(f"roster {seed}"))
    for pairing in sorted((pairing for pairing in plan if pairing.duties), key=lambda one: one.duties[0].report):
        for name, rank in airline.settings.ranks.items():
            for _ in range(rank.seats):
                roster.assign(pairing, name)
    roster.add_days_off()
    roster.add_reserves()
    return replace(airline, people=dict(roster.operation.people)), [row for own in roster.rows.values() for row in own]


class _RosterBuilder:
    def __init__(self, airline: Airline, random: Random) -> None:
        self.operation = Operation.build(airline.settings, airline.legs, {}, {})
        self.rows: dict[str, list[RosterRow]] = {}
        self._settings, self._random, self._numbers = airline.settings, random, count(101)
        self._groups: dict[tuple[str, str, str], dict[str, int]] = {}
        """Each base, rank and fleet, to its people and their last releases."""
        departures = [leg.departure for leg in airline.legs.values()]
        self._span = min(departures), max(departures)

    def assign(self, pairing: Pairing, rank: str) -> None:
        """To whoever has been home longest and may fly it, or else to a new person."""
        fleet = pairing.operated_fleet(self.operation.legs)
        group = self._groups.setdefault((pairing.base, rank, fleet), {})
        rested = sorted((person for person in group if group[person] < pairing.duties[0].report), key=group.__getitem__)
        person = next((one for one in rested[:_MOST_CANDIDATES] if self._takes(one, pairing)), None)
        if person is None:
            person = self._hire(rank, pairing.base, fleet)
            if not self._takes(person, pairing):
                self.rows[person], self.operation = [], self.operation.evolve(roster={person: ()})
                self.operation = self._with_trip(person, pairing)
        group[person] = pairing.duties[-1].release
        self.rows[person].append(RosterRow(person, "trip", pairing=pairing.id))

    def add_days_off(self) -> None:
        """About half of the days that no trip touches."""
        for person in self.operation.people.values():
            trips = self.operation.trips_of(person.id)
            for day in self._days(person.base):
                start, end = (self._at(person.base, one, 0) for one in (day, day + 1))
                is_free = not any(trip.duties[0].report < end and start < trip.duties[-1].release for trip in trips)
                if is_free and self._random.random() < 0.5:
                    self.rows[person.id].append(RosterRow(person.id, "off", start, end))

    def add_reserves(self) -> None:
        """About `reserves_per_day` whole crews are on call each day, half of them early and half late."""
        for name, base in self._settings.bases.items():
            crews = -(-base.reserves_per_day * RESERVE_CYCLE // RESERVE_DAYS)
            seats = [title for title, rank in self._settings.ranks.items() for _ in range(rank.seats)]
            for number, rank in ((number, rank) for number in range(crews) for rank in seats):
                person = self._hire(rank, name, "")
                for place, day in enumerate(self._days(name), 2 * number):
                    is_on_call = place % RESERVE_CYCLE < RESERVE_DAYS
                    first, last = RESERVE_HOURS[number % 2] if is_on_call else (0, 24)
                    times = self._at(name, day, first), self._at(name, day, last)
                    self.rows[person].append(RosterRow(person, "reserve" if is_on_call else "off", *times))

    def _takes(self, person: str, pairing: Pairing) -> bool:
        tried = self._with_trip(person, pairing)
        is_new = trip_id(pairing.id, person) not in self.operation.pairings
        if is_legal := is_new and not any(crew_violations(tried, tried, tried.pairings[trip_id(pairing.id, person)])):
            self.operation = tried
        return is_legal

    def _with_trip(self, person: str, pairing: Pairing) -> Operation:
        trip = replace(pairing, id=trip_id(pairing.id, person), person=person)
        promise = commitment_to(trip, self.operation.legs, self._settings.costs)
        return self.operation.evolve(pairings={trip.id: trip}, published={trip.id: promise})

    def _hire(self, rank: str, base: str, fleet: str) -> str:
        person = Person(f"{rank}{next(self._numbers)}", rank, base, fleets=frozenset(filter(None, [fleet])))
        self.rows[person.id] = list(self._history(person))
        self.operation = self.operation.evolve(people={person.id: person}, roster={person.id: self.rows[person.id]})
        return person.id

    def _history(self, person: Person) -> Iterator[RosterRow]:
        """Blocks of working days, with at least one free day before the schedule."""
        random, first = self._random, self._days(person.base)[0]
        day = first - _HISTORY_DAYS + random.randrange(4)
        while day < first - 1:
            worked = random.randint(2, 4)
            for one in range(day, min(day + worked, first - 1)):
                start, length = self._at(person.base, one, random.randint(6, 10)), random.randrange(360, 660, 5)
                yield RosterRow(person.id, "flown", start, start + length, round(length * random.uniform(0.5, 0.65)))
            day += worked + random.randint(3, 4)

    def _days(self, base: str) -> range:
        first, last = (local_day(moment, self._settings.bases[base].timezone) for moment in self._span)
        return range(first, last + 1)

    def _at(self, base: str, day: int, hour: int) -> int:
        return local_time(day, hour * HOUR, self._settings.bases[base].timezone)
