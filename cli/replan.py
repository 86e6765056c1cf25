"""recrew replan"""

import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer

from ..daemon.folder import FolderBusy, StateFolder
from ..daemon.options import ServiceOptions
from ..formats import read_airline
from ..model import InputError, RecrewError
from ..store import Store
from .arguments import USUAL_STATE, AsJson, State
from .output import print_json, say, warn
from .send import user_name

_MOST_LINES = 20


def replan(
    state: State = USUAL_STATE,
    schedule: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A newer schedule. By default, the airline's, if it changed.")
    ] = None,
    crew: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A newer crew list. By default, the airline's, if it changed.")
    ] = None,
    roster: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A newer roster. By default, the served one, if it changed.")
    ] = None,
    wait: Annotated[bool, typer.Option(help="Whether to wait for a running daemon to finish.")] = True,
    as_json: AsJson = False,
) -> None:
    """Do the nightly run now: take in newer files, re-plan the days ahead and retire finished ones.

    A running daemon does it beside its live repairs. Otherwise this command does.
    """
    given = {kind: path for kind, path in (("schedule", schedule), ("crew", crew), ("roster", roster)) if path}
    if missing := [path for path in given.values() if not path.is_file()]:
        raise InputError("there is no such file", missing[0])
    folder = StateFolder(state)
    with Store.open(state) as store:
        if store.recall("served") is None:
            raise RecrewError(f"{state} has no plan yet")
        number = store.nights.request(user_name(), **{kind: str(path.resolve()) for kind, path in given.items()})
        while (run := store.nights.run(number))["state"] in ("waiting", "running"):
            if not folder.daemon()["running"]:
                with suppress(FolderBusy):
                    _run_here(folder, store)
            elif wait:
                time.sleep(0.2)
            else:
                break
    _report(run, as_json)


def _run_here(folder: StateFolder, store: Store) -> None:
    from ..daemon.monitoring.logs import configure_logs
    from ..daemon.service import Service

    configure_logs()
    served = store.recall("served")
    manner = {name: served[name] for name in ("clock", "mode", "deadline") if name in served}
    params = Path(served["params"]) if served.get("params") else None
    options = ServiceOptions(Path(served["airline"]), folder.root, params=params, **manner)
    with folder.owned():
        service = Service(read_airline(options.airline), options, folder, store)
        service.nightly.work()
        service.close()


def _print_outlook(title: str, lines: list[str]) -> None:
    if lines:
        more = [f"and {len(lines) - _MOST_LINES:,} more, which --json lists"] * (len(lines) > _MOST_LINES)
        say("\n  ".join([f"{title}:", *lines[:_MOST_LINES], *more]))


def _report(run: dict[str, Any], as_json: bool) -> None:
    result = run["result"]
    if as_json:
        print_json(run)
    else:
        say(f"Run {run['number']} is {run['state']}.")
        for step in result.get("versions", ()):
            say(f"  Version {step['version']}: {step['summary']}")
        for name, title in (("shortages", "Shortages"), ("near_limits", "Near a rolling limit")):
            _print_outlook(title, [one["text"] for one in result.get("outlook", {}).get(name, ())])
    for warning in result.get("warnings", ()):
        warn(f"warning: {warning}")
    if run["state"] == "failed":
        raise RecrewError(result["error"])
