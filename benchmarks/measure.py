"""Measure every figure of docs/benchmarks.md, one script at a time, and write what they print to one report.

python benchmarks/measure.py [SECTION...] [--out DIR] [--again]

Run nothing else meanwhile. A section that has a result in the folder is not run again, so an interrupted run resumes.
"""

import argparse
import os
import platform
import subprocess
import sys
import time
from pathlib import Path

from study_tools import SHARED

from recrew.repair import warm_up

HERE = Path(__file__).parent
ENVOY, SOUTHWEST, CREWED_ENVOY = (
    SHARED / name for name in ("airlines/envoy-2015", "airlines/southwest-2026", "crewed/envoy-2015")
)
SECTIONS: dict[str, list[object]] = {
    "people": ["repair.py", "people"],
    "optima": ["repair.py", "optima", "cases"],
    "unbound": ["repair.py", "unbound"],
    "quiet": ["repair.py", "quiet", "history"],
    "rostering": ["rostering.py"],
    "events": ["repair.py", "events"],
    "closure": ["repair.py", "closure", "--airlines", "virgin-2015,gerad-5,envoy-2015,airtran-2008,southwest-2026"],
    "flown": ["repair.py", "flown"],
    "flown-without": [
        *("repair.py", "flown", "--airlines", "envoy-2015,airtran-2008"),
        *("--without", "rotations", "rides", "telling"),
    ],
    "techniques": ["repair.py", "techniques", "--airlines", "gerad-3"],
    "planning": ["planning.py"],
    "planning-southwest": ["planning.py", "southwest-2026"],
    "replanning": ["replanning.py", SHARED / "airlines/airtran-2008"],
    "replanning-window": ["replanning.py", SHARED / "airlines/airtran-2008", "--window", 2880],
    "days": ["daemon_days.py", "--legs-per-day", 40, "--people"],
    "feed": ["daemon_feed.py", ENVOY, "--plan", ENVOY / "plan.json"],
    "feed-southwest": ["daemon_feed.py", SOUTHWEST, "--plan", SOUTHWEST / "plan.json", "--via", "http"],
    "kills": ["daemon_kills.py", "--kills", 50, "--people"],
    "faults": ["daemon_faults.py"],
    "openapi": ["daemon_openapi.py", "--examples", 25],
    "approval": ["approval_cost.py", ENVOY],
    "frames": ["console_frames.py", SOUTHWEST, "--plan", SOUTHWEST / "plan.json", "--frames", 30],
    "shift-whole-crews": ["console_shift.py", ENVOY, "--start", "2015-01-01T19:00Z"],
    "shift": [
        *("console_shift.py", CREWED_ENVOY, "--start", "2015-01-01T14:00Z"),
        *("--roster", CREWED_ENVOY / "roster.csv", "--events", CREWED_ENVOY / "sick-calls.jsonl"),
    ],
    "pools": ["classic_models.py", "pools"],
    "daily": ["classic_models.py", "daily"],
    "readers": ["readers.py"],
    "roster-audit": ["roster_checks.py", SHARED],
    "simulation": ["simulate_speed.py"],
    "reserves": ["reserve_study.py"],
    "robust": ["robust_plans.py"],
}


def run(section: str) -> str:
    script, *words = map(str, SECTIONS[section])
    load, started = os.getloadavg()[0], time.monotonic()
    done = subprocess.run([sys.executable, HERE / script, *words], stdout=subprocess.PIPE, text=True)
    outcome = "passed" if done.returncode == 0 else f"FAILED with status {done.returncode}"
    took = f"It {outcome} after {time.monotonic() - started:.0f} s. The load before it was {load:.1f}."
    return f"## {section}\n\n`{' '.join([script, *words])}`\n\n{took}\n\n{done.stdout.strip()}\n"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--out", type=Path, default=HERE.parent / "build" / "benchmarks")
    parser.add_argument("--again", action="store_true", help="also the sections that have a result")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"there is no section {unknown.pop()}")
    options.out.mkdir(parents=True, exist_ok=True)
    warm_up(print)
    results = {section: options.out / f"{section}.txt" for section in SECTIONS}
    for section in options.sections or SECTIONS:
        if options.again or not results[section].exists():
            results[section].write_text(text := run(section))
            print(text, flush=True)
    texts = [path.read_text() for path in results.values() if path.exists()]
    machine = f"{os.cpu_count()} cores, {platform.platform()}, Python {platform.python_version()}\n"
    (options.out / "report.md").write_text("\n".join(["# Benchmarks\n", machine, *texts]))
    print(f"Wrote {options.out / 'report.md'}")
    return any("It FAILED" in text for text in texts)


if __name__ == "__main__":
    sys.exit(main())
