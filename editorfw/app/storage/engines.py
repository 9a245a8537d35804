"""How a connection to SQLite or PostgreSQL is set up."""

import sqlite3
import time

import sqlalchemy as sa

from editorfw.app.settings import SetupError

#: How long a writer waits for another.
WAIT_SECONDS = 60


def engine_for(text: str | sa.URL) -> sa.Engine:
    url = sa.make_url(text)
    if url.get_backend_name() == "sqlite":
        engine = sa.create_engine(
            url, isolation_level="AUTOCOMMIT", max_overflow=-1, connect_args={"timeout": WAIT_SECONDS}
        )
        sa.event.listen(engine, "connect", _prepare_sqlite)
        return engine
    if url.get_backend_name() not in ("postgresql", "postgres"):
        raise SetupError(f"database_url should name SQLite or PostgreSQL, but names {url.get_backend_name()}.")
    url = url.set(drivername="postgresql+psycopg")
    # A prepared statement soon gets one plan for all values, which doubles the time of a search for a common one.
    options = {"connect_timeout": 10, "prepare_threshold": None, "client_encoding": "utf8"}
    return sa.create_engine(url, isolation_level="AUTOCOMMIT", pool_pre_ping=True, connect_args=options)


def _prepare_sqlite(connection: sqlite3.Connection, _: object) -> None:
    deadline = time.monotonic() + WAIT_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode=WAL")
            break
        except sqlite3.OperationalError as error:
            # SQLite does not wait for other workers while it changes the journal's mode.
            if "locked" not in str(error) or time.monotonic() > deadline:
                raise
            time.sleep(0.02)
    connection.execute("PRAGMA synchronous=NORMAL")
    # Searches read many pages, which is quicker without a system call for each.
    connection.execute(f"PRAGMA mmap_size={2**30}")
    connection.execute("PRAGMA foreign_keys=ON")
