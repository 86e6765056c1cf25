import json
import threading
import time
from dataclasses import replace
from datetime import UTC, datetime

import pytest
from daemon_process import until

from nightly_runs import SETTINGS, clock_to, finished, replanned
from recrew.daemon.nightly import runs as nightly
from recrew.formats import write_airline
from recrew.model import audit_operation
from recrew.model.times import DAY
from recrew.store import Store
from shuttle_airline import MIDNIGHT, SWAPPED, delay, moment, shuttle, trips, write_shuttle


@pytest.fixture
def airline(tmp_path):
    return write_shuttle(tmp_path / "airline", days=3, nightly=SETTINGS)


def test_a_newer_schedule_is_taken_in_as_a_difference_and_outlives_a_restart(start, airline):
    daemon = start()
    clock_to(daemon, "08:00", 1)
    newer = shuttle(days=4, nightly=SETTINGS)[0]
    write_airline(
        replace(newer, legs={id: leg for id, leg in newer.legs.items() if id not in ("A1.3", "A2.3")}), airline
    )
    run = replanned(daemon)
    assert "4 added, 2 dropped, 0 retimed" in run["result"]["versions"][0]["summary"]
    assert daemon.get("legs/A1.4")["operator"] in daemon.get("timeline")["drafts"]
    assert daemon.get("open-legs")["open_legs"] == [] and daemon.trips()["P1"] == ["A1", "A2"]
    plan = daemon.get("plan")
    daemon.stop()
    daemon = start()
    assert daemon.get("plan") == plan and daemon.service.store.nights.pool()


def test_a_repair_made_during_a_run_is_not_held_up_or_overwritten(start, monkeypatch):
    planning, release, replan = threading.Event(), threading.Event(), nightly.replan

    def slow_replan(*arguments, **options):
        planning.set()
        release.wait(120)
        return replan(*arguments, **options)

    monkeypatch.setattr(nightly, "replan", slow_replan)
    daemon = start()
    number = daemon.post("replan").json()["number"]
    try:
        assert planning.wait(120)
        assert daemon.send(delay())["outcomes"][0]["version"] == 2
    finally:
        release.set()
    assert finished(daemon, number)["state"] == "done"
    assert SWAPPED.items() <= daemon.trips().items() and daemon.get("legs/A1")["delay"] == 120
    assert audit_operation(daemon.service.operation_now()) == []


def test_drafts_are_published_as_the_window_reaches_them_and_finished_days_go_to_history(start):
    daemon = start()
    clock_to(daemon, "08:00", 1)
    replanned(daemon)
    assert len(daemon.get("timeline")["drafts"]) == 4
    clock_to(daemon, "08:00", 2)
    until(lambda: len(daemon.get("timeline")["drafts"]) == 2)
    assert len(daemon.get(f"versions/{daemon.get('status')['version']}")["published"]) == 2
    assert daemon.post("undo").status_code == 200
    clock_to(daemon, "08:00", 3)
    replanned(daemon)
    assert "P1" not in daemon.trips() and "A1" not in [row[0] for row in daemon.get("timeline")["legs"]]
    assert (list(daemon.get("pairings/P1")["legs"]), daemon.get("legs/A1")["operator"]) == (["A1", "A2"], "P1")


def nights(state):
    with Store.open(state) as store, store.transaction() as db:
        return [row["night"] for row in db["replans"].rows]


def test_nights_missed_while_down_run_once_at_the_start_and_the_scheduler_brings_the_next(start, airline, monkeypatch):
    now = int(time.time() // 60)
    hour = (datetime.now(UTC).hour + 12) % 24
    write_shuttle(airline, midnight=now + DAY, nightly=replace(SETTINGS, cron=f"0 {hour} * * *"))
    daemon = start(clock="wall")
    until(lambda: daemon.service.store.recall("nights_until"))
    daemon.service.store.remember("nights_until", now - 3 * DAY)
    assert nights(daemon.folder.root) == []
    for _ in range(2):
        daemon.stop()
        daemon = start(clock="wall")
        assert finished(daemon, 1)["who"] == "nightly"
    job = daemon.service.nightly.timer.scheduler.get_job("nightly")
    assert (job.next_run_time.hour, len(nights(daemon.folder.root))) == (hour, 1)
    monkeypatch.setattr(daemon.service.clock, "now", lambda operation: now + DAY)
    job.modify(next_run_time=datetime.now(UTC))
    assert finished(daemon, 2)["state"] == "done"


def test_a_night_is_not_missed_when_the_first_events_pass_it_at_once(start, airline):
    write_shuttle(airline, days=3, nightly=replace(SETTINGS, cron="0 3 * * *"))
    daemon = start()
    daemon.send(delay(minutes=1), delay("next", leg="B2.2", minutes=1) | {"at": moment("08:00", 2)})
    assert finished(daemon, 1)["night"] == moment("03:00", 2)


def test_a_broken_schedule_fails_a_requested_run_but_not_a_nightly_one(start, airline):
    write_shuttle(airline, days=3, nightly=replace(SETTINGS, cron="0 3 * * *"))
    daemon = start()
    clock_to(daemon, "08:00", 1)
    until(lambda: daemon.service.store.recall("nights_until") == MIDNIGHT + 480)
    (airline / "legs.csv").write_text("id,origin\nnonsense\n")
    assert "legs.csv" in replanned(daemon)["result"]["error"]
    clock_to(daemon, "08:00", 2)
    night = finished(daemon, 2)
    assert (night["night"], night["state"]) == (moment("03:00", 2), "done")
    assert "not taken in" in night["result"]["warnings"][0]


def test_the_command_replans_a_stopped_daemon_and_its_file_is_not_undone_by_the_next_run(start, tmp_path, run_recrew):
    start().stop()
    newer = write_shuttle(tmp_path / "newer", days=4) / "legs.csv"
    done = run_recrew("replan", "--state", tmp_path / "state", "--schedule", newer)
    assert done.returncode == 0 and "4 added" in done.stdout
    daemon = start()
    assert json.loads(run_recrew("replan", "--state", tmp_path / "state", "--json").stdout)["state"] == "done"
    assert "A1.4" in [leg for legs in trips(daemon.get("plan")).values() for leg in legs]
