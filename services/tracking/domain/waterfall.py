"""Where a request's time went, read from its history. An office notes a step in the transaction that receives it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from shared.contracts.requests import WaitingFor

HANDED_ON = {"request.placed", "request.forwarded", "request.unable_here", "request.retrieved"}
SETTLED = {"request.filled", "request.closed", "request.cancelled", "request.unable", "request.merged"}
WAITS: dict[str, WaitingFor] = {
    "request.approval_due": "commander",
    "request.held": "officer",
    "request.answered": "officer",
    "request.question": "requester",
    "request.substitute_offered": "requester",
    "request.asked": "provider",
    "request.spend_due": "spend_approval",
    "request.referred": "mission_approval",
    "mission.proposed": "mission_approval",
    "request.waiting": "stock",
}
# These are noted for another office, or by another service, so they say nothing of who holds the request.
FROM_ELSEWHERE = {"request.placed", "request.retrieved", "request.answered", "request.cancelled", "request.merged"}
FROM_ELSEWHERE |= {"mission.proposed"}


@dataclass
class Stretch:
    kind: Literal["queue", "office"]
    office: str | None  # For a queue, the office that it led to: unknown until the request gets there.
    start: datetime
    end: datetime | None = None
    waiting_for: WaitingFor | None = None


def stretches(steps: Iterable[tuple[str, str, datetime]]) -> list[Stretch]:
    """Each step is a type, an office and a time, oldest first. There are no gaps, but for while it was settled."""
    found: list[Stretch] = []
    holder: str | None = None

    def begin(kind: Literal["queue", "office"], at: datetime, waiting_for: WaitingFor | None = None) -> None:
        if found and not found[-1].end:
            last = found[-1]
            if (last.kind, last.office, last.waiting_for) == (kind, holder, waiting_for):
                return
            last.end = at
            if last.kind == kind and last.office == holder and last.start == at:  # It only passed through that state.
                found.pop()
        found.append(Stretch(kind, holder, at, waiting_for=waiting_for))

    for type, office, at in steps:
        under_way = bool(found) and not found[-1].end
        if type in ("request.placed", "request.reopened"):
            if under_way and type == "request.placed":  # Dated late, by a clock that runs fast.
                continue
        elif not (type in HANDED_ON or type in SETTLED or type in WAITS) or (found and not under_way):
            continue
        if type not in FROM_ELSEWHERE and (office != holder or not under_way):
            if under_way and found[-1].kind == "queue":
                found[-1].office = office
            holder = office
            begin("office", at)
        if type in HANDED_ON:
            holder = None
            begin("queue", at)
        elif type in WAITS and holder:
            begin("office", at, WAITS[type])
        elif type in SETTLED and found:
            found[-1].end = at
    return found
