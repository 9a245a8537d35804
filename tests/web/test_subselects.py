from urllib.parse import parse_qs, urlsplit

import pytest
from support import compact, definition

PERSON = """<cell var="t"><textfield/></cell><cell var="f"><file/></cell><cell var="pw"><password/></cell>
<cell var="p"><repeater><panel>
  <cell var="name"><textfield/></cell><cell><output var="@id"/></cell><cell><subselect {}/></cell>
</panel></repeater></cell>"""


def leave(page, row=0):
    return page.press(page.tree.xpath("//button[starts-with(@value, 'select:')]/@value")[row])


@pytest.fixture
def picker(site):
    cells = '<cell var="name"><textfield/></cell><cell var="@id"><textfield/></cell>'
    site.write("editors/pick.xml", definition(cells, '<target type="subselect"/>', root="/person"))


def test_an_editor_returns_its_document_and_all_input_is_kept(site, picker):
    site.editor(PERSON.format('type="editor" href="pick.xml"'))
    page = site.open().set({"/r/t": "typed", "/r/pw": "secret"}).attach("/r/f", "a.txt", b"x").press("add:/r/p")
    back = leave(page, 1).follow().save({"/person/name": "Ada", "/person/@id": "7"}).follow()
    assert (back["/r/t"], back["/r/p[2]/name"]) == ("typed", "Ada")
    assert back.tree.xpath("//*[contains(@class, 'ef-output')]/text()") == ["7"]
    saved = back.set({"/r/p[2]/name": "Ada L."}).press("up:/r/p[2]").save()
    assert compact(saved.body) == '<r><t>typed</t><f>a.txt</f><pw>secret</pw><p id="7"><name>Ada L.</name></p></r>'


def test_cancelling_comes_back_with_the_input(site, picker):
    site.editor(PERSON.format('type="editor" href="editors/pick.xml"'))
    assert leave(site.open().set({"/r/t": "typed"})).follow().link("Cancel")["/r/t"] == "typed"


@pytest.mark.parametrize(
    ("merge", "expected"),
    [("", b"<r><p id='new'/></r>"), ("&subselect.merge=true", b"<r><p id='new' x='1'><name>N</name></p></r>")],
)
def test_a_page_returns_parameters_that_replace_or_merge(site, merge, expected):
    site.editor(PERSON.format('type="webpage" href="choose?a=1"'), record="<r><p id='old' x='1'><name>N</name></p></r>")
    url = urlsplit(leave(site.open()).location)
    query = {name: values[0] for name, values in parse_qs(url.query).items()}
    assert (url.path, query["a"], query["subselect.varpath"]) == ("/choose", "1", "/r/p")
    way_back = f"{query['subselect.return']}?subselect.session={query['subselect.session']}&_var_@id=new{merge}"
    assert site.open(way_back).follow().save().body.replace(b"></p>", b"/>", not merge) == expected
    assert site.open(way_back, site.new_client()).status == 403


def test_a_subselect_editor_opened_alone_says_so(site, picker):
    assert "not opened from one" in site.open("/edit/pick").save().summary[0]
