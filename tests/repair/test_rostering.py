from dataclasses import replace
from itertools import combinations, product
from random import Random

import pytest

import recrew
from crewed_sketches import CAPTAINS, PILOTS, crewed, daily, rows_of
from recrew.model import Person, Rank, RosterRow, audit_change, audit_operation, audit_roster, publish
from recrew.model.costs import commitment_to, figures
from recrew.model.times import hours_and_minutes as clock
from recrew.repair.nightly import seat
from sketches import at


def turns(*starts, block=2):
    """Legs and trips: one return flight from each of these hours."""
    legs = (
        f"A{n} ORD DFW {hour}:00 {hour + block}:00, B{n} DFW ORD {hour + block + 1}:00 {hour + 2 * block + 1}:00"
        for n, hour in enumerate(starts)
    )
    return ", ".join(legs), ", ".join(f"A{n} B{n}" for n in range(len(starts)))


def staff(*ids, **fields):
    return [Person(id, id[:2], "ORD", **fields) for id in ids]


def filled(airline, plan, rows):
    """Each person's pairings, and the result. What it adds must be legal, and what was given must stay."""
    result = recrew.roster(airline, plan, rows)
    assert set(rows) <= set(result.rows)
    assert {one.rule for one in audit_roster(airline, plan, result.rows)} <= ({"empty_seat"} if result.empty else set())
    trips = [row for row in result.rows if row.activity == "trip"]
    return {who: [row.pairing for row in trips if row.person == who] for who in airline.people}, result


def test_the_flying_is_spread_evenly():
    lines, result = filled(
        *crewed(*turns(*range(8, 152, 24)), "", ranks=PILOTS, people=staff("CA1", "CA2", "CA3", "FO1", "FO2"))
    )
    assert {who: len(line) for who, line in lines.items()} == {"CA1": 2, "CA2": 2, "CA3": 2, "FO1": 3, "FO2": 3}
    assert [(one.rank, one.least, one.most) for one in result.flying] == [("CA", 480, 480), ("FO", 720, 720)]


def test_of_two_people_the_one_who_has_flown_less_gets_the_trip():
    lines, _ = filled(*crewed(*turns(100), daily("flown", 0, 2, 8, "6:00"), people=staff("CA1", "CA2")))
    assert lines == {"CA1": [], "CA2": ["P1"]}


@pytest.mark.parametrize("row", ["off 0:00 24:00", "leave 12:00 40:00", "ground 20:00 24:00", "reserve 4:00 16:00"])
def test_fixed_activities_are_kept_clear(row):
    lines, result = filled(*crewed(*turns(8, 56), f"CA1 {row}"))
    assert lines == {"CA1": ["P2"]}
    assert result.empty == [("P1", "CA", "no CA of its base is qualified for it and has the time free")]


def test_a_seat_goes_only_to_someone_who_is_qualified():
    legs = "A ORD ASE 8:00 10:00 N1 E75, B ASE ORD 11:00 13:00 N1 E75"
    people = [*staff("CA1", barred=frozenset({"ASE"})), *staff("CA2", fleets=frozenset({"B38"})), *staff("CA3")]
    lines, _ = filled(*crewed(legs, "A B", "CA3 flown -90:00 -80:00 8:00", people=people))
    assert lines == {"CA1": [], "CA2": [], "CA3": ["P1"]}


def test_only_the_empty_seats_of_a_rank_with_several_are_filled():
    ranks = {"CA": Rank(0.4), "FA": Rank(0.2, seats=3)}
    lines, result = filled(*crewed(*turns(8), "CA1 P1, FA1 P1", ranks=ranks, people=staff("CA2", "FA2", "FA3", "FA4")))
    assert (result.filled, sum(map(len, lines.values())), lines["CA2"]) == (2, 4, [])


def test_a_new_trip_does_not_take_the_long_rest_that_a_later_one_needs():
    history = daily("flown", -88, 4, 5, "3:00")
    lines, result = filled(*crewed(*turns(8, 32, 56), f"CA1 P3 {history}", "far117"))
    assert len(lines["CA1"]) == 2
    assert result.empty[0].reason == "each CA who could fly it has another trip then, or would pass a limit"


def test_the_airlines_own_rule_is_kept():
    def not_ca1(step):
        return "CA1 may not fly it" if step.pairing.person == "CA1" and step.leg.id in ("A0", "A1") else None

    airline, plan, rows = crewed(*turns(8, 32, 56), "", people=staff("CA1", "CA2"), custom_rules=(not_ca1,))
    assert filled(airline, plan, rows)[0] == {"CA1": ["P3"], "CA2": ["P1", "P2"]}


def test_each_empty_seat_has_its_reason():
    airline, plan, rows = crewed(*turns(8, 56, block=7), "", ranks=PILOTS, people=staff("CA1"))
    assert {one.reason[:26] for one in recrew.roster(airline, plan, rows).empty} == {"it is illegal for any crew"}
    result = recrew.roster(*crewed(*turns(8), "", ranks=PILOTS, people=staff("CA1")))
    assert result.empty == [("P1", "FO", "the crew list has no FO at ORD")]


def test_with_no_time_the_roster_is_still_legal():
    airline, plan, rows = crewed(*turns(8, 9, 32), "", people=staff("CA1", "CA2"))
    result = recrew.roster(airline, plan, rows, time_limit=0)
    assert result.cut_short
    assert not audit_roster(airline, plan, result.rows)
    assert result.filled + len(result.empty) == 3
    assert all("cut short" in seat.reason for seat in result.empty)


def random_history(random, person):
    days, length, flying = random.choice(
        [((), 0, 0), (range(1, 5), 720, 300), (range(1, 6), 240, 60), ([d for d in range(2, 27) if d % 4], 560, 280)]
    )
    starts = (at("0:00") - 1440 * day + 60 * random.randint(1, 9) for day in days)
    return [RosterRow(person, "flown", start, start + length, flying) for start in starts]


def most_seats(airline, plan, rows):
    """By trying every line of every person on the audit."""
    lines = []
    for person in airline.people:
        own = [row for row in rows if row.person == person]
        subsets = (set(chosen) for size in range(len(plan) + 1) for chosen in combinations(range(len(plan)), size))
        seats = ((line, [RosterRow(person, "trip", pairing=plan[number].id) for number in line]) for line in subsets)
        lines.append([line for line, trips in seats if not audit_roster(airline, plan, own + trips)])
    return max(len(a | b) for a, b in product(*lines) if not a & b)


@pytest.mark.parametrize("seed", range(18))
def test_as_many_seats_are_filled_as_enumeration_can(seed):
    random = Random(seed)
    starts = sorted(random.sample(range(2, 90), 6))
    regulation, block = ("far117", "easa", "none")[seed % 3], random.choice([2, 3])
    airline, plan, _ = crewed(*turns(*starts, block=block), "", regulation, CAPTAINS, staff("CA1", "CA2"))
    rows = [row for person in airline.people for row in random_history(random, person)]
    start = 60 * random.randrange(90)
    rows += rows_of(f"CA1 {random.choice(['off', 'ground', 'leave'])} {clock(start)} {clock(start + 400)}")
    assert filled(airline, plan, rows)[1].filled == most_seats(airline, plan, rows)


def with_nobody(airline, plan, rows, drafts=()):
    """The pairings that the roster leaves out are there as whole crews, as the nightly run makes them."""
    crews = {one.id: one for one in plan if all(row.pairing != one.id for row in rows)}
    promises = {id: commitment_to(one, airline.legs, airline.settings.costs, id in drafts) for id, one in crews.items()}
    return replace(publish(airline, plan, rows).evolve(pairings=crews, published=promises), now=at("0:00"))


def test_published_pairings_get_people_and_drafts_do_not():
    before = with_nobody(*crewed(*turns(8, 32, 56), "CA1 P1, FO1 P1", ranks=PILOTS), drafts=["P3"])
    proposal = seat(before, at("1:00"))
    assert sorted(proposal.after.pairings) == ["P1.CA1", "P1.FO1", "P2.CA1", "P2.FO1", "P3"]
    assert not (proposal.warnings or audit_operation(proposal.after) or audit_change(before, proposal.after))
    assert figures(proposal.after).recovery_cost == pytest.approx(figures(before).recovery_cost)


def test_a_pairing_that_cannot_have_a_whole_crew_stays_and_is_named():
    before = with_nobody(*crewed(*turns(8, 32), "FO1 off 0:00 20:00", ranks=PILOTS, people=staff("CA1")))
    proposal = seat(before, at("1:00"))
    assert sorted(proposal.after.pairings) == ["P1", "P2.CA1", "P2.FO1"]
    assert proposal.warnings == ("P1 has no crew: no FO of its base is qualified for it and has the time free",)
