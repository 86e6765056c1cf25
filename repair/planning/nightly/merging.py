"""Bring a night's work into an operation that has moved on since the work began."""

from dataclasses import replace

from ....model import Commitment, Leg, Operation, Pairing, Proposal, Undecided, is_stranded
from ....model.audit import crew_violations
from ....model.costs import bill_between, commitment_to
from ....model.news import settle_rotations
from ....model.rostering.trips import pairing_id
from ...limits import Limits
from ...recovery.cache import Memory
from ...recovery.step import Step
from ...repairing import DEFAULT_LIMITS, answer
from .difference import difference
from .drafts import Replan
from .illegal_start import made_legal
from .people_difference import PeopleDifference
from .stages import is_beyond, mark_drafts, rebased, unused_number, window_end, without_crews
from .trades import Trade, operated_by, without_grounding


def merge(
    replan: Replan,
    current: Operation,
    now: int,
    limits: Limits = DEFAULT_LIMITS,
    memory: Memory | None = None,
    people: PeopleDifference | None = None,
    undecided: Undecided | None = None,
) -> Proposal:
    """Apply the schedule and `people`, make each trade that nothing newer has touched, and repair what they break."""
    now, rostered = max(now, current.now), people.applied_to(current) if people else current
    change, end = difference(current, replan.schedule, now), window_end(current, now)
    settings = replace(current.settings, horizon=change.horizon)
    listed = rostered.evolve(legs=change.legs, settings=settings, now=now)
    trades = without_grounding(listed, [trade for trade in replan.trades if _stands(trade, replan, listed, end)])
    # The repair is to see only what is left to it: new legs beyond the window have been planned for already.
    planned_for = {leg: change.legs[leg] for leg in change.added if change.legs[leg].departure > end}
    before = _traded(rostered.evolve(legs=planned_for, settings=settings), trades, listed)
    news = settle_rotations(before, before.evolve(legs=change.legs, now=now))
    proposal = (
        made_legal(before, news, limits, undecided, memory) if people else answer(Step(before, news), limits, memory)
    )
    after = mark_drafts(proposal.after, now)
    after = rebased(current, after.evolve(published=_fresh_commitments(before, after)))
    warnings = [*replan.warnings, *(people.warnings if people is not None else ()), *proposal.warnings]
    if skipped := len(replan.trades) - len(trades):
        warnings.append(
            f"{skipped} of {len(replan.trades)} changes to drafts were left out, as newer news touched them"
        )
    return replace(proposal, before=current, after=after, cost=bill_between(current, after), warnings=tuple(warnings))


def merge_seats(seated: Proposal, current: Operation, now: int) -> Operation:
    """With each pairing seated that is still as it was, and whose people are still legal and can get notice."""
    crews: dict[str, list[Pairing]] = {}
    for trip in seated.pairings:
        crews.setdefault(pairing_id(trip), []).append(trip)
    changed, earliest = set(current.people_changed_since(seated.before)), now + current.settings.recovery.notice
    crews = {
        name: trips
        for name, trips in crews.items()
        if current.pairings.get(name) == seated.before.pairings[name] and name not in current.unavailable
        if all(trip.person not in changed and trip.duties[0].report >= earliest for trip in trips)
    }
    while crews:
        added = {trip.id: trip for trips in crews.values() for trip in trips}
        promises = {crew: seated.after.published[crew] for crew in added}
        after = without_crews(current, crews).evolve(pairings=added, published=promises, now=max(now, current.now))
        at_fault = {
            person
            for person in {trip.person for trip in added.values()}
            if any(any(crew_violations(after, after, trip)) for trip in after.trips_of(person))
        }
        if not at_fault:
            return rebased(current, replace(_with_pins_passed_on(current, after, crews), now=current.now))
        crews = {name: trips for name, trips in crews.items() if at_fault.isdisjoint(trip.person for trip in trips)}
    return current


def _with_pins_passed_on(before: Operation, after: Operation, crews: dict[str, list[Pairing]]) -> Operation:
    pinned = {trip.id for name in before.pinned_pairings & crews.keys() for trip in crews[name]}
    legs = {leg: crews[crew][0].id if crew in crews else crew for leg, crew in before.pinned_legs.items()}
    return replace(after, pinned_pairings=after.pinned_pairings | pinned, pinned_legs=legs)


def _stands(trade: Trade, replan: Replan, operation: Operation, end: int) -> bool:
    crews = {pairing.id for pairing in trade.removed}
    if crews & {*operation.pinned_pairings, *operation.pinned_legs.values(), *operation.unavailable}:
        return False
    if any(operation.pairings.get(old.id) != old or not is_beyond(operation, old.id, end) for old in trade.removed):
        return False
    if any(new.duties[0].report <= end for new in trade.added):
        return False
    legs = (leg for pairing in (*trade.removed, *trade.added) for leg, _ in pairing.legs)
    if not all(_is_same(operation.legs.get(leg), replan.legs[leg]) for leg in legs):
        return False
    return all(operation.operator(leg) in (None, *crews) for leg in operated_by(trade.added))


def _is_same(leg: Leg | None, planned: Leg) -> bool:
    return leg is not None and (leg is planned or replace(leg, news_at=planned.news_at) == planned)


def _traded(operation: Operation, trades: list[Trade], listed: Operation) -> Operation:
    added = sorted((new for trade in trades for new in trade.added), key=lambda pairing: pairing.duties[0].report)
    first = unused_number(operation)
    pairings: dict[str, Pairing | None] = {old.id: None for trade in trades for old in trade.removed}
    published: dict[str, Commitment | None] = dict.fromkeys(pairings)
    for number, new in enumerate(added, start=first):
        crew = f"P{number}"
        pairings[crew] = replace(new, id=crew, fleet=new.operated_fleet(listed.legs))
        published[crew] = commitment_to(new, listed.legs, listed.settings.costs, draft=True)
    if not pairings:
        return operation
    return operation.evolve(pairings=pairings, published=published, next_number=first + len(added))


def _fresh_commitments(before: Operation, after: Operation) -> dict[str, Commitment | None]:
    """Nothing has been promised to a draft's crew, so its commitment follows its new times."""
    changed = (
        pairing for pairing in after.pairings.changes_since(before.pairings).values() if pairing and pairing.duties
    )
    return {
        pairing.id: commitment_to(pairing, after.legs, after.settings.costs, draft=True)
        for pairing in changed
        if pairing.id in after.published and after.published[pairing.id].draft and not is_stranded(after, pairing)
    }
