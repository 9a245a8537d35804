import pytest
from stored import ENDS, head, put, stored

YEARS = """<cell var="from" label="From"><textfield/></cell><cell var="to" label="To"><textfield/></cell>
<cell var="note" label="Note"><textfield/></cell>
<condition field1="from" operator="&lt;=" field2="to" type="integer"/>"""
SPAN = b"<r><from>1900</from><to>1950</to></r>"
AUTHORS = '<cell var="author" label="Author"><repeater><textfield>{}</textfield></repeater></cell>'
TWO_AUTHORS = b"<r><author>A</author><author>B</author></r>"
XSD = """<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"><xs:element name="r"><xs:complexType><xs:sequence>
<xs:element name="author" type="xs:string" maxOccurs="3"/></xs:sequence></xs:complexType></xs:element></xs:schema>"""


def both(site, cells, data, ends=ENDS):
    site.editor(cells, ends)
    put(site, data=data)
    return site.open("/edit/e?id=1"), site.open("/edit/e?id=1", site.new_client())


def test_two_valid_edits_that_break_a_condition_together_are_held_back_until_they_fit(site, any_database):
    mine, theirs = both(site, YEARS, SPAN)
    theirs.save({"/r/from": "1940"})
    refused = mine.save({"/r/to": "1910", "/r/note": "Kept"})
    assert (refused.status, refused["/r/to"], refused["/r/note"], head(site).version) == (409, "1910", "Kept", 2)
    assert refused.summary[1:-1] == ["“From” must not come after “To”."]
    assert refused.link("See the saved record in a new tab")["/r/from"] == "1940"
    assert refused.save({"/r/to": "1945"}).status == 303
    assert stored(site) == b"<r><from>1940</from><to>1945</to><note>Kept</note></r>"


def test_a_file_is_guarded_alike(site):
    site.editor(YEARS, '<target type="webapp" name="records/e.xml"/>', record=SPAN)
    mine = site.open()
    site.open().save({"/r/from": "1940"})
    assert mine.save({"/r/to": "1910"}).status == 409
    assert (site.folder / "records/e.xml").read_bytes() == SPAN.replace(b"1900", b"1940")


@pytest.mark.parametrize(
    ("condition", "schema"), [('<condition required="true"/>', ""), ("", '<schema uri="r.xsd"/>')], ids=["form", "xsd"]
)
def test_each_cannot_remove_the_row_that_the_other_has_left(site, condition, schema):
    site.write("r.xsd", XSD)
    mine, theirs = both(site, AUTHORS.format(condition), TWO_AUTHORS, ENDS + schema)
    theirs.press("remove:/r/author").save()
    refused = mine.press("remove:/r/author[2]").save()
    assert (refused.status, "“Author”" in refused.summary[1], stored(site)) == (409, True, b"<r><author>B</author></r>")


def test_two_cannot_add_more_rows_than_the_schema_allows(site):
    site.write("r.xsd", XSD)
    mine, theirs = both(site, AUTHORS.format(""), TWO_AUTHORS, ENDS + '<schema uri="r.xsd"/>')
    theirs.press("add:/r/author[2]").save({"/r/author[3]": "C"})
    refused = mine.press("add:/r/author[2]").save({"/r/author[3]": "D"})
    assert (refused.status, refused["/r/author[3]"], head(site).version) == (409, "D", 2)


def test_a_problem_that_the_other_version_has_by_itself_does_not_block(site):
    mine, _ = both(site, YEARS, SPAN)
    put(site, data=SPAN.replace(b"1900", b"2000"))
    assert mine.save({"/r/note": "N"}).status == 303
    assert stored(site) == b"<r><from>2000</from><to>1950</to><note>N</note></r>"


def test_a_result_that_a_stylesheet_has_put_into_another_format_still_merges(site):
    site.write(
        "xsl/out.xsl",
        """<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
        <xsl:template match="/r"><out><xsl:copy-of select="*"/></out></xsl:template></xsl:stylesheet>""",
    )
    file = site.write("out.xml", b"<out><from>1900</from><to>1950</to></out>")
    site.editor(YEARS, '<postprocessor stylesheet="xsl/out.xsl"/><target type="webapp" name="out.xml"/>', record=SPAN)
    mine = site.open()
    site.open().save({"/r/from": "1901"})
    assert mine.save({"/r/to": "1951"}).status == 303
    assert b"<out><from>1901</from><to>1951</to></out>" in file.read_bytes()


PEOPLE = """<cell var="a" label="Person"><repeater><panel><cell var="name"><textfield/></cell>
<cell var="orcid"><textfield/></cell><cell var="pw"><password/></cell></panel></repeater></cell>"""
ALICE = b"<r><a><name>Alice</name></a><a><name>Bert</name></a></r>"


def offered(page):
    (choice,) = page.tree.xpath("//*[contains(@class, 'ef-clashes')]//fieldset")
    return [choice.findtext("legend"), *choice.xpath(".//*[@class='ef-output']/text()")]


@pytest.mark.parametrize("remover_first", [True, False])
def test_an_edit_of_a_removed_person_stays_off_the_new_one(site, remover_first):
    one, other = both(site, PEOPLE, ALICE)
    one = one.press("add:/r/a").set({"/r/a[2]/name": "Carol"}).press("remove:/r/a")
    other.set({"/r/a/orcid": "1"})
    first, second = (one, other) if remover_first else (other, one)
    assert first.save().status == 303
    assert sorted(offered(second.save())) == ["(removed)", "Alice, 1", "Person 1"]


def test_a_row_is_followed_through_saves_and_merges(site, any_database):
    mine, second = both(site, PEOPLE, ALICE)
    site.open("/edit/e?id=1").press("down:/r/a").save({"/r/a[2]/name": "Alicia"})
    second.save({"/r/a[2]/name": "Bertram"})
    assert mine.save({"/r/a/orcid": "1", "/r/a[2]/orcid": "2"}).status == 303
    assert stored(site) == (
        b"<r><a><name>Bertram</name><orcid>2</orcid></a><a><name>Alicia</name><orcid>1</orcid></a></r>"
    )


def test_a_row_that_was_changed_without_a_form_is_chosen_whole(site):
    mine, _ = both(site, PEOPLE, ALICE)
    put(site, data=ALICE.replace(b"Alice", b"Carol"))
    assert offered(mine.save({"/r/a/orcid": "1"})) == ["Person 1", "Alice, 1", "Carol"]


def test_a_clash_shows_no_password_that_only_their_row_has(site):
    mine, _ = both(site, PEOPLE, ALICE)
    put(site, data=ALICE.replace(b"Alice</name>", b"Carol</name><pw>hunter2</pw>"))
    clash = mine.save({"/r/a/orcid": "1"})
    assert (clash.status, "hunter2" in clash.text) == (409, False)


def test_two_cannot_add_more_rows_than_the_repeater_allows(site):
    mine, theirs = both(site, AUTHORS.format("").replace("<repeater>", '<repeater max="3">'), TWO_AUTHORS)
    theirs.press("add:/r/author[2]").save({"/r/author[3]": "C"})
    refused = mine.press("add:/r/author[2]").save({"/r/author[3]": "D"})
    assert (refused.status, refused.summary[1], head(site).version) == (409, "“Author” can have at most 3 rows.", 2)
