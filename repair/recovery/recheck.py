"""Find what events broke, cut it short, and decide whether the optimizer is needed at all."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from ...model import (
    Assignment,
    Leg,
    Operation,
    Pairing,
    RecrewError,
    Violation,
    audit_change,
    audit_operation,
    is_stranded,
)
from ...model.audit import past_violations
from ...model.people import Sickness
from ...model.rostering.seats import empty_seats
from ...model.times import HOUR, NEVER
from .holds import shortened_holds, without_overlong_holds
from .step import Step

_BY_EARLIER_TRIPS = ("min_rest_at_base", "rest_before_trip", "long_rest", "not_on_reserve")
_SWAP_REACH = 6 * HOUR
"""A crew that misses an open leg by no more than this may still swap with one that can take it."""


@dataclass(frozen=True, slots=True)
class Situation:
    step: Step
    legal: Operation
    """With each broken pairing cut short at its first illegal leg."""
    intended: dict[str, Pairing]
    """What the broken crews would fly if they could."""
    broken: tuple[Violation, ...]
    broken_in_past: tuple[Violation, ...]
    crews: tuple[str, ...]
    """Those that need a new continuation, or have time to give."""
    legs: tuple[str, ...]
    """Open legs ahead that are worth a search, and those that `draft` leaves a seat empty on."""
    draft: Operation
    """What the search starts from. It is `legal`, but that people stay on a leg that has lost one of their colleagues.

    Taking them off would take their other colleagues off later legs, and so on, though most seats can be filled.
    Nor is a next trip given up yet for a person whose present one is cut short.
    """


def recheck(step: Step, reconsider: bool = False, audit_all: bool = False) -> Situation:
    """`audit_all` is for an operation that may be illegal before any news. To `reconsider` includes it."""
    before, news = step.before, step.news
    legs = [leg for leg in news.legs.changes_since(before.legs).values() if leg]
    touched = [crew for leg in legs for crew in news.crews_on(leg.id)]
    touched += [*news.pairings.changes_since(before.pairings), *sorted(before.unavailable ^ news.unavailable)]
    people = set(news.people_changed_since(before)) if news.people else set()
    touched += [trip.id for trip in news.pairings.values() if trip.person in people] if people else []
    touched = list(news.pairings) if reconsider else list(dict.fromkeys(touched))
    fitted = step.refitted(without_overlong_holds(news) if reconsider else news, touched)
    legal, broken = cut_short(step, fitted, reconsider or audit_all)
    legal = shortened_holds(step, legal, touched, legs)
    draft, at_fault = legal, broken
    if legal.people and broken:
        draft, at_fault = cut_short(step, fitted, allowing=knock_on_faults(fitted, broken), since=legal)
    intended = {violation.pairing: fitted.pairings[violation.pairing] for violation in at_fault}
    short = short_of_people(draft, legal)
    crews = [*intended, *(crew for crew in touched if _has_new_prospects(step, draft, crew))]
    crews += [crew for crew in touched if legal.pairings[crew].person in people and _has_lost_flying(draft, crew)]
    crews += _stranded_with_hope(step, draft, legs, reconsider)
    crews += _may_be_taken_back(step, legal, legs)
    crews = [crew for crew in crews if crew in intended or crew not in legal.pinned_pairings]
    return Situation(
        step,
        legal,
        intended,
        tuple(broken),
        tuple(_newly_broken_in_past(step, legal, legs)),
        tuple(crew for crew in dict.fromkeys(crews) if not legal.is_unavailable(legal.pairings[crew])),
        (*_open_with_hope(step, draft, legs, reconsider or _is_good_news(step, people)), *short),
        draft,
    )


def is_empty_seat(violation: Violation) -> bool:
    return violation.rule == "empty_seat"


def knock_on_faults(operation: Operation, broken: Sequence[Violation]) -> Callable[[Violation], bool]:
    """An empty seat, or a fault that a trip has only by its person's earlier one, which is yet to be repaired."""
    first: dict[str, int] = {}
    for trip in (
        operation.pairings[one.pairing]
        for one in broken
        if one.person and one.rule not in (*_BY_EARLIER_TRIPS, "empty_seat")
    ):
        first[trip.person] = min(first.get(trip.person, NEVER), trip.duties[0].report if trip.duties else NEVER)

    def is_knock_on(violation: Violation) -> bool:
        if violation.rule not in _BY_EARLIER_TRIPS:
            return is_empty_seat(violation)
        return first.get(violation.person, NEVER) < operation.pairings[violation.pairing].duties[0].report

    return is_knock_on


def short_of_people(draft: Operation, legal: Operation) -> list[str]:
    """The legs ahead that somebody operates in the draft, with a seat empty."""
    changed = draft.pairings.changes_since(legal.pairings) if draft.people else ()
    trips = (trip for crew in changed for side in (draft, legal) if (trip := side.pairings.get(crew)))
    legs = (draft.legs[leg] for leg in dict.fromkeys(leg for trip in trips for leg, _ in trip.legs))
    ahead = (leg.id for leg in legs if leg.departure > draft.now and leg.id not in draft.open_legs)
    return [leg for leg in ahead if empty_seats(draft, leg)]


def cut_short(
    step: Step,
    operation: Operation,
    everyone: bool = False,
    allowing: Callable[[Violation], bool] = lambda _: False,
    since: Operation | None = None,
) -> tuple[Operation, list[Violation]]:
    """A legal operation, and the first fault of each crew that had to give up legs for it.

    Cutting one crew short can open a leg on which another deadheads, so this goes round until nothing is left.
    Only what differs from `since` is audited, if that is given. It must be legal.
    """
    broken: dict[str, Violation] = {}
    while True:
        violations = audit_change(step.before, operation, since)
        violations += audit_operation(operation) if everyone and not since else ()
        if not (violations := [violation for violation in violations if not allowing(violation)]):
            return operation, list(broken.values())
        first: dict[str, Violation] = {}
        for violation in violations:
            first.setdefault(violation.pairing, violation)
        ahead = {crew: legs_before(step.ahead(operation, crew), one.leg) for crew, one in first.items() if crew}
        shorter = step.assigned(operation, ahead)
        if shorter is operation:
            raise RecrewError(f"the plan cannot be made legal: {violations[0]}")
        # If each fault's crew has been cut, the audit of the changes covers them all.
        since = operation if first.keys() <= shorter.pairings.changes_since(operation.pairings).keys() else None
        operation, broken = shorter, {crew: first[crew] for crew in ahead} | broken


def legs_before(ahead: list[list[Assignment]], leg_id: str) -> list[list[Assignment]]:
    """Duty by duty. If the leg is not among them, the fault is the whole pairing's, and nothing is left."""
    for number, duty in enumerate(ahead):
        for position, assignment in enumerate(duty):
            if assignment.leg == leg_id:
                return [*ahead[:number], duty[:position]]
    return []


def _has_new_prospects(step: Step, legal: Operation, crew: str) -> bool:
    """Whether a crew that is still legal has lost a leg, come back, or is stranded somewhere new or sooner."""
    old, new = step.before.pairings[crew], legal.pairings[crew]
    if len(old.legs) != len(new.legs) or (crew in step.before.unavailable and crew not in legal.unavailable):
        return True
    last = new.last_leg(legal.legs)
    sooner = last is not None and last.arrival < step.before.legs.get(last.id, last).arrival
    return is_stranded(legal, new) and (sooner or old.end_station(step.before.legs) != new.end_station(legal.legs))


def _has_lost_flying(legal: Operation, crew: str) -> bool:
    trip, promised = legal.pairings[crew], legal.published.get(crew)
    return (
        promised is not None
        and promised.release > legal.now
        and (not trip.duties or trip.duties[-1].release < promised.release)
    )


def _is_good_news(step: Step, people: Iterable[str]) -> bool:
    """Whether one of these people may be free when they were not. Only a sick call surely frees nobody."""
    before, news = step.before, step.news
    for person in people:
        was, now = (side.sick.get(person, Sickness()).until for side in (before, news))
        if now < was or before.roster.get(person) != news.roster.get(person):
            return True
    return False


def _may_be_taken_back(step: Step, legal: Operation, legs: Sequence[Leg]) -> Iterator[str]:
    """Crews with a provisional change that now land sooner, and those that were to take over their legs."""
    sooner = (leg for leg in legs if legal.told and not leg.cancelled and leg.arrival < _earlier_arrival(step, leg))
    for crew in (crew for leg in sooner for crew in legal.crews_on(leg.id) if crew in legal.told):
        yield crew
        yield from (other for leg, _ in legal.told[crew] for other in legal.crews_on(leg) if other in legal.told)


def _stranded_with_hope(step: Step, legal: Operation, legs: Sequence[Leg], reconsider: bool) -> Iterator[str]:
    """Stranded crews from whose airport a leg now leaves that they could not have caught before."""
    rules, recovery = legal.settings.rules, legal.settings.recovery
    for crew in sorted(legal.loose_ends):
        pairing, promised = legal.pairings[crew], legal.published.get(crew)
        if promised:
            last_chance = promised.release + recovery.max_late
        else:
            last_chance = pairing.duties[0].report + rules.max_away + recovery.max_late if pairing.duties else legal.now
        if last_chance <= legal.now:
            continue
        station, last = pairing.end_station(legal.legs), pairing.last_leg(legal.legs)
        ready = [legal.now + recovery.notice + rules.report]
        if last:
            ready += [last.arrival + rules.min_connection, pairing.duties[-1].release + rules.min_rest + rules.report]
        leaving = (leg for leg in legs if leg.origin == station and not leg.cancelled and leg.arrival < last_chance)
        hopeful = reconsider or any(_newly_leaves_after(step, leg, ready) for leg in leaving)
        if hopeful and is_stranded(legal, pairing):
            yield crew


def _newly_leaves_after(step: Step, leg: Leg, moments: Sequence[int]) -> bool:
    was = step.before.legs.get(leg.id)
    return was is None or was.cancelled or any(was.departure < moment <= leg.departure for moment in moments)


def _open_with_hope(step: Step, legal: Operation, legs: Sequence[Leg], reconsider: bool) -> Iterator[str]:
    """Legs newly open, and open ones that have moved, or to whose airport a crew now comes in time, or nearly."""
    if not legal.open_legs:
        return
    before, settings = step.before, legal.settings
    arrivals = ((_earlier_arrival(step, leg), leg) for leg in legs if not leg.cancelled)
    sooner = [(was, leg) for was, leg in arrivals if leg.arrival < was]
    candidates = legal.open_legs if reconsider or sooner else legal.open_legs - before.open_legs
    candidates |= {leg.id for leg in legs if leg.id in legal.open_legs}
    for leg in sorted((legal.legs[leg_id] for leg_id in candidates), key=lambda leg: (leg.departure, leg.id)):
        ready_by = leg.departure - settings.rules.min_connection
        met = any(new.destination == leg.origin and was > ready_by > new.arrival - _SWAP_REACH for was, new in sooner)
        moved = leg.id not in before.open_legs or before.legs[leg.id].departure != leg.departure
        if leg.departure > legal.now and (reconsider or met or moved or before.legs[leg.id].fleet != leg.fleet):
            yield leg.id


def _earlier_arrival(step: Step, leg: Leg) -> int:
    """When the leg was to reach its destination before this step."""
    was = step.before.legs.get(leg.id)
    return NEVER if was is None or was.cancelled or was.destination != leg.destination else was.arrival


def _newly_broken_in_past(step: Step, legal: Operation, legs: Sequence[Leg]) -> Iterator[Violation]:
    departed = (leg for leg in legs if leg.departure <= legal.now)
    for crew in dict.fromkeys(crew for leg in departed for crew in legal.crews_on(leg.id)):
        if found := past_violations(legal, legal.pairings[crew]):
            earlier = step.before.evolve(now=legal.now)
            known = {(old.leg, old.rule) for old in past_violations(earlier, earlier.pairings[crew])}
            yield from (violation for violation in found if (violation.leg, violation.rule) not in known)
