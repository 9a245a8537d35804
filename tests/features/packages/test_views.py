import io
import zipfile

import pytest
from axe_playwright_python.sync_playwright import Axe
from packing import LATIN, SCAN, bag_of, is_empty, kept_file, put, stored, zip_of

from editorfw.features.packages.causes import Damaged
from editorfw.features.store.views import downloads


@pytest.fixture(autouse=True)
def collections(site):
    for name in "cd":
        site.write(f"collections/{name}.xml", "<collection/>")


def upload(site, data, client=None, **values):
    page = site.open("/records/d", client).link("Import a package")
    return page.attach("zip", "gift.zip", data).set(values).press("import")


@pytest.mark.parametrize("link", ["Download as bag", "Download as SIP"])
def test_a_package_is_downloaded_and_uploaded(site, link):
    put(site)
    page = upload(site, site.open("/records/c/one").link(link).body).follow()
    assert ("It is stored" in page.text, stored(site, "d", "one")) == (True, (LATIN, {"Seite ä 1.bin": SCAN}))


def test_a_refusal_lists_its_causes_as_text_and_keeps_the_input(site):
    page = upload(site, zip_of({**bag_of({"a": b"1"}), "data/a": "2", "data/<b>": ""}), id="mine")
    assert (page.status, page["id"], is_empty(site)) == (422, "mine", True)
    assert [text[:12] for text in page.tree.xpath("//*[@role='alert']//li/text()")] == ["data/<b> is ", "data/a has c"]
    assert "Choose a ZIP file" in page.press("import").text


def test_a_damaged_file_is_named_or_ends_a_long_download(site, monkeypatch):
    put(site)
    kept_file(site, SCAN).write_bytes(b"?")
    for page in (site.open(f"/records/c/-/{kind}/one") for kind in ("bag", "sip")):
        assert (page.status, "1.bin has changed since it was stored" in page.text) == (409, True)
    monkeypatch.setattr(downloads, "AHEAD_BYTES", 1)
    with pytest.raises(Damaged):
        site.open("/records/c/-/bag/one")
    kept_file(site, SCAN).unlink()
    assert "1.bin is missing from the store" in site.open("/records/c/-/sip/one").text


def test_permissions_and_embargoes_hold(site):
    rules = '<access read="users" create="users" edit="owner group:staff"/><embargo until="until"/>'
    site.write("collections/d.xml", f"<collection>{rules}</collection>")
    ada, bob = site.user("ada", "staff"), site.user("bob")
    put(site, data=b"<r><until>2999-01-01</until></r>", collection="d")
    for url in ("/records/d/-/bag/one", "/records/d/-/sip/one", "/records/d/-/package"):
        assert [site.open(url, client).status for client in (ada, bob, None)] == [200, 403, 303]
    assert "package" not in site.open("/records/d", bob).text and "as bag" not in site.open("/records/d/one", bob).text
    files = [("zip", "a.zip", zip_of(bag_of({"two.xml": b"<r/>"})))]
    assert [each.post("/records/d/-/package", upload_files=files, status="*").status_int for each in (ada, bob)] == [
        403
    ] * 2
    assert "already a record" in upload(site, files[0][2], ada, id="one").text
    upload(site, files[0][2], ada)
    assert site.records.head("d", "two").owner == "ada"


def test_a_zip_of_any_files_is_described_in_a_browser(site, browser_page):
    file = site.write("gift.zip", zip_of({"Letters/<b>a.txt": "Dear", "Letters/1902/b.txt": "Sir"}))
    with site.served() as url:
        page = browser_page(url)
        page.goto(f"{url.rstrip('/')}/records/d/-/package")
        assert Axe().run(page).violations_count == 0
        page.get_by_label("ZIP file").set_input_files(file)
        page.get_by_label("Any files").check()
        page.get_by_role("button", name="Check and store").click()
        assert "Plain Text File" in page.get_by_role("row", name="<b>a.txt").inner_text()
        assert Axe().run(page).violations_count == 0
    assert zipfile.ZipFile(io.BytesIO(site.open("/records/d/-/sip/Letters").body)).read("Letters/1902/b.txt") == b"Sir"
