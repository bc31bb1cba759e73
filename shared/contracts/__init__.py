"""What services say to each other.

Queued messages and stored records outlive a release, and fields at their default are not written. So add fields with
a default, and never rename one or change its default: that takes a new message type.
"""

from shared.contracts import (
    channels,
    commands,
    donations,
    duty,
    events,
    intake,
    medical_operations,
    missions,
    procurement,
    routing,
    shares,
    supply,
    webhooks,
)

__all__ = [
    "channels",
    "commands",
    "donations",
    "duty",
    "events",
    "intake",
    "medical_operations",
    "missions",
    "procurement",
    "routing",
    "shares",
    "supply",
    "webhooks",
]  # Importing a module registers its message types.
