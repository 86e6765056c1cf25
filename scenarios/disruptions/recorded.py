"""A feed that really happened, or that was written by other means."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from random import Random

from ...formats import read_events
from ...formats.values import parse_name
from ...model import Event, InputError, Operation
from ...model.times import local_day
from .control import Control
from .keys import key
from .stage import Disruption, Stage


@dataclass(frozen=True)
class RecordedFeed(Disruption):
    """The same in every run. Events from before the operation's present are left out."""

    file: str = key(parse_name, "")
    events: tuple[Event, ...] = ()

    def loaded(self, folder: Path, operation: Operation) -> "RecordedFeed":
        if not self.file:
            raise InputError("a feed needs a `file` of events")
        events = read_events(folder / self.file, operation.legs)
        if events and not any(event.leg in operation.legs or event.type == "add" or not event.leg for event in events):
            raise InputError("none of its events is about a leg of this airline", folder / self.file)
        first_of_each_id = {event.id: event for event in sorted(events, key=lambda event: event.at)[::-1]}
        return replace(self, events=tuple(event for event in events if first_of_each_id[event.id] is event))

    def struck_days(self, stage: Stage) -> set[int]:
        legs = stage.operation.legs
        ahead = (event for event in self.events if event.at > stage.operation.now)
        return {local_day(legs[one.leg].departure if one.leg in legs else one.at, stage.zone) for one in ahead}

    def schedule(self, control: Control, stage: Stage, random: Random) -> None:
        for event in self.events:
            if event.at > control.now:
                control.at(event.at, partial(control.tell, event), on_cycle=False)
