"""Time a study of ordinary days on two workers and on one, and have the referees judge saved runs of every scenario.

python benchmarks/simulate_speed.py [--shared DIR] [--airline NAME] [--runs 30] [--saved-runs 1]

Times are of the whole command, from the airline's fixed plan.json. The two studies must give the same results.
Saved runs are of the crewed airline of that name, which has rides, both without its roster and with it.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from study_tools import airline_folder, simulate, study_arguments, work_folder

from recrew.scenarios.disruptions import ready_scenarios


def speed(airline: Path, runs: int) -> bool:
    results, seconds = {}, {}
    for workers in (2, 1):
        # A kept study would resume, and take no time.
        with tempfile.TemporaryDirectory() as out:
            options = ["--plan", airline / "plan.json", "--runs", runs, "--workers", workers, "--out", out]
            results[workers], seconds[workers] = simulate(airline, "ordinary-day", *options)
        print(f"{runs} ordinary days of {airline.name}, --workers {workers}: {seconds[workers]:.1f} s", flush=True)
    print(f"Two workers are {seconds[1] / seconds[2]:.2f} times as fast. Same results: {results[1] == results[2]}.")
    return results[1] == results[2]


def refereed(shared: Path, airline: Path, scenario: str, people: bool, runs: int, out: Path) -> bool:
    start = ["--plan", airline / "plan.json", *["--roster", airline / "roster.csv"] * people]
    results, _ = simulate(airline, scenario, *start, "--runs", runs, "--save-run", "all", "--out", out)
    folder, faults, agreed = out / "variant-1", [], 0
    referee = [
        shared / f"{'people_' * people}referee.py",
        folder,
        folder / "plan.json",
        *[folder / "roster.csv"] * people,
    ]
    for run in results["variants"][0]["runs"]:
        if not run["events"]:
            agreed += run["recovery_cost"] == 0  # The referee cannot judge an empty trace.
            continue
        files = [folder / f"run-{run['run']}" / name for name in ("events.jsonl", "trace.jsonl")]
        verdict = json.loads(subprocess.run([sys.executable, *referee, *files], capture_output=True).stdout)
        faults += verdict["first_faults"]
        agreed += abs(verdict.get("recovery_cost", -1) - run["recovery_cost"]) < 0.05
    subject = f"{scenario}, {'people' if people else 'whole crews'}"
    print(f"{subject}: {len(faults)} faults in {runs} saved runs; the cost agrees in {agreed}", *faults[:1], flush=True)
    return not faults and agreed == runs


def main() -> int:
    parser = study_arguments(__doc__)
    parser.add_argument("--airline", default="virgin-2015")
    parser.add_argument("--runs", type=int, default=30, help="0 leaves out the timing")
    parser.add_argument("--saved-runs", type=int, default=1, help="of each scenario; 0 leaves out the referees")
    options = parser.parse_args()
    shared, crewed = options.shared, options.shared / "crewed" / options.airline
    passed = [speed(airline_folder(options.airline, shared), options.runs)] if options.runs else []
    with work_folder(options.out) as out:
        for scenario in ready_scenarios() if options.saved_runs else ():
            for people in (False, True):
                study = out / f"{scenario}{'-people' * people}"
                passed.append(refereed(shared, crewed, scenario, people, options.saved_runs, study))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
