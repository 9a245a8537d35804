import json
from urllib.parse import urlencode

import pytest
from stored import CELLS, ENDS

from editorfw.features.search import service as searching
from editorfw.features.search import views as listing

FIELDS = """<field name="title" xpath="title"/>
<field name="place" xpath="place" label="Place" facet="true" sort="true"/>
<field name="pages" xpath="pages" type="number" sort="true"/><field name="date" xpath="date" type="date"/>"""
BOOKS = {
    "Ebb": "<place>Hull</place><pages>90</pages><date>2019-05-02</date><note>Łódź, 100% of the Mühlen</note>",
    "ébb and flow": "<place>Emden</place><place>Hull</place><pages>1000</pages><date>202X</date>",
    "Mills": "<place>Zwolle</place><pages>-3</pages><date>1.2.2018</date><note>潮汐表 flowing</note>",
    "Undated": "",
}


@pytest.fixture
def books(site, any_database):
    site.editor(CELLS, ENDS)
    site.write("collections/books.xml", f"<collection>{FIELDS}</collection>")
    for n, (title, rest) in enumerate(BOOKS.items()):
        site.write(f"in/{n}.xml", f"<r><title>{title}</title>{rest}</r>")
    assert site.run("import", "books", "in", "--user", "ada").returncode == 0
    return site


def titles(page):
    assert page.status == 200, page.text
    return page.tree.xpath("//tbody//a/text()")


def listed(site, client=None, **params):
    return site.open("/records/books?" + urlencode({"sort": "_title", **params}), client)


def facets(page):
    return [" ".join(item.text_content().split()) for item in page.tree.xpath("//nav[@class='ef-facets']//li")]


def test_words_are_found_without_case_accents_or_endings(books):
    expected = {
        "EBB": ["Ebb", "ébb and flow"],
        "flow": ["ébb and flow", "Mills"],
        "muhle lodz hull": ["Ebb"],
        "潮汐": ["Mills"],
        "ebb OR mills": [],
        "\"'*:&|!(-": [],
    }
    assert {words: titles(listed(books, q=words)) for words in expected} == expected


def test_facets_count_and_narrow(books):
    assert facets(listed(books))[0] == "Hull 2"
    narrowed = listed(books).link("Hull")
    assert (titles(narrowed), facets(narrowed)) == (["Ebb", "ébb and flow"], ["Hull 2", "Emden 1"])
    assert titles(narrowed.link("Emden")) == ["ébb and flow"]
    assert len(titles(narrowed.link("Hull"))) == 4


@pytest.mark.parametrize("few", [0, 100])
def test_fields_sort_by_their_type(books, monkeypatch, few):
    monkeypatch.setattr(searching, "_FEW", few)
    assert titles(listed(books, sort="pages")) == ["Mills", "Ebb", "ébb and flow", "Undated"]
    assert titles(listed(books, sort="-pages")) == ["ébb and flow", "Ebb", "Mills", "Undated"]
    assert titles(listed(books, sort="place", q="ebb")) == ["ébb and flow", "Ebb"]
    assert titles(listed(books, sort="title")) == ["Ebb", "ébb and flow", "Mills", "Undated"]
    assert titles(listed(books, sort="-title")) == ["Undated", "Mills", "ébb and flow", "Ebb"]


@pytest.mark.parametrize("few", [0, 100])
def test_the_pages_together_are_the_whole_list(books, monkeypatch, few):
    monkeypatch.setattr(searching, "_FEW", few)
    for n in range(4):
        books.write(f"more/tie{n}.xml", f"<r><title>Tie {n}</title><place>Hull</place></r>")
    assert books.run("import", "books", "more").returncode == 0
    for narrowing, total in (({}, 8), ({"q": "hull"}, 6), ({"query": '["!=", "place", "zwolle"]'}, 7)):
        for sort in ("", "_title", "place", "-place", "-pages"):
            monkeypatch.setattr(listing, "PAGE_SIZE", total)
            whole = titles(listed(books, sort=sort, **narrowing))
            monkeypatch.setattr(listing, "PAGE_SIZE", 2)
            pages = [titles(listed(books, sort=sort, page=n + 1, **narrowing)) for n in range((total + 1) // 2)]
            assert pages == [whole[n : n + 2] for n in range(0, total, 2)], (narrowing, sort)
            assert len(set(whole)) == total


def test_each_operator(books):
    expected = {
        ("=", "title", "EBB"): "E",
        ("!=", "place", "hull"): "MU",
        ("<", "pages", "90"): "M",
        ("<=", "pages", "90"): "EM",
        (">", "date", "2019"): "é",
        (">=", "date", "2019"): "Eé",
        ("=", "date", "2018-02"): "M",
        (">", "date", "990"): "EéM",
        ("like", "place", "*l?"): "EéM",
        ("like", "title", "nd"): "éU",
        ("like", "title", "%"): "",
        ("contains", "title", "flow"): "é",
        ("contains", "allMeta", "flow"): "éM",
    }
    found = {query: "".join(title[0] for title in titles(listed(books, query=json.dumps(query)))) for query in expected}
    assert found == expected


def test_a_classic_mask_searches(books):
    mask = """<hidden var="conditions/boolean/@operator" default="AND"/>
    <cell var="conditions/boolean/condition1/@value"><textfield/></cell>
    <hidden var="conditions/boolean/condition1/@field" default="title"/>
    <hidden var="conditions/boolean/condition1/@operator" default="contains"/>
    <hidden var="conditions/boolean/boolean/@operator" default="or"/>
    <cell var="conditions/boolean/boolean/condition[@field='place'][@operator='=']/@value"><textfield/></cell>
    <cell var="conditions/boolean/boolean/condition[@field='pages'][@operator='&lt;']/@value"><textfield/></cell>
    <hidden var="sortBy/field/@name" default="pages"/><hidden var="sortBy/field/@order" default="descending"/>"""
    books.editor(mask, '<target type="search" collection="books"/>', name="mask", root="/query")
    words, place, pages = books.open("/edit/mask").tree.xpath("//input[starts-with(@name, '/query')]/@name")

    def search(values):
        return books.open("/edit/mask").save(values)

    assert titles(search({place: "Emden", pages: "0"}).follow()) == ["ébb and flow", "Mills"]
    assert titles(search({words: "ebb", place: "Emden", pages: "0"}).follow()) == ["ébb and flow"]
    assert len(titles(search({}).follow())) == 4
    assert '"many" is no number' in search({pages: "many"}).text


def test_bad_queries_are_refused(books):
    deep = "[" * 5000 + "]" * 5000
    for query in (
        '["=", "titel", "x"]',
        '["; DROP", "title", "x"]',
        "{",
        "7",
        deep,
        '["=", "title", "\\ud800\\u0000"]',
    ):
        assert listed(books, query=query).status < 500, query
    assert 'Did you mean "title"?' in listed(books, query='["=", "titel", "x"]').text


def test_the_index_follows_edits_and_deletions(books):
    books.open("/edit/e?id=0").save({"/r/title": "Neap", "/r/place": "Kiel"})
    assert (titles(listed(books, q="neap")), titles(listed(books, q="ebb"))) == (["Neap"], ["ébb and flow"])
    books.open("/records/books/1").press("delete")
    assert (titles(listed(books, q="ebb")), sorted(facets(listed(books)))) == ([], ["Kiel 1", "Zwolle 1"])


def test_hits_and_counts_keep_to_what_the_user_may_read(books):
    books.write("collections/books.xml", f'<collection><access read="owner" create="users"/>{FIELDS}</collection>')
    bob = books.user("bob")
    books.open("/edit/e", bob).save({"/r/title": "Ebb of Bob", "/r/place": "Hull"})
    page = listed(books, bob, q="ebb")
    assert (titles(page), facets(page)) == (["Ebb of Bob"], ["Hull 1"])


def test_reindex_follows_changed_fields(books):
    books.write(
        "collections/books.xml", '<collection title="date"><field name="n" xpath="pages" facet="true"/></collection>'
    )
    assert books.run("reindex", text=True).stdout == "books: 4 indexed\n"
    page = listed(books, q="mills")
    assert (titles(page), facets(page)) == (["1.2.2018"], ["-3 1"])
    assert 'Did you mean "books"?' in books.run("reindex", "boks", text=True).stderr
