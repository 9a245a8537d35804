"""One format in every language, which has to give the same editor."""

import random
import re

import pytest
import xmlschema
from generating import SAMPLES, add, grammar_of, opened, sample, shown
from lxml import etree
from support import compact

from editorfw.document.record import Record
from editorfw.schema.generators.dispatch import generate

PLAY = sample("play.xml")
LANGUAGES = ["play.xsd", "play-1.1.xsd", "play.rng", "play.rnc", "play.dtd"]
VERBS = {"add", "append", "view", "remove", "up", "down", "copy", "cut", "paste"}
TEXTS = ["x", "", "a", "b", "1865", "two words"]


def independent_validator(name):
    """Never the library that editorfw validates this language with."""
    if name == "play.xsd":
        return xmlschema.XMLSchema(str(SAMPLES / name)).is_valid
    if name == "play-1.1.xsd":
        rest = etree.XMLSchema(file=str(SAMPLES / "play.xsd"))
        return lambda root: rest.validate(root) and len(root.findall(".//pause")) < 3
    return etree.DTD(str(SAMPLES / name)) if name == "play.dtd" else etree.RelaxNG(file=str(SAMPLES / "play.rng"))


@pytest.mark.parametrize("name", LANGUAGES)
def test_a_new_document_is_written_from_nothing(site, name):
    page = opened(site, name)
    assert "As on the poster." in page.text
    assert site.run("check", text=True).stdout == "1 editor, 0 errors, 0 warnings\n"
    values = {"/play/year": "1953", "/play/title": "T", "/play/cast/role": "R", "/play/scene/title": "S"}
    saved = add(page, "Year").save(values).body
    assert (b'?>\n<!DOCTYPE play SYSTEM "play.dtd">\n<play>' in saved) == name.endswith(".dtd")
    assert compact(re.sub(rb"<!DOCTYPE.*\n", b"", saved)) == (
        "<play><title>T</title><year>1953</year><cast><role>R</role></cast><scene><title>S</title></scene></play>"
    )


def test_a_new_document_names_its_dtd_as_the_catalog_does_and_is_valid_by_it(site):
    dtd = """<!ELEMENT r (a)><!ELEMENT a EMPTY>
    <!ATTLIST a xmlns:xlink CDATA #FIXED "http://www.w3.org/1999/xlink" xlink:href CDATA #IMPLIED>"""
    site.write("dtds/r.dtd", dtd)
    site.write(
        "dtds/catalog.xml",
        """<catalog><public publicId="-//Example//DTD R//EN" uri="r.dtd"/>
        <system systemId="https://example.org/r%201.dtd" uri="r.dtd"/></catalog>""",
    )
    schema = '<schema uri="dtds/r.dtd" catalog="dtds/catalog.xml"/>'
    site.editor('<cell var="a/@xlink:href"><textfield/></cell>', schema)
    saved = site.open().save({"/r/a/@xlink:href": "x"}).body
    assert b'<!DOCTYPE r PUBLIC "-//Example//DTD R//EN" "https://example.org/r%201.dtd">' in saved
    assert etree.DTD(str(site.folder / "dtds/r.dtd")).validate(etree.fromstring(saved))


@pytest.mark.parametrize("name", LANGUAGES)
def test_a_record_shows_all_its_values_and_keeps_its_bytes(site, name):
    page = opened(site, name, PLAY)
    values = ["Waiting", "Ann", "a", "A dog", "Ben", "b", "day", "Is it <em>late</em>?", "a", "Not yet.", "Later"]
    assert [page[control] for control in shown(page) if page[control]] == values
    assert page.save({"/play/title": "Going"}).body == PLAY.replace(b"Waiting", b"Going")


@pytest.mark.parametrize("name", LANGUAGES)
@pytest.mark.parametrize(
    ("control", "value", "words"),
    [
        ("/play/scene/line/@who", "c", "refers to “c”"),
        ("/play/cast/role[2]/@id", "a", "occur only once"),
        ("/play/cast/role[2]/@id", "two words", "spaces"),
    ],
)
def test_a_problem_is_told_at_its_control(site, name, control, value, words):
    failed = opened(site, name, PLAY).save({control: value})
    assert (failed.status, failed.invalid, words in failed.summary[0]) == (422, [control], True), failed.summary


@pytest.mark.parametrize("name", LANGUAGES)
def test_a_misspelt_element_is_named(site, name):
    assert "Was <pause> meant?" in opened(site, name, PLAY.replace(b"<pause/>", b"<puase/>")).text


@pytest.mark.parametrize("name", LANGUAGES)
def test_whatever_is_saved_after_random_changes_is_valid(site, name):
    page, chance, saved, refused = opened(site, name, PLAY), random.Random(1), set(), 0
    is_valid, pressed = independent_validator(name), set()
    for _ in range(40):
        edited = page
        for _ in range(chance.randint(1, 4)):
            buttons = edited.tree.xpath("//button[@name='_do'][not(@disabled)]/@value")
            verb = chance.choice(sorted({value.partition(":")[0] for value in buttons} & VERBS))
            edited = edited.press(chance.choice([value for value in buttons if value.startswith(f"{verb}:")]))
            pressed.add(verb)
            empty = [edited.control(control) for control in shown(edited) if not edited[control]]
            edited.set({c.get("name"): chance.choice(c.xpath("option/@value") or TEXTS) for c in empty})
        answer = edited.save()
        assert answer.status == 200 or (answer.status == 422 and answer.summary)
        refused += answer.status == 422
        saved |= {answer.body} if answer.status == 200 else set()
    assert [body for body in saved if not is_valid(etree.fromstring(body))] == []
    assert (len(saved) > 15, refused > 0, VERBS - pressed) == (True, True, set())


LINKS = """<!ELEMENT r (see*)><!ELEMENT see (link)><!ELEMENT link EMPTY>
<!ATTLIST link xmlns:xlink CDATA #FIXED "http://www.w3.org/1999/xlink" xlink:href CDATA #REQUIRED>"""


def test_a_namespace_is_declared_where_a_dtd_allows_it(site):
    dtd = site.write("s.dtd", LINKS)
    cell = '<cell var="see/link/@xlink:href"><textfield/></cell>'
    site.editor(cell, '<schema uri="s.dtd"/>', record='<!DOCTYPE r SYSTEM "s.dtd"><r/>')
    etree.DTD(str(dtd)).assertValid(etree.fromstring(site.open().save({"/r/see/link/@xlink:href": "x"}).body))


@pytest.mark.parametrize(("root", "declaration", "is_unprefixed"), [("r", "xmlns", True), ("x:r", "xmlns:x", False)])
def test_a_new_document_spells_its_root_as_the_dtd_does(root, declaration, is_unprefixed):
    dtd = f'<!ELEMENT {root} (#PCDATA)><!ATTLIST {root} {declaration} CDATA #FIXED "urn:r">'.encode()
    assert (b"unprefixed" in generate(lambda _: dtd, "s.dtd", None, None, []).definition) == is_unprefixed


GAPS = {
    "s.dtd": "<!ELEMENT r (a?, b?, c+, d?, e+, (f | g))>" + "".join(f"<!ELEMENT {n} EMPTY>" for n in "abcdefg"),
    "s.xsd": """<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="r"><complexType><sequence>
<element name="a" minOccurs="0"/><element name="b" minOccurs="0"/><element name="c" maxOccurs="9"/>
<element name="d" minOccurs="0"/><element name="e" maxOccurs="9"/><choice><element name="f"/><element name="g"/>
</choice></sequence><!-- 1.1 --></complexType></element></schema>""",
}
GAPS["11.xsd"] = GAPS["s.xsd"].replace("<!-- 1.1 -->", '<assert test="true()"/>')


@pytest.mark.parametrize("name", GAPS)
def test_what_is_missing_is_named_and_not_all_that_could_come(name):
    grammar = grammar_of({name: GAPS[name]})
    found = [grammar.faults(Record(f"<r>{children}</r>".encode()))[0] for children in ("<e/><f/>", "<c/>", "<c/><e/>")]
    assert [(fault.kind, "".join(fault.expected)) for fault in found] == [("missing", t) for t in ("c", "e", "fg")]


def test_a_new_document_shows_a_control_for_all_that_it_needs(site):
    contact = "element contact { element party { element name { text } }? }"
    site.write("s.rnc", f"element r {{ (element title {{ text }}, {contact}) | element same {{ text }} }}")
    site.write("editors/e.xml", site.run("generate", "s.rnc").stdout)
    assert shown(site.open()) == ["/r/title", "/r/contact/party/name"]


def test_a_new_row_of_a_list_shows_where_it_will_be_saved(site):
    leaves = " ".join(f"{name} = element {name} {{ text }}" for name in ("opener", "p", "note", "closer"))
    body = "element body { (opener | note)*, (p | note)+, (closer | note)* }"
    site.write("s.rnc", f"start = element r {{ {body}+ }} {leaves}")
    site.write("editors/e.xml", re.sub(rb"<target [^>]*/>", b"", site.run("generate", "s.rnc").stdout))
    page = site.open()
    for name in ("closer", "opener", "p", "note"):
        page = page.press(f"append:/r/body/{name}")
    assert [name.rpartition("/")[2] for name in shown(page)] == ["opener", "p", "p[2]", "closer", "note"]


def test_a_part_that_needs_nothing_starts_with_its_title_and_a_paragraph_or_a_name(site):
    leaves = "".join(f"<!ELEMENT {name} (#PCDATA)>" for name in ("id", "name", "title", "code", "p"))
    site.write("s.dtd", f"<!ELEMENT r (by, sec)><!ELEMENT by (id?, name?)><!ELEMENT sec (title?, (code | p)*)>{leaves}")
    site.write("editors/e.xml", site.run("generate", "s.dtd").stdout)
    assert shown(site.open()) == ["/r/by/name", "/r/sec/title", "/r/sec/p"]
