"""Re-plan after 2% of the legs change, against planning anew.

python benchmarks/replanning.py ../shared/airlines/airtran-2008 [--window MINUTES]

Four in five of the changed legs are retimed by 5 to 30 minutes. The rest are round trips, of which half are dropped
and half are added. The clock stands six hours before the first leg. With the default window of 0 every pairing is a
draft, as in planning anew. Pairs of figures are for re-planning, then for planning anew. It fails if an aim is missed.
"""

import argparse
import json
import random
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import Any

from recrew import api
from recrew.model import Airline, Leg, audit_operation, plan_bill, publish
from recrew.repair import warm_up
from recrew.repair.nightly import mark_drafts, merge, replan

_LEAST_SPEED_UP, _MOST_DEARER_PERCENT, _LEAST_UNTOUCHED_PERCENT = 5, 1, 85


def moved(leg: Leg, minutes: int, leg_id: str, tail: str) -> Leg:
    times = leg.departure + minutes, leg.arrival + minutes
    return Leg.scheduled(leg_id, leg.origin, leg.destination, *times, flight=leg.flight, tail=tail, fleet=leg.fleet)


def revised(airline: Airline, share: float, seed: int) -> Airline:
    draw, legs = random.Random(seed), dict(airline.legs)
    count = round(share * len(legs))
    flown = sorted(legs.values(), key=lambda leg: (leg.tail, leg.departure))
    turns = [(a, b) for a, b in pairwise(flown) if a.tail == b.tail]
    trips = [(a, b) for a, b in turns if (a.origin, a.destination) == (b.destination, b.origin)]
    for number, trip in enumerate(draw.sample(trips, round(count / 10))):
        for leg in trip:
            if number % 2:
                legs.pop(leg.id, None)
            else:
                legs[f"{leg.id}-extra"] = moved(leg, 90, f"{leg.id}-extra", f"EXTRA{number}")
    same = [leg for leg in airline.legs.values() if leg.id in legs]
    for leg in draw.sample(same, count - 2 * round(count / 10)):
        legs[leg.id] = moved(leg, draw.choice((-1, 1)) * draw.randrange(5, 31, 5), leg.id, leg.tail)
    return Airline(airline.settings, legs)


def timed(work: Callable[[], Any]) -> tuple[Any, float, float]:
    wall, cpu = time.perf_counter(), time.process_time()
    return work(), time.perf_counter() - wall, time.process_time() - cpu


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("airline")
    parser.add_argument("--window", type=int, default=0, help="the published window, in minutes")
    parser.add_argument("--share", type=float, default=0.02)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    warm_up()
    airline = api.load(arguments.airline)
    nightly = replace(airline.settings.nightly, published_window=arguments.window)
    airline = Airline(replace(airline.settings, nightly=nightly), airline.legs)
    now = min(leg.departure for leg in airline.legs.values()) - 360
    newer, first = revised(airline, arguments.share, arguments.seed), api.plan(airline, keep_pool=True)
    operation = mark_drafts(publish(airline, first.pairings).evolve(now=now), now)
    night, wall, cpu = timed(lambda: merge(replan(operation, now, newer, first.pool), operation, now).after)
    anew, anew_wall, anew_cpu = timed(lambda: api.plan(newer))
    untouched = sum(old.id in night.pairings and night.pairings[old.id].legs == old.legs for old in first.pairings)
    cost = plan_bill(newer, night.plan()).total
    figures = {
        "violations": len(audit_operation(night)),
        "seconds": [round(wall, 1), round(anew_wall, 1)],
        "cpu_seconds": [round(cpu, 1), round(anew_cpu, 1)],
        "times_as_fast": round(anew_wall / wall, 1),
        "cost": [round(cost), round(anew.bill.total)],
        "dearer_percent": round(100 * (cost / anew.bill.total - 1), 2),
        "untouched_percent": round(100 * untouched / len(first.pairings), 1),
    }
    print(json.dumps(figures))
    return (
        not figures["violations"]
        and figures["times_as_fast"] >= _LEAST_SPEED_UP
        and figures["dearer_percent"] <= _MOST_DEARER_PERCENT
        and figures["untouched_percent"] >= _LEAST_UNTOUCHED_PERCENT
    )


if __name__ == "__main__":
    sys.exit(not main())
