"""What became of each change in a newer crew list or roster. It names people by id only."""

from collections import Counter

from ....model import RosterRow
from ....model.times import stamp

_MOST_NAMED = 50


class Remarks:
    def __init__(self) -> None:
        self.counts = Counter[tuple[str, str]]()
        """By noun and verb."""
        self.waiting = set[RosterRow]()
        self._subjects: dict[str, list[str]] = {}

    def note(self, subject: str, text: str) -> None:
        self._subjects.setdefault(text, []).append(subject)

    def refuse(self, row: RosterRow, text: str, detail: str = "") -> None:
        subject = f"on {row.pairing}" if row.start is None else f"{row.activity} from {stamp(row.start)}"
        self.note(f"{row.person} {subject}" + f" ({detail})" * bool(detail), f"roster: {text}")

    def wait(self, row: RosterRow, text: str) -> None:
        """The next run tries it again."""
        self.refuse(row, text)
        self.waiting.add(row)

    def summary(self) -> str:
        parts: dict[str, list[str]] = {}
        for (noun, verb), count in sorted((+self.counts).items()):
            parts.setdefault(noun, []).append(f"{count:,} {verb}")
        return "; ".join(f"{noun}: {', '.join(own)}" for noun, own in parts.items())

    def warnings(self) -> tuple[str, ...]:
        return tuple(
            f"{text}: {', '.join(subjects[:_MOST_NAMED])}"
            + f" and {len(subjects) - _MOST_NAMED:,} more" * (len(subjects) > _MOST_NAMED)
            for text, subjects in self._subjects.items()
        )
