"""Run schemathesis against a daemon of its own, on loopback, and fail on any 5xx.

python benchmarks/daemon_openapi.py [--examples 200] [--seed 0]
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from daemon_process import DaemonProcess

from recrew.formats import write_airline
from recrew.scenarios.generator import generate_airline


def fuzz(url: str, folder: Path, examples: int, seed: int, phases: str) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{url}/openapi.json", "--checks", "not_a_server_error"]
    # The stream never ends.
    command += ["--exclude-path", "/v1/stream", "--phases", phases, f"--max-examples={examples}", f"--seed={seed}"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=3600)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--examples", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        write_airline(generate_airline(legs_per_day=30, days=2), scratch)
        with DaemonProcess(scratch, scratch / "state", "--clock", "events") as daemon:
            address = str(daemon.ready().http.base_url).rstrip("/")
            finished = fuzz(address, scratch, arguments.examples, arguments.seed, "examples,coverage,fuzzing,stateful")
    print(finished.stdout + finished.stderr)
    sys.exit(finished.returncode)
