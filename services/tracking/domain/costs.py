"""What an assignment cost. Where that is not known the answer says why, and is never a guess or a zero."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal, localcontext

from shared.contracts.needs import Need
from shared.contracts.rates import Rate
from shared.contracts.requests import CALLED_OFF, Assignment


class RateBook:
    def __init__(self, oldest_first: Iterable[Rate]) -> None:
        self._rates: dict[tuple[str, str | None], list[Rate]] = defaultdict(list)
        for rate in oldest_first:
            self._rates[rate.provider, rate.assignment or rate.kind].append(rate)

    def _in_force(self, it: Assignment, subject: str | None) -> Rate | None:
        rates = self._rates.get((it.provider, subject), [])
        begun = [rate for rate in rates if not rate.effective_from or rate.effective_from <= it.committed_at]
        # The latest start wins, and among those that start together the last that was set.
        rate = max(
            reversed(begun), key=lambda it: it.effective_from.timestamp() if it.effective_from else -1, default=None
        )
        return rate if rate and rate.amount is not None else None

    def rate_for(self, need: Need, it: Assignment) -> Rate | None:
        """The provider's rate for the kind prices neither a substitute nor what it bought from a vendor."""
        return self._in_force(it, it.id) or (None if it.substitute or it.vendor else self._in_force(it, need.kind))


@dataclass
class Charge:
    basis: str
    cost: Decimal | None = None
    billed: Decimal | int | None = None  # What the rate is multiplied by.


def ended_at(it: Assignment) -> datetime | None:
    return {"delivered": it.arrived_at, "reassigned": it.released_at}.get(it.status, it.returned_at)


def time_out(it: Assignment) -> timedelta | None:
    """From leaving to being home. Where no departure was recorded, from the arrival."""
    start, end = it.departed_at or it.arrived_at, ended_at(it)
    return max(end - start, timedelta(0)) if start and end else None


def hours_of(length: timedelta) -> Decimal:
    return (Decimal(length // timedelta(seconds=1)) / 3600).quantize(Decimal("0.01"), ROUND_HALF_UP)


def _listed(it: Assignment, units: int) -> Charge:
    if it.cost is None:
        return Charge("unknown: no rate")
    if not it.arrived_at and it.out and it.status not in CALLED_OFF:
        return Charge("not final: it has not arrived")
    if not it.arrived_at or units != it.quantity or it.status == "reassigned":
        return Charge("unknown: no rate, and the listed cost is for the whole assignment")
    return Charge("listed cost", it.cost)


def charge(it: Assignment, rate: Rate | None) -> Charge:
    if it.donated:
        return Charge("donated", Decimal("0.00"))
    if it.never_left:
        return Charge("called off before it left", Decimal("0.00"))
    units = it.quantity if it.received is None else min(it.quantity, it.received)
    if not rate or rate.amount is None:
        return _listed(it, units)
    billed: Decimal | int
    if rate.per == "unit":
        if not it.arrived_at and it.status not in CALLED_OFF:
            return Charge("not final: it has not arrived")
        billed, basis = units if it.arrived_at else 0, "units received"
    elif (length := time_out(it)) is None:
        return Charge("not final: it is not home" if it.out else "unknown: its times were not recorded")
    else:
        billed = units * (hours_of(length) if rate.per == "hour" else math.ceil(length / timedelta(days=1)))
        basis = f"{rate.per}s from {'departure' if it.departed_at else 'arrival, as no departure was recorded'}"
    with localcontext(prec=60):  # The largest rate, quantity and time together pass the usual 28 digits.
        exact = billed * rate.amount
        cents = exact.quantize(Decimal("0.01"))
        return Charge(basis, cents if cents == exact else exact.normalize(), billed)


def estimate(need: Need, it: Assignment, rate: Rate | None) -> Decimal | None:
    """The charge if all of it comes, and stays as long as was planned."""
    if it.never_left:
        return charge(it, rate).cost
    start, stay = it.committed_at, it.until - it.eta if it.until and it.eta else need.duration
    planned = {"status": "returned", "received": None, "departed_at": start, "arrived_at": start}
    return charge(it.model_copy(update=planned | {"returned_at": start + stay if stay else None}), rate).cost
