"""Where and when a scenario takes place on one airline."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from math import ceil
from pathlib import Path
from random import Random
from statistics import fmean

from ...formats.values import listed, shown
from ...model import InputError, Leg, Operation, find_airport
from ...model.times import DAY, HOUR, day_to_date, local_day, utc_offset
from ..local_times import local_time
from .control import Control, timetabled_rides
from .keys import Day, Span, key, parse_day


class Stage:
    """Days are those of the busiest base's clock, counted from the first that has a leg yet to depart."""

    def __init__(self, operation: Operation, day: Day | None = None) -> None:
        self.operation = operation
        flights = operation.flights()
        self.ahead = [leg for leg in flights if leg.departure > operation.now and not leg.cancelled]
        self.ahead.sort(key=_by_departure)
        if not self.ahead:
            raise InputError("no leg is left to depart, so there is nothing to simulate")
        departures = Counter(leg.origin for leg in flights)
        self._served = {*departures, *(leg.destination for leg in flights)}
        self._hubs = sorted(operation.settings.bases, key=lambda base: (-departures[base], base))
        self.zone = self.zone_of(self._hubs[0])
        self._first, self._last = (local_day(self.ahead[end].departure, self.zone) for end in (0, -1))
        # The first day is no typical one: its crews start fresh, wherever they are needed.
        self._usual_day = day or (2 if self.ahead[-1].departure > self._midnight(self._first + 1) + 12 * HOUR else 1)

    def airport(self, name: str) -> str:
        """`hub` is the busiest base, `hub2` the next, and so on. An airline with fewer bases uses its last."""
        if rank := re.fullmatch(r"HUB([1-9][0-9]?)?", name):
            return self._hubs[min(int(rank[1] or 1), len(self._hubs)) - 1]
        if name not in self._served:
            raise InputError(f'no leg serves {shown(name)}; write "hub", or one of {listed(sorted(self._served))}')
        return name

    def zone_of(self, station: str) -> str:
        if base := self.operation.settings.bases.get(station):
            return base.timezone
        return airport.timezone if (airport := find_airport(station)) else self.zone

    def moment(self, day: Day | None, minute_of_day: int, zone: str) -> int:
        return local_time(self._day_number(day), minute_of_day, zone)

    def days(self, day: Day | None, days: int | str) -> range:
        """Counted from 1970. "all" runs to the end, from `day` or else from the start."""
        first = self._day_number(day or (1 if days == "all" else None))
        return range(first, self._last + 1 if isinstance(days, str) else first + days)

    def days_lasting(self, day: Day | None, start: Span, hours: Span) -> range:
        """Those that an outage touches if it has the mean start and length."""
        return self.days(day, ceil((fmean(start) + fmean(hours) * HOUR) / DAY))

    def window(self, day: Day | None, days: int | str) -> range:
        """The minutes of those days."""
        dates = self.days(day, days)
        return range(self._midnight(dates.start), self._midnight(dates.stop))

    def legs_in(self, window: range) -> list[Leg]:
        return [leg for leg in self.ahead if leg.departure in window]

    def rides_in(self, window: range) -> list[Leg]:
        rides = (ride for ride in timetabled_rides(self.operation) if ride.departure in window and not ride.cancelled)
        return sorted((ride for ride in rides if ride.departure > self.operation.now), key=_by_departure)

    def _midnight(self, day_number: int) -> int:
        return day_number * DAY - utc_offset(day_number * DAY + 12 * HOUR, self.zone)

    def _day_number(self, day: Day | None) -> int:
        day = day or self._usual_day
        number = (day - day_to_date(0)).days if isinstance(day, date) else self._first + day - 1
        if not self._first <= number <= self._last:
            first, last = day_to_date(self._first), day_to_date(self._last)
            days = self._last - self._first + 1
            raise InputError(
                f"day {day} is outside the schedule, which runs from {first} (day 1) to {last} (day {days})"
            )
        return number


def _by_departure(leg: Leg) -> tuple[int, str]:
    return leg.departure, leg.id


@dataclass(frozen=True)
class Disruption:
    """One table of a scenario file."""

    def loaded(self, folder: Path, operation: Operation) -> "Disruption":
        """With the files that it names read from `folder`."""
        return self

    def struck_days(self, stage: Stage) -> Iterable[int]:
        """The dates on which it strikes, as days from 1970."""
        raise NotImplementedError

    def schedule(self, control: Control, stage: Stage, random: Random) -> None:
        """Draw what will happen in one run, and put it on the agenda."""
        raise NotImplementedError


@dataclass(frozen=True)
class DatedDisruption(Disruption):
    day: Day | None = key(parse_day)


def estimates(known: int, start: int, end: int, random: Random, ahead: int = 0) -> list[tuple[int, int]]:
    """When each estimate of a wait from `start` to `end` is given, and the end that it names.

    A long wait is first taken for a shorter one, and is revised at least `ahead` before each estimate runs out.
    """
    told = []
    for _ in range(2):
        if end - start <= 30 or random.random() < 0.3:
            break
        start += round((end - start) * random.uniform(0.4, 0.8))
        told.append((known, start))
        known = max(known + 5, start - max(ahead, random.randint(10, 25) + (end - start) // 6))
    return [*told, (known, end)]
