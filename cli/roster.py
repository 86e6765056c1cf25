"""recrew roster"""

import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .. import api
from ..formats import write_roster
from ..formats.files import check_writable
from ..model import InputError
from . import schedule_options as reading
from .arguments import AirlineFolder, AsJson, ParamsFile, Seed
from .long_runs import interruption, progress
from .output import INTERRUPTED, print_json, print_table, say, warn

if TYPE_CHECKING:
    from ..repair.rostering.roster import RosterResult

_MOST_EXPLAINED = 10
_OF_EMPTY_SEATS = ("empty_seat", "deadhead_on_open_leg")
"""Those are told with their reasons."""


def roster(
    airline: AirlineFolder,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="The plan, as JSON, CSV or Excel.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="Where to write the roster, as CSV.")],
    roster: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The history, fixed activities and trips so far. All are kept.")
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(min=0, metavar="SECONDS", help="Finish by then, with the best roster found.")
    ] = None,
    seed: Seed = 0,
    params: ParamsFile = None,
    times: reading.Times = None,
    dates: reading.Dates = None,
    repeated_hour: reading.RepeatedHour = None,
    encoding: reading.Encoding = None,
    sheet: reading.Sheet = None,
    columns: reading.Columns = None,
    as_json: AsJson = False,
) -> None:
    """Give a plan's empty seats to the people of crew.csv, legally, and spread the flying evenly.

    Ctrl-C writes the best roster so far.
    """
    files, loaded = reading.Reading(locals(), airline, "pairings", *["roster"] * bool(roster)), api.load(airline)
    pairings = files.plan(plan, loaded)
    named, rows = files.roster(roster, loaded, pairings, may_be_empty=True) if roster else (pairings, [])
    files.warn_of_unused()
    if named != pairings:
        raise InputError(
            "its flights make pairings that are not in the plan; `recrew export` gives a plan and a roster that agree",
            roster,
        )
    check_writable(out)
    from ..repair import Params

    started, tuning = time.perf_counter(), Params.from_file(params) if params else Params()
    with interruption() as interrupted:
        with progress() as show:
            result = api.roster(
                loaded, pairings, rows, time_limit, seed, progress=show, stop=interrupted, params=tuning
            )
        write_roster(result.rows, out)
    faults = [one for one in api.check(loaded, pairings, rows).violations if one.rule not in _OF_EMPTY_SEATS]
    seconds = round(time.perf_counter() - started, 1)
    if faults:
        warn(f"The plan or the roster was illegal already, and still is: {faults[0]}. `recrew check` lists all.")
    if as_json:
        print_json({**_result_to_json(result), "seconds": seconds})
    else:
        _print_result(result)
        say(f"Wrote {out} after {seconds} s.")
    if interrupted():
        raise typer.Exit(INTERRUPTED)


def _result_to_json(result: "RosterResult") -> dict[str, Any]:
    return {
        "filled": result.filled,
        "empty_seats": [seat._asdict() for seat in result.empty],
        "flying": [spread._asdict() for spread in result.flying],
        "cut_short": result.cut_short,
    }


def _print_result(result: "RosterResult") -> None:
    if result.flying:
        rows = [(*one[:3], *(f"{minutes / 60:.1f}" for minutes in one[3:])) for one in result.flying]
        print_table(("Base", "Rank", "People flying", "Least hours", "Mean", "Most"), rows)
        say()
    for seat in result.empty[:_MOST_EXPLAINED]:
        say(f"{seat.pairing} has a seat for a {seat.rank} empty: {seat.reason}.")
    if len(result.empty) > _MOST_EXPLAINED:
        say(f"--json gives the reasons for all {len(result.empty):,} empty seats.")
    say(f"Seats filled: {result.filled:,}. Still empty: {len(result.empty):,}.")
    if result.cut_short:
        say("The search was cut short: this is the best roster so far.")
