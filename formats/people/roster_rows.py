"""What each row of a roster gives its person to do."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import cast

from ...model import Activity, Airline, InputError, Pairing, Person, RosterRow
from ...model.times import DAY, hours_and_minutes
from ..amounts import duration_unit, parse_duration
from ..flights import local_date
from ..options import ScheduleOptions
from ..plans.seats import SeatFinder, middle_date
from ..schedule.times import local_zone
from ..tables.dates import note_carried
from ..tables.heading_parts import unit_of
from ..tables.rows import Row, Table, check_width, is_remark, note_remark
from ..values import listed, located, parse_name, parse_station, shown
from .activities import Code, Codes
from .names import Pairings, People, runs_on
from .roster_flights import FlightReader
from .spans import day_of, has_hours, span_of
from .trips import TripBook, history, trips_of


class RowReader:
    def __init__(
        self,
        table: Table,
        airline: Airline,
        people: Mapping[str, Person],
        plan: Sequence[Pairing] | None,
        options: ScheduleOptions,
        any_pairing: bool = False,
    ) -> None:
        self._table, self._airline, self._people, self._plan = table, airline, people, plan
        self._finder, self._codes = SeatFinder(airline, table, options), Codes(options)
        self._named, self._pairings, self._near = People(people), Pairings(plan or ()), middle_date(airline)
        flying = (row.cells["flying"] for row in table.rows if "flying" in row.cells)
        self._unit = unit_of(table.heading("flying")) or duration_unit(flying)
        self._airports = {leg.destination for leg in airline.legs.values()}
        self._any_pairing = any_pairing or plan is None
        self._person: Person | None = None
        self._lines: dict[RosterRow, int] = {}
        self._flights = FlightReader(table, self._finder, self._near)

    def take(self, row: Row) -> None:
        cells, table = row.cells, self._table
        if is_remark(row) and not self._is_about_someone(row):
            if not (len(row.filled) == 1 and self._heads_a_section(row)):
                note_remark(row, table)
            return
        check_width(row, table)
        # A blank cell continues the person above, as a merged cell does.
        if person := self._named.named_in(cells):
            self._person = person
        elif person := self._person:
            table.notes.add(row.line, "no person of its own, so it is that of the row above")
        else:
            raise InputError("the person is missing")
        if cells.keys() & {"activity", "pairing", "flight", "leg"}:
            self._take_activity(row, person)
        elif cells.keys() & {"start", "end", "flying", "origin", "departure"}:
            raise InputError("the activity is missing")
        else:
            table.notes.add(row.line, "no activity")

    def _is_about_someone(self, row: Row) -> bool:
        return row.cells.get("person") in self._people and len(row.cells) > 1

    def _heads_a_section(self, row: Row) -> bool:
        """A row with only a person's name stands for the rows under it."""
        try:
            self._person = self._named.named_in({"person": row.filled[0]})
        except InputError:
            self._person = None
        return self._person is not None

    def _take_activity(self, row: Row, person: Person) -> None:
        cells = row.cells
        cell = cells.get("activity", "")
        # Some systems put the code where the flight or the pairing would be.
        if not cell and not self._pairing(cells.get("pairing", ""), row, person):
            cell = next(
                (cells[name] for name in ("flight", "pairing") if name in cells and self._code(cells[name])), ""
            )
        code = self._codes.own(cell) if cell else Code("trip")
        if code is None and (pairing := self._pairing(cell, row, person)):
            return self._add_trip(pairing.id, row, person)
        code = code or self._codes.usual(cell)
        if code is None:
            if cell.upper() in self._airports:
                return self._table.notes.add(
                    row.line, "an airport was taken for a layover, which follows from the flights"
                )
            return None if "continues" in cells else self._flights.take_cell(cell, row, person)
        if code.kind == "ignore":
            return self._table.notes.add(row.line, f"{shown(cell)} was left out")
        if code.kind not in ("trip", "deadhead"):
            return self._add_span(code, row, person)
        if cells.keys() & {"flight", "leg"} or ("origin" in cells and "pairing" not in cells):
            marks = {"deadhead": "DH"} if code.kind == "deadhead" else {}
            return self._flights.take(row._replace(cells=cells | marks), person)
        name = parse_name(cells.get("pairing", ""), "the pairing")
        if pairing := self._pairing(name, row, person):
            return self._add_trip(pairing.id, row, person)
        if self._is_duty_outside(row, person):
            self._table.notes.add(row.line, "a duty outside the schedule, which was kept as flown")
            return self._add_span(Code("flown"), row, person)
        if not name:
            raise InputError(f"{shown(cell)} needs its pairing or its flight")
        if not self._any_pairing:
            raise InputError(f"the plan has no pairing {shown(name)}")
        self._add_trip(name, row, person)

    def _is_duty_outside(self, row: Row, person: Person) -> bool:
        """Whether the row is one duty, with its hours, before or after the schedule."""
        if not (has_hours(row.cells, self._near) and {"start", "end"} <= row.cells.keys()):
            return False
        start, end = span_of(row.cells, "trip", person.base, self._zone(person.base), self._finder.times, self._near)
        first, last = self._finder.flights.span
        return end - start <= DAY and (end < first or start > last)

    def _zone(self, station: str) -> str:
        base = self._airline.settings.bases.get(station)
        return base.timezone if base else local_zone(station)

    def _code(self, cell: str) -> Code | None:
        return self._codes.own(cell) or self._codes.usual(cell)

    def _day(self, row: Row) -> date | None:
        return day_of(row.cells, self._finder.times, self._near)

    def _pairing(self, name: str, row: Row, person: Person) -> Pairing | None:
        """On its later days, a trip whose number recurs is the one that the person has begun."""
        if not (name and self._pairings.may_name(name)):
            return None
        day = self._day(row)
        begun = (one for one in self._pairings.under_way(name, day)) if day else ()
        pairing = next((one for one in begun if RosterRow(person.id, "trip", pairing=one.id) in self._lines), None)
        pairing = pairing or self._pairings.find(name, day)
        if pairing and day and "continues" not in row.cells and not runs_on(pairing, day, 1):
            first = local_date(pairing.duties[0].report, pairing.base)
            raise InputError(f"the pairing {pairing.id} starts on {first}, which disagrees with the row's date {day}")
        return pairing

    def _add_trip(self, pairing: str, row: Row, person: Person) -> None:
        trip = RosterRow(person.id, "trip", pairing=pairing)
        # A trip is often listed on each of its days.
        if trip in self._lines and not self._day(row):
            self._table.notes.add(row.line, "left out as a repeat of a row above")
        self._lines.setdefault(trip, row.line)

    def _add_span(self, code: Code, row: Row, person: Person) -> None:
        cells, notes, times = dict(row.cells), self._table.notes, self._finder.times
        if "start" not in cells and "departure" in cells and "arrival" in cells:
            cells["start"], cells["end"] = cells["departure"], cells["arrival"]
            times = times.with_clocks(start="departure", end="arrival")
        if code.hours and not has_hours(cells, self._near):
            cells["date"] = cells.pop("start", None) or cells.get("date", "")
            if times.day(cells, "end") not in (None, times.day(cells)) or times.day(cells, "end_date") not in (
                None,
                times.day(cells),
            ):
                raise InputError("a code with hours of its own needs a row for each day")
            cells.pop("end_date", None)
            cells["start"], cells["end"] = code.hours
            times = times.local_by_default()
        elif code.kind in ("reserve", "ground", "flown") and not has_hours(cells, self._near):
            if code.kind == "flown":
                raise InputError("a flown duty needs its start and its end")
            notes.add(
                row.line,
                f'{code.kind} with no hours was taken as the whole day; map its code to "{code.kind} 06:00-18:00"',
            )
        if not times.is_dated(cells, "start") and not ("start" in cells and self._day(row) != times.day(cells)):
            note_carried(row, self._table)
        station = parse_station(cells.get("airport") or cells.get("origin") or person.base, "the airport")
        zone = self._zone(station if station in self._airports else person.base)
        start, end = span_of(cells, code.kind, station, zone, times, self._near)
        if "pairing" in cells and code.kind != "flown" and not self._code(cells["pairing"]):
            notes.add(row.line, f"its pairing was passed over, because its activity is {code.kind}")
        activity = RosterRow(person.id, cast(Activity, code.kind), start, end, self._flying(code, row, end - start))
        if self._lines.setdefault(activity, row.line) != row.line:
            notes.add(row.line, "left out as a repeat of a row above")

    def _flying(self, code: Code, row: Row, length: int) -> int:
        flying = parse_duration(row.cells["flying"], "the flying time", self._unit) if "flying" in row.cells else None
        if code.kind != "flown":
            if flying:
                self._table.notes.add(row.line, f"its flying time was passed over, because its activity is {code.kind}")
            return 0
        if flying is None:
            self._table.notes.add(row.line, "a flown duty with no flying time, which was taken as none")
        elif not 0 <= flying <= length:
            raise InputError(
                f"{hours_and_minutes(flying)} of flying does not fit a duty of {hours_and_minutes(length)}"
            )
        return flying or 0

    def finish(self) -> tuple[dict[RosterRow, int], list[Pairing]]:
        """Each activity with its line, and the plan if the flights have changed it."""
        times = self._finder.times.with_clocks(report="start", release="end")
        rules, book = self._airline.settings.rules, TripBook(self._airline, self._plan or (), times)
        for name, seats in self._flights.seats.items():
            person = self._people[name]
            trips = trips_of(seats, person.base, rules)
            placed = {id(seat) for trip in trips for seat in trip}
            for seat in (seat for seat in seats if id(seat) not in placed):
                self._table.notes.add(seat.row.line, "left out, because it joins none of the person's trips")
            for trip in trips:
                with located(None, trip[0].row.line):
                    self._lines.setdefault(
                        RosterRow(name, "trip", pairing=book.pairing(trip, person).id), trip[0].row.line
                    )
        for activity in history(self._flights.outside, rules):
            self._lines.setdefault(activity, self._flights.outside[activity.person][0].row.line)
        lines = dict(sorted(self._lines.items(), key=lambda item: item[1]))
        return lines, book.whole_plan({row.pairing for row in lines})

    def remarks(self) -> list[str]:
        codes = listed((f"{code} as {kind}" for code, kind in self._codes.assumed.items()), 30)
        return [f"read the codes {codes}"] * bool(codes)
