"""Each folder here was made by a release, and is never changed. Every later one has to open it whole."""

import importlib
import json
import re
import shutil
import time
from pathlib import Path
from typing import get_args
from unittest.mock import patch

import pytest
import sqlalchemy as sa
from alembic import op
from stored import head
from support import ROOT, Site

from editorfw.app.storage.tables import REVISION, metadata
from editorfw.features.store.records import Action

RELEASED = sorted(file.parent.name for file in Path(__file__).parent.glob("*/data"))
FIRST = b"<?xml version='1.0' encoding='ISO-8859-1'?>\r\n<r><title>M\xfchlen</title><place>Hull</place></r>"
SERIES = b"<t><title>Tales</title><author>Keller</author><year>1856</year><press>Springer</press></t>"

newest = pytest.mark.parametrize("old", [REVISION, f"{REVISION}-postgresql"], indirect=True)
since_0002 = pytest.mark.parametrize("old", [name for name in RELEASED if name >= "0002"], indirect=True)


def unpack(request, site, name):
    shutil.copytree(Path(__file__).with_name(name), site.folder, dirs_exist_ok=True)
    if (dump := site.folder / "dump.sql").exists():
        site.settings["database_url"] = url = request.getfixturevalue("postgresql")()
        with importlib.import_module("psycopg").connect(url) as connection:
            connection.execute(dump.read_bytes())


@pytest.fixture(params=RELEASED)
def old(request, site, monkeypatch):
    unpack(request, site, request.param)
    outside = site.folder / "outside.json"
    site.outside = json.loads(outside.read_text()) if outside.exists() else {}
    # Drafts expire, so the clock goes back to the day on which they were made.
    then = (site.outside.get("time") or head(site, "kept").changed) + 60
    monkeypatch.setattr(time, "time", lambda: then)
    yield site
    site.close()


@pytest.fixture
def ada(old):
    """The browser in which she has logged in before the upgrade."""
    old.client.extra_environ["HTTP_COOKIE"] = "; ".join(map("=".join, old.outside["cookies"].items()))
    return old.client


def thesis(site, record_id, **options):
    return site.application.records.get("theses", record_id, **options)


def titles(page):
    return page.tree.xpath("//tbody//a/text()")


def restored(page):
    (offer,) = page.tree.xpath("//button[starts-with(@value, 'restore:')]/@value")
    return page.press(offer)


def shape_of(site):
    def described(parts):
        return sorted(str({key: str(value) for key, value in sorted(part.items())}) for part in parts)

    found = sa.inspect(site.storage.database.engine)
    readers = found.get_columns, found.get_unique_constraints, found.get_foreign_keys
    return {
        name: [
            *(described(read(name)) for read in readers),
            found.get_pk_constraint(name)["constrained_columns"],
            sorted((index["name"], index["column_names"], index["unique"]) for index in found.get_indexes(name)),
        ]
        for name in found.get_table_names()
    }


def temporary_kinds():
    """The first argument of each call that keeps a temporary entry."""
    for file in (ROOT / "editorfw").rglob("*.py"):
        for name in re.findall(r"transients\.put\(\s*([A-Z_]+)", file.read_text()):
            yield getattr(importlib.import_module(".".join(file.relative_to(ROOT).with_suffix("").parts)), name)


@newest
def test_the_newest_folders_hold_every_kind_of_thing(old):
    def values(table, column):
        return {value for (value,) in old.storage.database.rows(sa.select(metadata.tables[table].c[column]))}

    assert old.storage.database.row(sa.text("SELECT count(*) FROM editorfw_words"))[0]
    columns = [(table.name, column.name) for table in metadata.tables.values() for column in table.columns]
    assert [column for column in columns if values(*column) <= {None, "", b""}] == []
    assert values("editorfw_versions", "action") == set(get_args(Action))
    assert values("editorfw_transients", "kind") == set(temporary_kinds())


def test_the_tables_become_those_of_a_new_database(old, request, tmp_path_factory):
    new = Site(tmp_path_factory.mktemp("new"))
    if "database_url" in old.settings:
        new.settings["database_url"] = request.getfixturevalue("postgresql")()
    assert shape_of(old) == shape_of(new)
    new.close()


@pytest.mark.parametrize("name", ["0001", "0001-postgresql"])
def test_an_upgrade_that_fails_leaves_nothing_half_done(request, site, name):
    unpack(request, site, name)
    with patch.object(op, "create_table", side_effect=OSError("disk full")), pytest.raises(OSError, match="disk full"):
        head(site, "kept")
    site.restart()
    assert site.records.content(head(site, "kept"), 1).data == FIRST
    site.close()


def test_records_have_their_versions_and_files(old):
    records, kept = old.records, head(old, "kept")
    assert [(change.action, change.author) for change in records.history(kept)] == [
        ("edited", "ada"),
        ("imported", "bob"),
    ]
    assert records.content(kept, 1).data == FIRST
    assert records.content(kept).data == FIRST.replace(b"</r>", b"<author>Marsh</author><file>a.txt</file></r>")
    assert old.open("/records/books/kept").link("a.txt").body == b"kept"
    assert (kept.owner, head(old, "deleted").is_deleted) == ("bob", True)


def test_the_index_finds_and_counts(old):
    for query in ("", "?q=muhlen&f.place=Hull&sort=-place", '?query=["contains","place","hull"]'):
        page = old.open(f"/records/books{query}")
        assert (titles(page), "Hull 1" in page.text) == (["Mühlen"], True)


def test_records_stay_public_under_a_new_workflow_and_take_its_steps(old):
    states = '<state name="closed" read="group:staff"/><state name="open"><step to="closed" by="group:staff"/></state>'
    described = (old.folder / "collections/books.xml").read_text()
    old.write(
        "collections/books.xml", described.replace("</collection>", f"<workflow>{states}</workflow></collection>")
    )
    assert "1 record" in old.open("/records/books?q=hull").text
    old.log_in(ada := old.new_client(), "ada")
    assert "Why" in old.open("/records/books/kept", ada).set({"comment": "Why"}).press("closed", "to").follow().text
    assert "0 records" in old.open("/records/books?q=hull").text


def test_a_user_logs_in_and_saves_her_draft_with_its_upload(old):
    assert old.log_in(old.client, "ada").status == 303
    assert old.open("/edit/e?id=kept").save({"/r/title": "By her group"}).status == 303
    saved = restored(old.open()).save().follow()
    assert (saved.tree.xpath("string(//h1)"), saved.link("b.txt").body) == ("Draft", b"staged")


@since_0002
def test_a_visitor_finds_what_is_published_also_by_what_it_inherits(old):
    assert titles(old.open("/records/theses?q=keller&sort=-year")) == ["Seldwyla", "Tales"]
    assert titles(old.open("/records/theses?f.year=2020")) == ["Unregistered", "Registered"]
    assert old.open("/records/theses/-/file/closed?name=c.txt").status != 200
    old.application.records.save(thesis(old, "series"), SERIES.replace(b"Keller", b"Storm"))
    assert titles(old.open("/records/theses?q=storm&sort=year")) == ["Tales", "Seldwyla"]


@since_0002
def test_reviews_keep_their_states_comments_and_identifiers(old, ada):
    states = [thesis(old, name).state for name in ("returned", "registered")]
    assert states == ["returned", "published"]
    assert "Page 2 is missing. Спасибо" in old.open("/records/theses/returned").text
    assert "DataCite answered 422: Not today" in old.open("/records/theses/unregistered").text
    assert "DataCite" not in old.open("/records/theses/registered").text

    records, given = old.application.records, thesis(old, "registered").data
    assert re.search(rb"<urn>urn:nbn:de:1234-\w{11}</urn><doi>10.1234/\w{10}</doi>", given)
    records.save(thesis(old, "returned"), given)
    old.log_in(bob := old.new_client(), "bob")
    old.open("/records/theses/returned", bob).press("submitted", "to")
    assert "another record" in old.open("/records/theses/returned").press("published", "to").text


@since_0002
def test_batches_are_listed_and_undone(old):
    standing, undone = old.outside["standing batch"], old.outside["undone batch"]
    listed = re.findall(r"\d{8}-\d{6}-\w{6}", old.run("undo", text=True).stdout)
    assert listed[1:] == [undone, standing]
    assert old.run("undo", standing).returncode == 0
    assert thesis(old, "series").data == SERIES.replace(b"Springer", b"Sprnger")


@since_0002
def test_fixity_remembers_its_fault_and_has_every_checksum(old, ada):
    page = old.open("/records/theses/closed")
    assert "c.txt is missing (version 1-3)" in page.text
    assert "is missing" not in page.press("fixity").follow().text
    versions = metadata.tables["editorfw_versions"]
    old.storage.database.change(versions.update().where(versions.c.number == 1).values(data=b"<t/>"))
    assert "has changed (version 1)" in old.open("/records/theses/closed").press("fixity").follow().text


@since_0002
def test_programs_go_on_with_their_tokens(old):
    headers = {"Authorization": f"Bearer {old.outside['token']}"}
    assert old.client.get("/api/records/theses/returned", headers=headers).body == thesis(old, "returned").data
    page = old.client.get("/oai", {"verb": "ListIdentifiers", "resumptionToken": old.outside["resumption token"]})
    headers = re.findall(r'<header( status="deleted")?><identifier>oai:example.org:theses/(\w+)', page.text)
    assert [(name, bool(is_deleted)) for is_deleted, name in headers] == [
        ("registered", False),
        ("unregistered", False),
        ("closed", False),
        ("gone", True),
        ("shared", False),
    ]


@since_0002
def test_a_draft_has_its_checkpoint_and_its_undo(old, ada):
    page = restored(old.open("/edit/thesis?id=series"))
    assert page["/t/title"] == "New tales"
    assert page.do("undo").save().status == 303
    assert thesis(old, "series").data == SERIES.replace(b"<year>", b"<!-- typed --><year>")


@since_0002
def test_a_draft_of_an_xeditor_form_has_its_rows(old, ada):
    page = restored(old.open("/thesis.xed?id=series"))
    assert (page["/t/author[1]"], page["/t/author[2]"]) == ("Keller", "Storm")


@since_0002
def test_a_draft_follows_its_row_through_a_later_save(old, ada):
    assert restored(old.open("/edit/thesis?id=shared")).save().status == 303
    assert thesis(old, "shared").parse().xpath("author/text()") == ["Bea", "Cid"]


@since_0002
def test_open_pages_go_on_and_repeat_nothing(old, ada):
    def saved_again(url, name):
        return ada.post(url, old.outside[name] | {"_do": "save"}).status_code

    assert (saved_again("/edit/thesis?id=shared", "saved form"), thesis(old, "shared").version) == (303, 2)
    assert saved_again("/edit/note", "mailed form") in (200, 303)
    assert not (old.folder / "data/outbox").exists()
    old.open(old.outside["subselect"]).save({"/referee/name": "Lena"}).follow().save()
    assert thesis(old, "part").parse().xpath("title/text() | referee/name/text()") == ["People", "Lena"]
