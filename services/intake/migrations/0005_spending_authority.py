"""Spending authority."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    for table in ("tokens", "partners", "people"):
        op.add_column(table, sa.Column("spend_limit", sa.Numeric(), nullable=True))
        op.add_column(table, sa.Column("spend_authority", sa.Text(), nullable=True))
