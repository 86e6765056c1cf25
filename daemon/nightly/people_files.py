"""Which crew list and roster a re-planning run is to take in."""

import hashlib
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...formats import read_options
from ...formats.files import read_bytes
from ...formats.people.crew import CREW_FILE, read_crew
from ...formats.people.roster import read_roster
from ...formats.tables.notes import ColumnUse
from ...model import Airline, InputError, Operation
from ...model.rostering.listing import Listing
from ...model.rostering.trips import plan_and_roster
from ...store import Store

ROSTER_PATH = "roster"
"""The store's name for the file that `--roster` last named."""
DIGESTS = "people_files"
"""The store's name for the digests of that file and of the airline's crew list, as they were last taken in."""

_QUOTED = re.compile(r"""(?<!\w)(['"])(?:\\.|(?!\1).)*(?:\1|$)""", re.S)
_CODE = re.compile(r"[^\s\d]*\d\S*")


class PeopleFileError(InputError):
    """Its cause may quote a person's name."""


def without_names(text: str) -> str:
    """What a message quotes of a file is left out, unless it is one word with a digit, as ids and times are."""
    return _QUOTED.sub(lambda quoted: quoted[0] if _CODE.fullmatch(quoted[0]) else "'…'", text)


def digest(path: Path) -> str:
    return hashlib.sha256(read_bytes(path)).hexdigest()


@dataclass
class PeopleFiles:
    old: Listing
    new: Listing
    digests: dict[str, str]
    warnings: list[str] = field(default_factory=list)
    """They may quote names."""


def read_people_files(
    store: Store,
    folder: Path,
    operation: Operation,
    schedule: Airline | None,
    given: dict[str, str | None],
    nightly: bool,
) -> PeopleFiles:
    """The `given` "crew" and "roster", or else the usual files if they changed. At night, a bad one is left out."""
    old = store.nights.listing() or _first_listing(store)
    files, usual_roster = PeopleFiles(old, old, store.recall(DIGESTS, {})), store.recall(ROSTER_PATH)
    live = operation.airline()
    # A roster goes with the timetable, and may still name legs that are retired.
    airline = replace(live, legs={**live.legs, **schedule.legs}) if schedule else live

    def crew(path: Path) -> None:
        found = read_crew(path, airline, read_options(folder, "crew"))
        files.new = replace(files.new, people=found.people)
        files.warnings += _remarks(path, found.notes, found.columns)

    def roster(path: Path) -> None:
        plan = {pairing.id: pairing for pairing in plan_and_roster(operation)[0]} | dict(old.pairings)
        people = {**old.former, **old.people, **operation.people, **files.new.people}
        found = read_roster(path, airline, people, [*plan.values()], read_options(folder, "roster"), any_pairing=True)
        pairings = plan | {pairing.id: pairing for pairing in found.pairings}
        files.new = replace(files.new, rows=frozenset(found.rows), pairings=pairings, former=people)
        files.warnings += _remarks(path, found.notes, found.columns)

    def take(kind: str, title: str, usual: Path | None, read: Callable[[Path], None]) -> None:
        try:
            if path := given[kind]:
                read(Path(path))
            elif usual is None:
                files.warnings.append("no roster was read, because its file is not known: serve with --roster")
            elif (present := digest(usual)) != files.digests.get(kind):
                read(usual)
                files.digests[kind] = present
        except InputError as error:
            if not nightly:
                raise PeopleFileError(error.cause, error.source, error.line) from None
            files.warnings.append(f"the {title} was not taken in: {error}")

    take("crew", "crew list", folder / CREW_FILE, crew)
    take("roster", "roster", Path(usual_roster) if usual_roster else None, roster)
    return files


def _first_listing(store: Store) -> Listing:
    """Of a store from before listings were kept. Its first version is what the files then said."""
    operation = store.versions.operation(1)
    return Listing.of(operation.people, *plan_and_roster(operation))


def _remarks(path: Path, notes: list[str], columns: ColumnUse | None) -> list[str]:
    return [f"{path.name}: {note}" for note in (*(columns.omissions() if columns and columns.left else ()), *notes)]
