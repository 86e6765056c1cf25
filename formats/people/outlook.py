"""People near a rolling limit, and shortages of a rank: as JSON, in words and for spreadsheets. Times are UTC."""

from collections.abc import Iterable
from typing import Any

from ...model.rostering.outlook import NearLimit, Shortage
from ...model.times import HOUR, hours_and_minutes, stamp
from ..tables.rows import csv_text

_QUANTITIES = {"period": "flight duty", "duty": "duty", "flying": "flight time"}
_NEAR_LIMIT_FIELDS = ("person", "window", "at", "trip", "hours_allowed", "hours_left")
_SHORTAGE_FIELDS = ("base", "rank", "day", "seats", "free", "on_reserve", "short")


def near_limit_text(one: NearLimit) -> str:
    quantity, _, period = one.window.name.partition("_")
    left, limit = hours_and_minutes(one.window.left), f"{one.window.limit // HOUR} h"
    within = f"{limit} of {_QUANTITIES[quantity]} in {period.replace('calendar', 'the calendar').replace('_', ' ')}"
    if not one.trip:
        return f"{one.person} has {left} left of {within}"
    return f"{one.person} will have {left} left of {within} at {stamp(one.at)}, on {one.trip}"


def shortage_text(one: Shortage) -> str:
    return (
        f"{one.base} is short of {one.short} {one.rank} on {one.day}: "
        f"{one.seats} to seat, {one.free} free and {one.on_reserve} on reserve"
    )


def near_limit_to_json(one: NearLimit) -> dict[str, Any]:
    hours = one.window.limit // HOUR, round(one.window.left / HOUR, 2)
    values = one.person, one.window.name, stamp(one.at), one.trip, *hours
    return dict(zip(_NEAR_LIMIT_FIELDS, values)) | {"text": near_limit_text(one)}


def shortage_to_json(one: Shortage) -> dict[str, Any]:
    return {name: getattr(one, name) for name in _SHORTAGE_FIELDS} | {"day": str(one.day), "text": shortage_text(one)}


def near_limits_to_csv(found: Iterable[NearLimit]) -> str:
    return _csv(_NEAR_LIMIT_FIELDS, map(near_limit_to_json, found))


def shortages_to_csv(found: Iterable[Shortage]) -> str:
    return _csv(_SHORTAGE_FIELDS, map(shortage_to_json, found))


def _csv(fields: tuple[str, ...], records: Iterable[dict[str, Any]]) -> str:
    return csv_text(fields, ([record[name] for name in fields] for record in records))
