"""Publishes drafts and gives them people. The search for people runs beside the live repairs."""

from dataclasses import replace

from ...formats.values import listed
from ...model import Operation, Proposal
from ...model.costs import bill_between
from ...model.rostering.unseated import release_time, unseated
from ...repair import Limits
from ...repair.nightly import mark_drafts, seat
from ...repair.planning.nightly.illegal_start import made_legal
from ...repair.planning.nightly.merging import merge_seats
from ...repair.planning.nightly.stages import without_crews
from ...store import Cause
from ..clock import Clock
from ..live_plan import LivePlan
from ..monitoring.logs import log
from ..repairs.offers import Offers
from ..repairs.solver import take_facts
from ..reports import counted, summary_of

_MOST_SEARCHES = 3
"""For people, while newer news keeps overtaking the answer."""


class Publisher:
    def __init__(self, live: LivePlan, clock: Clock, offers: Offers, limits: Limits) -> None:
        self._live, self._clock, self._offers, self._limits = live, clock, offers, limits

    def publish(self, who: str) -> tuple[list[dict[str, object]], list[str]]:
        """The versions that it stored, and what there is to say of pairings that it could not seat."""
        versions, warnings = list[dict[str, object]](), list[str]()
        for _ in range(_MOST_SEARCHES):
            seated = self._seated()
            warnings = [*seated.warnings]
            if self._live.in_turn(lambda seated=seated: self._store_seats(seated, who, versions)):
                break
        self._live.in_turn(lambda: self._release(who, versions, warnings))
        return versions, warnings

    def _seated(self) -> Proposal:
        operation, now = self._with_drafts_published()
        if not unseated(operation):
            return Proposal(operation, operation)
        try:
            return seat(operation, now, self._limits)
        except Exception as error:
            log.exception("the search for people raised an error")
            return Proposal(operation, operation, warnings=(f"the search for people failed: {error!r}",))

    def _store_seats(self, seated: Proposal, who: str, versions: list[dict[str, object]]) -> bool:
        """Returns whether all that the search found still stood."""
        before, (marked, now) = self._live.current.operation, self._with_drafts_published()
        after = merge_seats(seated, marked, now)
        reached, crewed = _drafts(before) - _drafts(marked), marked.pairings.keys() - after.pairings.keys()
        if reached or crewed:
            done = ((reached, "draft", "published"), (crewed, "pairing", "seated"))
            summary = ", ".join(f"{counted(len(crews), noun)} {verb}" for crews, noun, verb in done if crews)
            cause = Cause("publish", who, "the published window has reached them")
            version = self._live.commit(Proposal(before, after, warnings=seated.warnings), cause, summary=summary)
            versions.append({"version": version, "summary": summary})
        return crewed == seated.before.pairings.keys() - seated.after.pairings.keys()

    def _release(self, who: str, versions: list[dict[str, object]], warnings: list[str]) -> None:
        """A pairing with nobody would otherwise be taken as flown. As open legs, it can still get reserves."""
        current = self._live.current
        before, now, undecided = current.operation, self._clock.now(current.operation), None
        if not (due := [one.id for one in unseated(before) if release_time(before, one) <= now]):
            return
        bare = without_crews(before, due)
        if self._offers.approval.mode == "approve" or current.undecided:
            proposal, undecided = take_facts(bare, current.undecided.without(due), (), now, reconsider=True)
        else:
            proposal = made_legal(bare, replace(bare, now=now), self._limits)
        warnings.append(f"nobody was found for {listed(due, 50)}, so their legs were left to repairs")
        cost, remarks = bill_between(before, proposal.after), (*warnings, *proposal.warnings)
        proposal = replace(proposal, before=before, cost=cost, warnings=remarks)
        summary = f"{counted(len(due), 'pairing')} with nobody removed; {summary_of(proposal)}"
        cause = Cause("replan", who, f"nobody was found for {listed(due, 3)}")
        version = self._live.commit(proposal, cause, summary=summary, undecided=undecided)
        versions.append({"version": version, "summary": summary})

    def _with_drafts_published(self) -> tuple[Operation, int]:
        operation = self._live.current.operation
        now = self._clock.now(operation)
        return mark_drafts(operation, now) if _drafts(operation) else operation, now


def _drafts(operation: Operation) -> set[str]:
    return {crew for crew, promised in operation.published.items() if promised.draft}
