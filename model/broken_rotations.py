"""Open legs that leave an aircraft in the wrong place."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from .leg import Leg
from .operation import Operation


@dataclass(frozen=True, slots=True)
class BrokenRotation:
    """A stretch of one aircraft's open and cancelled legs that does not end where it began."""

    tail: str
    open_legs: tuple[str, ...]
    aircraft_at: str
    needed_at: str
    needed_by: int | None
    """When its next leg leaves. None if the schedule has no more for it from there."""
    next_leg: str


def runs_of(operation: Operation, tail: str) -> list[list[Leg]]:
    """The aircraft's legs, cancelled ones too, in the feed's order, cut wherever it moves without a flight."""
    return _runs(operation.legs[leg_id] for leg_id in operation.rotations.get(tail, ()))


def breaks_in(run: Sequence[Leg], is_open: Callable[[Leg], bool]) -> int:
    """How often the run is broken if these legs are open. Cancelled legs are not asked about."""
    return sum(1 for _ in _breaks(run, is_open))


def count_broken_rotations(operation: Operation, tails: Iterable[str] | None = None) -> int:
    """Of these aircraft, or of all."""
    open_legs = operation.open_legs
    tails = _tails_with_open_legs(operation) if tails is None else tails
    affected = (tail for tail in tails if not open_legs.isdisjoint(operation.rotations.get(tail, ())))
    return sum(breaks_in(run, lambda leg: leg.id in open_legs) for tail in affected for run in runs_of(operation, tail))


def count_planned_breaks(legs: Iterable[Leg], open_legs: Sequence[Leg]) -> int:
    """Of a plan that leaves these of the legs open."""
    by_tail: dict[str, list[Leg]] = {leg.tail: [] for leg in open_legs if leg.tail}
    for leg in legs if by_tail else ():
        if leg.tail in by_tail:
            by_tail[leg.tail].append(leg)
    ids = {leg.id for leg in open_legs}
    return sum(breaks_in(run, lambda leg: leg.id in ids) for own in by_tail.values() for run in _runs(own))


def broken_rotations(operation: Operation, only_tail: str = "") -> list[BrokenRotation]:
    """Each break, past or ahead, by tail and time."""
    found = []
    for tail in [only_tail] if only_tail else sorted(_tails_with_open_legs(operation)):
        for run in runs_of(operation, tail):
            for stretch in _breaks(run, lambda leg: leg.id in operation.open_legs):
                following = next(iter(run[run.index(stretch[-1]) + 1 :]), None)
                need = (following.departure, following.id) if following else (None, "")
                uncrewed = tuple(leg.id for leg in stretch if not leg.cancelled)
                found.append(BrokenRotation(tail, uncrewed, stretch[0].origin, stretch[-1].destination, *need))
    return found


def _tails_with_open_legs(operation: Operation) -> set[str]:
    return {operation.legs[leg_id].tail for leg_id in operation.open_legs} - {""}


def _runs(legs: Iterable[Leg]) -> list[list[Leg]]:
    runs: list[list[Leg]] = []
    for leg in sorted(legs, key=lambda leg: leg.feed_departure):
        if not runs or runs[-1][-1].destination != leg.origin:
            runs.append([])
        runs[-1].append(leg)
    return runs


def _breaks(run: Sequence[Leg], is_open: Callable[[Leg], bool]) -> Iterator[list[Leg]]:
    for is_unflown, legs in groupby(run, lambda leg: leg.cancelled or is_open(leg)):
        if is_unflown and (stretch := list(legs))[0].origin != stretch[-1].destination:
            # Where the cancellations alone misplace the aircraft, the airline must move it anyway.
            cancelled = [leg for leg in stretch if leg.cancelled]
            if Counter(leg.origin for leg in cancelled) == Counter(leg.destination for leg in cancelled):
                yield stretch
