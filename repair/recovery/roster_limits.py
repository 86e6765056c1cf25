"""What one person's roster allows on one trip, in the terms of pricing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from ...model import Operation, Pairing
from ...model.pairing import period_end
from ...model.regulations import REGULATIONS, Cumulative, Quantity
from ...model.rostering.context import RosterContext, roster_context
from ...model.rules.yearly_flying import year_start
from ...model.spans import Span, Spans
from ...model.times import DAY, HOUR, LONG_AGO, NEVER, local_minute_of_day


class StartWindow(NamedTuple):
    """The fields of pricing's `Window`."""

    first: int
    last: int
    end_by: int
    long_rest_end: int
    nights: int
    night_sectors: int
    disruptive_duties: int


class RollingLimit(NamedTuple):
    minutes: float
    of_flying: bool
    window: int = 0
    history: tuple[Span, ...] = ()

    @property
    def surely_left(self) -> int:
        return int(self.minutes - sum(span.minutes for span in self.history) // 1 - bool(self.history))


class LongRest(NamedTuple):
    """The next trip needs a long rest after this one."""

    home_by: int
    """The latest release at base that leaves room for it."""
    needed_after: int
    """If the next trip ends by this time, it needs none."""


@dataclass(frozen=True, slots=True)
class RosterLimits:
    context: RosterContext
    windows: Sequence[StartWindow]
    """A trip that has begun has none."""
    end_by: int
    limits: Sequence[RollingLimit]
    called_from: int
    busy_until: int
    previous: str
    ready: int
    """The trip before this one, and the earliest report while that stays as it is."""
    following: str
    home_by: int
    """The trip after it, and the latest release at base while that stays as it is."""
    long_rest: LongRest | None


def rest_between_trips(operation: Operation) -> int:
    rules = operation.settings.rules
    return max(rules.min_rest_at_base, REGULATIONS[rules.regulation].rest_at_base)


def roster_limits(operation: Operation, trip: Pairing, on_call_from: int | None = None) -> RosterLimits | None:
    """`on_call_from` is the start of the reserve row of a trip that nobody has been called for yet."""
    if (context := roster_context(operation, trip, on_call_from)) is None:
        return None
    settings, promised = operation.settings, operation.published.get(trip.id)
    report = trip.duties[0].report if trip.duties else promised.report if promised else on_call_from
    report = operation.now if report is None else report
    begun, called = bool(trip.duties) and report <= operation.now, context.start_at(report).called_from
    if promised:
        first, last = promised.report - settings.recovery.max_early, promised.release + settings.recovery.max_late
        end = last
    else:
        first, last = next((window for window in context.reserve_windows if window[0] == called), (report, LONG_AGO))
        end = max(last, report) + settings.rules.max_away + settings.recovery.max_late
    misplaced = trip.base != context.person.base or (trip.start != trip.base and context.last_release != LONG_AGO)
    may_fly = not (misplaced or context.has_later_trip_begun) and (promised is not None or called is not None)
    ready = max([context.ready, *(one.end + one.rest for one in context.work if one.kind == "trip")])
    limits = list(_rolling_limits(operation, trip, context, max(min(first, report), operation.now), end, last))
    if begun:
        start, windows = context.start_at(report), []
        end_by = _clear_until(context, report) if may_fly and report >= context.ready else LONG_AGO
        limits += [RollingLimit(0, True)] if start.rest and start.rest[1] < start.rest[0] else []
    else:
        windows, end_by = list(_windows(context, first, last, ready, operation.now)) if may_fly else [], NEVER
    earlier = [one.id for one in operation.trips_of(trip.person) if one.id != trip.id and one.duties[0].report < report]
    home_by, long_rest = (NEVER, None) if context.has_later_trip_begun else _home_by(operation, trip, context, report)
    return RosterLimits(
        context,
        windows,
        end_by,
        limits,
        NEVER if called is None else called,
        context.start_at(report if begun or called is None else called + 1).carried.busy_until,
        earlier[-1] if earlier else "",
        LONG_AGO if begun else ready,
        context.next_trip.id if context.next_trip else "",
        home_by,
        long_rest,
    )


def windows_in_common(one: Sequence[StartWindow], other: Sequence[StartWindow]) -> list[StartWindow]:
    """For two people who report together."""
    return [
        StartWindow(max(a.first, b.first), *map(min, a[1:4], b[1:4]), *map(max, a[4:], b[4:]))
        for a in one
        for b in other
        if max(a.first, b.first) <= min(a.last, b.last)
    ]


def _clear_until(context: RosterContext, report: int) -> int:
    return next((start for start, end in context.forbidden if end > report), NEVER)


def _windows(context: RosterContext, first: int, last: int, ready: int, now: int) -> Iterator[StartWindow]:
    """A report before `ready` needs the trip before to change, so then only what that has begun is counted."""
    begun = [one for one in context.work if one.kind != "way_home" and (one.kind != "trip" or one.start <= now)]
    sooner, regulation = replace(context, work=begun, _starts={}), REGULATIONS[context.settings.rules.regulation]
    moments = {first, ready, context.sick_until, *(moment for span in context.forbidden for moment in span)}
    for one in context.work:
        rests = one.rest, regulation.long_rest, regulation.longer_rest
        moments |= {one.start + 1, *(one.end + rest for rest in rests)}
    if regulation.max_disruptive != NEVER:
        # The rest that is needed depends on the hour of the report, and on the local nights before it.
        midnight = first - local_minute_of_day(first, context.zone)
        moments |= {
            day + hour * HOUR for day in range(midnight, min(last, first + 3 * DAY), DAY) for hour in range(5, 9)
        }
    starts, kept = sorted(moment for moment in moments if first <= moment <= last), None
    for moment, following in zip(starts, [*starts[1:], last + 1]):
        start, end_by = (context if moment >= ready else sooner).start_at(moment), _clear_until(context, moment)
        if moment < context.sick_until or end_by <= moment or (start.rest and start.rest[1] < start.rest[0]):
            continue
        rested, nights, sectors, _, disruptive, _ = start.carried
        window = StartWindow(
            moment, following - 1, end_by, NEVER if rested == moment else rested, nights, sectors, disruptive
        )
        if kept and kept.last + 1 == moment and kept[2:] == window[2:]:
            window = window._replace(first=kept.first)
        elif kept:
            yield kept
        kept = window
    if kept:
        yield kept


def _rolling_limits(
    operation: Operation, trip: Pairing, context: RosterContext, first: int, end: int, last_report: int
) -> Iterator[RollingLimit]:
    """Those that could bind on a leg that lands between `first` and `end`."""
    rules, recovery = operation.settings.rules, operation.settings.recovery
    regulation, duties = REGULATIONS[rules.regulation], rules.max_duties + recovery.extra_duties
    found = []
    for limit in regulation.cumulative:
        spans = {"period": context.periods, "duty": context.duties, "flying": context.flying}[limit.quantity]
        near = spans.touching(first - limit.window, end)
        if limit.quantity == "duty":
            on_call = (
                (row.start, min(row.end, last_report))
                for row in context.on_call.touching(first - limit.window, last_report)
            )
            near += [Span(start, until, regulation.reserve_duty_share * (until - start)) for start, until in on_call]
        cut = tuple(
            span for span in near if span.start < span.end and (span.start < end - limit.window or span.end > first)
        )
        inside = sum(span.minutes for span in near) - sum(span.minutes for span in cut)
        found.append(RollingLimit(limit.limit - inside, limit.quantity == "flying", limit.window, cut))
        if context.next_trip and (left := _left_by_later_trips(operation, trip, context, limit, end)) is not None:
            found.append(RollingLimit(left, limit.quantity == "flying"))
    for year in regulation.yearly:
        flown = context.minutes("flying", year_start(year, first, context.zone), end, first)
        found.append(RollingLimit(year.limit - flown, True))
    most = {True: duties * rules.max_flying, False: duties * rules.max_duty + recovery.duty_extension}
    return (limit for limit in found if limit.surely_left < most[limit.of_flying])


def _left_by_later_trips(
    operation: Operation, trip: Pairing, context: RosterContext, limit: Cumulative, end: int
) -> float | None:
    """What the trip has now, and the least margin in a later trip's window that it could reach into."""
    assert context.next_trip
    since, own = context.next_trip.duties[0].report, _spans(operation, [trip], limit.quantity)
    others = (one for one in operation.trips_of(trip.person) if one.id != trip.id and one.duties[0].report >= since)
    later = _spans(operation, list(others), limit.quantity)
    planned = Spans([*own, *later])
    totals = [
        planned.within(span.end - limit.window, span.end)
        + context.minutes(limit.quantity, span.end - limit.window, span.end, since)
        for span in later
        if span.end > operation.now and span.end - limit.window < end
    ]
    return sum(span.minutes for span in own) + max(limit.limit - max(totals), 0) if totals else None


def _spans(operation: Operation, trips: Sequence[Pairing], quantity: Quantity) -> list[Span]:
    legs, duties = operation.legs, [duty for trip in trips for duty in trip.duties]
    if quantity == "flying":
        times = [(legs[leg].departure, legs[leg].arrival) for duty in duties for leg, flies in duty.legs if flies]
    else:
        times = [(duty.report, duty.release if quantity == "duty" else period_end(duty, legs)) for duty in duties]
    return [Span(start, end, end - start) for start, end in times if end > start]


def _home_by(operation: Operation, trip: Pairing, context: RosterContext, report: int) -> tuple[int, LongRest | None]:
    """The time between the two trips may be the long rest that the next one needs."""
    if (following := context.next_trip) is None:
        return NEVER, None
    regulation, start = REGULATIONS[operation.settings.rules.regulation], following.duties[0].report
    if following.id not in operation.published:
        rows = (
            operation.roster[trip.person].touching("reserve", start - 1, start + 1)
            if trip.person in operation.roster
            else []
        )
        start = max((row.start for row in rows if row.start <= start), default=start)
    since, last = context.start_at(report).carried.long_rest_end, following.duties[-1]
    latest = since + min(regulation.report_within + last.release - last.report, regulation.release_within)
    is_within_trip = any(b.report - a.release >= regulation.long_rest for a, b in pairwise(trip.duties))
    home_by = start - rest_between_trips(operation)
    if last.release <= latest or is_within_trip:
        return home_by, None
    rested_by = min(home_by, start - regulation.long_rest)
    has_it = not trip.duties or trip.duties[-1].release <= rested_by
    return rested_by if has_it else home_by, LongRest(rested_by, latest)
