"""The identifiers that were given."""

from sqlalchemy import Column, Integer, Table, Text, UniqueConstraint

from editorfw.app.storage.tables import metadata

identifiers = Table(
    "editorfw_identifiers",
    metadata,
    Column("record", Integer, primary_key=True),
    Column("type", Text, primary_key=True),
    Column("value", Text, nullable=False),
    # Of a DOI: the version of the record that DataCite shows (0 once it is hidden), and why the last attempt failed.
    Column("registered", Integer),
    Column("fault", Text),
    UniqueConstraint("value", name="editorfw_identifiers_value"),
)
