"""People on the timeline, their details, the reserves, and news of one person."""

import pytest
from playwright.sync_api import expect

from recrew.model import Rules
from shuttle_airline import event, moment, write_crewed_shuttle

MARKUP = "<img src=x onerror=alert(1)> Wren"


@pytest.fixture
def console(start, airline):
    roster = write_crewed_shuttle(airline, days=2)
    crew = airline / "crew.csv"
    crew.write_text(crew.read_text().replace("Flo Wren", MARKUP))
    console = start(roster=roster)
    day_off = {"activity": "off", "start": moment("17:00"), "end": moment("18:00")}
    console.send(event("off", "07:00", "roster_change", person="FO3", **day_off))
    return console.open()


def test_crews_unfold_into_people_who_can_be_found_by_name(console):
    expect(console.count).to_have_text("6 of 6 people")
    console.timeline.press("ArrowDown")
    expect(console.spoken).to_contain_text("CA Cy Quill, FO Di Zoë, ORD")
    expect(console.spoken).to_contain_text("Row 1 of 4")
    console.press("f", "ArrowDown")
    expect(console.spoken).to_contain_text("FO Di Zoë, ORD")
    expect(console.spoken).to_contain_text("Row 2 of 5")
    console.press("f", "End")
    expect(console.spoken).to_contain_text(
        f"FO {MARKUP}, ORD  on reserve, Reserve 10:00 to 22:00, Day off 17:00 to 18:00"
    )
    expect(console.spoken).to_contain_text("Row 4 of 4")

    console.find("zoe di")
    expect(console.count).to_have_text("1 of 6 people")
    expect(console.details.get_by_role("table", name="Rest and trips")).to_contain_text("Next tripP2 12:15")
    console.click("CA Cy Quill", console.details)
    expect(console.details).to_contain_text("CA · ORD · CA2")

    console.press("v")
    console.click("1 FO at ORD, 11:00")
    console.click(f"FO {MARKUP}")
    expect(console.details.get_by_role("table", name="Roster ahead")).to_contain_text("Reserve10:00 – 22:00")
    assert console.details.locator("img").count() == 0


def test_a_captain_is_reported_sick_by_name_and_is_fit_again(console):
    console.preview("Sick crew", {"Person": "quill"})
    expect(console.region("Enter an event")).to_contain_text("2 people match “quill”")
    console.preview("Sick crew", {"Person": "ada", "sick until": "2026-03-02T23:00"})
    expect(console.repair).to_contain_text("CA Ada Quill is unavailable")
    console.click("Apply")
    expect(console.region("Calls")).to_contain_text("CA Ed Vane")
    assert console.trips()["P1.FO1"] == console.trips()["R1.CA3"] == ["A1", "A2"]
    console.click("Reserves")
    expect(console.region("Reserves").get_by_role("row", name="ORD CA")).to_have_text("ORD CA" + "0" * 8)

    console.find("Ada")
    console.click("Fit again…")
    console.click("Preview")
    console.click("Apply")
    expect(console.repair).to_contain_text("View this version")
    assert not console.get("people/CA1")["sick"]


def test_first_officers_are_swapped_and_a_reserve_captain_is_called_by_name(console):
    form = console.region("Edit by hand")
    console.find("ZZ311")
    console.click("Swap…")
    form.get_by_label("Person or pairing").fill("di zoe")
    console.press("Enter")
    expect(console.repair).to_contain_text("Swap FO Bo Marsh and FO Di Zoë from ZZ311 DFW–ORD on")
    console.click("Store")
    expect(console.region("Calls")).to_contain_text("FO Di Zoë")
    console.find("ZZ310")
    expect(console.details).to_contain_text("ZZ310 ORD–DFW")
    console.click("Reserve…")
    form.get_by_label("Who (optional)").fill("vane")
    console.press("Enter")
    expect(console.repair).to_contain_text("Call CA Ed Vane from reserve for ZZ310")
    console.click("Store")
    expect(console.region("Calls")).to_contain_text("CA Ed Vane")
    trips = console.trips()
    assert [trips[trip] for trip in ("P1.FO1", "P2.FO2", "P2.CA2")] == [["A1", "B2"], ["B1", "A2"], ["B1", "B2"]]
    assert "A1" in trips["R1.CA3"]


def test_an_alert_of_a_rolling_limit_opens_its_person(start, airline):
    console = start(roster=write_crewed_shuttle(airline, rules=Rules()))
    days = {f"f{day}": {"start": moment("12:00", -day), "end": moment("21:00", -day)} for day in range(9, 21)}
    flown = {"person": "FO3", "activity": "flown", "flying": 480}
    for id, times in days.items():
        console.send(event(id, "07:00", "roster_change", **flown, **times))
    console.open().page.locator("#alerts").get_by_text("has 4:00 left of 100 h of flight time in 28 days").click()
    expect(console.details).to_contain_text("FO · ORD · FO3")
