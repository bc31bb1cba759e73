"""Which rule takes which message."""

from collections.abc import Callable, Iterable
from typing import Any

from services.logistics.domain.ledger import Ledger
from shared.contracts.base import Message
from shared.contracts.commands import Command

SUBSCRIPTIONS: dict[type[Message], Callable[[Ledger, Any], None]] = {}


def handle(ledger: Ledger, messages: Iterable[Message]) -> None:
    for message in messages:
        if isinstance(message, Command):
            with ledger.post.answering(message):
                SUBSCRIPTIONS[type(message)](ledger, message)
        else:
            SUBSCRIPTIONS[type(message)](ledger, message)
