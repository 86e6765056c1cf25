"""The daemon as a process: from taking the folder to a clean stop on SIGTERM."""

import gc
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress

from ..formats import read_airline
from ..model.zones import zone_data
from ..store import Store
from .api.access import Token
from .api.app import create_app
from .api.server import listen, serving, url_of
from .clock import is_over
from .folder import StateFolder
from .memory import use_one_arena
from .monitoring.logs import log
from .options import ServiceOptions
from .service import Service


@contextmanager
def daemon(
    options: ServiceOptions, host: str = "127.0.0.1", port: int | None = None, tokens: Sequence[Token] = ()
) -> Iterator[tuple[Service, str]]:
    """A ready service and its address, for the length of the block."""
    airline, folder, app = read_airline(options.airline), StateFolder(options.state), create_app(tokens)
    with ExitStack() as stack:
        stack.enter_context(folder.owned())
        listener = stack.enter_context(listen(host, port, tokens))
        store = stack.enter_context(Store.open(folder.root, create=True))
        # HTTP starts first, to answer /healthz while the daemon plans, and stops first, to finish its requests.
        work = stack.enter_context(ExitStack())
        stack.enter_context(serving(app, listener))
        service = Service(airline, options, folder, store)
        work.enter_context(service.running())
        app.state.service = service
        folder.announce(url_of(listener))
        yield service, url_of(listener)


def serve(options: ServiceOptions, host: str, port: int | None, tokens: Sequence[Token]) -> None:
    """Run until SIGTERM or Ctrl-C."""
    # A request takes the interpreter's lock many times, and must not wait 5 ms for the solver each time.
    sys.setswitchinterval(0.0005)
    # Nearly all that the daemon allocates is immutable and free of cycles, so frequent collections only cost time.
    gc.set_threshold(100_000, 10, 10)
    use_one_arena()
    signal.signal(signal.SIGTERM, _interrupt)
    signal.signal(signal.SIGINT, _interrupt)
    log.info("time zones", **zone_data()._asdict())
    with suppress(KeyboardInterrupt), daemon(options, host, port, tokens) as (service, url):
        # Collections would otherwise walk the libraries and the schedule, and stall every thread meanwhile.
        gc.collect()
        gc.freeze()
        log.info("ready", url=url, inbox=str(service.folder.inbox), **_main_facts(service))
        _warn_if_over(service)
        if options.catch_up and options.clock == "wall":
            log.warning("--catch-up has no effect without --clock events")
        threading.Event().wait()
    log.info("stopped")


def _interrupt(_signal: int, _frame: object) -> None:
    # A second signal ends the process at once, which loses nothing either.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    raise KeyboardInterrupt


def _main_facts(service: Service) -> dict[str, object]:
    status = service.status()
    return {name: status[name] for name in ("version", "clock", "mode", "events_pending")}


def _warn_if_over(service: Service) -> None:
    operation = service.operation_now()
    if not is_over(operation, operation.now):
        return
    if service.clock.name == "events":
        log.warning("every leg has departed by the stored time; to begin the day again, use a new --state")
    else:
        log.warning("every leg has departed by the wall clock; to feed in a past day, serve with --clock events")
