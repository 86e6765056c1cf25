"""Carry out a study, keeping each run as it ends."""

from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from ...formats import write_airline, write_atomically, write_crew, write_plan, write_roster
from ...formats.people.crew import CREW_FILE
from ...formats.people.roster import ROSTER_FILE
from ...model.rostering.trips import plan_and_roster
from ...model.times import LONG_AGO
from .comparisons import Comparisons
from .results import Journal, Result
from .study import Study
from .workers import Task, local_cores, on_cluster, on_this_machine

JOURNAL_FILE = "journal.jsonl"


def run_study(
    study: Study,
    folder: Path,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
    say: Callable[[str], None] = lambda note: None,
) -> list[list[Result]]:
    """Each variant's results, in the order of the runs. Those already in `folder` are not run again.

    After each stage, only the variants that may still be the cheapest go on, so some may have fewer runs.
    The work goes to the Dask scheduler at this address, or else to `workers` processes, by default one for each core.
    """
    study = study.with_rules_as_they_are()
    folder.mkdir(parents=True, exist_ok=True)
    journal = Journal(folder / JOURNAL_FILE, [study.fingerprint(variant) for variant in study.variants])
    done = {(one.variant, one.run): one for one in journal.results() if one.run not in study.saved_runs}
    comparisons, results = Comparisons(study), [list[Result]() for _ in study.variants]
    contenders = list(range(len(results)))
    for runs in study.stages():
        wanted = [(variant, run) for run in range(len(results[contenders[0]]) + 1, runs + 1) for variant in contenders]
        tasks, total = [task for task in wanted if task not in done], sum(map(len, results)) + len(wanted)
        if runs > study.runs:
            say(f"{len(contenders)} variants cannot yet be told apart, so they go on to {runs:,} runs.")
        if len(tasks) < len(wanted):
            say(f"{total - len(tasks):,} of {total:,} runs are already in {folder}.")
        progress(total - len(tasks), total)
        with closing(_work(study, tasks, workers, scheduler, say)) as work:
            for count, result in enumerate(work, total - len(tasks) + 1):
                _save(result, study, folder)
                journal.add(result)
                done[result.variant, result.run] = result
                progress(count, total)
        for variant, run in wanted:
            results[variant].append(done[variant, run])
        if len(contenders := comparisons.contenders(results)) == 1:
            break
    return results


def _work(
    study: Study, tasks: list[Task], workers: int | None, scheduler: str | None, say: Callable[[str], None]
) -> Generator[Result]:
    if tasks and scheduler is not None:
        yield from on_cluster(study, tasks, scheduler, say)
    elif tasks:
        yield from on_this_machine(study, tasks, workers or local_cores())


def _save(result: Result, study: Study, folder: Path) -> None:
    """All that `recrew replay` needs to play the run again, if it started from a plan."""
    if not result.files:
        return
    folder, operation = folder / f"variant-{result.variant + 1}", study.variants[result.variant].operation
    for name, lines in result.files.items():
        write_atomically(folder / f"run-{result.run}" / name, "".join(f"{line}\n" for line in lines))
    if operation.now == LONG_AGO and result.run == min(study.saved_runs):
        plan, roster = plan_and_roster(operation)
        write_airline(operation.airline(), folder)
        write_plan(plan, folder / "plan.json")
        if operation.people:
            write_crew((replace(person, name="") for person in operation.people.values()), folder / CREW_FILE)
            write_roster(roster, folder / ROSTER_FILE)
    result.files = {}
