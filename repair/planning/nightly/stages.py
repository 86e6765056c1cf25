"""Time moves a pairing on: from draft to published, and from finished to history."""

from collections.abc import Collection
from dataclasses import replace

from ....model import Operation
from ....model.costs import bill_between
from ....model.rostering.history import outdated_row_news, rows_once_retired
from ....model.rostering.trips import pairing_id


def window_end(operation: Operation, now: int) -> int:
    return max(now, operation.now) + operation.settings.nightly.published_window


def mark_drafts(operation: Operation, now: int) -> Operation:
    """Publish the pairings that the window has reached, and mark the later ones as drafts."""
    end = window_end(operation, now)
    marks = {
        crew: replace(promised, draft=draft)
        for crew, promised in operation.published.items()
        if promised.draft != (draft := is_beyond(operation, crew, end))
    }
    return operation.evolve(published=marks) if marks else operation


def is_beyond(operation: Operation, crew: str, moment: int) -> bool:
    """Whether the crew was planned to report after this moment, and still does. A person's trip is never a draft."""
    promised, pairing = operation.published.get(crew), operation.pairings.get(crew)
    if promised is None or pairing is None or pairing.person or promised.report <= moment:
        return False
    return not pairing.duties or pairing.duties[0].report > moment


def retire(operation: Operation, now: int) -> Operation:
    """Without the pairings that finished `keep_history` ago, and the legs of that time that nobody else is on.

    A person's trips become rows of their history, and rows go that no rule can look back to.
    """
    settings = operation.settings
    # A crew that is left away from base can be brought home for `max_late` yet.
    cutoff = now - max(settings.nightly.keep_history, settings.recovery.max_late)
    ends = {crew: _end_of(operation, crew, cutoff) for crew in operation.pairings}
    crews = {crew for crew, end in ends.items() if end <= cutoff}
    crews -= _carrying_others(
        operation, crews, {crew for crew in crews if ends[crew] > cutoff - settings.rules.max_away}
    )
    legs = [
        leg.id
        for leg in operation.legs.values()
        if leg.arrival <= cutoff and crews.issuperset(operation.crews_on(leg.id))
    ]
    rows = rows_once_retired(operation, crews, cutoff)
    if not (crews or legs or rows):
        return operation
    after = without_crews(operation, crews).evolve(
        legs=dict.fromkeys(legs), roster=rows, roster_news_at=dict.fromkeys(outdated_row_news(operation, cutoff))
    )
    pins = {leg: crew for leg, crew in after.pinned_legs.items() if leg in after.legs}
    return rebased(operation, replace(after, pinned_legs=pins))


def without_crews(operation: Operation, crews: Collection[str]) -> Operation:
    """With nothing left of these crews, and their numbers not to be given again."""
    if not (gone := dict.fromkeys(sorted(crews))):
        return operation
    return operation.evolve(
        pairings=gone,
        published={crew: None for crew in gone if crew in operation.published},
        unavailable=operation.unavailable.difference(gone),
        availability_at={crew: at for crew, at in operation.availability_at.items() if crew not in gone},
        position_at={crew: at for crew, at in operation.position_at.items() if crew not in gone},
        pinned_pairings=operation.pinned_pairings.difference(gone),
        pinned_legs={leg: crew for leg, crew in operation.pinned_legs.items() if crew not in gone},
        next_number=unused_number(operation),
    )


def rebased(before: Operation, after: Operation) -> Operation:
    """With the same recovery cost as before, since no disruption made the difference."""
    return replace(after, published_cost=before.published_cost + bill_between(before, after).total)


def unused_number(operation: Operation, taken: Collection[str] = ()) -> int:
    """No crew has had an id such as P12 or R12 with this number, or a higher one, and none is `taken`."""
    names = (*map(pairing_id, operation.pairings.values()), *taken)
    digits = (name[1:] for name in names if name[:1] in "PR" and len(name) < 10)
    return max([operation.next_number, *(int(number) + 1 for number in digits if number.isdecimal())])


def _end_of(operation: Operation, crew: str, unknown: int) -> int:
    duties, promised = operation.pairings[crew].duties, operation.published.get(crew)
    return max([duty.release for duty in duties[-1:]] + ([promised.release] if promised else []), default=unknown)


def _carrying_others(operation: Operation, finished: set[str], recent: set[str]) -> set[str]:
    """The recent crews that operated a leg on which one that stays was aboard. Without them it would seem open."""
    staying, kept = [crew for crew in operation.pairings if crew not in finished], set()
    while staying:
        for leg, operates in operation.pairings[staying.pop()].legs:
            for crew in () if operates and not operation.people else operation.operators(leg):
                if crew in recent and crew not in kept:
                    kept.add(crew)
                    staying.append(crew)
    return kept
