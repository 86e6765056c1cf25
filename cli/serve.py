"""recrew serve"""

from pathlib import Path
from typing import Annotated, Literal

import typer

from ..daemon.options import ServiceOptions
from . import schedule_options as reading
from .arguments import USUAL_STATE, AirlineFolder, ParamsFile, State

_USUAL = ServiceOptions(Path(), Path())


def serve(
    airline: AirlineFolder,
    state: State = USUAL_STATE,
    plan: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The plan to publish at the first start. Else it plans.")
    ] = None,
    roster: Annotated[
        Path | None, typer.Option(metavar="FILE", help="With --plan: the people on it, and their other rows.")
    ] = None,
    clock: Annotated[
        Literal["wall", "events"], typer.Option(help="With `events`, now is the latest `at` seen.")
    ] = _USUAL.clock,
    mode: Annotated[
        Literal["auto", "approve"], typer.Option(help="Apply repairs at once, or propose them to a controller.")
    ] = _USUAL.mode,
    apply_below: Annotated[
        float,
        typer.Option(min=0, max=1e9, metavar="COST", help="With --mode approve, apply cheaper repairs without asking."),
    ] = _USUAL.apply_below,
    host: Annotated[str, typer.Option(metavar="ADDRESS", help="Any address but loopback needs a token.")] = "127.0.0.1",
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, metavar="N", help="By default 8747, or any free port if it is taken."),
    ] = None,
    tokens: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Lines of NAME read|write SECRET. See also RECREW_TOKEN.")
    ] = None,
    deadline: Annotated[
        float, typer.Option(min=0.05, max=3600, metavar="SECONDS", help="The most time for one repair.")
    ] = _USUAL.deadline,
    catch_up: Annotated[
        float | None,
        typer.Option(min=1, max=1e9, metavar="SECONDS", help="With --clock events, hurry a backlog into this time."),
    ] = _USUAL.catch_up,
    max_queue: Annotated[
        int, typer.Option(min=1, metavar="N", help="How many events may wait for an answer.")
    ] = _USUAL.max_queue,
    time_limit: Annotated[
        float | None, typer.Option(min=1, max=1e9, metavar="SECONDS", help="The most time for the first plan.")
    ] = None,
    params: ParamsFile = None,
    times: reading.Times = None,
    dates: reading.Dates = None,
    repeated_hour: reading.RepeatedHour = None,
    encoding: reading.Encoding = None,
    sheet: reading.Sheet = None,
    columns: reading.Columns = None,
) -> None:
    """Run the daemon: take events from DIR/inbox and over HTTP, and write each repair to DIR/outbox.

    It stops cleanly on SIGTERM or Ctrl-C, and resumes where it was at the next start.
    """
    if apply_below and mode != "approve":
        raise typer.BadParameter("it needs --mode approve, since auto applies every repair", param_hint="--apply-below")
    if roster and not plan:
        raise typer.BadParameter("it needs --plan, whose pairings it gives to people", param_hint="--roster")
    tables = reading.Reading(locals(), airline, "events").given
    from ..daemon import serve as process
    from ..daemon.api.access import read_tokens
    from ..daemon.monitoring.logs import configure_logs

    configure_logs()
    options = ServiceOptions(
        airline,
        state,
        plan,
        clock,
        mode,
        deadline,
        catch_up,
        max_queue,
        time_limit,
        tables,
        apply_below,
        roster,
        params,
    )
    process.serve(options, host, port, read_tokens(tokens))
