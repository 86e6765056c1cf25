"""A real `recrew serve` process, as the daemon's benchmarks and tests drive it."""

import json
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Self, TypeVar

import httpx

from recrew.daemon.folder import StateFolder
from recrew.model import audit_change, audit_operation
from recrew.store import Store

T = TypeVar("T")

RECREW = (sys.executable, "-m", "recrew")


def until(condition: Callable[[], T], seconds: float = 120) -> T:
    """The first true value of `condition`."""
    give_up = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > give_up:
            raise TimeoutError(f"still not so after {seconds} s")
        time.sleep(0.02)
    return value


class DaemonProcess:
    """Starts at once. Leaving the `with` block kills it, if it still runs."""

    def __init__(self, airline: Path, state: Path, *options: object, program: Sequence[str] = RECREW) -> None:
        self.folder, self.log = StateFolder(state), state.with_suffix(".log")
        command = [*program, "serve", airline, "--state", state, "--port", 0, *options]
        with self.log.open("ab") as log:
            self.process = subprocess.Popen([str(word) for word in command], stderr=log)
        self.http = httpx.Client(timeout=120, trust_env=False)

    def ready(self, seconds: float = 1800) -> Self:
        self.http.base_url = until(self.url, seconds)
        return self

    def url(self) -> str | None:
        if self.process.poll() is not None:
            raise RuntimeError(f"the daemon exited with {self.process.returncode}:\n{self.log.read_text()[-3000:]}")
        try:
            notice = json.loads((self.folder.root / "daemon.json").read_text())
        except FileNotFoundError:
            return None
        return notice["url"] if notice["pid"] == self.process.pid else None

    def status(self) -> dict[str, Any]:
        return self.http.get("/v1/status").raise_for_status().json()

    def answered(self, events: int, seconds: float = 600) -> dict[str, Any]:
        """The status, once this many events are applied or rejected and none waits."""

        def status_if_done() -> dict[str, Any]:
            status = self.status()
            done = not status["events_pending"] and status["events_applied"] + status["events_rejected"] >= events
            time.sleep(0 if done else 0.1)
            return status if done else {}

        return until(status_if_done, seconds)

    def drop(self, name: str, text: str) -> None:
        self.folder.write(self.folder.inbox / name, text)

    def stop(self) -> int:
        self.process.terminate()
        return self.process.wait(120)

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()
        self.http.close()


def store_faults(state: Path, acknowledged: Sequence[str], every_version: bool = True) -> list[str]:
    """What is wrong with the folder of a daemon that has stopped: events lost or doubled, illegal versions, gaps."""
    with Store.open(state) as store:
        latest, entries = store.versions.latest(), store.events.with_ids(acknowledged)
        documents = [json.loads(path.read_text()) for path in sorted((state / "outbox").glob("*.json"))]
        told = sorted(event["id"] for item in documents for event in item["events"] if event["status"] == "applied")
        faults = [str(violation) for violation in audit_operation(store.versions.operation())]
        if sorted(entry.event.id for entry in entries) != sorted(set(acknowledged)):
            faults.append("an acknowledged event is missing from the log, or is in it twice")
        if store.events.pending():
            faults.append("events are still pending")
        if told != sorted(entry.event.id for entry in entries if entry.status == "applied"):
            faults.append("the outbox does not report each applied event exactly once")
        if [document["version"] for document in documents] != list(range(2, latest + 1)):
            faults.append("the outbox does not have each version")
        return faults + (version_faults(store) if every_version else [])


def version_faults(store: Store) -> list[str]:
    """Each version must be legal. One that answers news must also be a legal change of the one before."""
    before, faults = store.versions.operation(1), []
    for heading in store.versions.headings_after(1):
        after = store.versions.operation(heading["version"])
        changes = [] if heading["kind"] in ("settings", "replan", "retire") else audit_change(before, after)
        faults += [f"version {heading['version']}: {fault}" for fault in changes + audit_operation(after)]
        before = after
    return faults


def call_faults(state: Path) -> list[str]:
    """Of a daemon that has stopped, and whose calls nobody marked: calls that are lost or doubled, and lost people."""
    with Store.open(state) as store:
        documents = [json.loads(path.read_text()) for path in (state / "outbox").glob("*.json")]
        announced = sorted(call["number"] for document in documents for call in document["calls"])
        last, due = store.versions.operation(), [call.crew for call in store.calls.outstanding()]
        checks = {
            "the outbox does not announce each call once": announced == list(range(1, store.calls.last_number() + 1)),
            "a crew has two calls due": len(due) == len(set(due)),
            "a provisional change is lost, or was never told": store.calls.provisional().keys() == set(last.told),
            "the people have changed": dict(last.people) == dict(store.versions.operation(1).people),
        }
    return [fault for fault, holds in checks.items() if not holds]
