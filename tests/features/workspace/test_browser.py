"""The workspace in a browser: its boxes, its outline, its menus, and what axe finds."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from browsing import idle
from playwright.sync_api import expect
from whole_records import finding_aid, marc_collection

WCAG = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]}
AID, LIKE = finding_aid(3, 60), finding_aid(2, 2)
WORDS = "Some words. " * 60
LONG = f"<r><t n='{WORDS}'>{WORDS}</t><t>Short</t><u>{'x' * 300}</u><v>1</v><w>2</w></r>".encode()
FOCUS = "() => document.activeElement.name == '_do' ? document.activeElement.textContent : document.activeElement.name"
CUT_OFF = """() => [...document.querySelectorAll('.ef-box [name^="/"]')]
  .filter((box) => box.scrollWidth > box.clientWidth + 2 || box.scrollHeight > box.clientHeight + 4)
  .map((box) => box.name)"""


@pytest.fixture
def server(site):
    with site.served() as url:
        yield url.rstrip("/")


def test_boxes_show_all_of_their_text_and_the_outline_follows_the_keys(install, server, tab):
    def pressed(*keys):
        for key in keys:
            tab.press(key)
            tab.idle()
        return tab.run(FOCUS).strip()

    tab.goto(server + install(LONG, name="long"))
    tab.idle()
    assert tab.run(CUT_OFF) == []
    tab.focus("[name='/r/t[2]']")
    tab.run("() => document.execCommand('insertText', false, 'More words. '.repeat(40))")
    assert tab.run(CUT_OFF) == []
    tab.focus("[name='/r/v']")
    assert (pressed("Enter"), pressed("Shift+Enter")) == ("/r/w", "/r/v")

    tab.goto(server + install(AID, LIKE))
    tab.idle()
    assert tab.run("""() => document.querySelectorAll("[role=treeitem][tabindex='0']").length""") == 1
    tab.focus("[role=treeitem]")
    assert pressed("End", "ArrowUp") == "Series 2"
    assert pressed("ArrowRight", "ArrowRight", "ArrowDown") == "Letters 2.2"
    assert pressed("ArrowLeft", "ArrowLeft", "ArrowDown", "Enter") == "Series 3"
    assert tab.run("() => document.querySelector('.ef-paper > h2').textContent") == "Series 3"


def test_a_marc_field_is_catalogued_with_the_keys(install, server, browser_page, stored):
    record, page = marc_collection(2), browser_page(server)
    page.goto(install(record))
    page.get_by_title("Add to Record 1").focus()
    page.keyboard.press("Enter")
    page.get_by_role("button", name="marc21:datafield").first.press("Enter")
    idle(page)
    for text in ("650", "", "0", "a", "Tides"):
        page.keyboard.type(text)
        page.keyboard.press("Enter")
        idle(page)
    expect(page.get_by_role("group", name="650 Subject: topic")).to_have_count(1)
    with page.expect_navigation():
        page.get_by_role("button", name="Save").click()
    field = b'<datafield tag="650" ind1=" " ind2="0"><subfield code="a">Tides</subfield></datafield>'
    assert b"".join(stored().split()) == b"".join(record.replace(b"</record>", field + b"</record>", 1).split())
    assert b'ind1=" "' in stored()


def test_add_searches_by_label_or_name(install, server, browser_page):
    children = "".join(f"<{name}>1</{name}>" * 2 for name in ("dateIssued", "date", "note", "place", "x", "y"))
    page = browser_page(server)
    page.goto(install(f"<r>{children}</r>".encode()))
    for words, name in (("date", "/r/date[3]"), ("DATEISS", "/r/dateIssued[3]")):
        page.get_by_title("Add to R", exact=True).click()
        expect(page.get_by_role("searchbox", name="Search by label")).to_be_focused()
        page.keyboard.type(words)
        page.keyboard.press("Enter")
        expect(page.locator(f"[name='{name}']")).to_be_focused()


def test_parts_and_menus_work_without_scripts(install, server, browser_page, stored):
    page = browser_page(server, java_script_enabled=False)
    page.goto(install(AID, LIKE))
    page.get_by_role("treeitem", name="Series 2").click()
    page.get_by_role("treeitem", name="Letters 2.7", exact=True).click()
    page.get_by_role("textbox", name="Title").fill("Cards")
    page.locator(".ef-part > .ef-row-tools .ef-more").click()
    page.get_by_role("button", name="Move up").click()
    page.get_by_role("button", name="Save").click()
    swapped = AID.replace(b"Letters 2.6<", b"Cards<").replace(b"Letters 2.7<", b"Letters 2.6<")
    assert stored() == swapped


@pytest.mark.parametrize(("scheme", "width", "language"), [("light", 1400, "en"), ("dark", 360, "ar")])
def test_axe_finds_nothing(site, install, server, browser_page, scheme, width, language):
    def violations():
        idle(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        found = Axe().run(page, options=WCAG).response["violations"]
        return [(each["id"], each["nodes"][0]["html"]) for each in found]

    site.write("messages/messages_ar.properties", "title = x")
    page = browser_page(server, color_scheme=scheme, viewport={"width": width, "height": 800}, bypass_csp=True)
    page.goto(f"{install(marc_collection(2), name='marc')}&lang={language}")
    assert violations() == []
    page.goto(install(AID, LIKE))
    page.get_by_role("treeitem", name="Series 2").click()
    page.get_by_role("treeitem", name="Letters 2.1", exact=True).click()
    idle(page)
    page.get_by_role("textbox", name="Title").focus()
    assert violations() == []


def test_someone_who_may_only_read_gets_the_whole_width(site, install, browser_page):
    site.settings["public"] = True
    address = install(LONG, head=b'<access read="anyone" edit="nobody"/>')
    with site.served() as url:
        (page := browser_page(url)).goto(address)
        expect(page.locator("[name='/r/v']")).to_be_disabled()
        assert page.locator(".ef-paper").bounding_box()["width"] > page.viewport_size["width"] / 2
