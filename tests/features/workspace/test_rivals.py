"""What "Add…" leaves out."""

import re

import pytest
from generating import add, grammar_of

from editorfw.schema.generators.dispatch import generate

SCHEMAS = {
    "s.rnc": """start = element r { element who { (element person { text }+ | (element firm { text },
    element seat { text }?))?, element note { text }? }* }""",
    "s.dtd": "<!ELEMENT r (who*)><!ELEMENT who ((person+ | (firm, seat?))?, note?)>"
    + "".join(f"<!ELEMENT {name} (#PCDATA)>" for name in ("person", "firm", "seat", "note")),
    "s.xsd": """<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="r"><complexType><sequence>
    <element name="who" minOccurs="0" maxOccurs="unbounded"><complexType><sequence><choice minOccurs="0">
      <element name="person" type="string" maxOccurs="unbounded"/>
      <sequence><element name="firm" type="string"/><element name="seat" type="string" minOccurs="0"/></sequence>
    </choice><element name="note" type="string" minOccurs="0"/></sequence></complexType></element>
    </sequence></complexType></element></schema>""",
}


def offers(page):
    return {name.strip() for name in page.tree.xpath("//*[@class='ef-drop-list']//button/code/text()")} - {"who"}


@pytest.fixture(params=SCHEMAS)
def opened(site, request):
    def page(record):
        site.write(name := request.param, SCHEMAS[name])
        site.write("record.xml", record)
        text = generate(lambda _: SCHEMAS[name].encode(), name, None, "r", []).definition
        text = re.sub(rb"<(source|target) [^>]*/>", b"", text)
        site.write("editors/e.xml", text.replace(b"<components", b'<source uri="webapp:record.xml"/><components'))
        return site.open()

    return page


def test_one_side_of_a_choice_rules_out_the_other_until_it_is_gone(opened):
    page = opened("<r><who><person>Ada</person></who></r>")
    assert offers(page) == {"person", "note"}
    page = page.press("remove:/r/who/person")
    assert offers(page) == {"person", "firm", "seat", "note"}
    assert offers(add(page, "Firm").set({"/r/who/firm": "Mill"}).press("changes")) == {"seat", "note"}


def test_that_holds_in_a_new_element_too(opened):
    page = add(opened("<r/>").press("add:/r/who"), "Seat")
    assert "person" not in offers(page.set({"/r/who/seat": "Hull"}).press("changes"))


@pytest.mark.parametrize(
    ("content", "rivals"),
    [
        ("(a | b | c)", "bc"),
        ("(a | b | c)*", ""),
        ("((a, b) | (a, c))", ""),
        ("((a | b), (b | c))", ""),
        ("((a | b), c)", "b"),
        ("((a | b)+ | c)", "c"),
        ("(a* | b*)", "b"),
    ],
)
def test_rivals_are_what_no_valid_element_has_together(content, rivals):
    grammar = grammar_of({"s.dtd": f"<!ELEMENT r {content}><!ELEMENT a EMPTY><!ELEMENT b EMPTY><!ELEMENT c EMPTY>"})
    assert grammar.kind_at(["r"]).rivals("a") == set(rivals)
