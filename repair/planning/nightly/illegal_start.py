"""Repair an operation that is illegal before any news, as it is once trips or people are taken from it."""

import time
from dataclasses import replace

from ....model import Operation, Proposal, Undecided
from ...limits import Limits
from ...recovery.cache import Memory
from ...recovery.recheck import recheck
from ...recovery.step import Step
from ...repairing import answer_situation


def made_legal(
    before: Operation, news: Operation, limits: Limits, waiting: Undecided | None = None, memory: Memory | None = None
) -> Proposal:
    """It also looks again at every open leg. What is `waiting` for a controller is left to them."""
    step, waiting = Step(before, news), waiting or Undecided()
    started, situation = time.monotonic(), recheck(step, limits.reconsider, audit_all=True)
    theirs = waiting.legs.union(leg for pairing in waiting.crews.values() for leg, _ in pairing.legs)
    legs = dict.fromkeys([*(leg.id for leg in situation.draft.open_legs_ahead()), *situation.legs])
    situation = replace(
        situation,
        crews=tuple(crew for crew in situation.crews if crew in situation.intended or crew not in waiting.crews),
        legs=tuple(leg for leg in legs if leg not in theirs or leg not in situation.draft.open_legs),
    )
    return answer_situation(situation, limits, memory, started)
