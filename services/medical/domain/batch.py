"""Which rule takes which message."""

from collections.abc import Callable, Iterable
from typing import Any

from services.medical.domain import activation, logs, polls
from services.medical.domain.binder import Binder
from services.medical.domain.records import KINDS, Answer
from shared.contracts import medical_operations as contracts
from shared.contracts.base import Message


def _take_copy(binder: Binder, copy: contracts.CopyRecord) -> None:
    record = KINDS[copy.kind].model_validate(copy.record, extra="ignore")
    if (held := binder.records.get(record.id)) and held.version >= record.version:
        return
    binder.put(record)
    if isinstance(record, Answer):
        polls.on_answer(binder, record)


RULES: dict[type[Message], Callable[[Binder, Any], None]] = {
    contracts.SendPoll: polls.send,
    contracts.AnswerPoll: polls.answer,
    contracts.ClosePoll: polls.close,
    contracts.CheckPoll: polls.check,
    contracts.SetActivation: activation.set_level,
    contracts.AskForReport: activation.ask_for_report,
    contracts.FileReport: activation.file,
    contracts.CheckReport: activation.check,
    contracts.LogInjury: logs.log_injury,
    contracts.LogDamage: logs.log_damage,
    contracts.FollowUpInjury: logs.follow_up,
    contracts.FollowUpDamage: logs.follow_up,
    contracts.CopyRecord: _take_copy,
}


def handle(binder: Binder, messages: Iterable[Message]) -> None:
    for message in messages:
        if isinstance(message, contracts.MedicalCommand):
            with binder.post.answering(message):
                RULES[type(message)](binder, message)
        else:
            RULES[type(message)](binder, message)
