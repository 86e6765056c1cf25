"""The optimizer on the undecided crews and legs, beside the decisions that are already on offer."""

import time
from collections.abc import Sequence
from dataclasses import replace

from ...model import Operation, Proposal, RecrewError, Undecided, Violation
from ..compiling import warm_up
from ..limits import Limits
from ..repairing import solve_situation
from .cache import Memory
from .decisions import Decision, drafted
from .explain import broken_pins
from .proposals import propose
from .recheck import Situation, cut_short, knock_on_faults, legs_before, short_of_people
from .step import Step
from .undecided import as_told, intended, with_faults_cut


def repair_undecided(
    operation: Operation,
    undecided: Undecided,
    limits: Limits,
    memory: Memory,
    fixed: Sequence[Decision] = (),
    starts: Sequence[Decision] = (),
) -> Proposal:
    """One answer to all that is undecided, against what the crews know. With no decisions given, it is `repair`'s.

    It includes the `fixed` decisions as they are, and the `starts` as far as they are legal and it finds no better.
    """
    started, told = time.monotonic(), as_told(operation, undecided)
    step = Step(told, told)
    try:
        situation = _situation(step, operation, undecided, fixed, starts)
    except RecrewError:
        # A hold among the starts no longer suits its aircraft.
        situation = _situation(step, operation, undecided, fixed, ())
    if situation.crews or situation.legs:
        proposal = solve_situation(situation, limits, memory, started + warm_up())
    else:
        proposal = propose(step, situation.legal)
    about_pins = set(broken_pins(step, proposal.after))
    if fixed and (bound := proposal.bound):
        proposal = replace(proposal, bound=replace(bound, scope=f"{bound.scope}, given the other proposals"))
    return replace(
        proposal,
        after=replace(proposal.after, pinned_pairings=operation.pinned_pairings),
        warnings=tuple(warning for warning in proposal.warnings if warning not in about_pins),
    )


def _situation(
    step: Step, operation: Operation, undecided: Undecided, fixed: Sequence[Decision], starts: Sequence[Decision]
) -> Situation:
    draft = operation
    for decision in fixed:
        draft = drafted(step, draft, decision)
    frozen = {crew for decision in fixed for crew in decision.expected} | (draft.reserves - operation.reserves)
    for decision in starts:
        draft = drafted(step, draft, decision)
    answered = {crew for decision in (*fixed, *starts) for crew in decision.expected}
    waiting = [crew for crew in undecided.crews if crew not in answered and crew in operation.pairings]
    draft = intended(step, draft, waiting)
    legal, faults = with_faults_cut(step, draft, operation)
    start, at_fault = legal, faults
    if legal.people and faults:
        start, at_fault = _with_colleagues_aboard(step, draft, faults)
    pinned = legal.pinned_pairings | frozen.difference(faults)
    start = replace(start, pinned_pairings=pinned)
    legal = start if at_fault is faults else replace(legal, pinned_pairings=pinned)
    crews = [*at_fault, *(crew for crew in waiting if crew not in pinned)]
    left_open = {leg for decision in fixed for leg in decision.legs if leg in draft.open_legs}
    wanted = (undecided.legs | (start.open_legs - step.before.open_legs)) - left_open
    short = short_of_people(start, legal)
    return Situation(
        step,
        legal,
        {crew: draft.pairings[crew] for crew in at_fault if crew in start.pairings},
        tuple(faults.values()),
        (),
        tuple(crew for crew in dict.fromkeys(crews) if crew in start.pairings and crew not in start.unavailable),
        (*(leg.id for leg in start.open_legs_ahead() if leg.id in wanted), *short),
        start,
    )


def _with_colleagues_aboard(
    step: Step, draft: Operation, faults: dict[str, Violation]
) -> tuple[Operation, dict[str, Violation]]:
    """The search's start, in which only those are cut short whose faults are their own."""
    is_knock_on = knock_on_faults(draft, list(faults.values()))
    own = {crew: fault for crew, fault in faults.items() if not is_knock_on(fault)}
    ahead = {crew: legs_before(step.ahead(draft, crew), fault.leg) for crew, fault in own.items()}
    start, more = cut_short(step, step.assigned(draft, ahead), allowing=is_knock_on)
    return start, {fault.pairing: fault for fault in more} | own
