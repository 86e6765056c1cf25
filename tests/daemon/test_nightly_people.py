"""The nightly run of an airline with a roster: newer files, seating, and the outlook."""

import json
import sqlite3
import threading
from contextlib import closing
from dataclasses import replace

import pytest
from daemon_process import until, version_faults
from structlog.testing import capture_logs

from nightly_runs import SETTINGS, clock_to, finished, replanned
from recrew.daemon.nightly import publishing
from recrew.formats import write_airline
from recrew.model import Rules
from recrew.model.times import DAY, HOUR, stamp
from recrew.scenarios.rosters import RANKS
from shuttle_airline import MIDNIGHT, SICK, event, moment, shuttle, write_crewed_shuttle


@pytest.fixture
def roster(airline):
    return write_crewed_shuttle(airline, days=2, nightly=SETTINGS)


def edit(path, old="", new="", more=""):
    assert old in path.read_text(encoding="utf-8")
    path.write_text(path.read_text(encoding="utf-8").replace(old, new) + more, encoding="utf-8")


def lengthen(airline, days):
    write_airline(shuttle(days, nightly=SETTINGS, ranks=RANKS)[0], airline)


def seats(daemon, leg):
    return sorted(crew.rpartition(".")[2] for crew in daemon.get(f"legs/{leg}")["crews"])


def test_newer_files_are_taken_in_once_and_a_stale_row_does_not_undo_a_repair(start, airline, roster):
    daemon = start(roster=roster)
    daemon.send(SICK)
    edit(airline / "crew.csv", more="CA4,CA,ORD,Gus Yew,,\n")
    edit(roster, "CA2,trip,,,,P2.2", "CA4,trip,,,,P2.2", f"FO3,leave,{moment('00:00', 3)},{moment('00:00', 5)},,\n")
    result = replanned(daemon)["result"]
    assert "people: 1 joined; rows: 1 added; trips: 1 added, 1 dropped" in result["versions"][0]["summary"]
    assert (seats(daemon, "A1"), seats(daemon, "B1.2"), result["warnings"]) == (["CA3", "FO1"], ["CA4", "FO2"], [])
    daemon.stop()
    daemon = start()
    edit(roster, "CA1,trip,,,,P1\n", "CA4,trip,,,,P1\n")
    result = replanned(daemon)["result"]
    assert "rows:" not in result["versions"][0]["summary"] and seats(daemon, "A1") == ["CA3", "FO1"]
    assert result["warnings"] == daemon.get(f"versions/{result['versions'][0]['version']}")["warnings"]
    assert result["warnings"][0].startswith("roster: not taken, because the seat is filled: CA4 on P1 (R")
    assert version_faults(daemon.service.store) == []


def test_a_store_from_before_listings_were_kept_compares_with_its_first_version(start, roster, tmp_path):
    start(roster=roster).stop()
    with closing(sqlite3.connect(tmp_path / "state" / "recrew.db")) as db:
        db.executescript(
            "DROP TABLE listing; ALTER TABLE replans DROP crew; ALTER TABLE replans DROP roster; "
            "DELETE FROM meta WHERE key IN ('roster', 'people_files'); PRAGMA user_version = 3"
        )
    daemon = start()
    assert "its file is not known" in replanned(daemon)["result"]["warnings"][0]
    daemon.stop()
    edit(roster, "CA2,trip,,,,P2.2", "CA3,trip,,,,P2.2")
    daemon = start(roster=roster)
    assert "retimed; trips: 1 added, 1 dropped" in replanned(daemon)["result"]["versions"][0]["summary"]


def test_a_bad_roster_fails_a_requested_run_but_not_a_nightly_one_and_no_name_is_logged(start, airline):
    roster = write_crewed_shuttle(airline, days=3, nightly=replace(SETTINGS, cron="0 3 * * *"))
    daemon = start(roster=roster)
    clock_to(daemon, "08:00", 1)
    until(lambda: daemon.service.store.recall("nights_until"))
    edit(roster, "CA2,trip,,,,P2.2", "Ann O'Hara,trip,,,,P2.2")
    edit(airline / "crew.csv", more="CA4,CA,ORD,Gus Yew,,\n")
    with capture_logs() as logs:
        assert 'roster.csv, line 8: "Ann O\'Hara" is not in the crew list' in replanned(daemon)["result"]["error"]
        assert len(daemon.get("people")["people"]) == 6
        clock_to(daemon, "08:00", 2)
        night = finished(daemon, 2)["result"]
    assert "the roster was not taken in" in night["warnings"][0] and "O'Hara" in night["warnings"][0]
    assert len(daemon.get("people")["people"]) == 7
    assert "line 8: '…' is not in" in daemon.get(f"versions/{night['versions'][0]['version']}")["warnings"][0]
    assert "line 8" in str(logs) and "Hara" not in str(logs) and "Yew" not in str(logs)


def test_drafts_get_people_as_they_are_published_and_the_search_holds_up_no_repair(start, airline, roster, monkeypatch):
    daemon = start(roster=roster)
    clock_to(daemon, "08:00", 1)
    lengthen(airline, 3)
    replanned(daemon)
    assert "." not in daemon.get("legs/A1.3")["operator"]
    searching, release, seat = threading.Event(), threading.Event(), publishing.seat

    def slow_seat(*arguments):
        found = seat(*arguments)
        searching.set()
        release.wait(120)
        return found

    monkeypatch.setattr(publishing, "seat", slow_seat)
    try:
        clock_to(daemon, "14:00", 2)
        assert searching.wait(120)
        leave = {"activity": "leave", "start": moment("06:00", 3), "end": moment("06:00", 4)}
        news = event("away", "00:00", "roster_change", person="CA3", **leave) | {"at": moment("14:01", 2)}
        assert daemon.send(news)["outcomes"][0]["status"] == "applied"
    finally:
        release.set()
    until(lambda: all(len(seats(daemon, leg)) == 2 for leg in ("A1.3", "B1.3")))
    assert sorted(seats(daemon, leg)[0] for leg in ("A1.3", "B1.3")) == ["CA1", "CA2"]
    assert version_faults(daemon.service.store) == []


@pytest.mark.parametrize("mode", ["auto", "approve"])
def test_a_shortage_is_foreseen_and_a_pairing_with_nobody_ends_as_open_legs(start, airline, roster, mode):
    daemon = start(roster=roster, mode=mode)
    clock_to(daemon, "08:00", 1)
    lengthen(airline, 3)
    away = f"CA1,leave,{moment('06:00', 3)},{moment('06:00', 4)},,\n"
    edit(roster, more=f"{away}CA3,reserve,{moment('10:00', 3)},{moment('22:00', 3)},,\n")
    (shortage,) = replanned(daemon)["result"]["outlook"]["shortages"]
    assert shortage["text"] == "ORD is short of 1 CA on 2026-03-04: 2 to seat, 1 free and 1 on reserve"
    assert daemon.get("outlook")["shortages"] == [shortage]
    assert "shortage:ORD:CA:2026-03-04" in [alert.id for alert in daemon.service.alerts_now()]
    clock_to(daemon, "14:00", 2)
    until(lambda: len(seats(daemon, "A1.3") + seats(daemon, "B1.3")) == 3)
    (alert,) = (alert for alert in daemon.service.alerts_now() if alert.kind == "unseated")
    assert alert.severity == "warning" and f"{alert.pairing} has no crew" in str(
        daemon.get(f"versions/{daemon.get('status')['version']}")
    )
    clock_to(daemon, "06:00", 3)
    until(lambda: alert.pairing not in daemon.trips())
    assert daemon.get("history")["versions"][0]["why"] == f"nobody was found for {alert.pairing}"
    operation = daemon.service.operation_now()
    assert all(pairing.person for pairing in operation.plan())
    assert len(operation.open_legs_ahead()) == (2 if mode == "approve" else 0)
    if mode == "approve":
        until(lambda: daemon.get("status")["proposal"])
    assert version_faults(daemon.service.store) == []


def test_the_command_takes_files_and_says_who_nears_a_limit_as_the_export_does(start, airline, tmp_path, run_recrew):
    roster = write_crewed_shuttle(airline, days=2, nightly=SETTINGS, rules=Rules())
    start(roster=roster).stop()
    newer, starts = tmp_path / "newer.csv", (MIDNIGHT - day * DAY + 14 * HOUR for day in range(10, 21))
    newer.write_text(roster.read_text() + "".join(f"FO2,flown,{stamp(at)},{stamp(at + 540)},480,\n" for at in starts))
    done = run_recrew("replan", "--state", tmp_path / "state", "--roster", newer)
    assert (
        f"FO2 will have 4:00 left of 100 h of flight time in 28 days at {moment('21:00', 2)}, on P2.2.FO2"
        in done.stdout
    )
    exported = run_recrew("export", "--state", tmp_path / "state", "--format", "near-limits").stdout
    assert exported.splitlines()[1:] == [f"FO2,flying_28_days,{moment('21:00', 2)},P2.2.FO2,100,4.0"]
    daemon = start()
    assert "rows:" not in json.dumps(replanned(daemon)["result"]["versions"])
    until(lambda: "rolling_limit:FO2" in [alert["id"] for alert in daemon.get("alerts")["alerts"]])
    assert "recrew_people_near_limit 1.0" in daemon.http.get("/metrics").text


def test_the_shortages_of_a_plan_and_a_roster_need_no_daemon(airline, run_recrew):
    roster = write_crewed_shuttle(airline, without=("CA1", "FO1"))
    edit(roster, more=f"CA1,off,{moment('06:00')},{moment('06:00', 2)},,\n")
    files = "--airline", airline, "--plan", airline / "plan.json", "--roster", roster
    assert run_recrew("export", *files, "--format", "shortages").stdout.splitlines() == [
        "base,rank,day,seats,free,on_reserve,short",
        "ORD,CA,2026-03-02,1,0,1,1",
    ]


def test_a_roster_that_lists_flights_is_compared_by_what_it_means(start, roster):
    def write(captain):
        trips = [("A", 1, "CA1 FO1"), ("B", 1, "CA2 FO2"), ("A", 2, "CA1 FO1"), ("B", 2, f"{captain} FO2")]
        flights = {"A": (310, 311), "B": (320, 321)}
        rows = (f"{id},2026-03-0{day + 1},ZZ{n}" for to, day, ids in trips for id in ids.split() for n in flights[to])
        roster.write_text("\n".join(["person,date,flight", *rows]))

    write("CA2")
    daemon = start(roster=roster)
    write("CA3")
    assert "retimed; trips: 1 added, 1 dropped" in replanned(daemon)["result"]["versions"][0]["summary"]
    assert seats(daemon, "B2.2") == ["CA3", "FO2"]
