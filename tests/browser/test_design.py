from playwright.sync_api import expect
from support import compact

TITLE = '<cell var="t" label="Title"><textfield/></cell>'


def test_the_page_follows_its_definition_and_keeps_the_input(site, form_page):
    record = "<r>\n<t>Old</t>\n<other/>\n</r>"
    site.editor(TITLE, record=record)
    page = form_page("/edit/e", "--design")
    page.get_by_label("Title").fill("New")
    expect(page.locator(".ef-diff-added")).to_have_text("+<t>New</t>")
    expect(page.locator(".ef-inspector")).to_contain_text("/r/t editors/e.xml:1")
    expect(page.locator("#ef-design-uncovered li")).to_have_text("/r/other line 3")
    site.editor(TITLE + '\n<cell ref="nothing"/>', record=record)
    expect(page.locator(".ef-alert .ef-diff-removed")).to_contain_text('2  <cell ref="nothing"/>')
    site.editor(TITLE + '<cell var="other" label="Other"><textfield/></cell>', record=record)
    expect(page.get_by_label("Other")).to_be_visible()
    expect(page.get_by_label("Title")).to_have_value("New")
    expect(page.locator(".ef-alert")).to_be_empty()


def test_an_old_web_root_shows_without_its_java(site):
    site.editor(
        '<include uri="localclass:hiddens"/><cell var="k"><list><include uri="localclass:items"/></list></cell>'
        '<cell var="t"><textfield><condition class="org.X" method="ok"/></textfield></cell>',
        '<source uri="mcrobject:{id}"/><target type="servlet" name="Gone"/>',
    )
    site.app.registry["editorfw.application"].start_designing()
    page = site.open("/edit/e?id=1")
    assert 'no resolver is registered for "localclass:"' in page.text
    assert compact(page.save({"/r/t": "x"}).tree.xpath("//pre")[-1].text.encode()) == "<r><t>x</t></r>"


def test_design_mode_is_for_loopback_only(site):
    assert "loopback only" in site.run("serve", "--design", "--public", text=True, timeout=60).stderr
    assert site.open("/_design").status == 404
