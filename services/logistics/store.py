"""Loading the records that a batch refers to, and saving what the rules changed."""

from collections.abc import Iterable, Iterator

from asyncpg import Record

from services.logistics import tables
from services.logistics.domain.ledger import Entry, Key, Ledger
from shared.contracts.base import Message
from shared.database import Connection, by_id, upsert

# A table's columns, but for `data` and `position`, are the entry's attributes of the same names.
TABLES: dict[type[Entry], type[tables.Table]] = {}


def _named_by(message: Message) -> Iterator[Key]:
    yield from ()


def _open(ledger: Ledger, type: type[Entry], rows: Iterable[Record]) -> None:
    ledger.entries |= {(type, row["id"]): type.model_validate_json(row["data"]) for row in rows}


async def load(connection: Connection, ledger: Ledger, messages: list[Message]) -> None:
    named = {key for message in messages for key in _named_by(message)}
    for type, table in TABLES.items():
        _open(ledger, type, await by_id(connection, table, {id for each, id in named if each is type}))


async def save(connection: Connection, ledger: Ledger) -> None:
    for type, table in TABLES.items():
        columns = [name for name in table.model_fields if name not in ("data", "position")]
        entries = [entry for entry in ledger.changed.values() if isinstance(entry, type)]
        rows = [{name: getattr(entry, name) for name in columns} | {"data": entry.to_json()} for entry in entries]
        await upsert(connection, table, rows)
