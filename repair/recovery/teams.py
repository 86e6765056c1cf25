"""Who is in each source. People who share a trip are one source, until the search parts them.

That keeps a repair with a roster about as small as one of whole crews, and keeps people together unless parting pays.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from itertools import pairwise

import numpy as np

from ...model import Pairing
from ...model.times import HOUR, LONG_AGO, NEVER
from ..arrays import NONE, Floats, Ints, Mask, Table, picked, starts_of, table
from ..colgen.matrix import RowLimits
from ..colgen.people_rows import OneTripAtATime, Seats
from ..pricing.network import Network
from ..pricing.records import Barred, History, Limit, Rosters, Source, Toll, Window
from ..pricing.routes import Routes
from .cache import ArrayCache
from .roster_limits import RosterLimits, rest_between_trips, windows_in_common
from .sources import Crews
from .step import Step

_LEAST_SHARE = 1e-4
_CLOSE = 2 * HOUR
_MOST_MOMENTS = 10
"""Reports at which a person's time is divided between two trips, beside those that the trips have now."""


class Teams:
    def __init__(self, step: Step, cache: ArrayCache, new_crews: int) -> None:
        self.step, self.cache, self.operation = step, cache, cache.operation
        self.members: list[tuple[int, ...]] = [()] * new_crews
        """For each source, its crew numbers."""
        self.apart: set[int] = set()
        self.all_apart = False
        """Those that get a source of their own from now on."""
        self._limits: dict[int, list[RosterLimits]] = {}
        self._loosest: dict[int, tuple[int, int]] = {}
        """By source: its people's limits, and its earliest report and latest release if their other trips give way."""
        self._ranks = self.operation.settings.ranks if self.operation.people else {}
        self._kinds = {(1.0,) * len(self._ranks): 0}
        shares = np.array([max(rank.share, _LEAST_SHARE) * rank.seats for rank in self._ranks.values()])
        self.rank_weights: Floats = shares / shares.sum() if self._ranks else shares
        """For each rank, the part of a crew that its seats are."""
        self._moments: dict[str, set[int]] = {}

    def formed(self, crews: Ints, available: Mask) -> list[tuple[int, ...]]:
        """These crews, each with those of the `available` that it stays with."""
        if not self.operation.people or self.all_apart:
            return [(crew,) for crew in crews.tolist()]
        teams, available = [], available.copy()
        available[crews], available[list(self.apart)] = True, False
        for crew in crews.tolist():
            if crew in self.apart:
                teams.append((crew,))
            elif available[crew]:
                teams.append(self._team_of(crew, available))
                available[list(teams[-1])] = False
        return teams

    def describe(self, teams: list[tuple[int, ...]]) -> Crews:
        """As the next sources."""
        first, crews = len(self.members), self.cache.table
        self.members += teams
        everyone = np.array([crew for team in teams for crew in team], np.int64)
        if not self.operation.people:
            return crews.describe(self.step, self.operation, everyone)
        firsts = starts_of(np.array([*map(len, teams)]))[:-1]
        described = crews.describe(self.step, self.operation, everyone, firsts)
        records = described.sources.records
        rows: list[list[tuple[float, ...]]] = [[] for _ in Rosters._fields]
        for place, team in enumerate(teams):
            if people := [limits for crew in team if (limits := crews.roster_limits[crew])]:
                self._limits[first + place] = people
                self._add_roster(records, place, people, rows)
                self._loosest[first + place] = int(records["earliest_report"][place]), int(records["end_by"][place])
                self._fit_between_trips(records, place, people, set())
        rosters = Rosters._make(table(kind, own) for kind, own in zip((Window, Limit, History, Toll, Barred), rows))
        return described._replace(sources=described.sources._replace(rosters=rosters))

    def fit_between_trips(self, sources: Table[Source], free: Mask) -> None:
        """A trip must suit its people's other trips, unless those are free too."""
        if self._limits:
            trips = self._trips_in(free)
            for source in (source for source in self._limits if free[source]):
                sources["earliest_report"][source], sources["end_by"][source] = self._loosest[source]
                self._fit_between_trips(sources, source, self._limits[source], trips)

    def neighbours(self, sources: Ints) -> list[str]:
        """The trips before and after these, where they limit them."""
        found, way_home = [], self.operation.settings.recovery.way_home
        for source in (source for source in sources.tolist() if source in self._limits):
            earliest, latest = self._loosest[source]
            found += [one.previous for one in self._limits[source] if one.ready > earliest]
            found += [one.following for one in self._limits[source] if one.home_by - way_home < latest]
        return [trip for trip in found if trip]

    def close_behind(self, sources: Ints) -> list[str]:
        """The next trips that leave these sources next to no room to be late."""
        max_late, found = self.operation.settings.recovery.max_late, []
        for source in (source for source in sources.tolist() if source in self._limits):
            planned = self._loosest[source][1] - max_late
            found += [one.following for one in self._limits[source] if one.home_by < planned + _CLOSE]
        return found

    def people_in(self, source: int) -> list[str]:
        return [one.context.person.id for one in self._limits.get(source, ())]

    def filled_by(self, people: Mapping[str, int]) -> Floats:
        """For each rank, the part of its seats that so many people fill."""
        return np.array([people.get(name, 0) / rank.seats for name, rank in self._ranks.items()])

    def seat_rows(
        self, network: Network, nodes: Ints, present: Routes, empty: Mapping[int, Floats], price: float
    ) -> Seats:
        """People who are not free keep their seats, so the free ones must fill their own, and the `empty`."""
        filled = np.array(list(self._kinds), float)
        limits = RowLimits.of(np.zeros(len(nodes) * (filled.shape[1] - 1)), price, price)
        size, weights = len(network.nodes), self.rank_weights
        rows = Seats(
            limits=limits, sources=network.sources, filled=filled, rank_weights=weights, nodes=nodes, size=size
        )
        if len(rows):
            _, places, values = rows.entries(present)
            np.add.at(limits.target, places, values)
            for node, parts in empty.items():
                limits.target.reshape(len(nodes), -1)[np.searchsorted(nodes, node)] += parts[1:] - parts[0]
        return rows

    def trip_rows(self, network: Network, free: Mask, present: Routes, price: float) -> OneTripAtATime:
        by_person: dict[str, list[int]] = {}
        spans: dict[tuple[int, int, tuple[int, ...]], float] = {}
        trips, rest = self._trips_in(free), rest_between_trips(self.operation)
        way_home = self.operation.settings.recovery.way_home
        for source in (source for source in self._limits if free[source]):
            for one in self._limits[source]:
                by_person.setdefault(one.context.person.id, []).append(source)
                if one.following not in trips and one.home_by - way_home < self._loosest[source][1]:
                    spans[one.home_by + rest, NEVER, (source,)] = 0
        for person, sources in by_person.items():
            spans |= dict.fromkeys(self._shared_spans(person, sources, network, present) if len(sources) > 1 else (), 1)
        rows = [[(source, start, end) for source in sources] for start, end, sources in spans]
        rows += self._long_rests(by_person, rest)
        pairs = sorted((source, row, start, end) for row, own in enumerate(rows) for source, start, end in own)
        targets = np.array([*spans.values(), *[1] * (len(rows) - len(spans))])
        return OneTripAtATime(
            limits=RowLimits.of(targets, shortfall=0.0, surplus=price),
            sources=network.sources,
            spans=table(Toll, [(0.0, start, end, source) for source, _, start, end in pairs]),
            row_of_span=np.array([row for _, row, _, _ in pairs], np.int64),
        )

    def _long_rests(self, by_person: Mapping[str, list[int]], rest: int) -> Iterator[list[tuple[int, int, int]]]:
        """Two free trips need a long rest between them: the first leaves room, or the second ends before it is due."""
        for person, sources in by_person.items():
            for source in sources:
                limits = next(one for one in self._limits[source] if one.context.person.id == person)
                if limits.long_rest:
                    following = self.cache.crews[limits.following]
                    for later in (other for other in sources if following in self.members[other]):
                        yield [(one, moment + rest, NEVER) for one, moment in zip((source, later), limits.long_rest)]

    def _trips_in(self, sources: Mask) -> set[str]:
        names = self.cache.crews.names
        return {names[crew] for source in np.flatnonzero(sources).tolist() for crew in self.members[source]}

    def _team_of(self, crew: int, available: Mask) -> tuple[int, ...]:
        cache, operation = self.cache, self.operation
        trip = cache.table.pairing(operation, name := cache.crews.names[crew])
        if not trip.person:
            return (crew,)
        if name in cache.table.on_call:
            others, wanted = (
                cache.shifts[cache.table.on_call[name].shift],
                Counter({rank: one.seats for rank, one in self._ranks.items()}),
            )
            team = []
            for other in (crew, *(other for other in others if other != crew and available[other])):
                rank = operation.people[cache.table.on_call[cache.crews.names[other]].trip.person].rank
                team += [other] * (wanted[rank] > 0)
                wanted[rank] -= 1
            return tuple(team) if len(team) == sum(one.seats for one in self._ranks.values()) else (crew,)
        was = self.step.before.pairings.get(name, trip)
        leg = next((leg for one in (trip, was) for leg, operates in reversed(one.legs) if operates), "")
        others = dict.fromkeys((*operation.operators(leg), *self.step.before.operators(leg)))
        mates = (other for other in others if other != name and available[cache.crews[other]])
        return (crew, *(cache.crews[other] for other in mates if self._state_of(other) == self._state_of(name)))

    def _state_of(self, crew: str) -> object:
        def unnamed(trip: Pairing | None) -> Pairing | None:
            return trip and replace(trip, id="", person="")

        news, operation = self.step.news, self.operation
        trips = (unnamed(one.pairings.get(crew)) for one in (operation, news))
        return *trips, operation.published.get(crew), news.told.get(crew)

    def _add_roster(
        self, records: Table[Source], place: int, people: Sequence[RosterLimits], rows: list[list[tuple[float, ...]]]
    ) -> None:
        settings, stations = self.operation.settings, self.cache.timetable.stations
        ranks = Counter(one.context.person.rank for one in people)
        shares = [max(self._ranks[one.context.person.rank].share, _LEAST_SHARE) for one in people]
        limits = [limit for one in people for limit in one.limits]
        price = settings.recovery.day_off / sum(shares)
        own = (
            reduce(windows_in_common, (one.windows for one in people)),
            [(limit.minutes, limit.of_flying, limit.window, len(limit.history)) for limit in limits],
            [(span.minutes, span.start, span.end) for limit in limits for span in limit.history],
            [
                (price * share, day.start, day.end, 0)
                for one, share in zip(people, shares)
                for day in one.context.days_off
            ],
            [
                (stations[airport],)
                for one in people
                for airport in sorted(one.context.person.barred)
                if airport in stations.numbers
            ],
        )
        fields: dict[str, float] = {}
        for name, so_far, more in zip(Rosters._fields, rows, own):
            fields |= {f"{name}_from": len(so_far), f"{name}_until": len(so_far) + len(more)}
            so_far += more
        kind = tuple(ranks[name] / rank.seats for name, rank in self._ranks.items())
        fields |= {
            "has_roster": 1,
            "share": sum(shares),
            "dual_scale": 1 / sum(max(rank.share, _LEAST_SHARE) * rank.seats for rank in self._ranks.values()),
            "seats": self._kinds.setdefault(kind, len(self._kinds)),
            "end_by": min(int(records["end_by"][place]), *(one.end_by for one in people)),
            "rest_after": rest_between_trips(self.operation),
            "way_home": settings.recovery.way_home,
            "called_from": min(one.called_from for one in people),
            "busy_until": max(one.busy_until for one in people),
            "sure_worked": min((limit.surely_left for limit in limits if not limit.of_flying), default=NEVER),
            "sure_flying": min((limit.surely_left for limit in limits if limit.of_flying), default=NEVER),
        }
        if windows := own[0]:
            fields["earliest_report"] = max(int(records["earliest_report"][place]), windows[0].first)
            fields["latest_start"] = windows[-1].last
        fleet = int(records["fleet"][place])
        fleets = (one.context.person.fleets for one in people)
        if fleet != NONE and any(own and self.cache.timetable.fleets.names[fleet] not in own for own in fleets):
            fields["fleet"] = NONE
        for name, value in fields.items():
            records[name][place] = value

    def _fit_between_trips(
        self, records: Table[Source], place: int, people: Sequence[RosterLimits], free: set[str]
    ) -> None:
        ready = max((one.ready for one in people if one.previous not in free), default=LONG_AGO)
        home_by = min((one.home_by for one in people if one.following not in free), default=NEVER)
        records["earliest_report"][place] = max(int(records["earliest_report"][place]), ready)
        records["end_by"][place] = min(int(records["end_by"][place]), home_by)

    def _shared_spans(
        self, person: str, sources: list[int], network: Network, present: Routes
    ) -> Iterator[tuple[int, int, tuple[int, ...]]]:
        """A span begins at each time at which one of the trips could begin. Few are kept, so some gaps are lost."""
        numbers, rules = np.array(sources), network.schedule.rules
        records, starts = picked(network.sources, numbers), picked(network.starts, numbers)
        begun, is_called = starts["duties"] > 0, records["called_from"] != NEVER
        first = np.where(
            is_called, records["called_from"], np.where(begun, starts["first_report"], records["earliest_report"])
        )
        latest_start = np.where(begun, starts["first_report"], records["latest_start"]).astype(np.int64)
        last = np.minimum(records["end_by"], latest_start + rules["max_away"][0])
        last = np.maximum(last, starts["release"]) + records["rest_after"] + records["way_home"]
        since, until = np.sort(first)[1], np.sort(last)[-2]
        own = present.where(np.isin(present.sources, numbers) & (present.records["ready"] > LONG_AGO)).records
        moments = self._moments.setdefault(person, set())
        if not moments.issuperset(first.tolist()):
            moments |= {*first.tolist(), *own["report"].tolist(), *own["ready"].tolist()}
            if (~begun & ~is_called & (latest_start >= since)).any():
                nodes = network.nodes
                reports = np.unique(nodes["departure"][nodes["origin"] == records["base"][0]]) - rules["report"][0]
                reports = reports[(reports >= since) & (reports < until)]
                moments |= set(reports[:: len(reports) // _MOST_MOMENTS + 1].tolist())
        bounds = [*sorted(moment for moment in moments if since <= moment < until), int(until)]
        for start, end in pairwise(bounds):
            if len(inside := numbers[(first < end) & (last > start)]) > 1:
                yield start, end, tuple(inside.tolist())
