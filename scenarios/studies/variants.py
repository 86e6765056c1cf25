"""The things that a study compares: plans, policies and settings."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import prod
from typing import TYPE_CHECKING, Any

from ...formats import settings_from_dict, settings_to_dict
from ...formats.settings.keys import KEYS
from ...formats.values import located, shown, suggestion
from ...model import InputError, Operation, Settings
from ...model.costs import commitment_to, operation_bill
from ...model.times import LONG_AGO
from .reserve_levels import RESERVE_KEYS, with_reserves

if TYPE_CHECKING:
    from ...repair.limits import Policy

MOST_VARIANTS = 64

_SWEPT_TABLES = ("bases", "rules", "costs", "recovery")


@dataclass(frozen=True)
class Variant:
    name: str
    operation: Operation
    policy: "Policy" = "optimize"
    position: tuple[int, ...] = ()
    """Its level in each respect in which variants differ. Neighbours are one level apart in one of them."""


@dataclass(frozen=True)
class Sweep:
    """Values to try for one key of airline.toml, or for `extra_reserves`."""

    key: str
    values: tuple[Any, ...]

    @classmethod
    def parse(cls, text: str) -> "Sweep":
        """From KEY=VALUE,VALUE. A key such as `max_hold` needs no table, and one of a base applies to all bases."""
        key, _, values = text.partition("=")
        words = [word.strip() for word in values.split(",")]
        if not all(words):
            raise InputError(f"a setting is written KEY=VALUE or KEY=VALUE,VALUE,..., not {shown(text)}")
        return cls(key.strip(), tuple({repr(value): value for value in map(_toml_value, words)}.values()))

    def applied(self, settings: Settings, value: Any) -> Settings:
        tables = settings_to_dict(replace(settings, custom_rules=()))
        with located(f"the setting {self.key}"):
            for table in self._tables_in(tables):
                table[self.key.rpartition(".")[2]] = value
            return replace(settings_from_dict(tables), custom_rules=settings.custom_rules)

    def _tables_in(self, tables: dict[str, Any]) -> list[dict[str, Any]]:
        *place, name = self.key.split(".")
        homes = {key: table for table in _SWEPT_TABLES for key in KEYS[table] if key != "custom"}
        if name not in homes:
            raise InputError(f"a study cannot vary it; {suggestion(name, dict.fromkeys([*homes, *RESERVE_KEYS]))}")
        home, bases = homes[name], tables["bases"]
        if place in ([], [home]):
            return list(bases.values()) if home == "bases" else [tables[home]]
        if home == "bases" and place[:-1] in ([], [home]) and place[-1].upper() in bases:
            return [bases[place[-1].upper()]]
        raise InputError(f"write {name}, or {f'bases.{next(iter(bases))}' if home == 'bases' else home}.{name}")


def _toml_value(word: str) -> Any:
    try:
        return tomllib.loads(f"value = {word}")["value"]
    except (ValueError, RecursionError):
        return word


def make_variants(
    starts: Mapping[str, Operation], policies: Sequence["Policy"] = ("optimize",), sweeps: Sequence[Sweep] = ()
) -> list[Variant]:
    """Every combination, named by what sets it apart. The first is the one that the others are measured against."""
    policies = list(dict.fromkeys(policies))
    if (count := len(starts) * len(policies) * prod(len(sweep.values) for sweep in sweeps)) > MOST_VARIANTS:
        raise InputError(f"that makes {count:,} variants, and a study may have {MOST_VARIANTS}")
    if "pushback" in policies and any(operation.people for operation in starts.values()):
        raise InputError("the policy pushback knows only whole crews, so it cannot be used with a roster")
    variants = []
    for (number, start), values in product(enumerate(starts), product(*(sweep.values for sweep in sweeps))):
        choices = list(zip(sweeps, values))
        adjusted, levels = _adjusted(starts[start], choices), [_level(sweep, value) for sweep, value in choices]
        for place, policy in enumerate(policies):
            words = [start] * (len(starts) > 1) + [policy] * (len(policies) > 1)
            words += [f"{sweep.key}={str(value).lower()}" for sweep, value in choices]
            variants.append(Variant(", ".join(words) or policy, adjusted, policy, (number, *levels, place)))
    return variants


def _level(sweep: Sweep, value: Any) -> int:
    """Numbers count in order of size, and other values as they are written."""
    are_numbers = all(isinstance(one, int | float) for one in sweep.values)
    return (sorted(sweep.values) if are_numbers else sweep.values).index(value)


def _adjusted(operation: Operation, choices: Sequence[tuple[Sweep, Any]]) -> Operation:
    """Reserves come last, since their rows must be legal under the variant's rules."""
    reserves, settings = [], operation.settings
    for sweep, value in choices:
        if sweep.key.rpartition(".")[2] in RESERVE_KEYS:
            reserves.append((sweep.key, value))
        else:
            settings = sweep.applied(settings, value)
    if settings is not operation.settings:
        operation = _with_settings(operation, settings)
    for key, value in reserves:
        with located(f"the setting {key}"):
            operation = with_reserves(operation, key, value)
    return operation


def _with_settings(operation: Operation, settings: Settings) -> Operation:
    """Until something has happened, the crews are promised what the new settings would pay them."""
    operation = replace(operation, settings=settings)
    if operation.now != LONG_AGO:
        return operation
    promises = {
        crew.id: commitment_to(crew, operation.legs, settings.costs)
        for crew in operation.plan()
        if crew.id in operation.published
    }
    operation = operation.evolve(published=promises)
    return replace(operation, published_cost=operation_bill(operation).total)
