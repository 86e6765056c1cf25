"""The version that a daemon starts from: a newly published plan, or the last one stored."""

from dataclasses import replace
from pathlib import Path

from ..formats import read_options, read_plan
from ..formats.people.crew import CREW_FILE
from ..formats.people.roster import read_roster
from ..formats.values import listed
from ..model import (
    Airline,
    InputError,
    Operation,
    Pairing,
    Proposal,
    RecrewError,
    Undecided,
    apply_events,
    audit_operation,
    audit_plan,
    audit_roster,
    publish,
)
from ..model.rostering.listing import Listing
from ..repair import Limits, PlanOptions, plan, warm_up
from ..repair.planning.nightly.illegal_start import made_legal
from ..store import Cause, Store
from .live_plan import Current, LivePlan, Refused
from .monitoring.logs import log
from .nightly.people_files import DIGESTS, digest
from .nightly.schedules import TAKEN_IN, fingerprint
from .options import ServiceOptions
from .reports import counted, report_of


def first_version(store: Store, airline: Airline, options: ServiceOptions) -> Current:
    if version := store.versions.latest():
        operation = store.versions.operation()
        if airline.settings.bases.keys().isdisjoint(operation.settings.bases):
            raise RecrewError(f"{options.state} belongs to another airline than {options.airline}: no base is the same")
        log.info("resuming", version=version, **({"ignored": str(options.plan)} if options.plan else {}))
        if options.roster and not operation.people:
            raise RecrewError(f"{options.state} was published without a roster; to use one, give a new --state")
        return Current(version, operation, store.versions.undecided())
    if options.roster and not options.plan:
        raise RecrewError("a roster needs the plan whose pairings it gives to people")
    # Before the files are read, so that the next run takes in one that is replaced meanwhile.
    files = {"roster": options.roster, "crew": options.airline / CREW_FILE} if options.roster else {}
    digests = {kind: digest(path) for kind, path in files.items() if path.is_file()}
    if options.plan:
        (operation, listing), pool = _given(airline, options.plan, options), []
    else:
        (operation, pool), listing = _planned(airline, options), None
    cause = Cause("plan", "recrew", f"published from {options.plan.name}" if options.plan else "planned from nothing")
    crews = counted(len(operation.pairings), "trip" if operation.people else "pairing")
    summary = f"{crews}, {counted(len(operation.open_legs), 'leg')} open"
    report = report_of(operation, Proposal(operation, operation), Undecided())
    with store.transaction():
        version = store.versions.append(None, operation, cause, summary, report)
        store.nights.keep_pool(pool)
        store.remember(TAKEN_IN, fingerprint(airline))
        if listing:
            store.nights.keep_listing(listing)
            store.remember(DIGESTS, digests)
    log.info("plan published", version=version, summary=summary, cost=round(operation.published_cost))
    return Current(version, operation)


def apply_settings(store: Store, live: LivePlan, airline: Airline, now: int, limits: Limits) -> None:
    """Take in a changed airline.toml, and repair what is illegal under it or in the plan that was given."""
    before = live.current.operation
    if lost := {pairing.base for pairing in before.pairings.values()} - airline.settings.bases.keys():
        raise RecrewError(f"airline.toml no longer has {', '.join(sorted(lost))}, where stored pairings are based")
    if before.people and (lost := before.settings.ranks.keys() - airline.settings.ranks.keys()):
        raise RecrewError(f"airline.toml no longer has the rank {', '.join(sorted(lost))}, which stored people hold")
    # The horizon belongs with the schedule, which only a re-planning run takes in.
    operation = replace(before, settings=replace(airline.settings, horizon=before.settings.horizon))
    changed = operation.settings != before.settings
    illegal = (changed or live.current.version == 1) and audit_operation(replace(operation, now=now))
    unfilled = live.current.version == 1 and _leaves_pairings_to_nobody(
        store.nights.listing(), replace(operation, now=now)
    )
    proposal = Proposal(operation, operation)
    if illegal or unfilled:
        proposal = made_legal(operation, apply_events(operation, (), now).operation, replace(limits, reconsider=True))
    if not (changed or illegal or proposal.crew_changes):
        return
    fault = "the published plan broke rules" if illegal else "the roster left seats empty"
    kind, why = ("settings", "airline.toml changed") if changed else ("repair", fault)
    try:
        live.commit(proposal, Cause(kind, "recrew", why))
    except Refused as error:
        raise RecrewError(f"{why}, and this could not be repaired: {error}") from error


def _leaves_pairings_to_nobody(listing: Listing | None, operation: Operation) -> bool:
    """Legs that the plan itself leaves open are no fault of the roster."""
    planned = {leg for pairing in listing.pairings.values() for leg, _ in pairing.legs} if listing else set()
    return any(leg.id in planned for leg in operation.open_legs_ahead())


def _planned(airline: Airline, options: ServiceOptions) -> tuple[Operation, list[Pairing]]:
    """The new plan, and a pool for the first nightly run."""
    warm_up(log.info)
    log.info("planning", legs=len(airline.legs))
    robust = airline.settings.nightly.robust
    result = plan(airline, PlanOptions(time_limit=options.plan_time_limit, robust=robust, keep_pool=True))
    return publish(airline, result.pairings), list(result.pool)


def _given(airline: Airline, path: Path, options: ServiceOptions) -> tuple[Operation, Listing | None]:
    """The plan that an airline flies is taken even if it breaks rules, unless it does not fit the airline at all."""
    pairings, rows = read_plan(path, airline, read_options(options.airline, "pairings")), None
    if options.roster:
        roster = read_roster(options.roster, airline, airline.people, pairings, read_options(options.airline, "roster"))
        pairings, rows = roster.pairings or pairings, roster.rows
        if roster.notes:
            # They quote the file, which may hold names.
            log.warning("the roster was read with remarks, which `recrew check` lists", remarks=len(roster.notes))
    violations = audit_plan(airline, pairings) if rows is None else audit_roster(airline, pairings, rows)
    if misfits := [str(fault) for fault in violations if fault.is_misfit]:
        raise InputError(f"the plan does not fit the airline: {listed(misfits, 3)}", path)
    for violation in violations:
        log.warning(f"the {'plan' if rows is None else 'roster'} breaks a rule", violation=str(violation))
    operation = publish(airline, pairings, rows)
    if operation.people and operation.open_legs:
        log.warning("the roster gives some legs to nobody", legs=listed(sorted(operation.open_legs), 10))
    return operation, None if rows is None else Listing.of(airline.people, pairings, rows)
