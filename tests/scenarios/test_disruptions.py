from dataclasses import replace
from itertools import groupby, pairwise

import pytest

from recrew.formats import write_events
from recrew.model import Airline, Event, InputError, apply_events, publish
from recrew.model.times import DAY, HOUR, day_to_date
from recrew.scenarios.disruptions import read_scenario, ready_scenarios
from recrew.scenarios.disruptions.scenario import struck_days
from recrew.scenarios.disruptions.stage import Stage
from recrew.scenarios.generator import generate_airline
from recrew.scenarios.other_carriers import generate_rides


def schedule(legs_per_day=200, propagate=False, tails=True):
    airline = generate_airline(legs_per_day)
    recovery = replace(airline.settings.recovery, propagate_delays=propagate)
    legs = airline.legs if tails else {leg.id: replace(leg, tail="") for leg in airline.legs.values()}
    return publish(Airline(replace(airline.settings, recovery=recovery), legs), [])


BUSY = schedule()
WITH_RIDES = BUSY.evolve(legs=generate_rides(BUSY.airline()))
STAGE = Stage(BUSY)
HUB, NOON = STAGE.airport("HUB"), STAGE.moment(2, 12 * HOUR, STAGE.zone)


@pytest.fixture
def scenario(tmp_path):
    def read(text, operation=BUSY):
        (tmp_path / "scenario.toml").write_text(text)
        return read_scenario(tmp_path / "scenario.toml", operation)

    return read


def unfold(operation, events):
    """The legs at the end. Each event must apply, come before what it is about, and move nothing earlier."""
    for now, batch in ((now, list(batch)) for now, batch in groupby(events, lambda event: event.at)):
        assert now > operation.now
        for event, leg in ((event, operation.legs[event.leg]) for event in batch if event.leg):
            assert now < (leg.arrival if event.departure == leg.departure else leg.departure)
            assert event.type == "cancel" or (event.departure >= leg.departure and event.arrival > leg.arrival)
        news = apply_events(operation, batch, now)
        assert {outcome.status for outcome in news.outcomes} == {"applied"}
        operation = news.operation
    return operation


def flown(operation):
    return [leg for leg in operation.legs.values() if not leg.cancelled]


def shares(scenario, runs=12):
    day = [leg.id for leg in STAGE.legs_in(STAGE.window(None, 1))]
    legs = [end.legs[leg] for run in range(runs) for end in [unfold(BUSY, scenario.draw(BUSY, 0, run))] for leg in day]
    late = sum(leg.arrival - leg.scheduled_arrival >= 15 and not leg.cancelled for leg in legs)
    return late / len(legs), sum(leg.cancelled for leg in legs) / len(legs)


@pytest.mark.parametrize("name", ready_scenarios())
@pytest.mark.parametrize("tails", [True, False])
def test_a_ready_scenario_gives_an_orderly_seeded_feed_with_or_without_tails(name, tails, published):
    operation = published if name == "sick-wave" else schedule(60, tails=tails)
    scenario = read_scenario(name, operation)
    feeds = [scenario.draw(operation, 0, run) for run in range(4)]
    for events in feeds:
        unfold(operation, events)
    assert feeds[3] == scenario.draw(operation, 0, 3)
    assert len({tuple(event.at for event in events) for events in feeds}) > 1


def test_delays_run_down_rotations_just_as_the_daemon_would_carry_them():
    events = read_scenario("every-day", BUSY).draw(BUSY)
    end = unfold(BUSY, events)
    for inbound, outbound in (pair for tail in end.rotations for pair in pairwise(end.rotation(tail))):
        assert inbound.destination != outbound.origin or outbound.departure - inbound.arrival >= 30
    assert dict(unfold(schedule(propagate=True), events).legs) == dict(end.legs)


def test_a_long_delay_is_first_announced_as_a_shorter_one(scenario):
    events = scenario("[aircraft_out]\ncount = 8\nhours = 2\ncancel_after = 999").draw(BUSY)
    assert len({event.leg for event in events}) < len(events)


def test_an_ordinary_day_has_the_stated_shares(scenario):
    assert shares(scenario("[noise]")) == (pytest.approx(0.20, abs=0.025), pytest.approx(0.03, abs=0.01))


def test_noise_is_fitted_to_one_carrier_of_an_on_time_file(scenario, tmp_path):
    rows = ["ZZ,-5.00,0.00,"] * 5 + ["ZZ,70.00,0.00,50.00"] * 4 + ["ZZ,,1.00,"] + ["YY,300,0.00,"] * 30
    (tmp_path / "bts.csv").write_text("\n".join(["OP_UNIQUE_CARRIER,ARR_DELAY,CANCELLED,LATE_AIRCRAFT_DELAY", *rows]))
    fitted = scenario('[noise]\nfit = "bts.csv"\ncarrier = "zz"')
    assert set(fitted.disruptions[0].recorded_delays) == {20}
    assert shares(fitted, 4) == (pytest.approx(0.4, abs=0.06), pytest.approx(0.1, abs=0.04))


def test_nothing_moves_at_a_closed_airport_even_when_other_delays_push_it_there(scenario):
    closed = scenario('[closure]\nstart = "12:00"\nhours = 5\nnotice = 300\n[noise]\nlate = 0.5')
    for run in range(3):
        end = unfold(BUSY, closed.draw(BUSY, 0, run))
        # A flight that is slowed in the air lands all the same.
        legs = [leg for leg in flown(end) if leg.block == BUSY.legs[leg.id].block]
        times = [leg.departure for leg in flown(end) if leg.origin == HUB]
        times += [leg.arrival for leg in legs if leg.destination == HUB]
        assert not [time for time in times if NOON <= time < NOON + 5 * HOUR]
        assert len(flown(end)) < len(BUSY.legs) - 10


@pytest.mark.parametrize("kind", ["rate_cut", "ground_delay"])
def test_a_cut_rate_is_kept_to_and_a_ground_delay_rations_only_arrivals(scenario, kind):
    end = unfold(BUSY, scenario(f'[{kind}]\nstart = "12:00"\nhours = 4\nper_hour = 2\nnotice = 300').draw(BUSY))
    window = range(NOON, NOON + 4 * HOUR)
    arrivals = sum(leg.destination == HUB and leg.arrival in window for leg in flown(end))
    departures = sum(leg.origin == HUB and leg.departure in window for leg in flown(end))
    assert 0 < arrivals <= 9
    assert (arrivals + departures <= 9) == (kind == "rate_cut")


def test_an_aircraft_out_of_service_flies_nothing_and_no_other_is_touched(scenario):
    events = scenario('[aircraft_out]\ntail = "N101ZZ"\nstart = "12:00"\nhours = 6').draw(BUSY)
    fault = min(leg.departure for leg in BUSY.rotation("N101ZZ") if leg.departure >= NOON)
    assert {BUSY.legs[event.leg].tail for event in events} == {"N101ZZ"}
    assert not [leg for leg in unfold(BUSY, events).rotation("N101ZZ") if fault <= leg.departure < fault + 6 * HOUR]


def test_sick_crews_call_before_they_report(scenario, published):
    events = scenario("[sick_calls]\ncount = 3\nnotice = 90", published).draw(published)
    assert len({event.pairing for event in events}) == 3
    for event in events:
        assert any(90 <= duty.report - event.at < 95 for duty in published.pairings[event.pairing].duties)


def test_a_wave_strikes_people_of_one_rank_for_some_hours_and_reserves_too(scenario, crewed):
    events = scenario('[sick_calls]\nshare = 1\nrank = "fo"\nhours = 30\nnotice = 60', crewed).draw(crewed)
    assert {crewed.people[event.person].rank for event in events} == {"FO"}
    assert {bool(crewed.trips_of(event.person)) for event in events} == {True, False}
    assert all(31 * HOUR <= event.end - event.at < 31 * HOUR + 5 for event in events)
    end = unfold(crewed, events)
    assert {trip.person for trip in end.plan() if end.is_unavailable(trip)} <= {event.person for event in events}
    counted = scenario("[sick_calls]\ncount = 3", crewed).draw(crewed)
    assert [bool(crewed.trips_of(event.person)) for event in counted] == [True] * 3
    with pytest.raises(InputError, match="line 1: there is no rank 'SO'; expected one of: CA, FO"):
        scenario('[sick_calls]\nrank = "SO"', crewed)


@pytest.mark.parametrize("name", ["bad-day", "hub-fog"])
def test_rides_are_disrupted_too_and_leave_the_airlines_own_draws_alone(name):
    scenario = read_scenario(name, BUSY)
    alone, both = (unfold(operation, scenario.draw(operation)) for operation in (BUSY, WITH_RIDES))
    assert both.flights() == alone.flights()
    assert any(leg.is_ride and leg.departure > leg.scheduled_departure for leg in flown(both))


def test_rides_have_the_days_shares_and_wait_out_a_closure_unless_they_are_exempt(scenario):
    day = [ride.id for ride in Stage(WITH_RIDES).rides_in(STAGE.window(None, 1))]
    end = unfold(WITH_RIDES, scenario("[noise]\nlate = 0.4\ncancelled = 0.2").draw(WITH_RIDES))
    assert sum(end.legs[ride].cancelled for ride in day) / len(day) == pytest.approx(0.2, abs=0.08)
    late = sum(end.legs[ride].arrival > end.legs[ride].scheduled_arrival for ride in day)
    assert late / len(day) == pytest.approx(0.4, abs=0.1)
    for rides in ("true", "false"):
        closed = scenario(f'[closure]\nstart = "12:00"\nhours = 5\nnotice = 300\nrides = {rides}')
        end = unfold(WITH_RIDES, closed.draw(WITH_RIDES))
        leaving = [leg for leg in flown(end) if leg.origin == HUB and NOON <= leg.departure < NOON + 5 * HOUR]
        assert bool(leaving) == (rides == "false")


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("[noise]\n[sick_calls]", [3]),
        ("[noise]\ndays = 30", [3, 4]),
        ('[closure]\nday = 1\nstart = "20:00"\nhours = 8', [2, 3]),
    ],
)
def test_a_scenario_knows_the_days_that_it_strikes(scenario, text, days):
    assert [day_to_date(day).day for day in struck_days(scenario(text), BUSY)] == days


def test_a_recorded_feed_comes_as_it_is_and_combines_with_a_scenario(tmp_path):
    recorded = read_scenario("ordinary-day", BUSY).draw(BUSY, 5)
    write_events(recorded, tmp_path / "day.jsonl")
    feed, storm = read_scenario(tmp_path / "day.jsonl", BUSY), read_scenario("hub-storm", BUSY)
    assert [replace(event, id="") for event in feed.draw(BUSY)] == [replace(event, id="") for event in recorded]
    alone, both = unfold(BUSY, recorded), unfold(BUSY, (feed + storm).draw(BUSY))
    assert all(leg.arrival >= alone.legs[leg.id].arrival for leg in flown(both))
    assert {leg.id for leg in flown(both)} < {leg.id for leg in flown(alone)}


def test_from_a_live_state_only_the_future_is_disrupted():
    live = apply_events(BUSY, [Event("e", NOON, "cancel", STAGE.ahead[-1].id)], NOON).operation
    events = read_scenario("ordinary-day", live, day=1).draw(live)
    unfold(live, events)
    assert NOON < events[0].at < NOON + DAY // 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "needs 1 to 100 tables"),
        ("[closure\n", "line 1: this is not TOML"),
        ("\n[closur]", "line 2: unknown table 'closur'; did you mean 'closure'"),
        ("noise = 3", "line 1: noise must be a table"),
        ("[[closure]]\nhours = 1\n[[closure]]\nhours = -1", "line 4: hours must be a number from 0.1"),
        ("[noise]\nlate = 20", "line 2: late must be a number from 0 to 1"),
        ("[noise]\nlat = 0.2", "line 2: unknown key 'lat' in .noise.; did you mean 'late'"),
        ("[closure]\nhours = [5, 2]", "line 2: hours must be one value, or a range"),
        ('[closure]\nstart = "25:00"', "line 2: start must be a time of day"),
        ('[closure]\nairport = "LHR"', "line 1: no leg serves 'LHR'"),
        ("[closure]\nday = 9", "day 9 is outside the schedule"),
        ('[aircraft_out]\ntail = "G-ABCD"', "no leg has the tail 'G-ABCD'"),
        ("[sick_calls]\nhours = 24", "line 1: `hours` is about people, so it needs a roster"),
        ('[feed]\nfile = "absent.jsonl"', "absent.jsonl"),
    ],
)
def test_a_bad_scenario_is_refused_with_its_line_and_cause(scenario, text, message):
    with pytest.raises(InputError, match=message):
        scenario(text)
