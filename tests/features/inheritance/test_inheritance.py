import re

import pytest
from stored import CELLS, ENDS, delete, head, put, stored
from support import ROOT

from editorfw.features.inheritance import lineage
from editorfw.features.search.index import reindexer
from editorfw.features.store.records import Content
from editorfw.features.store.service import Store

#: The manual's own examples.
PLAIN, _, MYCORE = re.findall(r"(?s)```xml\n(.*?)```", (ROOT / "docs/inheritance.md").read_text())
FIELDS = '<field name="author" xpath="author" facet="true" show="true"/>'
STATES = '<workflow><state name="new" read="owner"><step to="open"/></state><state name="open"/></workflow>'


def describe(site, more=FIELDS, text=PLAIN):
    site.write("collections/books.xml", text.replace("</collection>", more + "</collection>"))


@pytest.fixture(autouse=True)
def _books(site):
    site.editor(CELLS, ENDS)
    describe(site)


def xml(name, parent="", **values):
    rest = "".join(f"<{key}>{text}</{key}>" for key, text in values.items())
    return f'<r of="{parent}"><title>{name}</title>{rest}</r>'.encode()


def add(site, name, parent="", **values):
    put(site, name, xml(name, parent, **values))


def found(site, query, client=None):
    return site.open(f"/records/books?sort=_title&{query}", client).tree.xpath("//tbody//a/text()")


def inherited(page):
    return [" ".join(each.text_content().split()) for each in page.tree.find_class("ef-inherited")]


def test_descendants_are_found_by_what_is_passed_on_and_follow_it(site, any_database):
    add(site, "scene", "chapter")
    add(site, "chapter", "book", author="Own", place="Bern")
    add(site, "book", author="Keller", place="Zurich", extent="Quarto")
    every = ["book", "chapter", "scene"]
    assert [found(site, f"q={word}") for word in ("keller", "quarto", "zurich", "bern")] == [
        every,
        ["book"],
        ["book"],
        ["chapter", "scene"],
    ]
    assert found(site, "f.author=Keller") == every
    assert re.search("scene Own; Keller.*Keller 3 Own 2", site.open("/records/books?sort=_title").text)
    add(site, "book", author="Meyer")
    assert (found(site, "q=keller"), found(site, "q=meyer")) == ([], every)
    delete(site, "book")
    assert found(site, "q=meyer") == []
    site.application.service(Store).restore("books", "book")
    assert found(site, "q=meyer") == every
    site.application.service(Store).purge("books", "book", lambda _: None)
    assert (found(site, "q=meyer"), "Meyer" in site.open("/records/books").text) == ([], False)
    assert (stored(site, "scene"), head(site, "scene").version) == (xml("scene", "chapter"), 1)


def test_the_pages_mark_what_is_inherited_and_link_the_family(site):
    add(site, "book", author="Keller &lt;b>", place="Zurich")
    add(site, "chapter", "book", place="Bern")
    add(site, "scene", "chapter")
    page = site.open("/records/books/scene")
    assert "Part of: book › chapter" in page.text
    assert inherited(page) == ["Inherited from chapter Place Bern", "Inherited from book Author Keller <b>"]
    parent = page.link("book")
    assert "Parts (1) chapter" in parent.text
    assert parent.link("List and search all parts").tree.xpath("//tbody//a/text()") == ["chapter"]


def test_records_that_were_there_before_the_rule_inherit(site):
    site.write("collections/books.xml", "<collection/>")
    add(site, "book", author="Keller", extent="Quarto")
    add(site, "chapter", "book")
    describe(site, "")
    assert (found(site, "q=keller"), found(site, "q=quarto")) == (["book", "chapter"], ["book"])
    describe(site, '<inherit xpath="extent/text()"/>')
    assert found(site, "q=quarto") == ["book", "chapter"]


def test_a_parent_that_changes_while_its_child_is_indexed_is_not_missed(site, any_database, monkeypatch):
    site.write("collections/books.xml", "<collection/>")
    add(site, "book", author="Keller")
    add(site, "chapter", "book")
    describe(site)
    entry_of = reindexer.entry_of

    def then_change_the_parent(collection, record, *rest):
        entry = entry_of(collection, record, *rest)
        if record.id == "chapter" and head(site, "book").version == 1:
            add(site, "book", author="Meyer")
        return entry

    monkeypatch.setattr(reindexer, "entry_of", then_change_the_parent)
    site.application.records.search("books")
    assert (found(site, "q=keller"), found(site, "q=meyer")) == ([], ["book", "chapter"])


def test_nothing_comes_from_a_parent_that_fewer_may_read(site):
    describe(site, f'<access read="anyone" edit="owner"/>{FIELDS}{STATES}')
    ada, bob, store = site.user("ada"), site.user("bob"), site.application.service(Store)
    store.replace("books", "book", Content(xml("Hushed", author="Hushed"), {}), author="ada", state="new")
    for name, owner, state in (("open", "ada", "open"), ("spy", "bob", "new"), ("draft", "ada", "new")):
        store.replace("books", name, Content(xml(name, "book"), {}), author=owner, state=state)
    for client in (None, bob):
        pages = [site.open(f"/records/books{rest}", client) for rest in ("", "/open", "/spy")]
        assert ([page for page in pages if "Hushed" in page.text], found(site, "q=hushed", client)) == ([], [])
    assert "is missing or cannot be read" in site.open("/records/books/open").text
    assert "open to fewer people" in site.open("/records/books/open", ada).text
    assert found(site, "q=hushed", ada) == ["draft", "Hushed"]
    published = site.open("/records/books/book", ada).press("open", "to").follow()
    assert (found(site, "q=hushed"), "Parts (2) draft open" in published.text) == (["Hushed", "open"], True)


def test_a_circle_and_a_missing_parent_are_named(site, monkeypatch):
    for name, parent in (("a", "b"), ("b", "a"), ("lost", "../none"), ("top", ""), ("x", "top"), ("y", "x")):
        add(site, name, parent, author=f"by{name}")
    assert ("circle: a → b → a" in site.open("/records/books/a").text, found(site, "q=bya")) == (True, ["a", "b"])
    done = site.run("orphans", "books", text=True)
    assert (done.returncode, re.findall(r"(?m)^(\w+): .*(circle|“../none”)", done.stdout)) == (
        1,
        [("a", "circle"), ("b", "circle"), ("lost", "“../none”")],
    )
    monkeypatch.setattr(lineage, "MAX_ANCESTORS", 1)
    assert "from “top” on" in site.open("/records/books/y").text


def test_mycore_objects_inherit_by_their_flags(site):
    def mycore(name, parent, flags, titles):
        link = f'<structure><parents><parent xlink:href="{parent}"/></parents></structure>'
        inside = f"{link}<metadata><titles {flags}>{titles}</titles></metadata>"
        put(site, name, f'<mycoreobject xmlns:xlink="http://www.w3.org/1999/xlink">{inside}</mycoreobject>'.encode())

    describe(site, '<field name="t" xpath="metadata/titles/title" facet="true"/>', MYCORE)
    mycore("1", "", 'heritable="true"', '<title inherited="0">Book</title><title inherited="1">Copy</title>')
    mycore("2", "1", 'heritable="false"', "<title>Chapter</title>")
    mycore("3", "2", "", "<title>Scene</title>")
    mycore("4", "1", 'notinherit="true"', "<title>Apart</title>")
    assert [found(site, f"f.t={title}") for title in ("Book", "Chapter", "Copy")] == [
        ["Book", "Chapter", "Scene"],
        ["Chapter"],
        ["Book"],
    ]
    assert inherited(site.open("/records/books/3")) == ["Inherited from Book title Book"]


def test_attributes_and_computed_values_are_passed_on(site):
    rules = """<inherit xpath="@lang | a/@b"/><inherit xpath="concat(x, 'ly')"/>"""
    describe(site, rules + '<field name="f" xpath="@lang | a/@b" facet="true"/>')
    put(site, "book", b'<r lang="de"><title>book</title><a b="c">Text</a><x>Slow</x></r>')
    add(site, "chapter", "book")
    assert [found(site, query) for query in ("f.f=de&f.f=c", "q=slowly", "q=text")] == [
        ["book", "chapter"],
        ["chapter"],
        ["book"],
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [(' parent="@of"', "", "needs parent="), ("unless", "unles", '"unles"'), ('"author"', '"a["', "not an XPath")],
)
def test_a_mistake_is_named(site, old, new, message):
    describe(site, text=PLAIN.replace(old, new))
    assert message in site.open("/records/books").text


def test_a_withdrawn_parents_values_are_gone_before_the_index_has_caught_up(site, any_database, monkeypatch):
    describe(site, f'<access read="anyone" edit="owner"/>{FIELDS}{STATES}')
    site.user("ada")
    for name, parent, values in (("book", "", {"author": "Keller"}), ("chapter", "book", {}), ("other", "", {})):
        add(site, name, parent, **values)
    assert found(site, "q=keller") == ["book", "chapter"]
    with monkeypatch.context() as stalled:
        stalled.setattr(reindexer.Reindexer, "rebuild", lambda *_, **__: iter(()))
        site.application.service(Store).move("books", "book", "new", seen=None, allow=lambda _: None)
        assert (found(site, "q=keller"), found(site, "f.author=Keller"), found(site, "")) == ([], [], ["other"])
        assert "Keller" not in site.open("/records/books").text
    assert (found(site, "q=keller"), found(site, "")) == ([], ["chapter", "other"])
