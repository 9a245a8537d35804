from urllib.parse import urlsplit

import pytest
from lxml import etree
from stored import CELLS, ENDS, delete, put
from support import ROOT

from editorfw.features.reading import values, views

MORE = """<cell var="kind" label="Kind"><list type="dropdown"><item value="a" label="Atlas"/></list></cell>
<cell var="pin" label="PIN"><password/></cell><hidden var="key"/>
<cell var="person" label="Person"><repeater><panel><cell var="name" label="Name"><textfield/></cell>
<cell var="orcid" label="ORCID"><textfield/></cell></panel></repeater></cell>"""
XSL = """<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><xsl:template match="r">
<p class="own" onclick="x()"><a href="{place}">In <xsl:value-of select="title"/></a><script>x()</script></p>
</xsl:template></xsl:stylesheet>"""
URL = "/records/books/1"


@pytest.fixture(autouse=True)
def _editor(site):
    site.editor(CELLS + MORE, ENDS)


def describe(site, content):
    site.write("collections/books.xml", f"<collection>{content}</collection>")


def shown(page):
    entries = page.tree.xpath("//dl[@class='ef-values'][not(ancestor::dl)]/div")
    return {each.findtext("dt"): [" ".join(dd.text_content().split()) for dd in each.findall("dd")] for each in entries}


def tags(page):
    found = {}
    for tag in page.tree.xpath("//meta[starts-with(@name, 'citation_') or @name='robots']"):
        found.setdefault(tag.get("name").removeprefix("citation_"), []).append(tag.get("content"))
    return found


def test_values_stand_under_their_labels_without_a_form(site):
    people = "<person><name>Ida</name></person><person/>"
    rest = "<kind>a</kind><pin>1234</pin><key>k</key><author>A</author><author>B</author><place/>"
    put(site, data=f"<r><title>&lt;b>T <i>x</i></title>{rest}{people}</r>".encode())
    page = site.open(URL)
    assert shown(page) == {"Title": ["<b>T x"], "Author": ["A", "B"], "Kind": ["Atlas"], "Person": ["Name Ida"]}
    assert page.tree.xpath("//main//input[not(@type='hidden')] | //details/@open") == []
    assert page.tree.xpath("//details//pre") and site.open(f"{URL}?version=1").tree.xpath("//details/@open")


def test_a_dependent_list_shows_the_label_from_under_its_own_parent(site):
    items = "".join(f'<item value="{key}"><item value="1" label="First of {key}"/></item>' for key in "ab")
    cells = f'<cell var="k" label="K"><textfield/></cell><cell var="d" label="D"><list under="k">{items}</list></cell>'
    site.editor(f'{cells}<cell var="p" label="P"><repeater><panel>{cells}</panel></repeater></cell>', ENDS)
    put(site, data=b"<r><k>a</k><d>1</d><p><k>b</k><d>1</d></p></r>")
    assert shown(site.open(URL)) == {"K": ["a"], "D": ["First of a"], "P": ["K b D First of b"]}


def test_identifiers_and_files_are_links(site):
    names = ["10.1234/a#b", "urn:nbn:de:1-2", "https://example.org/?a", "javascript:x()", "0000-0002-1825-0097"]
    rest = "".join(f"<author>{name}</author>" for name in names) + f"<person><orcid>{names[-1]}</orcid></person>"
    put(site, data=f"<r>{rest}</r>".encode())
    page = site.open("/edit/e?id=1").attach("/r/file", "a.pdf", b"%PDF-").save().follow()
    assert page.tree.xpath("//dl//a/@href") == [
        "https://doi.org/10.1234/a%23b",
        "https://nbn-resolving.org/urn:nbn:de:1-2",
        "https://example.org/?a",
        "/records/books/-/file/1?name=a.pdf",
        "https://orcid.org/0000-0002-1825-0097",
    ]
    assert tags(page)["pdf_url"] == ["http://localhost/records/books/-/file/1?name=a.pdf"]


def test_a_closed_file_is_neither_linked_nor_announced(site):
    describe(site, '<access read="anyone" edit="users"/><embargo until="place"/>')
    put(site)
    site.open("/edit/e?id=1", site.user("ada")).attach("/r/file", "a.pdf", b"%PDF-").save({"/r/place": "2999"})
    assert b"-/file/" not in site.open(URL).body


def test_a_long_record_is_cut_and_says_so(site, monkeypatch):
    monkeypatch.setattr(values, "MAX_VALUES", 2)
    put(site)
    assert (shown(page := site.open(URL)), "only a part" in page.text) == ({"Title": ["Old"], "Author": ["A"]}, True)


def test_a_record_that_no_editor_fits_shows_its_xml(site):
    put(site, data=b"<other>Text</other>")
    assert site.open(URL).tree.xpath("//pre[not(ancestor::details)]/text()") == ["<other>Text</other>"]


def test_a_collection_names_its_editor_or_its_stylesheet(site):
    put(site, data=b"<r><title>Old</title><place>javascript:x()</place></r>")
    site.editor('<cell var="title" label="Called"><textfield/></cell>', name="short")
    describe(site, '<reading editor="short"/>')
    assert shown(site.open(URL)) == {"Called": ["Old"]}
    describe(site, '<reading stylesheet="page"/>')
    assert site.open(URL).tree.xpath("//pre[not(ancestor::details)]")
    assert b"xsl/page.xsl" in (done := site.run("check")).stdout + done.stderr
    site.write("xsl/page.xsl", XSL)
    (own,) = site.open(URL).tree.find_class("own")
    assert (own.text_content(), b"x()" in etree.tostring(own)) == ("In Old", False)


def test_a_thesis_has_the_tags_of_google_scholar(site):
    put(site, data=(ROOT / "records/mods/tides.xml").read_bytes())
    found = tags(site.open(URL))
    assert found.pop("abstract")[0].startswith("How printed")
    assert found == {
        "abstract_html_url": [f"http://localhost{URL}"],
        "title": ["Tide tables and the making of harbour time: Three North Sea ports, 1820–1900"],
        "author": ["Marsh, Ida"],
        "publication_date": ["2019/05"],
        "publisher": ["Example University"],
        "dissertation_institution": ["Example University"],
        "language": ["en"],
        "keywords": ["Tides", "Harbours"],
    }


@pytest.mark.parametrize(
    "record",
    [
        """<resource xmlns="http://datacite.org/schema/kernel-4"><identifier identifierType="DOI">10.1234/a</identifier>
        <creators><creator><creatorName>A "B"</creatorName></creator></creators><titles><title>T</title></titles>
        <publicationYear>2019</publicationYear></resource>""",
        """<r xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>T</dc:title><dc:creator>A "B"</dc:creator>
        <dc:date>ca. 2019</dc:date><dc:identifier>https://doi.org/10.1234/a</dc:identifier></r>""",
    ],
)
def test_datacite_and_dublin_core_have_them_too(site, record):
    put(site, data=record.encode())
    expected = {"title": ["T"], "author": ['A "B"'], "publication_date": ["2019"], "doi": ["10.1234/a"]}
    assert tags(site.open(URL)) == {"abstract_html_url": [f"http://localhost{URL}"], **expected}


def test_a_collection_adds_and_drops_tags_and_an_old_version_has_none(site):
    describe(site, '<reading><meta name="citation_author" xpath="author"/><meta name="citation_title"/></reading>')
    put(site, data=b"<r/>")
    put(site)
    assert tags(site.open(URL)) == {"abstract_html_url": [f"http://localhost{URL}"], "author": ["A", "B"]}
    assert tags(site.open(f"{URL}?version=1")) == {"robots": ["noindex"]}


def test_the_sitemap_has_what_anyone_may_read(site, any_database, monkeypatch):
    def places(url):
        address = urlsplit(url)._replace(scheme="", netloc="").geturl()
        return etree.fromstring(site.open(address).body).xpath("//*[local-name()='loc']/text()")

    monkeypatch.setattr(views, "PART_SIZE", 2)
    describe(site, '<access read="anyone"/><workflow><state name="a" read="owner"/><state name="b"/></workflow>')
    for name in ("1", "gone", "ä b", "4"):
        put(site, name)
    delete(site, "gone")
    assert site.open("/edit/e", site.user("ada")).save({"/r/title": "Hidden"}).status == 303
    index = site.open("/robots.txt").body.decode().split("Sitemap: ")[1].strip()
    assert [places(part) for part in places(index)] == [
        [f"http://localhost/records/books/{name}"] for name in ("1", "%C3%A4%20b", "4")
    ]
    assert site.open("/sitemap.xml?collection=books&part=9").status == 404
