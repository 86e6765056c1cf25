"""The heart: an operation and some events in, a proposal out."""

import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from ..model import Event, OpenLeg, Operation, Proposal, RecrewError, SolveStatus, Violation, apply_events, audit_change
from .baselines.pushback import push_back
from .colgen.generate import TOLERANCE
from .compiling import warm_up
from .limits import Limits
from .recovery.cache import ArrayCache, Memory
from .recovery.deadline import DeadlineRunner
from .recovery.ground import with_ground_transport, without_unused_transport
from .recovery.incumbent import Incumbent, audit_work
from .recovery.open_reasons import explain_open_leg
from .recovery.proposals import propose
from .recovery.recheck import Situation, recheck
from .recovery.restarts import search_with_restarts
from .recovery.step import Step
from .stop import Stop

DEFAULT_LIMITS = Limits()

_SEARCH_SHARE, _WAIT_SHARE, _EXPLAIN_SHARE = 0.88, 0.9, 0.97
"""Of the deadline: until when the optimizer searches, is waited for, and open legs are explained."""

_LEAST_FOR_AN_OPTION = 0.25
"""Of the deadline. With less left, no further option is sought."""
_AUDITS_AT_THE_END = 4


def repair(
    operation: Operation,
    events: Iterable[Event],
    now: int,
    limits: Limits = DEFAULT_LIMITS,
    memory: Memory | None = None,
) -> Proposal:
    """Apply the events at `now` (minutes since 1970), and repair what they break. Nothing that is passed in changes.

    The same input and seed give the same answer, unless the deadline cuts in.
    """
    started, news = time.monotonic(), apply_events(operation, events, now)
    return replace(answer(Step(operation, news.operation), limits, memory, started), outcomes=news.outcomes)


def answer(step: Step, limits: Limits, memory: Memory | None = None, started: float | None = None) -> Proposal:
    """Repair whatever the step's news has broken. The deadline counts from `started`, on the monotonic clock."""
    started = time.monotonic() if started is None else started
    return answer_situation(recheck(step, limits.reconsider), limits, memory, started)


def answer_situation(situation: Situation, limits: Limits, memory: Memory | None, started: float) -> Proposal:
    if situation.crews or situation.legs:
        proposal = solve_situation(situation, limits, memory or Memory(), started + warm_up())
    else:
        proposal = propose(situation.step, situation.legal)
    return replace(proposal, broken=situation.broken, broken_in_past=situation.broken_in_past)


def options(operation: Operation, events: Iterable[Event], now: int, limits: Limits = DEFAULT_LIMITS) -> list[Proposal]:
    """Up to three different answers: the cheapest, one that touches fewer crews, and one that holds no flight.

    They share the deadline, and the cheapest comes first.
    """
    events, memory, ends = list(events), Memory(), time.monotonic() + warm_up() + limits.deadline
    found, others = [repair(operation, events, now, limits, memory)], dict[str, Limits]()
    if _crews_touched(found[0]) > 1:
        # Dear enough to outweigh a reserve or a long hold, but not to leave a leg open.
        others["fewest crews"] = replace(limits, change_surcharge=operation.settings.costs.open_leg / 5)
    if _holds_a_flight(found[0]):
        others["no holds"] = replace(limits, holds=False)
    for label, its_limits in others.items():
        if (left := ends - time.monotonic()) < _LEAST_FOR_AN_OPTION * limits.deadline:
            break
        with memory.keeping_duals():
            other = replace(repair(operation, events, now, replace(its_limits, deadline=left), memory), label=label)
        if all((other.pairings, other.holds) != (known.pairings, known.holds) for known in found):
            found.append(other)
    cheapest = min(found, key=lambda proposal: round(proposal.cost.total, 2))
    return [replace(cheapest, label="cheapest"), *(other for other in found[1:] if _has_merit(other, cheapest))]


def _has_merit(other: Proposal, cheapest: Proposal) -> bool:
    if other.label == "no holds":
        return _holds_a_flight(cheapest)
    return _crews_touched(other) < _crews_touched(cheapest)


def _crews_touched(proposal: Proposal) -> int:
    return proposal.after.changes - proposal.before.changes


def _holds_a_flight(proposal: Proposal) -> bool:
    return any(hold is not None for hold in proposal.holds.values())


def solve_situation(situation: Situation, limits: Limits, memory: Memory, started: float) -> Proposal:
    allowed = float("inf") if limits.policy in ("global", "pushback") else limits.deadline
    if limits.policy == "pushback" and situation.legal.people:
        raise RecrewError("the policy pushback knows only whole crews, so it cannot be used with a roster")
    situation = with_ground_transport(situation)
    # The last answer must still be audited and explained, which takes longer the more crews it changes.
    margin = min(_AUDITS_AT_THE_END * audit_work(situation.legal) * len(situation.broken), allowed / 4)
    cache, stop = memory.take(situation.draft), Stop(started + _SEARCH_SHARE * allowed - margin)

    def work(offer: Callable[[Incumbent], None]) -> None:
        if limits.policy == "pushback":
            offer(Incumbent(push_back(situation, limits)))
        else:
            search_with_restarts(situation, cache, limits, offer, stop)

    runner = DeadlineRunner(Incumbent(situation.legal))
    best = (
        runner.best
        if limits.policy == "cut"
        else runner.run(work, started + min(_WAIT_SHARE * allowed, allowed - 0.8 * margin))
    )
    if violations := _faults_of(best.operation, situation):
        best = Incumbent(situation.legal, refused=violations[0])
    proposal = propose(situation.step, without_unused_transport(situation.step.before, best.operation))
    gap = best.bound and proposal.cost.total - best.bound.value
    status, warnings = _status(runner, best, gap, stop, limits)
    proposal = replace(proposal, solved=limits.policy != "cut", status=status, bound=best.bound, lp_gap=gap)
    # A search that was left behind may still be using its cache.
    cache = ArrayCache(best.operation) if runner.error or runner.overran else cache
    open_legs = tuple(_open_legs(situation, proposal.after, cache, started + _EXPLAIN_SHARE * allowed))
    memory.give_back(cache)
    return replace(proposal, open_legs=open_legs, warnings=(*warnings, *proposal.warnings))


def _faults_of(after: Operation, situation: Situation) -> list[Violation]:
    """A crew that is back as it was before the news is audited too, since it may have been illegal then."""
    before, legal = situation.step.before, situation.legal
    restored = (
        after.pairings.changes_since(legal.pairings).keys() - after.pairings.changes_since(before.pairings).keys()
    )
    return audit_change(before, after) or (audit_change(before, after, since=legal) if restored else [])


def _status(
    runner: DeadlineRunner[Incumbent], best: Incumbent, gap: float | None, stop: Stop, limits: Limits
) -> tuple[SolveStatus, list[str]]:
    """How the search ended, and the same in words if that is worth a warning."""
    late = [f"the deadline of {limits.deadline:g} s cut the search short"] if runner.overran or stop.cut_short else []
    if runner.error:
        return SolveStatus.FAILED, [
            *late,
            f"the solver failed, so this is the best answer found before that: {runner.error!r}",
        ]
    if best.refused:
        return SolveStatus.FAILED, [*late, f"the solver failed: the audit refused one of its answers: {best.refused}"]
    if runner.overran:
        return SolveStatus.HUNG, late
    if best.bound and best.bound.proven and gap is not None and gap <= 2 * TOLERANCE and not late:
        return SolveStatus.PROVEN, []
    if late:
        return SolveStatus.DEADLINE, late
    return SolveStatus.NOT_RUN if limits.policy in ("cut", "pushback") else SolveStatus.WORK_LIMIT, []


def _open_legs(situation: Situation, after: Operation, cache: ArrayCache, until: float) -> Iterator[OpenLeg]:
    """Those ahead that this step has opened or has looked at, soonest first."""
    tried, before = set(situation.legs), situation.step.before
    for leg in after.open_legs_ahead():
        if leg.id not in tried and leg.id in before.open_legs:
            continue
        if time.monotonic() < until:
            cache.follow(after)
            yield explain_open_leg(situation.step, after, cache, leg)
        else:
            yield OpenLeg(leg.id, ("the deadline came before a crew was found, or the reason why none was",))
