"""A study as one HTML page, which needs no script and no other file."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

from ...formats import parse_moment
from ...model.times import hours_and_minutes
from .charts import COLOURS, Variants, clock, course, distributions
from .estimates import LEAST_RUNS_FOR_P95
from .wording import (
    Summary,
    Table,
    comparison_table,
    figure_labels,
    mean_and_margin,
    number,
    percentile_note,
    reserve_table,
    runs_note,
    verdict,
)

_MOST_STEPS_SHOWN = 8
_OPEN_LISTS = 1
_CAUSES = {
    "min_connection": "connection too short",
    "min_rest": "rest too short",
    "position": "crew elsewhere",
    "cancelled": "leg cancelled",
    "unavailable": "crew unavailable",
    "max_duty": "duty too long",
    "max_flying": "too much flying",
    "empty_seat": "colleague missing",
    "min_rest_at_base": "too soon after the last trip",
}


class _Html(str):
    """Markup. Any other text is escaped on its way into the page."""


def _tag(name: str, *content: str, attributes: str = "") -> _Html:
    inner = "".join(part if isinstance(part, _Html) else escape(part) for part in content)
    return _Html(f"<{name}{f' {attributes}' if attributes else ''}>{inner}</{name}>")


def _table(headers: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> _Html:
    def row(cells: Sequence[str], kind: str) -> _Html:
        styles = ["" if position < text_columns else 'class="n"' for position in range(len(cells))]
        return _tag("tr", *(_tag(kind, cell, attributes=style) for cell, style in zip(cells, styles)))

    table = _tag("table", _tag("thead", row(headers, "th")), _tag("tbody", *(row(cells, "td") for cells in rows)))
    return _tag("div", table, attributes='class="wide"')


def _section(title: str, note: str, *content: str) -> _Html:
    return _tag("section", _tag("h2", title), _tag("p", note, attributes='class="note"'), *content)


def _labels(variants: Variants) -> list[_Html]:
    return [
        _tag("span", variant["name"], attributes=f'class="label v{position % COLOURS}"')
        for position, variant in enumerate(variants)
    ]


def render_page(summary: Summary, subject: str) -> str:
    """`subject` names the airline."""
    title, variants = f"{summary['scenario']} on {subject}", summary["variants"]
    draws = f"{runs_note(summary)} Seed: {summary['seed']}."
    head = _tag(
        "head",
        _Html('<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'),
        _tag("title", f"recrew: {title}"),
        _tag("style", _Html(Path(__file__).with_name("page.css").read_text(encoding="utf-8"))),
    )
    body = _tag(
        "body",
        _tag("header", _tag("h1", title), _tag("p", f"{summary['description']} {draws}", attributes='class="note"')),
        _tag("p", verdict(summary), attributes='class="verdict"'),
        *_warnings(variants),
        *_worded(comparison_table(summary)),
        _side_by_side(summary),
        *_worded(reserve_table(summary)),
        _section(
            "Recovery cost, run by run",
            "The dot is the mean, with its 95% confidence interval."
            + " A dashed line is the 95th percentile." * (summary["runs"] >= LEAST_RUNS_FOR_P95),
            _Html(distributions(variants)),
        ),
        _components(variants),
        _course(summary),
        _fragile(variants),
    )
    return f"""<!doctype html>\n{_tag("html", head, body, attributes='lang="en"')}\n"""


def _warnings(variants: Variants) -> list[_Html]:
    notes = [f"{one['name']}: {text} ({count:,} times)" for one in variants for text, count in one["warnings"].items()]
    return [_tag("ul", *(_tag("li", note) for note in notes), attributes='class="warnings"')] if notes else []


def _worded(table: Table) -> list[_Html]:
    content = _table(table.headers, table.rows, table.text_columns)
    return [_section(table.title, table.note, content)] if table.rows else []


def _side_by_side(summary: Summary) -> _Html:
    def cell(variant: Mapping[str, Any], name: str) -> _Html:
        figure, lines = variant["figures"][name], []
        if figure["p95"] is not None:
            lines.append(f"95th pct. {number(figure['p95'], figure['mean'])}")
        if gap := (variant["difference"] or {}).get(name):
            lines.append(mean_and_margin(gap, signed=True))
        small = (_tag("small", line) for line in lines)
        return _tag("div", _tag("b", mean_and_margin(figure)), *small, attributes='class="figure"')

    variants = summary["variants"]
    rows = [
        ["Runs", *(f"{len(variant['runs']):,}" for variant in variants)],
        ["Reserves on call, cost", *(number(variant["on_call_cost"]) for variant in variants)],
        *([label, *(cell(variant, name) for variant in variants)] for name, label in figure_labels(summary).items()),
    ]
    note = "Means, with their 95% confidence intervals."
    note += " Below each is the difference from the first column, on the draws that both had." * (len(variants) > 1)
    title = "Side by side" if len(variants) > 1 else "Figures"
    return _section(title, f"{note} {percentile_note(summary)}", _table(["", *_labels(variants)], rows))


def _components(variants: Variants) -> _Html:
    costs = [variant["mean_cost_by_component"] for variant in variants]
    largest = {name: max(abs(cost[name]) for cost in costs) for name in costs[0]}
    names = sorted((name for name in largest if round(largest[name])), key=lambda name: -largest[name])

    def bar(position: int, amount: float) -> _Html:
        style = f'class="bar v{position % COLOURS}" style="width:{60 * max(amount, 0) / largest[names[0]]:.1f}%"'
        return _tag("div", _tag("span", f"{round(amount):,}"), _tag("i", attributes=style), attributes='class="amount"')

    rows = [
        [name.replace("_", " ").capitalize(), *(bar(position, cost[name]) for position, cost in enumerate(costs))]
        for name in names
    ]
    table = _table(["", *_labels(variants)], rows, len(variants) + 1) if rows else _tag("p", "Nothing was spent.")
    return _section("Where the money goes", "Mean recovery cost by component. A saving is negative.", table)


def _course(summary: Summary) -> _Html:
    variants, zone = summary["variants"], summary["timezone"]
    title = f"The course of run {summary['shown_run']}"
    if not any(variant["course"] for variant in variants):
        return _section(title, "Nothing happened in it.")
    repairs = [moment for moment in variants[0]["course"] if moment["broke"]]
    dearest = sorted(repairs, key=lambda moment: -moment["cost"])[:_MOST_STEPS_SHOWN]
    rows = [
        [
            _tag("time", clock(parse_moment(moment["now"]), zone)),
            _tag("div", *(_tag("div", fault) for fault in moment["broke"])),
            *(f"{round(moment[key]):,}" for key in ("events", "crews", "holds", "opened", "cost")),
        ]
        for moment in repairs
        if moment in dearest
    ]
    headers = ("When", "What broke", "Events", "Crews changed", "Holds", "Legs opened", "Cost")
    return _section(
        title,
        f"Recovery cost as it builds up, in a run that costs about the mean. Times are those of {zone}.",
        _tag("p", *_labels(variants), attributes='class="legend"'),
        _Html(course(variants, zone)),
        *([_tag("h3", f"Its dearest repairs under “{variants[0]['name']}”"), _table(headers, rows, 2)] if rows else []),
    )


def _fragile(variants: Variants) -> _Html:
    lists = [
        _tag("details", _tag("summary", label), *_fragile_tables(variant), attributes="open" * (position < _OPEN_LISTS))
        for position, (label, variant) in enumerate(zip(_labels(variants), variants))
    ]
    note = "The cost of each repair is shared equally among the pairings that broke, and averaged over all runs."
    return _section("What breaks most often", note, *lists)


def _fragile_tables(variant: Mapping[str, Any]) -> list[_Html]:
    def tally(row: Mapping[str, Any]) -> list[str]:
        return [f"{row['share_of_runs']:.0%}", f"{round(row['mean_cost']):,}"]

    connections = [
        [
            *(row[key] for key in ("pairing", "inbound", "outbound", "airport", "kind")),
            hours_and_minutes(row["ground_minutes"]),
            *tally(row),
        ]
        for row in variant["fragile_connections"]
    ]
    pairings = [
        [row["pairing"], row["route"], _CAUSES.get(row["usual_rule"], row["usual_rule"].replace("_", " ")), *tally(row)]
        for row in variant["fragile_pairings"]
    ]
    ending, none = ("Breaks in", "Mean cost"), _tag("p", "None broke.")
    return [
        _tag("h3", "Connections"),
        _table(("Pairing", "From leg", "To leg", "At", "Kind", "On the ground", *ending), connections, 5)
        if connections
        else none,
        _tag("h3", "Pairings"),
        _table(("Pairing", "Duties", "Usual cause", *ending), pairings, 3) if pairings else none,
    ]
