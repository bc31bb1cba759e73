"""Buying, through the API. Siskiyou reviews, so what Yreka Roads orders waits there for an officer."""

import uuid

import pytest

from tests.system.people import answer, bad_fields, ids, problem

pytestmark = pytest.mark.usefixtures("cleared_desks")


def held(officers, *items, **changes):
    order = officers["YRK"].place(*items, **changes)
    return [officers["XSK"].until(id, held_by="XSK", waiting_for="officer") for id in ids(order)]


def test_a_priced_offer_waits_for_an_approver_whose_limit_covers_the_order(admin, officers, kind):
    county, town = officers["XSK"], officers["WED"]
    town.set_stock(kind, 2)
    first, second = (each["id"] for each in held(officers, {"kind": kind, "quantity": 2}))
    for id in (first, second):
        county.act("requests", id, "place", office="WED")
        town.until_task(id, "answer_ask")
        town.act("requests", id, "offer", cost="5000.00")
    county.until(first, status="filled")
    [ask] = county.until(second, waiting_for="spend_approval")["asks"]
    assert (ask["cost"], ask["order_total"]) == ("5000.00", "10000.00")
    town.until_stock(kind, held=1, committed=1)
    county.until_task(second, "approve_spend")
    county.until_notice(second, "request.spend_due")
    county.refused("no_spend_limit", "requests", second, "approve_spend")
    admin.appoint("XSK", "approver", spend_limit=9999.99).refused(
        "over_spend_limit", "requests", second, "approve_spend"
    )
    problem(admin.appoint("XSK", "admin", spend_limit=10**6).attempt("requests", second, "approve_spend"), 403)
    chief = admin.appoint("XSK", "approver", name="Chief Ames", spend_authority="logistics_chief")
    assert chief.read("/v1/me")["spend_limit"] == "25000"
    chief.act("requests", second, "approve_spend")
    assert county.until_fill(second)["authorized_by"] == "Chief Ames"


def test_authority_is_a_limit_or_a_position_on_the_ladder(admin):
    account = {"name": "Buyer", "office": "XSK", "roles": ["approver"]}
    assert bad_fields(admin.post("/v1/tokens", account | {"spend_authority": "emperor"})) == ["spend_authority"]
    problem(admin.post("/v1/tokens", account | {"spend_authority": "eoc_director", "spend_limit": 1}), 422)
    person = answer(admin.post("/v1/people", account | {"username": uuid.uuid4().hex, "spend_limit": 90000}), 201)
    assert person["spend_limit"] == "90000"

    def changed(**fields):
        now = answer(admin.post(f"/v1/people/{person['id']}/actions", {"action": "change"} | fields))
        return now["spend_limit"], now["spend_authority"]

    assert changed(name="Head buyer") == ("90000", None)
    assert changed(spend_authority="logistics_chief") == (None, "logistics_chief")
    assert changed(spend_limit=None) == (None, None)
