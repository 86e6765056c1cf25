"""Repairs of named people's trips."""

import json
import subprocess
import sys
from dataclasses import replace
from random import Random

import pytest

import recrew
from crewed_sketches import PILOTS, daily, given, rostered
from people_enumerator import best_cost, random_news, random_roster
from recrew.formats import trace_line
from recrew.model import Person, Rank, RecrewError, SolveStatus, audit_change, audit_operation, figures
from recrew.model.costs import bill_between
from recrew.repair import Limits, Memory, move_legs, options, repair, undo
from recrew.repair.nightly import mark_drafts, retire
from recrew.repair.recovery.recheck import short_of_people
from recrew.scenarios.bad_day import bad_day
from recrew.scenarios.replay import replay
from sketches import at, event, trips_of

PATIENT = Limits(deadline=600)
DAY_TRIP = "A ORD DFW 8:00 10:00, B DFW ORD 11:00 13:00"
NO_HOLDS = {"max_hold": 0}


def repaired(operation, *events, limits=PATIENT):
    proposal = repair(operation, events, events[0].at, limits)
    assert (proposal.warnings, audit_change(operation, proposal.after)) == ((), [])
    return proposal


def sick(person, known="2:00", **fields):
    return event(known, "crew_unavailable", person=person, **fields)


def with_reserves(rows, **options):
    return rostered(DAY_TRIP, "A B", f"CA1 P1, FO1 P1, {rows}", "far117", PILOTS, **options)


def test_a_reserve_captain_replaces_a_sick_one_and_the_first_officer_flies_on():
    proposal = repaired(with_reserves("CA2 reserve 5:00 12:00, FO2 reserve 5:00 12:00"), sick("CA1"))
    assert trips_of(proposal.after) == {"P1.FO1": "A B", "R1.CA2": "A B"}
    assert (proposal.cost.reserves, proposal.cost.changes) == pytest.approx((900, 300))
    assert proposal.status == SolveStatus.PROVEN


@pytest.mark.parametrize(
    ("unfit", "people"),
    [
        ("CA2 reserve 7:30 12:00", ()),
        ("CA2 reserve 5:00 12:00, CA2 leave 12:30 40:00", ()),
        ("CA2 reserve 5:00 12:00, CA2 ground 24:00 30:00", ()),
        ("CA2 reserve 5:00 12:00", [Person("CA2", "CA", "ORD", barred=frozenset({"DFW"}))]),
        ("CA2 reserve 5:00 12:00" + daily("flown", -150, 5, 12, "1:00").replace("CA1", "CA2"), ()),
        ("CA2 reserve 5:00 12:00" + daily("flown", -600, 14, 8, "7:00").replace("CA1", "CA2"), ()),
        ("CA2 reserve 5:00 12:00" + daily("flown", -160, 7, 4, "1:00").replace("CA1", "CA2"), ()),
    ],
    ids=["window", "leave", "ground", "barred", "60 hours", "100 flying hours", "30 hours free"],
)
def test_a_reserve_who_may_not_fly_is_passed_over_for_one_whose_day_off_must_be_bought(unfit, people):
    rows = f"{unfit}, CA3 reserve 5:00 12:00, CA3 off 12:30 36:00"
    proposal = repaired(with_reserves(rows, people=people, recovery=NO_HOLDS), sick("CA1"))
    assert trips_of(proposal.after) == {"P1.FO1": "A B", "R1.CA3": "A B"}
    assert proposal.cost.days_off == pytest.approx(720)


def test_with_a_seat_that_nobody_can_fill_nobody_is_aboard_and_the_reason_names_the_rank():
    proposal = repaired(with_reserves("FO2 reserve 5:00 12:00"), sick("CA1"))
    assert (trips_of(proposal.after), proposal.after.open_legs) == ({}, {"A", "B"})
    assert "reserves: no CA at ORD is on call" in proposal.open_legs[0].reasons[-1]
    back = repaired(proposal.after, event("2:30", "crew_available", person="CA1"))
    assert trips_of(back.after) == {"P1.CA1": "A B", "P1.FO1": "A B"}


def test_one_of_two_cabin_crew_is_replaced():
    ranks = {"CA": Rank(0.5), "FA": Rank(0.25, seats=2)}
    rows = "CA1 P1, FA1 P1, FA2 P1, FA3 reserve 5:00 12:00, FA4 reserve 5:00 12:00"
    proposal = repaired(rostered(DAY_TRIP, "A B", rows, ranks=ranks), sick("FA1"))
    assert sorted(crew[:5] for crew in trips_of(proposal.after)) == ["P1.CA", "P1.FA", "R1.FA"]


def test_a_move_takes_one_seat_of_a_rank_that_has_several():
    ranks = {"CA": Rank(0.5), "FA": Rank(0.25, seats=2)}
    legs = f"{DAY_TRIP}, C ORD BOS 15:00 16:00, D BOS ORD 17:00 18:00"
    start = rostered(legs, "A B, C D", "CA1 P1, FA1 P1, FA2 P1, CA2 P2, FA3 P2, FA4 P2", ranks=ranks)
    moved = move_legs(start, ["C", "D"], "P1.FA1", at("2:00")).after
    assert (len(moved.operators("C")), trips_of(moved)["P1.FA1"]) == (3, "A B C D")
    assert not audit_operation(moved)


TWO_DAYS = "A ORD DFW 16:00 18:00, B DFW ORD 19:00 21:00, C ORD BOS 34:30 36:30, D BOS ORD 37:30 39:30"


@pytest.mark.parametrize(
    ("on_call", "changed"),
    [
        ("30:00 40:00", {"P1.CA1": "A B", "R1.CA2": "C D"}),
        ("12:00 22:00", {"P2.CA1": "C D", "R1.CA2": "A B"}),
    ],
)
def test_a_late_return_is_weighed_against_breaking_the_next_trip(on_call, changed):
    rows = f"CA1 P1, CA1 P2, FO1 P1, FO2 P2, CA2 reserve {on_call}"
    start = rostered(TWO_DAYS, "A B, C D", rows, "far117", PILOTS, recovery=NO_HOLDS | {"max_late": 300})
    proposal = repaired(start, event("9:00", "delay", "B", departure="21:00"))
    assert [fault.rule for fault in proposal.broken if fault.person == "CA1"] == ["min_rest_at_base"]
    assert trips_of(proposal.after) == {"P1.FO1": "A B", "P2.FO2": "C D", **changed}


def test_the_next_trip_may_wait_for_its_captain():
    start = rostered(
        TWO_DAYS, "A B, C D", "CA1 P1, CA1 P2, FO1 P1, FO2 P2", "far117", PILOTS, recovery={"max_late": 300}
    )
    proposal = repaired(start, event("9:00", "delay", "B", departure="19:45"))
    assert (trips_of(proposal.after), proposal.holds) == (trips_of(start), {"C": at("34:45")})


def test_people_stay_together_where_that_costs_no_more_and_options_and_undo_know_them():
    legs = "A ORD DFW 8:00 10:00, B DFW ORD 11:00 13:00, C ORD DFW 7:00 9:00, D DFW ORD 13:00 15:00"
    rows = ", ".join(f"{rank}{number} P{number}" for number in (1, 2, 3) for rank in PILOTS)
    legs += ", E ORD DFW 7:00 9:00, F DFW ORD 13:00 15:00"
    start, late = rostered(legs, "A B, C D, E F", rows, ranks=PILOTS), event("8:30", "delay", "A", arrival="12:00")
    first, *others = options(start, [late], late.at, PATIENT)
    trips = trips_of(first.after)
    assert all(trips[f"P{number}.CA{number}"] == trips[f"P{number}.FO{number}"] for number in (1, 2, 3))
    assert trips["P1.CA1"] != "A B" and all(audit_change(start, other.after) == [] for other in others)
    assert trips_of(undo(first.after, start, late.at).after)["P1.FO1"] == "A"


def test_a_pinned_trip_keeps_its_legs_while_its_colleague_is_replaced():
    start = with_reserves("CA2 reserve 5:00 12:00").evolve(pinned_legs={"B": "P1.CA1"})
    start = start.evolve(
        people={"FO2": Person("FO2", "FO", "ORD")}, roster={"FO2": [replace(start.roster["CA2"][0], person="FO2")]}
    )
    assert trips_of(repaired(start, sick("FO1")).after) == {"P1.CA1": "A B", "R1.FO2": "A B"}


def test_a_replay_first_repairs_a_roster_that_leaves_a_seat_empty():
    start = rostered(DAY_TRIP, "A B", "FO1 P1, CA2 reserve 5:00 12:00", "far117", PILOTS)
    (step,) = replay(start, [event("2:00", "delay", "B", arrival="13:05")], PATIENT)
    assert [fault.rule for fault in step.proposal.broken] == ["empty_seat"]
    assert trips_of(step.proposal.after) == {"P1.FO1": "A B", "R1.CA2": "A B"}


def test_pushback_is_refused():
    with pytest.raises(RecrewError, match="only whole crews"):
        repaired(with_reserves("CA2 reserve 5:00 12:00"), sick("CA1"), limits=Limits("pushback"))


@pytest.mark.parametrize("seed", range(100, 112))
def test_a_repair_reaches_the_enumerated_optimum_with_history_near_each_limit(seed):
    random = Random(seed)
    start = random_roster(random, ["far117", "easa", "none"][seed % 3])
    news = random_news(random, start)
    proposal = repaired(start, news, limits=replace(PATIENT, reconsider=True))
    assert proposal.cost.total == pytest.approx(best_cost(start, [news], news.at), abs=1)


@pytest.mark.parametrize("number", range(1, 31))
@pytest.mark.filterwarnings("ignore::recrew.formats.ScheduleWarning")
def test_the_shared_cases_are_legal_and_optimal(number, shared, tmp_path):
    folder, trace, lines = shared / "cases-people" / f"case-{number:02}", tmp_path / "trace.jsonl", []
    plan, roster, events = (folder / name for name in ("plan.json", "roster.csv", "events.jsonl"))
    recrew.replay(
        recrew.load(folder), plan, events, PATIENT, lambda step: lines.append(trace_line(step.proposal, 0)), roster
    )
    trace.write_text("".join(f"{json.dumps(line)}\n" for line in lines))
    referee = [sys.executable, shared / "people_referee.py", folder, plan, roster, events]
    got, best = (json.loads(subprocess.check_output([*referee, path])) for path in (trace, folder / "best.jsonl"))
    assert got["recovery_cost"] == pytest.approx(best["recovery_cost"], abs=1)


def test_a_bad_day_of_a_generated_airline_stays_legal_and_its_costs_add_up(tmp_path, run_recrew):
    assert run_recrew("generate", tmp_path / "zz", "--people", "--legs-per-day", "40", "--days", "3").returncode == 0
    airline = recrew.load(tmp_path / "zz")
    start = operation = recrew.publish(airline, tmp_path / "zz/plan.json", tmp_path / "zz/roster.csv")
    memory, solved = Memory(), 0
    for news in bad_day(operation)[:40]:
        proposal = repair(operation, [news], news.at, PATIENT, memory)
        assert proposal.warnings == ()
        operation, solved = proposal.after, solved + proposal.solved
    assert solved >= 3 and audit_operation(operation) == []
    assert figures(operation).recovery_cost == pytest.approx(bill_between(start, operation).total, abs=0.1)


def test_a_night_leaves_peoples_trips_alone_and_keeps_those_that_it_retires_as_history():
    start = rostered(TWO_DAYS, "A B, C D", "CA1 P1, CA1 P2, FO1 P1, FO2 P2", "far117", PILOTS, now="-200:00")
    assert not any(promised.draft for promised in mark_drafts(start, start.now).published.values())
    later = retire(replace(start, now=at("400:00")), at("400:00"))
    assert (dict(later.pairings), figures(later).recovery_cost) == ({}, 0)
    assert [row.flying for row in later.roster["CA1"] if row.activity == "flown"] == [240, 240]


def test_a_late_return_leaves_the_long_rest_that_the_next_trip_needs():
    legs = "A ORD DFW 8:00 10:00, B DFW ORD 11:00 13:00, C ORD DFW 45:00 47:00, D DFW ORD 72:00 74:00"
    roster = "CA1 P1, CA1 P2, CA2 reserve 36:00 48:00" + daily("flown", -88, 4, 5, "3:00")
    before = rostered(legs, "A B, C | D", roster, "far117")
    late = event("9:00", "delay", "B", departure="14:00")
    proposal = repair(before, [late], late.at, Limits(deadline=600))
    assert (proposal.warnings, proposal.after.open_legs) == ((), frozenset())
    assert [one.rule for one in proposal.broken] == ["long_rest"]
    assert proposal.cost.total == pytest.approx(best_cost(before, [late], late.at))


def test_a_seat_that_is_empty_from_the_start_is_not_left_so_where_nobody_can_fill_it():
    start = rostered(
        TWO_DAYS, "A B, C D", "CA1 P1, CA2 P2, FO3 reserve 12:00 20:00, FO3 leave 24:00 48:00", ranks=PILOTS
    )
    after = repair(start, [], at("1:00"), replace(PATIENT, reconsider=True)).after
    assert (trips_of(after), audit_operation(after)) == ({"P1.CA1": "A B", "R1.FO3": "A B"}, [])


def test_a_draft_is_short_of_people_also_on_a_leg_that_was_open():
    legal = rostered(TWO_DAYS, "A B, C D", "CA1 P1, FO1 P1", ranks=PILOTS)
    assert short_of_people(given(legal, "R1.CA1", "CA1", "C D"), legal) == ["C", "D"]
