"""The options with which commands read users' tables, and what they say of them."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated

import typer

from ..formats import ColumnUse, Schedule, ScheduleOptions, read_options, read_pairings, read_roster
from ..formats.flights import flight_date
from ..formats.known_columns import COLUMNS
from ..formats.schedule.plausibility import shared_tails
from ..formats.tables.headings import is_position, plain
from ..formats.values import listed, shown
from ..model import Airline, Pairing, RecrewError, RosterRow, Settings, find_airport
from .output import say, warn, warn_of

_MOST_NOTES = 25

Times = Annotated[
    str | None,
    typer.Option(metavar="CLOCK", help="Of times that name none: utc, local (each airport's) or e.g. Europe/Paris."),
]
Dates = Annotated[str | None, typer.Option(metavar="dmy|mdy|ymd", help="The order of dates such as 03/04/26.")]
RepeatedHour = Annotated[
    str | None, typer.Option(metavar="first|second", help="Which is meant by a time in the hour that clocks repeat.")
]
Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="Such as cp1250, if letters come out wrong.")]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook, if several fit.")]
Columns = Annotated[
    list[str] | None,
    typer.Option("--column", metavar="NAME=HEADING", help="Read this heading as that column, such as origin=Von."),
]
Carrier = Annotated[str | None, typer.Option(metavar="CODE", help="Keep only this airline's flights.")]
FirstDay = Annotated[
    str | None, typer.Option("--first-day", "--from", metavar="DATE", help="Keep legs from this local date on.")
]
LastDay = Annotated[str | None, typer.Option("--last-day", "--to", metavar="DATE", help="Keep legs up to this one.")]
Force = Annotated[bool, typer.Option("--force", help="Replace files that are already there.")]


def refuse_to_replace(paths: list[Path], force: bool) -> None:
    if not force and (taken := next((path for path in paths if path.exists()), None)):
        raise RecrewError(f"{taken} is already there: replace it with --force, or choose another --out")


class Reading:
    """The options of one command, over those of the airline's settings, and an account of each file that it reads."""

    def __init__(self, arguments: Mapping[str, object], folder: Path, *kinds: str) -> None:
        self.given, self._folder = ScheduleOptions.pick(arguments), folder
        self.given.check_columns([name for kind in kinds for name in COLUMNS[kind]])
        self._headings: set[str] = set()

    def options(self, kind: str) -> ScheduleOptions:
        return self.given.over(read_options(self._folder, kind))

    def report(self, path: Path, columns: ColumnUse | None, notes: Sequence[str]) -> None:
        if columns:
            warn(f"{path}: {columns}")
            self._headings.update(map(plain, (*(heading for _, heading in columns.taken), *columns.ignored)))
        warn_of([f"{path}: {note}" for note in notes], _MOST_NOTES)

    def plan(self, path: Path, airline: Airline) -> list[Pairing]:
        plan = read_pairings(path, airline, self.options("pairings"))
        if plan.unmatched:
            raise plan.unmatched[0]
        self.report(path, plan.columns, plan.notes)
        return plan.pairings

    def roster(
        self, path: Path, airline: Airline, plan: list[Pairing], may_be_empty: bool = False
    ) -> tuple[list[Pairing], list[RosterRow]]:
        """The plan too, since a roster that lists each person's flights may bring pairings of its own."""
        roster = read_roster(path, airline, airline.people, plan, self.options("roster"), may_be_empty=may_be_empty)
        self.report(path, roster.columns, roster.notes)
        return roster.pairings or plan, roster.rows

    def warn_of_unused(self) -> None:
        for name, heading in self.given.columns:
            if plain(heading) not in self._headings and not is_position(heading):
                warn(f"--column {name}={heading} had no effect: no table has both that column and that heading")


def describe_schedule(schedule: Schedule) -> None:
    legs = schedule.legs.values()
    days, airports = (
        {flight_date(leg) for leg in legs},
        {leg.origin for leg in legs} | {leg.destination for leg in legs},
    )
    tails = {leg.tail for leg in legs if leg.tail}
    say(f"Legs: {len(legs):,}, from {min(days)} to {max(days)}. Airports: {len(airports):,}. Tails: {len(tails):,}.")
    if unknown := sorted(code for code in airports if not find_airport(code)):
        warn(f"These name no known airport, so their clocks are taken as UTC: {listed(map(shown, unknown))}.")
    if shared := shared_tails(legs):
        warn(f"These tails are mostly in two places at once, so each may be no one aircraft: {listed(shared)}.")


def describe_settings(settings: Settings, schedule: Schedule, path: Path) -> None:
    say(f"Wrote {path}: review it. Regulation: {settings.rules.regulation}. Bases: {', '.join(settings.bases)}.")
    carry_in, carry_out = settings.horizon.carry_in_until, settings.horizon.carry_out_from
    if carry_in is not None and carry_out is not None and carry_out < carry_in:
        warn("In so short a schedule, [horizon] lets most crews start or end away from base. Remove it if none may.")
    if too_long := sum(leg.block > settings.rules.max_flying for leg in schedule.legs.values()):
        warn(f"Legs longer than max_flying get no crew, and there are {too_long:,}.")
