"""The Python API. The optimizer is imported only by the functions that need it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from os import PathLike
from typing import TYPE_CHECKING, Any

from . import formats, model
from .formats.files import StrPath
from .formats.tables.notes import warn_of_file
from .model import Airline, Bill, Event, Leg, Operation, Pairing, Proposal, RosterRow, Violation
from .model.costs import operation_bill
from .model.rostering.seats import empty_seats

if TYPE_CHECKING:
    from .repair import Limits, Memory, PlanResult
    from .repair.rostering.roster import RosterResult
    from .scenarios.replay import ReplayStep, ReplaySummary

Plan = Iterable[Pairing] | StrPath
"""Pairings, or a file of them."""
Roster = Iterable[RosterRow] | StrPath
"""Rows, or a file of them. The people are those of the airline."""
Events = Iterable[Event | Mapping[str, Any]] | StrPath
"""Events, their JSON records, or a file of them."""


@dataclass(frozen=True)
class PlanReport:
    violations: list[Violation]
    illegal_pairings: list[str]
    bill: Bill
    """A pairing with a leg that is not in the schedule is not priced."""
    open_legs: list[str]
    legs: int
    pairings: int
    deadheads: int
    people: int = 0
    trips: int = 0
    empty_seats: dict[str, dict[str, int]] = field(default_factory=dict)
    """With a roster: each leg that is not fully crewed, to its empty seats by rank."""

    @property
    def legal(self) -> bool:
        return not self.violations


def load(folder: StrPath) -> Airline:
    """Read an airline's settings and schedule, and its rides and crew list if it has them."""
    return formats.read_airline(folder)


def plan(airline: Airline, time_limit: float | None = None, seed: int = 0, **options: Any) -> "PlanResult":
    """Build pairings. `time_limit` is in seconds. Other options are those of `recrew.repair.PlanOptions`."""
    from .repair import PlanOptions
    from .repair import plan as build_pairings

    return build_pairings(airline, PlanOptions(time_limit=time_limit, seed=seed, **options))


def roster(
    airline: Airline,
    plan: Plan,
    roster: Roster = (),
    time_limit: float | None = None,
    seed: int = 0,
    **options: Any,
) -> "RosterResult":
    """Give the plan's empty seats to the airline's people. Other options: `threads`, `progress`, `stop`, `params`."""
    from .repair.rostering.roster import fill_roster
    from .repair.rostering.seats import RosterOptions

    if not airline.people:
        raise model.InputError("there is nobody to give seats to: the airline's folder needs a crew list, crew.csv")
    pairings, rows = _with_roster(_pairings(plan, airline), roster, airline)
    _refuse_misfits(airline, pairings, plan)
    return fill_roster(airline, pairings, rows or [], RosterOptions(time_limit, seed, **options))


def check(airline: Airline, plan: Plan, roster: Roster | None = None) -> PlanReport:
    """Audit and price a plan, and with a roster each person's trips too."""
    pairings, rows = _with_roster(_pairings(plan, airline), roster, airline)
    violations = model.audit_plan(airline, pairings) if rows is None else model.audit_roster(airline, pairings, rows)
    if rows is not None and not any(violation.is_misfit for violation in violations):
        return _roster_report(model.publish(airline, pairings, rows), pairings, violations)
    priced = [pairing for pairing in pairings if all(leg in airline.legs for leg, _ in pairing.legs)]
    operated = {leg for pairing in priced for leg, operates in pairing.legs if operates}
    at_fault = {violation.pairing for violation in violations}
    return PlanReport(
        violations=violations,
        illegal_pairings=list(dict.fromkeys(pairing.id for pairing in pairings if pairing.id in at_fault)),
        bill=model.plan_bill(airline, priced),
        open_legs=[leg.id for leg in airline.legs.values() if not leg.cancelled and leg.id not in operated],
        legs=len(airline.legs),
        pairings=len(pairings),
        deadheads=sum(not operates for pairing in pairings for _, operates in pairing.legs),
    )


def _roster_report(operation: Operation, pairings: list[Pairing], violations: list[Violation]) -> PlanReport:
    flights, at_fault = operation.flights(), {violation.pairing for violation in violations}
    crews = (*(pairing.id for pairing in pairings), *operation.pairings)
    return PlanReport(
        violations=violations,
        illegal_pairings=list(dict.fromkeys(crew for crew in crews if crew in at_fault)),
        bill=operation_bill(operation),
        open_legs=[leg.id for leg in flights if leg.id in operation.open_legs],
        legs=len(flights),
        pairings=len(pairings),
        deadheads=sum(not operates for pairing in pairings for _, operates in pairing.legs),
        people=len(operation.people),
        trips=len(operation.pairings),
        empty_seats={leg.id: dict(seats) for leg in flights if (seats := empty_seats(operation, leg.id))},
    )


def publish(airline: Airline, plan: Plan, roster: Roster | None = None) -> Operation:
    """The operation before anything has gone wrong. An illegal plan is taken, unless it cannot be flown at all."""
    pairings, rows = _with_roster(_pairings(plan, airline), roster, airline)
    _refuse_misfits(airline, pairings, plan)
    return model.publish(airline, pairings, rows)


def _refuse_misfits(airline: Airline, pairings: list[Pairing], plan: Plan) -> None:
    if misfits := [fault for fault in model.audit_plan(airline, pairings) if fault.is_misfit]:
        source = plan if isinstance(plan, str | PathLike) else None
        raise model.InputError(f"the plan does not fit the airline: {misfits[0]}; `recrew check` lists all", source)


def repair(
    operation: Operation,
    events: Events,
    now: int | str | None = None,
    limits: "Limits | None" = None,
    memory: "Memory | None" = None,
) -> Proposal:
    """Answer some events. `now` defaults to the latest `at`. Nothing is changed: go on from `proposal.after`."""
    from .repair import Limits
    from .repair import repair as answer

    minute = formats.parse_moment(now, "now") if isinstance(now, str) else now
    news = _events(events, operation.legs, minute)
    if minute is None:
        minute = max((event.at for event in news), default=operation.now)
    return answer(operation, news, minute, limits or Limits(), memory)


def replay(
    airline: Airline,
    plan: Plan,
    events: Events,
    limits: "Limits | None" = None,
    on_step: Callable[["ReplayStep"], None] = lambda step: None,
    roster: Roster | None = None,
) -> "ReplaySummary":
    """Answer each distinct `at` in turn, adopting every repair."""
    from .scenarios.replay import ReplaySummary
    from .scenarios.replay import replay as steps

    summary = ReplaySummary(publish(airline, plan, roster))
    for step in steps(summary.operation, _events(events, summary.operation.legs, None), limits):
        summary.add(step)
        on_step(step)
    return summary


def _pairings(plan: Plan, airline: Airline) -> list[Pairing]:
    return formats.read_plan(plan, airline) if isinstance(plan, str | PathLike) else list(plan)


def _with_roster(
    pairings: list[Pairing], roster: Roster | None, airline: Airline
) -> tuple[list[Pairing], list[RosterRow] | None]:
    """A file that lists each person's flights may bring pairings of its own."""
    if not isinstance(roster, str | PathLike):
        return pairings, None if roster is None else list(roster)
    found = formats.read_roster(roster, airline, airline.people, pairings)
    warn_of_file(roster, found.notes, found.columns)
    return found.pairings or pairings, found.rows


def _events(events: Events, legs: Mapping[str, Leg], now: int | None) -> list[Event]:
    if isinstance(events, str | PathLike):
        return formats.read_events(events, legs, now)
    return [event if isinstance(event, Event) else formats.event_from_json(dict(event), legs, now) for event in events]
