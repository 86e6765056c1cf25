"""Seats and people as a network, so that the engine can solve a roster as it does a plan."""

import numpy as np

from ...model.times import NEVER
from ..arrays import NONE, Floats, Ints, Table, record, sums, table
from ..pricing.kernels import sign_routes
from ..pricing.lines import FLYING_STEPS, LineLabel, Roster, Scratch, find_lines
from ..pricing.network import Network, Schedule, Sources
from ..pricing.records import Access, Label, Node, Prices, Route, SearchLimits, Source, Station
from ..pricing.routes import Routes

_WORK_OF_A_SEAT = 10
"""Against that of bounding one leg."""


class LineNetwork(Network):
    """A node leaves at its seat's report, and arrives when the person is ready again. A source is a person."""

    def __init__(self, roster: Roster) -> None:
        nodes = table(Node, len(roster.seats))
        nodes["departure"], nodes["arrival"], nodes["tail"] = roster.seats["report"], roster.seats["ready"], NONE
        people = table(Source, [record(Source, named=1)] * len(roster.holders))
        super().__init__(Schedule.of(roster.rules, table(Station, 1), nodes), Sources(people, table(Label, 0)))
        self.roster = roster
        self._longest = _most_in_a_row(roster.seats["report"], roster.seats["ready"])

    def cost(self, routes: Routes) -> Routes:
        """It takes the lines to be legal."""
        roster, records, seats = self.roster, routes.records, self.roster.seats[routes.nodes]
        flying = sums(routes.route_of_step, seats["flying"], len(routes))
        records["cost"] = roster.unevenness * flying * (flying + 2 * roster.holders["load"][routes.sources])
        records["report"], records["release"] = NEVER, 0
        np.minimum.at(records["report"], routes.route_of_step, seats["report"])
        np.maximum.at(records["release"], routes.route_of_step, seats["ready"])
        sign_routes(records, routes.steps)
        return routes

    def _price(
        self, chosen: Ints, ceilings: Floats, access: Access, prices: Prices, limits: Table[SearchLimits], seen: Floats
    ) -> tuple[Routes, int]:
        roster, each = self.roster, int(limits["routes"][0])
        sizes = 2 * FLYING_STEPS, each, self._longest, len(roster.activities)
        scratch = Scratch(
            table(LineLabel, FLYING_STEPS * len(roster.seats) + 1), *(np.empty(size, np.int32) for size in sizes)
        )
        records, steps = table(Route, each * len(chosen)), np.empty(each * len(chosen) * self._longest, np.int32)
        # Those who come first have the best choice, so the order changes with the duals.
        order = np.random.default_rng(int(np.abs(prices.operate).sum())).permutation(chosen)
        found, used, work = find_lines(order, ceilings, prices.operate.copy(), roster, access, scratch, records, steps)
        routes = self.cost(Routes(records[:found], steps[:used].copy()))
        duals = sums(routes.route_of_step, prices.operate[routes.nodes], found)
        routes.records["reduced"], seen[chosen] = routes.records["cost"] - duals, -np.inf
        return routes, _WORK_OF_A_SEAT * work


def _most_in_a_row(reports: Ints, readies: Ints) -> int:
    count, free_from = 0, -NEVER
    for ready, report in sorted(zip(readies.tolist(), reports.tolist())):
        if report >= free_from:
            count, free_from = count + 1, ready
    return count
