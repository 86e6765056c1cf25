"""One variant through one draw of the scenario. This is the work that is spread over cores and machines."""

import json
import math
from typing import Any

from ...formats import bill_to_json, event_to_json, trace_line
from ...model import Operation, Proposal, figures
from ...model.costs import bill_between
from ...repair import Limits
from ..disruptions.scenario import struck_days
from ..replay import ReplayStep, replay
from .breaks import breaks_in
from .reserve_use import reserve_use
from .results import RUNS_WITH_COURSE, Result
from .study import Study

_MOST_NOTES = 3
_COUNTS = ("stranded", "hold_minutes", "broken_rotations", "rides", "days_off")


def run_once(study: Study, variant_number: int, run: int) -> Result:
    variant = study.variants[variant_number]
    start = end = variant.operation
    events = study.scenario.draw(start, study.seed, run)
    result, changed, trace = Result(variant_number, run), set[str](), list[str]()
    # With one thread and no deadline, the answer does not depend on the machine or on its load.
    for step in replay(start, events, Limits(policy=variant.policy, deadline=math.inf, threads=1)):
        proposal, end = step.proposal, step.proposal.after
        changed.update(_changed_crews(proposal))
        result.breaks += breaks_in(proposal, start)
        result.warnings += proposal.warnings
        result.solver_failed |= proposal.status.is_fault
        result.warnings += (
            f"an event was rejected: {one.reason}" for one in proposal.outcomes if one.status == "rejected"
        )
        if run <= RUNS_WITH_COURSE:
            result.course.append(_moment(step))
        if run in study.saved_runs:
            trace.append(json.dumps(trace_line(proposal, step.seconds)))
    result.cost = bill_to_json(bill_between(start, end))
    result.figures = {"recovery_cost": result.cost.pop("total"), **_counts(start, end), "crews_changed": len(changed)}
    result.reserve_use = reserve_use(start, end, struck_days(study.scenario, start))
    result.events = len(events)
    if run in study.saved_runs:
        result.files = {"events.jsonl": [json.dumps(event_to_json(event)) for event in events], "trace.jsonl": trace}
    return result


def _changed_crews(proposal: Proposal) -> list[str]:
    """Merely losing a cancelled leg is no change."""
    legs = proposal.after.legs
    return [
        change.after.id
        for change in proposal.crew_changes
        if change.gained or any(not legs[leg].cancelled for leg, _ in change.lost)
    ]


def _counts(start: Operation, end: Operation) -> dict[str, int]:
    before, after = figures(start), figures(end)
    added = {name: getattr(after, name) - getattr(before, name) for name in _COUNTS}
    new = {"open_legs": len(end.open_legs - start.open_legs), "reserves": len(end.reserves - start.reserves)}
    return new | added | {"calls": after.changes - before.changes}


def _moment(step: ReplayStep) -> dict[str, Any]:
    proposal = step.proposal
    return {
        "now": proposal.now,
        "events": len(proposal.outcomes),
        "cost": round(proposal.cost.total, 2),
        "broke": [str(violation) for violation in proposal.broken[:_MOST_NOTES]],
        "crews": len(_changed_crews(proposal)),
        "holds": sum(until is not None for until in proposal.holds.values()),
        "opened": len(proposal.after.open_legs - proposal.before.open_legs),
    }
