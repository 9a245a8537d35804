import pytest

CLASSIFICATION = """<mycoreclass ID="s"><categories><category ID="w"><label xml:lang="en" text="Water"/>
<category ID="h"><label xml:lang="en" text="Harbours"/><label xml:lang="de" text="Häfen"/></category>
</category></categories></mycoreclass>"""
SKOS = """<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:s="http://www.w3.org/2004/02/skos/core#">
<s:ConceptScheme rdf:about="all"><s:prefLabel>Harbours and more</s:prefLabel></s:ConceptScheme>
<s:Concept rdf:about="h"><s:prefLabel xml:lang="en">Harbours</s:prefLabel><s:prefLabel xml:lang="de">Häfen</s:prefLabel>
</s:Concept></rdf:RDF>"""
TABLE = "id,label,label_de\nw,Water,Wasser\nh,Harbours,Häfen\n"


def labels(site, name, content, words, query=""):
    site.write(name, content)
    site.editor(f'<cell><lookup uri="vocabulary:{name}"><take from="@id" var="a"/></lookup></cell>')
    page = site.open(f"/edit/e{query}")
    (action,) = page.tree.xpath("//button[starts-with(@value, 'find:')]/@value")
    page = page.set({action.replace("find:", "_words:"): words}).press(action)
    return page.tree.xpath("//button[starts-with(@value, 'pick:')]/text()") or page.text


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("s.xml", CLASSIFICATION),
        ("s.rdf", SKOS),
        ("s.csv", TABLE),
        ("s.csv", ("Our subjects;;\n\n" + TABLE.replace(",", ";").replace("label", "Label")).encode("cp1252")),
        ("s.txt", TABLE.replace(",", "\t").replace("\n", "\r\n").encode("utf-16")),
    ],
    ids=range(5),
)
def test_a_term_is_found_by_any_language_and_shown_in_the_users(site, name, content):
    assert labels(site, name, content, "HAF") == ["Harbours"]
    assert labels(site, name, content, "harb", "?lang=de") == ["Häfen"]


def test_among_50000_terms_the_best_come_first(site):
    table = "label,synonyms\n" + "".join(f"Old port {n},\n" for n in range(50_000)) + "Portugal,\nHarbour,Port\n"
    assert labels(site, "s.csv", table, "port")[:3] == ["Harbour", "Portugal", "Old port 0"]
    assert labels(site, "s.csv", table, "49999 old") == ["Old port 49999"]


@pytest.mark.parametrize(
    ("name", "content", "said"), [("s.csv", "a,b\n1,2", 'a column "label"'), ("s.xml", "<a/>", "holds no terms")]
)
def test_a_file_without_terms_is_named(site, name, content, said):
    assert said in labels(site, name, content, "port")


def test_a_concepts_address_is_completed_by_its_base(site):
    skos = SKOS.replace("<rdf:RDF", '<rdf:RDF xml:base="https://example.org/terms/"')
    assert labels(site, "s.rdf", skos, "https://example.org/terms/h") == ["Harbours"]
