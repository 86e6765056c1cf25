"""Progress and Ctrl-C, for the commands that search for a long time."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Generator
from contextlib import contextmanager

from .output import progress_line, warn

_LOG_EVERY = 15
"""Seconds between lines of progress, where there is no terminal to show it on."""


@contextmanager
def interruption() -> Generator[Callable[[], bool]]:
    """A function that says whether Ctrl-C was pressed. A second press has its usual effect."""
    pressed = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield pressed.is_set
        return

    def note(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, usual)

    usual = signal.signal(signal.SIGINT, note)
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, usual)


@contextmanager
def progress() -> Generator[Callable[[str], None]]:
    logged = time.monotonic()

    def log(text: str) -> None:
        nonlocal logged
        if time.monotonic() - logged > _LOG_EVERY:
            logged = time.monotonic()
            warn(text)

    # Asked first, since the progress line puts a stand-in for standard error that older rich calls no terminal.
    is_terminal = sys.stderr.isatty()
    with progress_line() as show:
        yield show if is_terminal else log
