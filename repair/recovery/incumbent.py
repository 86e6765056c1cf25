"""The best legal answer of one search. Each solution of the engine's is audited here, and salvaged if it has faults."""

from dataclasses import dataclass, replace

import numpy as np

from ...model import Bound, Operation, Violation, audit_change
from ...model.costs import bill_between
from ..colgen.problem import Solution
from ..stop import Stop
from .holds import shortened_holds
from .neighbourhood import Neighbourhood
from .objections import Objections
from .recheck import Situation, cut_short

_CREW_WORK, _TRIP_WORK = 4e-4, 8e-4
"""Of auditing one changed crew, or one person's trip."""
_AUDITS_IN_A_SALVAGE = 1.5


def audit_work(operation: Operation) -> float:
    return _TRIP_WORK if operation.people else _CREW_WORK


@dataclass(frozen=True, slots=True)
class Incumbent:
    """The best answer so far. It has passed the audit."""

    operation: Operation
    bound: Bound | None = None
    refused: Violation | None = None
    """Why the audit refused an answer of the optimizer's. That would be a bug."""


class Answers:
    def __init__(self, situation: Situation, hood: Neighbourhood, objections: Objections, least_saving: float) -> None:
        self._situation, self._step, self._hood, self._objections = situation, situation.step, hood, objections
        self._least_saving = least_saving
        self.best = Incumbent(self._step.counted(situation.legal))
        self.first_cost = self.cost = self._cost_of(self.best.operation)
        self.draft = None if situation.draft is situation.legal else situation.draft
        """The engine's solution, if that has faults and so is not legal as it stands."""
        self._starting_cost = self._cost_of(self._step.counted(self.draft)) if self.draft else self.cost
        self.has_new_objection = False
        """The audit refused the last solution for something that pricing will avoid from now on."""
        self._saved = 0.0
        """By shortening the holds of the best answer, less what the search has added to its cost."""
        self._is_salvaged = False
        """Such an answer may lie outside the neighbourhood, so it has no bound."""

    def take(self, solution: Solution, stop: Stop) -> bool:
        """One that the engine holds to be legal. Returns whether the audit agrees."""
        hood, after = self._hood, self._hood.applied(solution)
        since = hood.operation if self._situation.draft is self._situation.legal else self.best.operation
        stop.spend(audit_work(after) * len(after.pairings.changes_since(since.pairings)))
        if violations := audit_change(self._step.before, after, since):
            self.has_new_objection = bool(after.people) and self._objections.note(violations, after)
            if not self.has_new_objection:
                self.best = replace(self.best, refused=violations[0])
            if after.people and self._salvage(after, stop):
                self.draft = after
            return False
        self.draft, unbilled = None, hood.unbilled(solution.routes) - hood.unbilled(hood.unrepaired().routes)
        shortened = shortened_holds(self._step, after, after.pairings.changes_since(hood.operation.pairings))
        cost = self._cost_of(after)
        billed = cost if shortened is after else self._cost_of(shortened)
        if self._keep_if_better(shortened, billed + unbilled):
            self._saved, self._is_salvaged = cost + unbilled - billed, False
        return True

    def take_draft(self, solution: Solution, salvage: bool, stop: Stop) -> None:
        """One with faults that the engine knows of, and has paid for."""
        self.draft = self._hood.applied(solution)
        if salvage:
            self._salvage(self.draft, stop)

    def set_bound(self, gain: float, is_whole: bool, legs: int, stretches: int) -> None:
        """`gain` is the most that the engine's problem can save on the routes that the search began with."""
        hood = self._hood
        if hood.limits.change_surcharge or gain == np.inf or self._is_salvaged:
            self.best = replace(self.best, bound=None)
            return
        scope = (
            "every crew and leg ahead" if is_whole else f"{len(hood.free_crews)} crews, the reserves and {legs} legs"
        )
        scope += f", with any of {len(hood.holds)} holds" if hood.holds else ", with no new hold"
        scope += f", and {stretches} ways to leave legs of one aircraft open" * bool(stretches)
        if hood.network.sources["early_call"][hood.free].any():
            scope += ", counting a repeated call as dearer"
        if hood.operation.people:
            scope += ", counting it as dearer to part people" * bool(hood.parting_price)
            scope += "" if hood.teams.all_apart else ", with people who share a trip kept together"
            scope += ", and with each person's other trips as they are for rolling limits"
        # Holds are shortened afterwards, to lengths that were not on offer. What that saved comes off the bound too.
        self.best = replace(self.best, bound=Bound(self._starting_cost - gain - self._saved, True, scope))

    def _salvage(self, operation: Operation, stop: Stop) -> bool:
        """Most of a large answer is good, even if a few crews must be cut short. Returns whether it is now the best."""
        hood, since = self._hood, self.best.operation
        stop.spend(_AUDITS_IN_A_SALVAGE * audit_work(operation) * len(operation.pairings.changes_since(since.pairings)))
        legal = self._step.counted(cut_short(self._step, operation, since=since)[0])
        is_best = self._keep_if_better(legal, self._cost_of(legal) + hood.limits.params.repair.wide_gap * hood.unit)
        self._is_salvaged |= is_best
        return is_best

    def _keep_if_better(self, operation: Operation, cost: float) -> bool:
        if is_better := cost < self.cost - self._least_saving:
            self.best, self.cost = replace(self.best, operation=operation), cost
        return is_better

    def _cost_of(self, operation: Operation) -> float:
        before = self._step.before
        changes = (
            operation.change_shares - before.change_shares if before.people else operation.changes - before.changes
        )
        return bill_between(before, operation).total + self._hood.limits.change_surcharge * changes
