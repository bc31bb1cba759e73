"""What the assignments cost. What is not known is counted apart, and never as nothing."""

from decimal import Decimal, localcontext

from services.tracking.domain import costs
from services.tracking.domain.after_action import LISTED
from shared.contracts.base import Record
from shared.contracts.fields import Cost
from shared.contracts.requests import Request
from shared.topology import Topology
from shared.wording import clip, plain


class Spent(Record):
    name: str
    assignments: int = 0
    actual: Cost = Decimal("0.00")
    not_final: int = 0  # Of the assignments.


class Costs(Record):
    total: Spent
    by_agency: list[Spent]  # The dearest first.
    by_kind: list[Spent]
    complete: bool


class Spending:
    def __init__(self, topology: Topology, book: costs.RateBook, invoiced: dict[str, Decimal | None]) -> None:
        """`invoiced` has each assignment that is on a purchase order."""
        self._topology, self._book, self._invoiced = topology, book, invoiced
        self._total = Spent(name="Total")
        self._providers: dict[str, Spent] = {}
        self._resources: dict[str, Spent] = {}

    def add(self, request: Request) -> None:
        resource = clip(request.need.resource)
        for it in request.assignments.values():
            cost = self._invoiced.get(it.id, costs.charge(it, self._book.rate_for(request.need, it)).cost)
            name = it.vendor or self._topology.name(it.provider)
            provider = self._providers.setdefault(plain(it.vendor) if it.vendor else it.provider, Spent(name=name))
            for line in (self._total, provider, self._resources.setdefault(resource.casefold(), Spent(name=resource))):
                line.assignments += 1
                line.not_final += cost is None
                with localcontext(prec=60):
                    line.actual += cost or 0

    def summed(self) -> Costs:
        providers, resources = (
            sorted(lines.values(), key=lambda it: (-it.actual, it.name)) for lines in (self._providers, self._resources)
        )
        complete = max(len(providers), len(resources)) <= LISTED
        return Costs(total=self._total, by_agency=providers[:LISTED], by_kind=resources[:LISTED], complete=complete)
