"""The tables of the logistics service."""

from sqlalchemy import MetaData
from sqlmodel import SQLModel


class Table(SQLModel):
    metadata = MetaData()
