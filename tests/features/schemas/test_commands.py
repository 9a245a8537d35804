import pytest
from click.testing import CliRunner
from support import loopback_server

from editorfw.cli import main
from editorfw.document.record import Record
from editorfw.features.files.schemas import FileSchemas

SCH = 'xmlns="http://purl.oclc.org/dsdl/schematron"'
RNG = 'xmlns="http://relaxng.org/ns/structure/1.0"'
NUMBER = '<simpleType name="n"><restriction base="int"/></simpleType>'
ROOT = '<element name="r" type="m:n"/>'


def xsd(*includes, body=""):
    parts = "".join(f'<include schemaLocation="{location}"/>' for location in includes)
    return f'<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:m="urn:m" targetNamespace="urn:m">{parts}{body}</schema>'  # noqa: E501


@pytest.fixture
def web(tmp_path, monkeypatch):
    """Serves its ``pages``. One that begins with ">" redirects."""

    def answer(request):
        if (page := server.pages.get(request.path)) is None:
            return 404, {}, b""
        page = page.replace("SERVER", server.url)
        return (301, {"Location": page[1:]}, b"") if page.startswith(">") else (200, {}, page.encode())

    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    with loopback_server(answer) as server:
        yield server


def add(web, pages, *options):
    web.pages = pages
    return CliRunner().invoke(main, ["schema", "add", web.url + next(iter(pages)), *options])


def faults(folder, record):
    """As ``editorfw edit`` finds them."""
    (file := folder / "work/r.xml").write_text(record)
    grammar = FileSchemas(file, None, follows_record=True).generated([]).grammar
    return [fault.kind for fault in grammar.faults(Record(record.encode()))]


SCHEMAS = {
    "relative": {"/a/s.xsd": xsd("../b/my%20n.xsd", body=ROOT), "/b/my%20n.xsd": xsd(body=NUMBER)},
    "absolute": {"/s.xsd": xsd("SERVER/get?f=1", "/r.xsd"), "/get?f=1": xsd(body=NUMBER), "/r.xsd": xsd(body=ROOT)},
    "circle": {"/s.xsd": xsd("n.xsd", body=ROOT), "/n.xsd": xsd("s.xsd", body=NUMBER)},
    "redirects": {
        "/latest": ">/v2/s.xsd",
        "/v2/s.xsd": xsd("n.xsd", body=ROOT),
        "/v2/n.xsd": ">SERVER/shared/n.xsd",
        "/shared/n.xsd": xsd("inner.xsd"),
        "/shared/inner.xsd": xsd(body=NUMBER),
    },
    "rng": {
        "/s.rng": f'<element name="r" ns="urn:m" {RNG}><externalRef href="x/n.rng"/></element>',
        "/x/n.rng": f"<value {RNG}>1</value>",
    },
    "rnc": {"/s.rnc": 'default namespace = "urn:m" element r { external "n.rnc" }', "/n.rnc": "xsd:int"},
    "dtd": {
        "/d/s.dtd": '<!ENTITY % m PUBLIC "-//M//EN" "../m/m.ent">%m;<!ATTLIST r xmlns CDATA #FIXED "urn:m">',
        "/m/m.ent": "<!ELEMENT r EMPTY>",
    },
    "schematron": {
        "/s.sch": f'<schema {SCH}><include href="p/p.sch"/></schema>',
        "/p/p.sch": f"""<pattern {SCH}><rule context="*"><assert test=". = document('codes.xml')/c">No.</assert>
        </rule></pattern>""",
        "/p/codes.xml": "<c>1</c>",
    },
}


@pytest.mark.parametrize("name", SCHEMAS)
def test_edit_finds_the_whole_schema_without_the_network(web, tmp_path, name):
    added = add(web, SCHEMAS[name])
    assert added.exit_code == 0, added.output
    assert sorted(request.path for request in web.seen) == sorted(SCHEMAS[name])
    found = faults(tmp_path, f'<?xml-model href="{web.url}{next(iter(SCHEMAS[name]))}"?><r xmlns="urn:m">x</r>')
    assert (len(found), "rule_unchecked" in found, len(web.seen)) == (1, False, len(SCHEMAS[name]))


def test_a_public_identifier_can_be_given(web, tmp_path):
    add(web, SCHEMAS["dtd"], "--as", "-//S//EN")
    assert len(faults(tmp_path, '<!DOCTYPE r PUBLIC "-//S//EN" "s.dtd"><r xmlns="urn:m">x</r>')) == 1


def test_in_an_application_the_catalog_grows_and_the_printed_line_works(web, site, monkeypatch):
    own = "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>\n  <!-- ours --><uri name='a'  uri='b'/>"
    catalog = site.write("schemas/catalog.xml", f"{own}\n</catalog>")
    site.editor("")
    monkeypatch.chdir(site.folder)
    line = add(web, SCHEMAS["absolute"]).stdout.partition("In a definition: ")[2]
    grown = catalog.read_text()
    assert (grown.startswith(own), add(web, SCHEMAS["absolute"]).exit_code, catalog.read_text()) == (True, 0, grown)
    site.editor('<cell var="."><textfield/></cell>', line, record='<r xmlns="urn:m">1</r>', root="/m:r")
    file = site.folder / "editors/e.xml"
    file.write_text(file.read_text().replace("<editor>", '<editor xmlns:m="urn:m">'))
    assert "has a value that the format does not allow" in site.open().save({"/m:r": "x"}).text


def test_a_copy_that_differs_is_replaced_only_on_request(web, tmp_path):
    add(web, SCHEMAS["rnc"])
    changed = {**SCHEMAS["rnc"], "/n.rnc": "text"}
    assert "n.rnc differs from what the server has. --overwrite" in add(web, changed).stderr
    assert add(web, changed, "--overwrite").exit_code == 0
    assert next(tmp_path.rglob("n.rnc")).read_text() == "text"


@pytest.mark.parametrize(
    ("pages", "message"),
    [
        ({"/s.xsd": xsd("gone.xsd")}, "gone.xsd cannot be read: the server answers 404"),
        ({"/s.xsd": ">/t.xsd", "/t.xsd": ">/s.xsd"}, "redirects without end"),
        ({"/s.xsd": xsd("n.xsd"), "/n.xsd": xsd(body=" " * 10**6)}, "larger than 1 MB"),
        ({"/s.xsd": xsd("../../../n.xsd"), "/n.xsd": xsd()}, "leaves the folder"),
        ({"/s.xsd": xsd("SERVER/..%2F..%2Fn.xsd"), "/..%2F..%2Fn.xsd": xsd()}, "leaves the folder"),
        ({"/s.xsd": xsd("file:///nowhere/n.xsd")}, "only http: and https:"),
        ({"/s.xsd": ">file:///nowhere/n.xsd"}, "only http: and https:"),
        ({"/s.xsd": "<!DOCTYPE html><title>Log in</title>"}, "answers with a web page"),
        ({"/s.xsd": "<record/>"}, "is no XML Schema"),
    ],
)
def test_nothing_is_saved_of_a_schema_that_is_not_whole(web, tmp_path, pages, message):
    refused = add(web, pages, "--max-size", "1")
    assert (refused.exit_code, [path.name for path in tmp_path.rglob("*")]) == (1, ["work"])
    assert message in refused.stderr
