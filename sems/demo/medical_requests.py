"""Ventura's made-up shares of pre-allocated items, and a hospital's request that waits for the MHOAC."""

from sems.demo.calling import Send

COUNTY = "XVE"
SHARES = {"n95-respirator": 20_000, "ventilator": 12}
NURSE = {"name": "Charge nurse", "phone": "805-555-0170", "alt": "Extension 4410"}
ORDER = {
    "threat": "routine",
    "medical": {"priority": "urgent"},
    "situation": "Respiratory admissions have doubled, and two days of respirators are left.",
    "task": "Protect the staff of the emergency department.",
    "deliver_to": {"address": "Loading dock, Demo Seaside Hospital", "lat": 34.28, "lon": -119.26, "contact": NURSE},
    "requester": NURSE,
    "items": [{"kind": "n95-respirator", "quantity": 6_000, "medical": {"package": "20 to the box"}}],
}


async def ask_for_respirators(state: Send, hospital: Send) -> None:
    if (await hospital("GET", "/v1/requests?medical_priority=urgent&limit=1", None))["items"]:
        return
    for kind, quantity in SHARES.items():
        await state("POST", f"/v1/offices/{COUNTY}/shares", {"kind": kind, "quantity": quantity})
    incident = await hospital("POST", "/v1/incidents", {"name": "Respiratory Surge", "proclaimed": True})
    await hospital("POST", "/v1/orders", ORDER | {"incident": incident["id"]})
