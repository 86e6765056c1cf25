"""Format 4 keeps the crew list and the roster as last taken in, and the files that a run was given."""

import sqlite_utils


def to_format_4(db: sqlite_utils.Database) -> None:
    db.table("listing").create({"number": int, "content": bytes}, pk="number")
    for column in ("crew", "roster"):
        db.table("replans").add_column(column, str)
