"""Finds a mapping by its name, and its database by the settings."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

import sqlalchemy as sa

from editorfw.app.application import Application
from editorfw.definition.diagnostics import DefinitionError, Diagnostics, did_you_mean
from editorfw.definition.loader.includes import Expansion
from editorfw.definition.uris import Unavailable
from editorfw.features.sql.engines import engine_for
from editorfw.features.sql.mapping import Mapping


def mapping_named(app: Application, name: str) -> Mapping:
    """Raises Unavailable and DefinitionError."""
    return compiled(app, file := f"mappings/{name}.xml", app.folder.read(file))


@contextmanager
def transaction(mapping: Mapping) -> Iterator[sa.Connection]:
    with mapping.engine.begin() as connection:
        # SQLite has no row locks, and by itself would only begin at the first write.
        if connection.dialect.name == "sqlite":
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        yield connection


@lru_cache(maxsize=64)
def compiled(app: Application, file: str, data: bytes) -> Mapping:
    tag = Expansion(app.surroundings, {}, Diagnostics()).document(file, data)
    known, name = app.settings.databases, tag.get("database")
    if tag.name != "mapping" or name not in known:
        tag.error(f'a <mapping> needs a "database" that the setting databases names.{did_you_mean(name, known)}')
        raise DefinitionError(*tag.diagnostics.errors)
    try:
        url = sa.make_url(known[name])
        if url.get_backend_name() == "sqlite":
            if not (path := app.folder.root / (url.database or "")).is_file():
                raise Unavailable(f'the database "{name}" is not at {url.database}')
            url = url.set(database=str(path))
        return Mapping(tag, engine_for(url))
    except ImportError as error:
        remedy = 'pip install "editorfw[postgresql]"' if error.name == "psycopg" else f"{error.name} is not installed"
        raise Unavailable(f'the database "{name}" needs a driver: {remedy}') from error
    except sa.exc.SQLAlchemyError as error:
        raise Unavailable(f'the database "{name}" cannot be opened ({type(error).__name__})') from error
