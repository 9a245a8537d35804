import hashlib
import json
import threading
from urllib.parse import urlencode

import pytest
from stored import CELLS, ENDS, head, put

from editorfw.features.search.index import index as indexing
from editorfw.features.search.index import reindexer as reindexing

pytestmark = pytest.mark.usefixtures("any_database")

PLACE = '<field name="place" xpath="place" facet="true" sort="true"/>'
DATE = '<field name="d" xpath="d" type="date" sort="true"/>'


@pytest.fixture(autouse=True)
def patience(monkeypatch):
    monkeypatch.setattr(reindexing, "PATIENCE_SECONDS", 60)


def fill(site, records, fields=""):
    """The records are indexed without the fields, as if those were declared later."""
    site.editor(CELLS, ENDS)
    for name, content in records.items():
        put(site, name, f"<r><title>{name}</title>{content}</r>".encode())
    site.write("collections/books.xml", f"<collection>{fields}</collection>")


def found(site, *query, **params):
    params |= {"query": json.dumps(query)} if query else {}
    page = site.open("/records/books?" + urlencode({"sort": "_title", **params}))
    assert page.status == 200, page.text
    return " ".join(page.tree.xpath("//tbody//a/text()"))


def test_words_are_found_as_people_type_them(site):
    records = {
        "A": "<t>Hawai\u02bbi, the Qur'an, I\ufe20U\ufe21riĭ</t><isbn>978-3-16-148410-0</isbn>",
        "B": "<t>שָׁלוֹם مُحَمَّد किताब ประวัติศาสตร์ไทย l\u2019histoire</t><isbn>316148410X</isbn>",
        "C": '<p>The <hi>W</hi>inter ca<!-- c -->me, Sum-\n <lb break="no"/>mer<lb/>went</p><p>Snow</p><t>कातिब</t>',
        "D": '<name uri="https://orcid.org/0000-0002-1825-0097" secret="undeclared">Marsh</name>',
    }
    fill(site, records, '<field name="id" xpath="name/@uri"/><field name="p" xpath="p"/>')
    queries = {
        "A": ["Hawaii", "Hawai'i", "Hawai\u02bbi", "Qur\u02bcān", "quran", "Iurii", "9783161484100", "978-3-16"],
        "B": ["שלום", "محمد", "किताब", "ศาสตร์", "histoire", "l'histoire", "3-16-148410-x"],
        "C": ["winter came", "summer", "went snow", "कातिब"],
        "D": ["0000-0002-1825-0097", "0000000218250097 marsh"],
        "": ["wentsnow", "undeclared", "978-3-16-148411-0"],
    }
    expected = {words: name for name, each in queries.items() for words in each}
    assert {words: found(site, q=words) for words in expected} == expected
    assert (found(site, "contains", "p", "winter"), found(site, "phrase", "p", "the winter")) == ("C", "C")


def test_a_long_record_is_found_by_its_first_and_last_words_together(site):
    digests = " ".join(hashlib.sha256(b"%d" % n).hexdigest() for n in range(31_000))
    fill(site, {"Long": f"<t>Weber Brien {digests} Zebra O</t>", "Short": "<t>Weber Yak</t>"})
    expected = {"weber": "Long Short", "zebra": "Long", "weber zebra": "Long", "O'Brien": "Long", "zebra yak": ""}
    assert {words: found(site, q=words) for words in expected} == expected
    put(site, "Long", b"<r><title>Long</title></r>")
    assert found(site, q="zebra") == ""


def test_dates_before_the_common_era_come_first(site):
    dates = ["Y-170000", "10,000 BC", "400-300 v. Chr.", "-01XX", "ca. -150", "-0043-03-15", "-0043-12", "1 BCE"]
    dates += ["14", "0100", "?-1900", "1901-1950"]
    fill(site, {f"n{n}": f"<d>{date}</d>" for n, date in reversed([*enumerate(dates)])}, DATE)
    assert found(site, sort="d") == " ".join(f"n{n}" for n in range(len(dates)))
    assert (found(site, "=", "d", "44 BC"), found(site, "<", "d", "-0399")) == ("n5 n6", "n0 n1")


def test_the_index_follows_the_fields_and_their_namespaces(site):
    fill(site, {"A": '<place>Hull</place><place xmlns="urn:a">Kiel</place><place xmlns="urn:b">Bern</place>'}, PLACE)
    assert "Hull 1" in site.open("/records/books").text
    for uri, place in (("urn:a", "Kiel"), ("urn:b", "Bern")):
        field = f'<field xmlns:x="{uri}" name="place" xpath="x:place" facet="true"/>'
        site.write("collections/books.xml", f"<collection>{field}</collection>")
        page = site.open("/records/books")
        assert (f"{place} 1" in page.text, "Hull" in page.text) == (True, False)


def test_only_another_recipe_has_records_indexed_again(site, monkeypatch):
    fill(site, {"A": ""})
    parsed, parse = [], reindexing.parse
    monkeypatch.setattr(reindexing, "parse", lambda data: parsed.append(data) or parse(data))
    assert (found(site), len(parsed)) == ("A", 0)
    monkeypatch.setattr(indexing, "METHOD", indexing.METHOD + 1)
    assert (found(site), site.open("/").status, found(site), len(parsed)) == ("A", 200, "A", 1)


def test_a_slow_rebuild_says_so_and_keeps_what_is_saved_meanwhile(site, monkeypatch):
    fill(site, {"A": "<place>Hull</place>", "B": "<place>Hull</place>"}, PLACE)
    has_read, may_go_on, parse = threading.Event(), threading.Event(), reindexing.parse
    monkeypatch.setattr(reindexing, "PATIENCE_SECONDS", 0)
    monkeypatch.setattr(reindexing, "parse", lambda data: (has_read.set(), may_go_on.wait(60), parse(data))[-1])
    assert "being brought up to date" in site.open("/records/books").text
    assert has_read.wait(60)
    site.open("/edit/e?id=A").save({"/r/title": "New", "/r/place": "Kiel"})
    (worker,) = (thread for thread in threading.enumerate() if thread.name == "reindex books")
    may_go_on.set()
    worker.join()
    text = site.open("/records/books").text
    assert ("Hull 1" in text, "Kiel 1" in text, "up to date" in text, head(site, "A").title) == (
        True,
        True,
        False,
        "New",
    )


def test_a_record_whose_field_fails_stays_in_the_list(site, caplog):
    fill(site, {"A": "<odd/>", "B": "<t>Tide</t>"}, '<field name="n" xpath="odd[count(1)]" sort="true"/>')
    assert (found(site, sort="n"), found(site, q="tide")) == ("A B", "B")
    assert "books/A is found by its title only" in caplog.text
