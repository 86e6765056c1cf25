"""Routes by which a controller changes the plan. Those that make a version answer with it."""

from typing import Annotated, Literal

from fastapi import APIRouter, Request, Response
from pydantic import Field

from ...formats.values import MOST_MONEY
from ..ids import spelled, spelled_crew
from ..monitoring.logs import log
from ..repairs.approval import Approval
from ..service import Service
from .context import MOST_NUMBER, Number, Running, caller
from .replies import problems, reply
from .signed import Name, Signed, signature, stored

router = APIRouter(tags=["acting"], responses=problems({409: "Refused, with the reason"}))

_Version = Annotated[int | None, Field(ge=1, le=MOST_NUMBER, description="Refuse unless this is the current version")]


class Choice(Signed):
    option: int = Field(default=0, ge=0, le=100)


class Undo(Signed):
    version: _Version = None


class Move(Signed):
    legs: list[Name] = Field(min_length=1, max_length=50)
    pairing: Name
    role: Literal["operate", "deadhead"] = "operate"
    version: _Version = None


class LegPin(Signed):
    pairing: Name | None = Field(default=None, description="By default, the crew that operates the leg")


class Mode(Signed):
    mode: Literal["auto", "approve"]
    apply_below: float = Field(default=0, ge=0, le=MOST_MONEY, description="Cheaper repairs need no approval")


@router.post("/proposals/{proposal_id}/accept")
def accept(proposal_id: str, request: Request, service: Running, body: Choice | None = None) -> Response:
    """Apply one of the proposal's options. A stale proposal is refused, and another takes its place."""
    body = body or Choice()
    return stored(service, service.offers.accept(proposal_id, body.option, *signature(request, body)))


@router.post("/proposals/{proposal_id}/reject")
def reject(proposal_id: str, request: Request, service: Running, body: Signed | None = None) -> Response:
    """Do without the repair: the broken pairings stay cut short, and their legs open."""
    return stored(service, service.offers.reject(proposal_id, *signature(request, body)))


@router.post("/undo")
def undo(request: Request, service: Running, body: Undo | None = None) -> Response:
    """Make a new version with the crews, holds and pins from before the latest one. Its events remain facts."""
    return stored(service, service.edits.undo(body.version if body else None, *signature(request, body)))


@router.post("/moves")
def move(request: Request, service: Running, body: Move) -> Response:
    """Give legs to a crew, if the result passes the audit."""
    who, why = signature(request, body)
    legs, crew = [_leg(service, leg) for leg in body.legs], _crew(service, body.pairing)
    return stored(service, service.edits.move(legs, crew, body.role == "operate", who, why, body.version))


@router.get("/pins")
def get_pins(service: Running) -> Response:
    operation = service.live.current.operation
    return reply({"pairings": sorted(operation.pinned_pairings), "legs": dict(operation.pinned_legs)})


@router.put("/pins/pairings/{pairing_id:path}")
def pin_pairing(pairing_id: str, request: Request, service: Running, body: Signed | None = None) -> Response:
    """Keep repairs from changing a pairing."""
    return stored(service, service.edits.pin_pairing(_crew(service, pairing_id), True, *signature(request, body)))


@router.delete("/pins/pairings/{pairing_id:path}")
def unpin_pairing(pairing_id: str, request: Request, service: Running, body: Signed | None = None) -> Response:
    return stored(service, service.edits.pin_pairing(_crew(service, pairing_id), False, *signature(request, body)))


@router.put("/pins/legs/{leg_id:path}")
def pin_leg(leg_id: str, request: Request, service: Running, body: LegPin | None = None) -> Response:
    """Keep a leg with a crew."""
    crew = _crew(service, body.pairing) if body and body.pairing else None
    return stored(service, service.edits.pin_leg(_leg(service, leg_id), crew, True, *signature(request, body)))


@router.delete("/pins/legs/{leg_id:path}")
def unpin_leg(leg_id: str, request: Request, service: Running, body: Signed | None = None) -> Response:
    return stored(service, service.edits.pin_leg(_leg(service, leg_id), None, False, *signature(request, body)))


@router.put("/mode")
def set_mode(request: Request, service: Running, body: Mode) -> Response:
    """Switch between applying repairs and proposing them, until the next restart."""
    service.offers.approval = Approval(body.mode, body.apply_below)
    log.info("mode set", mode=body.mode, apply_below=body.apply_below, who=caller(request, body.who), why=body.why)
    service.wake()
    return reply({"mode": body.mode, "apply_below": body.apply_below})


@router.post("/reconsider", status_code=202)
def reconsider(service: Running) -> Response:
    """Look again at open legs and stranded crews. A better answer comes as a repair, or as a proposal."""
    service.worker.reconsider()
    service.wake()
    return reply({"version": service.live.current.version}, 202)


@router.post("/replan", status_code=202)
def replan(request: Request, service: Running, body: Signed | None = None) -> Response:
    """Start the nightly run now, with the schedule and crew list in the airline's folder, and the served roster."""
    number = service.store.nights.request(signature(request, body)[0])
    return reply(service.store.nights.run(number), 202, {"Location": f"/v1/replans/{number}"})


@router.get("/replans/{number}")
def get_replan(number: Number, service: Running) -> Response:
    """Whether a run is waiting, running, done or failed, and its result."""
    return reply(service.store.nights.run(number))


def _leg(service: Service, id: str) -> str:
    return spelled(id, service.live.current.operation.legs)


def _crew(service: Service, id: str) -> str:
    return spelled_crew(id, service.live.current.operation)
