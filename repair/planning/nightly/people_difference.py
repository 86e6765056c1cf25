"""What a newer crew list and roster change. Only what differs from the files as last taken in is looked at."""

from dataclasses import dataclass, replace

from ....model import Airline, Operation, Person, RosterRow
from ....model.event_types.people import with_sick_call
from ....model.rostering.listing import Listing
from ....model.times import NEVER
from .difference import difference
from .file_days import FileDays
from .remarks import Remarks
from .row_difference import row_key, with_rows
from .stages import without_crews
from .trip_difference import with_trips


@dataclass(frozen=True, slots=True)
class PeopleDifference:
    before: Operation
    after: Operation
    """Both have the newer schedule's legs. Nothing in `after` is repaired yet."""
    taken_in: Listing
    """What the next files are to be compared with."""
    summary: str
    """Blank if nothing changes."""
    warnings: tuple[str, ...]

    def __bool__(self) -> bool:
        before, after = self.before, self.after
        return bool(
            after.people_changed_since(before)
            or after.pairings.changes_since(before.pairings)
            or after.unavailable != before.unavailable
        )

    def applied_to(self, operation: Operation) -> Operation:
        """With those of the newer schedule's legs that its trips need."""
        before, after = self.before, self.after
        tables = ("pairings", "published", "people", "roster", "sick")
        changes = {name: getattr(after, name).changes_since(getattr(before, name)) for name in tables}
        flown = (leg for trip in changes["pairings"].values() if trip for leg, _ in trip.legs)
        return operation.evolve(
            legs={leg: after.legs[leg] for leg in flown if leg not in operation.legs},
            unavailable=after.unavailable,
            next_number=after.next_number,
            pinned_pairings=after.pinned_pairings,
            pinned_legs=after.pinned_legs,
            **changes,
        )


def people_difference(
    operation: Operation, schedule: Airline | None, old: Listing, new: Listing, now: int
) -> PeopleDifference:
    """`old` is what was last taken in. `new` may be the same, since what had to wait is tried again."""
    now, remarks = max(now, operation.now), Remarks()
    before = operation.evolve(legs=difference(operation, schedule, now).legs, now=now)
    after = _with_people(before, old, new, remarks)
    added = _added_rows(before, after, old, new)
    dropped, unmentioned = _missing_rows(before, old, new, added)
    for row in unmentioned:
        remarks.refuse(row, "kept, because the roster says nothing of those days")
    for row in (row for row in added if row.person not in new.people):
        remarks.refuse(row, "not taken, because the person is not in the crew list")
    added = [row for row in added if row.person in new.people]
    after = with_rows(after, dropped, added, new, new.people.keys() - old.people.keys(), remarks)
    after = with_trips(after, dropped, added, old, new, remarks)
    taken_in = _taken_in(old, new, unmentioned, remarks.waiting, now)
    return PeopleDifference(before, after, taken_in, remarks.summary(), remarks.warnings())


def _added_rows(before: Operation, after: Operation, old: Listing, new: Listing) -> list[RosterRow]:
    """Also all that is listed for someone who joins, and the trips that a new rank or base has taken from someone."""
    joined, added = new.people.keys() - old.people.keys(), {*(new.rows - (old.rows - old.waiting))}
    moved = {one.id for one in after.people.values() if _post(before.people.get(one.id, one)) != _post(one)}
    for row in new.rows if joined or moved else ():
        is_new = row.person in joined or (row.person in moved and row.activity == "trip")
        if is_new and (row.activity != "trip" or ((times := new.times(row)) and times[0] > before.now)):
            added.add(row)
    return sorted(added, key=_in_order)


def _missing_rows(
    operation: Operation, old: Listing, new: Listing, added: list[RosterRow]
) -> tuple[list[RosterRow], list[RosterRow]]:
    """Those that the newer roster drops, and those ahead of which it says nothing. Others have only grown old."""
    missing = sorted((row for row in old.rows - old.waiting - new.rows if row.person in new.people), key=_in_order)
    if not missing:
        return [], []
    days, dropped, unmentioned = FileDays(operation, new), [], []
    replaced = {row_key(row) for row in added if row.activity != "trip"}
    for row in (row for row in missing if row_key(row) not in replaced):
        if (times := old.times(row)) and days.speaks_of(row, times):
            dropped.append(row)
        elif times and times[1] > operation.now:
            unmentioned.append(row)
    return dropped, unmentioned


def _in_order(row: RosterRow) -> tuple[object, ...]:
    return row.person, row.start or 0, row.end or 0, row.activity, row.flying, row.pairing


def _post(person: Person) -> tuple[str, str]:
    return person.rank, person.base


def _with_people(operation: Operation, old: Listing, new: Listing, remarks: Remarks) -> Operation:
    """No event changes a person's record, so the list is compared with the operation itself."""
    changed: dict[str, Person] = {}
    returned = [person for person in new.people.keys() - old.people.keys() if person in operation.sick]
    leaving, moving = sorted(operation.people.keys() - new.people.keys()), set[str]()
    for person in new.people.values():
        if (was := operation.people.get(person.id)) and _post(was) != _post(person):
            if _is_under_way(operation, person.id):
                remarks.note(person.id, "crew list: a new rank or base waits until the trip under way is over")
                person = replace(person, rank=was.rank, base=was.base)
            else:
                moving.add(person.id)
        if person != was:
            changed[person.id] = person
            remarks.counts["people", "changed"] += person.id in old.people
    remarks.counts["people", "joined"] = len(new.people.keys() - old.people.keys())
    remarks.counts["people", "left"] = len(old.people.keys() - new.people.keys())
    operation = _without_trips_ahead(operation, {*leaving, *moving}, remarks)
    return _without_people(operation.evolve(people=changed, sick=dict.fromkeys(returned)), leaving)


def _is_under_way(operation: Operation, person: str) -> bool:
    trips = operation.trips_of(person)
    return any(trip.duties[0].report <= operation.now < trip.duties[-1].release for trip in trips)


def _without_trips_ahead(operation: Operation, people: set[str], remarks: Remarks) -> Operation:
    trips = [trip for trip in operation.pairings.values() if trip.person in people]
    ahead = [trip for trip in trips if not trip.duties or trip.duties[0].report > operation.now]
    for trip in (trip for trip in ahead if trip.duties):
        remarks.note(trip.id, "crew list: trips were taken from people who left, or have a new rank or base")
    return without_crews(operation, [trip.id for trip in ahead])


def _without_people(operation: Operation, leaving: list[str]) -> Operation:
    """Someone whose trips are not all retired stays until they are, and flies nothing more."""
    for person in leaving:
        if operation.trips.get(person) and not (person in operation.sick and operation.sick[person].until == NEVER):
            operation = with_sick_call(operation, person, operation.now, None)
    gone = [person for person in leaving if not operation.trips.get(person)]
    tables = ("people", "roster", "sick")
    return operation.evolve(**{name: {one: None for one in gone if one in getattr(operation, name)} for name in tables})


def _taken_in(old: Listing, new: Listing, unmentioned: list[RosterRow], waiting: set[RosterRow], now: int) -> Listing:
    rows, known = new.rows.union(unmentioned), {**old.former, **old.people, **new.former}
    named, people = {row.pairing for row in rows}, {row.person for row in rows}
    ahead = {name for name, pairing in old.pairings.items() if pairing.duties[-1].release > now}
    pairings = {name: one for name, one in {**old.pairings, **new.pairings}.items() if name in named or name in ahead}
    former = {person: known[person] for person in people - new.people.keys() if person in known}
    return Listing(new.people, rows, pairings, frozenset(waiting), former)
