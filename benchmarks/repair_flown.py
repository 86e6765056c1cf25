"""The part of benchmarks/repair.py on the airlines that have rotations, rides and `tell_ahead`."""

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace

import recrew
from recrew.model import Airline


def without(airline: Airline, part: str) -> Airline:
    settings, changes = airline.settings, {"rotations": {"broken_rotation": 0}, "telling": {"tell_ahead": None}}
    settings = replace(settings, recovery=replace(settings.recovery, **changes.get(part, {})))
    return replace(airline, settings=settings, rides={} if part == "rides" else airline.rides)


def flown(options: Namespace) -> Iterator[str]:
    """Broken rotations are billed at their price, also where the optimizer was not told it."""
    yield "Airline|Without|Cost|Open|Broken rotations|Rides|Calls|Most of one crew|Median s|95th s"
    for name in options.airlines or ["envoy-2015", "airtran-2008", "southwest-2026"]:
        folder = options.shared / "crewed" / name
        airline = recrew.load(folder)
        at_first = recrew.model.figures(recrew.publish(airline, folder / "plan.json")).broken_rotations
        for part in ("nothing", *(part for part in options.without if part != "rides" or airline.rides)):
            summary = recrew.replay(without(airline, part), folder / "plan.json", folder / "events.jsonl")
            end, price = summary.figures, airline.settings.recovery.broken_rotation
            cost = end.recovery_cost + (part == "rotations") * price * (end.broken_rotations - at_first)
            yield (
                f"{name}|{part}|{cost:,.0f}|{end.open_legs}|{end.broken_rotations}|{end.rides}|{end.changes}"
                f"|{end.most_calls}|{summary.solved_quantile(0.5):.2f}|{summary.solved_quantile(0.95):.2f}"
            )
