"""Driving the nightly run of a daemon on the shuttle airline."""

from daemon_process import until

from recrew.model import Nightly
from recrew.model.times import DAY
from shuttle_airline import moment

SETTINGS = Nightly(published_window=DAY, keep_history=60, time_limit=30)


def finished(daemon, number):
    def run():
        reply = daemon.http.get(f"/v1/replans/{number}").json()
        return reply.get("state") in ("done", "failed") and reply

    return until(run)


def replanned(daemon):
    return finished(daemon, daemon.post("replan", who="Ana").json()["number"])


def clock_to(daemon, clock, day):
    """By way of news that changes nothing."""
    leg = f"B2.{day}" if day > 1 else "B2"
    daemon.send({"type": "delay", "leg": leg, "minutes": 0, "at": moment(clock, day)})
