"""Take the trips out of each airline's roster, fill the seats again with `recrew roster`, and ask the referee.

python benchmarks/rostering.py [NAME...] [--shared DIR]

The spread is the standard deviation of flying hours, over the people who had a trip in the airline's own roster.
"""

import json
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from statistics import pstdev

from study_tools import RECREW, show, study_arguments, work_folder

import recrew

AIRLINES = ["gerad-1", "virgin-2015", "gerad-5", "envoy-2015", "airtran-2008", "southwest-2026"]


def flying_minutes(folder: Path, roster: Path) -> Counter[str]:
    operation, minutes = recrew.publish(recrew.load(folder), folder / "plan.json", roster), Counter[str]()
    for trip in operation.plan():
        minutes[trip.person] += sum(operation.legs[leg].block for leg, operates in trip.legs if operates)
    return minutes


def measure(shared: Path, name: str, scratch: Path) -> list[str]:
    folder, fixed, out = shared / "crewed" / name, scratch / f"{name}-fixed.csv", scratch / f"{name}.csv"
    lines = (folder / "roster.csv").read_text().splitlines()
    fixed.write_text("\n".join(line for line in lines if line.split(",")[1] != "trip"))
    command = [*RECREW, "roster", folder, folder / "plan.json", "--roster", fixed, "--out", out, "--json"]
    started = time.perf_counter()
    result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    seconds = time.perf_counter() - started
    judge = [sys.executable, "-B", shared / "people_referee.py", folder, folder / "plan.json", out]
    verdict = json.loads(subprocess.run(judge, capture_output=True).stdout)
    own, ours = flying_minutes(folder, folder / "roster.csv"), flying_minutes(folder, out)
    spreads = (f"{pstdev(minutes[person] for person in own) / 60:.1f}" for minutes in (ours, own))
    counts = result["filled"], len(result["empty_seats"]), verdict["faults"]
    return [name, *(f"{count:,}" for count in counts), f"{seconds:.0f}", *spreads]


def main() -> int:
    parser = study_arguments(__doc__)
    parser.add_argument("names", nargs="*", default=AIRLINES)
    options = parser.parse_args()
    with work_folder(options.out) as scratch:
        rows = [measure(options.shared, name, scratch) for name in options.names]
    show(["Airline", "Seats filled", "Empty", "Faults", "Seconds", "Spread, h", "Of its own roster"], rows)
    return any(row[3] != "0" for row in rows)


if __name__ == "__main__":
    sys.exit(main())
