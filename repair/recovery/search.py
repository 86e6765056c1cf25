"""The search for a repair: solve round the disruption, let the duals free more, and solve again."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...model.rostering.seats import empty_seats
from ...model.times import DAY, HOUR
from ..arrays import NO_INTS, NONE, Ints, Mask, grown, lowest
from ..colgen.generate import TOLERANCE
from ..colgen.problem import Solution, WarmStart
from ..colgen.solve import Solver
from ..limits import Limits
from ..pricing.routes import Routes
from ..stop import Stop
from .cache import ArrayCache
from .expansion import Expander
from .formulation import formulated
from .hold_options import HoldFinder, Wish
from .incumbent import Answers, Incumbent
from .loops import loops_through
from .neighbourhood import Neighbourhood
from .objections import Objections, Refusals
from .recheck import Situation, short_of_people
from .stretches import Stretches

_TRY_WORK = 2e-4
"""Of trying one hold."""
_ROOM_FOR_A_STAGE, _OVERDRAFT = 0.7, 0.15
"""A stage begins while this share of the last one's work is left, and may then take so much work to finish."""
_ROUGHLY_SOLVED = 0.15
"""A relaxation that misses a row by more gets more work, since a dive from there goes astray."""
_LEGS_IN_USUAL_ROUNDS = 1500
"""With more legs than this, a relaxation and its dive need more rounds in proportion."""
_FIRST_STAGE_WORK = 0.6
"""The most for its relaxation, which lacks the crews that could help, and mainly shows where they are wanted."""
_STAGES_BEFORE_WHOLE = 3
_PATIENCE = 2
"""Stages in a row that gain nothing, after which a later search ends."""
_MOST_NEVER_TRIED = 40
"""Open legs that a repair adds because none has tried them again yet, as after one that the deadline cut short."""
_LOOPS, _LONGEST_LOOP = 2, 6
"""For each open leg: how many loops have their crews freed, and the most legs in one."""
_RESERVES_IN_A_STORM, _RESERVES_AHEAD = 0.6, 36 * HOUR
"""People on reserve who are free from the start, for each broken crew of their base, and how soon they are on call."""
_COARSE = {"dive_share": 0.35, "dive_rounds": 2, "gap": 0.02}
"""For a storm with a roster. It has twice the crews, and later searches gain more from the work than its dive would."""


@dataclass(frozen=True, slots=True)
class Restart:
    """How one search of a repair differs from the next."""

    most_work: float
    """Of the whole repair, by the end of this search."""
    refusals: Refusals
    is_first: bool = True
    apart: bool = False
    """Whether people who share a trip may go different ways."""
    parting_price: float = 0.0
    """Units that a change must save, for people who are less than a whole crew, times their share."""


class RepairSearch:
    def __init__(
        self,
        situation: Situation,
        cache: ArrayCache,
        limits: Limits,
        offer: Callable[[Incumbent], None],
        restart: Restart,
    ) -> None:
        self.situation, self.step, self._offer = situation, situation.step, offer
        self.limits, self.params, self.restart = limits, limits.params.repair, restart
        self.hood = Neighbourhood(self.step, cache, limits)
        self.hood.teams.all_apart, self.hood.parting_price = (
            restart.apart,
            restart.parting_price * self.hood.unit * bool(situation.legal.people),
        )
        self.holds = HoldFinder(self.step, situation.draft, situation.intended)
        self.objections = Objections(self.hood, restart.refusals)
        # A later search changes nothing for nothing, so people stay together where that costs no more.
        self.answers = Answers(situation, self.hood, self.objections, 0 if restart.is_first else TOLERANCE)
        self.solution = Solution()
        self.start = WarmStart(self.hood.usual_duals(self.params.usual_dual) + cache.surplus)
        self.is_whole = self.is_settled = self.is_storm = False
        """Whether every crew is free, the answer is then near its bound, and many crews are broken."""
        self._share = 1.0 if restart.is_first else self.params.restart_work
        """Of the work that a first search would get."""
        self._broken, self._open_legs, self._work_before = 0, 0, 0.0
        self._stages = 0

    def run(self, stop: Stop) -> None:
        hood, params, answers = self.hood, self.params, self.answers
        self._work_before = stop.work
        self._begin(stop)
        solver, stop = self._solve_in_stages(self._with_work_limit(stop))
        if solver.lp_value is not None or self.is_whole:
            earned = params.work_for_gap * self._share * min(solver.gap / (params.wide_gap * hood.unit), 1)
            stop = stop.at_least(min(earned, self.restart.most_work - stop.work))
        # In a storm the integer model is large, and later searches gain more from the work.
        if not answers.has_new_objection and (self.is_whole or not self.is_storm):
            solver.prove(stop, lambda: self._adopt(solver, stop))
        self.is_settled = self.is_whole and solver.gap < params.wide_gap * hood.unit
        self._remember()

    def _begin(self, stop: Stop) -> None:
        """Free what the first stage is to solve."""
        hood, params, situation, draft = self.hood, self.params, self.situation, self.answers.draft
        hood.open_legs[[hood.timetable.legs[leg] for leg in situation.legs]] = True
        if self.restart.is_first:
            self._retry_open_legs()
        self._open_legs = max(len(situation.legs), int(np.count_nonzero(hood.open_legs)) - params.retried)
        if draft:
            hood.empty_seats = {leg: empty_seats(draft, leg) for leg in short_of_people(draft, situation.legal)}
        self._free_troubled(stop)
        if self.limits.holds:
            wishes = list(self.holds.own_wishes(situation.legs, self.answers.cost))
            self._offer_holds(wishes, params.holds + 2 * self._broken, stop)
        # A crew that only lost a colleague or a seat will most likely keep its trip, so the relaxation starts there.
        kept = hood.routes_of(situation.intended)
        self.start = replace(self.start, pool=kept, primal=np.ones(len(kept))) if len(kept) else self.start

    def _solve_in_stages(self, stop: Stop) -> tuple[Solver, Stop]:
        """Returns the solver of the last stage, and the work limit that the answer has earned."""
        params, answers, work = self.params, self.answers, self._work_before
        solver, began = self._solve_stage(stop, first=True), time.monotonic()
        count, futile = params.first_crews + min(self._broken, params.most_crews), 0
        while stop.room_for(stop.work - work, time.monotonic() - began, 2) > _ROOM_FOR_A_STAGE:
            if self.is_storm and not self.is_whole and self._stages > 1 and stop.work > self.restart.most_work / 2:
                break
            work, began = stop.work, time.monotonic()
            if not self._expand(solver, count, stop) and not answers.has_new_objection:
                break
            cost, solver = answers.cost, self._solve_stage(stop := self._with_work_limit(stop))
            futile = 0 if answers.cost < cost or solver.gap > self.hood.unit else futile + 1
            if futile > _PATIENCE and not self.restart.is_first:
                break
            stop = self._with_work_limit(stop)
            count = int(count * np.clip(stop.work_left / (stop.work - work) / params.stages, 1, params.widening))
        return solver, stop

    def _free_troubled(self, stop: Stop) -> None:
        """With the trips before and after theirs, so that a late return is weighed against breaking the next trip."""
        hood, situation, teams = self.hood, self.situation, self.hood.teams
        crews = hood.numbers_of(situation.crews)
        teams.apart |= set(
            hood.numbers_of(one.pairing for one in situation.broken if one.rule == "unavailable").tolist()
        )
        hood.enlist(crews, stop)
        hood.troubled = np.unique(hood.source_of_crew[crews])
        self._broken = round(hood.weights[hood.troubled].sum()) if hood.operation.people else len(situation.crews)
        self.is_storm = self._broken > self.params.most_crews and self.restart.is_first
        reserves = np.flatnonzero(hood.movable & (hood.cache.whereabouts["reserve_kind"] != NONE))
        if hood.network.sources["seats"][hood.troubled].any():
            firsts = np.unique(hood.cache.whereabouts["reserve_kind"][reserves], return_index=True)[1]
            teams.apart |= set(reserves[firsts].tolist())
        left_alone = (crew for leg in hood.empty_seats for crew in hood.operation.operators(leg))
        around = *teams.neighbours(hood.troubled[: self.params.first_crews]), *teams.close_behind(hood.troubled)
        near = hood.numbers_of((*around, *left_alone))
        near = np.append(near, self._some_of(reserves)) if self.is_storm else near
        self._free(np.union1d(crews, near[hood.movable[near]]), stop)

    def _some_of(self, reserves: Ints) -> Ints:
        """At the bases of the broken crews, and spread over the shifts."""
        hood, chosen = self.hood, [NO_INTS]
        where, broken = hood.cache.whereabouts, np.bincount(hood.network.sources["base"][hood.troubled])
        soon = reserves[where["since"][reserves] < hood.operation.now + _RESERVES_AHEAD]
        soon = soon[np.argsort(where["since"][soon], kind="stable")]
        for base in np.flatnonzero(broken):
            own = soon[where["start"][soon] == base]
            count = min(len(own), int(_RESERVES_IN_A_STORM * broken[base]))
            chosen.append(own[np.linspace(0, len(own) - 1, count).astype(int)])
        return np.concatenate(chosen)

    def _solve_stage(self, stop: Stop, first: bool = False) -> Solver:
        """The first stage has only the broken crews, so its integer model is small, except in a storm. Others dive."""
        hood, params, began = self.hood, self.params.solve, stop.work
        params = replace(params, **_COARSE) if self.is_storm and hood.operation.people else params
        problem = replace(formulated(hood), objection=self.objections if self.objections else None)
        self._stretches = stretches = Stretches(hood, problem, (hood.unrepaired(), self.solution), self.start.duals)
        stop.spend(stretches.work)
        self._stages += 1
        incumbent = stretches.priced(self.solution)
        start = stretches.started(self.start, incumbent)
        solver = Solver(stretches.problem, start, incumbent, params, self.limits.threads, self.limits.seed)
        solver.relax(
            stop.part(0.2, _FIRST_STAGE_WORK) if first else stop.at_least(_OVERDRAFT).part(0.7, time_share=0.4),
            params.gap,
        )
        if not first and solver.lp_value is None and solver.master.point.infeasibility > _ROUGHLY_SOLVED:
            solver.settle(
                stop.at_least(min(stop.work - began, (self.restart.most_work - stop.work) / 3)).part(
                    1, time_share=0.25
                ),
                _ROUGHLY_SOLVED,
            )
        is_large = len(solver.master.in_use()) >= params.mip_columns // 8 and self._broken > self.params.first_crews
        if first and 0 < len(solver.master.in_use()) < params.mip_columns // 8:
            solver.choose(stop.part(0.2))
        solver.round()
        if (not first or (is_large and solver.lp_value is not None)) and solver.is_worth_a_dive():
            # A dive that is rushed leaves many legs open, so it may overdraw, as far as the deadline allows.
            wanted = min(self.params.dive_work * (stop.work - began) / (1 + first), self.restart.most_work - stop.work)
            other = solver.dive(stop.at_least(max(wanted, _OVERDRAFT)).part(0.9))
            if solver.gap > hood.unit:
                solver.recombine(other, stop)
        self._adopt(solver, stop)
        return solver

    def _with_work_limit(self, stop: Stop) -> Stop:
        """More crews broken, or a dearer repair, earn more work."""
        params = self.params
        if self.limits.policy == "global":
            return stop
        boost = np.clip(np.sqrt(max(self.answers.cost, 0) / (params.cheap * self.hood.unit)), 1, params.most_boost)
        size = max(self._broken * self.restart.is_first, self._open_legs / 4)
        wanted = params.work * boost * max(len(self.hood.schedule.ahead) / 5000, 1) ** 0.6
        wanted += params.work_per_crew * size**2 / (size + 10)
        return replace(stop, work_limit=min(self._work_before + self._share * wanted, self.restart.most_work))

    def _expand(self, solver: Solver, count: int, stop: Stop) -> bool:
        """Returns whether anything was added."""
        hood, params, was_whole = self.hood, self.params, self.is_whole
        were_free, offered = hood.free, len(hood.holds)
        size = max(np.count_nonzero(hood.legs_ahead & ~hood.cache.rides) / _LEGS_IN_USUAL_ROUNDS, 1)
        # A storm's dive over every crew often goes astray, so stages first give it a good incumbent.
        is_ready = not self.is_storm or self._stages > _STAGES_BEFORE_WHOLE
        self.is_whole = was_whole or (is_ready and params.whole * hood.work_of_pricing_all() * size < stop.work_left)
        holds = self.limits.holds * (params.holds + min(self._broken, params.most_crews) // 2)
        if holds or not self.is_whole:
            expander = Expander(hood, solver, params, self.limits.threads)
            if not self.is_whole:
                expander.add_seats()
            worth = max(self.answers.cost, float(expander.surplus.max(initial=0)))
            found = expander.expansion(0 if self.is_whole else count, holds, worth, stop)
            if len(found.crews):
                self._freeze(expander.idle_sources())
            self._free(np.union1d(found.crews, self._crews_on_loops(count)), stop)
            self._offer_holds(found.wishes + hood.wishes_to_lift(), holds, stop)
            self.start = self.start.with_routes(solver.generator.legal(found.routes, stop))
        if self.is_whole and not was_whole:
            hood.seats[:] = True
            hood.open_legs |= hood.legs_ahead & ~hood.cache.running
            self._free(np.flatnonzero(hood.movable), stop)
        freed = bool((hood.free > grown(were_free, len(hood.free))).any())
        lacking = self._stretches.note_risks(solver.start.duals, solver.gap)
        return freed or lacking or len(hood.holds) > offered or self.is_whole != was_whole

    def _crews_on_loops(self, count: int) -> Ints:
        """Those that would have to give up a leg, for the aircraft of an open one to end where it began."""
        hood, best = self.hood, self.answers.draft or self.answers.best.operation
        if not best.settings.recovery.broken_rotation:
            return NO_INTS
        loops = (loop for leg in best.open_legs_ahead()[:count] for loop in loops_through(best, leg)[:_LOOPS])
        legs = (leg for loop in loops if len(loop) <= _LONGEST_LOOP for leg in loop if leg.departure > best.now)
        crews = hood.numbers_of(crew for leg in legs for crew in hood.operation.crews_on(leg.id))
        return crews[hood.movable[crews]]

    def _retry_open_legs(self) -> None:
        """The crews have moved on since a leg was left open. Those that were tried least often go first."""
        hood, cache = self.hood, self.hood.cache
        legs = np.flatnonzero(hood.legs_ahead & ~cache.running & ~hood.open_legs)
        days_ahead = (hood.timetable.nodes["departure"][legs] - hood.operation.now) / DAY
        count = self.params.retried + min(np.count_nonzero(cache.tries[legs] == 0), _MOST_NEVER_TRIED)
        legs = legs[lowest(cache.tries[legs] + days_ahead, count)]
        hood.open_legs[legs] = True
        cache.tries[legs] += 1

    def _free(self, crews: Ints, stop: Stop) -> None:
        hood = self.hood
        hood.enlist(crews, stop)
        if hood.operation.people:
            hood.enlist(crews := np.union1d(crews, hood.colleagues(np.unique(hood.source_of_crew[crews]))), stop)
        self.solution = self.solution.then(Solution(hood.release(crews)))

    def _freeze(self, sources: Mask) -> None:
        """But not those on whose being free the routes of others rest."""
        hood, routes = self.hood, self.solution.routes
        sources = grown(sources, len(hood.free)).copy()
        if hood.operation.people:
            # After a refusal, the incumbent is not the solution by which they were found idle.
            sources[routes.sources[~np.isin(routes.records["signature"], hood.present.records["signature"])]] = False
            kept = np.flatnonzero(hood.free & ~sources)
            relied_on = hood.source_of_crew[
                np.union1d(hood.numbers_of(hood.teams.neighbours(np.flatnonzero(hood.free))), hood.colleagues(kept))
            ]
            sources[relied_on[relied_on != NONE]] = False
        hood.free = hood.free & ~sources
        self.solution = replace(self.solution, routes=routes.where(~sources[routes.sources]))

    def _offer_holds(self, wishes: list[Wish], most: int, stop: Stop) -> None:
        hood, tries = self.hood, self.holds.tries
        options = self.holds.options(wishes, most)
        stop.spend(_TRY_WORK * (self.holds.tries - tries))
        self._free(
            hood.numbers_of(crew for option in options for leg in option for crew in hood.operation.crews_on(leg)), stop
        )
        hood.offer_holds(options)
        duals, copies = self.start.duals, hood.schedule.nodes[len(self.start.duals) :]
        waiting = hood.operation.settings.recovery.hold_per_minute * (
            copies["departure"] - hood.schedule.nodes["departure"][copies["leg"]]
        )
        self.start = replace(self.start, duals=np.append(duals, duals[copies["leg"]] - waiting))

    def _adopt(self, solver: Solver, stop: Stop) -> None:
        """Take over the solver's solution and bound."""
        hood = self.hood
        self.start, solution = self._stretches.plain_start(solver.start), self._stretches.plain(solver.solution)
        hood.ever_free |= solver.problem.cover.row_of_node[: len(hood.seats)] != NONE
        self.answers.has_new_objection, problem = False, solver.problem
        if solution.routes is not self.solution.routes:
            self._take(solution, problem.price_of_faults(solver.solution) > 0, stop)
        present, legs = self._stretches.priced(hood.unrepaired()), int(problem.seat[: len(hood.seats)].sum())
        gain = problem.cost(present) - problem.price_of_faults(present) - solver.bound
        self.answers.set_bound(gain, self.is_whole, legs, len(self._stretches))
        self._offer(self.answers.best)

    def _take(self, solution: Solution, has_faults: bool, stop: Stop) -> None:
        if has_faults:
            # In a storm, the first stage has too few crews for its answer to be worth salvaging.
            self.answers.take_draft(solution, self._stages > 1 or not self.is_storm, stop)
        if has_faults or self.answers.take(solution, stop):
            self.solution = solution
        elif self.answers.has_new_objection:
            self.start = replace(self.start, pool=self._without_objections(self.start.pool), primal=None)

    def _without_objections(self, routes: Routes) -> Routes:
        return routes.where(np.array([self.objections(routes, number) is None for number in range(len(routes))], bool))

    def _remember(self) -> None:
        hood, legs = self.hood, len(self.hood.seats)
        surplus = (self.start.duals - hood.usual_duals(self.params.usual_dual))[:legs]
        hood.cache.surplus = np.clip(surplus, -3 * hood.unit, 3 * hood.unit)
