"""Aircraft that go out of service."""

from dataclasses import dataclass
from functools import partial
from random import Random

from ...formats.values import parse_name, shown
from ...model import InputError, Leg
from ...model.times import DAY, HOUR
from .control import Control
from .keys import Span, amount, key, time_of_day
from .stage import DatedDisruption, Stage, estimates


@dataclass(frozen=True)
class AircraftOut(DatedDisruption):
    """The fault is found just before the aircraft's first departure after `start`."""

    tail: str = key(parse_name, "")
    count: Span = amount(1, 0, 1000)
    start: Span = time_of_day(["06:00", "14:00"])
    hours: Span = amount([4, 12], 0.1, 7 * 24)
    cancel_after: Span = amount(180, 0, 48 * HOUR)

    def struck_days(self, stage: Stage) -> range:
        return stage.days_lasting(self.day, self.start, self.hours)

    def schedule(self, control: Control, stage: Stage, random: Random) -> None:
        if self.tail and self.tail not in stage.operation.rotations:
            raise InputError(f"no leg has the tail {shown(self.tail)}")
        start = stage.moment(self.day, self.start.draw_whole(random), stage.zone)
        next_legs: dict[str, Leg] = {}
        for leg in stage.legs_in(range(start, start + DAY // 2)):
            if self.tail in ("", leg.tail):
                next_legs.setdefault(control.rotations[leg.id][0], control.legs[leg.id])
        count = 1 if self.tail else self.count.draw_whole(random)
        for leg in random.sample(list(next_legs.values()), min(count, len(next_legs))):
            end, patience = leg.departure + self.hours.draw_whole(random, HOUR), self.cancel_after.draw_whole(random)
            for moment, until in estimates(leg.departure - random.randint(10, 40), leg.departure, end, random):
                control.at(moment, partial(_ground, control, leg.id, until, patience))


def _ground(control: Control, first_leg: str, until: int, cancel_after: int) -> None:
    rotation = control.rotations[first_leg]
    for leg_id in filter(control.can_move, rotation[rotation.index(first_leg) :]):
        leg = control.legs[leg_id]
        if leg.departure >= until or until - leg.scheduled_departure <= cancel_after:
            return control.delay(leg_id, until)
        control.cancel(control.loop_through(leg_id, from_it=True))
