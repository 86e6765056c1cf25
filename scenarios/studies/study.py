"""What a study is to do."""

from dataclasses import dataclass, replace
from hashlib import sha256
from importlib.metadata import version

from ...formats.settings.custom_rules import RuleInFile
from ...formats.values import parse_number
from ...model import InputError
from ..disruptions import Scenario
from .variants import Variant

MOST_RUNS = 100_000

_RESULT_FORMAT = 2
"""Raise it when a result gains a figure, so that older journals are not resumed."""


@dataclass(frozen=True)
class Study:
    """Run N meets every variant with the same draws, which depend on `seed` and N alone."""

    scenario: Scenario
    variants: tuple[Variant, ...]
    runs: int = 100
    seed: int = 0
    saved_runs: frozenset[int] = frozenset()
    """Runs, from 1, whose events and trace are kept."""
    max_runs: int | None = None
    """Variants that may still be the cheapest get more draws, up to this many. None means `runs`."""
    on_call_price: float | None = None
    """Of one whole crew on call for a day. None means four hours of `pay_per_hour`. No repair knows of it."""

    def __post_init__(self) -> None:
        if self.max_runs is not None and self.max_runs < self.runs:
            raise InputError(f"a study that starts with {self.runs:,} runs cannot stop at {self.max_runs:,}")
        if self.runs < 1:
            raise InputError("a study needs at least one run")
        if self.on_call_price is not None:
            parse_number(self.on_call_price, "the price of a crew on call")

    def stages(self) -> list[int]:
        """The numbers of runs at which the variants are compared. Each is twice the one before."""
        stages, most = [self.runs], (self.max_runs or 0) if len(self.variants) > 1 else 0
        while stages[-1] < most:
            stages.append(min(2 * stages[-1], most))
        return stages

    def with_rules_as_they_are(self) -> "Study":
        """Each custom rule carries its code, so that no worker runs an older copy of the file, or needs one."""

        def pinned(variant: Variant) -> Variant:
            settings = variant.operation.settings
            rules = tuple(rule.pinned() if isinstance(rule, RuleInFile) else rule for rule in settings.custom_rules)
            return replace(
                variant, operation=replace(variant.operation, settings=replace(settings, custom_rules=rules))
            )

        return replace(self, variants=tuple(map(pinned, self.variants)))

    def fingerprint(self, variant: Variant) -> str:
        """Differs if anything does on which a run of the variant depends."""
        operation = variant.operation
        rules = operation.settings.custom_rules
        parts = (
            (
                version("recrew"),
                _RESULT_FORMAT,
                self.seed,
                self.scenario.disruptions,
                self.scenario.day,
                variant.policy,
            ),
            replace(operation.settings, custom_rules=()),
            [(rule.function, rule.pinned().source) if isinstance(rule, RuleInFile) else rule for rule in rules],
            (*operation.legs.values(), *operation.pairings.values(), *operation.published.items()),
            ([leg.facts for leg in operation.legs.values() if leg.facts.reports], operation.closures),
            (operation.now, sorted(operation.unavailable), sorted(operation.pinned_pairings), operation.pinned_legs),
            (*operation.told.items(), *operation.calls.items()),
            [(one.id, one.rank, one.base, sorted(one.fleets), sorted(one.barred)) for one in operation.people.values()],
            (*operation.roster.items(), *operation.sick.items()),
        )
        return sha256(repr(parts).encode()).hexdigest()[:20]
