"""An ordinary day: some legs late, and a few cancelled."""

import math
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from random import Random

from ...formats.values import parse_flag, parse_name
from ...model import Leg, Operation
from ...model.times import HOUR
from .control import Control
from .keys import Span, amount, key, parse_days
from .on_time_fit import LATE_FROM, LONGEST_DELAY, fit_on_time_file
from .stage import DatedDisruption, Stage, estimates

_DELAY_SPREAD = 1.0
"""Of the logarithm of the minutes beyond `LATE_FROM`."""
_EN_ROUTE_SHARE = 0.35
_LONGEST_EN_ROUTE = HOUR


@dataclass(frozen=True)
class Noise(DatedDisruption):
    """Shares count every leg that ends up late or cancelled, knock-on delays and return flights included."""

    days: int | str = key(parse_days, 1)
    late: Span | None = amount(None, 0, 1)
    cancelled: Span | None = amount(None, 0, 1)
    mean_delay: Span | None = amount(None, LATE_FROM + 1, LONGEST_DELAY / 2)
    fit: str = key(parse_name, "")
    carrier: str = key(parse_name, "")
    rides: bool = key(parse_flag, True)
    recorded_delays: tuple[int, ...] = ()

    def loaded(self, folder: Path, operation: Operation) -> "Noise":
        """Keys that are written win over those fitted."""
        if not self.fit:
            return self
        late, cancelled, delays = fit_on_time_file(folder / self.fit, self.carrier)
        shares = {"late": self.late or Span(late, late), "cancelled": self.cancelled or Span(cancelled, cancelled)}
        return replace(self, **shares, recorded_delays=() if self.mean_delay else delays)

    def struck_days(self, stage: Stage) -> range:
        return stage.days(self.day, self.days)

    def schedule(self, control: Control, stage: Stage, random: Random) -> None:
        window, rehearsal = stage.window(self.day, self.days), Control(stage.operation)
        # Rides share the day's rates. Their draws come last, so that the airline's own do not depend on them.
        drawn = cache(lambda name, usual: span.draw(random) if (span := getattr(self, name)) else usual)
        for legs in (stage.legs_in(window), stage.rides_in(window) if self.rides else []):
            late = _binomial(len(legs), drawn("late", 0.20), random)
            cancelled = _binomial(len(legs), drawn("cancelled", 0.03), random)
            _cancel_some(cancelled, random.sample(legs, len(legs)), control, rehearsal, random)
            order = random.sample(legs, len(legs))
            self._delay_some(late, drawn("mean_delay", 50), order, control, rehearsal, random)

    def _delay_some(
        self, wanted: int, mean: float, legs: list[Leg], control: Control, rehearsal: Control, random: Random
    ) -> None:
        late = set[str]()
        for leg in (control.legs[leg.id] for leg in legs):
            if len(late) >= wanted:
                return
            if leg.id in late or rehearsal.legs[leg.id].cancelled:
                continue
            minutes, rehearsal.changed = self._minutes_late(mean, random), {}
            if minutes <= _LONGEST_EN_ROUTE and random.random() < _EN_ROUTE_SHARE:
                rehearsal.lengthen(leg.id, minutes)
                control.at(leg.departure, partial(_slow_down, control, leg.id, minutes, random.uniform(0.2, 0.7)))
            else:
                rehearsal.delay(leg.id, leg.departure + minutes)
                known = leg.departure - random.randint(10, 45 + min(minutes, 2 * HOUR))
                for moment, departure in estimates(known, leg.departure, leg.departure + minutes, random):
                    control.at(moment, partial(control.delay, leg.id, departure))
            lateness = {
                other: rehearsal.legs[other].arrival - control.legs[other].arrival for other in rehearsal.changed
            }
            late.update(other for other, minutes in lateness.items() if minutes >= LATE_FROM)

    def _minutes_late(self, mean: float, random: Random) -> int:
        if self.recorded_delays:
            return random.choice(self.recorded_delays)
        centre = math.log(mean - LATE_FROM) - _DELAY_SPREAD**2 / 2
        return min(LATE_FROM + round(random.lognormvariate(centre, _DELAY_SPREAD)), LONGEST_DELAY)


def _binomial(count: int, chance: float, random: Random) -> int:
    return sum(random.random() < chance for _ in range(count))


def _cancel_some(wanted: int, legs: list[Leg], control: Control, rehearsal: Control, random: Random) -> None:
    for leg in legs:
        if wanted <= 0:
            return
        if rehearsal.can_move(leg.id):
            loop = rehearsal.loop_through(leg.id)
            # A loop that is longer than what is left is taken only sometimes, so that the mean share is right.
            if random.random() < wanted / len(loop):
                rehearsal.cancel(loop)
                known = control.legs[loop[0]].departure - random.randint(30, 6 * HOUR)
                control.at(known, partial(control.cancel, loop))
            wanted -= len(loop)


def _slow_down(control: Control, leg_id: str, minutes: int, share_flown: float) -> None:
    """Nobody knows of a delay en route until the leg is under way."""
    leg = control.legs[leg_id]
    known = leg.departure + round(leg.block * share_flown)
    if known - control.now >= 5:
        control.at(known, partial(_slow_down, control, leg_id, minutes, share_flown))
    else:
        control.lengthen(leg_id, minutes)
