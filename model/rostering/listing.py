"""The crew list and the roster as the airline's files give them, apart from all that has happened since."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ..pairing import Pairing
from ..people import Person, RosterRow


@dataclass(frozen=True, slots=True)
class Listing:
    people: Mapping[str, Person]
    rows: frozenset[RosterRow]
    """Trips too."""
    pairings: Mapping[str, Pairing]
    """What the name in a trip's row stands for, and the published pairings that a later roster may name."""
    waiting: frozenset[RosterRow] = frozenset()
    """Those of `rows` that could not be taken in yet, and are tried again."""
    former: Mapping[str, Person] = field(default_factory=dict)
    """People whom `rows` name, and who are no longer in the crew list."""

    @classmethod
    def of(cls, people: Mapping[str, Person], pairings: Iterable[Pairing], rows: Iterable[RosterRow]) -> "Listing":
        return cls(dict(people), frozenset(rows), {pairing.id: pairing for pairing in pairings if pairing.duties})

    def times(self, row: RosterRow) -> tuple[int, int] | None:
        """None for a trip on a pairing that is not known."""
        if row.start is not None and row.end is not None:
            return row.start, row.end
        pairing = self.pairings.get(row.pairing)
        return (pairing.duties[0].report, pairing.duties[-1].release) if pairing else None
