"""The tables, as a list of migrations. The store's format version is the number of those applied."""

from collections.abc import Callable, Sequence

import sqlite_utils

from .database import Database, StoreError
from .format_2 import to_format_2
from .format_3 import to_format_3
from .format_4 import to_format_4

Migration = Callable[[sqlite_utils.Database], None]


def _create_tables(db: sqlite_utils.Database) -> None:
    db.table("events").create({"seq": int, "id": str, "event": str, "source": str, "received": float}, pk="seq")
    db.table("events").create_index(["id"])
    db.table("pending").create({"seq": int}, pk="seq")
    db.table("outcomes").create({"seq": int, "status": str, "reason": str, "version": int}, pk="seq")
    db.table("rejections").create(
        {"number": int, "key": str, "id": str, "source": str, "line": int, "text": str, "reason": str}, pk="number"
    )
    db.table("rejections").create_index(["key"], unique=True)
    heading = {"version": int, "kind": str, "who": str, "why": str, "summary": str, "now": int, "created": float}
    db.table("versions").create({**heading, "report": bytes, "difference": bytes}, pk="version")
    db.table("moved_crews").create({"crew": str, "version": int}, pk=("crew", "version"))
    db.table("snapshots").create({"version": int, "operation": bytes}, pk="version")
    db.table("replans").create(
        {"number": int, "night": str, "who": str, "schedule": str, "state": str, "result": str}, pk="number"
    )
    db.table("replans").create_index(["night"], unique=True)
    db.table("replans").create_index(["state"])
    db.table("pool").create({"number": int, "pairings": bytes}, pk="number")
    db.table("retired").create({"kind": str, "id": str, "version": int}, pk=("kind", "id"))
    db.table("meta").create({"key": str, "value": str}, pk="key")
    for table in ("events", "outcomes", "rejections", "versions"):
        for action in ("UPDATE", "DELETE"):
            db.execute(
                f"CREATE TRIGGER {table}_no_{action.lower()} BEFORE {action} ON {table} "
                f"BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
            )


MIGRATIONS: Sequence[Migration] = (_create_tables, to_format_2, to_format_3, to_format_4)


def migrate(database: Database, migrations: Sequence[Migration] = MIGRATIONS) -> None:
    """Bring a new or older store up to date, wholly or not at all."""
    with database.reading() as db:
        if _format_of(db, database, len(migrations)) == len(migrations):
            return
    with database.writing() as db:
        for migration in migrations[_format_of(db, database, len(migrations)) :]:
            migration(db)
        db.execute(f"PRAGMA user_version = {len(migrations)}")


def _format_of(db: sqlite_utils.Database, database: Database, newest: int) -> int:
    found = db.execute("PRAGMA user_version").fetchone()[0]
    if found > newest:
        raise StoreError(f"{database.path} has format {found}, and this recrew reads up to {newest}: upgrade recrew")
    if not found and db.table_names():
        raise StoreError(f"{database.path} is not a recrew store")
    return found
