"""What a sample of runs says about a mean, a chance or a percentile. `alpha` is the chance that an interval misses."""

import math
import statistics
from bisect import bisect_left
from collections.abc import Sequence
from functools import cache
from typing import TypedDict

ALPHA = 0.05
LEAST_RUNS_FOR_P95 = 60
"""From here, the chance that no run lies beyond the true 95th percentile is under 5%."""

_ANGLES = 2**30


class Interval(TypedDict):
    mean: float
    low: float | None
    """The ends of the mean's confidence interval. One run gives none."""
    high: float | None


class Estimate(Interval):
    p95: float | None


def interval(values: Sequence[float], alpha: float = ALPHA, unseen: float = 0) -> Interval:
    """Student's. The variance is taken as if one more value lay `unseen` from the mean."""
    mean, count = statistics.fmean(values), len(values)
    if count == 1:
        return {"mean": round(mean, 3), "low": None, "high": None}
    variance = statistics.variance(values) + unseen**2 / (count - 1)
    margin = _student_t(count - 1, alpha) * math.sqrt(variance / count)
    return {"mean": round(mean, 3), "low": round(mean - margin, 3), "high": round(mean + margin, 3)}


def estimate(values: Sequence[float], alpha: float = ALPHA) -> Estimate:
    is_enough = len(values) >= LEAST_RUNS_FOR_P95
    p95 = round(statistics.quantiles(values, n=20, method="inclusive")[-1], 3) if is_enough else None
    return {**interval(values, alpha), "p95": p95}


def chance(outcomes: Sequence[bool], alpha: float = ALPHA) -> Interval:
    """Wilson's interval, which has a width even if it never happened."""
    share, weight = statistics.fmean(outcomes), statistics.NormalDist().inv_cdf(1 - alpha / 2) ** 2 / len(outcomes)
    centre, margin = share + weight / 2, math.sqrt(weight * (share * (1 - share) + weight / 4))
    low, high = (round(abs(end) / (1 + weight), 4) for end in (centre - margin, centre + margin))
    return {"mean": round(share, 4), "low": low, "high": high}


@cache
def _student_t(freedom: int, alpha: float) -> float:
    """The two-sided critical value, by bisection. SciPy has it, but is a large dependency for one number."""
    step = math.pi / 2 / _ANGLES
    angle = step * bisect_left(range(_ANGLES), 1 - alpha, key=lambda place: _within(place * step, freedom))
    return math.sqrt(freedom) * math.tan(angle)


def _within(angle: float, freedom: int) -> float:
    """The chance that |t| is below sqrt(freedom) tan(angle): a finite series, for whole degrees of freedom."""
    is_odd, cosine = freedom % 2, math.cos(angle)
    total, term = 0.0, cosine**is_odd
    for power in range(is_odd, freedom - 1, 2):
        total += term
        term *= cosine**2 * (power + 1) / (power + 2)
    return (angle + math.sin(angle) * total) * 2 / math.pi if is_odd else math.sin(angle) * total
