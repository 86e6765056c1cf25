"""Withdrawing an event: the facts are worked out again from the log, as if it had never come."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from ...model import Event, News, Operation, Outcome, Pairing, Proposal, Undecided, apply_events
from ...model.rostering.trips import pairing_id
from ...repair.recovery.decisions import Decision, Overtaken, carry_out, legs_ahead
from ...repair.recovery.retraction import reversal, without_facts
from ...repair.recovery.undecided import as_told, take_news
from ...store import LoggedEvent, Store
from ..clock import Clock
from ..live_plan import Current, LivePlan, Refused

MOST_LATER_EVENTS = 10_000


@dataclass(frozen=True, slots=True)
class Withdrawal:
    withdrawn: LoggedEvent
    facts: Proposal
    undecided: Undecided
    way_back: Decision | None
    """To the pairings from before the event, if those are still legal."""


class Withdrawals:
    def __init__(self, store: Store, live: LivePlan, clock: Clock) -> None:
        self._store, self._live, self._clock = store, live, clock

    def work_out(self, current: Current, event: Event, now: int) -> Withdrawal:
        """Nothing is stored. Raises a `RecrewError` that says why the event cannot be withdrawn."""
        entry = self._target(event)
        operation = replace(current.operation, now=max(now, current.operation.now))
        news = News(without_facts(operation, *self._with_and_without(entry)), (Outcome(event, "applied"),))
        facts, undecided = take_news(current.operation, current.undecided, news)
        repairs = self._repairs_of(entry, current.version)
        touched = reversal(facts.after, repairs).pairings
        told = {crew: facts.after.pairings[crew] for crew in touched} | dict(undecided.crews)
        told |= self._unaware(entry.event)
        causes = {
            id: tuple(one for one in events if one.id != entry.event.id) for id, events in undecided.causes.items()
        }
        causes |= {crew: (event,) for crew in told if not causes.get(crew)}
        undecided = Undecided(told, undecided.legs, causes)
        way_back = reversal(as_told(facts.after, undecided), repairs)
        return Withdrawal(entry, facts, undecided, way_back if _is_whole(facts.after, undecided, way_back) else None)

    def note(self, withdrawn: LoggedEvent, by: Event, version: int) -> None:
        self._store.events.withdraw(withdrawn, by.id, version)

    def _target(self, event: Event) -> LoggedEvent:
        name = event.withdrawn
        entries = self._store.events.with_ids([name]) or self._store.events.with_id_in_any_case(name)
        if not entries:
            raise Refused(f"there is no event {name!r}")
        entry = entries[-1]
        if entry.withdrawn_by:
            raise Refused(f"event {name!r} was already withdrawn, by event {entry.withdrawn_by!r}")
        if entry.event.type == "withdraw":
            raise Refused("a withdrawal cannot be withdrawn; send its event again, with a new id")
        if entry.status in ("pending", "rejected") or entry.version is None:
            raise Refused(f"event {name!r} is {entry.status}, and has changed nothing")
        return entry

    def _with_and_without(self, entry: LoggedEvent) -> tuple[Operation, Operation]:
        """From the last version that holds no event which has been withdrawn since."""
        start = self._store.events.last_version_unaffected(entry.version or 1)
        later = self._store.events.standing_after(start, MOST_LATER_EVENTS + 1)
        if len(later) > MOST_LATER_EVENTS:
            raise Refused(f"more than {MOST_LATER_EVENTS:,} events have come since; send a correction instead")
        times = {row["version"]: row["now"] for row in self._store.versions.headings_after(start)}
        first, now = self._live.at(start).operation, self._live.current.operation
        newer = {crew: replace(now.pairings[crew], duties=()) for crew in now.pairings if crew not in first.pairings}

        def replayed(entries: Sequence[LoggedEvent]) -> Operation:
            operation = first.evolve(pairings=newer)
            for version, step in groupby(entries, lambda one: one.version):
                heard = (self._clock.heard(one.event, one.received) for one in step)
                events = [self._clock.as_meant(event, operation) for event in heard]
                operation = apply_events(operation, events, times[version]).operation
            return operation

        return replayed(later), replayed([one for one in later if one.seq != entry.seq])

    def _repairs_of(self, entry: LoggedEvent, latest: int) -> list[tuple[Operation, Operation]]:
        """The versions that answered this event and no other, before and after."""
        version, found = entry.version or latest, []
        later, first = self._store.versions.headings_after(version), self._live.at(version - 1).operation
        decided = (row for row in later if row["kind"] in ("accepted", "rejected") or row["who"] == "recrew")
        for number in [version, *(row["version"] for row in decided)]:
            previous, report = (row["report"] for row in self._store.versions.reports(number - 2, 2))
            if {event["id"] for event in (*report["events"], *report.get("causes", ()))} == {entry.event.id}:
                # The version before has only the stump of an undecided pairing.
                cut = {crew["pairing"] for crew in report["crews"]}.intersection(previous.get("undecided", ()))
                whole = {crew: first.pairings[crew] for crew in cut if crew in first.pairings and number > version}
                before = self._live.at(number - 1).operation.evolve(pairings=whole)
                found.append((before, self._live.at(number).operation))
        return found

    def _unaware(self, event: Event) -> dict[str, Pairing]:
        """A crew that was wrongly reported sick, and that nobody has called, still expects its trip."""
        operation, names = self._live.current.operation, {event.pairing, event.person} - {""}
        trips = operation.pairings.values() if event.type in ("crew_unavailable", "fatigue") else ()
        calls = (self._live.calls.to_be_made(one.id) for one in trips if names & {one.id, one.person, pairing_id(one)})
        return {call.crew: call.known for call in calls if call and call.known and legs_ahead(call.known, operation)}


def _is_whole(operation: Operation, undecided: Undecided, way_back: Decision) -> bool:
    """It is legal, and opens none of the legs that later repairs have given those crews."""
    try:
        return bool(way_back.pairings) and not carry_out(operation, undecided, way_back).open_legs
    except Overtaken:
        return False
