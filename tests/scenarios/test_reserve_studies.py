import json
import subprocess
import sys
from dataclasses import replace

import pytest

import recrew
from crewed_sketches import PILOTS, daily, rostered
from recrew.formats import write_airline, write_crew, write_plan, write_roster
from recrew.model import InputError, audit_operation, audit_roster, reserves_left
from recrew.model.rostering.trips import plan_and_roster
from recrew.model.times import LONG_AGO, NEVER, local_day
from recrew.scenarios.disruptions import read_scenario
from recrew.scenarios.disruptions.stage import Stage
from recrew.scenarios.generator import generate_airline
from recrew.scenarios.rosters import generate_roster
from recrew.scenarios.studies import Study, Sweep, make_variants, run_study, summarize, write_report
from recrew.scenarios.studies.reserve_use import on_call, reserve_use
from sketches import at


def varied(operation, *settings):
    return [one.operation for one in make_variants({"plan": operation}, sweeps=list(map(Sweep.parse, settings)))]


def reserve_rows(operation):
    return {row for rows in operation.roster.values() for row in rows if row.activity == "reserve"}


@pytest.fixture(scope="module")
def study(crewed, tmp_path_factory):
    (path := tmp_path_factory.mktemp("scenario") / "wave.toml").write_text(
        "[sick_calls]\ncount = 3\n[noise]\nlate = 0.1"
    )
    variants = make_variants({"plan": crewed}, sweeps=[Sweep.parse("reserves_per_day=3,4,12")])
    return Study(read_scenario(path, crewed), tuple(variants), 3, saved_runs=frozenset({1}), max_runs=4)


@pytest.fixture(scope="module")
def finished(study, tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    study = replace(study, on_call_price=100_000)
    summary = summarize(study, run_study(study, folder, workers=1))
    write_report(summary, "test airline", folder)
    return folder, summary


def test_each_day_has_the_wanted_people_and_a_larger_pool_holds_a_smaller(crewed):
    operations = varied(crewed, "reserves_per_day=0,1,5,6")
    for count, operation in zip((0, 1, 5, 6), operations):
        for day in Stage(crewed).days(None, "all"):
            assert set(on_call(operation, [day]).values()) == {count}
    rows = list(map(reserve_rows, operations))
    assert rows[0] < rows[1] < reserve_rows(crewed) < rows[2] < rows[3]


@pytest.mark.parametrize("regulation", ["far117", "easa"])
def test_added_reserves_are_legal_and_can_be_called_on_every_day_even_when_the_clocks_change(regulation):
    airline, _ = generate_roster(generate_airline(8, days=10), [])
    (operation,) = varied(recrew.publish(airline, [], []), f"regulation={regulation}", "extra_reserves=3")
    assert audit_roster(operation.airline(), *plan_and_roster(operation)) == []
    callable_at = {(person, one.hour) for one in reserves_left(operation, LONG_AGO, NEVER) for person in one.people}
    assert {(row.person, row.start) for row in reserve_rows(operation)} <= callable_at
    assert len(reserve_rows(operation)) == 10 * 3 * 2 * len(airline.settings.bases)


def test_one_base_and_rank_can_change_alone_and_a_rank_needs_a_roster(crewed, published):
    base, days = next(iter(crewed.settings.bases)), [Stage(crewed).days(2, 1).start]
    before = on_call(crewed, days)
    for change, operation in zip((-1, 2), varied(crewed, f"bases.{base}.ranks.fo.extra_reserves=-1,+2")):
        assert on_call(operation, days) == before | {(base, "FO"): before[base, "FO"] + change}
    assert [one.settings.bases[base].reserves_per_day for one in varied(published, "extra_reserves=-99")] == [0]
    with pytest.raises(InputError, match="need a roster"):
        varied(replace(published, settings=crewed.settings), "CA.extra_reserves=1")
    with pytest.raises(InputError, match="pushback knows only whole crews"):
        make_variants({"plan": crewed}, ["pushback"])


def test_a_called_reserve_counts_for_its_rank_and_cannot_be_taken_away():
    roster = "CA2 P1, FO1 P1, FO2 reserve 6:00 18:00" + daily("reserve", 6, 1, 12)
    start = rostered("A ORD MSP 10:00 11:00, B MSP ORD 12:00 13:00", "A B", roster, ranks=PILOTS)
    end = recrew.repair(start, [{"type": "crew_unavailable", "person": "CA2"}], at("1:00")).after
    days = [local_day(at("10:00"), start.settings.bases["ORD"].timezone)]
    assert reserve_use(start, end, days) == [("ORD", "CA", 1, True), ("ORD", "FO", 0, False)]
    (without,) = varied(end, "reserves_per_day=0")
    assert ([row.person for row in reserve_rows(without)], audit_operation(without)) == (["CA1"], [])


def test_more_reserves_meet_the_same_sick_calls(crewed):
    scenario = read_scenario("sick-wave", crewed)
    for run in range(5):
        few, many = (
            {replace(event, id="") for event in scenario.draw(operation, 0, run)}
            for operation in varied(crewed, "reserves_per_day=0,40")
        )
        assert few < many and not any(crewed.trips_of(event.person) for event in many - few)


def test_only_variants_that_may_be_cheapest_run_on_and_none_is_recommended_on_noise(finished):
    folder, summary = finished
    assert [len(variant["runs"]) for variant in summary["variants"]] == [4, 4, 3]
    assert [one["cheaper"] for one in summary["comparisons"]] == [None, "reserves_per_day=4"]
    assert (summary["recommended"], summary["contenders"]) == (None, ["reserves_per_day=3", "reserves_per_day=4"])
    page = (folder / "report.html").read_text()
    assert "cannot be told apart, so none is recommended" in page and "Chance of running out" in page
    assert "95th pct." not in page
    few = summary["variants"][0]
    assert sum(use["called"]["mean"] for use in few["reserve_use"]) == pytest.approx(few["figures"]["reserves"]["mean"])
    assert few["figures"]["reserves"]["mean"] > 0


def test_the_price_on_call_changes_no_repair_so_a_study_is_priced_anew_from_its_journal(study, finished, tmp_path):
    (tmp_path / "journal.jsonl").write_text((finished[0] / "journal.jsonl").read_text())
    dear, done = replace(study, on_call_price=10**7, saved_runs=frozenset()), []
    summary = summarize(dear, run_study(dear, tmp_path, progress=lambda count, total: done.append(count)))
    assert (done, summary["recommended"]) == ([9], "reserves_per_day=3")
    assert summary["variants"][2]["figures"]["total_cost"] == finished[1]["variants"][2]["figures"]["total_cost"]


def test_a_saved_run_with_added_people_passes_the_referee_with_the_reported_figures(finished, shared):
    folder = finished[0] / "variant-2"
    files = [folder / name for name in (".", "plan.json", "roster.csv", "run-1/events.jsonl", "run-1/trace.jsonl")]
    done = subprocess.run([sys.executable, shared / "people_referee.py", *files], capture_output=True)
    judged, run = json.loads(done.stdout), finished[1]["variants"][1]["runs"][0]
    assert judged["first_faults"] == []
    assert judged["recovery_cost"] == pytest.approx(run["recovery_cost"], abs=0.02)
    assert [judged[name] for name in ("broken_rotations", "rides", "changes", "days_off_touched", "reserves")] == [
        run[name] for name in ("broken_rotations", "rides", "calls", "days_off", "reserves")
    ]


def test_the_command_gives_the_same_numbers_from_a_roster_and_from_a_daemon_with_it(crewed, run_recrew, tmp_path):
    from recrew.daemon.options import ServiceOptions
    from recrew.daemon.serve import daemon

    plan, roster = plan_and_roster(crewed)
    write_airline(crewed.airline(), tmp_path)
    write_plan(plan, tmp_path / "plan.json")
    write_crew((replace(person, name="Ann Private") for person in crewed.people.values()), tmp_path / "crew.csv")
    write_roster(roster, tmp_path / "roster.csv")
    files = {"plan": tmp_path / "plan.json", "roster": tmp_path / "roster.csv"}
    with daemon(ServiceOptions(tmp_path, tmp_path / "state", clock="events", **files), port=0):
        pass
    words = ["simulate", ".", "sick-wave", "--runs", 2, "--workers", 1, "--set", "FO.extra_reserves=1", "--save-run", 1]
    given = run_recrew(*words, "--plan", "plan.json", "--roster", "roster.csv", "--out", "given", cwd=tmp_path)
    live = run_recrew(*words, "--state", "state", "--out", "live", cwd=tmp_path)
    assert "Chance of running out" in given.stdout, given.stderr
    assert (tmp_path / "given/runs.csv").read_text() == (tmp_path / "live/runs.csv").read_text(), live.stderr
    assert not [path for path in tmp_path.glob("*/**/*.*") if "state" not in path.parts and "Ann" in path.read_text()]
