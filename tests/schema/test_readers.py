"""What each language can say, and what becomes of it in faults and in the model."""

import random

import pytest
from generating import SAMPLES, grammar_of, sample
from lxml import etree

from editorfw.definition.uris import NotFound
from editorfw.document.record import Record
from editorfw.schema.loader import language_of, load
from editorfw.schema.sources import SchemaError, Sources

RNG = '<grammar xmlns="http://relaxng.org/ns/structure/1.0">\n{}</grammar>'
XSD = '<!-- A\nschema --><xs:schema\nxmlns:xs="http://www.w3.org/2001/XMLSchema">\n{}</xs:schema>'
ROOT = '<xs:element name="r"><xs:complexType>{}</xs:complexType></xs:element>'
XLINK = "http://www.w3.org/1999/xlink"


def faults(grammar, record):
    found = grammar.faults(Record(record.encode()))
    return [" ".join(filter(None, (fault.kind, fault.attribute, *fault.expected))) for fault in found]


@pytest.mark.parametrize(
    ("content", "record", "wanted"),
    [
        ("attribute a { text } | attribute b { text }", "<r/>", ["missing a b"]),
        ("attribute a { text } | attribute b { text }", "<r a='' b=''/>", ["conflict b"]),
        ("(attribute k { 'a' }, a) | (attribute k { 'b' }, b)", "<r k='b'><b/></r>", []),
        ("(attribute k { 'a' }, a) | (attribute k { 'b' }, b)", "<r k='c' x=''><b/></r>", ["choice k", "unknown x"]),
        ("(a, b) & c", "<r><a/><c/><b/></r>", []),
        ("(a, b) & c", "<r><b/><c/><a/></r>", ["misplaced_after a c"]),
        ("a, b, c", "<r><a/><c/></r>", ["missing b"]),
        ("a, b, c", "<r><a/></r>", ["missing b", "missing c"]),
        ("a", "<r><a/><a/></r>", ["misplaced"]),
        ("a", "<r>x<a>y</a></r>", ["text", "text"]),
        ("element * - (x:* - x:ok) { empty }+", "<r xmlns:x='urn:x'><a/><x:ok/></r>", []),
        ("element * - (x:* - x:ok) { empty }+", "<r xmlns:x='urn:x'><a/><x:wrong/></r>", ["stray"]),
        ("xsd:int { minInclusive = '3' }", "<r> 2 </r>", ["min"]),
        ("xsd:int { minInclusive = '3' }", "<r>two</r>", ["integer"]),
        ("xsd:string { pattern = 'a.' pattern = '.b' }", "<r>ac</r>", ["pattern"]),
        ("xsd:decimal '1'", "<r>1.0</r>", []),
        ("xsd:QName 'x:a'", "<r xmlns:y='urn:x'>y:a</r>", []),
        ("token - ('a' | 'b')", "<r>b</r>", ["value"]),
        ("list { xsd:int, 'cm' }", "<r>3\ncm</r>", []),
        ("list { xsd:int, 'cm' }", "<r>3</r>", ["value"]),
        ("string ' a'", "<r>a</r>", ["choice"]),
        ("""'''a''' ~ "\\x{A}b" """, "<r>a b</r>", []),
        ("xsd:int", "<!DOCTYPE r [<!ENTITY n '2'>]><r>1&n;<!-- -->3</r>", []),
        ("a, b", "<!DOCTYPE r [<!ENTITY n '<a/>'>]><r>&n;<b/></r>", []),
        ("grammar { start = parent a | \\text  \\text = element t { empty } }", "<r><t/></r>", []),
        ("element s { attribute k { text }, a } | element s { b? }", "<r><s><a/></s></r>", ["missing k"]),
        ("empty", "<a x=''/>", ["unknown"]),
    ],
)
def test_relax_ng_patterns(content, record, wanted):
    leaves = "".join(f"{name} = element {name} {{ empty }}\n" for name in "abc")
    grammar = grammar_of({"s.rnc": f"namespace x = 'urn:x'\nstart = element r {{ {content} }}\n{leaves}"})
    assert faults(grammar, record) == wanted


@pytest.mark.parametrize(
    "files",
    [
        {
            "s.rnc": "default namespace = 'urn:x' include 'in/m.rnc' { b = element new { empty } }"
            "a |= external 'e.rnc'",
            "in/m.rnc": "div { start = element r { a, b, more } } a = element a { empty } b = element old { empty }\n"
            "more &= attribute m { text } more &= attribute n { text }",
            "e.rnc": "element e { empty }",
        },
        {
            "s.rng": RNG.format(
                '<div ns="urn:x"><include href="m.rng" xml:base="in/"><define name="b"><element name="new"><empty/>'
                "</element></define></include>"
                '<define name="a" combine="choice"><externalRef href="e.rng"/></define></div>'
            ),
            "in/m.rng": RNG.format(
                '<start><element name="r"><ref name="a"/><ref name="b"/><ref name="more"/></element></start>'
                '<define name="a"><element name="a"><empty/></element></define>'
                '<define name="b"><element name="old"><empty/></element></define>'
                + "".join(f'<define name="more" combine="interleave"><attribute name="{n}"/></define>' for n in "mn")
            ),
            "e.rng": '<element name="e" xmlns="http://relaxng.org/ns/structure/1.0"><empty/></element>',
        },
    ],
)
def test_includes_override_combine_and_hand_down_their_namespace(files):
    grammar = grammar_of(files)
    assert faults(grammar, "<r xmlns='urn:x' n='' m=''><e/><new/></r>") == []
    assert faults(grammar, "<r xmlns='urn:x' n=''><a/><old/></r>") == ["missing m", "stray", "missing {urn:x}new"]
    assert set(grammar.sources.files) == set(files)


def test_one_name_has_its_content_by_context_and_one_panel_in_one_place():
    grammar = grammar_of(
        {
            "s.rnc": "element r { element n { attribute a { 'x' }, element p { text } }, "
            "element n { attribute a { 'y' }, attribute b { text } }, element in { element n { xsd:int } } }"
        }
    )
    outer, inner = grammar.kind_at(["r", "n"]), grammar.kind_at(["r", "in", "n"])
    assert [(a.name, a.required, a.values.choices) for a in outer.attributes.values()] == [
        ("a", True, ("x", "y")),
        ("b", False, ()),
    ]
    assert (list(outer.children()), inner.text.base, inner.attributes) == (["p"], "integer", {})


def test_a_grammar_tells_what_fits_and_where():
    grammar = grammar_of({"s.rnc": "element r { (element a { empty }, element b { empty }?) & element c { empty } }"})
    kind = grammar.kind_at(["r"])
    assert [grammar.allows(kind, tags) for tags in ("acb", "bac", "ab", "acc")] == [True, False, False, False]
    assert [grammar.allows(kind, tags, tolerates_gaps=True) for tags in ("b", "ba", "cc")] == [True, False, False]
    assert grammar.arrange(["r"], [("b", False), ("c", False), ("a", True)]) == [2, 0, 1]


def test_annotations_of_the_compact_syntax_give_schematron_and_defaults():
    grammar = grammar_of(
        {
            "s.rnc": """namespace s = "http://purl.oclc.org/dsdl/schematron"
namespace a = "http://relaxng.org/ns/compatibility/annotations/1.0"
s:ns [ prefix = "x" uri = "urn:x" ]
## The root,
## in two lines.
start = [ s:pattern [ s:rule [ context = "r" s:assert [ test = "@k" "Give " s:name [ ] " a k." ] ] ] ]
  element r { [ a:defaultValue = "1" ] attribute k { text }? >> a:note [ "x" ] }
"""
        }
    )
    found = [(file, etree.QName(rule).localname, "".join(rule.itertext())) for file, rule in grammar.embedded_rules()]
    assert found == [("s.rnc", "ns", ""), ("s.rnc", "pattern", "Give  a k.")]
    root = grammar.model.elements["r"]
    assert (root.documentation, root.kind.attributes["k"].default) == ("The root, in two lines.", "1")


DTD = {
    "s.dtd": """<!ENTITY % extra "INCLUDE"><!ENTITY % m PUBLIC "-//Test//M" "http://schemas.example/m.ent">%m;
<![%extra;[<!ENTITY % more ", m:list?">]]><!ENTITY % more "">
<!ELEMENT r (list %more;)><!ATTLIST r xmlns CDATA #FIXED "urn:r" xmlns:m CDATA #FIXED "urn:m" v CDATA #FIXED "1 > 0"
  xmlns:xlink CDATA #IMPLIED xlink:href CDATA #REQUIRED>""",
    "in/m.ent": '<!ENTITY % c SYSTEM "../chars.ent">%c;<!ELEMENT list ANY><!ELEMENT m:list EMPTY>',
    "chars.ent": '<!ENTITY eacute "&#233;"><!ENTITY cafe "caf&eacute; &#38;#38;"><!ENTITY logo "<list/>">',
    "catalog.xml": '<catalog><public publicId="-//Test//M" uri="in/m.ent"/></catalog>',
}


@pytest.mark.parametrize("namespace", ["urn:r", ""])
def test_a_dtd_has_modules_sections_namespaces_and_entities(namespace):
    grammar = grammar_of(DTD)
    start = f'<!DOCTYPE r SYSTEM "s.dtd"><r xmlns="{namespace}" xmlns:n="urn:m" xmlns:xlink="{XLINK}"'
    assert faults(grammar, start + ' xlink:href="" v="1 > 0"><list>&cafe;<n:list/></list><n:list/></r>') == []
    assert faults(grammar, start + ' v="2"><list/></r>') == ["choice v", f"missing {{{XLINK}}}href"]
    assert grammar.entities == {"eacute": "é", "cafe": "café &"}


def test_what_version_11_adds_is_checked_and_in_the_model():
    grammar = grammar_of(
        {
            "s.xsd": XSD.format(
                ROOT.format(
                    '<xs:openContent><xs:any namespace="urn:x" processContents="skip"/></xs:openContent><xs:all>'
                    '<xs:element name="n" maxOccurs="2"><xs:alternative test="@unit" type="size"/>'
                    '<xs:alternative type="xs:date"/></xs:element></xs:all><xs:assert test="not(n[2] = n[1])">'
                    "<xs:annotation><xs:documentation>The two differ.</xs:documentation></xs:annotation></xs:assert>"
                )
                + '<xs:complexType name="size"><xs:simpleContent><xs:extension base="xs:int">'
                '<xs:attribute name="unit"/></xs:extension></xs:simpleContent></xs:complexType>'
            )
        }
    )
    assert faults(grammar, "<r><x xmlns='urn:x'/><n unit='m'>1</n></r>") == []
    assert faults(grammar, "<r><n>1</n></r>") == ["date"]
    assert faults(grammar, "<r><!-- --></r>") == ["missing n"]
    (broken,) = grammar.faults(Record(b"<r><n unit='m'>1</n><n unit='m'>1</n></r>"))
    assert (broken.kind, broken.details["rule"]) == ("assertion", "The two differ")
    assert list(grammar.kind_at(["r", "n"]).attributes) == ["unit"]
    assert grammar.allows(grammar.kind_at(["r"]), ["{urn:x}x", "n", "n"])


def test_version_11_is_known_without_a_new_word():
    schema = XSD.format(ROOT.format('<xs:all><xs:element name="n" maxOccurs="2"/></xs:all>'))
    assert faults(grammar_of({"s.xsd": schema}), "<r><n/><n/></r>") == []


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"s.rnc": "start = a\na = element a { b, c | d }"}, 's.rnc:2: "," and "|" cannot be mixed'),
        ({"s.rnc": "start = element a {\n'x }"}, "s.rnc:2: expected a pattern"),
        ({"s.rnc": "start = element a {"}, "s.rnc:1: expected a pattern, but found the end of the file"),
        ({"s.rnc": "\nelement p:a { text }"}, 's.rnc:2: the prefix "p" is not declared'),
        ({"s.rnc": "start = element a { titel }\ntitle = text"}, 's.rnc:1: "titel" is not defined. Did you mean'),
        ({"s.rnc": "start = a\na = a?"}, 's.rnc:2: "a" refers to itself'),
        ({"s.rnc": "start = a\na = empty\na = text"}, 's.rnc:3: "a" is defined twice'),
        ({"s.rnc": "include 'm.rnc'", "m.rnc": "\ninclude 's.rnc'"}, "m.rnc:2: s.rnc includes itself"),
        ({"s.rnc": "include 'm.rnc' {\nx = text }", "m.rnc": "start = empty"}, 's.rnc:2: "x" overrides nothing'),
        ({"s.rnc": "\ninclude 'gone.rnc'"}, "s.rnc:2: the schema gone.rnc cannot be read"),
        ({"s.rnc": "include 'http://schemas.example/m.rnc'"}, "s.rnc:1 needs http://schemas.example/m.rnc"),
        ({"s.rnc": "element a {\nxsd:datum }"}, 's.rnc:2: there is no datatype "datum"'),
        ({"s.rnc": "element a { xsd:int { length = '1' } }"}, "s.rnc:1: the parameters do not fit"),
        ({"s.rnc": "element a {" + "(" * 2000}, "s.rnc: its patterns are nested too deeply"),
        ({"s.rng": RNG.format("<start>\n<sequence/></start>")}, "s.rng:3: <sequence> is no pattern"),
        ({"s.rng": RNG.format("<start>")}, "s.rng:2: the schema cannot be read: not well-formed"),
        ({"s.dtd": '<!ENTITY % m SYSTEM "m.ent">%m;', "m.ent": "\n<!ELEMENT a (b,>"}, "m.ent:2: not a valid DTD"),
        ({"s.dtd": '\n<!ENTITY % m SYSTEM "gone.ent">%m;'}, "s.dtd:2: the schema gone.ent cannot be read"),
        ({"s.dtd": '<!ENTITY % m SYSTEM "http://schemas.example/m">%m;'}, "s.dtd:1 needs http://schemas.example/m"),
        ({"s.dtd": "<!ELEMENT a EMPTY>\n%gone;"}, "s.dtd:2: not a valid DTD"),
        ({"s.xsd": XSD.format('\n<xs:element name="r" type="gone"/>')}, "s.xsd:5: not a valid XML Schema"),
        ({"s.xsd": XSD.format(ROOT.format('\n<xs:assert test="1 +"/>'))}, "s.xsd:5: not a valid XML Schema"),
        ({"s.xsd": "<r/>"}, "s.xsd is no XML Schema, RELAX NG or DTD"),
    ],
)
def test_a_broken_schema_is_named_with_file_and_line(files, message):
    with pytest.raises(SchemaError) as raised:
        grammar_of(files)
    assert str(raised.value).startswith(message)


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"s.rnc": "datatypes d = 'urn:d'\nelement a { d:colour }"}, "s.rnc:2: the datatypes of urn:d are not"),
        ({"s.dtd": "<!ELEMENT a EMPTY><!ATTLIST a p:b CDATA #IMPLIED>"}, 's.dtd: the prefix "p" has no xmlns:p'),
    ],
)
def test_what_is_not_supported_is_named_by_generate_and_by_check(site, files, message):
    ((name, text),) = files.items()
    site.write(name, text)
    generated = site.run("generate", name, text=True)
    site.write("editors/e.xml", generated.stdout)
    assert (message in generated.stderr, message in site.run("check", text=True).stdout) == (True, True)


@pytest.mark.parametrize("name", ["play.xsd", "play.rng", "play.rnc", "play.dtd"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_schema_is_read_however_it_was_saved_and_named(name, encoding):
    data = sample(name).decode().replace("\n", "\r\n").encode(encoding)
    assert language_of("schema", data) == name[-3:]
    assert faults(grammar_of({"schema": data}), sample("play.xml").decode()) == []


def test_all_that_a_schema_refers_to_is_gathered_by_url():
    files = {f"http://schemas.example/{name}": text for name, text in DTD.items() if name != "in/m.ent"}
    files["http://schemas.example/m.ent"] = DTD["in/m.ent"]

    def read(url):
        if url not in files:
            raise NotFound(url)
        return files[url].encode()

    load(sources := Sources(read, reads_urls=True), "http://schemas.example/s.dtd")
    assert [url.rpartition("/")[2] for url in sources.files] == ["s.dtd", "m.ent", "chars.ent"]


@pytest.mark.parametrize("name", ["play.rng", "play.dtd"])
def test_libxml2_agrees_on_random_documents(name):
    grammar, chance, verdicts = grammar_of({name: sample(name)}), random.Random(2), []
    other = etree.DTD(str(SAMPLES / name)) if name == "play.dtd" else etree.RelaxNG(file=str(SAMPLES / name))
    for _ in range(400):
        root = etree.fromstring(sample("play.xml"))
        for _ in range(chance.randint(1, 2)):
            one, another = chance.sample(list(root.iter())[1:], 2)
            if chance.random() < 0.3:
                one.set(chance.choice(["time", "id"]), chance.choice(["day", "b", "z"]))
            elif one not in another.iterancestors():
                another.addnext(one)
        data = etree.tostring(root)
        verdicts.append(other.validate(etree.fromstring(data)))
        assert (faults(grammar, data.decode()) == []) == verdicts[-1], data
    assert 20 < sum(verdicts) < 380


def test_parameter_entities_may_expand_as_in_dita_but_not_without_end():
    attributes = " ".join(f"a{n} CDATA #IMPLIED{' ' * 200}" for n in range(30))
    elements = "".join(f"<!ELEMENT e{n} EMPTY><!ATTLIST e{n} %all;>" for n in range(500))
    assert len(grammar_of({"s.dtd": f'<!ENTITY % all "{attributes}">{elements}'}).model.elements) == 500
    doublings = "".join(f'<!ENTITY % e{n + 1} "%e{n};%e{n};">' for n in range(40))
    with pytest.raises(SchemaError, match=r"s\.dtd:1: not a valid DTD"):
        grammar_of({"s.dtd": f'<!ENTITY % e0 "words">{doublings}<!ELEMENT a EMPTY>'})


def test_substitutes_come_in_the_order_of_the_schema():
    members = "".join(f'<xs:element name="{name}" substitutionGroup="head"/>' for name in "qwetzuiop")
    root = ROOT.format('<xs:sequence><xs:element ref="head"/></xs:sequence>')
    grammar = grammar_of({"s.xsd": XSD.format(f'{root}<xs:element name="head" abstract="true"/>{members}')})
    assert "".join(grammar.kind_at(["r"]).children()) == "qwetzuiop"
