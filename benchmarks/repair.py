"""The speed and quality of repair. Each part prints a Markdown table; with none named, all run.

python benchmarks/repair.py [PART...] [--airlines NAME,...] [--shared DIR]

  optima       single disruptions and closures against an independent solver's best answers
  cases        the small cases whose optima were found by enumeration
  techniques   the same disruptions, with one parameter changed at a time
  events       each airline's feed against `pushback`, judged by the referee
  flown        the feeds with rides, rotations and `tell_ahead`, and with what --without names left out
  people       the feeds with sick calls, and the closures, with each airline's roster
  unbound      a roster that binds nothing, against whole crews
  history      one event that breaks nothing, with four weeks of each person's history and with a year
  closure      each airline's closure against `pushback`, judged by the referee
  quiet        one event that breaks nothing
  warm         a feed with and without the memory of earlier repairs
  scale        single delays on generated airlines of 500 and 5,000 legs a day
  regulations  the same delays under none, far117 and easa

Exit status 1 if the referee finds a fault or a run fails. A missed target is only marked.
"""

import json
import os
import signal
import subprocess
import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import repair_flown
import repair_gaps
import repair_people
import repair_steps
from study_tools import show, study_arguments, work_folder

FEEDS = ["gerad-1", "gerad-5", "virgin-2015", "envoy-2015", "airtran-2008", "southwest-2026"]
ENVIRONMENT = {"RECREW": str(Path(sys.executable).with_name("recrew")), **os.environ}
failures: list[str] = []


def accepted(
    options: Namespace, airline: Path, feed: str, policy: str = "optimize", roster: bool = False
) -> dict[str, Any] | None:
    """The referee's verdict on a replay. None if it failed or was stopped at the cap, which counts as a failure."""
    files = airline, airline / f"{feed}.jsonl", airline / "plan.json"
    command = [sys.executable, options.shared / "accept.py", "replay", *files, "--policy", policy]
    command, name = [*command, *["--roster", airline / "roster.csv"] * roster], airline.name
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=ENVIRONMENT, start_new_session=True) as process:
        try:
            output = process.communicate(timeout=options.cap)[0]
        except subprocess.TimeoutExpired:
            failures.append(f"{name}, {feed}, {policy}: unfinished after {options.cap:g} s")
            return None
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
    verdict = json.loads(output) if output else None
    if process.returncode:
        failures.append(f"{name}, {feed}, {policy}: {verdict['first_faults'] if verdict else 'the run failed'}")
    return verdict


def missed(**targets: bool) -> str:
    return ", ".join(name.replace("_", " ") for name, met in targets.items() if not met) or "none"


def cases(options: Namespace) -> Iterator[str]:
    yield "Folder|Cases|Illegal, or dearer than the optimum"
    for name in ("cases", "cases-rotations", "cases-people"):
        command = [sys.executable, options.shared / "accept.py", "cases", options.shared / name]
        verdict = json.loads(subprocess.run(command, stdout=subprocess.PIPE, env=ENVIRONMENT).stdout)
        failures.extend(verdict["first_faults"])
        yield f"{name}|{verdict['cases']}|{verdict['faults']}"


def events(options: Namespace) -> Iterator[str]:
    yield "Airline|Solved steps|Median s|95th s|Peak MB|Cost|Open|Pushback's cost|Pushback's open|Missed"
    for name in options.airlines or FEEDS:
        airline = options.shared / "airlines" / name
        ours, desk = (accepted(options, airline, "events", policy) for policy in ("optimize", "pushback"))
        if ours and desk:
            scale = 3 if name.startswith("southwest") else 1
            misses = missed(median=ours["solved_p50"] <= 0.2 * scale, percentile=ours["solved_p95"] <= 1.5 * scale)
            yield (
                f"{name}|{ours['solved_steps']}|{ours['solved_p50']:.2f}|{ours['solved_p95']:.2f}|{ours['peak_mb']}"
                f"|{ours['recovery_cost']:,.0f}|{ours['newly_open']}|{desk['recovery_cost']:,.0f}|{desk['newly_open']}"
                f"|{misses}"
            )


def people(options: Namespace) -> Iterator[str]:
    yield "Airline|Feed|Solved steps|Median s|95th s|Peak MB|Cost|Open"
    for name in options.airlines or FEEDS:
        for feed in ("closure", "sick-calls"):
            if run := accepted(options, options.shared / "crewed" / name, feed, roster=True):
                yield (
                    f"{name}|{feed}|{run['solved_steps']}|{run['solved_p50']:.2f}|{run['solved_p95']:.2f}"
                    f"|{run['peak_mb']}|{run['recovery_cost']:,.0f}|{run['newly_open']}"
                )


def closure(options: Namespace) -> Iterator[str]:
    yield "Airline|Seconds|Cost|Open|Pushback's cost|Pushback's open|Missed"
    for name in options.airlines or sorted(folder.name for folder in (options.shared / "airlines").iterdir()):
        airline = options.shared / "airlines" / name
        ours, desk = (accepted(options, airline, "closure", policy) for policy in ("optimize", "pushback"))
        if ours and desk:
            yield (
                f"{name}|{ours['slowest']:.1f}|{ours['recovery_cost']:,.0f}|{ours['newly_open']}"
                f"|{desk['recovery_cost']:,.0f}|{desk['newly_open']}|{missed(time=ours['slowest'] <= 10)}"
            )


PARTS = {
    "optima": repair_gaps.optima,
    "cases": cases,
    "techniques": repair_gaps.techniques,
    "events": events,
    "flown": repair_flown.flown,
    "people": people,
    "unbound": repair_people.unbound,
    "history": repair_people.history,
    "closure": closure,
    "quiet": repair_steps.quiet,
    "warm": repair_steps.warm,
    "scale": repair_steps.scale,
    "regulations": repair_steps.regulations,
}


def main() -> int:
    parser = study_arguments(__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--without", nargs="*", default=[], choices=["rotations", "rides", "telling"])
    parser.add_argument("--airlines", type=lambda names: names.split(","), help="default: each part's own choice")
    parser.add_argument("--cap", type=float, default=600, help="seconds after which a replay counts as failed")
    parser.add_argument("--cases", type=Path, help="a folder of drawn disruptions, in place of the shared optima")
    parser.add_argument("--seeds", type=int, default=1, help="for `optima`")
    parser.add_argument("--delays", type=int, default=20, help="single delays in each sample")
    parser.add_argument("--sizes", type=int, nargs="+", default=[500, 5000], help="legs a day, for `scale`")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}; choose from {', '.join(PARTS)}")
    with work_folder(options.out) as options.plans:
        options.plans.mkdir(parents=True, exist_ok=True)
        for part in options.parts or PARTS:
            print(f"\n### {part}\n")
            rows = (row.split("|") for row in PARTS[part](options))
            show(next(rows), rows)
    print(*failures, sep="\n")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())
