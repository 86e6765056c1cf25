"""The entry points of pricing: find the best routes of some sources, and cost given ones."""

import numpy as np

from ..arrays import NONE, Floats, Ints, Table
from ..jit import inner, kernel
from .extension import extend, finish, go_to_rest
from .records import BEGINS_DUTY, OPERATES, STEP, Access, Graph, Label, Prices, Route, SearchLimits
from .search import search
from .workspace import Workspace


@inner
def _sign(route: Route, steps: Ints, first: int) -> None:
    signature = np.uint64(route.source + 1)
    for position in range(first, first + route.length):
        mixed = (signature ^ (signature >> np.uint64(29))) * np.uint64(0x9E3779B97F4A7C15)
        signature = mixed + np.uint64(steps[position])
    route.signature = signature


@inner
def _trace(labels: Table[Label], last: int, steps: Ints, first: int) -> int:
    """Write the steps that led to a label, and return how many there are."""
    length, at = 0, last
    while at > 0:
        length, at = length + (not labels[at].resting), labels[at].parent
    position, at = first + length, last
    while at > 0:
        if not labels[at].resting:
            position -= 1
            steps[position] = labels[at].step
        at = labels[at].parent
    return length


@inner
def _post_aboard_prices(space: Workspace, aboard: Floats, number: int, factor: float) -> None:
    """A factor of zero takes them off again."""
    for row in range(len(aboard)):
        if aboard[row, 0] == number:
            visit = space.visits[int(aboard[row, 1])]
            visit.aboard_price = visit.aboard_price + factor * aboard[row, 2] if factor else 0.0


@inner
def _discount(space: Workspace, steps: Ints, first: int, length: int, gain: float) -> None:
    operated = 0
    for position in range(first, first + length):
        operated += steps[position] & OPERATES
    for position in range(first, first + length):
        if steps[position] & OPERATES:
            space.visits[steps[position] // STEP].discount += gain / operated


@kernel
def find_routes(
    chosen: Ints,
    ceilings: Floats,
    graph: Graph,
    access: Access,
    prices: Prices,
    limits: Table[SearchLimits],
    space: Workspace,
    routes: Table[Route],
    steps: Ints,
    seen: Floats,
) -> tuple[int, int, int]:
    """Fill `routes`, `steps`, and each chosen source's place in `seen`. Returns the first two's sizes and the work."""
    tally, found, used, work = space.tally[0], 0, 0, 0
    for number in chosen:
        tally.work, first_step, share = 0, used, graph.sources[number].share
        ceiling = float(ceilings[number]) / share
        _post_aboard_prices(space, prices.aboard, number, 1 / share)
        for attempt in range(limits[0].searches):
            tally.ceiling = ceiling
            reached = share * search(space, number, graph, access, prices, limits[0])
            seen[number] = seen[number] if attempt else reached
            work += len(graph.stations) // 4
            for end in range(tally.ends):
                routes[found] = space.ends[end]
                route = routes[found]
                route.length = _trace(space.labels, route.length, steps, used)
                _sign(route, steps, used)
                _discount(space, steps, used, route.length, ceiling - route.reduced)
                route.cost, route.reduced = share * route.cost, share * route.reduced
                found, used = found + 1, used + route.length
            if not tally.ends:
                break
        for position in range(first_step, used):
            space.visits[steps[position] // STEP].discount = 0.0
        _post_aboard_prices(space, prices.aboard, number, 0.0)
        work += tally.work * (1 if graph.starts[number].duties or graph.sources[number].guarantee else 2)
    return found, used, work


@kernel
def sign_routes(routes: Table[Route], steps: Ints) -> None:
    first = 0
    for number in range(len(routes)):
        _sign(routes[number], steps, first)
        first += routes[number].length


@kernel
def cost_routes(routes: Table[Route], steps: Ints, graph: Graph, scratch: Table[Label]) -> None:
    """Fill in routes of which only the source and length are known. An illegal one costs infinity."""
    first, label = 0, scratch[0]
    for number in range(len(routes)):
        route = routes[number]
        source, scratch[0] = graph.sources[route.source], graph.starts[route.source]
        station = source.station
        for position in range(first, first + route.length):
            step = steps[position]
            if step & BEGINS_DUTY:
                ready = label.resting or go_to_rest(label, station, source, graph)
            else:
                ready = position > first or source.on_duty
            if not (ready and extend(label, step, station, source, graph)):
                station = NONE
                break
            station = graph.nodes[step // STEP].destination
        if station == NONE:
            route.cost = route.reduced = np.inf
        else:
            finish(label, station, source, graph, route)
            route.cost, route.reduced = source.share * route.cost, source.share * route.reduced
        _sign(route, steps, first)
        first += route.length
