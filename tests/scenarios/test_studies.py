import csv
import json
import subprocess
import sys
from contextlib import ExitStack
from dataclasses import replace

import pytest
from daemon_process import until

from recrew.formats import write_airline, write_plan
from recrew.formats.settings.custom_rules import RuleInFile
from recrew.model import InputError
from recrew.scenarios.disruptions import read_scenario
from recrew.scenarios.studies import Study, Sweep, make_variants, run_study, summarize, write_report
from recrew.scenarios.studies.estimates import estimate

NAME = "=<script>alert(1)</script>"


@pytest.fixture(scope="module")
def study(published):
    variants = make_variants({"plan": published}, ["optimize", "cut"])
    variants[1] = replace(variants[1], name=NAME)
    return Study(read_scenario("bad-day", published), tuple(variants), runs=4, saved_runs=frozenset({2}))


@pytest.fixture(scope="module")
def finished(study, tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    summary = summarize(study, run_study(study, folder, workers=2))
    write_report(summary, "test airline", folder)
    return folder, summary


def test_variants_meet_the_same_draws_and_are_compared_run_by_run(finished):
    repaired, cut = finished[1]["variants"]
    assert [run["events"] for run in repaired["runs"]] == [run["events"] for run in cut["runs"]]
    gaps = [other["recovery_cost"] - own["recovery_cost"] for own, other in zip(repaired["runs"], cut["runs"])]
    assert cut["difference"]["recovery_cost"] == estimate(gaps)
    assert cut["figures"]["open_legs"]["mean"] > repaired["figures"]["open_legs"]["mean"]
    assert repaired["figures"]["crews_changed"]["mean"] > 0 < repaired["fragile_pairings"][0]["share_of_runs"]


def test_a_saved_run_passes_the_referee_at_the_reported_cost(finished, shared):
    folder = finished[0] / "variant-1"
    files = [folder, folder / "plan.json", folder / "run-2/events.jsonl", folder / "run-2/trace.jsonl"]
    judged = json.loads(subprocess.run([sys.executable, shared / "referee.py", *files], capture_output=True).stdout)
    run = finished[1]["variants"][0]["runs"][1]
    assert judged["first_faults"] == []
    assert judged["recovery_cost"] == pytest.approx(run["recovery_cost"], abs=0.02)
    assert [judged[name] for name in ("newly_open", "stranded", "reserves", "hold_minutes")] == [
        run[name] for name in ("open_legs", "stranded", "reserves", "hold_minutes")
    ]


def test_the_files_stand_alone_and_keep_names_as_text(finished):
    folder, summary = finished
    page = (folder / "report.html").read_text()
    assert "&lt;script&gt;" in page and page.count("<svg") == 2
    assert not any(outside in page for outside in ("<script", "src=", "href=", "url("))
    rows = list(csv.DictReader((folder / "runs.csv").read_text().splitlines()))
    assert (len(rows), rows[-1]["variant"]) == (8, f"'{NAME}")
    assert json.loads((folder / "results.json").read_text()) == summary


def test_a_torn_journal_resumes_to_the_same_numbers_on_fewer_workers(study, finished, tmp_path):
    journal, counts = (finished[0] / "journal.jsonl").read_text(), []
    (tmp_path / "journal.jsonl").write_text(journal[: len(journal) // 2])
    results = run_study(study, tmp_path, workers=1, progress=lambda done, total: counts.append(done))
    assert 0 < counts[0] < counts[-1] == 8
    assert summarize(study, results) == finished[1]


def test_a_change_of_seed_scenario_plan_or_settings_is_not_resumed(study, published):
    variant = study.variants[0]
    others = make_variants({"plan": published}, sweeps=[Sweep.parse("max_hold=10")])
    others.append(replace(variant, operation=published.evolve(pairings={published.plan()[0].id: None})))
    studies = [study, replace(study, seed=1), replace(study, scenario=read_scenario("hub-fog", published))]
    prints = [one.fingerprint(variant) for one in studies] + [study.fingerprint(other) for other in others]
    assert len(set(prints)) == 5
    assert replace(study, runs=50).fingerprint(variant) == prints[0]


def test_a_dask_cluster_gives_the_same_numbers_though_a_worker_is_killed(study, finished, tmp_path):
    distributed = pytest.importorskip("distributed")
    address_file = tmp_path / "scheduler.json"
    common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:

        def start(*words):
            command = [sys.executable, "-m", "dask", *words, *common, "--scheduler-file", address_file]
            process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL, cwd=tmp_path))
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", "0")
        workers = [start("worker", "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path) for _ in range(2)]
        until(lambda: address_file.exists() and address_file.read_text().endswith("}"))
        address = json.loads(address_file.read_text())["address"]
        with distributed.Client(address) as client:
            client.wait_for_workers(2, timeout=300)

        def kill_one_midway(done, total):
            if done == 1:
                workers[0].kill()

        results = run_study(study, tmp_path / "study", scheduler=address, progress=kill_one_midway)
        assert workers[0].wait(60) != 0
    assert summarize(study, results) == finished[1]


def test_a_cluster_that_outlives_a_study_runs_the_rules_as_they_now_are(study, tmp_path):
    distributed = pytest.importorskip("distributed")
    rules, (variant, _) = tmp_path / "rules.py", study.variants
    settings = replace(variant.operation.settings, custom_rules=(RuleInFile(rules, "rule"),))
    variant = replace(variant, operation=replace(variant.operation, settings=settings), policy="cut")
    small, open_legs = replace(study, variants=(variant,), runs=1), []
    options = {"processes": False, "n_workers": 1, "threads_per_worker": 1, "dashboard_address": None}
    with distributed.LocalCluster(host="127.0.0.1", protocol="tcp://", **options) as cluster:
        for objection in (None, "never"):
            rules.write_text(f"def rule(step):\n    return {objection!r}\n")
            ((result,),) = run_study(small, tmp_path / "study", scheduler=cluster.scheduler_address)
            open_legs.append(result.figures["open_legs"])
    assert open_legs[0] < open_legs[1]


def test_sweeps_multiply_and_reach_every_base_or_one(published):
    hub = next(iter(published.settings.bases))
    sweeps = [Sweep.parse("reserves_per_day=0, 4"), Sweep.parse(f"bases.{hub}.max_pairings=99")]
    variants = make_variants({"a": published, "b": published}, sweeps=sweeps)
    assert variants[1].name == f"a, reserves_per_day=4, bases.{hub}.max_pairings=99"
    assert [variant.operation.settings.bases[hub].reserves_per_day for variant in variants] == [0, 4, 0, 4]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("max_hold", "KEY=VALUE"),
        ("max_hodl=3", "did you mean 'max_hold'"),
        ("max_hold=soon", "must be a whole number"),
        ("costs.max_hold=3", "recovery.max_hold"),
        ("reserves_per_day=-1", "must be a whole number from 0"),
        ("LHR.extra_reserves=1", "'LHR' is out of place"),
        ("max_hold=" + ",".join(map(str, range(99))), "99 variants"),
    ],
)
def test_a_bad_sweep_is_refused(published, text, message):
    with pytest.raises(InputError, match=message):
        make_variants({"plan": published}, sweeps=[Sweep.parse(text)])


def test_the_command_starts_from_a_daemons_state_and_leaves_it_alone(airline, published, run_recrew, tmp_path):
    from recrew.daemon.options import ServiceOptions
    from recrew.daemon.serve import daemon

    write_airline(airline, tmp_path)
    write_plan(published.plan(), tmp_path / "plan.json")
    with daemon(ServiceOptions(tmp_path, tmp_path / "state", tmp_path / "plan.json", "events"), port=0) as (service, _):
        options = ["--state", "state", "--runs", 2, "--workers", 1, "--set", "reserves_per_day=0,3"]
        done = run_recrew("simulate", ".", "sick-wave", "hub-fog", *options, cwd=tmp_path)
        assert service.status()["version"] == 1
    assert done.returncode == 0, done.stderr
    none, some = json.loads((tmp_path / "study/results.json").read_text())["variants"]
    assert (none["name"], none["figures"]["reserves"]["mean"]) == ("reserves_per_day=0", 0)
    assert some["name"] in done.stdout
