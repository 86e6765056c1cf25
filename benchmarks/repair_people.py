"""The parts of benchmarks/repair.py that ask what a roster adds to cost and to time. Each yields a table's rows."""

import json
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from repair_steps import quiet_steps

import recrew
from recrew.formats import read_plan, read_roster
from recrew.model import Airline, Person, Rank, RosterRow
from recrew.model.times import DAY

_PILOTS = {"CA": Rank(0.6), "FO": Rank(0.4)}


def with_free_people(folder: Path) -> tuple[Airline, list[RosterRow]]:
    """Each pairing gets people of its own, with no other row. There are no reserves, with the roster or without it."""
    airline = recrew.load(folder)
    bases = {code: replace(base, reserves_per_day=0) for code, base in airline.settings.bases.items()}
    settings = replace(airline.settings, bases=bases, ranks=airline.settings.ranks or _PILOTS)
    plan = read_plan(folder / "plan.json")
    seats = [(Person(f"{rank}-{one.id}", rank, one.base), one.id) for one in plan for rank in settings.ranks]
    rows = [RosterRow(person.id, "trip", pairing=pairing) for person, pairing in seats]
    return replace(airline, settings=settings, people={person.id: person for person, _ in seats}), rows


def unbound(options: Namespace) -> Iterator[str]:
    """Single disruptions start from the same state on both sides. In a feed, each answer shapes the next problem."""
    yield "Airline|Events|Whole crews|People|Dearer by"
    for name in ("virgin-2015", "gerad-3"):
        airline, rows = with_free_people(folder := options.shared / "airlines" / name)
        lines = (options.shared / "optima" / f"{name}.jsonl").read_text().splitlines()
        starts = (recrew.publish(airline, folder / "plan.json", roster) for roster in (None, rows))
        costs = (sum(recrew.repair(one, json.loads(line)["events"]).cost.total for line in lines) for one in starts)
        yield f"{name}|{len(lines)} single disruptions|{_compared(*costs)}"
    for name in options.airlines or ["virgin-2015", "gerad-1", "gerad-5"]:
        airline, rows = with_free_people(folder := options.shared / "crewed" / name)
        runs = (
            recrew.replay(airline, folder / "plan.json", folder / "events.jsonl", roster=one) for one in (None, rows)
        )
        yield f"{name}|Its feed|{_compared(*(run.figures.recovery_cost for run in runs))}"


def _compared(crews: float, people: float) -> str:
    return f"{crews:,.0f}|{people:,.0f}|{(people - crews) / abs(crews):+.1%}"


def history(options: Namespace) -> Iterator[str]:
    """The longer history repeats the four weeks, with half of their flying, so that no yearly limit is passed."""
    yield "Airline|Weeks of history|Rows|Steps|Median ms|95th ms"
    for name in options.airlines or ["envoy-2015", "southwest-2026"]:
        airline = recrew.load(folder := options.shared / "crewed" / name)
        plan = read_plan(folder / "plan.json")
        rows = read_roster(folder / "roster.csv", airline, airline.people, plan).rows
        for repeats in (0, 12):
            older = [
                replace(row, start=row.start - shift, end=row.end - shift, flying=row.flying // 2)
                for row in rows
                if row.activity == "flown" and row.start and row.end
                for shift in range(35 * DAY, 35 * DAY * repeats + 1, 35 * DAY)
            ]
            steps = quiet_steps(recrew.publish(airline, plan, rows + older), 15 * options.delays)
            yield f"{name}|{4 + 5 * repeats}|{len(rows) + len(older):,}|{steps}"
