"""In a surge, routine work gives way to an urgent request, which otherwise waits for a core at every node."""

from dataclasses import dataclass

BATCH, SHORT_BATCH = 300, 60
WARY_SECONDS = 0.5  # An urgent request comes back to a consumer within moments.
# Giving way is rationed, so that a stream of urgent messages cannot starve the rest.
SHARE_OF_TIME, MOST_SAVED = 0.1, 1.0


@dataclass
class Pace:
    _wary_until: float = 0.0
    _saved: float = MOST_SAVED
    _counted_at: float = 0.0

    def saw_urgent(self, now: float) -> None:
        self._wary_until = now + WARY_SECONDS

    def routine_batch(self, now: float) -> int:
        return SHORT_BATCH if now < self._wary_until else BATCH

    def way_to_give(self, now: float) -> float:
        """For how many seconds routine work may stand aside."""
        self._saved = min(MOST_SAVED, self._saved + (now - self._counted_at) * SHARE_OF_TIME)
        self._counted_at = now
        return max(0.0, min(self._saved, self._wary_until - now))

    def gave_way(self, seconds: float) -> None:
        self._saved -= seconds
