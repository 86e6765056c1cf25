"""recrew plan"""

import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .. import api
from ..formats import write_plan
from ..formats.files import check_writable
from .arguments import AirlineFolder, AsJson, ParamsFile, Seed
from .check import print_report, report_to_json
from .long_runs import interruption, progress
from .model_options import Covering, ExportModel, Solver
from .output import INTERRUPTED, money, print_json, say, warn

if TYPE_CHECKING:
    from ..repair import PlanResult

_MOST_EXPLAINED = 10


def plan(
    airline: AirlineFolder,
    out: Annotated[Path, typer.Option(metavar="PLAN", help="Where to write the plan, as JSON.")] = Path("plan.json"),
    time_limit: Annotated[
        float | None, typer.Option(min=0, metavar="SECONDS", help="Finish by then, with the best plan found.")
    ] = None,
    effort: Annotated[
        float, typer.Option(min=0, max=1000, metavar="N", help="Length of the improvement pass; 0 skips it.")
    ] = 1.0,
    robust: Annotated[bool, typer.Option("--robust", help="Pay a little for slack that absorbs delays.")] = False,
    covering: Covering = False,
    min_value: Annotated[
        float | None, typer.Option(min=0, metavar="MONEY", help="Cover legs worth this much, at least crew cost.")
    ] = None,
    prove: Annotated[bool, typer.Option("--prove", help="Try to prove the lower bound. Slow.")] = False,
    threads: Annotated[int, typer.Option(min=1, max=64, metavar="N", help="The plan does not depend on it.")] = 2,
    solver: Solver = None,
    export_model: ExportModel = None,
    seed: Seed = 0,
    params: ParamsFile = None,
    as_json: AsJson = False,
) -> None:
    """Build legal pairings that cover the schedule at least cost. Ctrl-C writes the best plan so far."""
    loaded = api.load(airline)
    check_writable(out)
    if export_model:
        check_writable(export_model)
    from ..repair import Params, warm_up

    warm_up(warn)
    started = time.perf_counter()
    options: dict[str, Any] = {"time_limit": time_limit, "seed": seed, "threads": threads}
    if params:
        options["params"] = Params.from_file(params)
    options |= {"effort": effort, "robust": robust, "covering": covering, "min_value": min_value, "prove": prove}
    with interruption() as interrupted:
        with progress() as show:
            options |= {"progress": show, "stop": interrupted}
            if solver or export_model:
                from ..classic import plan_with

                result = plan_with(loaded, solver, export_model, **options)
            else:
                result = api.plan(loaded, **options)
        write_plan(result.pairings, out)
    seconds = round(time.perf_counter() - started, 1)
    report = api.check(loaded, result.pairings)
    if as_json:
        print_json({**report_to_json(report), **_result_to_json(result), "seconds": seconds})
    else:
        print_report(report)
        _print_result(result, robust, min_value is not None)
        say(f"Wrote {out} after {seconds} s.")
    if interrupted():
        raise typer.Exit(INTERRUPTED)


def _result_to_json(result: "PlanResult") -> dict[str, Any]:
    names = ("covered_value", "objective", "lp_value", "lower_bound", "bound_proven", "gap", "binding", "cut_short")
    reasons = {open_leg.leg: open_leg.reasons for open_leg in result.open_legs}
    return {"why_open": reasons, **{name: getattr(result, name) for name in names}}


def _print_result(result: "PlanResult", robust: bool, has_floor: bool) -> None:
    for open_leg in result.open_legs[:_MOST_EXPLAINED]:
        say(f"{open_leg.leg} is open: {'; '.join(open_leg.reasons)}")
    if len(result.open_legs) > _MOST_EXPLAINED:
        say(f"--json gives the reasons for all {len(result.open_legs):,} open legs.")
    for limit in result.binding[:_MOST_EXPLAINED]:
        say(f"Binding: {limit}.")
    if robust or has_floor:
        what = ("crew cost" if has_floor else "cost") + (" with the charges for tight spots" if robust else "")
        say(f"Minimized {what}: {money(result.objective)}. Covered value: {money(result.covered_value)}.")
    if result.lp_value is not None:
        say(f"LP value: {money(result.lp_value)}.")
    if result.lower_bound is None:
        say("There was no time to work out a lower bound.")
    else:
        kind = "proven" if result.bound_proven else "an estimate, since pricing was not exact"
        say(f"Lower bound: {money(result.lower_bound)} ({kind}). Gap: {result.gap:.2%}.")
    if result.cut_short:
        say("The search was cut short: this is the best plan so far.")
