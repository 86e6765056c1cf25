import csv
import json

import pytest
from icalendar import Calendar

import recrew


@pytest.fixture(scope="module")
def folder(run_recrew, tmp_path_factory):
    folder = tmp_path_factory.mktemp("crewed")
    done = run_recrew("generate", folder, "--legs-per-day", 16, "--days", 4, "--fleets", 2, "--people")
    assert done.returncode == 0, done.stderr
    return folder


def exported(run_recrew, folder, *options):
    files = "--airline", folder, "--plan", folder / "plan.json", "--roster", folder / "roster.csv"
    return run_recrew("export", *files, *options)


def test_a_generated_roster_is_legal_and_fills_every_seat(run_recrew, folder):
    done = run_recrew("check", folder, folder / "plan.json", "--roster", folder / "roster.csv", "--json")
    report = json.loads(done.stdout)
    assert (done.returncode, report["empty_seats"], report["trips"]) == (0, {}, 2 * report["pairings"])
    assert report["cost"] == pytest.approx(recrew.check(recrew.load(folder), folder / "plan.json").bill.total, abs=0.01)


def test_check_names_the_person_and_the_empty_seat(run_recrew, folder, tmp_path):
    lines = (folder / "roster.csv").read_text().splitlines()
    lines.remove(next(line for line in lines if line.startswith("FO102,trip")))
    (tmp_path / "roster.csv").write_text("\n".join(lines))
    done = run_recrew("check", folder, folder / "plan.json", "--roster", tmp_path / "roster.csv")
    assert done.returncode == 1
    for said in ("CA101 ", "the leg has 0 of the rank FO, and needs 1", "Empty seats: FO", "The roster is ILLEGAL"):
        assert said in done.stdout


def test_the_roster_exports_as_it_is_read(run_recrew, folder):
    lines = exported(run_recrew, folder, "--format", "roster").stdout.splitlines()
    assert sorted(lines) == sorted((folder / "roster.csv").read_text().splitlines())


def test_one_persons_roster_exports_as_a_calendar(run_recrew, folder, tmp_path):
    assert "give --person once" in exported(run_recrew, folder, "--format", "ical").stderr
    exported(run_recrew, folder, "--person", "CA101", "--out", tmp_path / "me.ics")
    entries = Calendar.from_ical((tmp_path / "me.ics").read_bytes()).walk("VEVENT")
    operation = recrew.publish(recrew.load(folder), folder / "plan.json", folder / "roster.csv")
    reports = {duty.report for trip in operation.trips_of("CA101") for duty in trip.duties}
    assert {entry.decoded("dtstart").timestamp() / 60 for entry in entries if "DESCRIPTION" in entry} == reports
    assert len({entry["uid"] for entry in entries}) == len(reports) + len(operation.roster["CA101"])


def test_margins_and_reserves_export_as_tables(run_recrew, folder):
    (margins,) = csv.DictReader(exported(run_recrew, folder, "--format", "margins", "--person", "CA101").stdout.split())
    assert (margins["next_trip"].endswith(".CA101"), 0 < float(margins["hours_left_flying_28_days"]) < 100) == (
        True,
        True,
    )
    reserves = list(csv.DictReader(exported(run_recrew, folder, "--format", "reserves").stdout.splitlines()))
    assert {row["rank"] for row in reserves} == {"CA", "FO"}


def test_a_crew_list_is_read_only_for_a_roster(folder, tmp_path):
    for name in ("airline.toml", "legs.csv"):
        (tmp_path / name).write_bytes((folder / name).read_bytes())
    files = folder / "plan.json", folder / "roster.csv"
    with pytest.raises(recrew.InputError, match=r"needs a crew list"):
        recrew.check(recrew.load(tmp_path), *files)
    (tmp_path / "crew.csv").write_text("id,rank,base\n1,Chef,ORD\n")
    assert recrew.check(recrew.load(tmp_path), files[0]).legal
    with pytest.raises(recrew.InputError, match=r"crew\.csv, line 2"):
        recrew.check(recrew.load(tmp_path), *files)


def test_roster_gives_every_seat_to_someone_again(run_recrew, folder, tmp_path):
    fixed = [line for line in (folder / "roster.csv").read_text().splitlines() if ",trip," not in line]
    (tmp_path / "fixed.csv").write_text("\n".join(fixed))
    files = folder, folder / "plan.json", "--roster"
    done = run_recrew("roster", *files, tmp_path / "fixed.csv", "--out", tmp_path / "new.csv")
    assert done.returncode == 0, done.stderr
    assert "Still empty: 0." in done.stdout
    assert set(fixed) < set((tmp_path / "new.csv").read_text().splitlines())
    report = json.loads(run_recrew("check", *files, tmp_path / "new.csv", "--json").stdout)
    assert (report["legal"], report["empty_seats"]) == (True, {})


def test_roster_starts_from_a_file_that_has_only_its_header(run_recrew, folder, tmp_path):
    (tmp_path / "none.csv").write_text("person,activity,start,end,flying,pairing\n")
    files = folder, folder / "plan.json", "--roster", tmp_path / "none.csv", "--out", tmp_path / "new.csv"
    result = json.loads(run_recrew("roster", *files, "--json").stdout)
    assert result["filled"] == (tmp_path / "new.csv").read_text().count(",trip,") > 0
