from browsing import answer_held_back, idle
from playwright.sync_api import expect
from support import compact

ROWS = """<cell var="t" label="Title"><textfield><condition minLength="3"/></textfield></cell>
<cell var="p" label="Person"><repeater><panel><cell var="n" label="Name"><textfield/></cell>
  <cell var="@k" label="Kind"><list type="radio"><item value="a"/><item value="b"/></list></cell>
  <cell var="f" label="File"><file/></cell></panel></repeater></cell>"""
RECORD = "<r><p k='a'><n>A</n></p><p k='b'><n>B</n></p></r>"
TEXT_FILE = {"name": "a.txt", "mimeType": "text/plain", "buffer": b"content"}


def control(page, name):
    return page.locator(f'[name="{name}"]:not([type=hidden])')


def save(page):
    with page.expect_response(lambda response: response.headers.get("content-type") == "application/xml") as saved:
        page.get_by_role("button", name="Save").click()
    return saved.value.body()


def test_row_buttons_work_in_place_and_move_the_focus_sensibly(site, form_page):
    site.editor(ROWS, record=RECORD)
    page = form_page()
    page.evaluate("window.isSamePage = true")
    page.get_by_role("button", name="Add a row after Person 1").click()
    expect(control(page, "/r/p[2]/n")).to_be_focused()
    page.keyboard.type("New")
    page.get_by_role("button", name="Move Person 3 up").click()
    expect(page.get_by_role("button", name="Move Person 2 up")).to_be_focused()
    page.get_by_role("button", name="Remove Person 1").click()
    page.get_by_role("button", name="Undo").click()
    expect(control(page, "/r/p/n")).to_have_value("A")
    assert page.evaluate("window.isSamePage")
    assert save(page) == b"<r><p k='a'><n>A</n></p><p k='b'><n>B</n></p><p><n>New</n></p></r>"


def test_input_and_a_click_on_save_survive_an_answer_that_is_on_its_way(site, form_page):
    site.editor(ROWS, record=RECORD)
    page = form_page()
    with (
        page.expect_response(lambda r: r.headers.get("content-type") == "application/xml") as saved,
        answer_held_back(page),
    ):
        page.get_by_role("button", name="Move Person 1 down").click()
        expect(page.locator("form.ef")).to_have_attribute("aria-busy", "true")
        control(page, "/r/p/n").fill("Typed")
        control(page, "/r/p[2]/@k").and_(page.locator("[value=a]")).check()
        control(page, "/r/p/f").set_input_files(TEXT_FILE)
        page.get_by_role("button", name="Save").click()
    assert saved.value.body() == b"<r><p k='a'><n>B</n></p><p k='a'><n>Typed</n><f>a.txt</f></p></r>"


def test_the_scroll_position_stays(site, form_page):
    site.editor(ROWS, record="<r>" + "<p><n>A</n></p>" * 20 + "</r>")
    page = form_page()
    button = page.get_by_role("button", name="Add a row after Person 12")
    button.evaluate("button => button.scrollIntoView({block: 'start'})")
    before = page.evaluate("scrollY")
    button.click()
    idle(page)
    assert page.evaluate("scrollY") == before > 0


def test_a_field_is_checked_on_leaving_it(site, form_page):
    site.editor(ROWS)
    page = form_page()
    page.get_by_label("Title").fill("ab")
    page.keyboard.press("Tab")
    expect(page.get_by_text("needs at least 3 characters")).to_have_count(1)
    expect(control(page, "/r/p/n")).to_be_focused()
    page.get_by_label("Title").fill("abc")
    page.keyboard.press("Tab")
    expect(page.locator("[aria-invalid]")).to_have_count(0)


def test_dependent_fields_follow_without_a_button(site, form_page):
    site.editor(
        '<cell var="a" label="A"><textfield/></cell><cell var="b" label="B" calculate="a * 2"><textfield/></cell>'
        '<cell var="c" label="C" relevant="b > 10"><textfield/></cell>'
    )
    page = form_page()
    page.get_by_label("A", exact=True).press_sequentially("6 ")
    expect(page.get_by_label("C", exact=True)).to_be_visible()
    expect(page.get_by_label("B", exact=True)).to_have_value("12")
    expect(page.get_by_label("A", exact=True)).to_have_value("6 ")


def test_an_upload_starts_at_once_and_shows_progress(site, form_page):
    site.editor(ROWS)
    page = form_page()
    network = page.context.new_cdp_session(page)
    slow = {"offline": False, "latency": 0, "downloadThroughput": -1, "uploadThroughput": 1_000_000}
    network.send("Network.enable")
    network.send("Network.emulateNetworkConditions", slow)
    control(page, "/r/p/f").set_input_files({**TEXT_FILE, "buffer": bytes(1_500_000)})
    expect(page.get_by_role("progressbar", name="Uploading")).to_be_visible()
    expect(page.get_by_text("Uploaded: a.txt")).to_be_visible(timeout=15_000)
    assert compact(save(page)) == "<r><p><f>a.txt</f></p></r>"


def test_a_failed_request_says_so_and_keeps_the_input(site, form_page):
    site.editor(ROWS)
    page = form_page()
    page.context.set_offline(True)
    page.get_by_label("Title").fill("Kept")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("The server cannot be reached")).to_be_visible()
    idle(page)
    page.context.set_offline(False)
    assert compact(save(page)) == "<r><t>Kept</t></r>"


def test_leaving_warns_only_with_unsaved_changes(site, form_page):
    site.editor(ROWS, '<cancel url="/edit/e?again"/>')
    page, warnings = form_page(), []
    page.on("dialog", lambda dialog: (warnings.append(dialog.type), dialog.accept()))
    page.get_by_role("link", name="Cancel").click()
    page.wait_for_url("**?again")
    page.get_by_label("Title").press_sequentially("Unsaved")
    with page.expect_event("dialog"):
        page.get_by_role("link", name="editorfw").click()
    assert warnings == ["beforeunload"]


def test_help_opens_in_the_page_and_closes_with_escape(site, form_page):
    site.editor('<cell var="a"><textfield/><helpPopup title="About A" label="Some help"/></cell>')
    page = form_page(java_script_enabled=False)
    page.get_by_role("button", name="About A").click()
    expect(page.get_by_role("dialog")).to_contain_text("Some help")
    page.keyboard.press("Escape")
    expect(page.get_by_text("Some help")).to_be_hidden()


def test_a_button_that_waited_its_turn_leaves_the_focus_where_the_user_went(site, form_page):
    site.editor(ROWS, record=RECORD)
    page = form_page()
    with answer_held_back(page):
        control(page, "/r/p/n").fill("Changed")
        page.get_by_role("button", name="Add a row after Person 1").click()
        control(page, "/r/t").click()
    expect(control(page, "/r/p[3]/n")).to_be_visible()
    idle(page)
    expect(control(page, "/r/t")).to_be_focused()


def test_in_a_large_form_the_rows_out_of_sight_follow_too(site, form_page):
    items = "".join(f'<item value="{n}"/>' for n in range(9))
    cells = ROWS.replace("<repeater>", '<repeater max="200">').replace("<file/>", f"<list>{items}</list>")
    rows = [f"<p k='{'ab'[n % 2]}'><n>{n}</n><f>{n % 9}</f></p>" for n in range(120)]
    site.editor(cells, record=f"<r>{''.join(rows)}</r>")
    page = form_page()
    control(page, "/r/p[100]/f").select_option("5")
    control(page, "/r/p[110]/n").fill("Typed")
    for name in ("Remove Person 1", "Move Person 1 down", "Add a row after Person 1", "Remove Person 4"):
        page.get_by_role("button", name=name, exact=True).click()
        idle(page)
    rows[99], rows[109] = rows[99].replace("<f>0", "<f>5"), rows[109].replace("109", "Typed")
    assert save(page).decode() == f"<r>{''.join([rows[2], rows[1], *rows[4:]])}</r>"
