from urllib.parse import quote

import pytest
from support import loopback_server

FIELD = '<cell var="a"><textfield/></cell>'


@pytest.mark.parametrize("value", ["../other", "a/../../other", "..\\other", ".hidden", "a\0"])
def test_a_parameter_stays_in_the_folder_that_the_definition_names(site, value):
    site.editor(FIELD, '<source uri="webapp:records/{id}.xml"/>')
    site.write("other.xml", "<r><a>private</a></r>")
    assert site.open(f"/edit/e?id={quote(value)}").status == 400


@pytest.mark.parametrize(
    "uri",
    [
        *("webapp:data/x.xml", "data/x.xml", "webapp:../outside.xml", "request:/", "xslStyle:s:webapp:ok.xml"),
        *("link.xml", "up/outside.xml", "deep/own/x.xml"),
    ],
)
def test_a_whole_uri_reads_only_what_is_allowed(site, uri):
    site.editor(FIELD, '<source uri="{sourceUri}"/>')
    for name in ("ok.xml", "data/x.xml", "../outside.xml"):
        site.write(name, "<r><a>1</a></r>")
    (site.folder / "link.xml").symlink_to(site.folder.parent / "outside.xml")
    (site.folder / "up").symlink_to(site.folder.parent)
    (site.folder / "deep").mkdir()
    (site.folder / "deep/own").symlink_to(site.folder / "data")
    assert site.open("/edit/e?sourceUri=webapp:ok.xml")["/r/a"] == "1"
    assert site.open(f"/edit/e?sourceUri={uri}").status == 400


def test_a_host_must_be_allowed_before_a_parameter_can_name_it(site):
    site.editor(FIELD, '<source uri="{sourceUri}"/>')
    with loopback_server(lambda request: (200, {}, b"<r><a>far</a></r>")) as server:
        url = f"/edit/e?sourceUri={server.url}/x"
        assert "allowed_sources" in site.open(url).text
        assert server.seen == []
        site.settings["allowed_sources"] = [server.url]
        site.restart()
        assert site.open(url)["/r/a"] == "far"


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("/list?x=1", "/list?x=1"),
        ("list", "/list"),
        ("http://localhost/x", "http://localhost/x"),
        ("/\\elsewhere.example", "/%5Celsewhere.example"),
        ("//elsewhere.example", None),
        ("http://localhost.elsewhere.example/", None),
        ("http://localhost@elsewhere.example/", None),
        ("javascript:alert(1)", None),
    ],
)
def test_a_cancel_url_from_a_parameter_stays_on_the_site(site, given, expected):
    site.editor(FIELD, '<cancel url="{cancelUrl}"/>')
    page = site.open(f"/edit/e?cancelUrl={quote(given)}")
    assert page.tree.xpath("//a[.='Cancel']/@href") == ([expected] if expected else [])
    assert page.status == (200 if expected else 400)


def test_the_first_source_with_all_its_parameters_counts(site):
    site.editor(FIELD, '<source uri="webapp:{a}/{b}.xml"/><source uri="webapp:x/{b}.xml"/>')
    site.write("x/1.xml", "<r><a>second</a></r>")
    site.write("y/1.xml", "<r><a>first</a></r>")
    assert [site.open(f"/edit/e?{query}")["/r/a"] for query in ("a=y&b=1", "b=1", "a=y")] == ["first", "second", ""]


def test_the_2005_form_of_source_and_cancel(site):
    site.editor(FIELD, '<source url="records/ID.xml" token="ID"/>')
    site.write("records/7.xml", "<r><a>seven</a></r>")
    page = site.open("/edit/e?XSL.editor.source.id=7&XSL.editor.cancel.url=/back")
    assert (page["/r/a"], page.tree.xpath("//a[.='Cancel']/@href")) == ("seven", ["/back"])
    assert site.open("/edit/e?XSL.editor.source.id=7&XSL.editor.source.new=true")["/r/a"] == ""
