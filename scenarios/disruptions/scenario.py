"""Scenario files."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from pathlib import Path
from random import Random
from typing import Any

from ...formats.files import MEGABYTE, StrPath, read_text
from ...formats.settings.toml_text import toml_tables
from ...formats.values import listed, located, printable, shown, suggestion
from ...model import Event, InputError, Operation
from .aircraft_out import AircraftOut
from .airports import Closure, GroundDelay, RateCut
from .control import Control
from .keys import Day
from .noise import Noise
from .recorded import RecordedFeed
from .sick_calls import SickCalls
from .stage import Disruption, Stage

KINDS: dict[str, type[Disruption]] = {
    "noise": Noise,
    "closure": Closure,
    "rate_cut": RateCut,
    "ground_delay": GroundDelay,
    "aircraft_out": AircraftOut,
    "sick_calls": SickCalls,
    "feed": RecordedFeed,
}
MOST_DISRUPTIONS = 100

_READY = Path(__file__).with_name("ready")


@dataclass(frozen=True)
class Scenario:
    """What goes wrong. Add two to have both happen."""

    name: str
    description: str
    disruptions: tuple[Disruption, ...]
    day: Day | None = None
    """For the disruptions that name none."""

    def __add__(self, other: "Scenario") -> "Scenario":
        description = f"{self.description} {other.description}".strip()
        return Scenario(f"{self.name} + {other.name}", description, self.disruptions + other.disruptions, self.day)

    def draw(self, operation: Operation, seed: int = 0, run: int = 1) -> list[Event]:
        """One run's feed, oldest first. Only sick calls depend on the crews, and only knock-on delays on settings."""
        control, stage, kinds = Control(operation), Stage(operation, self.day), list[type]()
        for disruption in self.disruptions:
            kinds.append(kind := type(disruption))
            # Each has its own stream, so that adding another kind of disruption leaves its draws alone.
            disruption.schedule(control, stage, Random(f"{seed} {run} {kind.__name__} {kinds.count(kind)}"))
        return [replace(event, id=f"s{seed}-r{run}-{number}") for number, event in enumerate(control.run(), 1)]


def struck_days(scenario: Scenario, operation: Operation) -> list[int]:
    """The dates on which it strikes, as days from 1970. They are the same in every run."""
    stage = Stage(operation, scenario.day)
    days = {day for disruption in scenario.disruptions for day in disruption.struck_days(stage)}
    return [day for day in stage.days(None, "all") if day in days]


def ready_scenarios() -> dict[str, Path]:
    """The scenarios that ship with recrew, which fit any airline."""
    return {path.stem: path for path in sorted(_READY.glob("*.toml"))}


def read_scenario(name: StrPath, operation: Operation, day: Day | None = None) -> Scenario:
    """A TOML file, a file of events, or the name of a ready scenario. It is checked against `operation`."""
    path = Path(name)
    if not path.is_file():
        ready = ready_scenarios()
        if (path := ready.get(str(name).removesuffix(".toml"))) is None:
            raise InputError(f"there is no such file or ready scenario; {suggestion(Path(name).stem, ready)}", name)
    if path.suffix.lower() != ".toml":
        return Scenario(path.name, "", (RecordedFeed(path.name).loaded(path.parent, operation),), day)
    text = read_text(path, MEGABYTE)
    with toml_tables(text, path) as tables:
        description = printable(tables.pop("description", ""))
        reader = _Reader(path, text, Stage(operation, day))
        disruptions = [reader.disruption(*entry) for entry in reader.entries(tables)]
    return Scenario(path.stem, description, tuple(disruptions), day)


@dataclass(frozen=True)
class _Reader:
    path: Path
    text: str
    stage: Stage

    def entries(self, tables: Mapping[str, Any]) -> list[tuple[str, int, Mapping[str, Any]]]:
        """Each table's kind, its place among those of its kind, and its keys."""
        entries = []
        for kind, given in tables.items():
            group = given if isinstance(given, list) else [given]
            if kind not in KINDS:
                raise InputError(f"unknown table {shown(kind)}; {suggestion(kind, KINDS)}", line=self._line(kind))
            if not all(isinstance(table, dict) for table in group):
                raise InputError(f"{kind} must be a table, written [{kind}]", line=self._line(kind))
            entries += [(kind, place, table) for place, table in enumerate(group)]
        if not 0 < len(entries) <= MOST_DISRUPTIONS:
            raise InputError(f"a scenario needs 1 to {MOST_DISRUPTIONS} tables, of the kinds {listed(KINDS)}")
        return entries

    def disruption(self, kind: str, place: int, table: Mapping[str, Any]) -> Disruption:
        parsers = {field.name: field.metadata["parser"] for field in fields(KINDS[kind]) if field.metadata}
        values = {}
        for name, value in table.items():
            with located(self.path, self._line(kind, place, name)):
                if name not in parsers:
                    raise InputError(f"unknown key {shown(name)} in [{kind}]; {suggestion(name, parsers)}")
                values[name] = parsers[name](value, name)
        try:
            disruption = KINDS[kind](**values).loaded(self.path.parent, self.stage.operation)
            disruption.schedule(Control(self.stage.operation), self.stage, Random(0))
        except InputError as error:
            raise error if error.source else InputError(error.cause, self.path, self._line(kind, place)) from None
        return disruption

    def _line(self, kind: str, place: int = 0, name: str = "") -> int | None:
        starts = [match.start() for match in re.finditer(rf"(?m)^[ \t\[]*{re.escape(kind)}[ \t]*[]=.]", self.text)]
        if place >= len(starts):
            return None
        found = name and re.compile(rf"(?m)^[ \t]*{re.escape(name)}[ \t]*=").search(self.text, starts[place])
        return self.text.count("\n", 0, found.start() if found else starts[place]) + 1
