"""What the benchmarks share: their options, kept plans, and `recrew simulate` as a process."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Generator, Iterable, Sequence
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any

SHARED = Path(__file__).resolve().parents[2] / "shared"
RECREW = (sys.executable, "-m", "recrew")


def study_arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--shared", type=Path, default=SHARED, help="the folder with the referees and the airlines")
    parser.add_argument("--out", "--plans", type=Path, help="keep plans and studies here, so that they resume")
    return parser


@contextmanager
def work_folder(out: Path | None) -> Generator[Path]:
    with tempfile.TemporaryDirectory() as scratch:
        yield out or Path(scratch)


def airline_folder(name: str, shared: Path = SHARED) -> Path:
    """A folder, or the name of one of the third-party airlines."""
    return Path(name) if Path(name).is_dir() else shared / "airlines" / name


def kept_plan(airline: Path, plans: Path, robust: bool = False) -> Path:
    path = plans / f"{airline.name}{'-robust' * robust}.json"
    if not path.exists():
        command = [*RECREW, "plan", airline, "--out", path, *["--robust"] * robust]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return path


def show(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """As a Markdown table."""
    for cells in chain([headers, ["---"] * len(headers)], rows):
        print(f"| {' | '.join(cells)} |", flush=True)


def simulate(*words: object) -> tuple[dict[str, Any], float]:
    """The results, and the wall seconds of the whole command."""
    started = time.perf_counter()
    done = subprocess.run([*RECREW, "simulate", *map(str, words), "--json"], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return json.loads(done.stdout), time.perf_counter() - started
