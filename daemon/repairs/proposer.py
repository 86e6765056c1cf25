"""Works out the offers beside the live plan, so that neither news nor a controller ever waits for the optimizer."""

import time
from collections.abc import Sequence
from dataclasses import replace

from ...model import Operation, Proposal
from ...repair import Limits, Memory
from ...repair.recovery.decisions import Decision, Overtaken, carry_out, independent_parts, joined
from ...repair.recovery.undecided_search import repair_undecided
from ..live_plan import LivePlan
from ..monitoring.health import Health
from ..monitoring.metrics import Metrics
from .approval import Option, Standing, act_by, facts_of, holds_a_flight, needs_decision, tolerance
from .offers import Board, Offers
from .solver import failure_of

_MOST_CREWS_AFRESH = 8
"""A larger offer that is overtaken is amended, since news would overtake a long search again."""
_PAUSE, _LEAST_PAUSE = 3, 1.0
"""An offer is not worked out again for so many times as long as that took, and for so many seconds."""


class Proposer:
    """`answer` and `improve` each have a thread, so that a new problem does not wait for another's options."""

    def __init__(self, live: LivePlan, offers: Offers, limits: Limits, health: Health, metrics: Metrics) -> None:
        self._live, self._offers, self._health, self._metrics = live, offers, health, metrics
        self._limits = limits
        self._memory, self._second_memory = Memory(), Memory()
        self._answered: Board | None = None
        self._is_failing = False
        self.looked_at = 0
        """The latest version whose news has had its answer."""

    def answer(self) -> bool:
        """Make offers for all that has none. Returns whether there may be more to do."""
        board = self._offers.board()
        if board.unanswered or board.unasked or self._offers.held_back_in_vain():
            # In turn, since a withdrawal stores its facts before it offers its way back.
            self._answered = None if self._live.in_turn(self._offers.release) else self._answered
            self._live.in_turn(self._offers.apply_unasked)
            board = self._offers.board()
        if board.unanswered and not self._has_answered(board):
            started = time.monotonic()
            with self._metrics.solving.time():
                options = self._first_options(board)
            self._live.in_turn(lambda: self._publish(options, board, started))
            self._answered, self.looked_at = board, board.current.version
            return True
        if self._is_failing and not any(map(_has_failed, board.open)):
            # No search is left that could show that the optimizer works again.
            self._note_health(None)
        self.looked_at = board.current.version
        return False

    def improve(self) -> bool:
        """Find one more option, or look again at one offer that news has touched."""
        board = self._offers.board()
        if board.unanswered:
            return False
        for one in board.waiting:
            is_touched = one.offer.facts != facts_of(one.decision, board.operation) or _has_failed(one)
            if is_touched and time.monotonic() >= one.offer.look_again_at:
                self._look_again(one, board)
                return True
            if one.offer.untried:
                self._seek_option(one, board)
                return True
        return False

    def _has_answered(self, board: Board) -> bool:
        """The same search would only find the same."""
        last = self._answered
        return last is not None and last.current is board.current and last.operation.now == board.operation.now

    def _first_options(self, board: Board) -> list[Option]:
        """The offers that stand are left as they are, unless that opens a leg or strands a crew needlessly."""
        kept = [one.decision for one in board.open]
        overtaken = [one.decision for one in board.standings if not one.is_answer]
        starts = [one for one in overtaken if len(one.pairings) > _MOST_CREWS_AFRESH]
        found = self._solve(board, self._limits, self._memory, kept, starts)
        parts = _new_parts(board, found, kept)
        added = found.cost.total - sum(one.proposal.cost.total for one in board.open if one.proposal)
        if kept and any(_gives_up(board, part) for part in parts):
            joint = self._solve(board, self._limits, self._memory, (), [*kept, *self._parts_apart(parts, kept)])
            if found.cost.total - joint.cost.total > tolerance(added, board.operation):
                better = _new_parts(board, joint, kept)
                if behind := self._not_to_be_disturbed(board, joined(better), parts):
                    return [Option(part, "cheapest", found, behind * _gives_up(board, part)) for part in parts]
                found, parts = joint, better
        return [Option(part, "cheapest", found) for part in parts]

    def _not_to_be_disturbed(self, board: Board, better: Decision, parts: Sequence[Decision]) -> tuple[str, ...]:
        """The young offers that a better answer would replace, if the new problem has time to wait for them."""
        proposals = filter(None, (_priced(board, part) for part in parts if _gives_up(board, part)))
        if min((act_by(one, board.operation) for one in proposals), default=0) <= board.operation.now:
            return ()
        young = self._offers.young()
        return tuple(one.offer.id for one in board.open if one.offer.id in young and one.decision.overlaps(better))

    @staticmethod
    def _parts_apart(parts: Sequence[Decision], kept: Sequence[Decision]) -> list[Decision]:
        """The large ones, which the second search need not find again."""
        large = (part for part in parts if len(part.pairings) > _MOST_CREWS_AFRESH)
        return [part for part in large if not any(part.overlaps(other) for other in kept)]

    def _publish(self, options: Sequence[Option], board: Board, started: float) -> None:
        self._offers.publish(options, board.operation, _next_look(started))
        # No crew was found for these, and nothing about them has changed since.
        answers = [*(option.decision for option in options), *(one.decision for one in board.open)]
        current, legs = self._live.current, board.undecided.legs - joined(answers).legs
        if hopeless := [leg for leg in legs if current.operation.legs.get(leg) == board.operation.legs[leg]]:
            self._live.leave_undecided(current.undecided.without((), hopeless))

    def _look_again(self, one: Standing, board: Board) -> None:
        started, others = time.monotonic(), [other.decision for other in board.open if other is not one]
        found = self._solve(board, self._limits, self._second_memory, others)
        parts = _new_parts(board, found, others)
        fresh, shown = _priced(board, joined(parts)), one.proposal
        is_better = (
            fresh
            and shown
            and (
                not needs_decision(fresh)
                or shown.cost.total - fresh.cost.total > tolerance(shown.cost.total, board.operation)
                or (_has_failed(one) and not failure_of(found))
            )
        )

        def conclude() -> None:
            if is_better and self._is_alone(one, parts):
                options = [Option(part, "cheapest", found) for part in parts]
                self._offers.publish(options, board.operation, _next_look(started))
            elif is_better:
                self._offers.amend(one.offer.id, look_again_at=_next_look(started))
            else:
                facts = facts_of(one.decision, board.operation)
                self._offers.amend(one.offer.id, facts=facts, look_again_at=_next_look(started))

        self._live.in_turn(conclude)

    def _seek_option(self, one: Standing, board: Board) -> None:
        label, *untried = one.offer.untried
        # Dear enough to outweigh a reserve or a long hold, but not to leave a leg open.
        frugal = replace(self._limits, change_surcharge=board.operation.settings.costs.open_leg / 5)
        limits = frugal if label == "fewest crews" else replace(self._limits, holds=False)
        others = [other.decision for other in board.open if other is not one]
        found = self._solve(board, replace(limits, threads=1), self._second_memory, others)
        decision = joined(_new_parts(board, found, others))
        proposal, operation = _priced(board, decision), board.operation
        has_merit = proposal and (
            not holds_a_flight(proposal)
            if label == "no holds"
            else len(decision.routes(operation)) < len(one.decision.routes(operation))
        )

        def conclude() -> None:
            for offer in (offer for offer in self._offers.board().offers if offer.id == one.offer.id):
                is_new = not any(option.decision.is_like(decision, operation) for option in offer.options)
                is_added = has_merit and is_new and not failure_of(found) and self._is_alone(one, [decision])
                options = (*offer.options, Option(decision, label, found)) if is_added else offer.options
                self._offers.amend(offer.id, options=options, untried=tuple(untried))

        self._live.in_turn(conclude)

    def _is_alone(self, one: Standing, parts: Sequence[Decision]) -> bool:
        """Whether the offer still stands, and these would disturb no other."""
        standings = self._offers.board().standings
        return {other.offer.id for other in standings if other.decision.overlaps(joined(parts))} == {one.offer.id}

    def _solve(
        self, board: Board, limits: Limits, memory: Memory, fixed: Sequence[Decision], starts: Sequence[Decision] = ()
    ) -> Proposal:
        found = repair_undecided(board.operation, board.undecided, limits, memory, fixed, starts)
        if found.solved or failure_of(found):
            self._note_health(failure_of(found))
        return found

    def _note_health(self, failure: str | None) -> None:
        self._is_failing = failure is not None
        if failure:
            self._health.failed("solver", failure)
        else:
            self._health.worked("solver")


def _new_parts(board: Board, found: Proposal, kept: Sequence[Decision]) -> list[Decision]:
    operation = board.operation
    parts = independent_parts(operation, board.undecided, found.after, kept)
    return [part for part in parts if not any(_is_same(part, old, operation) for old in kept)]


def _is_same(part: Decision, old: Decision, operation: Operation) -> bool:
    return part.expected.keys() <= old.expected.keys() and part.overlaps(old) and part.is_like(old, operation)


def _priced(board: Board, decision: Decision) -> Proposal | None:
    try:
        return carry_out(board.operation, board.undecided, decision)
    except Overtaken:
        return None


def _gives_up(board: Board, decision: Decision) -> bool:
    proposal = _priced(board, decision)
    return not proposal or bool(proposal.open_legs) or any(change.stranded_at for change in proposal.crew_changes)


def _has_failed(one: Standing) -> bool:
    return one.proposal is not None and one.proposal.status.is_fault


def _next_look(started: float) -> float:
    return time.monotonic() + max(_PAUSE * (time.monotonic() - started), _LEAST_PAUSE)
