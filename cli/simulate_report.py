"""What `recrew simulate` prints."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..scenarios.studies import wording
from ..scenarios.studies.report import REPORT_FILE
from ..scenarios.studies.wording import Summary, mean_and_margin, number
from .output import print_table, say


def print_summary(summary: Summary, out: Path) -> None:
    for variant in summary["variants"]:
        _print_variant(summary, variant)
        say()
    for table in (wording.reserve_table(summary), wording.comparison_table(summary)):
        if table.rows:
            print_table(table.headers, table.rows, f"{table.title}. {table.note}")
            say()
    say(f"{wording.runs_note(summary)} {wording.percentile_note(summary)}".strip())
    say(wording.verdict(summary))
    say(f"Wrote {out / REPORT_FILE}, with the figures beside it as JSON and CSV.")


def _print_variant(summary: Summary, variant: Mapping[str, Any]) -> None:
    labels, gaps = wording.figure_labels(summary), variant["difference"]
    figures = [variant["figures"][name] for name in labels]
    columns = {
        f"{variant['name']}, runs: {len(variant['runs']):,}": list(labels.values()),
        "mean (95% interval)": [mean_and_margin(figure) for figure in figures],
    }
    if figures[0]["p95"] is not None:
        columns["95th percentile"] = [number(figure["p95"], figure["mean"]) for figure in figures]
    if gaps:
        columns[f"against {summary['variants'][0]['name']}"] = [mean_and_margin(gaps[name], True) for name in labels]
    print_table(list(columns), zip(*columns.values()))
