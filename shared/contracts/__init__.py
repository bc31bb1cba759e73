"""What services say to each other.

Queued messages and stored records outlive a release, and fields at their default are not written. So add fields with
a default, and never rename one or change its default: that takes a new message type.
"""

from shared.contracts import (
    channels,
    commands,
    duty,
    events,
    intake,
    medical_operations,
    missions,
    routing,
    shares,
    webhooks,
)

__all__ = [
    "channels",
    "commands",
    "duty",
    "events",
    "intake",
    "medical_operations",
    "missions",
    "routing",
    "shares",
    "webhooks",
]  # Importing a module registers its message types.
