"""The statistics of a study, on drawn costs whose true means are known."""

from dataclasses import replace
from random import Random

import pytest

from recrew.scenarios.disruptions import read_scenario
from recrew.scenarios.studies import Study, Sweep, make_variants
from recrew.scenarios.studies.comparisons import Comparisons
from recrew.scenarios.studies.estimates import chance, estimate, interval
from recrew.scenarios.studies.results import Result

LOST_LEGS = 60_000


@pytest.fixture(scope="module")
def study(published):
    variants = make_variants({"plan": published}, sweeps=[Sweep.parse("reserves_per_day=2,4")])
    return Study(read_scenario("sick-wave", published), tuple(variants), runs=8, max_runs=128)


def results(*costs):
    return [[Result(0, run, figures={"recovery_cost": cost}) for run, cost in enumerate(own, 1)] for own in costs]


@pytest.mark.parametrize(("freedom", "alpha", "tabled"), [(1, 0.05, 12.706), (2, 0.01, 9.925), (5, 0.001, 6.869)])
def test_an_interval_has_the_tabled_t(freedom, alpha, tabled):
    values = [freedom + 1.0] + [0.0] * freedom  # Both the mean and its standard error are 1.
    assert interval(values, alpha)["high"] == pytest.approx(1 + tabled, abs=0.001)


def test_few_runs_give_no_percentile_and_one_gives_no_interval():
    assert estimate(range(1, 12)) == {"mean": 6, "low": 3.772, "high": 8.228, "p95": None}
    assert estimate([7.0]) == {"mean": 7, "low": None, "high": None, "p95": None}
    assert estimate(range(101))["p95"] == 95


def test_what_never_happened_may_still_have_a_chance():
    assert chance([False] * 10) == {"mean": 0, "low": 0, "high": 0.2775}


def test_stages_double_up_to_the_cap_and_neighbours_differ_in_one_respect(study, published):
    assert replace(study, max_runs=40).stages() == [8, 16, 32, 40]
    variants = make_variants({"plan": published}, ["optimize", "cut"], [Sweep.parse("reserves_per_day=4,0,2")])
    pairs = Comparisons(replace(study, variants=tuple(variants))).neighbours
    assert sorted(pairs) == [(0, 1), (2, 3), (2, 4), (3, 5), (4, 0), (4, 5), (5, 1)]


def test_idle_reserves_lose_once_enough_runs_have_shown_them_idle(study):
    comparisons = Comparisons(study)
    assert comparisons.on_call_costs == [
        count * len(study.variants[0].operation.settings.bases) * 1440 for count in (2, 4)
    ]
    assert comparisons.contenders(results([0] * 32, [0] * 32)) == [0, 1]
    assert comparisons.contenders(results([0] * 128, [0] * 128)) == [0]


def verdicts(comparisons, chance_of_loss, studies=200):
    """The variant with fewer reserves sometimes loses legs, and both have some noise."""
    random = Random(0)
    for _ in range(studies):
        fewer = [LOST_LEGS * (random.random() < chance_of_loss) + random.gauss(0, 500) for _ in range(128)]
        yield comparisons.contenders(results(fewer, [0] * 128))


def test_five_looks_at_skewed_costs_seldom_part_equals_and_mostly_find_a_real_gap(study):
    comparisons = Comparisons(study)
    even = (comparisons.on_call_costs[1] - comparisons.on_call_costs[0]) / LOST_LEGS
    assert sum(len(left) == 1 for left in verdicts(comparisons, even)) <= 10
    assert sum(left == [1] for left in verdicts(comparisons, even + 0.25, 50)) >= 45
