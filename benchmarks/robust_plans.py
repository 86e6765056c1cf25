"""The robust plan against the plain one: planned and recovery cost, on fresh draws and on the recorded feeds.

python benchmarks/robust_plans.py [--shared DIR] [--out DIR] [AIRLINE:RUNS ...]

Today's planner makes both, so that only `--robust` sets them apart. The airline's fixed plan.json stands beside them.
A draw makes every day of the schedule an ordinary one, so that its cost can be added to that of the whole plan.
The seed is not the one on which the penalties were fitted. Prints a Markdown table.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from study_tools import airline_folder, kept_plan, show, simulate, study_arguments, work_folder

from recrew.scenarios.studies.wording import mean_and_margin

HEADERS = ("Airline", "Feed", "Plan", "Planned", "Recovery", "Recovery against plain", "Total against plain")


def cells(variant: dict[str, Any]) -> list[str]:
    gaps = variant["difference"]
    changes = [mean_and_margin(gaps[name], signed=True) if gaps else "" for name in ("recovery_cost", "total_cost")]
    return [f"{variant['planned_cost']:,.0f}", mean_and_margin(variant["figures"]["recovery_cost"]), *changes]


def rows(options: argparse.Namespace, out: Path) -> Iterator[list[str]]:
    for name, _, runs in (entry.rpartition(":") for entry in options.airlines):
        airline = airline_folder(name, options.shared)
        plans = {"plain": kept_plan(airline, out), "robust": kept_plan(airline, out, robust=True)}
        if (airline / "plan.json").exists():
            plans["fixed"] = airline / "plan.json"
        words = [word for path in plans.values() for word in ("--plan", path)]
        feeds = {f"{runs} draws": ("every-day", runs)} if int(runs) else {}
        feeds |= {} if options.no_recorded else {"recorded": (airline / "events.jsonl", 1)}
        for feed, (scenario, count) in feeds.items():
            study = out / f"{airline.name}-{Path(scenario).stem}"
            results, _ = simulate(airline, scenario, *words, "--runs", count, "--seed", options.seed, "--out", study)
            yield from ([airline.name, feed, plan, *cells(one)] for plan, one in zip(plans, results["variants"]))


def main() -> None:
    parser = study_arguments(__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--no-recorded", action="store_true", help="leave out the recorded feeds")
    parser.add_argument("airlines", nargs="*", default=["virgin-2015:10"])
    options = parser.parse_args()
    with work_folder(options.out) as out:
        show(HEADERS, rows(options, out))


if __name__ == "__main__":
    main()
