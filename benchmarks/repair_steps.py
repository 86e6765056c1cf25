"""The parts of benchmarks/repair.py that time single calls of `repair`. Each yields the rows of a table."""

import time
from argparse import Namespace
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby, islice
from random import Random
from statistics import mean, median

from study_tools import kept_plan

from recrew.formats import read_airline, read_events, read_plan, write_airline
from recrew.model import Airline, Event, Operation, Pairing, Proposal, audit_plan, figures, publish
from recrew.model.times import DAY
from recrew.repair import Limits, Memory, repair, warm_up
from recrew.scenarios.generator import generate_airline

Run = tuple[float, Proposal]


def load(options: Namespace, name: str) -> tuple[Airline, list[Pairing]]:
    folder = options.shared / "airlines" / name
    return read_airline(folder), read_plan(folder / "plan.json")


def timed(operation: Operation, events: list[Event], memory: Memory | None, policy: str = "optimize") -> Run:
    warm_up()
    started = time.perf_counter()
    proposal = repair(operation, events, events[0].at, Limits(policy), memory)
    return time.perf_counter() - started, proposal


def delays(operation: Operation, minutes: tuple[int, int]) -> Iterator[Event]:
    """Seeded delays of legs in the first two days, each known an hour ahead."""
    random, first = Random(0), min(leg.departure for leg in operation.legs.values())
    legs = [leg for leg in operation.legs.values() if leg.departure < first + 2 * DAY and not leg.is_ride]
    for leg in random.sample(legs, len(legs)):
        yield Event(leg.id, leg.departure - 60, "delay", leg.id, departure=leg.departure + random.randint(*minutes))


def breaking(operations: list[Operation], count: int) -> list[Event]:
    """Delays that break a pairing in each of these operations."""
    found = (
        event
        for event in delays(operations[0], (30, 180))
        if all(repair(operation, [event], event.at, Limits("cut")).broken for operation in operations)
    )
    return list(islice(found, count))


def each_alone(operation: Operation, events: list[Event], policy: str = "optimize") -> Iterator[Run]:
    """With the arrays already built, as in a running service."""
    memory = Memory()
    timed(operation, events[:1], memory, "cut")
    return (timed(operation, [event], memory, policy) for event in events)


def percentile(seconds: list[float], share: float) -> float:
    return sorted(seconds)[int(len(seconds) * share)]


def quiet(options: Namespace) -> Iterator[str]:
    yield "Airline|Legs|Steps|Median ms|95th ms"
    for name in options.airlines or ["gerad-1", "gerad-7", "envoy-2015", "southwest-2026"]:
        operation = publish(*load(options, name))
        yield f"{name}|{len(operation.legs):,}|{quiet_steps(operation, 25 * options.delays)}"


def quiet_steps(operation: Operation, count: int) -> str:
    """Short delays, one after another. Those that break something are left out."""
    seconds = []
    for event in sorted(islice(delays(operation, (1, 10)), count), key=lambda event: event.at):
        if not repair(operation, [event], event.at, Limits("cut")).broken:
            spent, proposal = timed(operation, [event], None)
            operation = proposal.after
            seconds += [1000 * spent] * (not proposal.solved)
    return f"{len(seconds)}|{median(seconds):.1f}|{percentile(seconds, 0.95):.1f}"


def warm(options: Namespace) -> Iterator[str]:
    yield "Airline|Memory|Solved steps|Median s|Their sum s|Recovery cost"
    for name in options.airlines or ["gerad-5", "virgin-2015", "airtran-2008"]:
        airline, plan = load(options, name)
        events = read_events(options.shared / "airlines" / name / "events.jsonl")
        for memory in (Memory(), None):
            operation, seconds = publish(airline, plan), []
            for _, batch in groupby(events, key=lambda event: event.at):
                spent, proposal = timed(operation, list(batch), memory)
                operation = proposal.after
                seconds += [spent] * proposal.solved
            yield (
                f"{name}|{'kept' if memory else 'none'}|{len(seconds)}|{median(seconds):.3f}|{sum(seconds):.1f}"
                f"|{figures(operation).recovery_cost:,.0f}"
            )


def scale(options: Namespace) -> Iterator[str]:
    yield "Legs a day|Delays|Median s|95th s|Median against the first"
    medians = []
    for size in options.sizes:
        airline, folder = generate_airline(legs_per_day=size, days=3), options.plans / f"generated-{size}"
        write_airline(airline, folder)
        operation = publish(airline, read_plan(kept_plan(folder, options.plans)))
        seconds = [spent for spent, _ in each_alone(operation, breaking([operation], options.delays))]
        medians.append(median(seconds))
        ratio = medians[-1] / medians[0]
        yield f"{size:,}|{len(seconds)}|{medians[-1]:.3f}|{percentile(seconds, 0.95):.3f}|{ratio:.2f}"


def regulations(options: Namespace) -> Iterator[str]:
    """The airline is planned under easa, and keeps those pairings that are legal under all three."""
    yield "Airline|Regulation|Delays|Median s|Mean s|Mean against none|Legs left open in the plan"
    for name in options.airlines or ["virgin-2015", "envoy-2015"]:
        loaded = read_airline(options.shared / "airlines" / name)
        airlines = {regulation: under(loaded, regulation) for regulation in ("none", "far117", "easa")}
        write_airline(airlines["easa"], folder := options.plans / f"{name}-easa")
        plan = read_plan(kept_plan(folder, options.plans))
        while illegal := refused(airlines.values(), plan):
            plan = [pairing for pairing in plan if pairing.id not in illegal]
        operations = [publish(airline, plan) for airline in airlines.values()]
        events = breaking(operations, options.delays)
        # Taking turns spreads any noise of the machine over all three.
        turns = zip(*(each_alone(operation, events) for operation in operations))
        seconds = list(zip(*([spent for spent, _ in turn] for turn in turns)))
        for regulation, spent in zip(airlines, seconds):
            yield (
                f"{name}|{regulation}|{len(spent)}|{median(spent):.3f}|{mean(spent):.3f}"
                f"|{mean(spent) / mean(seconds[0]):.2f}|{len(operations[0].open_legs)}"
            )


def refused(airlines: Iterable[Airline], plan: list[Pairing]) -> set[str]:
    named = {fault.pairing for airline in airlines for fault in audit_plan(airline, plan)}
    return named & {pairing.id for pairing in plan}


def under(airline: Airline, regulation: str) -> Airline:
    settings = airline.settings
    return replace(airline, settings=replace(settings, rules=replace(settings.rules, regulation=regulation)))
