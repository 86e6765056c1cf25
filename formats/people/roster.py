"""Rosters, as a row for each activity or as a grid of people by days."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from ...model import Airline, InputError, Pairing, Person, RosterRow
from ...model.times import stamp
from ..files import StrPath, read_bytes, write_atomically
from ..options import ScheduleOptions
from ..tables.dates import check_span, with_dates
from ..tables.meanings import settle
from ..tables.notes import ColumnUse
from ..tables.rows import MissingColumns, Table, cell_text, csv_text, is_remark, read_table
from ..values import listed, located, shown
from .activities import KINDS, UnknownCode
from .columns import ROSTER_COLUMNS, ROSTER_MEANINGS
from .crew import CREW_FILE, is_rank
from .grid import grid_to_rows, has_days
from .roster_rows import RowReader
from .spans import with_midnights_settled
from .trips import split_crews

ROSTER_FILE = "roster.csv"


@dataclass
class Roster:
    rows: list[RosterRow] = field(default_factory=list)
    pairings: list[Pairing] = field(default_factory=list)
    """The plan that the rows refer to, if their flights made pairings that the given plan lacks. Else empty."""
    notes: list[str] = field(default_factory=list)
    """Rows that were left out, and whatever had to be assumed."""
    columns: ColumnUse | None = None


def read_roster(
    path: StrPath,
    airline: Airline,
    people: Mapping[str, Person],
    plan: Sequence[Pairing] | None = None,
    options: ScheduleOptions | None = None,
    *,
    any_pairing: bool = False,
    may_be_empty: bool = False,
) -> Roster:
    """From CSV or a workbook. Legality is not judged.

    Given the plan, each trip must be one of its pairings, unless `any_pairing` and its row says that it is a trip.
    """
    if not people:
        raise InputError(f"a roster needs a crew list, and the airline has no {CREW_FILE}", path)
    options = replace(options or ScheduleOptions(), kind="roster")
    table = _table(read_bytes(path), path, airline, options)
    reader, unknown = RowReader(table, airline, people, plan, options, any_pairing), dict[str, int]()
    for row in table.rows:
        try:
            reader.take(row)
        except UnknownCode as error:
            unknown.setdefault(error.cause, row.line)
        except InputError as error:
            raise InputError(error.cause, path, row.line) from None
    if unknown:
        raise InputError(_unknown_codes(list(unknown), plan), path, min(unknown.values()))
    with located(path):
        lines, pairings = reader.finish()
    if not (lines or may_be_empty):
        raise InputError("; ".join(["it has no activities", *table.notes.texts()[:3]]), path)
    spans = ((row.start, row.end, line) for row, line in lines.items() if row.start is not None and row.end is not None)
    check_span(spans, path, f"correct the year, or {options.settled_by('dates', 'ymd')}")
    return Roster(
        list(lines), pairings, split_crews(pairings) + reader.remarks() + table.notes.texts(), table.column_use()
    )


def _lacks_person(columns: set[str]) -> str:
    return "" if columns & {"person", "name", "last_name"} else "person"


def _lacks_activity(columns: set[str]) -> str:
    return "" if columns & {"activity", "pairing", "flight", "leg"} else "activity"


def _lacks(columns: set[str]) -> str:
    return _lacks_person(columns) or _lacks_activity(columns)


def _table(data: bytes, source: object, airline: Airline, options: ScheduleOptions) -> Table:
    read = partial(read_table, data, source, ROSTER_COLUMNS, options=options)
    try:
        table = read(_lacks)
    except MissingColumns as error:
        for lacks, fits in ((_lacks_person, has_days), (_lacks_activity, _has_seats)):
            with suppress(MissingColumns):
                table = read(lacks, fits=fits)
                break
        else:
            raise error from None
    if has_days(table.header):
        return grid_to_rows(table, airline, options, source)
    table = with_midnights_settled(with_dates(settle(table, ROSTER_MEANINGS)))
    return _row_for_each_seat(table) if _lacks_person(set(table.columns)) else table


def _has_seats(header: Sequence[str]) -> bool:
    return any(map(is_rank, header))


def _row_for_each_seat(table: Table) -> Table:
    """From a row for each flight or pairing, with a column for each rank."""
    places = [place for place, heading in enumerate(table.header) if is_rank(heading)]
    rows = []
    for row in table.rows:
        people = [] if is_remark(row) else [cell_text(row.raw[place]) for place in places if place < len(row.raw)]
        rows += [row._replace(cells=row.cells | {"person": person}) for person in people if person]
        if not any(people):
            table.notes.add(row.line, "left out, because it names nobody")
    seats = {f"person {number}": place for number, place in enumerate(places, 1)}
    return replace(table, columns=table.columns | seats, rows=rows)


def _unknown_codes(codes: list[str], plan: Sequence[Pairing] | None) -> str:
    known = (
        "activity, flight or pairing of the plan" if plan else "activity or flight, and there is no plan with pairings"
    )
    return (
        f"{listed(map(shown, codes), 20)}: no known {known}. To say what a code means, import it with "
        f'--activity "{codes[0][:20]}=reserve", or set "{codes[0][:20]}" = "reserve" under [roster.activities] in '
        f"airline.toml. It may mean {', '.join(KINDS)}"
    )


def roster_to_csv(rows: Iterable[RosterRow]) -> str:
    cells = (
        (
            row.person,
            row.activity,
            *("" if minute is None else stamp(minute) for minute in (row.start, row.end)),
            row.flying if row.activity == "flown" else "",
            row.pairing,
        )
        for row in rows
    )
    return csv_text(("person", "activity", "start", "end", "flying", "pairing"), cells)


def write_roster(rows: Iterable[RosterRow], path: StrPath) -> None:
    write_atomically(path, roster_to_csv(rows))
