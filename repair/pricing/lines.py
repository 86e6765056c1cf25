"""Pricing for rostering: a person's best lines of work, each a series of whole pairings round their fixed activities.

The search keeps one label for each seat and amount of flying, so it is not exact, and gives no bound.
"""

from typing import NamedTuple

import numpy as np

from ...model.times import LONG_AGO
from ..arrays import NONE, Floats, Ints, Mask, Record, Table
from ..jit import inner, kernel, routine
from .records import OPERATES, STEP, Access, Route, Rulebook

FLYING_STEPS = 12
PERIOD, DUTY, FLYING = range(3)
_ROUNDING = 1e-6


class Activity(Record):
    """A time that is not free: a duty, a row of the roster, or a way home."""

    duty: float = 0.0
    flying: float = 0.0
    """Minutes, as the rolling limits count them."""
    start: int = 0
    parked: int = 0
    """The end of its flight duty period. Without one, its start."""
    end: int = 0
    long_rest: int = 0
    """How long a long rest must be that begins at its end."""
    early_start_from: int = LONG_AGO
    starts_early: int = 0
    """The first time after it at which a trip may begin with an early start, and whether it begins one so."""
    night: int = NONE
    """Whether it adds to the nights in a row or ends them. NONE does neither."""
    is_disruptive: int = 0
    is_judged: int = 0
    """It is a duty of a trip, and still ahead."""


class Seat(Record):
    flying: float
    report: int
    ready: int
    """When its person could report again."""
    first: int
    last: int
    """Its rows among the activities."""
    starts_away: int


class Holder(Record):
    """A person who may be given seats."""

    load: float
    """The flying that they count as having already."""
    most_flying: float
    first: int
    last: int
    """Their fixed activities, in order."""


class RollingLimit(Record):
    quantity: int
    minutes: int
    window: int


class LineLabel(Record):
    reduced: float
    flying: float
    parent: int


class Roster(NamedTuple):
    """The people of one base and rank, and the seats on offer to them."""

    rules: Table[Rulebook]
    limits: Table[RollingLimit]
    activities: Table[Activity]
    seats: Table[Seat]
    holders: Table[Holder]
    allowed: Mask
    """By person and seat: whether they are qualified, and their fixed activities leave the time."""
    unevenness: float
    """The price of the square of a person's minutes of flying."""
    flying_step: float
    longer_wait: int
    """By how much a long rest is longer than the rest between two trips."""


class Scratch(NamedTuple):
    labels: Table[LineLabel]
    """FLYING_STEPS for each seat, and last the label of the empty line."""
    waiting: Ints
    """For each amount of flying, the best label that is ready, and then the best that has had a long rest since."""
    ends: Ints
    seats: Ints
    order: Ints


@inner
def cost_of_flying(flying: float, load: float, unevenness: float) -> float:
    return unevenness * flying * (flying + 2 * load)


@inner
def _seats_of(label: int, scratch: Scratch, count: int) -> int:
    """Add the label's seats, the last first, to the `count` that are listed. Returns how many there are then."""
    while label != len(scratch.labels) - 1:
        scratch.seats[count], label, count = label // FLYING_STEPS, scratch.labels[label].parent, count + 1
    return count


@inner
def _in_order(count: int, holder: Holder, roster: Roster, scratch: Scratch) -> int:
    """Merge the activities of the listed seats with the person's own. Returns how many they are."""
    own, size = holder.first + 0, 0
    for place in range(count - 1, -1, -1):
        seat = roster.seats[scratch.seats[place]]
        for row in range(seat.first, seat.last):
            while own < holder.last and roster.activities[own].start <= roster.activities[row].start:
                scratch.order[size], own, size = own, own + 1, size + 1
            scratch.order[size], size = row, size + 1
    for row in range(own, holder.last):
        scratch.order[size], size = row, size + 1
    return size


@inner
def _is_within(limit: RollingLimit, place: int, roster: Roster, order: Ints) -> bool:
    last, total = roster.activities[order[place]], 0.0
    since = (last.end if limit.quantity == DUTY else last.parked) - limit.window
    for earlier in range(place + 1):
        one = roster.activities[order[earlier]]
        end = one.end if limit.quantity == DUTY else one.parked
        if end > max(since, one.start):
            minutes = one.duty if limit.quantity == DUTY else one.flying
            minutes = end - one.start if limit.quantity == PERIOD else minutes
            total += minutes * (end - max(one.start, since)) / (end - one.start)
    return total <= limit.minutes + _ROUNDING


@routine
def _is_legal(count: int, holder: Holder, roster: Roster, scratch: Scratch) -> bool:
    """Whether the regulation allows the last of the listed seats, and the person's own trips after it."""
    rules, since = roster.rules[0], roster.seats[scratch.seats[0]].report
    free_from, rested_at, early_from, needed, nights, disruptive = LONG_AGO, LONG_AGO, LONG_AGO, 0, 0, 0
    for place in range(_in_order(count, holder, roster, scratch) if len(roster.limits) else 0):
        one = roster.activities[scratch.order[place]]
        rest = one.start - free_from
        if rest >= max(needed, rules.longer_rest if disruptive > rules.max_disruptive else 0):
            rested_at, disruptive = one.start, 0
        nights = 0 if rest >= rules.long_rest or one.night == 0 else nights
        nights, disruptive = nights + (one.night == 1), disruptive + one.is_disruptive
        if one.is_judged and one.start >= since:
            operates = one.parked > one.start
            if one.end - rested_at > rules.release_within or (operates and one.start - rested_at > rules.report_within):
                return False
            if (one.night == 1 and nights > rules.max_nights) or (one.starts_early and one.start < early_from):
                return False
            for limit in roster.limits:
                if (operates or limit.quantity == DUTY) and not _is_within(limit, place, roster, scratch.order):
                    return False
        early_from = max(early_from, one.early_start_from)
        if one.end > free_from:
            free_from, needed = one.end, one.long_rest
    return True


@inner
def _let_wait(
    place: int, until: int, first: int, allowed: Mask, roster: Roster, access: Access, scratch: Scratch
) -> int:
    """Take in the labels of the seats from `place` in order of readiness, as far as `until`. Returns the next place."""
    while roster.seats[access.by_arrival[place]].ready <= until:
        seat = access.by_arrival[place]
        for step in range(FLYING_STEPS if allowed[seat] else 0):
            label, rival = seat * FLYING_STEPS + step, scratch.waiting[first + step]
            if scratch.labels[label].reduced < (np.inf if rival == NONE else scratch.labels[rival].reduced):
                scratch.waiting[first + step] = label
        place += 1
    return place


@routine
def _extend(parent: int, node: int, dual: float, holder: Holder, roster: Roster, scratch: Scratch) -> None:
    old, seat = scratch.labels[parent], roster.seats[node]
    flying = old.flying + seat.flying
    gain = dual - cost_of_flying(seat.flying, holder.load + old.flying, roster.unevenness)
    new = scratch.labels[node * FLYING_STEPS + min(int(flying / roster.flying_step), FLYING_STEPS - 1)]
    if gain > 0 and old.reduced - gain < new.reduced and flying <= holder.most_flying:
        scratch.seats[0] = node
        if _is_legal(_seats_of(parent, scratch, 1), holder, roster, scratch):
            new.reduced, new.flying, new.parent = old.reduced - gain, flying, parent


@inner
def _keep_best(node: int, ceiling: float, scratch: Scratch) -> None:
    """`ends` has the best labels under the ceiling, at most one for each last seat, the best first."""
    labels, best = scratch.labels, node * FLYING_STEPS
    for label in range(best, best + FLYING_STEPS):
        best = label if labels[label].reduced < labels[best].reduced else best
    for place in range(len(scratch.ends) if labels[best].reduced < ceiling else 0):
        if best != NONE and (scratch.ends[place] == NONE or labels[best].reduced < labels[scratch.ends[place]].reduced):
            scratch.ends[place], best = best, scratch.ends[place]


@routine
def _search(person: int, ceiling: float, duals: Floats, roster: Roster, access: Access, scratch: Scratch) -> int:
    """Returns how many seats it looked at."""
    holder, allowed, empty = roster.holders[person], roster.allowed[person], len(scratch.labels) - 1
    ready = rested = looked_at = 0
    for place in range(len(scratch.waiting)):
        scratch.waiting[place] = NONE
    for place in range(len(scratch.ends)):
        scratch.ends[place] = NONE
    for node in access.by_departure:
        if not allowed[node]:
            continue
        seat, looked_at = roster.seats[node], looked_at + 1
        ready = _let_wait(ready, seat.report, 0, allowed, roster, access, scratch)
        rested = _let_wait(rested, seat.report - roster.longer_wait, FLYING_STEPS, allowed, roster, access, scratch)
        for step in range(FLYING_STEPS):
            scratch.labels[node * FLYING_STEPS + step].reduced = np.inf
        dual = float(duals[node])
        _extend(empty, node, dual, holder, roster, scratch)
        for step in range(0 if seat.starts_away else FLYING_STEPS):
            best, best_rested = scratch.waiting[step], scratch.waiting[FLYING_STEPS + step]
            if best != NONE:
                _extend(best, node, dual, holder, roster, scratch)
            if best_rested != NONE and best_rested != best:
                _extend(best_rested, node, dual, holder, roster, scratch)
        _keep_best(node, ceiling, scratch)
    return looked_at


@kernel
def find_lines(
    chosen: Ints,
    ceilings: Floats,
    duals: Floats,
    roster: Roster,
    access: Access,
    scratch: Scratch,
    routes: Table[Route],
    steps: Ints,
) -> tuple[int, int, int]:
    """Fill in the sources, lengths and steps of routes. Returns the sizes of both arrays, and the seats looked at.

    People who are alike would all find the same line. So each person's gain comes off the `duals` of their best one.
    """
    found, used, work = 0, 0, 0
    for person in chosen:
        ceiling = float(ceilings[person])
        work += _search(person, ceiling, duals, roster, access, scratch)
        for place in range(len(scratch.ends)):
            end = scratch.ends[place]
            if end == NONE:
                break
            count = _seats_of(end, scratch, 0)
            routes[found].source, routes[found].length = person, count
            for position in range(count):
                node = scratch.seats[count - 1 - position]
                steps[used + position] = node * STEP + OPERATES
                duals[node] -= (ceiling - scratch.labels[end].reduced) / count if place == 0 else 0.0
            found, used = found + 1, used + count
    return found, used, work
