"""Costs by incident, agency and kind: tracking's charges, with purchase orders and invoices laid over them."""

from collections.abc import AsyncIterator
from dataclasses import replace
from decimal import Decimal, localcontext

from fastapi import APIRouter
from pydantic import BaseModel, Field

from services.intake import rates
from services.logistics.archive import Billing, billings
from services.tracking.api.requests import MatchingRequests
from services.tracking.domain import costs
from services.tracking.domain.tracked import Tracked
from shared.api.calls import Call, Context, needs
from shared.api.lists import Name, Select, id_of
from shared.api.problems import Problem
from shared.contracts.fields import Cost
from shared.contracts.needs import Need
from shared.contracts.requests import Assignment, Request
from shared.wording import plain

router = APIRouter(prefix="/v1", tags=["procurement"], dependencies=needs("finance"))

MAX_REQUESTS, AT_A_TIME = 50_000, 100


class Sum(BaseModel):
    key: str
    name: str
    assignments: int = 0
    estimated: Cost = Decimal("0.00")
    actual: Cost = Decimal("0.00")
    unpriced: int = Field(default=0, description="Assignments that `estimated` leaves out.")
    not_final: int = Field(default=0, description="Assignments that `actual` leaves out.")

    def add(self, estimated: Decimal | None, actual: Decimal | None) -> None:
        with localcontext(prec=60):
            self.estimated += estimated or 0
            self.actual += actual or 0
        self.assignments += 1
        self.unpriced += estimated is None
        self.not_final += actual is None


class Costs(BaseModel):
    total: Sum
    by_incident: list[Sum]
    by_agency: list[Sum] = Field(description="Who provided it.")
    by_requester: list[Sum]
    by_kind: list[Sum]


def _figures(
    need: Need, it: Assignment, book: costs.RateBook, billing: Billing | None
) -> tuple[Decimal | None, Decimal | None]:
    if billing:
        return billing.ordered if not it.never_left else Decimal(0), billing.invoiced
    rate = book.rate_for(need, it)
    return costs.estimate(need, it, rate), costs.charge(it, rate).cost


def _headings(call: Context, need: Need, it: Assignment) -> dict[str, tuple[str, str]]:
    name, kinds = call.topology.name, call.topology.kinds
    return {
        "by_incident": (need.incident.id, f"{need.incident.name}, {need.incident.number}"),
        "by_agency": (plain(it.vendor), it.vendor) if it.vendor else (it.provider, name(it.provider)),
        "by_requester": (need.office, name(need.office)),
        "by_kind": (need.kind, kinds[need.kind].name) if need.kind in kinds else (plain(need.resource), need.resource),
    }


async def _requests(call: Context, ids: list[str]) -> AsyncIterator[Request]:
    """A few at a time, so that other calls are served in between."""
    for start in range(0, len(ids), AT_A_TIME):
        query = "SELECT data FROM requests WHERE id = ANY($1)"
        for row in await call.site.databases["tracking"].fetch(query, ids[start : start + AT_A_TIME]):
            if request := Tracked.model_validate_json(row["data"]).request:
                yield request


async def _filled(call: Context, select: Select) -> tuple[list[str], list[str], list[str]]:
    """The matching requests that have assignments, with their incidents and providers."""
    select = replace(select, columns="id, incident, providers", conditions=[*select.conditions, "providers <> '{}'"])
    rows = await call.site.databases["tracking"].fetch(select.sql(f"LIMIT {MAX_REQUESTS + 1}"), *select.arguments)
    if len(rows) > MAX_REQUESTS:
        raise Problem(422, "too_large", f"Costs cover {MAX_REQUESTS:,} requests at most. Name an incident.")
    providers = {provider for row in rows for provider in row["providers"]}
    return [row["id"] for row in rows], list({row["incident"] for row in rows}), list(providers)


@router.get("/costs")
async def read_costs(
    call: Call, select: MatchingRequests, incident: Name = None, provider: Name = None, exercise: bool = False
) -> Costs:
    """Of the requests that you may read, with their filters. Exercises are apart, unless you name the incident."""
    ids, incidents, providers = await _filled(call, select)
    async with call.site.databases["intake"].connection() as connection:
        book = costs.RateBook(await rates.of_providers(connection, providers))
    billed = await billings(call.site.databases["logistics"], call.scope, incidents)
    total, only = Sum(key="total", name="Total"), id_of(call.topology, "provider", provider)
    groups: dict[str, dict[str, Sum]] = {name: {} for name in Costs.model_fields if name != "total"}
    async for request in _requests(call, ids):
        need = request.need
        for it in request.assignments.values() if incident or need.incident.exercise == exercise else ():
            if only in (None, it.provider):
                total.add(*(figures := _figures(need, it, book, billed.get(it.id))))
                for group, (key, name) in _headings(call, need, it).items():
                    groups[group].setdefault(key, Sum(key=key, name=name)).add(*figures)
    ranked = {name: sorted(sums.values(), key=lambda it: (-it.estimated, it.name)) for name, sums in groups.items()}
    return Costs(total=total, **ranked)
