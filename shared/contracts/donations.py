"""Donations: logistics keeps what was given, and routing turns a share of one into an assignment."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from shared.contracts.base import Message
from shared.contracts.commands import Command
from shared.contracts.fields import Input, KindId, Label, Money, OfficeId, Quantity, Text, Time, Words
from shared.contracts.requests import ShareOf
from shared.contracts.supply import SupplyCommand


class DonationForm(Input):
    donor: Label
    quantity: Quantity
    kind: KindId | None = None
    description: Label | None = Field(default=None, description="In words, if the catalogue lacks it.")
    unit: Label | None = Field(default=None, description="Only without a kind, which has its own.")
    contact: Label | None = None
    location: Label | None = Field(default=None, description="Where it is now.")
    value: Money | None = Field(default=None, description="Of the whole, in dollars.")
    available_until: Time | None = None
    notes: Text | None = None

    @model_validator(mode="after")
    def _named(self) -> Self:
        if not (self.kind or self.description):
            raise ValueError("give a kind or a description")
        if self.kind and self.unit:
            raise ValueError("a kind is counted in the catalogue's unit, so give no unit")
        return self


class Give(Input):
    """Fill an open request from it."""

    action: Literal["give"]
    request: Label
    quantity: Quantity | None = Field(default=None, description="As much as is open and left, if not given.")


class OfferOn(Input):
    """Let neighbours fill their requests from what is left."""

    action: Literal["offer_to_neighbours"]
    offices: list[OfficeId] = Field(default=[], max_length=100, description="All of your neighbours, if not given.")
    reason: Words | None = Field(default=None, description="Needed while it could fill a request of your own.")


class CloseDonation(Input):
    """Give no more of it: the donor has taken it back, or nobody has a use for it."""

    action: Literal["close"]
    reason: Words


DonationAction = Annotated[Give | OfferOn | CloseDonation, Field(discriminator="action")]


class RecordDonation(SupplyCommand):
    TYPE = "sems.donation.record.v1"

    form: DonationForm


class ActOnDonation(Command):
    TYPE, AUDIENCE = "sems.donation.act.v1", "logistics"

    donation: str
    action: DonationAction


class FillFromDonation(Command):
    """A `give` for which logistics has set units aside, on its way to the request's holder."""

    TYPE, AUDIENCE = "sems.donation.fill.v1", "routing"

    request: str
    source: ShareOf
    quantity: int
    exactly: bool = False
    kind: str | None = None
    unit: str
    resource: str
    exercise: bool = False
    epoch: int = 0


class ShareTaken(Message):
    """The holder's word on how much of a share is taken. That never rises, so the lowest is the latest."""

    TYPE, AUDIENCE = "sems.donation.share_taken.v1", "logistics"

    source: ShareOf
    quantity: int
    number: str  # Of the request.
    assignment: str | None = None
