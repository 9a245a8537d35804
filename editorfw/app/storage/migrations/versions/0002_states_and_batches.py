"""States, batches and how a record was indexed, and the tables of review, identifiers, fixity and the API."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    _add_columns()
    _add_tables()


def _add_columns() -> None:
    op.add_column("editorfw_records", sa.Column("recipe", sa.Text, nullable=False, server_default=""))
    op.create_index("editorfw_records_recipe", "editorfw_records", ["collection", "recipe"])
    for table in ("editorfw_records", "editorfw_versions"):
        op.add_column(table, sa.Column("state", sa.Text, nullable=False, server_default=""))
    op.create_index("editorfw_records_state", "editorfw_records", ["collection", "state"])
    op.add_column("editorfw_versions", sa.Column("batch", sa.Text))
    op.create_index("editorfw_versions_batch", "editorfw_versions", ["batch", "record"])
    history = ["record", "number", "action", "author", "time", "state", "batch"]
    op.create_index("editorfw_versions_history", "editorfw_versions", history)
    if op.get_bind().dialect.name == "postgresql":
        op.execute(
            "ALTER TABLE editorfw_words ADD COLUMN part integer NOT NULL DEFAULT 0, "
            "DROP CONSTRAINT editorfw_words_pkey, ADD PRIMARY KEY (record, part)"
        )
        op.execute("CREATE INDEX editorfw_words_parts ON editorfw_words USING gin (words) WHERE part > 0")


def _add_tables() -> None:
    op.create_table(
        "editorfw_comments",
        sa.Column("record", sa.Integer, primary_key=True),
        sa.Column("version", sa.Integer, primary_key=True),
        sa.Column("text", sa.Text, nullable=False),
    )
    op.create_table(
        "editorfw_identifiers",
        sa.Column("record", sa.Integer, primary_key=True),
        sa.Column("type", sa.Text, primary_key=True),
        sa.Column("value", sa.Text, nullable=False),
        sa.Column("registered", sa.Integer),
        sa.Column("fault", sa.Text),
        sa.UniqueConstraint("value", name="editorfw_identifiers_value"),
    )
    op.create_table(
        "editorfw_checksums",
        sa.Column("record", sa.Integer, primary_key=True),
        sa.Column("version", sa.Integer, primary_key=True),
        sa.Column("sha256", sa.Text, nullable=False),
    )
    op.create_table(
        "editorfw_fixity_checks",
        sa.Column("record", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("time", sa.Double, nullable=False),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("faults", sa.Text, nullable=False),
    )
    op.create_table(
        "editorfw_tokens",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("sha256", sa.Text, nullable=False),
        sa.Column("user_name", sa.Text, nullable=False),
        sa.Column("stamp", sa.Text, nullable=False),
        sa.Column("label", sa.Text, nullable=False),
        sa.Column("created", sa.Double, nullable=False),
    )
