import pytest
from generating import sample
from support import compact

LETTER = sample("letter.xml").decode().strip()
SCHEMA = '<schema uri="letter.xsd"/>'


def cells(*paths):
    return "".join(f'<cell var="{path}"><textfield/></cell>' for path in paths)


def rows(path):
    return f'<cell var="{path}"><repeater><textfield/></repeater></cell>'


@pytest.fixture
def letter(site):
    def opened(content, record=None):
        site.write("letter.xsd", sample("letter.xsd"))
        site.editor(content, SCHEMA, record=record, root="/letter")
        return site.open()

    return opened


def test_new_elements_go_where_the_schema_wants_them_whatever_the_form_says(letter):
    page = letter(cells("dates/date", "p", "to", "to[2]", "from"))
    values = {
        "/letter/dates/date": "1865",
        "/letter/p": "1",
        "/letter/to": "B",
        "/letter/to[2]": "C",
        "/letter/from": "A",
    }
    assert compact(page.save(values).body) == LETTER.replace("<p>2</p>", "")
    page = letter(cells("dates/date"), LETTER.partition("<dates>")[0] + "</letter>")
    assert page.save({"/letter/dates/date": "1865"}).body.decode() == LETTER


@pytest.mark.parametrize(
    ("button", "values", "marked", "words"),
    [
        (None, {"/letter/from": ""}, ["/letter/from"], "Fill in “From”."),
        (None, {"/letter/dates/date": "soon"}, ["/letter/dates/date"], "“Date” must be a year, such as 2024."),
        ("remove:/letter/to", {}, [], "“To” is needed here"),
        ("add:/letter/dates/date", {"/letter/dates/date[2]": "1865"}, ["/letter/dates/date[2]"], "may occur only once"),
    ],
)
def test_a_problem_is_told_in_plain_words_where_it_is(letter, button, values, marked, words):
    page = letter(cells("from") + rows("to") + rows("dates/date"), LETTER)
    failed = (page.press(button) if button else page).save(values)
    assert (failed.status, failed.invalid, words in failed.summary[0]) == (422, marked, True), failed.summary


def test_a_problem_that_the_record_had_is_a_warning_until_its_value_is_changed(letter):
    record = "<!DOCTYPE letter [<!ENTITY a 'A'>]>" + LETTER.replace("1865", "soon").replace(">A<", ">&a;<")
    page = letter(cells("from", "dates/date"), record)
    assert ("Already in the record: “Date” must be a year" in page.text, page.invalid) == (True, [])
    assert page.save({"/letter/from": "Z"}).body.decode() == record.replace("&a;", "Z")
    assert page.save({"/letter/dates/date": "later"}).status == 422


def test_check_reports_paths_that_the_schema_does_not_allow(site, letter):
    letter(cells("form", "dates/date/@kind") + rows("to"))
    assert site.run("check", text=True).stdout.splitlines()[:2] == [
        'editors/e.xml:1: error: "dates/date/@kind": the schema has no attribute "kind" in <date>.',
        'editors/e.xml:1: error: "form": the schema has no element "form" in its element. Did you mean "from"?',
    ]


IMPORTING = """<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:o="urn:o">
<xs:import namespace="urn:o" schemaLocation="http://schemas.example/v1/o.xsd"/>
<xs:element name="r" type="o:number"/></xs:schema>"""
IMPORTED = """<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:o">{}</xs:schema>"""


@pytest.mark.parametrize(
    "entry",
    [
        '<uri name="http://schemas.example/v1/o.xsd" uri="copies/o.xsd"/>',
        '<rewriteSystem systemIdStartString="http://schemas.example/v1/" rewritePrefix="copies/"/>',
        '<group xml:base="copies/"><uri name="urn:o" uri="o.xsd"/></group>',
        "",
    ],
)
def test_imports_are_found_through_the_catalog_and_never_fetched(site, entry):
    site.write("s/r.xsd", IMPORTING)
    site.write("s/copies/o.xsd", IMPORTED.format('<xs:include schemaLocation="n.xsd"/>'))
    site.write(
        "s/copies/n.xsd",
        IMPORTED.format('<xs:simpleType name="number"><xs:restriction base="xs:int"/></xs:simpleType>'),
    )
    site.write("s/catalog.xml", f'<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entry}</catalog>')
    site.editor("<cell><textfield/></cell>", '<schema uri="s/r.xsd" catalog="s/catalog.xml"/>')
    if entry:
        assert [site.open().save({"/r": text}).status for text in ("1", "x")] == [200, 422]
    else:
        assert "s/r.xsd:2 needs http://schemas.example/v1/o.xsd, and nothing is fetched" in site.open().text
