"""The tables of the medical service."""

from sqlalchemy import MetaData
from sqlmodel import SQLModel


class Table(SQLModel):
    metadata = MetaData()
