"""The hubs close: a repair of many crews at once, by each method and beside the yardsticks."""

from dataclasses import replace

import pytest
from numba.core.dispatcher import Dispatcher

from recrew import plan
from recrew.model import Event, audit_change, audit_operation, publish
from recrew.model.costs import bill_between
from recrew.model.times import HOUR
from recrew.repair import Limits, repair
from recrew.repair.colgen import greedy
from recrew.repair.colgen.duals import proximal
from recrew.repair.params import Params
from recrew.repair.pricing import kernels
from recrew.scenarios.generator import generate_airline

PATIENT = Limits(deadline=600)


@pytest.fixture(scope="module")
def storm():
    """The operation, and a function that repairs it. Prices are whole numbers, as people write them."""
    airline = generate_airline(legs_per_day=170, days=2)
    recovery = replace(airline.settings.recovery, change=250)
    airline = replace(airline, settings=replace(airline.settings, recovery=recovery))
    operation, hubs = publish(airline, plan(airline).pairings), set(airline.settings.bases)
    start = min(leg.departure for leg in airline.legs.values()) + 4 * HOUR
    shut = [leg for leg in airline.legs.values() if hubs & {leg.origin, leg.destination}]
    events = [Event(leg.id, start - 60, "cancel", leg.id) for leg in shut if 0 <= leg.departure - start < 3 * HOUR]
    return operation, lambda **limits: repair(operation, events, start - 60, replace(PATIENT, **limits))


@pytest.fixture(scope="module")
def answer(storm):
    return storm[1]()


def test_a_storm_is_repaired_legally_and_for_less_than_by_hand(storm, answer):
    operation, repaired = storm
    assert len(answer.broken) > 15
    assert (answer.warnings, audit_change(operation, answer.after), audit_operation(answer.after)) == ((), [], [])
    assert answer.cost.total == pytest.approx(bill_between(operation, answer.after).total)
    assert answer.cost.total < repaired(policy="pushback").cost.total


def test_its_answer_does_not_depend_on_the_number_of_threads(storm, answer):
    assert storm[1](threads=1) == answer


def test_it_is_near_a_proven_bound_that_pushback_does_not_beat(storm, answer):
    assert answer.bound.proven and answer.bound.scope.startswith("every crew")
    assert -0.1 <= answer.lp_gap == answer.cost.total - answer.bound.value <= 0.03 * answer.cost.total
    assert storm[1](policy="pushback", holds=False).cost.total > answer.bound.value


def test_global_frees_every_crew_where_a_repair_with_little_work_does_not(storm, answer):
    little = Params().updated({"repair": {"work": 0.02, "work_per_crew": 0.0, "most_boost": 1, "work_for_gap": 0.0}})
    local, whole = (storm[1](policy=policy, params=little) for policy in ("optimize", "global"))
    assert not local.bound or not local.bound.scope.startswith("every crew")
    assert whole.bound.scope.startswith("every crew") and audit_change(storm[0], whole.after) == []
    assert whole.cost.total < local.cost.total - 1


@pytest.mark.parametrize("method", ["volume", "simplex"])
def test_each_way_to_find_the_duals_reaches_the_same_relaxation(storm, method):
    params = Params().updated(
        {"repair": {"work": 5.0, "whole": 0.0, "solve": {"mip_columns": 0, "duals": {"method": method}}}}
    )
    usual, other = storm[1](holds=False), storm[1](holds=False, params=params)
    assert other.bound.value <= usual.cost.total + 0.1 and usual.bound.value <= other.cost.total + 0.1
    assert other.bound.value == pytest.approx(usual.bound.value, rel=0.01)
    assert other.cost.total == pytest.approx(usual.cost.total, rel=0.05)


def test_no_kernel_is_compiled_in_the_middle_of_a_repair(answer):
    found = [one for module in (greedy, proximal, kernels) for one in vars(module).values()]
    entries = [one for one in found if isinstance(one, Dispatcher) and one.targetoptions.get("nogil")]
    assert [len(one.signatures) for one in entries if one is not kernels.sign_routes] == [1] * 4
