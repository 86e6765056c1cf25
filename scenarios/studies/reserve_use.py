"""How many reserves are on call, how many a run calls, and whether they run out."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from ...model import Operation, reserves_left
from ...model.audit import reserves_used
from ...model.times import DAY, local_day
from .reserve_levels import reserve_rows

Pool = tuple[str, str]
"""A base and a rank. The rank of whole crews is blank."""


class ReserveUse(NamedTuple):
    base: str
    rank: str
    called: int
    ran_out: bool


def on_call(operation: Operation, days: Sequence[int]) -> dict[Pool, int]:
    """Reserves on call, added up over those days."""
    bases, ranks = operation.settings.bases, operation.settings.ranks
    if not operation.people:
        return {(code, ""): base.reserves_per_day * len(days) for code, base in bases.items()}
    rows = {pool: reserve_rows(operation, *pool) for pool in product(bases, ranks)}
    return {pool: sum(len(by_day[day]) for day in days) for pool, by_day in rows.items()}


def crew_days_on_call(operation: Operation, days: Sequence[int]) -> float:
    """A person counts for the rank's share of a crew."""
    ranks, pools = operation.settings.ranks, on_call(operation, days)
    return round(sum(count * (ranks[rank].share if rank else 1) for (_, rank), count in pools.items()), 6)


def reserve_use(start: Operation, end: Operation, days: Sequence[int]) -> list[ReserveUse]:
    """Of each pool. Calls count on any day, and running out on those days."""
    crews = (end.pairings[crew] for crew in end.reserves - start.reserves)
    called = Counter((crew.base, end.people[crew.person].rank if crew.person else "") for crew in crews)
    empty = _without_people(start, end, days) if end.people else _without_crews(end, days)
    return [ReserveUse(*pool, called[pool], pool in empty) for pool in on_call(start, days)]


def _without_crews(end: Operation, days: Sequence[int]) -> set[Pool]:
    used, bases = reserves_used(end), end.settings.bases
    return {(base, "") for (base, day), count in used.items() if day in days and count >= bases[base].reserves_per_day}


def _without_people(start: Operation, end: Operation, days: Sequence[int]) -> set[Pool]:
    """Pools with an hour for which somebody was on call at the start, and in the end all were called or sick."""
    if not days:
        return set()
    rostered, left = (
        {(one.base, one.rank, one.hour) for one in reserves_left(operation, (days[0] - 1) * DAY, (days[-1] + 2) * DAY)}
        for operation in (start, replace(end, now=start.now))
    )
    bases = start.settings.bases
    gaps = (gap for gap in rostered - left if gap[0] in bases)
    return {(base, rank) for base, rank, hour in gaps if local_day(hour, bases[base].timezone) in days}
