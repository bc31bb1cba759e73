"""Bed polls, activation, situation reports, and the injury and damage logs. The forms are also the HTTP bodies."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, AwareDatetime, Field, model_validator

from shared.contracts.base import Message, Record
from shared.contracts.commands import Command
from shared.contracts.fields import Count, Input, Label, Money, OfficeId, Time, Words
from shared.contracts.needs import Incident

MAX_BEDS = 100_000
MAX_PERIOD_HOURS = 168
ENTRUSTED = {"approver", "finance"}  # With injuries. In ICS, compensation is the finance section's work.

ActivationLevel = Literal["surveillance", "partial", "full", "none"]
Condition = Literal["adequate", "strained", "critical"]
InjuryStep = Literal[
    "agency_reps_notified", "medical_unit_notified", "investigation_started", "report_initiated", "report_completed"
]
DamageStep = Literal[
    "form_initiated", "agency_reps_advised", "owner_contacted", "investigation_started", "form_completed"
]


def _credible(count: int) -> int:
    if count > MAX_BEDS:
        raise ValueError(f"must be {MAX_BEDS:,} at most")
    return count


BedCount = Annotated[Count, AfterValidator(_credible)]


class Beds(Input):
    """Staffed, and ready for a patient now. Each bed counts under one type."""

    emergency: BedCount = 0
    medical_surgical: BedCount = 0
    adult_icu: BedCount = 0
    pediatric: BedCount = 0
    pediatric_icu: BedCount = 0
    burn: BedCount = 0
    psychiatric: BedCount = 0
    isolation: BedCount = 0

    @property
    def total(self) -> int:
        return sum(getattr(self, type) for type in Beds.model_fields)


class Assessment(Input):
    """The six HAvBED categories."""

    status: Literal["open", "diverting", "closed"] = Field(description="Whether it can take ambulances.")
    available: Beds
    capacity: BedCount = Field(description="All staffed beds, empty or not.")
    ventilators: BedCount = Field(default=0, description="Those available.")
    decontamination: Literal["available", "in_use", "unavailable"] | None = None
    plan_activated: bool = Field(default=False, description="Its emergency operations plan.")
    staffing: Condition | None = None
    supplies: Condition | None = None
    utilities: Condition | None = None
    note: Label | None = None


class AnswerForm(Assessment):
    hospital: OfficeId | None = Field(default=None, description="Your own office, unless you name one below it.")

    @model_validator(mode="after")
    def _within_capacity(self) -> Self:
        if self.available.total > self.capacity:
            raise ValueError(f"{self.available.total:,} beds are available, but the capacity is {self.capacity:,}")
        return self


class Occasion(Input):
    incident: Label | None = Field(default=None, description="Its number or id.")
    exercise: bool = Field(default=False, description="Needed only if no incident is named.")


class PollForm(Occasion):
    note: Label | None = Field(default=None, description="What the hospitals should know, such as why you ask.")


class ClosePollForm(Input):
    action: Literal["close"]


class ActivationForm(Occasion):
    level: ActivationLevel = Field(description="`none` stands the office down.")
    reason: Label | None = None
    period_hours: int | None = Field(
        default=None, ge=1, le=MAX_PERIOD_HOURS, strict=True, description="The length of an operational period."
    )


class AskForReportForm(Input):
    action: Literal["ask_for_report"]
    reason: Label | None = None


class Situation(Input):
    status: Literal["normal", "strained", "needs_help", "overwhelmed"] = Field(description="Of the health system.")
    prognosis: Literal["improving", "no_change", "worsening"]
    situation: Words = Field(description="What has happened, and what has changed. Name no patient.")
    actions_taken: Words | None = None
    needs: Words | None = None


class ReportForm(Situation):
    exercise: bool = False
    next_due: Time | None = Field(default=None, description="An agreed time, within one operational period.")


class InjuryForm(Occasion):
    name: Label = Field(description="Of the injured person.")
    agency: Label
    nature: Words = Field(description="Of the injury.")
    at: Time | None = Field(default=None, description="When it happened, if that was earlier than now.")


class DamageForm(Occasion):
    claim: Words = Field(description="What was damaged, and how.")
    location: Label
    owner: Label | None = Field(default=None, description="The assignment's provider, if not given.")
    assignment: Label | None = Field(default=None, description="The id of the one that it was working under.")
    estimate: Money | None = None
    at: Time | None = Field(default=None, description="When it happened, if that was earlier than now.")


class MarkInjury(Input):
    action: Literal["mark"]
    step: InjuryStep


class MarkDamage(Input):
    action: Literal["mark"]
    step: DamageStep


class Strike(Input):
    action: Literal["strike"]
    reason: Label


class BedTotals(Record):
    asked: int = 0
    answered: int = 0
    late: int = 0
    diverting: int = 0
    closed: int = 0
    decontaminating: int = Field(default=0, description="Hospitals that can decontaminate more patients.")
    available: int = 0
    by_type: dict[str, int] = {}
    capacity: int = 0
    ventilators: int = 0


class BedFigures(BedTotals):
    poll: str
    sent_at: AwareDatetime


class Amounts(Record):
    ordered: int = 0
    filled: int = 0
    en_route: int = 0
    arrived: int = 0
    short: int = 0


class ResourceLine(Amounts):
    resource: str
    unit: str


class Figures(Record):
    """`requests` counts requests, and `resources` counts units."""

    requests: Amounts
    resources: list[ResourceLine] = []
    resources_left_out: int = 0
    beds: BedFigures | None = None


class Loan(Record):
    """The assignment that a claim is about."""

    id: str
    request: str
    order: str
    number: str
    resource: str
    provider: str
    requester: str


class MedicalCommand(Command):
    AUDIENCE = "medical"


class OccasionCommand(MedicalCommand):
    incident: Incident | None = None
    exercise: bool = False


class SendPoll(OccasionCommand):
    TYPE = "sems.bed_poll.send.v1"

    area: str
    form: PollForm


class AnswerPoll(MedicalCommand):
    TYPE = "sems.bed_poll.answer.v1"

    poll: str
    form: AnswerForm


class ClosePoll(MedicalCommand):
    TYPE = "sems.bed_poll.close.v1"

    poll: str


class CheckPoll(Message):
    TYPE, AUDIENCE = "sems.bed_poll.check.v1", "medical"

    poll: str


class SetActivation(OccasionCommand):
    TYPE = "sems.activation.set.v1"

    form: ActivationForm


class AskForReport(MedicalCommand):
    TYPE = "sems.situation_report.ask.v1"

    activation: str
    form: AskForReportForm


class FileReport(MedicalCommand):
    TYPE = "sems.situation_report.file.v1"

    form: ReportForm
    figures: Figures


class CheckReport(Message):
    TYPE, AUDIENCE = "sems.situation_report.check.v1", "medical"

    activation: str


class LogInjury(OccasionCommand):
    TYPE = "sems.injury.log.v1"

    form: InjuryForm


class LogDamage(OccasionCommand):
    TYPE = "sems.damage.log.v1"

    form: DamageForm
    loan: Loan | None = None


class FollowUpInjury(MedicalCommand):
    TYPE = "sems.injury.follow_up.v1"

    entry: str
    form: MarkInjury | Strike
    entrusted: bool = False


class FollowUpDamage(MedicalCommand):
    TYPE = "sems.damage.follow_up.v1"

    entry: str
    form: MarkDamage | Strike


class CopyRecord(Message):
    """From the site that writes a record to another that reads it."""

    TYPE, AUDIENCE = "sems.medical_record.copy.v1", "medical"

    kind: str
    record: dict[str, Any]
