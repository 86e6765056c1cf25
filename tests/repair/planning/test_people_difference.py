"""What is taken of a newer crew list and roster, and what is kept of history."""

from dataclasses import replace

import pytest

from recrew.model import Event, Nightly, Person, RosterRow, Rules, audit_operation, person_margins, publish
from recrew.model.rostering.listing import Listing
from recrew.model.times import DAY, HOUR
from recrew.repair import repair
from recrew.repair.nightly import Difference, Replan, merge, replan, retire
from recrew.repair.planning.nightly.people_difference import people_difference
from recrew.scenarios.rosters import RANKS
from shuttle_airline import MIDNIGHT, NAMES, shuttle


def at(hour, day=1):
    return MIDNIGHT + (day - 1) * DAY + hour * HOUR


def trip(person, pairing):
    return RosterRow(person, "trip", pairing=pairing)


RESERVE = RosterRow("CA3", "reserve", at(10), at(22))
FLOWN = [RosterRow("CA1", "flown", at(12, day), at(20, day), 300) for day in (-9, -8, -7)]


class Nights:
    """Three days of the shuttle, and the files as they were last taken in."""

    def __init__(self, *more, regulation="none"):
        nightly = Nightly(published_window=DAY, keep_history=60)
        airline, plan = shuttle(3, ranks=RANKS, nightly=nightly, rules=Rules(regulation))
        people = {id: Person(id, id[:2], "ORD") for id in NAMES}
        rows = [*(trip(rank + one.id[1], one.id) for one in plan for rank in RANKS), RESERVE, *FLOWN, *more]
        self.operation = publish(replace(airline, people=people), plan, rows)
        self.listing = Listing.of(people, plan, rows)

    def send(self, now, type, **fields):
        self.operation = repair(self.operation, [Event("e", now, type, **fields)], now).after

    def take(self, now, drop=(), add=(), **people):
        """Returns the warnings, as one text."""
        listed = {id: person for id, person in {**self.listing.people, **people}.items() if person}
        newer = replace(self.listing, people=listed, rows=self.listing.rows.difference(drop).union(add))
        change = people_difference(self.operation, None, self.listing, newer, now)
        nothing = Replan(None, Difference(self.operation.settings.horizon), self.operation.legs)
        merged = merge(nothing, self.operation, now, people=change)
        self.operation, self.listing = merged.after, change.taken_in
        assert audit_operation(self.operation) == []
        return "\n".join(merged.warnings)

    def retire(self, now):
        self.operation = retire(replace(self.operation, now=now), now)

    def seats(self, leg):
        return sorted(self.operation.pairings[crew].person for crew in self.operation.operators(leg))

    def rows(self, person):
        return list(self.operation.roster.get(person, ()))


@pytest.mark.parametrize(
    "change",
    [
        {"add": [RosterRow("CA1", "leave", at(6), at(23))]},
        {"drop": [trip("CA1", "P1")]},
        {"CA1": Person("CA1", "CA", "ORD", barred=frozenset(["DFW"]))},
        {"CA1": Person("CA1", "FO", "ORD")},
        {"CA1": None},
    ],
)
def test_what_a_change_breaks_is_repaired(change):
    nights = Nights()
    nights.take(at(5), **change)
    assert (nights.seats("A1"), nights.seats("B1")) == (["CA3", "FO1"], ["CA2", "FO2"])


def test_a_leaver_flies_nothing_more_goes_once_their_trips_are_retired_and_may_come_back():
    nights = Nights()
    assert "P1.2.CA1, P1.3.CA1" in nights.take(at(15), CA1=None)
    assert "CA1" in nights.seats("A1") and "CA1" not in nights.seats("A2")
    nights.retire(at(5, 3))
    nights.take(at(5, 3))
    assert "CA1" not in {*nights.operation.people, *nights.operation.roster, *nights.operation.sick}
    nights.take(at(6, 3), CA1=Person("CA1", "CA", "ORD"))
    assert nights.rows("CA1") == FLOWN


def test_a_new_rank_waits_for_the_trip_under_way():
    nights = Nights()
    assert "waits until the trip under way is over: FO1" in nights.take(at(15), FO1=Person("FO1", "CA", "ORD"))
    assert nights.seats("A2") == ["CA1", "FO1"]
    assert "the seat is filled: FO1 on P1.2" in nights.take(at(23))
    assert nights.operation.people["FO1"].rank == "CA" and "FO1" not in nights.seats("A1.2")


def test_events_and_repairs_outrank_the_file():
    off = RosterRow("FO3", "off", at(6, 2), at(6, 3))
    nights = Nights(off)
    nights.send(at(5), "roster_change", person="FO3", activity="off", start=off.start, remove=True)
    nights.send(at(5), "crew_unavailable", person="CA1", end=at(23))
    nights.send(at(5), "delay", leg="A1.2", departure=at(16, 2))
    before = nights.operation
    said = nights.take(
        at(6),
        drop=[off, RESERVE, trip("FO1", "P1.2")],
        add=[replace(off, end=at(6, 4)), trip("FO3", "P1.2"), trip("FO3", "P9")],
    )
    assert not nights.operation.pairings.changes_since(before.pairings)
    assert not nights.operation.people_changed_since(before)
    reasons = "an event has changed the row", "called the person", "a repair has changed the trip", "no such pairing"
    assert [reason for reason in reasons if reason not in said] == []
    assert nights.take(at(7)) == ""


def test_a_listed_trip_does_not_break_one_that_a_repair_made():
    nights = Nights()
    nights.send(at(5), "crew_unavailable", person="CA1", end=at(23))
    assert "would break a trip" in nights.take(at(6), drop=[trip("CA2", "P2")], add=[trip("CA3", "P2")])


def test_the_past_stands_but_for_corrected_history():
    nights, corrected = Nights(), replace(FLOWN[1], start=at(11, -8), flying=333)
    said = nights.take(
        at(23),
        drop=[*FLOWN, RESERVE, trip("CA1", "P1")],
        add=[corrected, trip("CA3", "P1"), RosterRow("FO3", "off", at(0), at(9))],
    )
    assert nights.rows("CA1") == [FLOWN[0], corrected], "rows before the file's first have only grown old"
    assert (nights.rows("CA3"), nights.rows("FO3"), nights.seats("A1")) == ([RESERVE], [], ["CA1", "FO1"])
    assert said.count("the row is over") == said.count("has begun") == 2


def test_history_of_a_live_trip_is_counted_once():
    nights, flown = Nights(), RosterRow("CA1", "flown", at(13), at(19), 250)
    assert "not counted twice" in nights.take(at(23), drop=[trip("CA1", "P1")], add=[flown])
    assert flown not in nights.rows("CA1")
    nights.retire(at(5, 3))
    assert nights.take(at(5, 3)) == ""
    assert [row for row in nights.rows("CA1") if row.activity == "flown"] == [*FLOWN, flown]


def test_a_roster_of_other_days_drops_nothing():
    nights, later = Nights(), RosterRow("CA1", "off", at(6, 30), at(6, 31))
    plan = nights.operation.plan()
    assert "says nothing of those days" in nights.take(at(5), drop=nights.listing.rows - {*FLOWN}, add=[later])
    assert nights.operation.plan() == plan and nights.rows("CA1") == [*FLOWN, later]


def test_a_draft_is_given_to_people_once_the_roster_fills_every_seat():
    nights = Nights()
    result = replan(nights.operation, at(5), shuttle(4, ranks=RANKS)[0])
    nights.operation = merge(result, nights.operation, at(5)).after
    draft = nights.operation.operator("A1.4")
    assert "fills every seat" in nights.take(at(5), add=[trip("CA3", draft)])
    nights.take(at(5), add=[trip("FO3", draft)])
    assert nights.seats("A1.4") == ["CA3", "FO3"]


@pytest.mark.parametrize(("regulation", "flown"), [("none", 0), ("far117", 6)])
def test_history_is_kept_only_as_long_as_a_rule_looks_back(regulation, flown):
    nights = Nights(regulation=regulation)
    nights.send(at(5), "roster_change", person="FO3", activity="off", start=at(6), end=at(6, 2))
    for day in (20, 40):
        left = person_margins(nights.operation, "CA1", at(0, day)).windows
        nights.retire(at(0, day))
        assert person_margins(nights.operation, "CA1", at(0, day)).windows == left
    assert [row.activity for row in nights.rows("CA1")] == ["flown"] * flown
    assert not (nights.rows("CA3") or nights.operation.roster_news_at)
    nights.retire(at(0, 380))
    assert not any(nights.operation.roster.values())


def test_a_reserve_row_that_a_trip_made_lapse_is_not_served_once_the_trip_is_retired():
    nights = Nights(RosterRow("CA1", "reserve", at(15), at(23)))
    nights.retire(at(5, 3))
    assert "reserve" not in [row.activity for row in nights.rows("CA1")]
