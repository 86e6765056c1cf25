"""The report's charts, as inline SVG. A variant has the same colour in all of them."""

from collections.abc import Mapping, Sequence
from html import escape
from itertools import accumulate
from typing import Any

from ...formats import parse_moment
from ...formats.axes import Scale, money_axis, short
from ...model.times import HOUR, to_datetime, utc_offset
from .wording import number

Variants = Sequence[Mapping[str, Any]]

COLOURS = 8
_WIDTH, _LEFT, _RIGHT = 960, 56, 920
_BINS = 60
_ROW, _BARS = 104, 58
_COURSE_TOP, _COURSE_BOTTOM, _NEWS_HEIGHT = 12, 232, 34
_HOURS_BETWEEN_TICKS = (1, 2, 3, 6, 12, 24, 48, 96, 168, 336, 1344)


def _text(x: float, y: float, text: str, style: str = "tick") -> str:
    return f'<text x="{x}" y="{y}" class="{style}">{escape(text)}</text>'


def _line(x: float, y: float, to_x: float, to_y: float, style: str = "grid") -> str:
    return f'<path d="M{x} {y}L{to_x} {to_y}" class="{style}"/>'


def _bar(x: float, floor: float, width: float, height: float, style: str, tip: str) -> str:
    place = f'x="{x:.1f}" y="{floor - height:.1f}" width="{width:.1f}" height="{height:.1f}"'
    return f'<rect {place} class="{style}"><title>{escape(tip)}</title></rect>'


def _svg(parts: Sequence[str], height: float, label: str) -> str:
    frame = f'viewBox="0 0 {_WIDTH} {height}" role="img" aria-label="{label}"'
    return f'<div class="wide"><svg {frame}>{"".join(parts)}</svg></div>'


def distributions(variants: Variants) -> str:
    """A histogram of recovery cost for each variant, on one axis."""
    costs = [[run["recovery_cost"] for run in variant["runs"]] for variant in variants]
    across, ticks = money_axis([cost for own in costs for cost in own], _WIDTH - _RIGHT, _RIGHT)
    width, bottom = (across.high - across.low) / _BINS, _ROW * len(variants)
    counts = [[0] * _BINS for _ in variants]
    for own, bins in zip(costs, counts):
        for cost in own:
            bins[min(int((cost - across.low) / width), _BINS - 1)] += 1
    tallest = max(max(bins) / len(own) for bins, own in zip(counts, costs))
    parts = [
        _line(across(tick), 0, across(tick), bottom) + _text(across(tick), bottom + 16, short(tick)) for tick in ticks
    ]
    for row, (variant, bins) in enumerate(zip(variants, counts)):
        floor, figure = _ROW * (row + 1) - 16, variant["figures"]["recovery_cost"]
        parts += [_text(across.start + 6, _ROW * row + 18, variant["name"], "name")]
        for index, count in ((index, count) for index, count in enumerate(bins) if count):
            low = across.low + index * width
            tip = f"{number(low)} to {number(low + width)}: {count} of {len(variant['runs'])} runs"
            size, height = across(low + width) - across(low) - 1, _BARS * count / len(variant["runs"]) / tallest
            parts += [_bar(across(low), floor, size, max(height, 2), f"v{row % COLOURS}", tip)]
        parts += [_line(across.start, floor, across.end, floor, "axis"), _markers(figure, across, floor)]
    return _svg(parts, bottom + 24, "Distribution of recovery cost")


def _markers(figure: Mapping[str, Any], across: Scale, floor: float) -> str:
    level, tail = floor + 8, None if figure["p95"] is None else across(figure["p95"])
    ends = (
        []
        if figure["low"] is None
        else [across(min(max(figure[end], across.low), across.high)) for end in ("low", "high")]
    )
    interval = _line(ends[0], level, ends[1], level, "interval") if ends else ""
    mean = f'<circle cx="{across(figure["mean"])}" cy="{level}" r="4" class="mean"/>'
    return interval + mean + ("" if tail is None else _line(tail, floor - _BARS, tail, level + 4, "tail"))


def course(variants: Variants, zone: str) -> str:
    """Recovery cost as it builds up in one run, above the news that came."""
    lines = [_running_totals(variant["course"]) for variant in variants]
    times = [time for line in lines for time, _ in line]
    across = Scale(min(times) - HOUR, max(times) + HOUR, _LEFT, _RIGHT)
    up, ticks = money_axis([total for line in lines for _, total in line], _COURSE_BOTTOM, _COURSE_TOP)
    floor = _COURSE_BOTTOM + _NEWS_HEIGHT + 12
    parts = [
        _line(_LEFT, up(tick), _RIGHT, up(tick)) + _text(_LEFT - 8, up(tick) + 4, short(tick), "side") for tick in ticks
    ]
    parts += [_text(across(time), floor + 18, label) for time, label in _clock_ticks(across, zone)]
    parts += [_text(_LEFT - 8, floor - 6, "news", "side"), _line(_LEFT, floor, _RIGHT, floor, "axis")]
    busiest = max((moment["events"] for moment in variants[0]["course"]), default=0) or 1
    for moment in variants[0]["course"]:
        time, height = parse_moment(moment["now"]), 2 + (_NEWS_HEIGHT - 2) * moment["events"] / busiest
        parts += [_bar(across(time) - 1, floor, 2, height, "news", f"{clock(time, zone)}, events: {moment['events']}")]
    for row, line in reversed(list(enumerate(lines))):
        steps = "".join(f"H{across(time)}V{up(total)}" for time, total in line)
        parts += [f'<path d="M{_LEFT} {up(0)}{steps}H{_RIGHT}" class="course v{row % COLOURS}"/>']
    return _svg(parts, floor + 26, "Recovery cost in the course of one run")


def _running_totals(moments: Sequence[Mapping[str, Any]]) -> list[tuple[int, float]]:
    totals = accumulate(moment["cost"] for moment in moments)
    return [(parse_moment(moment["now"]), total) for moment, total in zip(moments, totals)]


def _clock_ticks(across: Scale, zone: str) -> list[tuple[int, str]]:
    start, end = int(across.low), int(across.high)
    step = HOUR * next(
        (hours for hours in _HOURS_BETWEEN_TICKS if hours * HOUR * 9 >= end - start), _HOURS_BETWEEN_TICKS[-1]
    )
    first = start + -(start + utc_offset(start, zone)) % step
    return [(time, clock(time, zone)) for time in range(first, end, step)]


def clock(time: int, zone: str) -> str:
    return f"{to_datetime(time, zone):%d %b %H:%M}".lstrip("0")
