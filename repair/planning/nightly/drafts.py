"""Plan the drafts anew, starting from themselves and from the stored pool."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ....model import Airline, Leg, Operation, Pairing
from ....model.audit import planned_violations
from ...colgen.problem import Problem, Solution
from ...compiling import warm_up
from ...params import Params
from ...pricing.routes import Routes
from ...stop import Stop
from ..dated import DatedModel
from ..options import PlanOptions
from ..search import best_plan
from .difference import Difference, difference
from .stages import is_beyond, window_end
from .trades import Trade, linked, operated_by, ridden_by, without_grounding

_LEAST_ROUNDS = 16
"""Of generation, for a plan that is whole. With fewer the duals have not settled, and the dive gives up good drafts."""
_SMALL_CHANGE = 0.1
"""Up to this part of the legs without a crew, there is no improvement pass."""


@dataclass(frozen=True, slots=True)
class Replan:
    """What a night's work proposes. Nothing changes until it is merged."""

    schedule: Airline | None
    difference: Difference
    legs: Mapping[str, Leg]
    """As the trades take them to be."""
    trades: tuple[Trade, ...] = ()
    pool: list[Pairing] = field(default_factory=list)
    warnings: tuple[str, ...] = ()

    @property
    def removed(self) -> list[str]:
        return [pairing.id for trade in self.trades for pairing in trade.removed]

    @property
    def added(self) -> list[Pairing]:
        return [pairing for trade in self.trades for pairing in trade.added]

    @property
    def saving(self) -> float:
        """Against keeping the drafts that are still legal, and leaving all other legs open."""
        return sum(trade.saving for trade in self.trades)


def replan(
    operation: Operation,
    now: int,
    schedule: Airline | None = None,
    pool: Sequence[Pairing] = (),
    stop: Callable[[], bool] | None = None,
    seed: int = 0,
    params: Params | None = None,
) -> Replan:
    """Of `schedule`, only the legs and the horizon are read. After `stop` says yes, the best so far comes back."""
    nightly, now = operation.settings.nightly, max(now, operation.now)
    change = difference(operation, schedule, now)
    news = operation.evolve(legs=change.legs, settings=replace(operation.settings, horizon=change.horizon))
    # The window goes on moving while this runs.
    start = window_end(operation, now) + math.ceil(min(nightly.time_limit, 3600) / 60)
    legs = {leg.id: leg for leg in news.flights() if leg.departure > start and not leg.cancelled}
    if not legs:
        return Replan(schedule, change, news.legs)
    warm_up()
    options = PlanOptions(
        time_limit=nightly.time_limit, seed=seed, robust=nightly.robust, stop=stop, params=params or Params()
    )
    ending = Stop.after(nightly.time_limit, stop)
    drafts = _Drafts(
        DatedModel(Airline(news.settings, legs), options, earliest_report=start + 1), operation, news, start
    )
    if not len(drafts.problem.cover):
        return Replan(schedule, change, news.legs)
    stored = drafts.model.routes(pool)
    routes, best = drafts.solve(stored, ending)
    known, signatures = dict(zip(stored.records["signature"].tolist(), pool)), best.records["signature"].tolist()
    pool = [known.get(signature) or drafts.model.pairing(best, number) for number, signature in enumerate(signatures)]
    warnings = ("the search was cut short, so this is the best plan so far",) * ending.cut_short
    return Replan(schedule, change, news.legs, drafts.trades_for(routes), pool, warnings)


class _Drafts:
    def __init__(self, model: DatedModel, before: Operation, news: Operation, start: int) -> None:
        self.model, self.news = model, news
        bound = {*news.pinned_pairings, *news.pinned_legs.values(), *news.unavailable}
        drafts = [one for one in news.plan() if is_beyond(news, one.id, start) and one.id not in bound]
        routes = model.routes(drafts)
        legal = np.isfinite(routes.records["cost"])
        changed = news.legs.changes_since(before.legs)
        touched = np.array([any(leg in changed for leg, _ in draft.legs) for draft in drafts], bool)
        model.trust(routes.take(np.flatnonzero(legal & ~touched)))
        legal[legal] = [model.fault(routes, number) is None for number in np.flatnonzero(legal).tolist()]
        # A draft that a repair has stretched past the planning rules is left to repairs.
        was = Airline(before.settings, before.legs)
        free = [number for number, one in enumerate(drafts) if legal[number] or not any(planned_violations(was, one))]
        self.drafts, self.routes = [drafts[number] for number in free], routes.take(np.array(free, int))
        problem = self._beside_the_others()
        self.kept = problem.cover.with_seats(self.routes.where(legal[free] & problem.fit(self.routes)))
        self.sound = np.isin(self.routes.records["signature"], self.kept.records["signature"])
        """For each draft, whether it can be kept."""
        rebates = dict.fromkeys(self.kept.records["signature"].tolist(), news.settings.nightly.min_saving)
        self.problem = replace(problem, rebates=rebates)

    def solve(self, pool: Routes, stop: Stop) -> tuple[Routes, Routes]:
        """The best plan, and the pool for the next night."""
        model, usual = self.model, self.model.params.solve
        unplanned = 1 - np.count_nonzero(self.kept.operated(len(model.legs))) / len(self.problem.cover)
        rounds = _LEAST_ROUNDS + int((usual.rounds - _LEAST_ROUNDS) * unplanned)
        params = replace(usual, rounds=rounds, dive_share=min(2 * usual.dive_share, 0.5))
        distinct = pool.take(np.unique(pool.records["signature"], return_index=True)[1])
        effort = unplanned if unplanned > _SMALL_CHANGE else 0
        solution, root = best_plan(
            model, self.problem, model.cold_start(distinct), Solution(self.kept), params, effort, stop
        )
        return solution.routes, model.best_of_pool(root.start)

    def trades_for(self, routes: Routes) -> tuple[Trade, ...]:
        """The changes that lead to these routes, less those that do not save enough."""
        model, signatures = self.model, routes.records["signature"]
        old = np.flatnonzero(~(self.sound & np.isin(self.routes.records["signature"], signatures)))
        new = routes.take(np.flatnonzero(~np.isin(signatures, self.kept.records["signature"])))
        pairings = [self.drafts[number] for number in old] + model.pairings(new)
        sound = np.concatenate((self.sound[old], np.ones(len(new), bool)))
        gains = np.concatenate((self.routes.records["cost"][old], -new.records["cost"]))
        trades, threshold = [], self.news.settings.nightly.min_saving
        for group in linked(pairings):
            removed, added = [n for n in group if n < len(old)], [pairings[n] for n in group if n >= len(old)]
            legal = [pairings[n] for n in removed if sound[n]]
            saving = sum(gains[n] for n in group if sound[n]) + self._worth(added) - self._worth(legal)
            worthwhile = saving > 0 and saving >= threshold * len(legal) - 1e-6
            # Under quotas one trade makes room for another, so they stand together.
            if worthwhile or len(legal) < len(removed) or len(model.quotas):
                trades.append(Trade(tuple(pairings[n] for n in removed), tuple(added), float(saving)))
        if len(model.quotas) and trades:
            sides = (tuple(one for trade in trades for one in getattr(trade, side)) for side in ("removed", "added"))
            trades = [Trade(*sides, saving=sum(trade.saving for trade in trades))]
        return tuple(without_grounding(self.news, trades))

    def _worth(self, pairings: Sequence[Pairing]) -> float:
        return math.fsum(self.news.settings.costs.value_of(self.news.legs[leg]) for leg in operated_by(pairings))

    def _beside_the_others(self) -> Problem:
        """What the pairings that are no free drafts leave of the legs and of the quotas."""
        model, free = self.model, {draft.id for draft in self.drafts}
        others = [pairing for pairing in self.news.plan() if pairing.id not in free]
        taken, ridden = (
            np.array([leg.id in ids for leg in model.legs]) for ids in (operated_by(others), ridden_by(others))
        )
        room = model.quotas.room_beside(others, Airline(self.news.settings, self.news.legs))
        return model.problem.beside(taken, ridden, [room])
