"""An airport that takes fewer flights than its timetable has, or none."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import partial
from heapq import heapify, heappop, heappush
from random import Random
from typing import ClassVar, NamedTuple

from ...formats.values import parse_flag, parse_station
from ...model import Leg
from ...model.times import HOUR
from .control import Control
from .keys import Span, amount, key, time_of_day
from .stage import DatedDisruption, Stage, estimates

_CATCH_UP_FOR = 4 * HOUR
_LEAST_FULL_RATE = 6
_EARLIER_LEGS = 24 * HOUR


class _Movement(NamedTuple):
    leg: str
    lands: bool

    def time(self, leg: Leg) -> int:
        return leg.arrival if self.lands else leg.departure


class _Slots:
    """Gives each movement the first free slot, in the order in which they come. A slot is kept while it can be used."""

    def __init__(self, control: Control, movements: list[_Movement], cancel_after: int) -> None:
        self._control, self._movements, self._cancel_after = control, movements, cancel_after
        self._planned = {movement: self._time(movement) for movement in movements}
        self._window = range(0)
        self._starts: list[int] = []
        self._slot_of: dict[_Movement, int] = {}

    def issue(self, window: range, per_hour: float, full_rate: float) -> None:
        """After the window, the queue drains at the full rate."""
        limited = [window.start + int(slot * HOUR / per_hour) for slot in range(round(len(window) * per_hour / HOUR))]
        draining = [window.stop + int(slot * HOUR / full_rate) for slot in range(int(_CATCH_UP_FOR * full_rate / HOUR))]
        self._window, self._starts, self._slot_of = window, limited + draining, {}

    def ration(self) -> None:
        self._slot_of = {movement: slot for movement, slot in self._slot_of.items() if self._fits(movement, slot)}
        taken = set(self._slot_of.values())
        queue = [(self._time(one), self._planned[one], one) for one in self._movements if self._needs_slot(one)]
        heapify(queue)
        while queue:
            time, planned, movement = heappop(queue)
            if not self._needs_slot(movement):
                continue
            if time != self._time(movement):
                heappush(queue, (self._time(movement), planned, movement))
                continue
            first = bisect_right(self._starts, time) - 1 if time >= self._starts[0] else 0
            free = (slot for slot in range(first, len(self._starts)) if slot not in taken)
            taken.add(self._grant(movement, next(free, len(self._starts) - 1)))

    def _grant(self, movement: _Movement, slot: int) -> int:
        """The slot that the movement takes, or -1 if it is cancelled."""
        control, wait = self._control, self._starts[slot] - self._time(movement)
        if wait > 0 and self._starts[slot] - self._planned[movement] > self._cancel_after:
            control.cancel(control.loop_through(movement.leg))
            return -1
        control.delay(movement.leg, control.legs[movement.leg].departure + wait)
        self._slot_of[movement] = slot
        return slot

    def _time(self, movement: _Movement) -> int:
        return movement.time(self._control.legs[movement.leg])

    def _fits(self, movement: _Movement, slot: int) -> bool:
        if not self._control.can_move(movement.leg):
            return not self._control.legs[movement.leg].cancelled
        return slot + 1 == len(self._starts) or self._time(movement) <= self._starts[slot + 1]

    def _needs_slot(self, movement: _Movement) -> bool:
        if not self._starts or movement in self._slot_of or not self._control.can_move(movement.leg):
            return False
        return self._planned[movement] < self._window.stop and (
            self._window.start <= self._time(movement) <= self._starts[-1]
        )


@dataclass(frozen=True)
class Closure(DatedDisruption):
    """Flights wait on the ground or are cancelled. Those already in the air land."""

    airport: str = key(parse_station, "hub")
    start: Span = time_of_day("14:00")
    hours: Span = amount(4, 0.1, 7 * 24)
    notice: Span = amount(120, 0, 48 * HOUR)
    cancel_after: Span = amount(180, 0, 48 * HOUR)
    rides: bool = key(parse_flag, True)

    arrivals_only: ClassVar[bool] = False

    def struck_days(self, stage: Stage) -> range:
        return stage.days_lasting(self.day, self.start, self.hours)

    def schedule(self, control: Control, stage: Stage, random: Random) -> None:
        airport = stage.airport(self.airport)
        start = stage.moment(self.day, self.start.draw_whole(random), stage.zone_of(airport))
        end = start + self.hours.draw_whole(random, HOUR)
        window = range(start - _EARLIER_LEGS, end)
        # Other carriers have slots of their own, so rides never take the airline's.
        queues = [stage.legs_in(window), stage.rides_in(window) if self.rides else []]
        queues = [self._movements(legs, airport) for legs in queues]
        times = [sorted(movement.time(control.legs[movement.leg]) for movement in queue) for queue in queues]
        own, others = (sum(start <= time < end for time in one) * HOUR / (end - start) for one in times)
        rates, cancel_after = self._rates(own, others, random), self.cancel_after.draw_whole(random)
        notice = self.notice.draw_whole(random)
        news = estimates(start - notice, start, end, random, ahead=notice)
        for queue, timetable, per_hour in zip(queues, times, rates):
            slots, full_rate = _Slots(control, queue, cancel_after), max(_busiest_hour(timetable), per_hour)
            control.watchers.append(slots.ration)
            for moment, until in news:
                control.at(moment, partial(slots.issue, range(start, until), per_hour, full_rate))

    def _movements(self, legs: list[Leg], airport: str) -> list[_Movement]:
        arrivals = [_Movement(leg.id, True) for leg in legs if leg.destination == airport]
        return arrivals + [_Movement(leg.id, False) for leg in legs if leg.origin == airport and not self.arrivals_only]

    def _rates(self, own: float, others: float, random: Random) -> tuple[float, float]:
        """Movements an hour for the airline and for the rides, given those of their timetables."""
        return 0, 0


def _busiest_hour(times: list[int]) -> int:
    return max([_LEAST_FULL_RATE, *(bisect_right(times, time + HOUR - 1) - index for index, time in enumerate(times))])


@dataclass(frozen=True)
class RateCut(Closure):
    """The airline gets `per_hour` arrivals and departures, or else this `share` of what its timetable has.

    Rides are cut in the same proportion.
    """

    share: Span = amount(0.5, 0, 1)
    per_hour: Span | None = amount(None, 0, 1000)

    def _rates(self, own: float, others: float, random: Random) -> tuple[float, float]:
        if self.per_hour:
            per_hour = self.per_hour.draw(random)
            return per_hour, others * min(per_hour / own if own else 1, 1)
        share = self.share.draw(random)
        return own * share, others * share


@dataclass(frozen=True)
class GroundDelay(RateCut):
    """Only arrivals are rationed. They wait at their origins."""

    arrivals_only: ClassVar[bool] = True
