"""With the clock of events, the daemon gives the answers of a replay."""

import json
from dataclasses import replace

import pytest

import recrew
from recrew.daemon.repairs import solver
from recrew.formats import event_to_json, trace_line, write_airline, write_plan
from recrew.formats.people.crew import write_crew
from recrew.formats.people.roster import write_roster
from recrew.formats.settings.suggested import SUGGESTED_RECOVERY
from recrew.model import RecrewError
from recrew.repair import Limits, Params
from recrew.scenarios.bad_day import bad_day
from recrew.scenarios.generator import generate_airline
from recrew.scenarios.rosters import generate_roster
from shuttle_airline import delay, event, moment

MOVES = ("now", "pairings", "dropped", "holds")


def assert_agreement(start, airline, records, roster=None):
    steps, plan = [], airline / "plan.json"
    limits = Limits(deadline=600)
    summary = recrew.replay(recrew.load(airline), plan, records, limits, steps.append, roster)
    daemon = start(roster=roster, deadline=600)
    daemon.send(*records)
    versions = [daemon.get(f"versions/{number}") for number in range(2, daemon.get("status")["version"] + 1)]
    traces = [json.loads(json.dumps(trace_line(step.proposal, 0))) for step in steps]
    assert [[one[key] for key in MOVES] for one in versions] == [[one[key] for key in MOVES] for one in traces]
    assert daemon.get("figures")["recovery_cost"] == summary.figures.recovery_cost
    return summary


@pytest.mark.parametrize("has_people", [False, True])
def test_a_bad_day_gets_the_same_repairs_step_for_step(start, airline, has_people):
    made = generate_airline(legs_per_day=16, days=2)
    made = replace(made, settings=replace(made.settings, recovery=SUGGESTED_RECOVERY))
    plan = recrew.plan(made, effort=0).pairings
    events = bad_day(recrew.publish(made, plan))
    made, rows = generate_roster(made, plan)
    write_airline(made, airline)
    write_plan(plan, airline / "plan.json")
    write_crew(made.people.values(), airline / "crew.csv")
    write_roster(rows, airline / "roster.csv")
    roster = airline / "roster.csv" if has_people else None
    summary = assert_agreement(start, airline, [event_to_json(one) for one in events], roster)
    assert summary.figures.changes and summary.steps > 5


def test_an_estimate_for_a_held_leg_keeps_the_block_time_of_the_feed(start, airline):
    records = [delay("b", "12:00", "B1", 95), delay(minutes=28), event("late", "14:00", "delay", leg="A2")]
    records[-1]["arrival"] = moment("19:20")
    held = assert_agreement(start, airline, records).operation.legs["A2"]
    assert (held.held_minutes, held.block) == (3, 140)


def test_tuning_values_reach_the_optimizer_and_a_bad_file_is_named(start, tmp_path, monkeypatch):
    params, repair, used = tmp_path / "params.toml", solver.repair, []
    params.write_text("[nonsense]\nx = 1\n")
    with pytest.raises(RecrewError, match=r"params\.toml"):
        start(params=params)
    params.write_text("[repair]\nwork = 0.5\n")
    monkeypatch.setattr(solver, "repair", lambda *given: used.append(given[3].params) or repair(*given))
    start(params=params).send(delay())
    assert used == [Params.from_file(params)] != [Params()]
