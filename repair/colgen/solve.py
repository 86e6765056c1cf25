"""The engine: generate columns, dive, and solve the integer model on the columns that could still help."""

from collections.abc import Callable

import numpy as np

from ..arrays import Ints, lowest
from ..params import SolveParams
from ..pricing.network import search_limits
from ..pricing.routes import Routes
from ..stop import Stop
from .dive import dive, rounded
from .generate import TOLERANCE, Generator
from .master import Master
from .mip import solve_mip
from .mip_solvers import MipOptions
from .problem import Problem, Solution, WarmStart

_SETUP_WORK, _COLUMN_WORK, _MIP_WORK = 2e-3, 1e-6, 1e-4
_MOST_COLUMNS, _SETTLING, _FEWEST_TO_RECOMBINE = 16, 8, 4


class Solver:
    """Each stage may be left out, or cut short. The incumbent is feasible throughout, and the bound holds."""

    def __init__(
        self, problem: Problem, start: WarmStart, incumbent: Solution, params: SolveParams, threads: int, seed: int = 0
    ) -> None:
        self.problem, self.start, self.params, self.threads = problem, start, params, threads
        self.solution, self.cost = incumbent, problem.cost(incumbent)
        self.master = Master(problem, start, incumbent)
        self.generator = Generator(self.master, params, threads, seed)
        self.lp_value: float | None = None
        self.bound = -np.inf
        self._dived, self._precision, self._relaxing = Routes(), 0.0, 0.0

    @property
    def gap(self) -> float:
        """What the relaxation says may still be saved."""
        return self.cost - max(self.bound, -np.inf if self.lp_value is None else self.lp_value)

    def relax(self, stop: Stop, relative_gap: float) -> None:
        master, generator = self.master, self.generator
        work, self._precision = stop.work, relative_gap * self.problem.unit
        stop.spend(_SETUP_WORK + _COLUMN_WORK * len(master.matrix))
        solved = generator.run(stop, self.params.rounds, relative_gap, self.cost)
        self.bound, self.lp_value = generator.bound, master.primal_value() if solved else self.lp_value
        self._relaxing = stop.work - work
        if not solved:
            generator.settle(stop)
        self._keep_start()

    def settle(self, stop: Stop, infeasibility: float) -> None:
        """Go on with an unsolved relaxation until its primal values miss no row by more than this."""
        while self.master.point.infeasibility > infeasibility and not stop.is_due():
            self.generator.run(stop, 1, self.params.gap, self.cost)
            self.generator.settle(stop)
        self._keep_start()

    def round(self) -> None:
        """Take the columns with the greatest primal values, as far as they fit together."""
        self.offer(rounded(self.master))

    def choose(self, stop: Stop) -> None:
        """Solve the integer model on the relaxation's best columns, starting from the incumbent."""
        master = self.master
        master.add(self.solution.routes)
        options = np.flatnonzero(master.matrix.upper[: master.options])
        core = np.union1d(
            np.append(options, master.ranked(self.params.mip_columns // 8)),
            np.flatnonzero(master.primal_of(self.solution)),
        )
        self._choose_among(core, stop)

    def dive(self, stop: Stop) -> Solution:
        """Returns whichever of its solution and the incumbent is the worse."""
        (solution, self._dived), known = dive(self.generator, self.start, self.cost, stop), self.solution
        self.offer(solution)
        return solution if self.solution is known else known

    def recombine(self, other: Solution, stop: Stop) -> None:
        """A dive may go right in one place and wrong in another, so take the better parts of two solutions."""
        master = self.master
        master.add(Routes.joined((self.solution.routes, other.routes)))
        differing = np.flatnonzero(master.primal_of(self.solution) != master.primal_of(other))
        if _FEWEST_TO_RECOMBINE <= len(differing) <= self.params.mip_columns // 4:
            self._choose_among(differing, stop)

    def solve_integer_model(self, most: int, stop: Stop) -> bool:
        """Only a column whose reduced cost is under the gap can be in a better solution. It takes up to `most`.

        Returns whether that was all that it knew of.
        """
        master, problem = self.master, self.problem
        relaxed, listed = self._list_near_misses(most, stop)
        master.add(Routes.joined((self.solution.routes, self._dived)))
        reduced = master.matrix.reduced_costs(master.point.duals)
        start, dived = master.primal_of(self.solution), master.primal_of(Solution(self._dived))
        hopeful = np.flatnonzero((reduced < self.cost - relaxed) & (master.matrix.upper > 0))
        ranked = hopeful[lowest((reduced - problem.unit * (dived + master.point.primal))[hopeful], len(hopeful))]
        core = np.union1d(ranked[:most], np.flatnonzero(start))
        listed = min(listed, reduced[ranked[most:]].min(initial=np.inf))
        proven = self._choose_among(core, stop)
        if proven:
            self.bound = max(self.bound, min(self.cost, relaxed + listed))
        return len(hopeful) <= most // 2 or most >= _MOST_COLUMNS * self.params.mip_columns

    def is_worth_a_dive(self) -> bool:
        value = self.master.primal_value()
        return self.cost - max(value, self.bound) > max(TOLERANCE, self._precision)

    def prove(self, stop: Stop, improved: Callable[[], None] = lambda: None) -> None:
        """Solve the relaxation to the end, and then ever larger integer models."""
        if self.cost - self.bound > TOLERANCE and not stop.is_due():
            self.relax(stop.part(0.5, self._relaxing + _SETUP_WORK * 50), 0.0)
            self.round()
            improved()
        columns = self.params.mip_columns
        while (
            columns
            and self.cost - self.bound > TOLERANCE
            and stop.work_left > columns * _MIP_WORK
            and not stop.is_due()
        ):
            exhausted = self.solve_integer_model(columns, stop)
            improved()
            columns = 0 if exhausted else 2 * columns

    def settled_value(self, solution: Solution, stop: Stop) -> float:
        """Of the relaxation, once it knows the routes of a solution that was found elsewhere."""
        self.master.add(solution.routes)
        for _ in range(_SETTLING):
            self.generator.settle(stop)
        return self.master.primal_value()

    def offer(self, solution: Solution) -> None:
        if (cost := self.problem.cost(solution)) < self.cost - 1e-6:
            self.solution, self.cost = solution, cost

    def _keep_start(self) -> None:
        columns = self.params.columns_per_leg * (len(self.problem.cover) + 50) // 2
        self.start = self.master.warm_start(self.start, columns)

    def _list_near_misses(self, most: int, stop: Stop) -> tuple[float, float]:
        """Returns a bound at the present duals, and how far above it every column that could matter is known."""
        master, problem, pricing = self.master, self.problem, self.params.pricing
        master.point.reduced = master.matrix.reduced_costs(master.point.duals)
        (prices, duals), gap, chosen = master.prices(), self.cost - master.dual_value(), np.flatnonzero(problem.sizes)
        each = max(3 * most // max(len(chosen), 1), 2 * pricing.routes)
        limits = search_limits(labels=max(pricing.labels, 10 * each), routes=each, margin=gap + 1)
        access = problem.network.schedule.access(problem.operator, problem.seat)
        priced = problem.network.price(chosen, duals + gap + 1, access, prices, limits, self.threads)
        stop.spend(priced.work)
        master.add(self.generator.legal(priced.routes, stop))
        relaxed = master.dual_value() + float(problem.sizes @ np.minimum(priced.least() - duals, 0))
        return relaxed, float((priced.seen - duals)[chosen].min(initial=gap + 1))

    def _choose_among(self, core: Ints, stop: Stop) -> bool:
        """Returns whether the incumbent is the best of these columns."""
        master, cover = self.master, self.problem.cover
        flown = cover.crews_on(self.solution.routes, np.ones(len(self.solution.routes)))
        master.link(master.routes.take(core), np.minimum(master.operated(), flown) < 0.99)
        while not stop.is_late():
            seconds = stop.seconds_left()
            options = MipOptions(seconds if np.isfinite(seconds) else None, self.params.mip_nodes, TOLERANCE / 2)
            found = solve_mip(
                master.matrix, core, np.ones(len(master.matrix), bool), master.primal_of(self.solution), options
            )
            stop.spend(found.work)
            if found.primal is None:
                return False
            solution = master.solution_of(np.flatnonzero(found.primal > 0.5))
            if not cover.stranded_riders(solution.routes).any():
                self.offer(solution)
                return found.proven
            if not master.link(
                master.routes.take(core), cover.crews_on(solution.routes, np.ones(len(solution.routes))) < 0.99
            ):
                break
        return False
