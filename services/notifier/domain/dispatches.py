"""One message on one person's channel: when it is ready, and when it is tried again."""

from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from services.notifier.domain.digest import Digest
from shared.contracts.base import Record

Status = Literal["waiting", "failing", "delivered", "dropped"]
ALARM_AFTER = 4  # Failures in a row.
LONGEST_PAUSE = 120  # Seconds.


class Pace(NamedTuple):
    quiet: timedelta  # An order's lines are gathered until none has come for this long,
    longest: timedelta  # or the first has waited this long.
    spacing: timedelta  # The least time between one channel's messages.


URGENT = Pace(timedelta(seconds=1), timedelta(seconds=2), timedelta(seconds=2))
ROUTINE = Pace(timedelta(seconds=5), timedelta(seconds=60), timedelta(seconds=30))


def pace_of(urgent: bool) -> Pace:
    return URGENT if urgent else ROUTINE


def pause_after(failures: int, longest: int) -> timedelta:
    """A second, and then twice as long each time."""
    return timedelta(seconds=min(2 ** min(failures - 1, 20), longest))


def is_ripe(urgent: bool, first: datetime, last: datetime, now: datetime) -> bool:
    pace = pace_of(urgent)
    return now - last >= pace.quiet or now - first >= pace.longest


class DispatchFacts(Record):
    id: str
    person: str
    name: str
    office: str
    channel: str
    address: str
    urgent: bool
    created_at: datetime
    status: Status = "waiting"
    attempts: int = 0
    error: str | None = None
    next_attempt_at: datetime | None = None
    delivered_at: datetime | None = None


class Dispatch(DispatchFacts):
    """Until it is delivered it takes in later notices, so an outage ends in one message and not a flood."""

    digest: Digest

    def settle(self, error: str | None, now: datetime) -> None:
        self.attempts += 1
        self.error = error
        if error:
            self.status = "failing"
            self.next_attempt_at = now + pause_after(self.attempts, LONGEST_PAUSE)
        else:
            self.status, self.next_attempt_at, self.delivered_at = "delivered", None, now

    def drop(self, why: str) -> None:
        self.status, self.next_attempt_at, self.error = "dropped", None, why

    @property
    def alarm(self) -> str | None:
        """Raised once for each message that keeps failing."""
        if self.status != "failing" or self.attempts != ALARM_AFTER:
            return None
        return f"Messages to {self.name} by {self.channel} are not getting through, and are being retried. {self.error}"
