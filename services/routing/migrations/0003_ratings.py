"""Incidents' ratings, and a way to find an incident's open requests."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "ranks",
        sa.Column("office", sa.Text(), primary_key=True),
        sa.Column("incident", sa.Text(), primary_key=True),
        sa.Column("version", sa.BigInteger(), nullable=False),
        sa.Column("priority", sa.BigInteger(), nullable=False),
    )
    op.add_column("cases", sa.Column("open_for", sa.Text(), nullable=True))
    # A request has a clock for as long as it is open.
    op.execute(
        "UPDATE cases SET open_for = data #>> '{request,need,incident,id}'"
        " WHERE held AND data #>> '{request,due_at}' IS NOT NULL"
    )
    op.create_index("cases_open", "cases", ["open_for", "request"], postgresql_where="open_for IS NOT NULL")
