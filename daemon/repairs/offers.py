"""The offers that stand, and what a controller's answer does to them."""

import threading
import time
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from ...model import Operation, Proposal, Undecided, Violation
from ...repair.recovery.decisions import Decision, Overtaken, carry_out, decision_in, drafted, is_possible, joined
from ...repair.recovery.step import Step
from ...repair.recovery.undecided import as_told, intended, standing_faults, with_faults_cut
from ...store import Cause
from ..clock import Clock
from ..live_plan import Current, LivePlan, Refused
from ..monitoring.logs import log
from ..reports import reason_for, summary_of
from .approval import (
    Approval,
    Offer,
    Option,
    Standing,
    act_by,
    as_proposal,
    differences,
    facts_of,
    needs_decision,
    offer_id,
    standing,
    tolerance,
)

_MOST_REPLACED = 50
_MOST_ENDINGS = 1000
_TIME_TO_READ = 20.0
"""Seconds."""


@dataclass(frozen=True, slots=True)
class Board:
    """All that waits for a decision, on one version and at one time."""

    current: Current
    operation: Operation
    """As of that time."""
    offers: tuple[Offer, ...] = ()
    standings: tuple[Standing, ...] = ()
    """Those that can be accepted come first, least time left first."""
    faults: dict[str, Violation] = field(default_factory=dict)
    act_by: dict[str, int] = field(default_factory=dict)
    approval: Approval = field(default_factory=lambda: Approval("auto"))

    @property
    def undecided(self) -> Undecided:
        return self.current.undecided

    @property
    def open(self) -> list[Standing]:
        """Those whose best option can be accepted."""
        return [one for one in self.standings if one.is_answer]

    @property
    def waiting(self) -> list[Standing]:
        """Those that a controller is to decide on, and can."""
        shown = (one for one in self.standings if not one.offer.behind)
        return [one for one in shown if one.proposal and self.approval.asks_about(one.proposal)]

    @property
    def unasked(self) -> list[Standing]:
        shown = (one for one in self.open if not one.offer.behind)
        return [one for one in shown if one.proposal and not self.approval.asks_about(one.proposal)]

    @property
    def unanswered(self) -> Undecided:
        """What no offer that can be accepted deals with."""
        answered = joined([one.decision for one in self.open])
        kept = (leg for pairing in answered.expected.values() for leg, _ in pairing.legs)
        gone = (leg for leg in self.undecided.legs if self.operation.legs[leg].departure <= self.operation.now)
        return self.undecided.without(answered.expected, {*answered.legs, *kept, *gone})

    def assumed(self) -> Operation:
        """The operation if every offer were accepted."""
        told = as_told(self.operation, self.undecided)
        step, draft = Step(told, told), self.operation
        for one in self.open:
            draft = drafted(step, draft, one.decision)
        return with_faults_cut(step, draft, self.operation)[0] if self.open else draft


class Offers:
    """Anyone may read the `board`. The offers change only in the live plan's turn."""

    def __init__(self, live: LivePlan, clock: Clock, approval: Approval) -> None:
        self._live, self._clock, self.approval = live, clock, approval
        self._offers: tuple[Offer, ...] = ()
        self._endings: dict[str, str] = {}
        self._checking = threading.Lock()
        self.last_board = Board(live.current, live.current.operation)
        self.revision = 0

    def board(self) -> Board:
        """Each offer checked against the current version and the time."""
        with self._checking:
            offers, current, last = self._offers, self._live.current, self.last_board
            now = self._clock.now(current.operation)
            is_same = last.current is current and last.offers is offers and last.approval == self.approval
            if is_same and last.operation.now == now and self.revision:
                return last
            operation, undecided = replace(current.operation, now=now), current.undecided
            faults = dict(standing_faults(operation, undecided))
            checked = [standing(one, operation, undecided, faults) for one in offers if _has_subject(one, undecided)]
            due = {one.offer.id: act_by(one.proposal, operation) for one in checked if one.proposal}
            checked.sort(key=lambda one: (one.lead is None, due.get(one.offer.id, 0)))
            self.last_board = Board(current, operation, offers, tuple(checked), faults, due, self.approval)
            self.revision += bool(undecided or last.undecided or not self.revision)
            return self.last_board

    def accept(self, id: str, option: int, who: str, why: str) -> int:
        def accept() -> int:
            found = self._named(id)
            if not 0 <= option < len(found.proposals):
                raise Refused(f"proposal {id} has options 0 to {len(found.proposals) - 1}")
            if (chosen := found.proposals[option]) is None:
                raise Refused(f"option {option} of proposal {id} is stale: {found.objections[option]}")
            cause = Cause("accepted", who, why or reason_for(chosen))
            return self._decide(found.offer, chosen, found.offer.options[option].decision, cause)

        return self._live.in_turn(accept)

    def reject(self, id: str, who: str, why: str) -> int:
        """The facts stand, so the pairings that they broke stay cut short, and their crews are told."""

        def reject() -> int:
            found, board = self._named(id), self.board()
            crews = [crew for crew in found.decision.expected if crew in board.undecided.crews]
            told = as_told(board.operation, board.undecided, crews)
            step = Step(told, told)
            cut, _ = with_faults_cut(step, intended(step, board.operation, crews), board.operation)
            decision = decision_in(told, cut, crews)
            decision = replace(decision, legs=decision.legs | found.decision.legs)
            proposal = as_proposal(Option(decision, ""), board.operation, board.undecided, board.faults)
            return self._decide(found.offer, proposal, decision, Cause("rejected", who, why or reason_for(proposal)))

        return self._live.in_turn(reject)

    def publish(self, options: Sequence[Option], known: Operation, look_again_at: float = 0.0) -> None:
        """Offer decisions that were worked out on `known`, in place of those that they overlap. Call it in turn."""
        board, offers = self.board(), []
        for option in options:
            old = [one for one in board.standings if one.decision.overlaps(option.decision)]
            offer = self._offer_of(option, old, board)
            facts = facts_of(offer.options[offer.best].decision, known)
            offers.append(replace(offer, facts=facts, look_again_at=look_again_at, behind=option.behind))
        kept = [one.offer for one in board.standings if not any(one.decision.overlaps(new.decision) for new in options)]
        self._offers = (*kept, *{offer.id: offer for offer in offers}.values())
        self.apply_unasked()
        for one in self.board().waiting:
            if one.proposal and one.offer in offers and all(one.offer.id != old.id for old in board.offers):
                why, summary = reason_for(one.proposal), summary_of(one.proposal)
                log.info("proposal waits", proposal=one.offer.id, why=why, summary=summary)

    def void(self, withdrawn: str) -> None:
        """End the offers that answer an event which has been withdrawn."""
        causes = {one.offer.id: one.proposal.causes for one in self.board().open if one.proposal}
        ids = [id for id, events in causes.items() if any(event.id == withdrawn for event in events)]
        self._end(ids, f"answered event {withdrawn!r}, which has been withdrawn")

    def young(self) -> set[str]:
        """The offers that a controller may have only just begun to read."""
        since = time.monotonic() - _TIME_TO_READ
        return {one.offer.id for one in self.board().waiting if one.is_answer and one.offer.made_at > since}

    def held_back_in_vain(self) -> list[str]:
        young = self.young()
        return [one.offer.id for one in self.board().standings if one.offer.behind and not young & {*one.offer.behind}]

    def release(self) -> bool:
        """Have the problems worked out again whose offers were held back for others that are now decided or old."""
        if ids := self.held_back_in_vain():
            self._end(ids, "was never offered")
        return bool(ids)

    def amend(self, id: str, **changes: object) -> None:
        self._offers = tuple(replace(offer, **changes) if offer.id == id else offer for offer in self._offers)

    def apply_unasked(self) -> None:
        """The offers that leave nothing to choose make one version, and each small repair another."""
        board = self.board()
        plain = [one for one in board.unasked if one.proposal and not needs_decision(one.proposal)]
        groups = [[one] for one in board.unasked if one.proposal and needs_decision(one.proposal)]
        # News that has come since may have left something to do after all.
        outdated = {one.offer.id for one in plain if one.offer.facts != facts_of(one.decision, board.operation)}
        plain = [one for one in plain if one.offer.id not in outdated]
        if outdated:
            self._end(outdated, "is no longer needed")
        is_joint = is_possible(board.operation, board.undecided, joined([one.decision for one in plain]))
        for group in filter(None, [*([plain] if is_joint else [[one] for one in plain]), *groups]):
            option = replace(
                group[0].offer.options[group[0].offer.best], decision=joined([one.decision for one in group])
            )
            current = self._live.current
            operation = replace(current.operation, now=board.operation.now)
            try:
                proposal = as_proposal(option, operation, current.undecided, board.faults)
            except Overtaken:
                continue
            left = current.undecided.without(option.decision.expected, option.decision.legs)
            if proposal.crew_changes or proposal.holds or proposal.after.pairings.changes_since(operation.pairings):
                self._live.commit(proposal, Cause("repair", "recrew", reason_for(proposal)), undecided=left)
            else:
                self._live.leave_undecided(left)
            self._end({one.offer.id for one in group}, "was applied without asking")

    def _decide(self, offer: Offer, proposal: Proposal, decision: Decision, cause: Cause) -> int:
        left = self._live.current.undecided.without(decision.expected, decision.legs)
        version = self._live.commit(proposal, cause, undecided=left)
        self._end([offer.id], f"was {cause.kind} by {cause.who}, as version {version}")
        self.board()
        return version

    def _end(self, ids: Collection[str], how: str) -> None:
        self._offers = tuple(offer for offer in self._offers if offer.id not in ids)
        self._endings = dict([*self._endings.items(), *((id, how) for id in ids)][-_MOST_ENDINGS:])

    def _named(self, id: str) -> Standing:
        standings, id = self.board().standings, id.lower()
        if found := next((one for one in standings if one.offer.id == id), None):
            return found
        if id in self._endings:
            raise Refused(f"proposal {id} {self._endings[id]}")
        successor = next((one.offer.id for one in standings if id in one.offer.replaces), None)
        words = f"proposal {successor} takes its place" if successor else "none takes its place"
        raise Refused(f"proposal {id} is stale or unknown; {words}")

    def _offer_of(self, option: Option, old: Sequence[Standing], board: Board) -> Offer:
        """An offer keeps its id if it has an option that is like this one, or one that is about as good."""
        decision, operation = option.decision, board.operation
        old = [one for one in old if not one.offer.behind]
        if len(old) == 1 and (kept := _amended(old[0], option, board)):
            return kept
        id, labels = offer_id(decision, operation, board.undecided), _other_labels(option, board)
        offer = Offer(id, (option,), None, labels, made_at=time.monotonic())
        if not old:
            return offer
        replaced = [id for one in old for id in (*one.offer.replaces, one.offer.id) if id != offer.id]
        changes = tuple(differences(old, decision, operation))
        return replace(offer, replaces=tuple(replaced[-_MOST_REPLACED:]), changes=changes)


def _amended(old: Standing, option: Option, board: Board) -> Offer | None:
    options, operation = list(old.offer.options), board.operation
    for place, other in enumerate(options):
        if other.decision.is_like(option.decision, operation):
            options[place] = replace(option, label=other.label)
            return replace(old.offer, options=tuple(options), best=place)
    if old.is_answer or not is_possible(operation, board.undecided, option.decision):
        return None
    cost, waiting = carry_out(operation, board.undecided, option.decision).cost.total, board.undecided.crews.keys()
    for place, proposal in enumerate(old.proposals):
        is_whole = waiting & option.decision.expected <= options[place].decision.expected.keys()
        if proposal and is_whole and proposal.cost.total - cost <= tolerance(cost, operation):
            return replace(old.offer, best=place)
    return None


def _has_subject(offer: Offer, undecided: Undecided) -> bool:
    decision = offer.options[offer.best].decision
    return not (undecided.crews.keys().isdisjoint(decision.expected) and undecided.legs.isdisjoint(decision.legs))


def _other_labels(option: Option, board: Board) -> tuple[str, ...]:
    holds = any(until is not None for until in option.decision.holds.values())
    return (*["fewest crews"] * (len(option.decision.routes(board.operation)) > 1), *["no holds"] * holds)
