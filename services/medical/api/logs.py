"""Reading the injury and damage logs."""

from fastapi import APIRouter, Response

from services.medical.api.reading import Listed
from services.medical.domain.records import Damage, Injury
from shared.api.calls import Call
from shared.api.lists import Page
from shared.contracts.claims import ENTRUSTED

router = APIRouter(prefix="/v1", tags=["medical operations"])


@router.get("/injuries")
async def list_injuries(call: Call, listed: Listed, response: Response) -> Page[Injury]:
    """`personal` is null but for whoever entered it, and for the approvers and finance staff of that office."""
    response.headers["Cache-Control"] = "no-store"
    page = await listed.page(Injury)
    entrusted = not ENTRUSTED.isdisjoint(call.caller.roles)
    items = [each if each.is_open_to(call.caller, entrusted) else each.for_others() for each in page.items]
    return Page(items=items, next=page.next)


@router.get("/damage")
async def list_damage(listed: Listed) -> Page[Damage]:
    """With the claims that others have logged under your office's assignments."""
    return await listed.page(Damage)
