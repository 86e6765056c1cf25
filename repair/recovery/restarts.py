"""One search after another, each from the answer of the last.

A search with many crews to repair has little work for each, so its dive may leave legs open that a small search round
just those legs can cover. With a roster, a last search lets people go different ways.
"""

from collections.abc import Callable
from dataclasses import replace

from ...model import Bound, Operation
from ...model.costs import bill_between, crew_bill, is_stranded
from ..colgen.generate import TOLERANCE
from ..limits import Limits
from ..stop import Stop
from .cache import ArrayCache
from .incumbent import Incumbent, audit_work
from .objections import Refusals
from .recheck import Situation, cut_short, is_empty_seat, short_of_people
from .search import RepairSearch, Restart

_FIRST_SHARE = 0.8
"""Of the work that the deadline allows, what the first search may take."""
_AUDITS_IN_RECHECK = 2
_PROGRESS = 0.2
"""Of an open leg's value. A search that saves less is not repeated."""


def search_with_restarts(
    situation: Situation, cache: ArrayCache, limits: Limits, offer: Callable[[Incumbent], None], stop: Stop
) -> None:
    params, legal = limits.params.repair, situation.legal
    most = float("inf") if limits.policy == "global" else params.work_per_second * limits.deadline
    stop.spend(_AUDITS_IN_RECHECK * audit_work(legal) * len(situation.broken) * bool(legal.people))
    first = Restart(_FIRST_SHARE * most, Refusals(), parting_price=params.parting)
    search = RepairSearch(situation, cache, limits, offer, first)
    search.run(stop)
    best, scope, is_storm = search.answers.best, len(search.hood.free_crews), search.is_storm
    for _ in range(params.restarts):
        if stop.work > most:
            return
        following = _what_is_left(situation, search, limits)
        restart = _restart_after(search, situation, following, is_storm)
        if restart is None or stop.is_late():
            return
        cache.follow(following.draft)
        search = RepairSearch(
            following,
            cache,
            limits,
            lambda found, refused=best.refused: offer(replace(found, refused=found.refused or refused)),
            replace(restart, most_work=most),
        )
        search.run(stop)
        found = search.answers.best
        bound, scope = _more_telling(best.bound, scope, search)
        best = Incumbent(found.operation, bound, found.refused or best.refused)
        offer(best)


def _restart_after(search: RepairSearch, first: Situation, left: Situation, is_storm: bool) -> Restart | None:
    """None if no search is worth making."""
    answers, last, params = search.answers, search.restart, search.params
    has_saved = answers.first_cost - answers.cost > _PROGRESS * first.legal.settings.costs.open_leg
    may_cover = (bool(left.legs) or is_storm) and (has_saved or last.is_first)
    may_cover &= answers.draft is not None or not search.is_settled
    dear = params.part_above * search.hood.unit / (4 if any(map(is_empty_seat, first.broken)) else 1)
    may_part = bool(first.legal.people) and not last.apart and (search.is_whole or answers.cost > dear)
    if not (may_cover or may_part or answers.has_new_objection):
        return None
    # People are parted once covering has stopped paying, or at once where there is little to cover.
    apart = last.apart or (may_part and not (may_cover and len(left.legs) > params.retried))
    return replace(last, is_first=False, apart=apart, parting_price=params.parting * (not search.is_whole))


def _more_telling(bound: Bound | None, crews: int, search: RepairSearch) -> tuple[Bound | None, int]:
    """The bound over most crews says most, for as long as the answer has not passed it. Returns it, and its crews."""
    found, free = search.answers.best, len(search.hood.free_crews)
    is_passed = bound is None or bound.value > bill_between(search.step.before, found.operation).total + TOLERANCE
    return (found.bound, free) if is_passed or (free >= crews and found.bound) else (bound, crews)


def _what_is_left(situation: Situation, search: RepairSearch, limits: Limits) -> Situation:
    """The legs that are still open or short of people. A draft is taken up again, but with its other faults cut off."""
    legal, before = search.answers.best.operation, situation.step.before
    draft, cut, short = legal, [], []
    if search.answers.draft:
        draft, cut = cut_short(situation.step, search.answers.draft, allowing=is_empty_seat, since=legal)
        short = short_of_people(draft, legal)
    opened = [*(leg.id for leg in draft.open_legs_ahead() if leg.id not in before.open_legs), *short]
    return replace(_with_dearest_crews(situation, draft, opened, [one.pairing for one in cut], limits), legal=legal)


def _with_dearest_crews(
    situation: Situation, answer: Operation, opened: list[str], cut: list[str], limits: Limits
) -> Situation:
    """Those that the answer has made dearest, and those that had the legs that are still open."""
    news, changed = situation.step.news, answer.pairings.changes_since(situation.step.before.pairings)
    dearer = {
        crew: crew_bill(answer, new).total
        - (crew_bill(answer, news.pairings[crew]).total if crew in news.pairings else 0)
        for crew, new in changed.items()
        if new and crew not in answer.pinned_pairings and not answer.is_unavailable(new)
    }
    intended = {crew: trip for crew, trip in situation.intended.items() if any(leg in opened for leg, _ in trip.legs)}
    crews = [*sorted(dearer, key=lambda crew: -dearer[crew])[: limits.params.repair.first_crews // 2], *intended, *cut]
    crews += [crew for crew in dearer if crew in answer.loose_ends and is_stranded(answer, answer.pairings[crew])]
    crews = [crew for crew in dict.fromkeys(crews) if crew in dearer]
    return replace(situation, draft=answer, intended=intended, crews=tuple(crews), legs=tuple(opened))
