"""Which variants the runs tell apart, and which may still be the cheapest.

The chance of a wrong answer is split evenly among the stages and the comparisons (Bonferroni), so that it holds
wherever the study stops.
"""

from collections.abc import Sequence
from itertools import combinations, pairwise

from ...model import Settings
from ...model.costs import operation_bill
from ..disruptions.scenario import struck_days
from .estimates import ALPHA, Interval, interval
from .reserve_use import crew_days_on_call
from .results import Result
from .study import Study
from .variants import Variant

Results = Sequence[Sequence[Result]]
"""Each variant's, in the order of the runs."""

_PAID_HOURS_ON_CALL = 4
_LEGS_OF_A_RARE_LOSS = 4
"""About a duty. Fewer would let rare losses of a round trip or two part variants that cost the same."""


class Comparisons:
    """Of total cost with reserves on call, run by run. Variants are known by their numbers."""

    def __init__(self, study: Study) -> None:
        operations = [variant.operation for variant in study.variants]
        usual_price = _PAID_HOURS_ON_CALL * operations[0].settings.costs.pay_per_hour
        self.price = usual_price if study.on_call_price is None else study.on_call_price
        self.days = struck_days(study.scenario, operations[0])
        self.planned_costs = [round(operation_bill(operation).total, 2) for operation in operations]
        self.crew_days = [crew_days_on_call(operation, self.days) for operation in operations]
        self.on_call_costs = [round(self.price * days, 2) for days in self.crew_days]
        self.neighbours = _neighbours(study.variants)
        self._stages = study.stages()
        self.alpha = ALPHA / len(self._stages)
        """For any one figure."""
        self._pair_alpha = self.alpha / max(len(self.neighbours), len(operations) - 1, 1)
        self._unseen = max(_rare_loss(operation.settings) for operation in operations)

    def difference(self, results: Results, variant: int, other: int, runs: int | None = None) -> Interval:
        """What `variant` costs more, on the first `runs` or on all that both have had."""
        fixed, others = (self.planned_costs[one] + self.on_call_costs[one] for one in (variant, other))
        pairs = zip(results[variant][:runs], results[other])
        gaps = [fixed - others + a.figures["recovery_cost"] - b.figures["recovery_cost"] for a, b in pairs]
        return interval(gaps, self._pair_alpha, self._unseen)

    def contenders(self, results: Results) -> list[int]:
        """Those that no other has beaten at any stage so far."""
        left = list(range(len(results)))
        for runs in self._stages:
            if len(left) == 1 or any(len(results[variant]) < runs for variant in left):
                break
            beaten = set()
            for variant, other in combinations(left, 2):
                if sign := sign_of(self.difference(results, variant, other, runs)):
                    beaten.add(variant if sign > 0 else other)
            left = [variant for variant in left if variant not in beaten]
        return left


def _rare_loss(settings: Settings) -> float:
    """Most of the variance comes from lost legs, which the runs so far may not have met at all."""
    return _LEGS_OF_A_RARE_LOSS * settings.costs.open_leg + settings.recovery.broken_rotation


def sign_of(difference: Interval) -> int:
    """0 unless the whole interval lies on one side of zero."""
    low, high = difference["low"], difference["high"]
    return 0 if low is None or high is None else (low > 0) - (high < 0)


def _neighbours(variants: Sequence[Variant]) -> list[tuple[int, int]]:
    """Pairs that are one step apart in one respect. Variants that have no positions are taken in their order."""
    numbers = {variant.position: number for number, variant in enumerate(variants)}
    if len(numbers) < len(variants):
        return list(pairwise(range(len(variants))))
    steps = (
        ((*position[:axis], level - 1, *position[axis + 1 :]), number)
        for position, number in sorted(numbers.items())
        for axis, level in enumerate(position)
    )
    return [(numbers[before], number) for before, number in steps if before in numbers]
