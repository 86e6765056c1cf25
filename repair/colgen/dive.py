"""From a relaxation to an integer solution: fix what the primal values agree on, generate again, and repeat."""

import time
from dataclasses import replace

import numpy as np

from ...model.times import NEVER
from ..arrays import NO_INTS, NONE, Floats, Ints
from ..pricing.routes import Routes
from ..stop import Stop
from .generate import TOLERANCE, Generator
from .greedy import take_greedily
from .master import IN_USE, Master
from .problem import Solution, WarmStart

_SURE, _LIKELY, _LONGEST_STEP, _MOST_IDLE_STEPS = 0.9, 0.7, 0.5, 4
_HASTE = 1.5
"""A step fixes at least this many times its fair share of what is left, by the steps that there is room for."""
_STEP_WORK, _COLUMN_WORK = 2e-3, 1e-6


def rounded(master: Master, is_part: bool = False) -> Solution:
    """The columns with the greatest primal values that fit together. A named crew makes do with any route that fits."""
    point, options = master.point, np.arange(master.options)
    routes = master.ranked(len(master.matrix))
    routes = routes[np.argsort(-pooled_primal(master)[routes], kind="stable")]
    routes = routes[master.problem.named[master.routes.sources[routes]] | (point.primal[routes] > IN_USE)]
    order = np.concatenate((options[point.primal[options] > 0.5], routes))
    while True:
        columns = _fitting(master, order)
        solution = master.solution_of(columns)
        if master.problem.seats:
            return solution if is_part else master.problem.made_feasible(solution)
        stranded = master.problem.cover.stranded_riders(solution.routes)
        if not stranded.any():
            return solution
        # Routes that ride on the same legs would be taken next, and fare no better.
        flown = np.append(master.problem.cover.crews_on(solution.routes, np.ones(len(stranded))) > 0, True)
        riding = ~master.routes.operates & ~flown[master.problem.cover.row_of_node[master.routes.nodes]]
        order = order[~master.routes.with_any(riding)[order]]


def dive(root: Generator, start: WarmStart, to_beat: float, stop: Stop) -> tuple[Solution, Routes]:
    """A solution, and the routes that were in use on the way.

    Half a dive is of no use, so short of work or time it takes longer steps. Only the deadline ends it early.
    """
    generator, params, fixed, seen = root, root.params, Solution(), []
    # The value of what is left to fix would mean nothing to a reader.
    steps_left, idle_steps, unlimited = np.inf, 0, replace(stop, work_limit=np.inf, progress=None)
    while not stop.is_late() and idle_steps < _MOST_IDLE_STEPS:
        master, work, began = generator.master, stop.work, time.monotonic()
        share = min(max(params.dive_share, _HASTE / steps_left), _LONGEST_STEP)
        chosen, ruled_out = _decide(master, share)
        if len(chosen.routes) or len(chosen.options) or len(ruled_out):
            problem, to_beat = master.problem.without(chosen, ruled_out), to_beat - master.problem.direct_cost(chosen)
            start, fixed = (
                master.warm_start(start, params.columns_per_leg * len(problem.cover) // 2),
                fixed.then(chosen),
            )
            generator = generator.for_master(Master(problem, start, Solution()))
            stop.spend(_STEP_WORK + _COLUMN_WORK * len(master.matrix))
            stop.say(f"Choosing pairings: {len(problem.cover):,} legs to go")
        elif _is_integer(master):
            break
        else:
            idle_steps += 1
        generator.run(unlimited, params.dive_rounds if share < _LONGEST_STEP else 2, params.gap / 10, to_beat)
        generator.settle(stop)
        seen.append(generator.master.routes.take(generator.master.in_use()))
        if generator.bound >= to_beat - TOLERANCE:
            break
        steps_left = max(stop.room_for(stop.work - work, time.monotonic() - began, _HASTE / params.dive_share), 1e-9)
    solution, whole = fixed.then(rounded(generator.master, is_part=True)), root.problem
    return whole.made_feasible(solution) if whole.seats else solution, Routes.joined(seen)


def pooled_primal(master: Master) -> Floats:
    """People on reserve who are alike share a route among them. Here the one who has most of it has it all."""
    primal, sources = master.point.primal, master.problem.network.sources
    used = master.in_use()
    used = used[
        (sources["called_from"][master.routes.sources[used]] != NEVER) & (master.routes.records["length"][used] > 0)
    ]
    pooled, holders = primal.copy(), dict[tuple[int, ...], int]()
    for column in used[np.argsort(-primal[used], kind="stable")].tolist():
        holder = holders.setdefault(
            (int(sources["seats"][master.routes.sources[column]]), *master.routes.path(column)), column
        )
        moved = min(pooled[column], 1 - pooled[holder]) * (holder != column)
        pooled[holder] += moved
        pooled[column] -= moved
    return pooled


def _is_integer(master: Master) -> bool:
    primal = master.point.primal
    return master.point.infeasibility < IN_USE and not ((primal > IN_USE) & (primal < 1 - IN_USE)).any()


def _decide(master: Master, share: float) -> tuple[Solution, Ints]:
    """What to fix, and which options to rule out. Nothing, if the primal values are integer."""
    primal = pooled_primal(master)
    used = master.options + np.flatnonzero(primal[master.options :] > IN_USE)
    options = np.flatnonzero(primal[: master.options] > IN_USE)
    fractional = used[primal[used] < 1 - IN_USE]
    if _is_integer(master):
        return Solution(), NO_INTS
    if len(options):
        options = options[np.argsort(-primal[options], kind="stable")]
        count = max(np.count_nonzero(primal[options] > _SURE), int(np.ceil(share * len(options))))
        likely = primal[options[:count]] > 0.5
        if likely.any():
            return master.solution_of(_fitting(master, options[:count][likely])), NO_INTS
        if share < _LONGEST_STEP:
            return Solution(), options[-max(len(options) // 2, 1) :]
        return Solution(), np.setdiff1d(np.arange(master.options), options[: len(options) // 4])
    # A crew that keeps its legs stays free, since it may yet be the one that helps.
    changed = ~np.isin(master.routes.records["signature"], master.problem.present.records["signature"])
    if changed[fractional].any():
        used, fractional = used[changed[used]], fractional[changed[fractional]]
    used = used[np.argsort(-primal[used], kind="stable")]
    count = np.count_nonzero(primal[used] > 1 - IN_USE) + max(
        np.count_nonzero(primal[fractional] > _SURE), int(share * primal[fractional].sum()), 1
    )
    if master.problem.seats:
        # A person whose route is fixed needs colleagues on each of its legs, so few such are fixed on a guess.
        guessed = (master.problem.network.sources["seats"][master.routes.sources[used]] > 0) & (primal[used] < _LIKELY)
        used = used[~guessed | (np.cumsum(guessed) <= 1 + (share >= _LONGEST_STEP))]
    return master.solution_of(_fitting(master, used[~_rides_held_copy(master, used)])[:count]), NO_INTS


def _rides_held_copy(master: Master, columns: Ints) -> np.ndarray:
    cover, routes = master.problem.cover, master.routes.take(columns)
    rows = cover.row_of_node[routes.nodes]
    return routes.with_any((rows != NONE) & (np.append(cover.limits.target, 1)[rows] < IN_USE / 1000))


def _fitting(master: Master, order: Ints) -> Ints:
    """Deadhead links are left out, since a leg's own crew may come later in the order."""
    matrix, links = master.matrix, len(master.links)
    room = np.where(matrix.limits.surplus > 0, matrix.limits.target, np.inf)
    room[matrix.height - links :] = np.inf
    seats = master.problem.seats
    for rows in (rows for rows in master.problem.side_rows if not rows.is_packing):
        room[master.rows_of(rows)] = np.inf
    taken = order[take_greedily(order.astype(np.int64), matrix.starts, matrix.rows, matrix.values, room)]
    return taken[seats.have_room(master.routes.take(taken))] if seats else taken
