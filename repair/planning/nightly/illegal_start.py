"""Repair an operation that is illegal before any news, as it is once trips or people are taken from it."""

import time
from dataclasses import replace

from ....model import Operation, Proposal, Undecided, audit_operation
from ....model.people import Sickness
from ...limits import Limits
from ...recovery.cache import Memory
from ...recovery.proposals import propose
from ...recovery.recheck import cut_short, recheck
from ...recovery.step import Step
from ...repairing import solve_situation


def made_legal(
    before: Operation, news: Operation, limits: Limits, waiting: Undecided | None = None, memory: Memory | None = None
) -> Proposal:
    """What is `waiting` for a controller is left to them."""
    started, waiting = time.monotonic(), waiting or Undecided()
    step = Step(_with_faults_as_news(before, news), news)
    situation = recheck(step, reconsider=True)
    theirs = waiting.legs.union(leg for pairing in waiting.crews.values() for leg, _ in pairing.legs)
    situation = replace(
        situation,
        crews=tuple(crew for crew in situation.crews if crew in situation.intended or crew not in waiting.crews),
        legs=tuple(leg for leg in situation.legs if leg not in theirs or leg not in situation.draft.open_legs),
    )
    if not (situation.crews or situation.legs):
        proposal = propose(step, situation.legal)
    elif audit_operation((proposal := solve_situation(situation, limits, memory or Memory(), started)).after):
        proposal = replace(propose(step, cut_short(step, proposal.after, everyone=True)[0]), solved=True)
    return replace(proposal, before=before, broken=situation.broken, broken_in_past=situation.broken_in_past)


def _with_faults_as_news(before: Operation, news: Operation) -> Operation:
    """The search audits only what differs from `before`, so the people at fault must differ, in a way that is free."""
    people = {violation.person for violation in audit_operation(news)} - {""}
    records = {person: before.sick.get(person, Sickness()) for person in sorted(people)}
    return before.evolve(sick={person: was._replace(fit_at=was.fit_at - 1) for person, was in records.items()})
