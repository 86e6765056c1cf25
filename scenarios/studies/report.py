"""A study's files."""

import json
from pathlib import Path
from typing import Any

from ...formats import write_atomically
from ...formats.tables.rows import csv_text
from .estimates import Interval
from .page import render_page
from .wording import Summary

REPORT_FILE = "report.html"


def write_report(summary: Summary, subject: str, folder: Path) -> None:
    """results.json, four CSV files and report.html. `subject` names the airline."""
    variants = summary["variants"]
    runs = [(variant["name"], *run.values()) for variant in variants for run in variant["runs"]]
    figures = [
        (variant["name"], name, *figure.values(), *_cells((variant["difference"] or {}).get(name)))
        for variant in variants
        for name, figure in variant["figures"].items()
    ]
    headers = ("variant", "figure", "mean", "low", "high", "p95", *_headers("difference"))
    write_atomically(folder / "results.json", json.dumps(summary, indent=1) + "\n")
    write_atomically(folder / "summary.csv", csv_text(headers, figures))
    write_atomically(folder / "runs.csv", csv_text(("variant", *variants[0]["runs"][0]), runs))
    write_atomically(folder / "comparisons.csv", _comparisons_csv(summary))
    write_atomically(folder / "reserves.csv", _reserves_csv(summary))
    write_atomically(folder / REPORT_FILE, render_page(summary, subject))


def _comparisons_csv(summary: Summary) -> str:
    return _csv(
        summary["comparisons"], ("variant", "neighbour", "runs", "cheaper"), ("difference", "saving_per_crew_day")
    )


def _reserves_csv(summary: Summary) -> str:
    rows = [{"variant": variant["name"], **use} for variant in summary["variants"] for use in variant["reserve_use"]]
    return _csv(rows, ("variant", "base", "rank", "on_call_per_day"), ("called", "ran_out"))


def _csv(rows: list[dict[str, Any]], plain: tuple[str, ...], intervals: tuple[str, ...]) -> str:
    cells = ([*(row[key] for key in plain), *(cell for key in intervals for cell in _cells(row[key]))] for row in rows)
    return csv_text([*plain, *(header for key in intervals for header in _headers(key))], cells)


def _headers(name: str) -> tuple[str, ...]:
    return name, f"{name}_low", f"{name}_high"


def _cells(figure: Interval | None) -> tuple[float | None, ...]:
    return (figure["mean"], figure["low"], figure["high"]) if figure else (None, None, None)
