"""People, or whole crews, who call in sick."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from random import Random
from typing import NamedTuple

from ...formats.values import listed, parse_name, parse_station, shown
from ...model import Event, InputError, Operation, Person
from ...model.people import NO_ROWS
from ...model.times import HOUR
from .control import Control
from .keys import MOST_DAYS, Span, amount, key, parse_days
from .stage import DatedDisruption, Stage

_USUAL_HOURS = Span(24, 72)


class _Due(NamedTuple):
    """A person or a whole crew, at its first duty or reserve row on the days of the wave."""

    start: int
    stream: str
    """Names its random numbers, so that every variant meets much the same wave: a person, or a crew's first leg."""
    person: str = ""
    pairing: str = ""


@dataclass(frozen=True)
class SickCalls(DatedDisruption):
    """Of those who report on these days, `count` or else a `share` call in sick, and `reserve_share` of the reserves.

    A person stays away for `hours` from the start that they miss. A whole crew flies nothing more.
    """

    days: int | str = key(parse_days, 1)
    share: Span = amount(0.05, 0, 1)
    count: Span | None = amount(None, 0, 100_000)
    base: str = key(parse_station, "")
    notice: Span = amount([60, 360], 1, 48 * HOUR)
    rank: str = key(parse_name, "")
    hours: Span | None = amount(None, 1, MOST_DAYS * 24)
    reserve_share: Span | None = amount(None, 0, 1)

    def struck_days(self, stage: Stage) -> range:
        return stage.days(self.day, self.days)

    def schedule(self, control: Control, stage: Stage, random: Random) -> None:
        operation, window = stage.operation, stage.window(self.day, self.days)
        window = range(max(window.start, operation.now + 1), window.stop)
        base, rank = self._base(stage), self._rank(operation)
        people = [one for one in operation.people.values() if base in ("", one.base) and rank in ("", one.rank)]
        share, count = self.share.draw(random), self.count and self.count.draw_whole(random)
        wave = random.random()
        # Reserves are no part of a count, or else a variant with more of them would have fewer sick trips.
        reserve_share = self.reserve_share.draw(random) if self.reserve_share else share if count is None else 0
        flying = [*_with_trips(operation, people, window), *(() if rank else _whole_crews(operation, base, window))]
        on_trips = {due.person for due in flying}
        on_call = _on_reserve(operation, [one for one in people if one.id not in on_trips], window)
        ranked = sorted(self._draw(due, wave) for due in flying)
        calls = [one for one in ranked if one[0] < share] if count is None else ranked[:count]
        calls += [one for due in on_call if (one := self._draw(due, wave))[0] < reserve_share]
        for _, due, call, back in calls:
            control.at(call, partial(_call_in_sick, control, due, back))

    def _draw(self, due: _Due, wave: float) -> tuple[float, _Due, int, int]:
        """The share of a wave above which it is sick, who it is, and the times of the call and of the return."""
        random = Random(f"{wave} {due.stream}")
        threshold, call = random.random(), due.start - self.notice.draw_whole(random)
        return threshold, due, call, due.start + (self.hours or _USUAL_HOURS).draw_whole(random, HOUR)

    def _base(self, stage: Stage) -> str:
        base = self.base and stage.airport(self.base)
        if base and base not in stage.operation.settings.bases:
            raise InputError(f"{base} is not a base")
        return base

    def _rank(self, operation: Operation) -> str:
        given = [name for name in ("rank", "hours", "reserve_share") if getattr(self, name)]
        if given and not operation.people:
            raise InputError(f"`{given[0]}` is about people, so it needs a roster")
        ranks = {name.upper(): name for name in operation.settings.ranks}
        if self.rank and self.rank.upper() not in ranks:
            raise InputError(f"there is no rank {shown(self.rank)}; expected one of: {listed(ranks.values())}")
        return ranks.get(self.rank.upper(), "")


def _whole_crews(operation: Operation, base: str, window: range) -> Iterator[_Due]:
    for pairing in operation.plan():
        if not pairing.person and base in ("", pairing.base) and not operation.is_unavailable(pairing):
            duties = [duty for duty in pairing.duties if duty.legs and duty.report in window]
            yield from (_Due(duty.report, duty.legs[0].leg, pairing=pairing.id) for duty in duties[:1])


def _with_trips(operation: Operation, people: list[Person], window: range) -> Iterator[_Due]:
    for person in people:
        trips = (trip for trip in operation.trips_of(person.id) if not operation.is_unavailable(trip))
        reports = [duty.report for trip in trips for duty in trip.duties if duty.legs and duty.report in window]
        yield from (_Due(report, person.id, person.id) for report in reports[:1])


def _on_reserve(operation: Operation, people: list[Person], window: range) -> Iterator[_Due]:
    for person in people:
        rows = operation.roster.get(person.id, NO_ROWS).touching("reserve", window.start, window.stop)
        sickness = operation.sick.get(person.id)
        starts = [row.start for row in rows if row.start in window and not (sickness and row.start < sickness.until)]
        yield from (_Due(start, person.id, person.id) for start in starts[:1])


def _call_in_sick(control: Control, due: _Due, back: int) -> None:
    until = back if due.person else None
    control.tell(Event("", control.now, "crew_unavailable", pairing=due.pairing, person=due.person, end=until))
