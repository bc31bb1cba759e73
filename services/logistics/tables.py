"""The tables of the logistics service."""

from typing import Any

from sqlalchemy import Index, MetaData
from sqlmodel import SQLModel

from shared.database.columns import DOCUMENT, FLAG, TEXTS, TIME, key, optional, position, required


class Table(SQLModel):
    metadata = MetaData()


class Centers(Table, table=True):
    __tablename__ = "centers"

    id: str = key()
    data: Any = required(DOCUMENT)


class Shifts(Table, table=True):
    __tablename__ = "shifts"
    __table_args__ = (Index("shifts_office", "office", "position"),)

    id: str = key()
    position: int = position()
    office: str = required()
    exercise: bool = required(FLAG)
    time_in: Any = required(TIME)
    time_out: Any = optional(TIME)
    data: Any = required(DOCUMENT)


class Worksheets(Table, table=True):
    __tablename__ = "worksheets"

    id: str = key()
    data: Any = required(DOCUMENT)


class BurnRates(Table, table=True):
    __tablename__ = "burn_rates"
    __table_args__ = (Index("burn_rates_office", "office"),)

    id: str = key()
    office: str = required()
    exercise: bool = required(FLAG)
    data: Any = required(DOCUMENT)


class Donations(Table, table=True):
    __tablename__ = "donations"
    __table_args__ = (Index("donations_position", "position"),)

    id: str = key()
    position: int = position()
    office: str = required()
    exercise: bool = required(FLAG)
    status: str = required()
    offered_to: list[str] = required(TEXTS)
    data: Any = required(DOCUMENT)


class Vendors(Table, table=True):
    __tablename__ = "vendors"
    __table_args__ = (Index("vendors_name", "office", "plain_name"),)

    id: str = key()
    position: int = position()
    office: str = required()
    plain_name: str = required()
    kinds: list[str] = required(TEXTS)
    data: Any = required(DOCUMENT)


class Quotes(Table, table=True):
    __tablename__ = "quotes"
    __table_args__ = (Index("quotes_request", "request"),)

    id: str = key()
    office: str = required()
    request: str = required()
    data: Any = required(DOCUMENT)


class Purchases(Table, table=True):
    __tablename__ = "purchases"
    __table_args__ = (Index("purchases_order", "order_id"), Index("purchases_office", "office", "position"))

    id: str = key()
    position: int = position()
    office: str = required()
    order_id: str = required()
    incident_id: str = required()
    status: str = required()
    data: Any = required(DOCUMENT)


class PurchaseSeries(Table, table=True):
    __tablename__ = "purchase_series"

    id: str = key()
    data: Any = required(DOCUMENT)
