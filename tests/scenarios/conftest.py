from dataclasses import replace

import pytest

import recrew
from recrew.scenarios.generator import generate_airline
from recrew.scenarios.other_carriers import generate_rides
from recrew.scenarios.rosters import generate_roster


@pytest.fixture(scope="session")
def airline():
    return generate_airline(legs_per_day=20, days=3, seed=1)


@pytest.fixture(scope="session")
def published(airline):
    return recrew.publish(airline, recrew.plan(airline).pairings)


@pytest.fixture(scope="session")
def crewed(airline, published):
    """The same airline with rides, captains and first officers."""
    airline, roster = generate_roster(replace(airline, rides=generate_rides(airline)), published.plan())
    return recrew.publish(airline, published.plan(), roster)
