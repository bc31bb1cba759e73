"""The records that one batch works on, and which of them it has changed."""

from dataclasses import dataclass, field
from typing import TypeVar, cast

from shared.contracts.base import Record
from shared.contracts.post import Post


class Entry(Record):
    id: str


E = TypeVar("E", bound=Entry)
Key = tuple[type[Entry], str]


@dataclass
class Ledger:
    post: Post
    entries: dict[Key, Entry] = field(default_factory=dict)
    changed: dict[Key, Entry] = field(default_factory=dict)

    def find(self, type: type[E], id: str) -> E | None:
        return cast(E | None, self.entries.get((type, id)))

    def every(self, type: type[E]) -> list[E]:
        """Of those that were loaded for this batch, or made in it."""
        return [entry for entry in self.entries.values() if isinstance(entry, type)]

    def keep(self, entry: E) -> E:
        self.entries[type(entry), entry.id] = self.changed[type(entry), entry.id] = entry
        return entry
