"""What `recrew simulate` starts from: plan files, a copy of a daemon's state, or a plan made for the purpose."""

import json
import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from hashlib import sha256
from itertools import product
from pathlib import Path
from typing import Any

from .. import api
from ..formats import write_atomically, write_plan
from ..formats.values import located
from ..model import Airline, Operation, RecrewError, audit_operation
from ..model.times import LONG_AGO, stamp
from ..scenarios.studies import Variant
from .output import progress_line, warn
from .schedule_options import Reading

_COPY_NOTE = "unfinished.json"


def given_starts(
    folder: Path, airline: Airline, plans: Sequence[Path], rosters: Sequence[Path], state: Path | None, out: Path
) -> dict[str, Operation]:
    """By the name that each has in the results."""
    if state and (plans or rosters):
        raise RecrewError(f"start from {'--plan' if plans else '--roster'} or from --state, not from both")
    if state:
        return {"live": _copy_of_state(state, out)}
    files, starts = Reading({}, folder, "pairings", "roster"), {}
    for plan, roster in _paired(plans, rosters):
        pairings = files.plan(plan, airline)
        with located(plan):
            operation = api.publish(airline, pairings)
        if roster:
            pairings, rows = files.roster(roster, airline, pairings)
            with located(roster):
                operation = api.publish(airline, pairings, rows)
        names = [*_name(plan, plans), *_name(roster, rosters)]
        starts[", ".join(names) or plan.stem] = operation
    return starts


def _paired(plans: Sequence[Path], rosters: Sequence[Path]) -> Iterable[tuple[Path, Path | None]]:
    if rosters and not plans:
        raise RecrewError("--roster needs the --plan whose pairings it names")
    if len(plans) == len(rosters):
        return zip(plans, rosters)
    if min(len(plans), len(rosters)) > 1:
        raise RecrewError(f"there are {len(plans)} plans and {len(rosters)} rosters; give one roster for each plan")
    return product(plans, rosters or [None])


def _name(path: Path | None, paths: Sequence[Path]) -> list[str]:
    """What sets it apart from the others, if there are any."""
    if path is None or len(set(paths)) == 1:
        return []
    return [path.stem if len({other.stem for other in paths}) == len(set(paths)) else str(path)]


def _copy_of_state(state: Path, out: Path) -> Operation:
    """The daemon moves on, so an interrupted study notes which version it took, and goes back to it."""
    from ..store import Store

    with Store.open(state) as store:
        on_wall_clock = store.recall("served", {}).get("clock") == "wall"
        now = int(time.time() // 60) if on_wall_clock else LONG_AGO
        latest = {"state": str(state.resolve()), "version": store.versions.latest(), "now": now}
        copy = _unfinished_copy(out, latest) or latest
        operation = store.versions.operation(copy["version"])
    write_atomically(out / _COPY_NOTE, json.dumps(copy))
    operation = replace(operation, now=max(operation.now, copy["now"]))
    moment = "" if operation.now == LONG_AGO else f", at {stamp(operation.now)}"
    reason = "" if copy is latest else f", as the unfinished study in {out} did; another --out takes the latest"
    warn(f"Starting from version {copy['version']} of {state}{moment}{reason}.")
    return operation


def _unfinished_copy(out: Path, latest: dict[str, Any]) -> dict[str, Any] | None:
    try:
        copy = json.loads((out / _COPY_NOTE).read_text())
        return copy if copy["state"] == latest["state"] and copy["version"] <= latest["version"] else None
    except (OSError, ValueError, KeyError, TypeError):
        return None


def forget_copy(out: Path) -> None:
    (out / _COPY_NOTE).unlink(missing_ok=True)


def planned_start(airline: Airline, out: Path) -> dict[str, Operation]:
    """The plan is kept in `out`, so that the study can resume."""
    digest = sha256(repr((airline.settings, list(airline.legs.values()))).encode()).hexdigest()
    path = out / f"plan-{digest[:8]}.json"
    if not path.exists():
        from ..repair import warm_up

        warn(f"No --plan was given, so one is made first, and kept as {path}.")
        warm_up(warn)
        with progress_line() as show:
            write_plan(api.plan(airline, progress=show).pairings, path)
    return {"plan": api.publish(airline, path)}


def warn_if_illegal(variants: Sequence[Variant]) -> None:
    for variant in variants:
        if faults := audit_operation(variant.operation):
            what = (
                "roster is illegal, and its repair counts in every run"
                if variant.operation.people
                else "plan is illegal, and is mended only where events touch it"
            )
            warn(f"{variant.name}: the starting {what}: {faults[0]}")
