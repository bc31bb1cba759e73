"""A made-up Logistics Center, in a county that the flood and the README's example leave alone."""

from sems.demo.calling import Send

# Nobody in the demo stocks diapers, so an order for the deficit stays open for the donation to fill.
_COMMODITIES = [
    {"kind": "water", "contracts": 400},
    {"kind": "meal", "agencies": 3_000, "emergency_purchase": 5_000},
    {"kind": "diaper", "needed": 2_400},
]
_STAFF = {"Demo coordinator": "coordinator", "Demo dispatcher": "supervisory_dispatcher"}


async def open_center(office: str, send: Send) -> None:
    at = f"/v1/offices/{office}"
    if (await send("GET", f"{at}/center", None))["set_at"]:
        return
    await send("PUT", f"{at}/center", {"type": 3, "location": "Demo warehouse", "budget_code": "DEMO-01"})
    for name, position in _STAFF.items():
        await send("POST", f"{at}/center/actions", {"action": "sign_in", "name": name, "position": position})
    incident = (await send("POST", "/v1/incidents", {"name": "Demo Water Outage", "proclaimed": True}))["id"]
    sheet = {"incident": incident, "people": 2_000, "days": 3, "commodities": _COMMODITIES}
    await send("PUT", f"{at}/commodities", sheet)
    await send("POST", f"{at}/burn-rates", {"kind": "water", "per_day": 100})
    await send("POST", f"{at}/donations", {"donor": "Demo Grocers", "kind": "diaper", "quantity": 3_000})
