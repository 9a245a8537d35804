from playwright.sync_api import expect
from stored import CELLS, ENDS, only_id, stored


def test_typing_is_offered_again_after_the_tab_was_closed(site, browser_page):
    site.editor(CELLS, ENDS)
    with site.served() as url:
        page = browser_page(url)
        page.goto("/edit/e")
        page.get_by_role("textbox", name="Title").fill("Half done")
        expect(page.get_by_text("Draft kept")).to_be_visible()
        page.close()
        page = page.context.new_page()
        page.goto("/edit/e")
        page.get_by_role("button", name="Restore").click()
        expect(page.get_by_role("textbox", name="Title")).to_have_value("Half done")


def test_a_change_after_back_updates_the_record_that_was_created(site, browser_page):
    site.editor(CELLS, ENDS)
    with site.served() as url:
        page = browser_page(url)
        page.goto("/edit/e")
        for title in ("First", "Second"):
            page.get_by_role("textbox", name="Title").fill(title)
            page.get_by_role("button", name="Save").click()
            expect(page.get_by_role("heading", name=title)).to_be_visible()
            page.go_back()
    assert b"Second" in stored(site, only_id(site))
