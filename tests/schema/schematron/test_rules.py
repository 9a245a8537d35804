import random

import pytest
from lxml import etree, isoschematron

from editorfw.definition.uris import NotFound
from editorfw.document.record import Record
from editorfw.schema.combined import Named, combined, grammars_of
from editorfw.schema.schematron import interpreter
from editorfw.schema.schematron.expressions import with_fixed_paths_named
from editorfw.schema.schematron.sieve import Sieve
from editorfw.schema.sources import SchemaError, Sources

NAMESPACES = 'xmlns="http://purl.oclc.org/dsdl/schematron" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"'
both = pytest.mark.parametrize("binding", ["xslt", "xslt2"])


def schema(body, binding="xslt2", more=""):
    return f'<schema {NAMESPACES} queryBinding="{binding}" {more}>\n{body}</schema>'


def rule(context, body):
    return f'<pattern><rule context="{context}">{body}</rule></pattern>'


def loaded(text, files=None, phase="", name="s/rules.sch"):
    files = {name: text, **(files or {})}

    def read(name):
        if name not in files:
            raise NotFound("no such file")
        return files[name].encode()

    return combined(grammars_of(Sources(read), named := [Named(name, phase)]), named)


def said(grammar, record):
    faults = grammar.faults(Record(record.encode()))
    return sorted(fault.details.get("message") or fault.details["reason"] for fault in faults)


@both
def test_a_node_meets_only_the_first_rule_of_each_pattern(binding):
    body = """<pattern><rule context="a[@k='|'] | b/a"><report test="1">first <value-of select="."/></report></rule>
    <rule context="a"><report test="1">second <value-of select="."/></report></rule></pattern>"""
    body += rule("a[2]", '<report test="1">other <name/> in <name path=".."/></report>')
    record = '<r><a k="|">1</a><a>2</a><b><a>3</a></b></r>'
    assert said(loaded(schema(body, binding)), record) == ["first 1", "first 3", "other a in r", "second 2"]


@both
def test_any_kind_of_node_can_be_a_context(binding):
    contexts = ["/", "/r", "@k", "a/text()", "comment()", "processing-instruction('p')"]
    body = "".join(rule(each, f'<report test="1">{n}</report>') for n, each in enumerate(contexts))
    faults = loaded(schema(body, binding)).faults(Record(b'<?p?><r><a k=""><b/>x<!--c--></a></r>'))
    places = [("r", None), ("r", None), ("a", "k"), ("a", None), ("a", None), ("r", None)]
    assert [(fault.element.tag, fault.attribute) for fault in faults] == places


@both
def test_variables_keys_and_current(binding):
    body = """<xsl:key name="by" match="a" use="@id"/><let name="all" value="//a"/>
    <pattern><let name="n" value="count($all)"/><rule context="@to"><let name="own" value="."/>
    <assert test="key('by', $own)">None of <value-of select="$n"/> is <value-of select="."/></assert>
    <report test="$all[@id = current()]/@old">old</report></rule></pattern>"""
    record = '<r><a id="x" old=""/><a id="y"/><b to="x"/><b to="y"/><b to="z"/></r>'
    assert said(loaded(schema(body, binding)), record) == ["None of 2 is z", "old"]


@both
def test_includes_abstract_parts_phases_and_diagnostics(binding):
    part = f"""<pattern {NAMESPACES} abstract="true" id="filled"><rule context="$in"><extends rule="short"/>
    <assert test="string($inner)" diagnostics="d">Empty <emph>here</emph>.</assert></rule>
    <rule abstract="true" id="short"><report test="count(*) > 1">Long</report></rule></pattern>"""
    body = """<include href="parts/p.sch"/><phase id="draft"><active pattern="one"/></phase>
    <pattern id="one" is-a="filled"><param name="in" value="a"/><param name="inner" value="b"/></pattern>
    <pattern id="two"><rule context="r"><assert test="@done">Not done</assert></rule></pattern>
    <diagnostics><diagnostic id="d">See <name/>.</diagnostic></diagnostics>"""
    files, record, draft = {"s/parts/p.sch": part}, "<r><a><b/><c/></a></r>", ["Empty here. See a.", "Long"]
    assert said(loaded(schema(body, binding), files), record) == [*draft, "Not done"]
    assert said(loaded(schema(body, binding), files, "draft"), record) == draft
    assert said(loaded(schema(body, binding, 'defaultPhase="draft"'), files), record) == draft


@both
@pytest.mark.parametrize("name", ["codes.xml", "./codes.xml", "../lists/codes.xml", "sub/my codes.xml"])
def test_a_list_beside_the_rules(binding, name):
    body = f"""<let name="codes" value="document('{name}')//code"/>"""
    body += rule("a", '<assert test=". = $codes">No <value-of select="."/></assert>')
    file = {"../lists/codes.xml": "lists/codes.xml"}.get(name, f"s/{name.removeprefix('./')}")
    grammar = loaded(schema(body, binding), {file: "<codes><code>en</code><code>de</code></codes>"})
    assert said(grammar, "<r><a>en</a><a>xx</a></r>") == ["No xx"]
    assert said(grammar, "<r><a>de</a><a>yy</a></r>") == ["No yy"]


@both
@pytest.mark.parametrize("name", ["secret.xml", "../s/secret.xml", "{folder}/secret.xml", "file://{folder}/secret.xml"])
def test_a_record_cannot_choose_a_file(binding, name, tmp_path):
    (tmp_path / "secret.xml").write_text("<s>hidden</s>")
    body = rule("a", '<report test="document(@href)"><value-of select="document(@href)"/></report>')
    grammar = loaded(schema(body + rule("r", '<report test="1">ran</report>'), binding), {"s/secret.xml": "<s/>"})
    refusal, other = said(grammar, f'<r><a href="{name.format(folder=tmp_path)}"/></r>')
    assert ("the rules do not name that file" in refusal, other) == (True, "ran")
    assert list(grammar.sources.files) == ["s/rules.sch"]


def test_a_record_chooses_among_the_lists_that_the_rules_name():
    body = """<xsl:variable name="lists" as="element()*"><file key="a">a.xml</file><file key="b">b.xml</file>
    </xsl:variable><let name="key" value="/r/@list"/><let name="codes" value="document($lists[@key = $key])//c"/>"""
    body += rule("r", '<assert test=". = $codes">unknown</assert>')
    grammar = loaded(schema(body), {"s/a.xml": "<c>1</c>", "s/b.xml": "<c>2</c>"})
    assert [said(grammar, f'<r list="{key}">1</r>') for key in "aba"] == [[], ["unknown"], []]


def test_functions_in_xslt():
    body = """<ns prefix="u" uri="urn:u"/><xsl:function name="u:sum" as="xs:integer">
    <xsl:param name="digits" as="xs:string"/><xsl:variable name="rest" select="substring($digits, 2)"/>
    <xsl:choose><xsl:when test="$digits = ''"><xsl:value-of select="0"/></xsl:when><xsl:otherwise>
    <xsl:sequence select="xs:integer(substring($digits, 1, 1)) + u:sum($rest)"/></xsl:otherwise></xsl:choose>
    </xsl:function>"""
    body += rule("a", '<assert test="u:sum(.) mod 10 eq 0">Sum <value-of select="u:sum(.)"/></assert>')
    assert said(loaded(schema(body)), "<r><a>1234</a><a>1235</a></r>") == ["Sum 11"]


def test_exslt_and_schematron_1_5():
    old = """<schema xmlns="http://www.ascc.net/xml/schematron"><ns prefix="re" uri="http://exslt.org/regular-expressions"/>
    <pattern name="P"><rule context="a"><assert test="re:test(., '^\\d+$')">digits</assert></rule></pattern></schema>"""
    assert said(loaded(old), "<r><a>1</a><a>x</a></r>") == ["digits"]


def test_a_value_that_cannot_be_cast_fails_its_assert():
    grammar = loaded(schema(rule("a", """<assert test="xs:date(.) gt xs:date('2000-01-01')">late date</assert>""")))
    assert said(grammar, "<r><a>soon</a><a>2001-01-01</a><a>1999-01-01</a></r>") == ["late date"] * 2


@both
def test_entities_count_as_their_text(binding):
    grammar = loaded(schema(rule("a", """<report test=". = @k and . = 'x&#233;y'">same</report>"""), binding))
    record = Record(b'<!DOCTYPE r SYSTEM "r.dtd"><r><a k="x&e;y">x&e;y</a></r>', lambda: {"e": "é"})
    assert [fault.element for fault in grammar.faults(record)] == [record.root[0]]


EMBEDDED = """<s:ns prefix="m" uri="urn:m"/><s:pattern><s:rule context="m:r">
<s:assert test="{test}">embedded</s:assert></s:rule></s:pattern><s:pattern><s:rule/></s:pattern>"""
HOSTS = {
    "s.rng": '<element name="r" ns="urn:m" xmlns="http://relaxng.org/ns/structure/1.0" {s}>{rules}<text/></element>',
    "s.xsd": '<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:m" {s}><element name="r" '
    'type="string"><annotation><appinfo>{rules}</appinfo></annotation></element></schema>',
    "s.rnc": 'namespace s = "http://purl.oclc.org/dsdl/schematron" default namespace = "urn:m" '
    '[ s:ns [ prefix = "m" uri = "urn:m" ] s:pattern [ s:rule [ context = "m:r" s:assert [ test = "{test}" '
    '"embedded" ] ] ] s:pattern [ s:rule [ ] ] ] element r {{ text }}',
}


@pytest.mark.parametrize("test", [". = 'a'", ". = ('a', 'c')", "matches(., 'a')"])
@pytest.mark.parametrize("name", HOSTS)
def test_embedded_rules(name, test):
    declaration = 'xmlns:s="http://purl.oclc.org/dsdl/schematron"'
    grammar = loaded(HOSTS[name].format(s=declaration, rules=EMBEDDED.format(test=test), test=test), name=name)
    assert [said(grammar, f'<r xmlns="urn:m">{text}</r>') for text in "ab"] == [[], ["embedded"]]
    assert [warning.split(": ")[1] for warning in grammar.warnings] == [
        '<rule> needs "context", so this pattern is not checked'
    ]


def test_embedded_rules_can_be_turned_off_and_imported_ones_only_warn():
    own = HOSTS["s.xsd"].format(s='xmlns:s="http://purl.oclc.org/dsdl/schematron"', rules=EMBEDDED.format(test="0"))
    outer = """<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:o">
    <import namespace="urn:m" schemaLocation="s.xsd"/></schema>"""
    grammars = [loaded(own, name="s.xsd", phase=phase) for phase in ("", "#NONE")]
    grammars.append(loaded(outer, {"s.xsd": own}, name="o.xsd"))
    record = Record(b'<r xmlns="urn:m"/>')
    assert [[fault.is_warning for fault in each.faults(record)] for each in grammars] == [[False], [], [True]]


@pytest.mark.parametrize(
    ("binding", "body", "warning"),
    [
        ("xslt", rule("r", """<assert test="matches(., 'a')"/>"""), "XPath 1 has no function matches()"),
        ("xslt", rule("r[", '<assert test="0"/>'), "it is not valid XPath 1"),
        ("xslt", rule("r", '<assert test="x:a"/>'), 'the prefix "x" has no <ns>'),
        ("xslt2", rule("r", '<assert test="1 +"/>'), '"1 +" is not checked'),
        ("xslt2", rule("r", """<assert test="unparsed-text('a')"/>"""), "is not checked"),
        ("xslt2", '<xsl:template match="r"/>', "<xsl:template> is not supported"),
        ("xslt2", '<xsl:function name="u:f"><xsl:number/></xsl:function>', "<xsl:number> is not supported"),
    ],
)
def test_what_cannot_be_run_is_named_and_the_rest_runs(binding, body, warning):
    grammar = loaded(schema(body + rule("r", '<report test="1">ran</report>'), binding))
    (given,) = grammar.warnings
    assert (given.startswith("s/rules.sch:2: "), warning in given, said(grammar, "<r/>")) == (True, True, ["ran"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (schema(rule("r", "<assert/>")), 'rules.sch:2: <assert> needs "test"'),
        (
            schema('<pattern id="filled" abstract="true"/><pattern is-a="filed"/>'),
            ':2: there is no pattern "filed". Did you',
        ),
        (schema('<include href="gone.sch"/>'), "rules.sch:2: the schema s/gone.sch cannot be read"),
        (schema('<include href="rules.sch"/>'), "goes round in a circle"),
        (schema('<pattern><rule id="a" context="r"><extends rule="a"/></rule></pattern>'), "goes round in a circle"),
        (schema("", "stx"), 'queryBinding="stx" is not supported'),
        (schema("<pattern>"), "rules.sch:2: the schema cannot be read"),
    ],
)
def test_broken_rules_are_named_with_their_place(text, message):
    with pytest.raises(SchemaError, match=message):
        loaded(text)


@both
def test_the_reference_implementation_agrees(binding):
    contexts = ["a", "b/a", "*[@k]", "a[1]", "/r/b", "b//a | r", "a[not(*)]", "*[a and b]", "//b[last()]"]
    tests = ["@k", "a", "count(*) > 1", "../@k = @k", "following-sibling::b", ".//a[@k = current()/@k]", "not(b/a)"]
    chance = random.Random(1)

    def tree(depth):
        name, key = chance.choice("ab"), chance.choice(["", ' k="1"', ' k="2"'])
        return f"<{name}{key}>{''.join(tree(depth - 1) for _ in range(chance.randint(0, depth)))}</{name}>"

    def random_rule(n):
        kind, place = chance.choice(["assert", "report"]), "count(preceding::* | ancestor::*)"
        check = f'<{kind} test="{chance.choice(tests)}">{n} at <value-of select="{place}"/></{kind}>'
        return f'<rule context="{chance.choice(contexts)}">{check}</rule>'

    for _ in range(8):
        body = "".join(f"<pattern>{random_rule(n)}{random_rule(n + 10)}</pattern>" for n in range(5))
        record = f"<r>{tree(3)}{tree(3)}</r>"
        reference = isoschematron.Schematron(etree.fromstring(schema(body, "xslt")), store_report=True)
        reference.validate(etree.fromstring(record))
        wanted = reference.validation_report.xpath("//*[local-name() = 'text']/text()")
        assert said(loaded(schema(body, binding)), record) == sorted(wanted) != []


NAMES = ["a", "b", "t:a", "t:*", "*", "absent"]
AXES = ["", "", "parent::", "ancestor::", "descendant::", "self::", "following-sibling::", "../", ".//"]
NS = '<ns prefix="t" uri="urn:t"/>'


def any_path(chance, depth):
    step = chance.choice(AXES) + chance.choice(NAMES)
    if depth and chance.random() < 0.5:
        step += f"[{chance.choice([any_condition(chance, depth - 1), '1', 'last()'])}]"
    return step + ("/" + any_path(chance, depth - 1) if depth and chance.random() < 0.3 else "")


def any_condition(chance, depth):
    one = any_path(chance, depth)
    plain = [one, "@k", "@k eq '1'", "@k != '1'", "@absent = ''", f"{one}/@k = '2'", f"count({one}) gt 1"]
    plain += [f"empty({one})", f"exists({one} | b)", "matches(@k, '2')", f"count({one}) = 0"]
    if not depth:
        return chance.choice(plain)
    a, b = any_condition(chance, depth - 1), any_condition(chance, depth - 1)
    return chance.choice([chance.choice(plain), f"not({a})", f"({a}) and ({b})", f"{a} or {b}"])


def any_element(chance, depth):
    name, attribute = chance.choice(NAMES[:3]), chance.choice(["", ' k="1"', ' k="2"'])
    return f"<{name}{attribute}>{''.join(any_element(chance, depth - 1) for _ in range(depth))}</{name}>"


def test_rules_find_the_same_with_the_sieve_and_without(monkeypatch):
    chance, patterns = random.Random(1), []
    for n in range(120):
        rules = (
            f'<rule context="{chance.choice(NAMES)}[{any_condition(chance, 1)}]">'
            f'<{kind} test="{any_condition(chance, 2)}">{n} {kind} <value-of select="path()"/></{kind}></rule>'
            for kind in chance.sample(["assert", "report"], 2)
        )
        patterns.append(f"<pattern>{''.join(rules)}</pattern>")
    grammar, record = loaded(schema(NS + "".join(patterns))), f'<r xmlns:t="urn:t">{any_element(chance, 3)}<b/></r>'
    sifted = said(grammar, record)
    monkeypatch.setattr(Sieve, "suspects", lambda *_: None)
    assert len(sifted) > 100
    assert sifted == said(grammar, record)


def test_a_record_that_cannot_break_a_rule_gets_no_second_tree(monkeypatch):
    body = rule("a[@k eq '1']", """<report test="ancestor::a[matches(@k, '\\d')]">nested</report>""")
    body += rule("*[@when]", '<assert test="@when castable as xs:date">no date</assert>')
    grammar = loaded(schema(body))
    assert said(grammar, '<r when="x"><a k="1"><a k="1"/></a></r>') == ["nested", "no date"]
    monkeypatch.delattr(interpreter, "_tree")
    assert said(grammar, '<r><a k="1"><a k="2"/></a></r>') == []


@pytest.mark.parametrize(
    ("text", "left"),
    [
        ("@to = //a/@id | /r/t:b or count(//a/@id)", "@to = $_fixed0  | $_fixed1  or count($_fixed0 )"),
        *((text, text) for text in ("a//b", "//ab[1]", "//a/text()", "//a/*", "//a/self::a", "a[@k = //b]")),
        *((text, text) for text in ("'= //a'", "and//a", "doc('x')/(//a)", "doc('x') ! count(//a)", "$x/count(//a)")),
    ],
)
def test_only_a_path_that_is_the_same_everywhere_becomes_a_variable(text, left):
    assert with_fixed_paths_named(text, {}) == left


@both
def test_references_are_checked_against_paths_from_the_root(binding):
    body = rule("x", '<assert test="@to = //a/@id | //b/@id">no <value-of select="@to"/></assert>')
    body += rule("y", '<assert test="@to = /r/b/@id">no b <value-of select="@to"/></assert>')
    record = '<r><a id="1"/><b id="2"/><x to="1"/><x to="2"/><x to="3"/><y to="1"/><y to="2"/></r>'
    assert said(loaded(schema(body, binding)), record) == ["no 3", "no b 1"]
