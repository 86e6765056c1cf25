"""Variants with more or fewer reserves: whole crews in the settings, or people in the roster."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, product

from ...formats.settings.keys import KEYS
from ...formats.values import listed, shown
from ...model import InputError, Operation, Person, RosterRow
from ...model.regulations import REGULATIONS
from ...model.times import DAY, HOUR, local_day, local_minute_of_day
from ..disruptions.stage import Stage
from ..local_times import local_time
from ..rosters import RESERVE_CYCLE, RESERVE_DAYS, RESERVE_HOURS

RESERVE_KEYS = ("reserves_per_day", "extra_reserves")
"""The number on call each day, and a change to that number."""

_MOST = int(KEYS["bases"]["reserves_per_day"].most)

_Shift = tuple[int, int]
"""A reserve row's start, in minutes of the base's day, and its length."""


def with_reserves(operation: Operation, key: str, value: object) -> Operation:
    """`key` may begin with a base, a rank or both. `value` counts people of that rank, or else whole crews."""
    *place, name = key.split(".")
    is_change, settings = name == "extra_reserves", operation.settings
    least = -_MOST if is_change else 0
    if type(value) is not int or not least <= value <= _MOST:
        raise InputError(f"{name} must be a whole number from {least:,} to {_MOST:,}, not {shown(value)}")
    bases, rank = _bases_and_rank(operation, place)
    if not operation.people:
        levels = {code: max(value + is_change * settings.bases[code].reserves_per_day, 0) for code in bases}
        changed = {code: replace(settings.bases[code], reserves_per_day=level) for code, level in levels.items()}
        return replace(operation, settings=replace(settings, bases={**settings.bases, **changed}))
    days = Stage(operation).days(None, "all")
    seats = {rank: 1} if rank else {title: one.seats for title, one in settings.ranks.items()}
    for base, title in product(bases, seats):
        pool = _ReservePool(operation, base, title)
        wanted = {day: max(value * seats[title] + is_change * len(pool.rows[day]), 0) for day in days}
        operation = pool.resized(wanted)
    return operation


def _bases_and_rank(operation: Operation, place: Sequence[str]) -> tuple[list[str], str]:
    bases, ranks = operation.settings.bases, {name.upper(): name for name in operation.settings.ranks}
    words = [word.upper() for word in place if word not in ("bases", "ranks")]
    base = words.pop(0) if words and words[0] in bases and place[0] != "ranks" else ""
    rank = ranks[words.pop(0)] if words and words[0] in ranks else ""
    if words:
        of_rank = f", a rank ({listed(ranks.values())}) or both, in that order" if ranks else ""
        raise InputError(f"{shown(words[0])} is out of place; begin with a base ({listed(bases)}){of_rank}")
    if rank and not operation.people:
        raise InputError("the reserves of one rank are people, so they need a roster")
    return [base] if base else list(bases), rank


def reserve_rows(operation: Operation, base: str, rank: str) -> defaultdict[int, list[RosterRow]]:
    """Those that are not over, by the base's date of their start."""
    zone, rows = operation.settings.bases[base].timezone, defaultdict(list)
    for person, own in operation.roster.items():
        if (operation.people[person].base, operation.people[person].rank) == (base, rank):
            for row in (row for row in own if row.activity == "reserve" and _times(row)[1] > operation.now):
                rows[local_day(_times(row)[0], zone)].append(row)
    return rows


def _times(row: RosterRow) -> tuple[int, int]:
    return row.start or 0, row.end or 0


class _ReservePool:
    """The reserves of one base and rank. A larger pool holds all of a smaller one, to keep paired runs alike."""

    def __init__(self, operation: Operation, base: str, rank: str) -> None:
        self.rows = reserve_rows(operation, base, rank)
        self._operation, self._base, self._rank = operation, base, rank
        self._zone = operation.settings.bases[base].timezone
        self._regulation = REGULATIONS[operation.settings.rules.regulation]

    def resized(self, wanted: dict[int, int]) -> Operation:
        operation = self._operation
        surplus = {row for day, count in wanted.items() for row in self._surplus(self.rows[day], count)}
        people = sorted({row.person for row in surplus})
        roster = {person: [row for row in operation.roster[person] if row not in surplus] for person in people}
        hired = dict(self._hire({day: count - len(self.rows[day]) for day, count in wanted.items()}))
        roster |= {person.id: rows for person, rows in hired.items()}
        return operation.evolve(people={person.id: person for person in hired}, roster=roster)

    def _surplus(self, rows: list[RosterRow], count: int) -> list[RosterRow]:
        """From the fullest shift first. A row stays if it has begun, or if its person has been called from it."""
        places, order = Counter[int](), {}
        for row in sorted(rows, key=lambda row: row.person):
            places[start := _times(row)[0]] += 1
            order[row] = not self._is_fixed(row), places[start], start
        return [row for row in sorted(order, key=order.__getitem__)[count:] if not self._is_fixed(row)]

    def _is_fixed(self, row: RosterRow) -> bool:
        operation, (start, end) = self._operation, _times(row)
        called = (trip for trip in operation.trips_of(row.person) if trip.id in operation.reserves)
        return start <= operation.now or any(start <= trip.duties[0].report <= end for trip in called)

    def _hire(self, missing: dict[int, int]) -> Iterator[tuple[Person, list[RosterRow]]]:
        """Made-up people with no history. Each is on call for a few days in a row, and then has days off."""
        shifts = self._usual_shifts()
        staffed = {day: Counter(map(self._shift_of, self.rows[day])) for day in missing}
        for place in range(max(missing.values())):
            blocks: list[list[tuple[int, int]]] = []
            for day in (day for day, count in missing.items() if count > place):
                starts = {shift: local_time(day, shift[0], self._zone) for shift in shifts}
                ahead = [shift for shift in shifts if starts[shift] + shift[1] > self._operation.now]
                if shift := min(ahead, key=staffed[day].__getitem__, default=None):
                    staffed[day][shift] += 1
                    row = max(starts[shift], self._operation.now), starts[shift] + shift[1]
                    if not (blocks and self._may_follow(blocks[-1], row[0])):
                        blocks.append([])
                    blocks[-1].append(row)
            for block in blocks:
                person = self._person(place, local_day(block[0][0], self._zone) - min(missing))
                yield person, self._rows_of(person.id, block)

    def _may_follow(self, block: list[tuple[int, int]], start: int) -> bool:
        return len(block) < RESERVE_DAYS and self._regulation.rest_at_base <= start - block[-1][1] < DAY

    def _usual_shifts(self) -> list[_Shift]:
        """The base's two commonest, over all ranks so that whole crews can be called, and cut to a legal length."""
        pools = (reserve_rows(self._operation, self._base, rank) for rank in self._operation.settings.ranks)
        known = Counter(sorted(self._shift_of(row) for pool in pools for rows in pool.values() for row in rows))
        shifts = [shift for shift, _ in known.most_common(len(RESERVE_HOURS))]
        return sorted(shifts) or [(first * HOUR, (last - first) * HOUR) for first, last in RESERVE_HOURS]

    def _shift_of(self, row: RosterRow) -> _Shift:
        start, end = _times(row)
        return local_minute_of_day(start, self._zone), min(end - start, self._regulation.max_reserve)

    def _person(self, place: int, day: int) -> Person:
        """They take the fleets of the base's people in turn."""
        people, name = self._operation.people, f"EXTRA-{self._base}-{self._rank}-{place + 1}-{day + 1}"
        while name in people:
            name += "+"
        peers = Counter(one.fleets for one in people.values() if (one.base, one.rank) == (self._base, self._rank))
        fleets = sorted(peers, key=lambda one: (-peers[one], sorted(one))) or [frozenset[str]()]
        return Person(name, self._rank, self._base, fleets=fleets[place % len(fleets)])

    def _rows_of(self, person: str, block: list[tuple[int, int]]) -> list[RosterRow]:
        first_free = local_day(block[-1][1] - 1, self._zone) + 1
        days = range(first_free, first_free + RESERVE_CYCLE - RESERVE_DAYS + 1)
        midnights = (local_time(day, 0, self._zone) for day in days)
        off = [RosterRow(person, "off", start, end) for start, end in pairwise(midnights)]
        return [*(RosterRow(person, "reserve", start, end) for start, end in block), *off]
