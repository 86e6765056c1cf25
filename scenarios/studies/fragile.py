"""The connections and pairings that break in most runs."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from typing import Any

from ...model import Operation
from .breaks import Break
from .results import Result

_MOST_LISTED = 15


def fragile_connections(operation: Operation, results: Sequence[Result]) -> list[dict[str, Any]]:
    found = _most_often(results, lambda one: (one.pairing, one.inbound, one.leg) if one.inbound else None)
    return [_connection(operation, *key) | tally for key, tally in found]


def fragile_pairings(operation: Operation, results: Sequence[Result]) -> list[dict[str, Any]]:
    return [_pairing(operation, crew) | tally for crew, tally in _most_often(results, lambda one: one.pairing)]


def _most_often(results: Sequence[Result], key_of: Callable[[Break], Hashable]) -> list[tuple[Any, dict[str, Any]]]:
    found: defaultdict[Hashable, list[tuple[int, Break]]] = defaultdict(list)
    for result in results:
        for one in filter(key_of, result.breaks):
            found[key_of(one)].append((result.run, one))
    tallies = {
        key: {
            "share_of_runs": round(len({run for run, _ in breaks}) / len(results), 4),
            "mean_cost": round(sum(one.cost for _, one in breaks) / len(results), 2),
            "usual_rule": Counter(one.rule for _, one in breaks).most_common(1)[0][0],
        }
        for key, breaks in found.items()
    }
    return sorted(tallies.items(), key=lambda item: (-item[1]["share_of_runs"], -item[1]["mean_cost"]))[:_MOST_LISTED]


def _connection(operation: Operation, crew: str, inbound_id: str, outbound_id: str) -> dict[str, Any]:
    inbound, outbound = operation.legs[inbound_id], operation.legs[outbound_id]
    is_rest = any(duty.legs[0].leg == outbound_id for duty in operation.pairings[crew].duties if duty.legs)
    stays = inbound.tail and inbound.tail == outbound.tail
    return {
        "pairing": crew,
        "inbound": inbound_id,
        "outbound": outbound_id,
        "airport": outbound.origin,
        "kind": "rest" if is_rest else "same aircraft" if stays else "aircraft change" if inbound.tail else "sit",
        "ground_minutes": outbound.departure - inbound.arrival,
    }


def _pairing(operation: Operation, crew: str) -> dict[str, Any]:
    pairing = operation.pairings[crew]
    days = [[operation.legs[leg] for leg, _ in duty.legs] for duty in pairing.duties if duty.legs]
    route = " / ".join("-".join([legs[0].origin, *(leg.destination for leg in legs)]) for legs in days)
    return {"pairing": crew, "base": pairing.base, "route": route}
