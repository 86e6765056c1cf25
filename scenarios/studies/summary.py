"""A study's results as one JSON document."""

from collections import Counter
from collections.abc import Sequence
from statistics import fmean
from typing import Any

from ...model import Operation
from ...model.times import day_to_date, stamp
from ..disruptions.stage import Stage
from .comparisons import Comparisons, Results, sign_of
from .estimates import Interval, chance, estimate, interval
from .fragile import fragile_connections, fragile_pairings
from .reserve_use import on_call
from .results import RUNS_WITH_COURSE, Result
from .study import Study

_FIRST_FIGURES = ("recovery_cost", "open_legs", "stranded", "reserves", "hold_minutes", "crews_changed")
"""With `total_cost`, they lead the columns of runs.csv, which scripts may read by place."""
_MOST_WARNINGS = 15

_Table = list[dict[str, float]]


def summarize(study: Study, results: Sequence[Sequence[Result]]) -> dict[str, Any]:
    """The same study gives the same document, wherever it ran. Differences are taken run by run."""
    comparisons, names = Comparisons(study), [variant.name for variant in study.variants]
    mean = fmean(result.figures["recovery_cost"] for result in results[0])
    shown = results[0][: min(RUNS_WITH_COURSE, study.runs)]
    typical = min(shown, key=lambda result: abs(result.figures["recovery_cost"] - mean)).run
    tables = [_table(comparisons, number, own) for number, own in enumerate(results)]
    contenders = [names[number] for number in comparisons.contenders(results)]
    return {
        "scenario": study.scenario.name,
        "description": study.scenario.description,
        "runs": max(map(len, results)),
        "stages": study.stages(),
        "seed": study.seed,
        "timezone": Stage(study.variants[0].operation).zone,
        "people": any(variant.operation.people for variant in study.variants),
        "on_call_price": comparisons.price,
        "on_call_days": [str(day_to_date(day)) for day in comparisons.days],
        "contenders": contenders,
        "recommended": contenders[0] if len(contenders) == 1 < len(names) else None,
        "comparisons": [_comparison(comparisons, results, names, *pair) for pair in comparisons.neighbours],
        "shown_run": typical,
        "variants": [
            {
                "name": variant.name,
                "policy": variant.policy,
                "planned_cost": comparisons.planned_costs[number],
                "crew_days_on_call": comparisons.crew_days[number],
                "on_call_cost": comparisons.on_call_costs[number],
                **_describe(variant.operation, own),
                "reserve_use": _reserve_use(comparisons, variant.operation, own),
                "figures": _estimates(table, comparisons.alpha),
                "difference": _estimates(_less(table, tables[0]), comparisons.alpha) if number else None,
                "course": [moment | {"now": stamp(moment["now"])} for moment in own[typical - 1].course],
                "runs": [{"run": one.run, "events": one.events, **row} for one, row in zip(own, table)],
            }
            for number, (variant, own, table) in enumerate(zip(study.variants, results, tables))
        ],
    }


def _table(comparisons: Comparisons, variant: int, results: Sequence[Result]) -> _Table:
    return [
        {
            **dict.fromkeys(_FIRST_FIGURES, 0),
            "total_cost": round(total, 2),
            **one.figures,
            "total_with_on_call": round(total + comparisons.on_call_costs[variant], 2),
        }
        for one in results
        for total in [comparisons.planned_costs[variant] + one.figures["recovery_cost"]]
    ]


def _less(table: _Table, first: _Table) -> _Table:
    return [{name: own[name] - other[name] for name in own} for own, other in zip(table, first)]


def _estimates(table: _Table, alpha: float) -> dict[str, Any]:
    return {name: estimate([row[name] for row in table], alpha) for name in table[0]}


def _comparison(
    comparisons: Comparisons, results: Results, names: Sequence[str], neighbour: int, variant: int
) -> dict[str, Any]:
    difference = comparisons.difference(results, variant, neighbour)
    more = comparisons.crew_days[variant] - comparisons.crew_days[neighbour]
    return {
        "variant": names[variant],
        "neighbour": names[neighbour],
        "runs": min(len(results[variant]), len(results[neighbour])),
        "difference": difference,
        "cheaper": {-1: names[variant], 0: None, 1: names[neighbour]}[sign_of(difference)],
        "saving_per_crew_day": _saving(difference, more, comparisons.price) if more else None,
    }


def _saving(difference: Interval, more_crew_days: float, price: float) -> Interval:
    """The price of a crew on call at which the two would cost the same."""

    def even_at(gap: float) -> float:
        return round(price - gap / more_crew_days, 3)

    ends = sorted(even_at(end) for end in (difference["low"], difference["high"]) if end is not None)
    return {"mean": even_at(difference["mean"]), "low": min(ends, default=None), "high": max(ends, default=None)}


def _reserve_use(comparisons: Comparisons, operation: Operation, results: Sequence[Result]) -> list[dict[str, Any]]:
    pools = on_call(operation, comparisons.days)
    return [
        {
            "base": base,
            "rank": rank,
            "on_call_per_day": round(count / max(len(comparisons.days), 1), 2),
            "called": interval([use.called for use in uses], comparisons.alpha),
            "ran_out": chance([use.ran_out for use in uses], comparisons.alpha) if count else None,
        }
        for (base, rank), count in pools.items()
        for uses in [[use for one in results for use in one.reserve_use if (use.base, use.rank) == (base, rank)]]
    ]


def _describe(operation: Operation, results: Sequence[Result]) -> dict[str, Any]:
    return {
        "mean_cost_by_component": {
            name: round(fmean(one.cost[name] for one in results), 2) for name in results[0].cost
        },
        "fragile_connections": fragile_connections(operation, results),
        "fragile_pairings": fragile_pairings(operation, results),
        "warnings": dict(Counter(text for result in results for text in result.warnings).most_common(_MOST_WARNINGS)),
    }
