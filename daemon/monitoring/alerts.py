"""What needs a controller as time passes, whether or not any event comes."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

from ...model import Extension, Leg, Margin, Operation, Pairing, is_stranded, margins
from ...model.closures import closure_at
from ...model.extensions import extensions
from ...model.times import HOUR, hours_and_minutes, stamp
from .logs import log

OPEN_LEG_WARNING = 6 * HOUR
LIMIT_MARGIN = 30
LIMIT_LOOKAHEAD = 3 * HOUR
_DUTY_LIMITS = ("max_duty", "flight_duty_period", "max_flying", "flight_time")
_CRITICAL_MARGIN = 10
_MOST_LOGGED = 50

Kind = Literal[
    "open_leg",
    "near_limit",
    "extension",
    "over_limit",
    "report_due",
    "closure",
    "stranded",
    "decision",
    "call_overdue",
    "unseated",
    "rolling_limit",
    "shortage",
]
Severity = Literal["notice", "warning", "critical"]


@dataclass(frozen=True)
class Alert:
    kind: Kind
    severity: Severity
    act_by: int
    text: str
    leg: str = ""
    pairing: str = ""
    proposal: str = ""
    call: int | None = None
    subject: str = ""
    """What it is about, where that is no leg or pairing: a person, or a base, rank and day."""

    @property
    def id(self) -> str:
        return f"{self.kind}:{self.subject or self.call or self.proposal or self.pairing or self.leg}"


class Alerts:
    """Kept up to date by `refresh`, so that reading them costs nothing. The least time left comes first."""

    def __init__(self) -> None:
        self.standing: list[Alert] = []
        self.revision = 0
        # Margins are slow to work out, so each crew's are kept with the facts that they follow from.
        self._measured: dict[str, tuple[object, list[Alert]]] = {}

    def refresh(self, operation: Operation, now: int, others: Iterable[Alert] = ()) -> None:
        known = {(alert.id, alert.severity) for alert in self.standing}
        alerts = sorted([*self._alerts_of(replace(operation, now=now)), *others], key=lambda one: (one.act_by, one.id))
        news = [alert for alert in alerts if alert.severity != "notice" and (alert.id, alert.severity) not in known]
        for alert in news[:_MOST_LOGGED]:
            log.warning("alert", kind=alert.kind, severity=alert.severity, text=alert.text)
        if len(news) > _MOST_LOGGED:
            log.warning("more alerts", count=len(news) - _MOST_LOGGED)
        self.revision += alerts != self.standing
        self.standing = alerts

    def _alerts_of(self, operation: Operation) -> list[Alert]:
        alerts, measured, now = [*_open_legs(operation), *_bound_for_closures(operation)], {}, operation.now
        for crew, pairing in operation.pairings.items():
            if not pairing.duties or pairing.duties[-1].release + operation.settings.rules.min_rest <= now:
                continue
            alerts += _stranded(operation, pairing)
            if pairing.duties[0].report - LIMIT_LOOKAHEAD > now:
                continue
            legs, ahead = [operation.legs[leg] for leg, _ in pairing.legs], _legs_soon(operation, pairing)
            progress = [(leg.departure <= now, leg.arrival <= now) for leg in legs]
            facts = pairing, legs, ahead, progress, sum(duty.report <= now for duty in pairing.duties)
            if (known := self._measured.get(crew)) is None or known[0] != facts:
                known = facts, [*_near_limit(operation, pairing, ahead), *_past_limit(operation, pairing)]
            measured[crew] = known
            alerts += known[1]
        self._measured = measured
        return alerts


def _name(leg: Leg) -> str:
    return f"{leg.flight or leg.id} {leg.origin}-{leg.destination}"


def _open_legs(operation: Operation) -> Iterator[Alert]:
    """One whose time has passed stays until news cancels it, retimes it, or says that it has left."""
    settings = operation.settings
    last_call = settings.recovery.notice + settings.rules.report
    for leg in (operation.legs[leg_id] for leg_id in operation.open_legs):
        left, when = leg.departure - operation.now, stamp(leg.departure)
        severity = "critical" if left <= last_call else "warning" if left <= OPEN_LEG_WARNING else "notice"
        if left > 0:
            yield Alert("open_leg", severity, leg.departure, f"{_name(leg)} leaves at {when} and has no crew", leg.id)
        elif not leg.actual:
            text = f"{_name(leg)} was to leave at {when} and has no crew: delay it, cancel it, or report that it left"
            yield Alert("open_leg", severity, leg.departure, text, leg.id)


def _bound_for_closures(operation: Operation) -> Iterator[Alert]:
    """Flights on the ground wait by themselves, so these are in the air."""
    if not (closures := operation.closures_in_force()):
        return
    for leg in operation.legs.values():
        is_flying = leg.arrival > operation.now and not leg.cancelled and leg.id not in operation.open_legs
        if is_flying and (closure := closure_at(closures, leg.destination, leg.arrival)):
            text = (
                f"{_name(leg)} is to land at {stamp(leg.arrival)}, and the airport is closed until {stamp(closure.end)}"
            )
            yield Alert("closure", "critical", leg.arrival, text, leg.id)


def _legs_soon(operation: Operation, pairing: Pairing) -> list[str]:
    now = operation.now
    near = (duty for duty in pairing.duties if duty.report - LIMIT_LOOKAHEAD <= now < duty.release)
    return [leg for duty in near for leg, _ in duty.legs if operation.legs[leg].departure > now]


def _next_limit(margin: Margin) -> float:
    """The basic limit, or once that is passed, the end of the extension."""
    return margin.basic_limit if margin.actual <= margin.basic_limit else margin.limit


def _near_limit(operation: Operation, pairing: Pairing, ahead: list[str]) -> Iterator[Alert]:
    readings = margins(operation, pairing) if ahead else ()
    limits = (margin for margin in readings if margin.leg in ahead and margin.rule in _DUTY_LIMITS)
    tightest = min(limits, key=lambda margin: _next_limit(margin) - margin.actual, default=None)
    if tightest and (slack := _next_limit(tightest) - tightest.actual) <= LIMIT_MARGIN:
        leg, rule, limit = operation.legs[tightest.leg], tightest.rule.replace("_", " "), tightest.basic_limit
        extension = f" and an extension of {hours_and_minutes(tightest.extension)}" * (_next_limit(tightest) > limit)
        text = (
            f"{pairing.id} is {slack:.0f} min from its limit on {leg.flight or leg.id}: "
            f"{hours_and_minutes(tightest.actual)} of {hours_and_minutes(limit)}{extension} ({rule})"
        )
        # Where an extension is still to be had, passing the limit does not yet cost the leg its crew.
        severity = "critical" if tightest.slack <= _CRITICAL_MARGIN else "warning"
        yield Alert("near_limit", severity, leg.departure, text, leg.id, pairing.id)


def _past_limit(operation: Operation, pairing: Pairing) -> Iterator[Alert]:
    by_kind: dict[Kind, list[Extension]] = {}
    for extension in extensions(operation, pairing):
        leg, now = operation.legs[extension.leg], operation.now
        kind = "extension" if leg.departure > now else "over_limit" if leg.arrival > now else "report_due"
        if kind != "report_due" or extension.report:
            by_kind.setdefault(kind, []).append(extension)
    for kind, found in by_kind.items():
        leg, text = operation.legs[found[0].leg], " ".join(extension.summary for extension in found)
        if kind == "extension":
            legs = (operation.legs[name] for one in found for name in (one.first_leg, one.leg))
            due = min(other.departure for other in legs if other.departure > operation.now)
            severity = "warning" if any(one.needs_agreement for one in found) else "notice"
            yield Alert(kind, severity, due, text, leg.id, pairing.id)
        elif kind == "over_limit":
            severity = "critical" if any(one.minutes > one.allowed for one in found) else "warning"
            yield Alert(kind, severity, leg.arrival, f"In the air: {text}", leg.id, pairing.id)
        else:
            yield Alert(kind, "notice", pairing.duties[-1].release, text, leg.id, pairing.id)


def _stranded(operation: Operation, pairing: Pairing) -> Iterator[Alert]:
    if is_stranded(operation, pairing):
        text = f"{pairing.id} ends at {pairing.end_station(operation.legs)}, away from its base {pairing.base}"
        yield Alert("stranded", "warning", pairing.duties[-1].release, text, pairing=pairing.id)
