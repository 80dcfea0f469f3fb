"""Jobs, the model index and live workers."""

from alembic import op
from sqlalchemy import JSON, Column, Double, Integer, String, Text

revision = "1"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "jobs",
        Column("number", Integer, primary_key=True),
        Column("id", String(40), nullable=False, unique=True),
        Column("kind", String(16), nullable=False),
        Column("state", String(16), nullable=False),
        Column("progress", Double, nullable=False),
        Column("request", JSON, nullable=False),
        Column("warnings", JSON, nullable=False),
        Column("model_id", String(40)),
        Column("result", JSON),
        Column("error", Text),
        Column("attempts", Integer, nullable=False),
        Column("worker_id", String(40)),
        Column("lease", String(40)),
        Column("lease_ends", Double),
        Column("idempotency_key", String(64), unique=True),
        Column("fingerprint", String(64)),
        Column("created_at", Double, nullable=False),
        Column("started_at", Double),
        Column("finished_at", Double),
        sqlite_autoincrement=True,
    )
    op.create_index("jobs_by_state", "jobs", ["state", "number"])
    op.create_table(
        "models",
        Column("number", Integer, primary_key=True),
        Column("id", String(40), nullable=False, unique=True),
        Column("name", String(100)),
        Column("summary", JSON, nullable=False),
        Column("created_at", Double, nullable=False),
        sqlite_autoincrement=True,
    )
    op.create_index("models_by_name", "models", ["name", "number"])
    op.create_table(
        "workers",
        Column("id", String(40), primary_key=True),
        Column("alive_until", Double, nullable=False),
    )
