"""What re-planning keeps: its requests, the pool, the people as last listed, and where retired things are found."""

import json
from collections.abc import Iterable
from typing import Any

from ..model import Pairing
from ..model.rostering.listing import Listing
from .codec import decode_listing, decode_pairing, encode_listing, encode_pairing, pack, unpack
from .database import Database
from .meta import highest
from .versions import NotFound


class Nights:
    def __init__(self, database: Database) -> None:
        self._database = database

    def request(
        self,
        who: str,
        schedule: str | None = None,
        night: str | None = None,
        crew: str | None = None,
        roster: str | None = None,
    ) -> int:
        """Ask for a run, and return its number. A night is asked for once, and like requests that wait are one."""
        asked = {"night": night, "schedule": schedule, "crew": crew, "roster": roster}
        with self._database.writing() as db:
            same = db.execute(
                "SELECT number FROM replans WHERE night = :night "
                "UNION SELECT number FROM replans WHERE state = 'waiting' AND schedule IS :schedule "
                "AND crew IS :crew AND roster IS :roster",
                asked,
            ).fetchone()
            if same:
                return same[0]
            db.table("replans").insert(asked | {"who": who, "state": "waiting", "result": "{}"})
            return highest(db, "replans")

    def unfinished(self) -> dict[str, Any] | None:
        """The oldest request that waits, or whose run was cut off."""
        return self._first("state IN ('waiting', 'running')")

    def run(self, number: int) -> dict[str, Any]:
        if found := self._first("number = ?", number):
            return found
        raise NotFound(f"there is no re-planning run {number}")

    def mark(self, number: int, state: str, **result: object) -> None:
        with self._database.writing() as db:
            db.table("replans").update(number, {"state": state, "result": json.dumps(result)})

    def pool(self) -> list[Pairing]:
        with self._database.reading() as db:
            rows = list(db.table("pool").rows)
        return [decode_pairing(document) for row in rows for document in unpack(row["pairings"])]

    def keep_pool(self, pairings: Iterable[Pairing]) -> None:
        row = {"number": 1, "pairings": pack([encode_pairing(pairing) for pairing in pairings])}
        with self._database.writing() as db:
            db.table("pool").insert(row, replace=True)

    def listing(self) -> Listing | None:
        """The crew list and the roster as last taken in. None if the plan was published in an older format."""
        with self._database.reading() as db:
            row = db.execute("SELECT content FROM listing").fetchone()
        return decode_listing(unpack(row[0])) if row else None

    def keep_listing(self, listing: Listing) -> None:
        row = {"number": 1, "content": pack(encode_listing(listing))}
        with self._database.writing() as db:
            db.table("listing").insert(row, replace=True)

    def note_retired(self, kind: str, ids: Iterable[str], last_version: int) -> None:
        with self._database.writing() as db:
            rows = ({"kind": kind, "id": id, "version": last_version} for id in ids)
            db.table("retired").insert_all(rows, replace=True)

    def last_version_with(self, kind: str, id: str) -> int | None:
        """The last version that holds a retired "leg" or "pairing"."""
        with self._database.reading() as db:
            row = db.execute("SELECT version FROM retired WHERE kind = ? AND id = ?", [kind, id]).fetchone()
        return row[0] if row else None

    def _first(self, condition: str, *parameters: object) -> dict[str, Any] | None:
        with self._database.reading() as db:
            rows = list(db.table("replans").rows_where(condition, parameters, "number", limit=1))
        return rows[0] | {"result": json.loads(rows[0]["result"])} if rows else None
