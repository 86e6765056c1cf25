"""Live through many days with a real daemon: delays by day, a longer schedule and a re-planning run each night.

python benchmarks/daemon_days.py [--days 60] [--legs-per-day 100] [--people]

With --people there are sick calls too, and a newer crew list and roster each night. It fails if any version is illegal,
or if memory, the live plan or the time to answer an event grows from the first weeks to the last.
"""

import argparse
import json
import random
import re
import statistics
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from daemon_process import DaemonProcess, until, version_faults
from daemon_rosters import CrewRecords

from recrew.formats import write_airline
from recrew.model import Airline, Nightly
from recrew.model.times import DAY, HOUR, stamp
from recrew.scenarios.generator import generate_airline
from recrew.scenarios.rosters import RANKS
from recrew.store import Store

_DAYS_AHEAD = 6
_MOST_GROWTH = {"memory_mb": 1.15, "live_legs": 1.15, "event_ms": 2.0}
_MOST_GROWTH_WITH_PEOPLE = _MOST_GROWTH | {"live_legs": 1.5}
"""Trips that share legs are retired together, so the live plan swings by up to the longest trip."""
_DAYS_OF_HISTORY = 33
"""After these, rows are dropped as fast as they come. Only flying is kept longer, for the yearly limit."""


def published_by(day: int, legs_per_day: int, night: int) -> Airline:
    """The schedule that the airline has on this day. `night` is the minute of the day, in UTC, of the run."""
    airline = generate_airline(legs_per_day=legs_per_day, days=day + _DAYS_AHEAD)
    nightly = Nightly(cron=f"{night % HOUR} {night // HOUR % 24} * * *", time_limit=60)
    return replace(airline, settings=replace(airline.settings, nightly=nightly, ranks=RANKS))


def news_of(airline: Airline, dawn: int, chance: random.Random) -> list[dict[str, Any]]:
    """A fifth of the day's legs are late, and one in a hundred is cancelled."""
    legs = sorted(
        (leg for leg in airline.legs.values() if 0 <= leg.departure - dawn < DAY), key=lambda leg: leg.departure
    )
    return [
        {"leg": leg.id, "at": stamp(max(leg.departure - 90, dawn))}
        | (
            {"type": "cancel"}
            if chance.random() < 0.05
            else {"type": "delay", "minutes": round(chance.expovariate(1 / 30))}
        )
        for leg in chance.sample(legs, len(legs) // 5)
    ]


def result_of(daemon: DaemonProcess, run: int) -> dict[str, Any]:
    return daemon.http.get(f"/v1/replans/{run}").json()["result"]


def live_a_day(daemon: DaemonProcess, day: int, events: list[dict[str, Any]]) -> dict[str, float]:
    """The first event takes the clock past the night, whose run ends before the others are timed."""
    first, *others = sorted(events, key=lambda event: event["at"])
    started, times = time.perf_counter(), []
    daemon.http.post("/v1/events?wait=60", json=first).raise_for_status()
    while day and (run := until(lambda: daemon.http.get(f"/v1/replans/{day}").json().get("state"))) != "done":
        if run == "failed" or time.perf_counter() - started > 600:
            raise RuntimeError(daemon.http.get(f"/v1/replans/{day}").text)
        time.sleep(0.1)
    night = time.perf_counter() - started
    if day and (unread := [text for text in result_of(daemon, day)["warnings"] if "was not taken in" in text]):
        raise RuntimeError(unread[0])
    for event in others:
        started = time.perf_counter()
        daemon.http.post("/v1/events?wait=60", json=event).raise_for_status()
        times.append(1000 * (time.perf_counter() - started))
    memory = re.findall(r"^process_resident_memory_bytes (.*)", daemon.http.get("/metrics").text, re.MULTILINE)
    return {
        "memory_mb": float(memory[0]) / 2**20,
        "live_legs": len(daemon.http.get("/v1/timeline").json()["legs"]),
        "open_legs": len(daemon.http.get("/v1/open-legs").json()["open_legs"]),
        "event_ms": statistics.median(times),
        "night_seconds": night,
    }


def rows_in(roster: str) -> dict[str, float]:
    flown = roster.count(",flown,")
    return {"flown_rows": flown, "other_rows": roster.count("\n") - 1 - flown}


def medians(days: list[dict[str, float]]) -> dict[str, float]:
    return {name: round(statistics.median(day[name] for day in days), 1) for name in days[0]}


def run(folder: Path, days: int, legs_per_day: int, has_people: bool = False) -> dict[str, Any]:
    dawn = min(leg.departure for leg in published_by(0, legs_per_day, 0).legs.values()) - 2 * HOUR
    chance, state, readings = random.Random(0), folder / "state", []
    write_airline(airline := published_by(0, legs_per_day, dawn % DAY), folder)
    records = CrewRecords(airline, folder, chance) if has_people else None
    with DaemonProcess(folder, state, "--clock", "events", *(records.options if records else ())) as daemon:
        daemon.ready()
        for day in range(days):
            write_airline(airline := published_by(day, legs_per_day, dawn % DAY), folder)
            events = news_of(airline, morning := dawn + day * DAY, chance)
            if records and day:
                records.renew(airline, morning, daemon.http.get("/v1/roster").text)
                events += records.sick_calls(morning)
            readings.append(live_a_day(daemon, day, events))
            if records:
                readings[-1] |= rows_in(daemon.http.get("/v1/roster").text)
        status = daemon.status()
        daemon.stop()
    started = time.perf_counter()
    with Store.open(state) as store:
        store.versions.operation()
        loaded, illegal = time.perf_counter() - started, version_faults(store)
    # The live plan takes some days to reach its full length.
    full = _DAYS_AHEAD * (2 if has_people else 1)
    early, late = medians(readings[full:][: days // 6]), medians(readings[-(days // 6) :])
    allowed = _MOST_GROWTH_WITH_PEOPLE if has_people else _MOST_GROWTH
    faults = [f"{name} grew" for name, growth in allowed.items() if late[name] > growth * early[name]]
    periods = {"early": early, "late": late}
    if has_people and days > _DAYS_OF_HISTORY + days // 3:
        periods["with_full_history"] = settled = medians(readings[_DAYS_OF_HISTORY:][: days // 6])
        faults += ["other_rows grew"] * (late["other_rows"] > 1.15 * settled["other_rows"])
    return {
        "days": days,
        **{name: status[name] for name in ("version", "events_applied", "events_rejected")},
        **periods,
        "load_seconds": round(loaded, 2),
        "store_mb": round((state / "recrew.db").stat().st_size / 2**20, 1),
        "faults": faults + illegal,
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=60, choices=range(12, 3651), metavar="12..3650")
    parser.add_argument("--legs-per-day", type=int, default=100)
    parser.add_argument("--people", action="store_true")
    arguments = parser.parse_args()
    if arguments.people and arguments.days < 18:
        parser.error("--people needs at least 18 days")
    with tempfile.TemporaryDirectory() as scratch:
        result = run(Path(scratch), arguments.days, arguments.legs_per_day, arguments.people)
    print(json.dumps(result))
    sys.exit(bool(result["faults"]))
