"""Find the empty seats of some pairings, and fill them."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

from ...model import Assignment, Base, Duty, Leg, Operation, Pairing, Person, Rules, Settings
from ...model.audit import crew_violations
from ...model.rostering.seats import empty_seats
from ..params import Params, RosteringParams
from ..pricing.network import in_parallel
from ..stop import Stop
from .lines import trip_on, with_trips
from .search import LineSearch


@dataclass(frozen=True, slots=True)
class RosterOptions:
    time_limit: float | None = None
    """Seconds."""
    seed: int = 0
    threads: int = 2
    """The roster does not depend on it."""
    progress: Callable[[str], None] | None = None
    stop: Callable[[], bool] | None = None
    """Asked often, from any thread. Once it says yes, the best roster so far comes back."""
    params: Params = field(default_factory=Params)


class EmptySeat(NamedTuple):
    pairing: str
    rank: str
    reason: str


class Seating(NamedTuple):
    trips: list[Pairing]
    empty: list[EmptySeat]
    cut_short: bool


def fill_seats(operation: Operation, pairings: Iterable[Pairing], options: RosterOptions) -> Seating:
    """People for the seats of these pairings that the operation leaves empty. No trip that it has is changed."""
    _load_kernels()
    stop, staff = Stop.after(options.time_limit, options.stop), dict[tuple[str, str], list[Person]]()
    for person in operation.people.values():
        staff.setdefault((person.base, person.rank), []).append(person)
    groups, empty = dict[tuple[str, str], list[Pairing]](), list[EmptySeat]()
    for pairing, ranks in _vacancies(operation, pairings):
        fault = _fault_of(operation, pairing)
        for rank in ranks.elements():
            if fault or (pairing.base, rank) not in staff:
                empty.append(EmptySeat(pairing.id, rank, fault or f"the crew list has no {rank} at {pairing.base}"))
            else:
                groups.setdefault((pairing.base, rank), []).append(pairing)
    # Ranks and bases share nobody, so each pair is a problem of its own. The smallest go first, and leave their time.
    waiting, trips = sorted(groups, key=lambda group: (len(groups[group]), group)), list[Pairing]()

    def solve(group: tuple[str, str], share: float) -> Seating:
        own = stop.apart().part(share)
        search = LineSearch(operation, staff[group], groups[group], options.params.rostering)
        return _seating(groups[group], group[1], search.run(own, abs(options.seed)), search, own.cut_short)

    cut_short = False
    while waiting:
        batch, seats_left = waiting[: options.threads], sum(len(groups[group]) for group in waiting)
        share, waiting = sum(len(groups[group]) for group in batch) / seats_left, waiting[options.threads :]
        if options.progress:
            options.progress(f"Filling seats: {len(trips):,} filled, {seats_left:,} to go")
        for found in in_parallel(lambda group, share=share: solve(group, share), batch, options.threads):
            trips, empty, cut_short = trips + found.trips, empty + found.empty, cut_short or found.cut_short
    return Seating(trips, sorted(empty), cut_short)


@cache
def _load_kernels() -> None:
    """By filling one seat. On the first run they are compiled, which must not count against a time limit."""
    legs = {"round": Leg.scheduled("round", "A", "A", 600, 660)}
    operation = Operation.build(Settings({"A": Base()}, Rules("none")), legs, {}, {})
    pairing = Pairing("P", "A", (Duty.around([Assignment("round")], legs, operation.settings.rules),))
    LineSearch(operation, [Person("1", "CA", "A")], [pairing], RosteringParams()).run(Stop(), 0)


def _seating(
    seats: Sequence[Pairing], rank: str, holders: dict[int, Person], search: LineSearch, cut_short: bool
) -> Seating:
    reasons = {
        False: f"no {rank} of its base is qualified for it and has the time free",
        True: "the search was cut short before it found somebody"
        if cut_short
        else f"each {rank} who could fly it has another trip then, or would pass a limit",
    }
    empty = (
        EmptySeat(pairing.id, rank, reasons[bool(search.has_candidate[seat])])
        for seat, pairing in enumerate(seats)
        if seat not in holders
    )
    return Seating([trip_on(seats[seat], person) for seat, person in sorted(holders.items())], list(empty), cut_short)


def _vacancies(operation: Operation, pairings: Iterable[Pairing]) -> Iterator[tuple[Pairing, Counter[str]]]:
    """A pairing lacks the seats that are empty on all its legs. Two that share a leg never claim the same seat."""
    left: dict[str, Counter[str]] = {}
    for pairing in pairings:
        legs = [leg for leg, operates in pairing.legs if operates and not operation.legs[leg].cancelled]
        seats = [left.setdefault(leg, empty_seats(operation, leg)) for leg in legs]
        lacking = Counter({rank: min((own[rank] for own in seats), default=0) for rank in operation.settings.ranks})
        for own in seats:
            own.subtract(lacking)
        if +lacking:
            yield pairing, +lacking


def _fault_of(operation: Operation, pairing: Pairing) -> str:
    """Why nobody at all may be given it, if that is so."""
    if pairing.duties[0].report <= operation.now:
        return "its report has passed"
    alone = with_trips(operation, [crew := replace(pairing, id=f"\n{pairing.id}")])
    fault = next(crew_violations(alone, alone, alone.pairings[crew.id]), None)
    return f"it is illegal for any crew: {fault.leg or 'the pairing'}, {fault.cause}" if fault else ""
