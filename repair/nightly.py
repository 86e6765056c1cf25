"""The pure functions behind the nightly run, under their public names."""

from .planning.nightly.difference import Difference
from .planning.nightly.drafts import Replan, replan
from .planning.nightly.merging import merge
from .planning.nightly.seating import seat
from .planning.nightly.stages import mark_drafts, retire

__all__ = ["Difference", "Replan", "mark_drafts", "merge", "replan", "retire", "seat"]
