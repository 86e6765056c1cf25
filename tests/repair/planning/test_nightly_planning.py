from dataclasses import replace

import pytest

from recrew.model import Airline, Event, Leg, audit_operation, figures, plan_bill, publish
from recrew.model.times import DAY
from recrew.repair import Limits, PlanOptions, plan, repair
from recrew.repair.nightly import mark_drafts, merge, replan, retire
from recrew.scenarios.generator import generate_airline


def airline_of(days, legs_per_day=30, published_window=DAY, **others):
    airline = generate_airline(legs_per_day, days, seed=2)
    nightly = replace(airline.settings.nightly, published_window=published_window, **others)
    return Airline(replace(airline.settings, nightly=nightly), airline.legs)


AIRLINE = airline_of(6)
NOW = min(leg.departure for leg in AIRLINE.legs.values()) - 180
PATIENT = Limits(deadline=120)


def start(airline, pairings):
    return mark_drafts(publish(airline, pairings).evolve(now=NOW), NOW)


@pytest.fixture(scope="module")
def first():
    return plan(AIRLINE, PlanOptions(keep_pool=True))


@pytest.fixture(scope="module")
def operation(first):
    return start(AIRLINE, first.pairings)


@pytest.fixture(scope="module")
def poor():
    """A plan that was made for duties of two legs, and so has much to save."""
    settings = replace(AIRLINE.settings, rules=replace(AIRLINE.settings.rules, max_legs=2))
    return plan(Airline(settings, AIRLINE.legs), PlanOptions(effort=0)).pairings


def night(operation, schedule=None, now=NOW, pool=()):
    after = merge(replan(operation, now, schedule, pool), operation, now, PATIENT).after
    assert audit_operation(after) == []
    return after


def published(operation):
    return {crew: operation.pairings[crew] for crew, promised in operation.published.items() if not promised.draft}


def test_drafts_are_published_as_the_window_reaches_them(operation):
    assert mark_drafts(operation, NOW) is operation
    later = mark_drafts(operation, NOW + DAY)
    assert set(published(later)) == {one.id for one in operation.plan() if one.duties[0].report <= NOW + 2 * DAY}
    assert len(published(later)) > len(published(operation))


def test_poor_drafts_are_replaced_and_published_pairings_are_not(poor):
    before = start(AIRLINE, poor)
    after = night(before)
    assert published(after) == published(before)
    assert plan_bill(AIRLINE, after.plan()).total < 0.97 * plan_bill(AIRLINE, poor).total
    assert figures(after).recovery_cost == pytest.approx(0, abs=0.02)


def test_drafts_stay_when_the_saving_is_under_the_threshold(poor):
    before = start(airline_of(6, min_saving=1e6), poor)
    assert replan(before, NOW).removed == []


def test_a_few_retimed_legs_leave_nearly_all_drafts_as_they_are():
    airline = airline_of(4, legs_per_day=120, published_window=0)
    first, legs = plan(airline, PlanOptions(keep_pool=True)), dict(airline.legs)
    for leg in list(legs.values())[::50]:
        times = leg.departure + 20, leg.arrival + 20
        legs[leg.id] = Leg.scheduled(leg.id, leg.origin, leg.destination, *times, flight=leg.flight, tail=leg.tail)
    before, newer = start(airline, first.pairings), Airline(airline.settings, legs)
    after = night(before, newer, pool=first.pool)
    assert len(before.pairings.keys() & after.pairings.keys()) >= 0.95 * len(before.pairings)
    assert plan_bill(newer, after.plan()).total <= 1.01 * plan(newer).bill.total


def test_a_pinned_draft_stays(poor):
    before = start(AIRLINE, poor)
    crew = replan(before, NOW).removed[0]
    assert night(before.evolve(pinned_pairings=frozenset([crew]))).pairings[crew] == before.pairings[crew]


def test_a_stopped_night_is_no_worse_than_keeping_the_plan(operation, first):
    after = merge(replan(operation, NOW, stop=lambda: True), operation, NOW).after
    assert plan_bill(AIRLINE, after.plan()).total <= first.bill.total + 1e-6


def test_a_longer_schedule_is_covered_and_moves_the_horizon(operation, first):
    longer = Airline(AIRLINE.settings, airline_of(7).legs)
    after = night(operation, longer, pool=first.pool)
    assert set(after.legs) == set(longer.legs)
    assert after.open_legs == frozenset()
    assert after.settings.horizon.carry_out_from > AIRLINE.settings.horizon.carry_out_from
    assert published(after) == published(operation)


def test_dropped_and_retimed_legs_are_taken_in_on_both_sides_of_the_window(operation):
    legs = sorted(AIRLINE.legs.values(), key=lambda leg: leg.departure)
    dropped, late = (legs[15], legs[100]), (legs[20], legs[120])
    newer = {leg.id: leg for leg in legs if leg not in dropped}
    for leg in late:
        times = leg.departure + 70, leg.arrival + 70
        newer[leg.id] = Leg.scheduled(leg.id, leg.origin, leg.destination, *times, flight=leg.flight, tail=leg.tail)
    result = replan(operation, NOW, Airline(AIRLINE.settings, newer))
    assert set(result.difference.dropped) == {leg.id for leg in dropped}
    assert set(result.difference.retimed) == {leg.id for leg in late}
    after = merge(result, operation, NOW, PATIENT).after
    assert audit_operation(after) == []
    assert all(after.legs[leg.id].cancelled for leg in dropped)
    assert all(after.legs[leg.id].scheduled_departure == leg.departure + 70 for leg in late)
    assert replan(after, NOW, Airline(AIRLINE.settings, newer)).difference.legs == {}


def test_the_file_does_not_undo_live_news(operation):
    leg = sorted(AIRLINE.legs.values(), key=lambda leg: leg.departure)[60]
    extra = Event("2", NOW, "add", "X", origin=leg.origin, destination=leg.destination)
    events = [Event("1", NOW, "cancel", leg.id), replace(extra, departure=leg.departure, arrival=leg.arrival)]
    assert replan(repair(operation, events, NOW, PATIENT).after, NOW, AIRLINE).difference.legs == {}


def test_a_newer_repair_is_never_overwritten(poor):
    before = start(AIRLINE, poor)
    result = replan(before, NOW)
    crew = before.pairings[result.removed[0]]
    repaired = repair(before, [Event("1", NOW + 5, "cancel", crew.legs[0].leg)], NOW + 5, PATIENT)
    merged = merge(result, repaired.after, NOW + 6, PATIENT)
    assert audit_operation(merged.after) == []
    assert all(merged.after.pairings[pairing.id] == pairing for pairing in repaired.pairings)
    assert "left out" in merged.warnings[-1]


def test_retiring_forgets_the_past_and_keeps_the_recovery_cost(operation):
    leg = min(AIRLINE.legs.values(), key=lambda leg: leg.departure)
    before = repair(operation, [Event("1", NOW, "cancel", leg.id)], NOW, PATIENT).after.evolve(now=NOW + 5 * DAY)
    after = retire(before, before.now)
    assert len(after.legs) < len(before.legs)
    assert len(after.pairings) < len(before.pairings)
    assert after.open_legs <= before.open_legs
    assert audit_operation(after) == []
    assert figures(after).recovery_cost == pytest.approx(figures(before).recovery_cost, abs=0.02)
    assert len(retire(after, NOW + 30 * DAY).legs) == 0
