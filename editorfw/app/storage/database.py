"""Statements and transactions, on SQLite or PostgreSQL. Opening a database upgrades it."""

import hashlib
import sqlite3
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, suppress
from contextvars import ContextVar
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any, cast

import sqlalchemy as sa

from editorfw import plugins
from editorfw.app.settings import SetupError
from editorfw.app.storage.engines import WAIT_SECONDS, engine_for
from editorfw.app.storage.upgrades import bring_up_to_date, is_up_to_date

if TYPE_CHECKING:
    from sqlalchemy.dialects import postgresql, sqlite

_LOCK = sa.text("SELECT pg_advisory_xact_lock(CAST(:number AS BIGINT))")


class _Turn:
    """SQLite lets a writer sleep and try again, which leaves the database idle. So a process's threads queue here."""

    def __init__(self) -> None:
        self._lock = threading.Lock()

    def __enter__(self) -> None:
        if not self._lock.acquire(timeout=WAIT_SECONDS):
            raise sqlite3.OperationalError("database is locked")

    def __exit__(self, *_: object) -> None:
        self._lock.release()


class Database:
    """Code that runs inside ``exclusively`` shares its transaction, without being handed it."""

    def __init__(self, url: str | sa.URL) -> None:
        self._current: ContextVar[sa.Connection | None] = ContextVar("editorfw.transaction", default=None)
        self._afterwards: ContextVar[list[Callable[[], object]]] = ContextVar("editorfw.after_commit")
        self._compiled: dict[sa.Executable, tuple[str, Sequence[str]]] = {}
        #: Those that ``run`` uses, which stay out of the pool.
        self._held: list[sa.PoolProxiedConnection] = []
        self._turn = _Turn()
        list(plugins.feature_modules("tables"))
        try:
            self.engine = engine_for(url)
            self.is_sqlite = self.engine.dialect.name == "sqlite"
            sa.event.listen(self.engine, "engine_disposed", partial(_close_all, self._held))
            self._check_encoding()
            with self.connection() as connection:
                needs_upgrade = not is_up_to_date(connection)
            if needs_upgrade:
                with self.exclusively("schema") as connection:
                    bring_up_to_date(connection)
        except ImportError:
            raise SetupError('PostgreSQL needs a driver: pip install "editorfw[postgresql]"') from None
        except (sa.exc.ArgumentError, sa.exc.DBAPIError) as error:
            raise SetupError(f"The database cannot be opened: {getattr(error, 'orig', error)}") from None

    @contextmanager
    def connection(self) -> Iterator[sa.Connection]:
        """Outside ``exclusively``, each statement is a transaction of its own."""
        if current := self._current.get():
            yield current
        else:
            with self.engine.connect() as connection:
                yield connection

    @contextmanager
    def exclusively(self, subject: str, *, durable: bool = True) -> Iterator[sa.Connection]:
        """One transaction, and the only one about that subject in all workers. A crash releases it.

        A ``durable`` one has reached the disk when it ends.
        """
        with self.transaction(durable=durable) as connection:
            self._lock(connection, subject)
            yield connection

    @contextmanager
    def transaction(self, *, durable: bool = True) -> Iterator[sa.Connection]:
        """Joins the one that is running, if there is one."""
        if current := self._current.get():
            yield current
            return
        with self.engine.connect() as connection, self._turn if self.is_sqlite else nullcontext():
            driver: Any = connection.connection.driver_connection
            if self.is_sqlite:
                driver.execute(f"PRAGMA synchronous={'FULL' if durable else 'NORMAL'}")
            connection.exec_driver_sql("BEGIN IMMEDIATE" if self.is_sqlite else "BEGIN")
            token, afterwards = self._current.set(connection), list[Callable[[], object]]()
            other_token = self._afterwards.set(afterwards)
            try:
                yield connection
                connection.exec_driver_sql("COMMIT")
            except BaseException:
                self._roll_back(connection)
                raise
            finally:
                self._current.reset(token)
                self._afterwards.reset(other_token)
            if self.is_sqlite:
                driver.execute("PRAGMA synchronous=NORMAL")
        for function in afterwards:
            function()

    def after_commit(self, function: Callable[[], object]) -> None:
        """Call it inside a transaction. If that fails, the function never runs."""
        self._afterwards.get().append(function)

    def rows(self, statement: sa.Executable, parameters: dict[str, Any] | None = None) -> list[Any]:
        with self.connection() as connection:
            return list(connection.execute(statement, parameters))

    def row(self, statement: sa.Executable, parameters: dict[str, Any] | None = None) -> Any:
        return next(iter(self.rows(statement, parameters)), None)

    def change(self, statement: sa.Executable, parameters: Any = None) -> int:
        """Returns how many rows were affected."""
        with self.connection() as connection:
            return connection.execute(statement, parameters, execution_options={"preserve_rowcount": True}).rowcount

    def run(self, statement: sa.Executable, parameters: Mapping[str, Any]) -> tuple[Sequence[Any], int]:
        """The rows as tuples, and how many were affected. It is for the few statements that every request needs.

        SQLAlchemy takes ten times as long as SQLite over them, so it is passed by. Hence the statement has to be
        built only once, and all its values have to be among the parameters. A boolean may come back as a number.
        """
        if not self.is_sqlite:
            with self.connection() as connection:
                result = connection.execute(statement, parameters, execution_options={"preserve_rowcount": True})
                return list(result) if result.returns_rows else [], result.rowcount
        if (known := self._compiled.get(statement)) is None:
            compiled = statement.compile(self.engine, column_keys=list(parameters))  # type: ignore[attr-defined]
            known = self._compiled[statement] = compiled.string, compiled.positiontup
        text, values = known[0], tuple(map(parameters.__getitem__, known[1]))
        if current := self._current.get():
            return _execute(current.connection, text, values)
        try:
            pooled = self._held.pop()
        except IndexError:
            pooled = self.engine.raw_connection()
        try:
            if isinstance(statement, sa.Select):
                return _execute(pooled, text, values)
            with self._turn:
                return _execute(pooled, text, values)
        finally:
            self._held.append(pooled)

    def replace_large(self, table: sa.Table, values: Mapping[str, Any], last_column: str, parts: list[bytes]) -> None:
        """Inserts or replaces a row in SQLite, which would hold two copies of the content as a parameter."""
        names, marks = ", ".join(f'"{name}"' for name in (*values, last_column)), "?, " * len(values)
        insert = f"INSERT OR REPLACE INTO {table.name} ({names}) VALUES ({marks}zeroblob(?))"
        with self.transaction(durable=False) as connection:
            driver = cast(sqlite3.Connection, connection.connection.driver_connection)
            # A transaction around this one may outlive a failure, and must not keep the zeros.
            driver.execute("SAVEPOINT large")
            try:
                row = driver.execute(insert, [*values.values(), sum(map(len, parts))]).lastrowid
                with driver.blobopen(table.name, last_column, row or 0) as blob:
                    for part in parts:
                        blob.write(part)
            except BaseException:
                if driver.in_transaction:
                    driver.execute("ROLLBACK TO large")
                raise
            driver.execute("RELEASE large")

    def insert(self, table: sa.Table) -> "sqlite.Insert | postgresql.Insert":
        """An insert that can say what happens on a conflict."""
        insert: sqlite.Insert = import_module(f"sqlalchemy.dialects.{self.engine.dialect.name}").insert(table)
        return insert

    def _roll_back(self, connection: sa.Connection) -> None:
        if self.is_sqlite and not connection.invalidated:
            # On a full disk, SQLite cannot open the database again once its last connection is closed.
            with suppress(sqlite3.Error, sa.exc.DBAPIError):
                connection.connection.rollback()
                connection.exec_driver_sql("PRAGMA synchronous=NORMAL")
                return
        # Closing the connection rolls back, whatever state the failure has left it in.
        connection.invalidate()

    def _check_encoding(self) -> None:
        """SQLite's encodings all hold any text."""
        if not self.is_sqlite and (found := self.row(sa.text("SHOW server_encoding"))[0]) != "UTF8":
            self.engine.dispose()
            raise SetupError(
                f"The database of database_url has the encoding {found}, but editorfw needs UTF-8. "
                "Make one with `createdb --encoding=UTF8 --template=template0 NAME`, and restore any data into it."
            )

    def _lock(self, connection: sa.Connection, subject: str) -> None:
        if not self.is_sqlite:
            number = int.from_bytes(hashlib.sha256(subject.encode()).digest()[:8], signed=True)
            connection.execute(_LOCK, {"number": number})


def _execute(pooled: Any, text: str, values: Sequence[Any]) -> tuple[Sequence[Any], int]:
    cursor = pooled.dbapi_connection.execute(text, values)
    return cursor.fetchall(), cursor.rowcount


def _close_all(connections: list[sa.PoolProxiedConnection], _: sa.Engine) -> None:
    while connections:
        connections.pop().invalidate()
