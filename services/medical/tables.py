"""The tables of the medical service."""

from datetime import datetime
from typing import Any

from sqlalchemy import Index, MetaData
from sqlmodel import SQLModel

from shared.database.columns import DOCUMENT, FLAG, TEXTS, TIME, key, optional, position, required


class Table(SQLModel):
    metadata = MetaData()


class Polls(Table, table=True):
    __tablename__ = "polls"

    id: str = key()
    position: int = position()
    office: str = required()
    parties: list[str] = required(TEXTS)
    exercise: bool = required(FLAG)
    incident: str | None = optional()
    closes_at: datetime = required(TIME)
    data: Any = required(DOCUMENT)


class Activations(Table, table=True):
    __tablename__ = "activations"

    id: str = key()
    position: int = position()
    office: str = required()
    parties: list[str] = required(TEXTS)
    exercise: bool = required(FLAG)
    incident: str | None = optional()
    active: bool = required(FLAG)
    data: Any = required(DOCUMENT)


class Reports(Table, table=True):
    __tablename__ = "reports"

    id: str = key()
    position: int = position()
    office: str = required()
    parties: list[str] = required(TEXTS)
    exercise: bool = required(FLAG)
    incident: str | None = optional()
    activation: str = required()
    data: Any = required(DOCUMENT)


class Injuries(Table, table=True):
    __tablename__ = "injuries"

    id: str = key()
    position: int = position()
    office: str = required()
    parties: list[str] = required(TEXTS)
    exercise: bool = required(FLAG)
    incident: str | None = optional()
    data: Any = required(DOCUMENT)


class Claims(Table, table=True):
    __tablename__ = "claims"

    id: str = key()
    position: int = position()
    office: str = required()
    parties: list[str] = required(TEXTS)
    exercise: bool = required(FLAG)
    incident: str | None = optional()
    data: Any = required(DOCUMENT)


class Answers(Table, table=True):
    __tablename__ = "answers"
    __table_args__ = (Index("answers_poll", "poll"),)

    id: str = key()
    poll: str = required()
    office: str = required()
    data: Any = required(DOCUMENT)
