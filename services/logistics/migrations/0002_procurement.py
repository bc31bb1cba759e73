"""Vendors, quotes and purchase orders."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "vendors",
        sa.Column("id", sa.Text(), primary_key=True),
        sa.Column("position", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("office", "plain_name")),
        sa.Column("kinds", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.Column("data", sa.JSON(), nullable=False),
    )
    op.create_index("vendors_name", "vendors", ["office", "plain_name"])
    op.create_table(
        "quotes",
        sa.Column("id", sa.Text(), primary_key=True),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("office", "request")),
        sa.Column("data", sa.JSON(), nullable=False),
    )
    op.create_index("quotes_request", "quotes", ["request"])
    op.create_table(
        "purchases",
        sa.Column("id", sa.Text(), primary_key=True),
        sa.Column("position", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("office", "order_id", "incident_id", "status")),
        sa.Column("data", sa.JSON(), nullable=False),
    )
    op.create_index("purchases_order", "purchases", ["order_id"])
    op.create_index("purchases_office", "purchases", ["office", "position"])
    op.create_table(
        "purchase_series", sa.Column("id", sa.Text(), primary_key=True), sa.Column("data", sa.JSON(), nullable=False)
    )
