"""The core's tables. A feature adds its own to ``metadata`` in its ``tables.py``.

A new database gets them from there. For an existing one, each new or changed table needs a file in
``migrations/versions``, so that the next migration knows what it finds.
"""

from sqlalchemy import BigInteger, Column, Double, Index, LargeBinary, MetaData, Table, Text

#: The newest migration.
REVISION = "0002"

metadata = MetaData()

# Times are seconds since 1970.

secrets = Table(
    "editorfw_secrets",
    metadata,
    Column("name", Text, primary_key=True),
    Column("value", Text, nullable=False),
)

transients = Table(
    "editorfw_transients",
    metadata,
    Column("kind", Text, primary_key=True),
    Column("key", Text, primary_key=True),
    Column("topic", Text),
    Column("expires", Double, nullable=False),
    # What the entry costs if nobody answers for it; else 0.
    Column("anonymous_size", BigInteger, nullable=False),
    Column("content", LargeBinary, nullable=False),
    Index("editorfw_transients_topic", "kind", "topic"),
    Index("editorfw_transients_expires", "expires", "anonymous_size"),
)
