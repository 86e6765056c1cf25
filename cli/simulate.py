"""recrew simulate"""

import operator
import signal
import sys
from collections.abc import Callable, Generator, Sequence
from contextlib import contextmanager
from enum import StrEnum
from functools import reduce
from pathlib import Path
from typing import Annotated, Any

import typer

from .. import api
from ..formats.values import shown
from ..model import RecrewError
from ..scenarios.disruptions import read_scenario, ready_scenarios
from ..scenarios.disruptions.keys import parse_day
from ..scenarios.studies import Study, Sweep, make_variants, run_study, summarize, write_report
from ..scenarios.studies.study import MOST_RUNS
from .arguments import AirlineFolder, AsJson, Seed
from .output import INTERRUPTED, print_json, warn, warn_of
from .simulate_report import print_summary
from .simulate_starts import forget_copy, given_starts, planned_start, warn_if_illegal

_SCENARIO_HELP = f"Scenario files or files of events, which combine. Ready ones: {', '.join(ready_scenarios())}."


class Policy(StrEnum):
    OPTIMIZE, PUSHBACK, GLOBAL, CUT = "optimize", "pushback", "global", "cut"


def simulate(
    airline: AirlineFolder,
    scenarios: Annotated[list[str], typer.Argument(metavar="SCENARIO...", help=_SCENARIO_HELP)],
    runs: Annotated[int, typer.Option(min=1, max=MOST_RUNS, metavar="N", help="Draws for each variant.")] = 100,
    max_runs: Annotated[
        int | None,
        typer.Option(min=1, max=MOST_RUNS, metavar="N", help="Draw more, up to N, until one variant is the cheapest."),
    ] = None,
    plan: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="Repeat to compare plans. With none, it plans first.")
    ] = None,
    roster: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="The people on the plan. Repeat to compare rosters.")
    ] = None,
    state: Annotated[Path | None, typer.Option(metavar="DIR", help="Start from a copy of a daemon's state.")] = None,
    policy: Annotated[list[Policy] | None, typer.Option(help="Repeat to compare policies.")] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=A,B", help="Compare values of a setting: reserves_per_day=0,2,4."),
    ] = None,
    on_call_price: Annotated[
        float | None,
        typer.Option(metavar="MONEY", help="Of a reserve crew on call for a day. By default four hours' pay."),
    ] = None,
    day: Annotated[
        str | None, typer.Option(metavar="N|DATE", help="For disruptions that name no day. By default day 2.")
    ] = None,
    seed: Seed = 0,
    out: Annotated[Path, typer.Option(metavar="DIR", help="For the results. A study resumes from here.")] = Path(
        "study"
    ),
    save_run: Annotated[
        list[str] | None, typer.Option(metavar="N|all", help="Keep this run's events and trace. Repeatable.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, max=256, metavar="N", help="Local processes. By default one for each core.")
    ] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    as_json: AsJson = False,
) -> None:
    """Meet a plan with random disruptions many times, repairing as the daemon would, and report what they cost.

    Plans, policies and settings are compared on the same draws. The numbers depend only on the input and the seed.
    """
    sweeps, saved = [Sweep.parse(text) for text in settings or ()], _saved_runs(save_run or (), max_runs or runs)
    chosen_day = None if day is None else parse_day(day, "--day")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        loaded = api.load(airline)
        starts = given_starts(airline, loaded, plan or [], roster or [], state, out)
        schedule = next(iter(starts.values()), None) or api.publish(loaded, [])
        scenario = reduce(operator.add, (read_scenario(name, schedule, chosen_day) for name in scenarios))
        policies: list[Any] = [one.value for one in policy or [Policy.OPTIMIZE]]
        variants = make_variants(starts or planned_start(loaded, out), policies, sweeps)
        warn_if_illegal(variants)
        study = Study(scenario, tuple(variants), runs, seed, saved, max_runs, on_call_price)
        if max_runs and len(variants) == 1:
            warn("--max-runs has no effect, because there is only one variant.")
        with _progress_bar() as progress:
            summary = summarize(study, run_study(study, out, workers, scheduler, progress, warn))
    except KeyboardInterrupt:
        warn("Interrupted. The same command resumes the study.")
        raise typer.Exit(INTERRUPTED) from None
    forget_copy(out)
    write_report(summary, airline.resolve().name, out)
    warn_of([f"{variant['name']}: {text}" for variant in summary["variants"] for text in variant["warnings"]])
    if "all" not in (save_run or ()) and (unmade := sorted(run for run in saved if run > summary["runs"])):
        warn(f"Run {unmade[0]} was not saved, because the study ended after {summary['runs']:,}.")
    if as_json:
        print_json(summary)
    else:
        print_summary(summary, out)


def _saved_runs(words: Sequence[str], runs: int) -> frozenset[int]:
    numbers = {str(run): run for run in range(1, runs + 1)}
    for word in words:
        if word != "all" and word not in numbers:
            raise RecrewError(f"--save-run takes a number from 1 to {runs}, or `all`, not {shown(word)}")
    return frozenset(numbers.values() if "all" in words else map(numbers.__getitem__, words))


@contextmanager
def _progress_bar() -> Generator[Callable[[int, int], None]]:
    """A bar on a terminal, and elsewhere a line for each tenth."""
    if not sys.stderr.isatty():
        yield lambda done, total: warn(f"{done:,}/{total:,} runs") if done % max(total // 10, 1) == 0 < done else None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = ("Simulating", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn(elapsed_when_finished=True))
    with Progress(*columns, console=Console(stderr=True), refresh_per_second=2) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
