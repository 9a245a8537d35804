"""Brings a database's tables to this version's."""

from pathlib import Path

import sqlalchemy as sa

from editorfw.app.settings import SetupError
from editorfw.app.storage.tables import REVISION, metadata

_VERSION_TABLE = "editorfw_schema"


def is_up_to_date(connection: sa.Connection) -> bool:
    return _revision(connection) == REVISION and set(metadata.tables) <= set(sa.inspect(connection).get_table_names())


def bring_up_to_date(connection: sa.Connection) -> None:
    """Call it in a transaction that keeps other workers from doing the same. Raises SetupError."""
    if (revision := _revision(connection)) != REVISION:
        (_upgrade if revision else _stamp)(connection)
    metadata.create_all(connection)


def _revision(connection: sa.Connection) -> str | None:
    if not sa.inspect(connection).has_table(_VERSION_TABLE):
        return None
    return connection.scalar(sa.select(sa.column("version_num")).select_from(sa.table(_VERSION_TABLE)))


def _stamp(connection: sa.Connection) -> None:
    """For a new database. Without Alembic, whose import would delay every first start."""
    connection.exec_driver_sql(f"CREATE TABLE {_VERSION_TABLE} (version_num VARCHAR(32) PRIMARY KEY)")
    connection.exec_driver_sql(f"INSERT INTO {_VERSION_TABLE} VALUES ('{REVISION}')")


def _upgrade(connection: sa.Connection) -> None:
    from alembic import command, config, util

    settings = config.Config(attributes={"connection": connection})
    settings.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
    try:
        command.upgrade(settings, "head")
    except util.CommandError:
        raise SetupError("The database was made by a newer version of editorfw. Upgrade this one.") from None
