import pytest
from support import compact

REQUIRED = '<textfield><condition required="true"/></textfield>'
PAGES = f"""<cell><pages review="true">
<page label="One"><cell var="a" label="A">{REQUIRED}</cell><cell var="pw" label="Secret"><password/></cell>
  <cell var="f" label="File"><file/></cell><cell var="k" label="Key"><repeater><textfield/></repeater></cell></page>
<page label="Extra" relevant="a = 'more'"><cell var="x" label="X">{REQUIRED}</cell></page>
<page label="Two"><cell var="b" label="B"><list type="checkbox"><item value="1" label="First"/></list></cell></page>
</pages></cell>"""


def click(page, text):
    return page.press(page.tree.xpath("//button[starts-with(normalize-space(), $text)]/@value", text=text)[0])


def menu(page):
    return [" ".join(button.text_content().split()) for button in page.tree.xpath("//nav//button")]


def test_pages_keep_each_others_input_and_end_in_a_review(site):
    site.editor(PAGES)
    page = site.open().set({"/r/a": "x", "/r/pw": "hunter2", "/r/k": "1"}).attach("/r/f", "a.txt", b"x")
    assert page.tree.xpath("//*[@value='save']") == []
    page = click(page.press("add:/r/k").set({"/r/k[2]": "2"}), "Next")
    review = click(page.set({"/r/b": ["1"]}), "Next")
    listed = [[part.text_content() for part in entry] for entry in review.tree.xpath("//dl/div")]
    assert listed == [
        ["A", "x"],
        ["Secret", "••••••••"],
        ["File", "a.txt"],
        ["Key 1", "1"],
        ["Key 2", "2"],
        ["B", "First"],
    ]
    assert b"hunter2" not in review.body
    assert compact(review.save().body) == "<r><a>x</a><pw>hunter2</pw><f>a.txt</f><k>1</k><k>2</k><b>1</b></r>"


def test_the_menu_works_in_any_order_and_counts_the_problems_of_visited_pages(site):
    site.editor(PAGES)
    page = click(site.open(), "Two")
    assert (menu(page), page.summary) == (["One1 to correct", "Two", "Review"], [])
    page = click(click(page, "One").set({"/r/a": "more"}), "Two")
    assert menu(page) == ["One", "Extra", "Two", "Review"]
    review = click(page, "Review")
    assert click(review, "Fill in “X”").invalid == ["/r/x"]


def test_a_failed_save_turns_to_the_page_with_the_problem(site):
    site.editor(PAGES, record="<r/>")
    failed = click(site.open(), "Two").save({"/r/b": ["1"]})
    assert (failed.status, failed.invalid) == (422, ["/r/a"])
    assert failed.save({"/r/a": "x"}).body == b"<r><a>x</a><b>1</b></r>"


OPTIONAL = f"""<cell var="a"><textfield/></cell>
<cell var="o" label="Option" optional="true"><panel><cell var="@k"><list><item value="x"/></list></cell>
  <cell var="n">{REQUIRED}</cell><hidden var="@h" default="1"/></panel></cell>
<cell var="l" label="Lazy" optional="true"><repeater lazy="true"><textfield/></repeater></cell>"""


def offered(page):
    return page.tree.xpath("//*[@class='ef-menu']//button/text()")


def test_an_optional_part_asks_and_writes_nothing_until_it_is_added(site):
    site.editor(OPTIONAL)
    page = site.open()
    assert (offered(page), page["/r/o/n"], compact(page.save().body)) == (["Option", "Lazy"], [], "<r/>")
    page = click(click(page, "Option"), "Lazy")
    assert (offered(page), page.save().invalid) == ([], ["/r/o/n"])
    assert compact(page.save({"/r/o/n": "N", "/r/l": "L"}).body) == '<r><o k="x" h="1"><n>N</n></o><l>L</l></r>'


def test_an_optional_part_shows_if_the_record_has_it(site):
    site.editor(OPTIONAL, record="<r><l>1</l></r>")
    assert (offered(site.open()), offered(site.open().press("remove:/r/l"))) == (["Option"], ["Option", "Lazy"])


def test_rows_in_pages_keep_what_is_out_of_view(site):
    record = "<r>" + "".join(f"<k>{n}</k>" for n in range(7)) + "</r>"
    site.editor(
        '<cell var="k"><repeater page="3"><textfield><condition type="integer"/></textfield></repeater></cell>',
        record=record,
    )
    page = click(site.open().set({"/r/k": "x", "/r/k[2]": "11"}), "Last")
    assert (page.tree.xpath("//input[@type='text']/@value"), "7 to 7 of 7" in page.text) == (["6"], True)
    page = page.press("up:/r/k[7]")
    assert page.tree.xpath("//input[@type='text']/@value") == ["3", "4", "6"]
    failed = page.save()
    assert failed.invalid == ["/r/k"]
    assert failed.save({"/r/k": "0"}).body.decode() == record.replace(">1<", ">11<").replace("5</k><k>6", "6</k><k>5")


def test_a_section_on_demand_is_sent_when_it_is_opened_or_has_a_problem(site):
    section = f"""<cell var="a"><textfield/></cell>
    <cell><section label="More" load="demand"><cell var="b">{REQUIRED}</cell></section></cell>"""
    site.editor(section, record="<r><b>unsent</b></r>")
    page = site.open()
    assert (b"unsent" in page.body, page.save({"/r/a": "1"}).body) == (False, b"<r><a>1</a><b>unsent</b></r>")
    assert click(page, "More")["/r/b"] == "unsent"
    site.editor(section, record="<r/>")
    assert site.open().save().invalid == ["/r/b"]


def test_a_removed_row_comes_back_whole(site):
    cells = """<cell var="p"><repeater><panel><cell var="f"><file/></cell>
    <cell var="k"><repeater><textfield/></repeater></cell></panel></repeater></cell>"""
    site.editor(cells, record="<r><p id='1'><k>a</k><other/></p></r>")
    page = site.open().press("add:/r/p/k").set({"/r/p/k[2]": "b"}).attach("/r/p/f", "a.txt", b"x").press("remove:/r/p")
    assert (page["/r/p/k"], "P 1 was removed." in page.text) == ("", True)
    page = page.press("undo")
    assert (page["/r/p[2]/k"], page.save().body) == ([], b"<r><p id='1'><f>a.txt</f><k>a</k><k>b</k><other/></p></r>")


def test_a_combo_suggests_and_takes_any_text(site):
    site.editor('<cell var="a"><list type="combo"><item value="x" label="Ex"/></list></cell>')
    page = site.open()
    assert page.tree.xpath("//datalist/option/@value") == ["x"]
    assert compact(page.save({"/r/a": "other"}).body) == "<r><a>other</a></r>"


@pytest.mark.parametrize(
    "content", ["ä\r\nb".encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "cp1252")]
)
def test_a_text_file_is_loaded_into_its_field(site, content):
    site.editor('<cell var="a"><textarea load="true"/></cell>')
    assert site.open().attach("_load:/r/a", "a.txt", content).press("refresh")["/r/a"] == "ä\r\nb"


def test_a_file_that_is_not_text_leaves_the_field_alone(site):
    site.editor('<cell var="a"><textarea load="true"/></cell>')
    page = site.open().attach("_load:/r/a", "a.docx", b"PK\3\4\0").save({"/r/a": "typed"})
    assert (page.status, page["/r/a"], "a.docx cannot be loaded" in page.summary[0]) == (422, "typed", True)


def test_a_new_choice_is_cleared_when_its_list_no_longer_offers_it(site):
    items = '<item value="de"><item value="Bonn"/></item><item value="fr"><item value="Lyon"/></item>'
    site.editor(f'<cell var="c"><textfield/></cell><cell var="t"><list under="c">{items}</list></cell>')
    page = site.open().set({"/r/c": "de", "/r/t": "Bonn"}).press("refresh")
    assert page["/r/t"] == "Bonn"
    assert [value for value, _ in page.set({"/r/c": "fr"}).press("refresh").options("/r/t")] == ["", "Lyon"]
