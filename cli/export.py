"""recrew export"""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from .. import api
from ..formats import changes_to_csv, export_plan, parse_moment, read_plan, write_atomically
from ..formats.people.margins import margins_to_csv, reserves_to_csv
from ..formats.people.outlook import near_limits_to_csv, shortages_to_csv
from ..formats.people.roster import roster_to_csv
from ..formats.plans.exports import PlanFormat
from ..model import Operation, Pairing, RecrewError, person_margins, reserves_left
from ..model.rostering.outlook import near_limits, shortages
from ..model.rostering.trips import pairing_id, plan_and_roster
from ..model.times import DAY, LONG_AGO
from .arguments import USUAL_STATE, State

Format = Literal["json", "csv", "sheet", "roster", "ical", "margins", "reserves", "near-limits", "shortages"]

_FORMAT_OF_SUFFIX: dict[str, Format] = {".csv": "csv", ".html": "sheet", ".htm": "sheet", ".ics": "ical"}
_AT_A_TIME = ("margins", "reserves", "near-limits", "shortages")
_TABLES = ("csv", "roster", *_AT_A_TIME)
_RESERVE_OUTLOOK = 3 * DAY


def export(
    state: State = USUAL_STATE,
    version: Annotated[int | None, typer.Option(metavar="N", help="An earlier version.")] = None,
    airline: Annotated[Path | None, typer.Option(metavar="FOLDER", help="With --plan: its airline.")] = None,
    plan: Annotated[Path | None, typer.Option(metavar="FILE", help="Export this plan, not the daemon's.")] = None,
    roster: Annotated[Path | None, typer.Option(metavar="FILE", help="With --plan: its roster.")] = None,
    format: Annotated[
        Format | None,
        typer.Option(help="sheet is a printable page. The last six need a roster. Default: as --out ends, else json."),
    ] = None,
    pairing: Annotated[list[str] | None, typer.Option(metavar="ID", help="Only this pairing. May be repeated.")] = None,
    person: Annotated[list[str] | None, typer.Option(metavar="ID", help="Only this person. May be repeated.")] = None,
    at: Annotated[str | None, typer.Option(metavar="TIME", help="Of the last four formats. By default, now.")] = None,
    changes: Annotated[bool, typer.Option("--changes", help="What the version changed, as CSV.")] = False,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write here, not to standard output.")] = None,
) -> None:
    """Print the current plan or roster, or what a repair changed. The daemon need not be running."""
    if bool(airline) != bool(plan) or (plan and (changes or version is not None)) or (roster and not plan):
        raise RecrewError("give --airline with --plan and any --roster, or --state with --version and --changes")
    if changes and (pairing or person or format not in (None, "csv")):
        raise RecrewError("--changes is always CSV, for every crew")
    format = "csv" if changes else format or _FORMAT_OF_SUFFIX.get(out.suffix.lower() if out else "", "json")
    if at and format not in _AT_A_TIME:
        raise RecrewError(f"--at is for --format {', '.join(_AT_A_TIME)}")
    wanted = format, pairing or [], person or [], parse_moment(at, "--at") if at else None
    if airline and plan:
        operation = api.publish(loaded := api.load(airline), plan, roster)
        text = _text(
            _with_unseated(operation, read_plan(plan, loaded)) if format == "shortages" else operation, *wanted
        )
    else:
        from ..daemon.reports import version_document
        from ..store import Store

        with Store.open(state) as store:
            number = store.versions.latest() if version is None else version
            if changes:
                text = changes_to_csv(version_document(store.versions.report(number)))
            else:
                text = _text(store.versions.operation(number), *wanted)
    if out:
        # Without the mark, Excel reads UTF-8 as the machine's code page.
        write_atomically(out, f"\ufeff{text}" if format in _TABLES and not text.isascii() else text)
    else:
        sys.stdout.buffer.write(text.encode())


def _with_unseated(operation: Operation, plan: list[Pairing]) -> Operation:
    """Publishing leaves out the pairings that the roster gives to nobody, and theirs are the seats to fill."""
    unseated = (one for one in plan if operation.open_legs.issuperset(leg for leg, operates in one.legs if operates))
    return operation.evolve(pairings={one.id: one for one in unseated if any(operates for _, operates in one.legs)})


def _text(operation: Operation, format: Format, crews: list[str], people: list[str], at: int | None) -> str:
    is_plan = format in ("json", "csv", "sheet")
    if (people or not is_plan) and not operation.people:
        raise RecrewError(f"{'--person' if is_plan else f'--format {format}'} needs a plan that has a roster")
    if unknown := [person for person in people if person not in operation.people]:
        raise RecrewError(f"there is no person {unknown[0]!r}")
    if format == "json" or format == "csv" or format == "sheet":
        return _plan_text(operation, format, crews, people)
    if crews:
        raise RecrewError(f"--format {format} lists people, so choose them with --person")
    return _people_text(operation, format, people, at)


def _plan_text(operation: Operation, format: PlanFormat, crews: list[str], people: list[str]) -> str:
    known = {name for pairing in operation.pairings.values() for name in (pairing.id, pairing_id(pairing))}
    if unknown := [crew for crew in crews if crew not in known]:
        raise RecrewError(f"there is no pairing {unknown[0]!r}")
    if operation.people and format == "json" and not (crews or people):
        # These are the pairings that the exported roster names.
        return export_plan(plan_and_roster(operation)[0], operation.airline(), format)
    pairings = [
        pairing
        for pairing in operation.plan()
        if (not crews or pairing.id in crews or pairing_id(pairing) in crews)
        and (not people or pairing.person in people)
    ]
    return export_plan(pairings, operation.airline(), format)


def _people_text(operation: Operation, format: Format, people: list[str], at: int | None) -> str:
    if format == "roster":
        return roster_to_csv(row for row in plan_and_roster(operation)[1] if not people or row.person in people)
    if format == "ical":
        from ..formats.people.calendar import person_calendar

        if len(people) != 1:
            raise RecrewError("a calendar is one person's, so give --person once")
        return person_calendar(operation, people[0])
    if at is None:
        reports = (pairing.duties[0].report for pairing in operation.plan())
        at = operation.now if operation.now != LONG_AGO else min(reports, default=1) - 1
    if format == "margins":
        return margins_to_csv([person_margins(operation, person, at) for person in people or operation.people])
    if format == "near-limits":
        return near_limits_to_csv(near_limits(operation, at, people))
    if people:
        raise RecrewError(f"--format {format} counts everyone, so it takes no --person")
    if format == "shortages":
        return shortages_to_csv(shortages(operation, at))
    return reserves_to_csv(reserves_left(operation, at, at + _RESERVE_OUTLOOK))
