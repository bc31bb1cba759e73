"""Made-up buying at the demo's Logistics Center: vendors, a purchase order, and a price that waits for approval."""

import asyncio

from sems.demo.calling import Send

_WHOLESALER, _HAULER = "Demo Valley Wholesale", "Demo Tank and Haul"
_VENDOR = {
    "name": _WHOLESALER,
    "phone": "559-555-0170",
    "contracts": [{"number": "DEMO-C-17", "description": "Emergency supplies"}],
    "prices": [{"kind": "water", "unit_price": "6.40", "contract": "DEMO-C-17", "lead_hours": 6}],
}
_ITEMS = {"Collapsible water jug": 500, "Potable water tank": 4}
_ORDER = {
    "threat": "routine",
    "task": "Keep two shelters in drinking water.",
    "requester": {"name": "Shelter manager", "phone": "559-555-0171"},
    "complete_later": True,
    "items": [{"description": name, "category": "S", "quantity": quantity} for name, quantity in _ITEMS.items()],
}


async def _until(send: Send, request: str, field: str, value: str) -> None:
    for _ in range(2_000):
        if (await send("GET", request, None))[field] == value:
            return
        await asyncio.sleep(0.03)


async def go_buying(send: Send) -> None:
    if (await send("GET", "/v1/vendors", None))["items"]:
        return
    incident = (await send("POST", "/v1/incidents", {"name": "Demo Main Break"}))["id"]
    order = await send("POST", "/v1/orders", _ORDER | {"incident": incident})
    ids = [each["id"] for each in order["requests"]]
    jugs, tanks = (f"/v1/requests/{id}" for id in ids)
    await asyncio.gather(
        send("POST", "/v1/vendors", _VENDOR),
        send("POST", f"{tanks}/quotes", {"vendor": _WHOLESALER, "unit_price": "2340"}),
        send("POST", f"{tanks}/quotes", {"vendor": _HAULER, "unit_price": "2150"}),
        _until(send, tanks, "waiting_for", "officer"),
    )
    # The county's rules have passed both up, and an officer buys only what the office holds.
    await send("POST", f"/v1/orders/{order['id']}/actions", {"action": "retrieve", "reason": "We will buy these"})
    await _until(send, tanks, "held_by", ids[0].partition(".")[0])
    await asyncio.gather(
        send("POST", f"{jugs}/actions", {"action": "buy", "vendor": _WHOLESALER, "unit_price": "6.40"}),
        send("POST", f"{tanks}/actions", {"action": "buy", "vendor": _HAULER, "unit_price": "2150"}),
    )
    await _until(send, jugs, "status", "filled")
    await send("POST", "/v1/purchase-orders", {"vendor": _WHOLESALER, "requests": ids[:1], "contract": "DEMO-C-17"})
