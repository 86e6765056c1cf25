"""Events are taken in, and delays carried down each aircraft. Repairing the pairings is the optimizer's job."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from .calls import with_calls_due_before
from .diversions import board_onward_legs
from .event_types import EVENT_KINDS, Rejected, Superseded
from .event_types.flights import MOST_DAYS_OF_BLOCK, MOST_DAYS_OFF_TIMETABLE
from .events import Event, Outcome
from .leg import Leg
from .operation import Operation
from .rotation import carry_delays, carry_holds

__all__ = ["MOST_DAYS_OFF_TIMETABLE", "MOST_DAYS_OF_BLOCK", "News", "apply_events", "settle_rotations"]


@dataclass(frozen=True, slots=True)
class News:
    operation: Operation
    """With the legs changed and the pairings not yet repaired."""
    outcomes: tuple[Outcome, ...]
    """In the order in which the events were given."""


def apply_events(operation: Operation, events: Iterable[Event], now: int) -> News:
    """Take events in, oldest first. One that is rejected changes nothing. Calls that fell due come before them."""
    before, events = operation, list(events)
    operation = replace(with_calls_due_before(operation, now), now=max(now, operation.now))
    outcomes = [Outcome(event, "applied") for event in events]
    for index, event in sorted(enumerate(events), key=lambda item: (item[1].at, item[1].type != "add")):
        try:
            if event.type not in EVENT_KINDS:
                raise Rejected(f"there is no event type {event.type!r}")
            operation = EVENT_KINDS[event.type].apply(operation, event)
        except Rejected as refusal:
            outcomes[index] = Outcome(event, "rejected", str(refusal))
        except Superseded as refusal:
            operation, outcomes[index] = refusal.operation, Outcome(event, "superseded", str(refusal))
    operation = settle_rotations(before, operation)
    added = (one.event.leg for one in outcomes if one.event.type == "add" and one.status == "applied")
    return News(board_onward_legs(operation, map(operation.legs.__getitem__, added)), tuple(outcomes))


def settle_rotations(before: Operation, operation: Operation) -> Operation:
    """Carry delays, closures and holds down the aircraft whose legs or airports differ from `before`."""
    changed = operation.legs.changes_since(before.legs)
    legs = [leg for leg_id, new in changed.items() for leg in (new, before.legs.get(leg_id)) if leg]
    if airports := {closure.airport for closure in set(operation.closures) ^ set(before.closures)}:
        legs += [leg for leg in operation.legs.values() if leg.origin in airports or leg.destination in airports]
    for tail in dict.fromkeys(leg.tail for leg in legs if leg.tail):
        operation = _settled(operation, tail)
    if operation.closure_notices:
        current = filter(None, map(operation.legs.get, dict.fromkeys(leg.id for leg in legs if not leg.tail)))
        operation = _each_alone(
            operation, [leg for leg in current if not (leg.tail or leg.cancelled or leg.is_ground_transport)]
        )
    return operation


def _settled(operation: Operation, tail: str) -> Operation:
    now, recovery = operation.now, operation.settings.recovery
    while True:
        if recovery.propagate_delays:
            if moved := carry_delays(operation.rotation(tail), now, recovery, operation.closures):
                operation = operation.evolve(legs=moved)
        elif operation.closure_notices:
            operation = _each_alone(operation, operation.rotation(tail))
        if waiting := carry_holds(operation.rotation(tail), now, recovery):
            operation = operation.evolve(legs=waiting)
        # A hold that was carried into a closure becomes a wait for its end in the next round.
        if not any(operation.closure_of(leg) for leg in waiting.values()):
            return operation


def _each_alone(operation: Operation, legs: Iterable[Leg]) -> Operation:
    """Closures apply even where knock-on delays are left to the feed."""
    moved: dict[str, Leg] = {}
    for leg in legs:
        moved |= carry_delays([leg], operation.now, operation.settings.recovery, operation.closures)
    return operation.evolve(legs=moved) if moved else operation


def as_recorded(event: Event, operation: Operation) -> Event:
    """A recorded feed knows nothing of the holds that are made on its replay, so a held leg keeps its block time."""
    leg = operation.legs.get(event.leg)
    is_estimate = event.type in ("delay", "divert") and not event.actual
    return replace(event, ignores_holds=True) if is_estimate and leg and leg.waiting_minutes else event
