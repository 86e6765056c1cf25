"""The results of runs, and the journal from which an interrupted study resumes."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from .breaks import Break
from .reserve_use import ReserveUse

RUNS_WITH_COURSE = 9
"""The first runs keep every step, so that the report can show a typical one."""


@dataclass
class Result:
    variant: int
    run: int
    events: int = 0
    figures: dict[str, float] = field(default_factory=dict)
    cost: dict[str, float] = field(default_factory=dict)
    """The recovery cost by component."""
    breaks: list[Break] = field(default_factory=list)
    reserve_use: list[ReserveUse] = field(default_factory=list)
    course: list[dict[str, Any]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    solver_failed: bool = False
    files: dict[str, list[str]] = field(default_factory=dict)
    """The lines of a saved run's files. They are not journalled."""


class Journal:
    """One line for each finished run, filed under its variant's fingerprint, so that no stale result is ever used."""

    def __init__(self, path: Path, fingerprints: Sequence[str]) -> None:
        self._path, self._fingerprints = path, fingerprints

    def results(self) -> Iterator[Result]:
        lines = self._path.read_bytes().splitlines() if self._path.exists() else []
        for line in lines:
            try:
                entry = json.loads(line)
                owner, breaks = entry.pop("fingerprint"), [Break(*one) for one in entry.pop("breaks")]
                use = [ReserveUse(*one) for one in entry.pop("reserve_use")]
                variants = [number for number, known in enumerate(self._fingerprints) if known == owner]
                yield from [Result(variant, breaks=breaks, reserve_use=use, **entry) for variant in variants]
            except (ValueError, KeyError, TypeError, AttributeError):
                continue  # Torn by a crash. The run is done again.

    def add(self, result: Result) -> None:
        if result.solver_failed:
            return  # It may have been for lack of memory, so the next attempt runs it again.
        entry = asdict(result) | {"fingerprint": self._fingerprints[result.variant]}
        del entry["variant"], entry["files"], entry["solver_failed"]
        # The line break comes first, so that a torn line cannot swallow the next.
        with self._path.open("a", encoding="utf-8") as file:
            file.write(f"\n{json.dumps(entry)}")
