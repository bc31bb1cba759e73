"""A medical desk's activation and its situation reports. The forms are also the HTTP bodies."""

from typing import Literal

from pydantic import Field

from shared.contracts.base import Message, Record
from shared.contracts.bed_polls import BedFigures
from shared.contracts.fields import Input, Label, Time, Words
from shared.contracts.medical_records import MedicalCommand, Occasion, OccasionCommand

MAX_PERIOD_HOURS = 168
ActivationLevel = Literal["surveillance", "partial", "full", "none"]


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
