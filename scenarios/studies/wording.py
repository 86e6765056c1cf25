"""A study's figures, tables and verdict in words, the same on the terminal and on the page."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ...formats.values import listed
from .estimates import LEAST_RUNS_FOR_P95, Interval

Summary = Mapping[str, Any]

FIGURES = {
    "recovery_cost": "Recovery cost",
    "total_cost": "Planned + recovery",
    "total_with_on_call": "Total with on call",
    "open_legs": "Open legs",
    "broken_rotations": "Broken rotations",
    "stranded": "Stranded crews",
    "reserves": "Reserves called",
    "hold_minutes": "Held minutes",
    "crews_changed": "Crews changed",
    "calls": "Calls",
    "rides": "Rides",
    "days_off": "Days off bought",
}
_OF_PEOPLE = {"stranded": "Stranded people", "crews_changed": "Trips changed"}


class Table(NamedTuple):
    title: str
    note: str
    headers: tuple[str, ...]
    rows: list[list[str]]
    text_columns: int


def figure_labels(summary: Summary) -> dict[str, str]:
    if summary["people"]:
        return FIGURES | _OF_PEOPLE
    return {name: label for name, label in FIGURES.items() if name != "days_off"}


def number(value: float, like: float | None = None, signed: bool = False) -> str:
    """With as many decimals as a figure of the size of `like` deserves."""
    size = abs(value if like is None else like)
    decimals = 0 if size >= 100 or size == 0 else 1 if size >= 10 else 2
    return f"{round(value, decimals) + 0.0:{'+' * signed},.{decimals}f}"


def mean_and_margin(figure: Interval, signed: bool = False) -> str:
    """Such as 12,400 ± 900."""
    mean, high = figure["mean"], figure["high"]
    if high is None:
        return number(mean, signed=signed)
    size = max(abs(mean), high - mean)
    return f"{number(mean, size, signed)} ± {number(high - mean, size)}"


def runs_note(summary: Summary) -> str:
    first, *later = summary["stages"]
    more = f" at first, and up to {later[-1]:,} for variants that may still be the cheapest" if later else ""
    return f"Runs: {first:,}{more}."


def percentile_note(summary: Summary) -> str:
    fewest = min(len(variant["runs"]) for variant in summary["variants"])
    return f"A 95th percentile needs {LEAST_RUNS_FOR_P95} runs." if fewest < LEAST_RUNS_FOR_P95 else ""


def comparison_table(summary: Summary) -> Table:
    """It has no rows for a single variant."""
    comparisons = summary["comparisons"]
    has_savings = any(one["saving_per_crew_day"] for one in comparisons)
    rows = [
        [
            one["variant"],
            one["neighbour"],
            {one["variant"]: "cheaper", one["neighbour"]: "dearer", None: "cannot be told apart"}[one["cheaper"]],
            f"{one['runs']:,}",
            mean_and_margin(one["difference"], signed=True),
            *[mean_and_margin(one["saving_per_crew_day"]) if one["saving_per_crew_day"] else ""] * has_savings,
        ]
        for one in comparisons
    ]
    note = "Total cost with reserves on call, on the same draws. The intervals hold together with 95% confidence."
    note += f" A reserve crew pays if it saves more than its {number(summary['on_call_price'])} a day." * has_savings
    headers = ("Variant", "Against", "Finding", "Runs", "Difference", *["A reserve crew saves"] * has_savings)
    return Table("Each variant against its neighbour", note, headers, rows, 3)


def reserve_table(summary: Summary) -> Table:
    """By base and rank, so that the variants of one pool stand together."""
    variants, days, has_ranks = summary["variants"], summary["on_call_days"], summary["people"]
    pools = dict.fromkeys((use["base"], use["rank"]) for variant in variants for use in variant["reserve_use"])
    rows = [
        [
            " ".join(pool).strip(),
            *[variant["name"]] * (len(variants) > 1),
            f"{use['on_call_per_day']:,.4g}",
            mean_and_margin(use["called"]),
            "{mean:.0%} ({low:.0%} to {high:.0%})".format(**use["ran_out"]) if use["ran_out"] else "none on call",
        ]
        for pool in pools
        for variant in variants
        for use in variant["reserve_use"]
        if (use["base"], use["rank"]) == pool
    ]
    dates = listed(days) if len(days) < 3 else f"{len(days)} days from {days[0]} to {days[-1]}"
    note = f"A crew on call is priced at {number(summary['on_call_price'])} a day, for {dates or 'no day'}."
    first = ("Base and rank" if has_ranks else "Base", *["Variant"] * (len(variants) > 1))
    headers = (*first, "On call a day", "Called in a run", "Chance of running out")
    return Table("Reserves", note, headers, rows, len(first))


def verdict(summary: Summary) -> str:
    """The main result in a few sentences."""
    variants, runs = summary["variants"], summary["runs"]
    if len(variants) == 1:
        cost = variants[0]["figures"]["recovery_cost"]
        tail = "" if cost["p95"] is None else f", and over {number(cost['p95'])} in one run of twenty"
        return f"Recovery costs {mean_and_margin(cost)}{' on average' * (runs > 1)}{tail}."
    if runs == 1:
        return "One run shows what each variant cost in that run, and cannot tell which is cheaper on average."
    if summary["recommended"] is not None:
        return _recommendation(summary)
    left = [f"“{name}”" for name in summary["contenders"]]
    names = f"{', '.join(left[:-1])} and {left[-1]}" if len(left) < 6 else f"{len(left)} variants"
    text = f"After {runs:,} runs, {names} cannot be told apart, so none is recommended. More runs may settle it."
    return f"{text} The rest are ruled out." if len(left) < len(variants) else text


def _recommendation(summary: Summary) -> str:
    name, variants = summary["recommended"], summary["variants"]
    text = f"“{name}” has the lowest total cost with reserves on call, beyond the noise of {summary['runs']:,} runs."
    levels = {variant["name"]: variant["crew_days_on_call"] for variant in variants}
    if min(levels.values()) < levels[name] == max(levels.values()):
        return f"{text} No variant has more reserves, so try more."
    if 0 < min(levels.values()) == levels[name] < max(levels.values()):
        return f"{text} No variant has fewer reserves, so try fewer."
    return text
