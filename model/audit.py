"""The one authority on legality: of a plan, of a change to the operation, and of an operation as it stands."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from .base_limits import base_violations
from .costs import carries_out
from .diversions import with_onward_leg
from .leg import Leg
from .legality import Step, leg_violations, step_margins, step_violations, steps
from .operation import Operation
from .pairing import Pairing
from .past import Past, past_of
from .rostering.context import roster_context
from .rostering.seats import seat_violations
from .rotation import turn_after
from .settings import Airline, Rules
from .times import LONG_AGO, local_day
from .violation import Margin, Violation


def audit_plan(airline: Airline, pairings: Iterable[Pairing]) -> list[Violation]:
    """Everything that is wrong with a plan that is about to be published."""
    pairings = list(pairings)
    ids = Counter(pairing.id for pairing in pairings)
    found = [Violation(crew, "", "duplicate_id", 1, count) for crew, count in ids.items() if count > 1]
    readable = []
    for pairing in pairings:
        unknown = [
            Violation(pairing.id, leg, "ride_in_plan" if leg in airline.rides else "unknown_leg")
            for leg, _ in pairing.legs
            if leg not in airline.legs
        ]
        found += unknown or planned_violations(airline, pairing)
        if not unknown:
            readable.append(pairing)
    riders: dict[str, list[tuple[str, bool]]] = {}
    for pairing in readable:
        for leg, operates in pairing.legs:
            riders.setdefault(leg, []).append((pairing.id, operates))
    for leg, crews in riders.items():
        found += _cover_violations(leg, crews)
    return [*found, *base_violations(airline, readable)]


def planned_violations(airline: Airline, pairing: Pairing) -> Iterator[Violation]:
    """What is wrong with one planned pairing, whatever the others do."""
    legs, settings, crew, base = airline.legs, airline.settings, pairing.id, pairing.base
    if base not in settings.bases:
        yield Violation(crew, "", "base", None, base)
        return
    if not pairing.duties:
        yield Violation(crew, "", "empty")
        return
    yield from leg_violations(pairing, legs, settings)
    yield from _duty_violations(pairing, legs, settings.rules, LONG_AGO)
    if pairing.start != base and pairing.duties[0].report >= settings.horizon.carry_in_until:
        yield Violation(crew, "", "starts_away", base, pairing.start)
    if pairing.end_station(legs) != base and not carries_out(pairing, legs, settings):
        yield Violation(crew, "", "ends_away", base, pairing.end_station(legs))
    for duty in pairing.duties[:-1]:
        if duty.legs and legs[duty.legs[-1].leg].destination == base:
            yield Violation(crew, duty.legs[-1].leg, "rests_at_base", None, base)


def audit_change(before: Operation, after: Operation, since: Operation | None = None) -> list[Violation]:
    """Why `after` may not follow `before`. It looks only at what differs from it, or from a legal draft `since`."""
    known = since or before
    legs = [leg for leg in after.legs.changes_since(known.legs).values() if leg]
    crews = [crew for crew, pairing in after.pairings.changes_since(known.pairings).items() if pairing]
    crews += [crew for leg in legs for crew in after.crews_on(leg.id)]
    crews += sorted(crew for crew in after.unavailable - known.unavailable if crew in after.pairings)
    if since:
        # A draft's crew may have lost a leg on which another deadheads, or sits beside it.
        dropped = (
            since.pairings[crew] for crew in after.pairings.changes_since(since.pairings) if crew in since.pairings
        )
        lost = (leg for old in dropped for leg, _ in old.legs if leg in after.open_legs or old.person)
        crews += [crew for leg in lost for crew in after.crews_on(leg)]
    if not after.people:
        return _violations(before, after, list(dict.fromkeys(crews)), legs)
    crews += [crew for person in after.people_changed_since(known) for crew in after.trips.get(person, ())]
    crews = list(dict.fromkeys(crews))
    return [*_violations(before, after, crews, legs), *_other_trips_violations(before, after, known, crews)]


def audit_operation(operation: Operation) -> list[Violation]:
    """What is wrong with any leg yet to depart."""
    held = [leg for leg in operation.legs.values() if leg.hold is not None]
    return _violations(operation, operation, list(operation.pairings), held)


def crew_violations(before: Operation, after: Operation, new: Pairing) -> Iterator[Violation]:
    """What is wrong with one crew flying `new` in `after`, whatever the others do. A person's other trips count."""
    found = _crew_violations(before, after, new)
    return _named(found, new) if new.person else found


def _named(violations: Iterable[Violation], trip: Pairing) -> Iterator[Violation]:
    return (replace(violation, person=trip.person) for violation in violations)


def _other_trips_violations(
    before: Operation, after: Operation, known: Operation, crews: Sequence[str]
) -> Iterator[Violation]:
    """Of the trips that are as they were, but whose person has another that is not."""
    gone = [known.pairings[crew] for crew, new in after.pairings.changes_since(known.pairings).items() if new is None]
    versions = [*gone, *(one for crew in crews for side in (known, after) if (one := side.pairings.get(crew)))]
    # A trip depends on later ones only once they have begun.
    since: dict[str, int] = {}
    for trip in (trip for trip in versions if trip.person and trip.duties):
        first: int = trip.duties[0].report
        since[trip.person] = min(since.get(trip.person, first), first if first > after.now else LONG_AGO)
    audited = set(crews)
    for person, report in since.items():
        for trip in after.trips_of(person):
            if trip.id not in audited and trip.duties[0].report >= report:
                yield from _named(_leg_violations(after, trip, before.pairings.get(trip.id)), trip)


def _leg_violations(operation: Operation, new: Pairing, old: Pairing | None) -> Iterator[Violation]:
    legs, now = operation.legs, operation.now
    if not new.person:
        return leg_violations(new, legs, operation.settings, now, old)
    if not any(legs[leg].departure > now or legs[leg].cancelled for leg, _ in new.legs):
        return iter(())
    return leg_violations(new, legs, operation.settings, now, old, roster_context(operation, new))


def _crew_violations(before: Operation, after: Operation, new: Pairing) -> Iterator[Violation]:
    settings, now = after.settings, after.now
    start = new.start if new.id in after.published else ""
    old = before.pairings.get(new.id) or Pairing(new.id, new.base, start=start, person=new.person)
    for leg_id, _ in new.legs:
        if leg_id not in before.legs:
            old = with_onward_leg(old, after.legs[leg_id], after)
    if new.base not in settings.bases and any(after.legs[leg].departure > now for leg, _ in new.legs):
        yield Violation(new.id, "", "base", None, new.base)
    if (old.base, old.start) != (new.base, new.start):
        yield Violation(new.id, "", "past", None, "the crew's base and starting point are fixed")
    if old.person != new.person:
        yield Violation(new.id, "", "past", None, "a trip stays with its person")
    if new.person and new.duties and new.person not in after.people:
        yield Violation(new.id, "", "unknown_person", None, new.person)
    yield from _leg_violations(after, new, old)
    yield from _duty_violations(new, after.legs, settings.rules, now)
    past = past_of(replace(old, relocations=new.relocations, returns=new.returns), before.legs, after)
    yield from (Violation(new.id, "", "past", None, cause) for cause in _rewrites_of(past, new, after))
    yield from _broken_promises(past, new, after)


def margins(operation: Operation, pairing: Pairing) -> list[Margin]:
    """The slack on every rule, leg by leg."""
    return [margin for step in _steps(operation, pairing) for margin in step_margins(step, operation.settings, True)]


def past_violations(operation: Operation, pairing: Pairing) -> list[Violation]:
    """Limits that departed legs have passed."""
    walk = _steps(operation, pairing)
    departed = (step for step in walk if step.leg.departure <= operation.now and not step.leg.cancelled)
    found = (violation for step in departed for violation in step_violations(step, operation.settings, True))
    return list(_named(found, pairing))


def _steps(operation: Operation, pairing: Pairing) -> Iterator[Step]:
    context = roster_context(operation, pairing) if pairing.duties else None
    return steps(pairing, operation.legs, operation.settings, operation.now, pairing, context)


def reserve_day(operation: Operation, pairing: Pairing) -> tuple[str, int]:
    """The base and local day whose reserves a crew is drawn from."""
    return pairing.base, local_day(pairing.duties[0].report, operation.settings.bases[pairing.base].timezone)


def reserves_used(operation: Operation) -> Counter[tuple[str, int]]:
    return Counter(reserve_day(operation, operation.pairings[crew]) for crew in operation.reserves)


def _violations(before: Operation, after: Operation, crews: Sequence[str], legs: Sequence[Leg]) -> list[Violation]:
    found = [violation for crew in crews for violation in crew_violations(before, after, after.pairings[crew])]
    versions = [
        operation.pairings[crew] for operation in (before, after) for crew in crews if crew in operation.pairings
    ]
    for leg_id in dict.fromkeys(leg for pairing in versions for leg, _ in pairing.legs):
        if (leg := after.legs.get(leg_id)) and leg.departure > after.now and not (leg.cancelled or leg.is_ride):
            found += (
                _seat_violations(after, leg_id)
                if after.people
                else _cover_violations(leg_id, after.riders.get(leg_id, ()))
            )
    return [*found, *_reserve_violations(before, after, crews), *_hold_violations(before, after, legs)]


def _seat_violations(operation: Operation, leg: str) -> Iterable[Violation]:
    if leg not in operation.open_legs:
        return seat_violations(operation, leg)
    aboard = (operation.pairings[crew] for crew in operation.crews_on(leg))
    return [Violation(trip.id, leg, "deadhead_on_open_leg", person=trip.person) for trip in aboard]


def _cover_violations(leg: str, riders: Sequence[tuple[str, bool]]) -> list[Violation]:
    operators = [crew for crew, operates in riders if operates]
    if not operators:
        return [Violation(crew, leg, "deadhead_on_open_leg") for crew, _ in riders]
    return [Violation(crew, leg, "covered_twice", 1, len(operators)) for crew in operators[1:]]


def _duty_violations(pairing: Pairing, legs: Mapping[str, Leg], rules: Rules, now: int) -> Iterator[Violation]:
    for duty in pairing.duties:
        ahead = duty.report > now
        if not duty.legs:
            if ahead or duty.release < duty.report:
                yield Violation(pairing.id, "", "empty")
            continue
        first, last = legs[duty.legs[0].leg], legs[duty.legs[-1].leg]
        if ahead and duty.report != first.departure - rules.report:
            yield Violation(pairing.id, first.id, "report_time", first.departure - rules.report, duty.report)
        release = last.arrival + rules.release
        if duty.release < release or (ahead and duty.release != release):
            yield Violation(pairing.id, last.id, "release_time", release, duty.release)


def _rewrites_of(past: Past, new: Pairing, operation: Operation) -> Iterator[str]:
    now, facts = operation.now, past.cut_short.duties
    if [duty.report for duty in new.duties if duty.report <= now] != [duty.report for duty in facts]:
        yield "a duty that has begun keeps its report, and no other reports in the past"
        return
    ahead = [assignment for duty in new.duties[len(facts) :] for assignment in duty.legs]
    for number, (fact, duty) in enumerate(zip(facts, new.duties), start=1):
        added = duty.legs[len(fact.legs) :]
        ahead += added
        if duty.legs[: len(fact.legs)] != fact.legs:
            yield "a leg that has departed keeps its crew"
        if added and not (past.on_duty and number == len(facts)):
            yield "a duty that was released takes no more legs"
        if duty.release < min(fact.release, now):
            yield "a duty cannot be released in the past"
    yield from (f"{leg} has departed" for leg, _ in ahead if operation.legs[leg].departure <= now)


def _broken_promises(past: Past, new: Pairing, operation: Operation) -> Iterator[Violation]:
    now, settings, last = operation.now, operation.settings, new.last_leg(operation.legs)
    if last is None or last.departure <= now:
        return
    if operation.is_unavailable(new):
        yield Violation(new.id, next(leg for leg, _ in new.legs if operation.legs[leg].departure > now), "unavailable")
    for duty in new.duties:
        if now < duty.report < past.earliest_report and duty.legs:
            yield Violation(new.id, duty.legs[0].leg, "notice", past.earliest_report, duty.report)
    if promised := operation.published.get(new.id):
        earliest, latest = promised.report - settings.recovery.max_early, promised.release + settings.recovery.max_late
        if now < new.duties[0].report < earliest:
            yield Violation(new.id, new.legs[0].leg, "max_early", earliest, new.duties[0].report)
        if last.arrival + settings.rules.release > latest:
            yield Violation(new.id, last.id, "max_late", latest, last.arrival + settings.rules.release)


def _reserve_violations(before: Operation, after: Operation, crews: Sequence[str]) -> Iterator[Violation]:
    called = [crew for crew in crews if crew in after.reserves and after.pairings[crew].base in after.settings.bases]
    if after.people:
        yield from (Violation(crew, "", "no_person") for crew in called if not after.pairings[crew].person)
        return
    used = reserves_used(after) if called else Counter()
    for crew in called:
        base, _ = day = reserve_day(after, after.pairings[crew])
        limit = after.settings.bases[base].reserves_per_day
        # A day that was over its limit already blocks nothing, as long as it gets no worse.
        if used[day] > limit and (before is after or used[day] > reserves_used(before)[day]):
            yield Violation(crew, "", "reserves_per_day", limit, used[day])


def _is_irrevocable(leg: Leg, was: Leg, operation: Operation) -> bool:
    waiting = (other for other in operation.rotation(leg.tail) or [leg] if other.waiting_minutes >= leg.waiting_minutes)
    return leg.waiting_minutes <= was.waiting_minutes and any(
        other.feed_departure <= operation.now for other in waiting
    )


def _hold_violations(before: Operation, after: Operation, legs: Sequence[Leg]) -> Iterator[Violation]:
    now, recovery = after.now, after.settings.recovery
    tails = [leg.tail for leg in legs]
    for leg in legs:
        was = before.legs.get(leg.id, leg)
        tails.append(was.tail)
        if leg.is_ride and leg.hold is not None:
            yield Violation("", leg.id, "ride_held")
        # A hold that was granted under a higher limit can no longer be lifted once its aircraft or its leg is overdue.
        if leg.departure > now and leg.waiting_minutes > recovery.max_hold and not _is_irrevocable(leg, was, after):
            yield Violation("", leg.id, "max_hold", recovery.max_hold, leg.waiting_minutes)
        if leg.departure > now and leg.waiting_minutes and not leg.actual and (closure := after.closure_of(leg)):
            yield Violation("", leg.id, "closure", closure.end, closure.airport)
        unheld = replace(leg, hold=was.hold).departure
        lifted_by_news = leg.hold is None and replace(leg, hold=was.hold) != was
        overruled = leg.actual or leg.feed_departure < was.feed_departure or lifted_by_news
        if unheld != leg.departure and min(unheld, leg.departure) <= now and not overruled:
            yield Violation("", leg.id, "past", None, "a hold cannot move a departure into or out of the past")
    for tail in filter(None, dict.fromkeys(tails)):
        for inbound, outbound in pairwise(after.rotation(tail)):
            turn, ground = turn_after(inbound, outbound, recovery), outbound.departure - inbound.arrival
            if ground < turn and outbound.departure > now and not outbound.actual:
                yield Violation("", outbound.id, "min_turn", turn, ground)
