"""The `recrew` command. Only the module of the command that runs is imported, so that help is instant."""

import io
import os
import sys
import warnings
from importlib import import_module
from typing import Annotated

import typer

COMMANDS = {
    # name: (module, help). The module has a function, or a typer.Typer group, of its own name.
    "import": ("import_files", "Turn a CSV, Excel, SSIM or BTS schedule, and existing pairings, into an airline."),
    "init": ("init", "Write a first airline.toml for a schedule."),
    "plan": ("plan", "Build pairings for a schedule."),
    "roster": ("roster", "Give a plan's empty seats to people."),
    "check": ("check", "Audit and price a plan. Exits with 1 if it is illegal."),
    "replay": ("replay", "Run a file of events against a plan, repairing as the daemon would."),
    "select": ("select", "Choose the cheapest pairings from a given pool."),
    "pairings": ("pairings", "List the legal pairings through one leg."),
    "tradeoff": ("tradeoff", "Show crew cost against the value of the legs covered."),
    "repeat": ("repeat", "Build pairings for a timetable that repeats every day or week."),
    "rollout": ("rollout", "Turn the pairings of a repeating timetable into a dated plan."),
    "simulate": ("simulate", "Compare plans, policies or settings under random disruptions."),
    "generate": ("generate", "Make up an airline to try things on."),
    "demo": ("demo", "Watch the daemon repair a bad day on a made-up airline."),
    "serve": ("serve", "Run the daemon, which repairs the plan as events come in."),
    "send": ("send", "Type one event to the daemon, such as: delay ZZ310 45."),
    "status": ("status", "Show the daemon's version and its counts of events."),
    "history": ("history", "List the versions of the plan, or show what one changed."),
    "export": ("export", "Print a plan as JSON, CSV or a trip sheet, or a repair's changes."),
    "replan": ("replan", "Do the nightly re-planning now."),
    "backup": ("backup", "Copy the store while the daemon runs."),
}

_BAD_INPUT = 2
_BROKEN_PIPE = 141


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"recrew {version('recrew')}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Keep an airline's crew pairings legal while the day falls apart."""


def build_app(*loaded: str) -> typer.Typer:
    """The command line. Commands other than the `loaded` ones are only listed."""
    app = typer.Typer(
        callback=_options,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120},
    )
    for name, (module, summary) in COMMANDS.items():
        command = getattr(import_module(f".{module}", __package__), module) if name in loaded else lambda: None
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name, short_help=summary)
        else:
            app.command(name, short_help=summary)(command)
    return app


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    try:
        build_app(*[word for word in sys.argv[1:] if not word.startswith("-")][:1])(prog_name="recrew")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Else Python complains as it exits.
        sys.exit(_BROKEN_PIPE)
    except Exception as error:
        _report(error)


def _report(error: Exception) -> None:
    """One message for what the user can mend. Anything else is a bug, and keeps its traceback."""
    from ..model import RecrewError
    from .output import warn

    if not isinstance(error, RecrewError | OSError):
        raise error
    cause = f"{error.filename}: {error.strerror}" if isinstance(error, OSError) and error.filename else error
    warn(f"error: {cause}")
    sys.exit(_BAD_INPUT)
