"""The optimizer's parameters. None of them bears on what is legal, or on what anything costs.

Money is given in *units*: about what is at stake in one leg, in the airline's own currency. Work is counted, not timed,
and its unit is about a second of one core. Pass a `Params` in `Limits` or `PlanOptions`, or read one from a file:

    [repair]
    work = 0.5

    [repair.solve.duals]
    method = "volume"
"""

import math
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from pathlib import Path
from typing import Literal, Self, get_args

from ..model import RecrewError

DualMethod = Literal["proximal", "volume", "simplex"]


def _value(default: float, least: float = 0, most: float = math.inf) -> float:
    return field(default=default, metadata={"range": (least, most)})


def _count(default: int, least: int = 1, most: int = 10**6) -> int:
    return field(default=default, metadata={"range": (least, most)})


@dataclass(frozen=True)
class _Group:
    def __post_init__(self) -> None:
        for one in fields(self):
            if "range" in one.metadata:
                value, (least, most) = getattr(self, one.name), one.metadata["range"]
                kinds, noun = ((int,), "a whole number") if one.type is int else ((int, float), "a number")
                if type(value) not in kinds or not least <= value <= most or value == math.inf:
                    limits = f"from {least:g} up" if most == math.inf else f"from {least:g} to {most:g}"
                    raise RecrewError(f"{one.name} must be {noun} {limits}, not {value!r}")

    def updated(self, values: Mapping[str, object], path: str = "") -> Self:
        """With these values, given as nested tables. All others stay as they are."""
        names, changes = [one.name for one in fields(self)], {}
        for name, value in values.items():
            if name not in names:
                raise RecrewError(f"there is no parameter {path}{name}; beside it are {', '.join(names)}")
            old = getattr(self, name)
            if is_dataclass(old) != isinstance(value, Mapping):
                raise RecrewError(f"{path}{name} must be {'a table' if is_dataclass(old) else 'one value'}")
            changes[name] = (
                old.updated(value, f"{path}{name}.")
                if isinstance(old, _Group) and isinstance(value, Mapping)
                else value
            )
        try:
            return replace(self, **changes)
        except RecrewError as error:
            raise RecrewError(f"{path}{error}") from None


@dataclass(frozen=True)
class PricingParams(_Group):
    labels: int = _count(400, least=20)
    """One search for one source makes at most so many."""
    proof_labels: int = _count(6400, least=20)
    """The same, when only a proof is left to find."""
    routes: int = _count(4, most=1000)
    """Of each named crew, in a round."""
    new_crew_routes: int = _count(8, most=1000)
    """Of one search for new crews."""
    overlap: int = _count(3)
    """No leg is in more of those than this."""
    routes_per_leg: float = _value(0.0, most=20)
    """New crews' searches are repeated until a round could have so many routes for each leg."""
    full_round_every: int = _count(4)
    """The other rounds leave out the sources that have not gained lately, and the seats that nobody has used."""
    sparse_day: int = _count(0, least=0)
    """With more legs a day than this, the other rounds price samples of the schedule. Zero means never."""


@dataclass(frozen=True)
class DualParams(_Group):
    method: DualMethod = "proximal"
    """`volume` is the Volume algorithm, with sifting for the exact LP once it stalls. `simplex` is sifting alone."""
    box: float = _value(1.0, least=0.01)
    """In one round a dual may grow by this share of itself, or of two units if that is more."""
    iterations: int = _count(12)
    """Of the proximal method in one round. The Volume algorithm takes twenty times as many."""
    sweeps: int = _count(5)
    """Of coordinate descent, in each iteration."""
    step: float = _value(0.25, least=1e-4)
    """Units by which a dual moves in one iteration, if its row is missed by one."""
    pressed: float = _value(0.3, most=1)
    """The step grows for a row that is missed in the same direction again, by this share of the worst."""
    growth: float = _value(1.3, least=1)
    """By this factor. Otherwise it shrinks by it."""
    longest_step: float = _value(30.0, least=1)
    """Against `step`."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.method not in get_args(DualMethod):
            raise RecrewError(f"method must be one of {', '.join(get_args(DualMethod))}, not {self.method!r}")


@dataclass(frozen=True)
class SolveParams(_Group):
    """The engine's. The defaults suit a repair."""

    pricing: PricingParams = PricingParams()
    duals: DualParams = DualParams()
    rounds: int = _count(200)
    """Of column generation, before the dive."""
    gap: float = _value(2e-3)
    """Units for each leg. A relaxation that can fall by no more than this is solved, unless it is to give a proof."""
    columns_per_leg: int = _count(8, least=2)
    """Beyond this the master forgets its worst."""
    dive_share: float = _value(0.15, least=0.001, most=0.5)
    """Of the fractional routes, what one step of the dive fixes."""
    dive_rounds: int = _count(4)
    """Of column generation, after each step."""
    mip_columns: int = _count(400, least=0)
    """In the first integer model. Each further one has twice as many. Zero leaves it out."""
    mip_nodes: int = _count(50)
    """Of branching, in each."""
    group_legs: int = _count(600, least=10)
    """In one neighbourhood of the improvement pass."""
    group_rounds: int = _count(16)
    """Of column generation for each."""


@dataclass(frozen=True)
class RepairParams(_Group):
    solve: SolveParams = SolveParams()
    work: float = _value(0.15)
    """For a cheap repair. Schedules with more than 5,000 legs ahead get somewhat more."""
    cheap: float = _value(10.0, least=0.01)
    """Units. Above this the work grows with the square root of the repair's cost."""
    most_boost: float = _value(4.0, least=1)
    """Up to this factor."""
    work_per_crew: float = _value(0.07)
    """What each broken crew adds, in a storm."""
    dive_work: float = _value(2.0)
    """The least that a dive gets, against what its relaxation took."""
    work_for_gap: float = _value(0.5)
    """For the integer model, once the stages have ended `wide_gap` above their relaxation. A narrower gap gets less."""
    wide_gap: float = _value(5.0, least=0.01)
    """Units."""
    restarts: int = _count(6, least=0)
    """The most searches after the first, each round the legs that are still open."""
    restart_work: float = _value(0.6, most=0.99)
    """The share of a first search's work that each gets."""
    part_above: float = _value(20.0)
    """Units. A cheaper repair keeps people who share a trip together, unless every crew is free. It is a quarter of
    that where the news broke one person's trip and not a colleague's."""
    parting: float = _value(4.0)
    """Units that each change to a crew must then save, unless every crew is free."""
    work_per_second: float = _value(0.8, least=0.01)
    """Of the deadline. It is the most work that a repair plans for, so that the clock seldom decides."""
    first_crews: int = _count(12)
    """Freed after the first stage, beside one for each broken crew."""
    most_crews: int = _count(40)
    """But for no more than this many. Such a storm leaves half of its work to later searches."""
    widening: float = _value(2.5, least=1)
    """Each later stage frees so many times more."""
    stages: float = _value(4.0, least=1)
    """But it widens only while the work that is left would pay for so many stages like the last."""
    open_bonus: float = _value(8.0)
    """Units. The least by which an open leg's dual counts as above the usual, in the choice of crews."""
    hottest: int = _count(4)
    """The legs with the highest duals, to and from which crews may deadhead."""
    seat_hours: int = _count(8, least=0)
    """Those deadheads are within so many hours of them."""
    inside: int = _count(4, least=0)
    """Changed crews that are priced on every leg, to find whose legs they would gain from."""
    retried: int = _count(4, least=0)
    """Legs that earlier repairs left open, and that each repair tries again."""
    like_reserves: int = _count(3)
    """People on reserve of one base, rank and shift that a repair may call. A storm gets more."""
    shortlist: float = _value(2.5, least=1)
    """Crews that are priced for each one that is freed."""
    whole: float = _value(30.0)
    """Every crew is freed once the work that is left would pay for pricing them all so many times."""
    holds: int = _count(12, least=0)
    """New hold options in a stage. A storm gets more."""
    repeat_call: float = _value(0.5)
    """With `tell_ahead`: what the search adds for a call that is due at once, as a share of `change`, times the square
    of the calls that the crew has had. From five calls it rises faster."""
    usual_dual: float = _value(0.5, most=2)
    """The share of its pay at which a leg's dual starts."""
    own_dual: float = _value(0.8, most=2)
    """The same, for what a leg is worth to its own crew, which is yet to be freed."""
    other_dual: float = _value(0.3, most=2)
    """The same, for what it is worth to a crew that would take it over."""


_FOR_PLANNING = SolveParams(
    PricingParams(labels=800, new_crew_routes=40, overlap=10, routes_per_leg=1.0, full_round_every=8, sparse_day=80),
    DualParams(box=0.25, iterations=6, sweeps=6, step=0.03, pressed=0.9),
    rounds=36,
    gap=2e-4,
    columns_per_leg=7,
    dive_share=0.07,
    dive_rounds=2,
    mip_columns=600,
    mip_nodes=30,
)


@dataclass(frozen=True)
class PlanningParams(_Group):
    solve: SolveParams = _FOR_PLANNING
    work: float = _value(2.0)
    """Of the improvement pass, at an `effort` of 1."""
    work_per_leg: float = _value(2e-4)
    """What each leg adds to that."""
    near_enough: float = _value(1.5e-3)
    """A plan that is within this share of its relaxation is left alone."""


_FOR_ROSTERING = SolveParams(
    PricingParams(routes=2),
    DualParams(box=0.5, iterations=8, sweeps=5, step=0.1, pressed=0.9),
    rounds=30,
    gap=2e-3,
    dive_share=0.15,
    dive_rounds=3,
    group_legs=120,
    group_rounds=12,
)


@dataclass(frozen=True)
class RosteringParams(_Group):
    """Here a seat takes the place of a leg."""

    solve: SolveParams = _FOR_ROSTERING
    work: float = _value(4.0)
    """Of the improvement pass, for each 1,000 seats."""
    history: float = _value(0.1, most=1)
    """What an hour flown in the four weeks before counts for in spreading the flying, against an hour ahead."""


@dataclass(frozen=True)
class Params(_Group):
    repair: RepairParams = RepairParams()
    planning: PlanningParams = PlanningParams()
    """Also for the nightly run and for repeating timetables."""
    rostering: RosteringParams = RosteringParams()

    @classmethod
    def from_file(cls, path: str | Path) -> "Params":
        """A TOML file, which may leave out any value."""
        try:
            return cls().updated(tomllib.loads(Path(path).read_text(encoding="utf-8-sig")))
        except OSError as error:
            raise RecrewError(f"{path}: {error.strerror}") from None
        except (tomllib.TOMLDecodeError, UnicodeDecodeError, RecursionError, RecrewError) as error:
            raise RecrewError(f"{path}: {error}") from None
