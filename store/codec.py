"""The model as the store keeps it: JSON, with times in minutes and defaults left out."""

import json
import zlib
from collections.abc import Callable, Iterable
from dataclasses import MISSING, fields
from functools import cache
from typing import Any

from ..formats import settings_from_dict, settings_to_dict
from ..model import Assignment, Commitment, Duty, Event, Layered, Leg, Operation, Pairing, Person, RosterRow, Undecided
from ..model.closures import ClosureNotice
from ..model.leg import Facts, TimeReport
from ..model.pairing import Return
from ..model.people import Sickness
from ..model.rostering.listing import Listing

Document = dict[str, Any]


def pack(document: object) -> bytes:
    return zlib.compress(json.dumps(document, separators=(",", ":")).encode(), 3)


def unpack(packed: bytes) -> Any:
    return json.loads(zlib.decompress(packed))


@cache
def _defaults(kind: type) -> dict[str, object]:
    return {field.name: field.default for field in fields(kind) if field.init}


def encode_record(record: Any) -> Document:
    """A dataclass, less the fields that have their defaults."""
    defaults = _defaults(type(record)).items()
    return {name: value for name, default in defaults if (value := getattr(record, name)) != default}


def encode_pairing(pairing: Pairing) -> Document:
    return encode_record(pairing) | {"duties": [[duty.report, duty.release, duty.legs] for duty in pairing.duties]}


def decode_pairing(document: Document) -> Pairing:
    duties = tuple(
        Duty(report, release, tuple(Assignment(*leg) for leg in legs)) for report, release, legs in document["duties"]
    )
    nested: Document = {
        name: tuple(map(tuple, document.get(name, ()))) for name in ("relocations", "extension_answers")
    }
    nested |= {"duties": duties, "returns": tuple(Return(*attempt) for attempt in document.get("returns", ()))}
    return Pairing(**document | nested)


def decode_leg(document: Document) -> Leg:
    if "facts" not in document:
        return Leg(**document)
    reports, *clocks = document["facts"]
    facts: Document = {"facts": Facts(tuple(TimeReport(*report) for report in reports), *clocks)}
    return Leg(**document | facts)


def encode_undecided(undecided: Undecided) -> Document:
    events = {event.id: event for events in undecided.causes.values() for event in events}
    return {
        "crews": [encode_pairing(pairing) for pairing in undecided.crews.values()],
        "legs": sorted(undecided.legs),
        "events": [encode_record(event) for event in events.values()],
        "causes": {id: [event.id for event in events] for id, events in undecided.causes.items()},
    }


def decode_undecided(document: Document) -> Undecided:
    events = {record["id"]: Event(**record) for record in document["events"]}
    return Undecided(
        {record["id"]: decode_pairing(record) for record in document["crews"]},
        frozenset(document["legs"]),
        {id: tuple(events[name] for name in names) for id, names in document["causes"].items()},
    )


def _encode_person(person: Person) -> Document:
    return {
        name: sorted(value) if isinstance(value, frozenset) else value for name, value in encode_record(person).items()
    }


def _decode_person(document: Document) -> Person:
    sets: Document = {name: frozenset(document.get(name, ())) for name in ("fleets", "barred")}
    return Person(**document | sets)


def _encode_rows(rows: Iterable[RosterRow]) -> list[Any]:
    return [(row.person, row.activity, row.start, row.end, row.flying) for row in rows]


def encode_listing(listing: Listing) -> Document:
    def rows(some: Iterable[RosterRow]) -> list[Any]:
        return [(row.person, row.activity, row.start, row.end, row.flying, row.pairing) for row in some]

    return {
        "people": [_encode_person(person) for person in listing.people.values()],
        "former": [_encode_person(person) for person in listing.former.values()],
        "pairings": [encode_pairing(pairing) for pairing in listing.pairings.values()],
        "rows": rows(listing.rows),
        "waiting": rows(listing.waiting),
    }


def decode_listing(document: Document) -> Listing:
    people, former = ({one["id"]: _decode_person(one) for one in document[name]} for name in ("people", "former"))
    rows, waiting = (frozenset(RosterRow(*row) for row in document[name]) for name in ("rows", "waiting"))
    return Listing(people, rows, {one["id"]: decode_pairing(one) for one in document["pairings"]}, waiting, former)


_TABLES: dict[str, tuple[Callable[[Any], Any], Callable[[Any], Any]]] = {
    "legs": (encode_record, decode_leg),
    "pairings": (encode_pairing, decode_pairing),
    "published": (encode_record, lambda document: Commitment(**document)),
    "told": (list, lambda legs: tuple(Assignment(*leg) for leg in legs)),
    "calls": (int, int),
    "people": (_encode_person, _decode_person),
    "roster": (_encode_rows, lambda rows: [RosterRow(*row) for row in rows]),
    "sick": (list, lambda fields: Sickness(fields[0], tuple(fields[1]), *fields[2:])),
    "roster_news_at": (int, int),
}
# Indexes take no part in comparisons, and are rebuilt on reading.
_PLAIN = {
    field.name: field.default
    for field in fields(Operation)
    if field.compare and field.name not in (*_TABLES, "settings")
}


def difference(before: Operation | None, after: Operation) -> Document:
    """What turns `before` into `after`. With no `before`, the whole operation."""
    document: Document = {}
    for name, (encode, _) in _TABLES.items():
        changes = getattr(after, name).changes_since(getattr(before, name) if before else Layered())
        document[name] = {key: None if value is None else encode(value) for key, value in changes.items()}
    for name, default in _PLAIN.items():
        value = getattr(after, name)
        if before is None or value != getattr(before, name):
            is_mapping = default is MISSING
            document[name] = sorted(value) if isinstance(value, frozenset) else dict(value) if is_mapping else value
    if before is None or before.settings != after.settings:
        document["settings"] = settings_to_dict(after.settings)
    return document


def rebuild(differences: Iterable[Document]) -> Operation:
    """The operation that a whole one and the differences after it add up to."""
    tables: dict[str, Document] = {name: {} for name in _TABLES}
    latest: Document = {}
    for document in differences:
        latest |= document
        for name, table in tables.items():
            table |= document.get(name, {})
            for key in [key for key, value in document.get(name, {}).items() if value is None]:
                del table[key]
    entries = {name: {key: _TABLES[name][1](value) for key, value in table.items()} for name, table in tables.items()}
    plain: Document = {
        name: frozenset(latest[name]) if isinstance(default, frozenset) else latest[name]
        for name, default in _PLAIN.items()
        if name in latest
    }
    plain["closure_notices"] = tuple(ClosureNotice(*notice) for notice in plain.get("closure_notices", ()))
    return Operation.build(settings_from_dict(latest["settings"]), **entries, **plain)
