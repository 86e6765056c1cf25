"""Published pairings that nobody has been given, in an airline whose crews are named people."""

from ..operation import Operation
from ..pairing import Pairing
from ..times import HOUR

_TIME_FOR_REPAIR = 6 * HOUR
"""Before the last moment at which a reserve can get notice."""


def unseated(operation: Operation) -> list[Pairing]:
    """Without a roster there are none, since each pairing stands for its crew."""
    pairings = operation.plan() if operation.people else ()
    promises = ((pairing, operation.published.get(pairing.id)) for pairing in pairings if not pairing.person)
    return [pairing for pairing, promised in promises if not (promised and promised.draft)]


def release_time(operation: Operation, pairing: Pairing) -> int:
    """When the search for its people ends, and its legs become open."""
    return pairing.duties[0].report - operation.settings.recovery.notice - _TIME_FOR_REPAIR
