"""News that is taken in at once, while the crews that it disrupts wait for a decision."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from ...model import Assignment, Event, News, Operation, Pairing, Proposal, Undecided, Violation, audit_change
from ...model.calls import with_changes_counted
from ...model.costs import bill_between
from ...model.rostering.trips import pairing_id
from .explain import crew_changes
from .recheck import cut_short, legs_before, recheck
from .seating import displaced
from .step import Step

_MOST_CAUSES = 20


def as_told(operation: Operation, undecided: Undecided, crews: Iterable[str] | None = None) -> Operation:
    """The operation with these undecided crews, by default all, on the pairings that they know. It may be illegal."""
    names = undecided.crews if crews is None else (crew for crew in crews if crew in undecided.crews)
    told = {crew: _expected(undecided.crews[crew], operation) for crew in names if crew in operation.pairings}
    return operation.evolve(pairings=told) if told else operation


def _expected(told: Pairing, operation: Operation) -> Pairing:
    """A leg that was cut from the crew, and whose time has passed, was not flown."""
    stored, legs, now = operation.pairings[told.id], operation.legs, operation.now
    flown = {item for item in stored.legs if legs[item.leg].departure <= now}
    if not flown.issubset(told.legs):
        return stored

    def stands(item: Assignment) -> bool:
        return item in flown or (item.leg in legs and (legs[item.leg].departure > now or legs[item.leg].cancelled))

    duties = (replace(duty, legs=tuple(filter(stands, duty.legs))) for duty in told.duties)
    return replace(stored, duties=tuple(duty for duty in duties if duty.legs or duty.report <= now))


def take_news(
    operation: Operation, undecided: Undecided, news: News, reconsider: bool = False
) -> tuple[Proposal, Undecided]:
    """The facts as a legal version, with no search. Only crews that need no decision are told of anything."""
    step = Step(operation, news.operation)
    situation = recheck(step, reconsider)
    # People who are cut short only for a colleague's empty seat wait too, and are not told that they are released.
    cut = (fault.pairing for fault in situation.broken if fault.pairing in news.operation.pairings)
    disrupted = {crew: news.operation.pairings[crew] for crew in (*situation.intended, *situation.crews, *cut)}
    events = [outcome.event for outcome in news.outcomes if outcome.status == "applied"]
    told, after = disrupted | dict(undecided.crews), situation.legal
    subjects = {crew: [leg for leg, _ in pairing.legs] for crew, pairing in told.items()}
    subjects |= {leg: [leg] for leg in situation.legs if leg in news.operation.open_legs}
    causes = dict(undecided.causes)
    for id, legs in subjects.items():
        found = _causes(id, legs, events, after, is_disrupted=id in disrupted or id not in told)
        causes[id] = (*causes.get(id, ()), *found)[-_MOST_CAUSES:]
    waiting = Undecided(told, undecided.legs.union(situation.legs), causes)
    changes = tuple(change for change in crew_changes(step, after) if change.after.id not in told)
    # A cut counts as a change only once it is decided.
    after = with_changes_counted(operation.evolve(pairings={crew: after.pairings[crew] for crew in told}), after)
    cost = bill_between(as_told(operation, undecided), as_told(after, waiting))
    proposal = Proposal(operation, after, news.outcomes, situation.broken, situation.broken_in_past, changes, cost=cost)
    return proposal, waiting


def _causes(
    id: str, legs: Sequence[str], events: Sequence[Event], operation: Operation, is_disrupted: bool
) -> list[Event]:
    """The events that name the crew or its legs, or else those that may have reached it by way of an aircraft."""
    trip = operation.pairings.get(id)
    names = {id, trip.person, pairing_id(trip)} - {""} if trip else {id}
    named = [event for event in events if event.leg in legs or event.pairing in names or event.person in names]
    if named or not is_disrupted:
        return named
    tails = {operation.legs[leg].tail for leg in legs if leg in operation.legs}
    related = [
        event
        for event in events
        if event.type.startswith("airport") or (event.leg in operation.legs and operation.legs[event.leg].tail in tails)
    ]
    return related or list(events[:1])


def intended(step: Step, operation: Operation, crews: Iterable[str]) -> Operation:
    """`operation` with these crews on what they were told of in `step.news`, as far as no other crew has it."""

    def is_theirs(crew: str, item: Assignment) -> bool:
        return not item.operates or not displaced(operation, item.leg, crew)

    ahead = {
        crew: [[item for item in duty if is_theirs(crew, item)] for duty in step.ahead(step.news, crew)]
        for crew in crews
        if crew in operation.pairings
    }
    return step.assigned(operation, ahead)


def first_faults(step: Step, draft: Operation, legal: Operation) -> dict[str, Violation]:
    """For each crew that is illegal in a draft which was made from `legal`."""
    violations = reversed(audit_change(step.before, draft, since=legal))
    return {violation.pairing: violation for violation in violations if violation.pairing}


def with_faults_cut(step: Step, draft: Operation, legal: Operation) -> tuple[Operation, dict[str, Violation]]:
    """The draft with each illegal crew cut short, even one that is as it was before the step."""
    faults = first_faults(step, draft, legal)
    ahead = {crew: legs_before(step.ahead(draft, crew), fault.leg) for crew, fault in faults.items()}
    shorter, more = cut_short(step, step.assigned(draft, ahead))
    return shorter, {fault.pairing: fault for fault in more} | faults


def standing_faults(operation: Operation, undecided: Undecided) -> Mapping[str, Violation]:
    """Why each undecided crew cannot fly what it was told of, where that is so."""
    told = as_told(operation, undecided)
    step = Step(told, told)
    faults = first_faults(step, intended(step, operation, undecided.crews), operation)
    return {crew: fault for crew, fault in faults.items() if crew in undecided.crews}


def still_undecided(undecided: Undecided, after: Operation, decided: Collection[str] = ()) -> Undecided:
    """Less these crews, and the legs that have a crew, are cancelled or have gone."""
    gone = [leg for leg in undecided.legs if leg not in after.open_legs or after.legs[leg].departure <= after.now]
    return undecided.without({*decided, *(crew for crew in undecided.crews if crew not in after.pairings)}, gone)
