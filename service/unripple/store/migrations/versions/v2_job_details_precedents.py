"""What an analysis keeps beside its result, and precedents."""

from alembic import op
from sqlalchemy import JSON, Column, Double, Integer, LargeBinary, String, Text

revision = "2"
down_revision = "1"


def upgrade() -> None:
    op.create_table(
        "job_details",
        Column("job_id", String(40), primary_key=True),
        Column("charts", JSON, nullable=False),
        Column("signatures", JSON, nullable=False),
    )
    op.create_table(
        "precedents",
        Column("number", Integer, primary_key=True),
        Column("id", String(40), nullable=False, unique=True),
        Column("collection", String(100), nullable=False),
        Column("cause", Text, nullable=False),
        Column("note", Text),
        Column("job_id", String(40), nullable=False),
        Column("finding", Integer, nullable=False),
        Column("signature", LargeBinary, nullable=False),
        Column("created_at", Double, nullable=False),
        sqlite_autoincrement=True,
    )
    op.create_index("precedents_by_collection", "precedents", ["collection", "number"])
