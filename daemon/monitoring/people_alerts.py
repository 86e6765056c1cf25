"""Alerts of what is coming for people: pairings that have nobody, rolling limits, and shortages of a rank."""

from collections.abc import Iterator

from ...formats.people.outlook import near_limit_text, shortage_text
from ...model import Operation
from ...model.rostering.outlook import NearLimit
from ...model.rostering.unseated import release_time, unseated
from ...model.times import DAY, HOUR, stamp
from .alerts import Alert
from .outlook import Outlook

_SOON = 2 * DAY


def people_alerts(operation: Operation, outlook: Outlook) -> Iterator[Alert]:
    now = operation.now
    for pairing in unseated(operation):
        report, last = pairing.duties[0].report, release_time(operation, pairing)
        severity = "critical" if last <= now else "warning" if report - now <= DAY else "notice"
        text = (
            f"{pairing.id} reports at {stamp(report)} and has nobody. From {stamp(last)} its legs are left to repairs"
        )
        yield Alert("unseated", severity, report, text, pairing=pairing.id)
    tightest: dict[str, NearLimit] = {}
    for one in sorted(outlook.near_limits, key=lambda one: one.window.left):
        if one.at - now <= _SOON:
            tightest.setdefault(one.person, one)
    for one in tightest.values():
        severity = "warning" if one.trip and one.window.left <= HOUR else "notice"
        # With no trip there is nothing to do by any time, so it must not come before what is urgent.
        due = one.at if one.trip else outlook.now + _SOON
        yield Alert("rolling_limit", severity, due, near_limit_text(one), pairing=one.trip, subject=one.person)
    for one in outlook.shortages:
        severity, subject = (
            "warning" if one.first_report - now <= _SOON else "notice",
            f"{one.base}:{one.rank}:{one.day}",
        )
        yield Alert("shortage", severity, one.first_report, shortage_text(one), subject=subject)
