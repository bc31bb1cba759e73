"""Finding the requests that follow the medical and health procedure."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("requests", sa.Column("medical_priority", sa.Text(), nullable=True))
    op.create_index("requests_medical", "requests", ["position"], postgresql_where="medical_priority IS NOT NULL")
