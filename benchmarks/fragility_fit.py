"""Fit the curves of model/fragility.py to simulated ordinary days.

recrew generate short-haul --legs-per-day 120 --seed 1000
python benchmarks/fragility_fit.py [--out DIR] virgin-2015:20 short-haul:16

Each repair's cost goes to the sits, rests and duties that broke. The mean cost of such a spot is then explained, by
non-negative least squares, by curves that fade with its slack, beside a constant that no slack would save.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np
from study_tools import airline_folder, kept_plan, study_arguments, work_folder

import recrew
from recrew.model import Operation, Pairing, margins
from recrew.scenarios.disruptions import read_scenario
from recrew.scenarios.studies import Study, Variant, run_study

TUNING_SEED = 1000
"""No measured figure may come from this seed."""
FADES = {"sit": (20, 60, 180), "rest": (30, 90), "duty": (20, 60)}
"""The curves to choose from: each falls by a factor of e in this many minutes of slack."""
DUTY_LIMITS = ("max_duty", "max_flying", "flight_duty_period", "flight_time")


def spots(operation: Operation, pairing: Pairing, costs: Counter) -> Iterator[tuple[str, float, float]]:
    """The kind, slack and cost of each."""
    slack = {(margin.leg, margin.rule): margin.slack for margin in margins(operation, pairing)}
    for number, duty in enumerate(pairing.duties):
        legs = [operation.legs[leg] for leg, _ in duty.legs]
        if number:
            yield "rest", slack[legs[0].id, "min_rest"], costs[pairing.id, legs[0].id, "connection"]
        for inbound, leg in pairwise(legs):
            if not inbound.tail or inbound.tail != leg.tail:
                yield "sit", slack[leg.id, "min_connection"], costs[pairing.id, leg.id, "connection"]
        least = min(slack.get((leg.id, rule), np.inf) for leg in legs for rule in DUTY_LIMITS)
        yield "duty", least, sum(costs[pairing.id, leg.id, rule] for leg in legs for rule in DUTY_LIMITS)


def observe(airline: Path, plan: Path, runs: int, out: Path) -> list[tuple[str, float, float, int]]:
    """Each spot's kind, slack and mean cost, and the runs behind that mean."""
    operation = recrew.publish(recrew.load(airline), plan)
    study = Study(read_scenario("every-day", operation), (Variant("plain", operation),), runs, TUNING_SEED)
    costs: Counter = Counter()
    for result in run_study(study, out / airline.name)[0]:
        for one in result.breaks:
            costs[one.pairing, one.leg, "connection" if one.inbound else one.rule] += one.cost / runs
    found = [spot for pairing in operation.plan() for spot in spots(operation, pairing, costs)]
    # Connections and duties that repairs made break too, and owe that to the first break.
    of_slack = ("min_connection", "min_rest", "position", *DUTY_LIMITS)
    whole = sum(cost for (_, _, rule), cost in costs.items() if rule == "connection" or rule in of_slack)
    known = sum(cost for (_, _, rule), cost in costs.items() if rule == "connection")
    known += sum(cost for kind, _, cost in found if kind == "duty")
    return [(kind, slack, cost * whole / known, runs) for kind, slack, cost in found]


def non_negative_fit(rows: np.ndarray, costs: np.ndarray, weights: np.ndarray) -> np.ndarray:
    gram, target = rows.T @ (rows * weights[:, None]), rows.T @ (costs * weights)
    fitted = np.zeros(len(target))
    for _ in range(2000):
        for term in np.flatnonzero(gram.diagonal()):
            fitted[term] = max(0.0, fitted[term] + (target[term] - gram[term] @ fitted) / gram[term, term])
    return fitted


def curves(observed: list[tuple[str, float, float, int]], kind: str) -> str:
    slack, costs, runs = np.array([row[1:] for row in observed if row[0] == kind]).T
    fitted = non_negative_fit(np.exp(-slack[:, None] / [*FADES[kind], np.inf]), costs, runs)
    return f"{kind} {dict(zip(FADES[kind], map(round, fitted)))} + {fitted[-1]:.0f} ({len(slack)} spots)"


def main() -> None:
    parser = study_arguments(__doc__)
    parser.add_argument("airlines", nargs="+", metavar="AIRLINE:RUNS")
    options, tables = parser.parse_args(), {}
    with work_folder(options.out) as out:
        for name, _, runs in (entry.rpartition(":") for entry in options.airlines):
            airline = airline_folder(name, options.shared)
            tables[airline.name] = observe(airline, kept_plan(airline, out), int(runs), out)
    for name, observed in {**tables, "all": [row for table in tables.values() for row in table]}.items():
        print(f"{name}:", "; ".join(curves(observed, kind) for kind in FADES))


if __name__ == "__main__":
    main()
