"""Bed polls, activations, situation reports, and the injury and damage logs."""

from typing import Any

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0001"
down_revision = None


def _listed(name: str, *more: sa.Column[Any]) -> None:
    op.create_table(
        name,
        sa.Column("id", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("position", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("office", sa.Text(), nullable=False),
        sa.Column("parties", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.Column("exercise", sa.Boolean(), nullable=False),
        sa.Column("incident", sa.Text(), nullable=True),
        *more,
        sa.Column("data", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )


def upgrade() -> None:
    _listed("polls", sa.Column("closes_at", sa.DateTime(timezone=True), nullable=False))
    _listed("activations", sa.Column("active", sa.Boolean(), nullable=False))
    _listed("reports", sa.Column("activation", sa.Text(), nullable=False))
    _listed("injuries")
    _listed("claims")
    op.create_table(
        "answers",
        sa.Column("id", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("poll", sa.Text(), nullable=False),
        sa.Column("office", sa.Text(), nullable=False),
        sa.Column("data", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("answers_poll", "answers", ["poll"], unique=False)
