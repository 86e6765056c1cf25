"""Routes that read people, their rosters and who is left on reserve."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from ...formats.people.calendar import person_calendar
from ...formats.people.margins import margins_to_json
from ...formats.people.roster import roster_to_csv
from ...model import Operation, Person, person_margins, reserves_left
from ...model.audit import reserves_used
from ...model.people import NO_ROWS
from ...model.rostering.trips import plan_and_roster
from ...model.times import DAY, HOUR, day_to_date, local_day, stamp
from ...store import NotFound
from ..ids import spelled
from .context import AtVersion, Running
from .replies import reply
from .versions_shown import heading, shown_as_told, shown_at

router = APIRouter(tags=["people"])

_RESERVE_OUTLOOK = 3 * DAY
_Filter = Annotated[str, Query(max_length=200)]


class CalendarFile(Response):
    media_type = "text/calendar"


class CsvFile(Response):
    media_type = "text/csv"


@router.get("/people")
def get_people(
    service: Running, q: _Filter = "", rank: _Filter = "", base: _Filter = "", version: AtVersion = None
) -> Response:
    """Everyone whose id or name holds each word of `q`. Without a roster there is nobody."""
    shown = shown_as_told(service, version)
    operation, words = shown.operation, q.casefold().split()
    found = [
        person
        for person in operation.people.values()
        if rank.casefold() in ("", person.rank.casefold())
        and base.casefold() in ("", person.base.casefold())
        and all(word in f"{person.id} {person.name}".casefold() for word in words)
    ]
    span = _span(operation)
    return reply(heading(shown) | {"people": [_person_view(operation, person, span) for person in found]})


@router.get("/people/{person_id:path}/calendar", response_class=CalendarFile)
def get_calendar(person_id: str, service: Running, version: AtVersion = None) -> Response:
    """One person's duties and other rows, as iCalendar."""
    operation = shown_as_told(service, version).operation
    return CalendarFile(person_calendar(operation, _person(operation, person_id).id))


@router.get("/people/{person_id:path}")
def get_person(person_id: str, service: Running, version: AtVersion = None) -> Response:
    """A person, with what is left of each rolling limit, the next rest that is due and the next trip."""
    shown = shown_as_told(service, version)
    operation = shown.operation
    person = _person(operation, person_id)
    margins = margins_to_json(person_margins(operation, person.id))
    margins["windows"] = [one | {"hours_left": round(one["left"] / HOUR, 2)} for one in margins["windows"]]
    more = {"fleets": sorted(person.fleets), "barred": sorted(person.barred), "margins": margins}
    return reply(heading(shown) | _person_view(operation, person, _span(operation)) | more)


@router.get("/roster", response_class=CsvFile)
def get_roster(service: Running, version: AtVersion = None) -> Response:
    """The roster as stored, in the form in which it is read."""
    operation = shown_at(service, version).operation
    if not operation.people:
        raise NotFound("the plan was published without a roster")
    return CsvFile(roster_to_csv(plan_and_roster(operation)[1]))


@router.get("/outlook")
def get_outlook(service: Running) -> Response:
    """People near a rolling limit, and bases and days that will be short of a rank, as of `version`."""
    return reply(service.outlook.recent().document())


@router.get("/reserves")
def get_reserves(service: Running) -> Response:
    """The reserves that are left: whole crews by base and day, or with a roster, people by base, rank and hour."""
    operation = service.operation_now()
    return reply({"reserves": _people_left(operation) if operation.people else _crews_left(operation)})


def _people_left(operation: Operation) -> list[dict[str, Any]]:
    return [
        {"base": one.base, "rank": one.rank, "hour": stamp(one.hour), "left": len(one.people), "people": one.people}
        for one in reserves_left(operation, operation.now, operation.now + _RESERVE_OUTLOOK)
    ]


def _crews_left(operation: Operation) -> list[dict[str, Any]]:
    used = reserves_used(operation)
    return [
        {"base": name, "date": str(day_to_date(day)), "left": max(base.reserves_per_day - used[name, day], 0)}
        | {"per_day": base.reserves_per_day}
        for name, base in operation.settings.bases.items()
        for day in (local_day(operation.now + ahead, base.timezone) for ahead in (0, DAY))
    ]


def _person(operation: Operation, id: str) -> Person:
    if person := operation.people.get(spelled(id, operation.people)):
        return person
    raise NotFound(f"there is no person {id!r}")


def _span(operation: Operation) -> tuple[int, int]:
    """That of the timeline, which leaves out the months of history that a roster may hold."""
    legs, rules = operation.flights(), operation.settings.rules
    first = min((leg.departure for leg in legs), default=operation.now)
    return first - rules.report, max((leg.arrival for leg in legs), default=operation.now) + rules.release


def _person_view(operation: Operation, person: Person, span: tuple[int, int]) -> dict[str, Any]:
    rows, sickness = operation.roster.get(person.id, NO_ROWS), operation.sick.get(person.id)
    within = sorted(
        (start, end, activity)
        for activity in ("off", "leave", "ground", "reserve")
        for start, end, _ in rows.touching(activity, *span)
    )
    return {
        "id": person.id,
        "name": person.name,
        "rank": person.rank,
        "base": person.base,
        "sick": sickness is not None and sickness.until > operation.now,
        "trips": operation.trips.get(person.id, ()),
        "rows": [{"activity": activity, "start": stamp(start), "end": stamp(end)} for start, end, activity in within],
    }
