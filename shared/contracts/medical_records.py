"""What bed polls, situation reports and the injury and damage logs have in common."""

from typing import Any

from pydantic import Field

from shared.contracts.base import Message
from shared.contracts.commands import Command
from shared.contracts.fields import Input, Label
from shared.contracts.needs import Incident


class Occasion(Input):
    incident: Label | None = Field(default=None, description="Its number or id.")
    exercise: bool = Field(default=False, description="Needed only if no incident is named.")


class MedicalCommand(Command):
    AUDIENCE = "medical"


class OccasionCommand(MedicalCommand):
    incident: Incident | None = None
    exercise: bool = False


class CopyRecord(Message):
    """From the site that writes a record to another that reads it."""

    TYPE, AUDIENCE = "sems.medical_record.copy.v1", "medical"

    kind: str
    record: dict[str, Any]
