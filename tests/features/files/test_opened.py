import os

import pytest
from axe_playwright_python.sync_playwright import Axe
from generating import sample
from support import COMMAND, served

from editorfw.app.application import REGISTRY_KEY
from editorfw.document.parser import parse
from editorfw.features.files import list_page
from editorfw.features.files.forms import Options
from editorfw.features.files.index import title_of
from editorfw.features.files.opened import OpenedFile, OpenedFolder

BOOK = b"<book  n='1'>\r\n<title>Caf\xc3\xa9 talk</title><note>harbour</note></book>"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(list_page, "LIST_WAIT", 60)
    monkeypatch.setattr(list_page, "SEARCH_WAIT", 60)
    (tmp_path / "f/deep").mkdir(parents=True)
    (tmp_path / "f/one.xml").write_bytes(BOOK)
    (tmp_path / "f/deep/a #1 {%}.XML").write_bytes(b"<map><head>&lt;b>Coast</head></map>")
    (tmp_path / "f/bad.xml").write_bytes(b"<a>\n<b></a>")
    return tmp_path / "f"


def opened(site, path, kind=OpenedFolder, **options):
    app = site.app.registry[REGISTRY_KEY]
    app.opened = kind(app, Options(**options), path)
    return site.open("/")


def rows(page):
    return [[cell.text_content().strip() for cell in row] for row in page.tree.xpath("//tbody/tr")]


def names(site, query):
    return [row[0] for row in rows(site.open(f"/?{query}"))]


def test_the_list_has_names_titles_and_validity(site, folder):
    bad, *others = rows(opened(site, folder))
    assert (bad[0], bad[2][:26]) == ("bad.xml", "Cannot be opened. Line 2: ")
    assert others == [
        ["deep/a #1 {%}.XML", "<b>Coast", "Well-formed, no schema"],
        ["one.xml", "Café talk", "Well-formed, no schema"],
    ]


def test_search_finds_names_and_words_whatever_their_case_and_accents(site, folder):
    opened(site, folder)
    assert names(site, "q=HARB+cafe") == names(site, "q=one.x") == ["one.xml"]
    assert (names(site, "q=harbour+coast"), names(site, "faulty=1")) == ([], ["bad.xml"])


def test_each_file_is_saved_in_place_and_the_list_follows(site, folder):
    page = opened(site, folder)
    one, other = page.link("one.xml"), page.link("deep/a #1 {%}.XML")
    assert other.tree.xpath("string(//h1)") == "deep/a #1 {%}.XML"
    one.save({"/book/title": "Tea"})
    other.save({"/map/head": "Hills"})
    assert (folder / "one.xml").read_bytes() == BOOK.replace("Café talk".encode(), b"Tea")
    assert [row[1] for row in rows(site.open("/"))] == ["", "Hills", "Tea"]


def test_a_change_on_disk_is_merged_and_its_new_elements_get_controls(site, folder):
    page = opened(site, folder).link("one.xml")
    (folder / "one.xml").write_bytes(changed := BOOK.replace(b"</book>", b"<year>1</year></book>"))
    page.save({"/book/note": "port"})
    assert (folder / "one.xml").read_bytes() == changed.replace(b"harbour", b"port")
    assert site.open("/edit/one.xml")["/book/year"] == "1"


def test_validity_is_by_the_schema_that_a_file_names(site, folder):
    (folder / "letter.xsd").write_bytes(sample("letter.xsd"))
    (folder / "good.xml").write_bytes(sample("letter.xml"))
    (folder / "poor.xml").write_bytes(sample("letter.xml").replace(b"</letter>", b"<odd/></letter>"))
    listed = {row[0]: row[2] for row in rows(opened(site, folder, schemas=[folder / "letter.xsd"]))}
    assert (listed["good.xml"], listed["poor.xml"]) == ("Valid", "1 problem")
    assert 'has no element "book"' in listed["one.xml"]


def test_nothing_outside_or_hidden_is_listed_or_opened(site, folder):
    secret = folder.parent / "secret.xml"
    (folder / ".git").mkdir()
    for file in (secret, folder / ".git/x.xml", folder / "notes.txt"):
        file.write_bytes(b"<r><title>classified</title></r>")
    for name, target in {"out.xml": secret, "up": folder.parent, "in.xml": folder / ".git/x.xml"}.items():
        (folder / name).symlink_to(target)
    assert len(rows(opened(site, folder))) == 3
    for name in (
        "out.xml",
        "up/secret.xml",
        "%2E%2E/secret.xml",
        ".git/x.xml",
        "in.xml",
        "notes.txt",
        secret,
        "no.xml",
    ):
        page = site.open(f"/edit/{name}")
        assert (page.status, b"classified" in page.body) == (404, False)


def test_a_file_that_became_a_link_to_the_outside_is_not_written(site, folder):
    page = opened(site, folder).link("one.xml")
    (folder / "one.xml").rename(outside := folder.parent / "moved.xml").exists()
    (folder / "one.xml").symlink_to(outside)
    assert page.save({"/book/note": "port"}).status >= 400
    assert outside.read_bytes() == BOOK


def test_many_files_come_in_pages_and_an_odd_name_does_no_harm(site, folder):
    for n in range(list_page.PAGE):
        (folder / f"r{n:03}.xml").write_bytes(b"<r/>")
    (folder / os.fsdecode(b"z\xe9.xml")).write_bytes(b"<r/>")
    assert len(rows(page := opened(site, folder))) == list_page.PAGE
    assert [row[0] for row in rows(page.link("Next"))] == ["r097.xml", "r098.xml", "r099.xml", "z\ufffd.xml"]
    assert names(site, "page=x") == names(site, "page=0") == names(site, "")


def test_the_start_page_of_one_file_leads_to_its_form(site, folder):
    assert opened(site, folder / "one.xml", OpenedFile).follow()["/book/note"] == "harbour"


@pytest.mark.parametrize(
    ("record", "title"),
    [
        ("<mods><titleInfo><nonSort>The </nonSort><title>Sea</title></titleInfo></mods>", "The Sea"),
        ("<ead><titleproper>Guide</titleproper><unittitle>A <emph>B</emph></unittitle></ead>", "A B"),
        ('<r><datafield tag="245"><subfield code="a">Sea /</subfield><!-- c --></datafield></r>', "Sea"),
    ],
)
def test_a_title_is_found(record, title):
    assert title_of(parse(record.encode())) == title


def test_the_command_serves_an_accessible_list_that_needs_no_script(folder, browser_page):
    before = set(folder.rglob("*"))
    with served([*COMMAND, "edit", str(folder), "--no-browser"]) as url:
        page = browser_page(url)
        page.goto(url)
        assert Axe().run(page).violations_count == 0
        page = browser_page(url, java_script_enabled=False)
        page.goto(url)
        page.get_by_role("searchbox").fill("one")
        page.get_by_role("button", name="Search").click()
        page.get_by_role("link", name="one.xml").click()
        page.locator('[name="/book/note"]').fill("port")
        with page.expect_navigation():
            page.get_by_role("button", name="Save").first.click()
    assert ((folder / "one.xml").read_bytes(), set(folder.rglob("*"))) == (BOOK.replace(b"harbour", b"port"), before)


def test_files_of_one_schema_share_a_definition_unless_they_or_the_schema_differ(site, folder):
    anything = "element * - (r | a) { text }*"
    (schema := folder / "s.rnc").write_text(f"element r {{ element a {{ text }}, {anything} }}")
    for name, more in {"1": "", "2": "", "3": "<guest>x</guest>"}.items():
        (folder / f"{name}.xml").write_text(f"<r><a>{name}</a>{more}</r>")
    opened(site, folder, schemas=[schema])
    first, second, third = (site.application.opened.schema_for(folder / f"{name}.xml") for name in "123")
    assert (first is second, first is third) == (True, False)
    assert (site.open("/edit/2.xml")["/r/a"], site.open("/edit/3.xml")["/r/guest"]) == ("2", "x")
    schema.write_text("element r { element a { xsd:date } }")
    assert site.application.opened.schema_for(folder / "1.xml") is not first
