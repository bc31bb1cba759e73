"""A Logistics Center's commodities, donations and staff: `SupplyClient(client, office)`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from sems.client.client import Client, route
from sems.client.files import File
from sems.client.models import Command, Model, Request


class Commodity(Model):
    kind: str
    unit: str
    needed: int
    agencies: int
    warehouse: int
    contracts: int
    emergency_purchase: int
    deficit: int
    on_order: int
    to_order: int


class Worksheet(Model):
    incident: str | None = None
    people: int | None = None
    days: int | None = None
    update_due_at: datetime | None = None
    commodities: list[Commodity]


class Draft(Model):
    id: str
    order: dict[str, Any]
    missing: list[str]


class BurnRate(Model):
    kind: str
    per_day: float | None = None
    left: int
    days_of_supply: float | None = None
    runs_out_at: datetime | None = None
    low: bool


class Donation(Model):
    id: str
    office: str
    status: str
    donor: str
    name: str
    quantity: int
    left: int
    offered_to: list[str]


class Staffing(Model):
    position: str
    recommended: int | None = None
    on_duty: list[str]
    short: int


class Center(Model):
    type: int | None = None
    recommended: int
    short: int
    positions: list[Staffing]


@dataclass
class SupplyClient:
    """`fields` are those of the route's body."""

    client: Client
    office: str
    exercise: bool = False

    def _at(self, *parts: str) -> str:
        return route("offices", self.office, *parts)

    def worksheet(self) -> Worksheet:
        return self.client.get(Worksheet, self._at("commodities"), exercise=self.exercise)

    def set_worksheet(self, incident: str, people: int, days: int, commodities: Sequence[Mapping[str, Any]]) -> Command:
        body = {"incident": incident, "people": people, "days": days, "commodities": list(commodities)}
        return self.client.command("PUT", self._at("commodities"), body)

    def draft_order(self, key: str | None = None, **fields: Any) -> Draft:
        return self.client.post(Draft, self._at("commodities", "draft"), fields, key, exercise=self.exercise)

    def burn_rates(self) -> Iterator[BurnRate]:
        return self.client.each(BurnRate, self._at("burn-rates"), exercise=self.exercise)

    def set_burn_rate(self, kind: str, **fields: Any) -> Command:
        return self.client.command("POST", self._at("burn-rates"), {"kind": kind, **fields}, exercise=self.exercise)

    def donations(self, **filters: Any) -> Iterator[Donation]:
        return self.client.each(Donation, self._at("donations"), exercise=self.exercise, **filters)

    def donation(self, id: str) -> Donation:
        return self.client.get(Donation, route("donations", id))

    def record_donation(self, donor: str, quantity: int, key: str | None = None, **fields: Any) -> str:
        """Its id."""
        body = {"donor": donor, "quantity": quantity, **fields}
        return self.client.command("POST", self._at("donations"), body, key=key, exercise=self.exercise).id

    def matches(self, donation: str) -> Iterator[Request]:
        return self.client.each(Request, route("donations", donation, "matches"))

    def act_on_donation(self, id: str, action: str, key: str | None = None, **fields: Any) -> Command:
        return self.client.command("POST", route("donations", id, "actions"), {"action": action, **fields}, key=key)

    def center(self) -> Center:
        return self.client.get(Center, self._at("center"), exercise=self.exercise)

    def set_center(self, type: int | None, **fields: Any) -> Command:
        return self.client.command("PUT", self._at("center"), {"type": type, **fields}, exercise=self.exercise)

    def sign_in(self, name: str, position: str, **fields: Any) -> Command:
        body = {"action": "sign_in", "name": name, "position": position, **fields}
        return self.client.command("POST", self._at("center", "actions"), body, exercise=self.exercise)

    def sign_out(self, name: str, **fields: Any) -> Command:
        body = {"action": "sign_out", "name": name, **fields}
        return self.client.command("POST", self._at("center", "actions"), body, exercise=self.exercise)

    def lc2(self, incident: str) -> File:
        return self.client.download(route("incidents", incident, "lc2.pdf"))

    def lc3(self, day: date | None = None) -> File:
        return self.client.download(self._at("center", "lc3.pdf"), day=day and day.isoformat(), exercise=self.exercise)
