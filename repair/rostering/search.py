"""The lines of work of one base and rank: relax, dive, improve by groups, and let the audit have the last word."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...model import Operation, Pairing, Person
from ..arrays import NO_INTS, Mask
from ..colgen.improve import Improvement
from ..colgen.matrix import RowLimits
from ..colgen.problem import Problem, Solution, WarmStart
from ..colgen.rows import Cover
from ..colgen.solve import Solver
from ..params import RosteringParams
from ..pricing.records import ANYONE
from ..pricing.routes import Routes
from ..stop import Stop
from .lines import legal_part
from .network import LineNetwork
from .tables import UNIT, roster_of

_EMPTY_SEAT = 50
"""Units. No gain in evenness is worth that."""
_NEAR_ENOUGH = 0.02
"""Units for each seat above the relaxation."""
_MOST_AUDITS = 20


class LineSearch:
    def __init__(
        self, operation: Operation, people: Sequence[Person], seats: Sequence[Pairing], params: RosteringParams
    ) -> None:
        self._operation, self._people, self._seats, self._params = operation, people, seats, params
        self._network = LineNetwork(roster_of(operation, people, seats, params.history))
        self.has_candidate: Mask = np.count_nonzero(self._network.roster.allowed, axis=0) > 0
        """For each seat, whether anybody is qualified and has the time."""
        limits = RowLimits.of(np.ones(len(seats)), shortfall=_EMPTY_SEAT * UNIT)
        cover = Cover(limits=limits, row_of_node=np.arange(len(seats)))
        operator, no_rides = np.full(len(seats), ANYONE, np.int32), np.zeros(len(seats), bool)
        self._problem = Problem(self._network, np.ones(len(people)), cover, operator, no_rides, UNIT)
        self._audited: set[int] = set()

    def run(self, stop: Stop, seed: int) -> dict[int, Person]:
        """The seats that are filled, by number."""
        problem, params, roster = self._problem, self._params.solve, self._network.roster
        idle = self._network.cost(Routes.uncosted(np.arange(len(self._people)), [0] * len(self._people), NO_INTS))
        duals = 2 * UNIT * roster.seats["flying"] / max(roster.seats["flying"].mean(), 1)
        root = Solver(problem, WarmStart(duals + UNIT / 10), Solution(idle), params, 1, seed)
        root.relax(stop.part(0.4), params.gap)
        root.round()
        root.dive(stop.part(0.7))
        solution, start = root.solution, root.start
        goal = root.master.primal_value() + _NEAR_ENOUGH * UNIT * len(self._seats)
        for attempt in range(_MOST_AUDITS):
            work = self._params.work * len(self._seats) / 1000 / (1 + attempt)
            solution = Improvement(problem, solution, start, params, seed + attempt, 1).run(goal, stop.part(0.7, work))
            legal = self._legal(solution.routes)
            if legal is solution.routes:
                break
            refused = ~roster.allowed[start.pool.sources[start.pool.route_of_step], start.pool.nodes]
            solution, start = Solution(legal), replace(start, pool=start.pool.where(~start.pool.with_any(refused)))
        routes = solution.routes
        holders = routes.sources[routes.route_of_step].tolist()
        return {seat: self._people[person] for seat, person in zip(routes.nodes.tolist(), holders)}

    def _legal(self, routes: Routes) -> Routes:
        """Without the seats that the audit refuses. Those are not offered to that person again."""
        paths, is_changed = [], False
        for number, (person, signature) in enumerate(
            zip(routes.sources.tolist(), routes.records["signature"].tolist())
        ):
            steps, seats = routes.path(number), routes.nodes[routes.starts[number] : routes.starts[number + 1]]
            if steps and signature not in self._audited:
                kept = legal_part(self._operation, self._people[person], [self._seats[seat] for seat in seats])
                if len(kept) == len(steps):
                    self._audited.add(signature)
                else:
                    self._network.roster.allowed[person, np.delete(seats, kept)] = False
                    steps, is_changed = [steps[place] for place in kept], True
            paths.append((person, steps))
        return self._network.cost(Routes.of(paths)) if is_changed else routes
