"""The legs that an aircraft would have to give up with an open one, to end where it began."""

from ...model import Leg, Operation
from ...model.broken_rotations import broken_rotations, runs_of
from ...model.times import stamp

_MOST_GIVEN_UP = 5


def loops_through(operation: Operation, leg: Leg) -> list[list[Leg]]:
    """Runs of legs that take in this one and its unflown neighbours. Those that give up least come first.

    None is listed if the leg has no aircraft, and none that takes in a leg that has left with its crew.
    """
    run = next((run for run in runs_of(operation, leg.tail) if leg in run), [])
    flown = [not other.cancelled and other.id not in operation.open_legs for other in run]
    found = []
    for first in range(run.index(leg) + 1 if run else 0):
        for end in range(run.index(leg) + 1, len(run) + 1):
            is_whole = (first == 0 or flown[first - 1]) and (end == len(run) or flown[end])
            if is_whole and run[first].origin == run[end - 1].destination and sum(flown[first:end]) <= _MOST_GIVEN_UP:
                given_up = [other for other, flies in zip(run[first:end], flown[first:end]) if flies]
                if all(other.departure > operation.now and not other.actual for other in given_up):
                    found.append((sum(map(operation.settings.costs.value_of, given_up)), -first, end))
    return [run[-first:end] for _, first, end in sorted(found)]


def where_the_aircraft_stays(operation: Operation, leg: Leg) -> str:
    """In words, if leaving this leg open breaks its rotation."""
    for broken in broken_rotations(operation, leg.tail) if leg.tail else ():
        if leg.id in broken.open_legs:
            need = f" by {stamp(broken.needed_by)}, for {broken.next_leg}" if broken.needed_by else ""
            return f"aircraft {leg.tail} stays at {broken.aircraft_at}, and is needed at {broken.needed_at}{need}"
    return ""
