"""How the service is to run."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from ..formats import ScheduleOptions


@dataclass(frozen=True, slots=True)
class ServiceOptions:
    airline: Path
    state: Path
    plan: Path | None = None
    """Published at the first start. Without one, the daemon plans."""
    clock: Literal["wall", "events"] = "wall"
    mode: Literal["auto", "approve"] = "auto"
    deadline: float = 10.0
    """Seconds for one repair."""
    catch_up: float | None = None
    """Seconds within which a backlog of recorded events is to be answered. None takes each step as a replay does."""
    max_queue: int = 100_000
    """Events that may wait for an answer."""
    plan_time_limit: float | None = None
    reading: ScheduleOptions = field(default_factory=ScheduleOptions)
    """How to read tables of events, over what [events] in airline.toml says."""
    apply_below: float = 0.0
    """In approve mode, the cost below which a repair that opens no leg and strands no crew needs no approval."""
    roster: Path | None = None
    """The people on `plan`, published with it. Re-planning runs take in what changes in the file."""
    params: Path | None = None
    """Tuning values for repairs."""
