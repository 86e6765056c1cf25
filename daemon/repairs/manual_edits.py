"""What a controller does by hand: undo, swap, move, pin, and try things out."""

import hashlib
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from ...model import Event, Operation, Outcome, Proposal, RecrewError, Violation
from ...model.costs import bill_between
from ...model.rostering.trips import pairing_id
from ...repair import Limits, Memory, move_legs, options, repair, undo
from ...repair.open_legs import WayOut, ways_out
from ...repair.recovery.candidates import Candidate, candidates
from ...repair.recovery.decisions import Decision, carry_out, independent_parts, joined, tried
from ...repair.recovery.edits import reverted
from ...repair.recovery.hand_edits import Edit, Editor
from ...repair.recovery.seating import crews_named
from ...repair.recovery.undecided import as_told
from ...repair.recovery.undecided_search import repair_undecided
from ...store import Cause, NotFound, Store
from ..clock import Clock
from ..live_plan import LivePlan, Refused
from .offers import Offers
from .withdrawal import Withdrawals

_MOST_TRIALS = 4


class Busy(RecrewError):
    """Too much is being tried out at once."""


class ManualEdits:
    """Each edit returns its version. Given `expected`, it is refused unless that is still the current version."""

    def __init__(
        self, store: Store, live: LivePlan, clock: Clock, offers: Offers, withdrawals: Withdrawals, limits: Limits
    ) -> None:
        self._store, self._live, self._clock, self._limits = store, live, clock, limits
        self._offers, self._withdrawals = offers, withdrawals
        self._trial_places = threading.Semaphore(_MOST_TRIALS)
        self._trial_turn = threading.Lock()

    def undo(self, version: int | None, who: str, why: str) -> int:
        """Go back to the crews and holds from before `version`, which must be the latest change."""

        def undone(operation: Operation, now: int) -> Proposal:
            latest = self._latest_change()
            if version not in (latest["version"], self._live.current.version):
                raise Refused(f"only the latest change can be undone, which is version {latest['version']}")
            if latest["kind"] in ("plan", "settings", "replan", "retire"):
                raise Refused(f"version {latest['version']} is of kind {latest['kind']}, which cannot be undone")
            earlier, made = (self._live.at(latest["version"] - back).operation for back in (1, 0))
            unpinned = replace(operation, pinned_pairings=earlier.pinned_pairings, pinned_legs=earlier.pinned_legs)
            return replace(undo(unpinned, reverted(operation, earlier, made), now), before=operation)

        version = version or self._latest_change()["version"]
        return self._edit(undone, Cause("undo", who, why or f"undo version {version}"), None)

    def move(self, legs: Sequence[str], crew: str, operates: bool, who: str, why: str, expected: int | None) -> int:
        cause = Cause("edit", who, why or f"move {', '.join(legs)} to {crew}")
        return self._edit(lambda operation, now: move_legs(operation, legs, crew, now, operates), cause, expected)

    def preview(self, edit: Edit) -> tuple[str, Proposal, list[Violation]]:
        """A token for what the edit would do, and that with the rules that it would break."""
        current = self._live.current
        operation = replace(current.operation, now=self._clock.now(current.operation))
        decision = Editor(operation, current.undecided).decision(edit)
        return _token(decision), *tried(operation, current.undecided, decision)

    def make(self, edit: Edit, token: str | None, who: str, why: str) -> int:
        """Given a preview's token, it is refused unless it still does the same to the same trips."""

        def make() -> int:
            current = self._live.current
            operation = replace(current.operation, now=self._clock.now(current.operation))
            decision = Editor(operation, current.undecided).decision(edit)
            if token not in (None, _token(decision)):
                raise Refused("the crews concerned have changed since the preview; look at it again")
            proposal = carry_out(operation, current.undecided, decision)
            left = current.undecided.without(decision.expected)
            return self._live.commit(proposal, Cause("edit", who, why or _words_for(edit, decision)), undecided=left)

        return self._live.in_turn(make)

    def candidates(self, leg: str) -> list[Candidate]:
        with self._trial_place():
            current = self._live.current
            if leg not in current.operation.legs:
                raise NotFound(f"there is no leg {leg!r}")
            return candidates(
                replace(current.operation, now=self._clock.now(current.operation)), current.undecided, leg
            )

    def ways_out(self, leg: str) -> list[WayOut]:
        """For a leg that would be open even if the proposals that wait were accepted."""
        with self._trial_place(), self._trial_turn:
            operation = self._offers.board().assumed()
            if leg not in operation.legs:
                raise NotFound(f"there is no leg {leg!r}")
            return ways_out(operation, leg, operation.now, self._limits, Memory())

    def pin_pairing(self, crew: str, pinned: bool, who: str, why: str) -> int:
        """Repairs leave a pinned pairing as it is, for as long as it is legal."""

        def changed(operation: Operation, now: int) -> Proposal:
            if not (crews := {one.id for one in operation.pairings.values() if crew in (one.id, pairing_id(one))}):
                raise NotFound(f"there is no pairing {crew!r}")
            pins = operation.pinned_pairings | crews if pinned else operation.pinned_pairings - crews
            return Proposal(operation, replace(operation, pinned_pairings=pins))

        return self._pin(changed, f"{'pin' if pinned else 'unpin'} {crew}", who, why)

    def pin_leg(self, leg: str, crew: str | None, pinned: bool, who: str, why: str) -> int:
        """Repairs keep a pinned leg with its crew. Naming another crew than its own moves it first."""

        def changed(operation: Operation, now: int) -> Proposal:
            if leg not in operation.legs:
                raise NotFound(f"there is no leg {leg!r}")
            pins = {other: owner for other, owner in operation.pinned_legs.items() if other != leg}
            free = replace(operation, pinned_legs=pins)
            if not pinned:
                return Proposal(operation, free)
            if not (owner := crew or operation.operator(leg)):
                raise Refused(f"{leg} has no crew; name the pairing to pin it to")
            team = crews_named(free, owner)
            moved = Proposal(free, free) if {*team} <= {*free.operators(leg)} else move_legs(free, [leg], owner, now)
            after = replace(moved.after, pinned_legs=pins | {leg: team[0]})
            return replace(moved, before=operation, after=after)

        return self._pin(changed, f"{'pin' if pinned else 'unpin'} {leg}", who, why)

    def try_out(self, events: Sequence[Event], *, choices: bool) -> list[Proposal]:
        """What the events would lead to, if the proposals that wait were accepted. Nothing is stored.

        With no events, it is a fresh look at open legs and stranded crews.
        """
        # One at a time, so that they leave a core for live repairs.
        with self._trial_place(), self._trial_turn:
            operation, limits = self._offers.board().assumed(), replace(self._limits, reconsider=not events)
            events = [self._clock.as_meant(event, operation) for event in events]
            now = max([operation.now, *(event.at for event in events)])
            if any(event.type == "withdraw" for event in events):
                return [self._try_withdrawal(events, now, limits)]
            return options(operation, events, now, limits) if choices else [repair(operation, events, now, limits)]

    def _try_withdrawal(self, events: Sequence[Event], now: int, limits: Limits) -> Proposal:
        if len(events) > 1:
            raise Refused("a withdrawal can only be tried out alone")
        board = self._offers.board()
        done = self._withdrawals.work_out(board.current, events[0], now)
        operation, undecided, decision = done.facts.after, done.undecided, done.way_back
        if decision is None:
            others = [one.decision for one in board.open if not _answers(one.proposal, done.withdrawn.event)]
            found = repair_undecided(operation, undecided, limits, Memory(), others)
            parts = independent_parts(operation, undecided, found.after, others)
            decision = joined([part for part in parts if not any(map(part.overlaps, others))])
        proposal = carry_out(operation, undecided, decision)
        before = as_told(board.operation, board.undecided, decision.expected)
        changes = (
            *proposal.crew_changes,
            *(one for one in done.facts.crew_changes if one.after.id not in decision.pairings),
        )
        return replace(
            proposal,
            before=before,
            outcomes=(Outcome(events[0], "applied"),),
            crew_changes=changes,
            cost=bill_between(before, proposal.after),
        )

    @contextmanager
    def _trial_place(self) -> Iterator[None]:
        if not self._trial_places.acquire(blocking=False):
            raise Busy(f"{_MOST_TRIALS} what-ifs are already being worked out")
        try:
            yield
        finally:
            self._trial_places.release()

    def _latest_change(self) -> dict[str, Any]:
        """Published drafts, calls that fall due, and news that awaits its repair do not stand in an undo's way."""
        (heading,) = self._store.versions.headings(1)
        while heading["kind"] in ("publish", "news", "calls"):
            (heading,) = self._store.versions.headings(1, heading["version"])
        return heading

    def _pin(self, change: Callable[[Operation, int], Proposal], summary: str, who: str, why: str) -> int:
        return self._edit(change, Cause("pin", who, why or summary), None, summary)

    def _edit(
        self, change: Callable[[Operation, int], Proposal], cause: Cause, expected: int | None, summary: str = ""
    ) -> int:
        def edit() -> int:
            current = self._live.current
            if expected not in (None, current.version):
                raise Refused(f"the current version is {current.version}, not {expected}")
            proposal = change(current.operation, self._clock.now(current.operation))
            return self._live.commit(proposal, cause, summary=summary)

        return self._live.in_turn(edit)


def _token(decision: Decision) -> str:
    """Legs and holds only, so that a delay which leaves the edit legal does not void its preview."""
    routes = [(crew in decision.expected and crew, pairing.legs) for crew, pairing in decision.pairings.items()]
    facts = sorted(routes, key=str), sorted((crew, one.legs) for crew, one in decision.expected.items()), decision.holds
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:12]


def _words_for(edit: Edit, decision: Decision) -> str:
    if edit.kind == "swap":
        return f"swap {' and '.join(sorted(decision.expected))} from {edit.legs[0]} on"
    legs = ", ".join(edit.legs)
    if edit.people:
        return f"call {' and '.join(edit.people)} from reserve for {legs}"
    return f"call a reserve at {edit.base} for {legs}" if edit.kind == "reserve" else f"move {legs} to {edit.pairing}"


def _answers(proposal: Proposal | None, event: Event) -> bool:
    return proposal is not None and any(cause.id == event.id for cause in proposal.causes)
