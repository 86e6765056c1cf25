"""An airline's operations control, which turns what goes wrong into a feed.

Time moves forward through an agenda. Each event follows from what is known at its moment, so no reader of the feed
sees the future. News of a departure comes before that departure, and never moves it earlier.
"""

from collections.abc import Callable
from dataclasses import replace
from heapq import heappop, heappush
from itertools import count

from ...model import Event, Leg, Operation
from ...model.leg import NO_FACTS
from ...model.rotation import carry_delays
from .aircraft import rotations_of

_FEED_CYCLE = 5
_LONGEST_LOOP = 4


class Control:
    """The flights and the rides as the feed knows them. It knows nothing of crews or of holds."""

    def __init__(self, operation: Operation) -> None:
        self.now = operation.now
        rides = timetabled_rides(operation)
        self.legs = {leg.id: _as_fed(leg) for leg in (*operation.flights(), *rides)}
        self.rotations = rotations_of(operation) | {ride.id: [ride.id] for ride in rides}
        """Each leg's id, to those of all its aircraft's legs, in order. A ride's aircraft is not known."""
        self.watchers: list[Callable[[], None]] = []
        """Each runs at the end of every moment, and may change more legs."""
        self.changed: dict[str, None] = {}
        """The legs that have changed in this moment."""
        self._recovery = operation.settings.recovery
        self._agenda: list[tuple[int, int, Callable[[], None]]] = []
        self._order = count()
        self._other_news: list[Event] = []
        self._disrupted: set[str] = set()
        self._edits = 0

    def at(self, moment: int, action: Callable[[], None], on_cycle: bool = True) -> None:
        """Do it when the feed last reports before `moment`, or else as soon as can be."""
        moment -= on_cycle * (moment % _FEED_CYCLE)
        heappush(self._agenda, (max(moment, self.now + 1), next(self._order), action))

    def run(self) -> list[Event]:
        """The whole feed, oldest first. Events that are made here have no id yet."""
        events: list[Event] = []
        while self._agenda:
            self.now = self._agenda[0][0]
            while self._agenda and self._agenda[0][0] == self.now:
                heappop(self._agenda)[2]()
            self._settle()
            events += [*self._other_news, *(self._event_about(self.legs[leg_id]) for leg_id in self.changed)]
            self._disrupted.update(self.changed)
            self._other_news, self.changed = [], {}
        return events

    def can_move(self, leg_id: str) -> bool:
        leg = self.legs[leg_id]
        return leg.departure > self.now and not (leg.cancelled or leg.actual)

    def delay(self, leg_id: str, departure: int) -> None:
        """It leaves no sooner than `departure`."""
        leg = self.legs[leg_id]
        if self.can_move(leg_id) and departure > leg.departure:
            self._put(replace(leg, feed_departure=departure, feed_arrival=departure + leg.block))
            self._knock_on(leg_id)

    def lengthen(self, leg_id: str, minutes: int) -> None:
        leg = self.legs[leg_id]
        if leg.arrival > self.now and not leg.cancelled:
            self._put(replace(leg, feed_arrival=leg.arrival + minutes))
            self._knock_on(leg_id)

    def loop_through(self, leg_id: str, from_it: bool = False) -> list[str]:
        """The fewest legs to cancel with this one so that its aircraft ends up in the right place, or it alone.

        With `from_it`, the legs before it are left as they are.
        """
        ahead = [self.legs[other] for other in self.rotations[leg_id] if self.can_move(other)]
        position = ahead.index(self.legs[leg_id])
        for length in range(2, _LONGEST_LOOP + 1):
            for first in range(min(position, len(ahead) - length), max(position - (1 if from_it else length), -1), -1):
                if ahead[first].origin == ahead[first + length - 1].destination:
                    return [leg.id for leg in ahead[first : first + length]]
        return [leg_id]

    def cancel(self, leg_ids: list[str]) -> None:
        """Legs in a row of one aircraft."""
        for leg_id in filter(self.can_move, leg_ids):
            self._put(replace(self.legs[leg_id], cancelled=True))
        rotation = self.rotations[leg_ids[0]]
        earlier = reversed(rotation[: rotation.index(leg_ids[0])])
        if inbound := next((other for other in earlier if not self.legs[other].cancelled), None):
            self._knock_on(inbound)

    def tell(self, event: Event) -> None:
        """Pass on news from elsewhere. It cannot undo what the scenario has done to a leg."""
        leg = self.legs.get(event.leg)
        if leg and event.type in ("delay", "cancel", "reinstate"):
            told = _after(leg, event)
            if leg.id in self._disrupted or leg.id in self.changed:
                return self._merge(told)
            self.legs[leg.id] = told
        self._other_news.append(event)

    def _merge(self, told: Leg) -> None:
        if told.cancelled:
            return self.cancel([told.id])
        self.delay(told.id, told.departure)
        if (longer := told.arrival - self.legs[told.id].arrival) > 0:
            self.lengthen(told.id, longer)

    def _settle(self) -> None:
        edits = None
        while edits != self._edits:
            edits = self._edits
            for watcher in self.watchers:
                watcher()

    def _put(self, leg: Leg) -> None:
        self.legs[leg.id], self.changed[leg.id] = leg, None
        self._edits += 1

    def _knock_on(self, leg_id: str) -> None:
        rotation, inbound = self.rotations[leg_id], self.legs[leg_id]
        for leg in (self.legs[other] for other in rotation[rotation.index(leg_id) + 1 :]):
            if leg.cancelled:
                continue
            moved = carry_delays([inbound, leg], self.now, self._recovery).get(leg.id)
            if moved is None or not self.can_move(leg.id):
                return
            self._put(inbound := _as_fed(moved))

    def _event_about(self, leg: Leg) -> Event:
        if leg.cancelled:
            return Event("", self.now, "cancel", leg.id)
        return Event("", self.now, "delay", leg.id, departure=leg.departure, arrival=leg.arrival)


def timetabled_rides(operation: Operation) -> list[Leg]:
    """Ground transport is left out, since it runs on demand and needs no airport."""
    return [leg for leg in operation.legs.values() if leg.is_ride and not leg.is_ground_transport]


def _as_fed(leg: Leg) -> Leg:
    is_plain = leg.hold is None and not leg.knock_on and leg.facts is NO_FACTS
    return leg if is_plain else replace(leg, hold=None, knock_on=0, crew_delay=0, facts=NO_FACTS)


def _after(leg: Leg, event: Event) -> Leg:
    if event.type != "delay":
        return replace(leg, cancelled=event.type == "cancel")
    departure = leg.departure if event.departure is None else event.departure
    arrival = departure + leg.block if event.arrival is None else event.arrival
    return replace(leg, feed_departure=departure, feed_arrival=arrival, actual=event.actual)
