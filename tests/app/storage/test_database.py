import subprocess

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from stored import head, put
from support import COMMAND

from editorfw.app.settings import SetupError
from editorfw.app.storage import tables, upgrades
from editorfw.features.store.service import Store

pytestmark = pytest.mark.usefixtures("any_database")


def is_in_metadata(name, kind, parents):
    return not (name or "").startswith("editorfw_words")


def test_the_migrations_make_the_tables_that_the_code_expects(site):
    with site.storage.database.exclusively("schema") as connection:
        tables.metadata.drop_all(connection)
        for name in ("editorfw_words", "editorfw_schema"):
            connection.exec_driver_sql(f"DROP TABLE {name}")
        upgrades._upgrade(connection)
        put(site)
        context = MigrationContext.configure(
            connection, opts={"version_table": "editorfw_schema", "include_name": is_in_metadata}
        )
        assert compare_metadata(context, tables.metadata) == []
        assert context.get_current_revision() == tables.REVISION


def test_the_tables_of_a_feature_that_has_come_are_created_on_opening(site):
    put(site)
    for name in ("editorfw_users", "editorfw_terms", "editorfw_words"):
        site.storage.database.change(sa.text(f"DROP TABLE {name}"))
    site.close()
    site.restart()
    site.accounts.add("ada", "a long phrase")
    put(site, "2")
    assert [record.id for record in site.application.records.search("books", "old")] == ["2"]


def test_workers_that_start_together_all_get_a_schema(site):
    site.editor("")
    command = [*COMMAND, "user", "list"]
    options = {"cwd": site.folder, "env": site.environment, "stderr": subprocess.PIPE}
    workers = [subprocess.Popen(command, **options) for _ in range(4)]
    assert [(worker.communicate()[1], worker.returncode) for worker in workers] == [(b"", 0)] * 4


def test_a_database_of_a_newer_version_is_left_alone(site):
    site.storage.database.change(sa.text("UPDATE editorfw_schema SET version_num = '9999'"))
    site.close()
    site.restart()
    with pytest.raises(SetupError, match="newer version"):
        site.accounts.all()
    site.restart()


def test_a_failure_leaves_no_part_of_a_change(site):
    put(site)
    with pytest.raises(KeyError), site.application.service(Store).changing("books", "1"):
        put(site, data=b"<r><title>Half</title></r>")
        raise KeyError
    assert (head(site).title, len(site.records.history(head(site)))) == ("Old", 1)


def test_bytes_come_back_exactly(site):
    data = "<r>\r\n<title>ü\U0001f600</title></r>".encode("utf-16")
    assert site.records.content(put(site, "a/b ü", data)).data == data
    assert (head(site, "a/b ü").title, head(site, "a\0")) == ("ü\U0001f600", None)


@pytest.mark.parametrize("any_database", ["postgresql"], indirect=True)
def test_a_repeated_query_is_still_planned_for_its_own_values(site):
    prepared = sa.text("SELECT count(*) FROM pg_prepared_statements")
    with site.storage.database.connection() as connection:
        assert {connection.scalar(prepared) for _ in range(20)} == {0}
