"""An airline's crew records as they change from day to day, for daemon_days.py."""

import csv
import random
from collections.abc import Callable
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

import recrew
from recrew.formats import parse_moment, write_plan
from recrew.formats.people.crew import write_crew
from recrew.formats.people.roster import write_roster
from recrew.model import Airline, Person, RosterRow
from recrew.model.times import DAY, HOUR, local_day, stamp, utc_offset
from recrew.scenarios.rosters import generate_roster

_CYCLE, _DAYS_OFF = 10, 3
_HISTORY = 21 * DAY


class CrewRecords:
    """Writes the first plan, crew list and roster. `options` are those with which to serve them."""

    def __init__(self, airline: Airline, folder: Path, chance: random.Random) -> None:
        plan = recrew.plan(airline, effort=0).pairings
        crewed, self._rows = generate_roster(airline, plan)
        self._people, self._bases = dict(crewed.people), airline.settings.bases
        self._folder, self._chance, self._numbers = folder, chance, count(1)
        self._reserves = {row.person for row in self._rows if row.activity == "reserve"}
        self._dated_until = _last_departure(airline)
        # Twice as many as the first days need, since from now on days off are dated before the trips are known.
        for person in self._line_holders():
            self._hire(person)
        write_plan(plan, folder / "plan.json")
        self._write()
        self.options = "--plan", folder / "plan.json", "--roster", folder / "roster.csv"

    def renew(self, airline: Airline, now: int, exported: str) -> None:
        """The trips and the flying come from the daemon's own roster, with a day's worth of changes."""
        chance, records = self._chance, list(csv.DictReader(exported.splitlines()))
        rows = [row for row in self._rows if row.activity not in ("trip", "flown")]
        rows += [_row(record) for record in records if record["activity"] in ("trip", "flown")]
        self._rows = [row for row in rows if row.end is None or row.end > now - _HISTORY]
        self._date_rows(_last_departure(airline))
        leaver, mover, barred, absent, trainee = chance.sample(self._line_holders(), 5)
        if chance.random() < 0.3:
            del self._people[leaver.id]
            self._hire(leaver)
        if chance.random() < 0.1:
            self._people[mover.id] = replace(mover, base=chance.choice(sorted(self._bases)))
        spokes = sorted({leg.origin for leg in airline.legs.values()} - self._bases.keys())
        self._people[barred.id] = replace(barred, barred=frozenset(chance.sample(spokes, chance.random() < 0.2)))
        self._rows.append(RosterRow(absent.id, "leave", start := now + chance.randrange(1, 6) * DAY, start + 2 * DAY))
        self._rows.append(RosterRow(trainee.id, "ground", start := now + 3 * DAY + 4 * HOUR, start + 6 * HOUR))
        self._change_one("flown", lambda row: replace(row, flying=max(row.flying - 5, 0)))
        for _ in range(3):
            self._change_one("trip", self._with_a_colleague)
        self._rows = [row for row in dict.fromkeys(self._rows) if row.person in self._people]
        self._write()

    def sick_calls(self, now: int) -> list[dict[str, Any]]:
        """After the morning's first delay, whose time brings the night on, and with it those who have joined."""
        at, person = now + self._chance.randrange(10 * HOUR, 16 * HOUR), self._chance.choice(self._line_holders())
        return [{"type": "crew_unavailable", "person": person.id, "at": stamp(at), "until": stamp(at + 2 * DAY)}]

    def _line_holders(self) -> list[Person]:
        return [person for person in self._people.values() if person.id not in self._reserves]

    def _hire(self, like: Person) -> None:
        person = Person(f"{like.rank}N{next(self._numbers)}", like.rank, like.base, fleets=like.fleets)
        self._people[person.id] = person

    def _date_rows(self, until: int) -> None:
        """Days off, and reserve for those who stand it, on the days that the schedule has gained."""
        for person in self._people.values():
            zone, is_reserve = self._bases[person.base].timezone, person.id in self._reserves
            phase = sum(person.id.encode())
            for day in range(local_day(self._dated_until, zone) + 1, local_day(until, zone) + 1):
                midnight, following = (one * DAY - utc_offset(one * DAY, zone) for one in (day, day + 1))
                if (day + 3 * phase) % _CYCLE < _DAYS_OFF:
                    self._rows.append(RosterRow(person.id, "off", midnight, following))
                elif is_reserve:
                    start = midnight + (4, 11)[int(person.id[2:]) // 2 % 2] * HOUR
                    self._rows.append(RosterRow(person.id, "reserve", start, start + 12 * HOUR))
        self._dated_until = until

    def _change_one(self, activity: str, change: Callable[[RosterRow], RosterRow]) -> None:
        place = self._chance.choice([place for place, row in enumerate(self._rows) if row.activity == activity])
        self._rows[place] = change(self._rows[place])

    def _with_a_colleague(self, trip: RosterRow) -> RosterRow:
        """Whether or not they are free, and whether or not the trip has begun."""
        was = self._people.get(trip.person)
        others = [one for one in self._line_holders() if was and (one.rank, one.base) == (was.rank, was.base)]
        return replace(trip, person=self._chance.choice(others).id) if others else trip

    def _write(self) -> None:
        write_crew(self._people.values(), self._folder / "crew.csv")
        write_roster(self._rows, self._folder / "roster.csv")


def _last_departure(airline: Airline) -> int:
    return max(leg.departure for leg in airline.legs.values())


def _row(record: dict[str, Any]) -> RosterRow:
    times = (parse_moment(record[name]) if record[name] else None for name in ("start", "end"))
    return RosterRow(record["person"], record["activity"], *times, int(record["flying"] or 0), record["pairing"])
