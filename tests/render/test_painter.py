import re

import pytest

from editorfw.render.messages import own_messages

AWKWARD = "</textarea>\"'><b id=x>${1+1}&amp;"
CONTROLS = ["<textfield/>", "<textarea/>", "<output/>", "<file/>", "<list/>", '<list type="checkbox"/>']


@pytest.mark.parametrize("control", CONTROLS)
def test_a_stored_value_stays_text(site, control):
    record = "<r><a>{}</a></r>".format(AWKWARD.replace("&", "&amp;").replace("<", "&lt;"))
    site.editor(f'<cell var="a">{control}</cell>', record=record)
    page = site.open()
    assert AWKWARD in (page.tree.text_content() + "".join(page.tree.xpath("//@value")))
    assert page.tree.xpath("//*[@id='x']") == []
    assert page.save().body.decode() == record


def test_labels_keep_their_formatting_and_lose_their_script(site):
    site.editor(
        '<cell><text><label><b onclick="x()">bold</b><script>x()</script> a &lt; b</label></text></cell>'
        '<cell><text label="Use &lt;title&gt; &amp; more"/></cell><cell var="a"><textfield/></cell>'
    )
    page = site.open()
    assert b"<b>bold</b> a &lt; b" in page.body
    assert "Use <title> & more" in page.text
    assert b"x()" not in page.body


def test_cells_are_placed_without_gaps(site):
    site.editor(
        '<cell row="10" col="5" var="a"><textfield/></cell><cell row="30" colspan="9" anchor="EAST"><hr/></cell>'
    )
    cells = site.open().tree.find_class("ef-cell")
    assert [cell.get("style") for cell in cells] == ["--ef-at:1/2/auto/span 1", "--ef-at:2/1/auto/span 2"]
    assert "ef-east" in cells[1].classes


def test_controls_and_row_buttons_are_named_after_their_row(site):
    site.editor(
        '<cell row="1" col="1"><text label="Title (*):"/></cell><cell row="1" col="2" var="t"><repeater min="2">'
        '<panel><cell><textfield/></cell><cell var="@xml:lang"><list/></cell></panel></repeater></cell>'
    )
    page = site.open()
    assert [page.control(name).get("aria-label") for name in ("/r/t[2]", "/r/t[2]/@xml:lang")] == [
        "Title 2",
        "Title 2: Lang",
    ]
    assert page.tree.xpath("//button[@value='remove:/r/t[2]']/@title") == ["Remove Title 2"]


def test_a_value_that_the_browser_would_cut_or_drop_gets_a_plain_input(site):
    site.editor(
        '<cell var="a"><repeater><textfield type="date" maxlength="10"/></repeater></cell>',
        record="<r><a>2024-02-29</a><a>about 1900, perhaps</a></r>",
    )
    page = site.open()
    shown = [(page.control(name).get("type"), page.control(name).get("maxlength")) for name in ("/r/a", "/r/a[2]")]
    assert shown == [("date", "10"), ("text", None)]


def test_a_template_of_the_application_replaces_the_built_in_one(site):
    site.write("templates/controls/output.pt", "<mark>${content}</mark>")
    site.editor('<cell var="a"><output/></cell>', record="<r><a>x &lt; y</a></r>")
    assert b"<mark>x &lt; y</mark>" in site.open().body


@pytest.mark.parametrize("name", ["page", "form", "controls/text"])
@pytest.mark.parametrize(
    ("source", "said"), [("${sitee}", 'no variable "sitee"'), ('<b tal:conditio="1"/>', "conditio")]
)
def test_a_broken_template_is_named_with_its_line(site, name, source, said):
    site.write(f"templates/{name}.pt", f"<p>\n{source}</p>")
    site.editor('<cell var="a"><textfield/></cell>')
    page = site.open()
    assert (page.status, f"templates/{name}.pt:2: error" in page.text, said in page.text) == (500, True, True)
    assert site.open("/nothing").status == 404


@pytest.mark.parametrize("language", ["de", "fr"])
def test_each_translation_has_every_message_with_its_placeholders(language):
    def placeholders(name):
        messages = own_messages(name)
        return {key: set(re.findall(r"\{\w+\}", text)) for key, text in messages.items()}

    assert placeholders(language) == placeholders("en")
