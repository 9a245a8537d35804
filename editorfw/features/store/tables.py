"""Records and their versions."""

from sqlalchemy import Boolean, Column, Double, ForeignKey, Index, Integer, LargeBinary, Table, Text, UniqueConstraint

from editorfw.app.storage.tables import metadata

records = Table(
    "editorfw_records",
    metadata,
    Column("serial", Integer, primary_key=True),
    Column("collection", Text, nullable=False),
    Column("id", Text, nullable=False),
    Column("owner", Text),
    Column("title", Text, nullable=False),
    Column("version", Integer, nullable=False),
    Column("changed", Double, nullable=False),
    Column("changed_by", Text),
    Column("is_deleted", Boolean, nullable=False),
    # These two are the search's, which counts quickest in this table: the values that the record is counted under,
    # and how it was indexed.
    Column("facets", Text, nullable=False),
    Column("recipe", Text, nullable=False, server_default=""),
    # Empty if the collection had no states when the record was stored.
    Column("state", Text, nullable=False, server_default=""),
    UniqueConstraint("collection", "id", name="editorfw_records_id"),
    Index("editorfw_records_changed", "collection", "is_deleted", "changed"),
    Index("editorfw_records_recipe", "collection", "recipe"),
    Index("editorfw_records_state", "collection", "state"),
)

versions = Table(
    "editorfw_versions",
    metadata,
    Column("record", Integer, ForeignKey(records.c.serial), primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("action", Text, nullable=False),
    Column("author", Text),
    Column("time", Double, nullable=False),
    # JSON: for each file's name, its SHA-256, size and type.
    Column("files", Text, nullable=False),
    Column("data", LargeBinary, nullable=False),
    Column("state", Text, nullable=False, server_default=""),
    # Names the versions that one change of many records has made.
    Column("batch", Text),
    Index("editorfw_versions_batch", "batch", "record"),
    # SQLite reads all of a version's data to get at the columns after it, which a history must not cost.
    Index("editorfw_versions_history", "record", "number", "action", "author", "time", "state", "batch"),
)
