import re
import threading

import pytest
import sqlalchemy as sa
from stored import BOOK, CELLS, ENDS, put, stored
from support import ROOT

from editorfw import Denied, NotFound, RecordDeleted, RecordSaved, Rejected, bind_session
from editorfw.features.store.service import Store

FIELDS = '<field name="place" xpath="place" facet="true" sort="true"/>'
SCRIPT, SUBSCRIBER = re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs/records-api.md").read_text())


@pytest.fixture
def records(site):
    site.editor(CELLS, ENDS)
    site.write("collections/books.xml", f"<collection>{FIELDS}</collection>")
    return site.application.records


@pytest.fixture
def events(site, records):
    seen = []
    for kind in (RecordSaved, RecordDeleted):
        site.app.registry.registerHandler(lambda e: seen.append((type(e), e.id, e.version, e.action)), [kind])
    return seen


def book(title, place="Hull"):
    return f"<r><title>{title}</title><place>{place}</place></r>".encode()


def test_the_documented_script_changes_only_its_bytes_and_the_subscriber_hears_of_it(site, monkeypatch, capsys):
    data = b"<?xml version='1.0' encoding='latin1'?>\r\n<r a = '1'>"
    data += b"<title>M&#252;hle</title><publisher>Sprnger</publisher></r>"
    site.editor(CELLS, ENDS)
    put(site, "1", data)
    put(site, "2")
    site.write("servlets/titles.py", SUBSCRIBER)
    monkeypatch.chdir(site.folder)
    exec(SCRIPT, {})
    assert (stored(site), stored(site, "2")) == (data.replace(b"Sprnger", b"Springer"), BOOK)
    assert capsys.readouterr().out == "1: Mühle\nNone has edited Mühle\n"


def test_a_save_is_merged_with_later_ones_or_clashes(records):
    first = records.create("books", book("Old"), id=7)
    records.save(first, book("New"))
    assert records.save(first, book("Old", "Bonn")).data == book("New", "Bonn")
    with pytest.raises(Rejected, match="also changed"):
        records.save(first, book("Other"))
    assert (records.get("books", 7, version=1).title, records.get("books", 7).version) == ("Old", 3)
    assert records.restore(first).data == book("Old")


@pytest.mark.usefixtures("any_database")
def test_a_transaction_stores_and_announces_all_or_nothing(site, records, events):
    with pytest.raises(KeyError), records.transaction():
        records.create("books", book("Lost"))
        raise KeyError
    with records.transaction():
        one = records.save(records.create("books", book("One"), id="1"), book("One", "Bonn"))
        with pytest.raises(Rejected):
            records.save(one, b"<r>")
        records.delete(records.create("books", book("Two"), id="2"))
        assert events == []
    assert events == [
        (RecordSaved, "1", 1, "created"),
        (RecordSaved, "1", 2, "edited"),
        (RecordSaved, "2", 1, "created"),
        (RecordDeleted, "2", 2, "deleted"),
    ]
    assert [each.title for each in records.search("books", where={"place": "bonn"}, sort="-title")] == ["One"]
    assert site.open("/records/books").tree.xpath("//nav//li/*/text()") == ["Bonn", "1"]
    assert [each.id for each in records.all("books", deleted=True)] == ["2"]


def test_a_subscriber_sees_the_change_from_another_connection_and_cannot_undo_it(site, records, events, caplog):
    titles = []

    def look_and_fail(event):
        thread = threading.Thread(target=lambda: titles.append(records.get("books", event.id).title))
        thread.start()
        thread.join()
        raise KeyError

    site.app.registry.registerHandler(look_and_fail, [RecordSaved])
    assert site.open().save({"/r/title": "By form"}).status == 303
    assert (titles, len(events), "A subscriber failed" in caplog.text) == (["By form"], 1, True)


def test_it_acts_with_the_rights_of_the_session(site, records):
    site.write(
        "collections/books.xml", '<collection><access read="owner" create="user:ada" edit="owner"/></collection>'
    )
    site.accounts.add("ada", "a long phrase")
    with bind_session(user="ada"):
        hers = records.create("books", book("Hers"))
        listed = records.all("books")
    assert [(each.owner, each.data) for each in listed] == [("ada", book("Hers"))]
    with bind_session(user="bob"):
        assert list(records.all("books")) == records.search("books", "hers") == []
        for attempt in (
            lambda: records.get("books", hers.id),
            lambda: records.save(hers, book("His")),
            lambda: records.delete(hers),
            lambda: records.create("books", book("His")),
            lambda: put(site),
        ):
            with pytest.raises(Denied):
                attempt()
    with bind_session():
        assert records.collections() == []


@pytest.mark.parametrize(
    ("misuse", "error", "words"),
    [
        (lambda records: records.all("boks"), NotFound, 'Did you mean "books"'),
        (lambda records: records.create("boks", BOOK), NotFound, 'Did you mean "books"'),
        (lambda records: records.serch, AttributeError, 'Did you mean "search"'),
        (lambda records: records.search("books", where={"plce": 1}), ValueError, 'Did you mean "place"'),
        (lambda records: records.search("books", sort="year"), ValueError, "has: title, place"),
        (lambda records: records.get("books", "1", version=3), NotFound, "Its newest is 1"),
        (lambda records: records.save("books", BOOK), TypeError, "takes a record"),
        (lambda records: records.create("books", "<r/>"), TypeError, "Encode it"),
        (lambda records: records.create("books", BOOK, id="1"), Rejected, "already"),
        (lambda records: records.create("books", BOOK, id="../x"), Exception, "cannot be an id"),
    ],
)
def test_a_misuse_names_its_cause(site, records, misuse, error, words):
    put(site)
    with pytest.raises(error, match=words):
        misuse(records)


def test_rules_from_an_include_count_as_soon_as_it_changes(site, records):
    site.write("collections/books.xml", '<collection><include uri="webapp:imports/rules.xml"/></collection>')
    site.write("imports/rules.xml", '<rules><access read="anyone"/></rules>')
    site.accounts.add("ada", "a long phrase")
    put(site)
    assert site.open("/records/books/1").status == 200
    site.write("imports/rules.xml", '<rules><access read="users"/></rules>')
    assert site.open("/records/books/1").location.startswith("/login")


@pytest.mark.usefixtures("any_database")
def test_a_batch_finds_its_versions_and_changes_come_in_order(site, records):
    store, heads = site.application.service(Store), [put(site, name) for name in "abc"]
    store.save("books", "a", book("New"), batch="x")
    store.delete("books", "b", batch="x")
    assert [(head.id, number) for head, number in site.records.in_batch("x")] == [("a", 2), ("b", 2)]
    assert [head.id for head in site.records.by_change("books", sa.true())] == ["c", "a", "b"]
    after = heads[2].changed, heads[2].serial
    assert [head.id for head in site.records.by_change("books", sa.true(), after, 1)] == ["a"]
