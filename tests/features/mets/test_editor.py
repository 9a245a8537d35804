"""The structure editor without scripts."""

import io
from urllib.parse import urljoin

import httpx
import pytest
from digitised import NAMESPACES, RULESET, anchor_and_volume, draw_page, mets, without_pages
from lxml import etree, html
from PIL import Image
from support import COMMAND, served

URL = "/edit/e?id=b"
STORE = '<source uri="record:books/{id}"/><target type="store" collection="books"/>'
VIEWER = (
    '<viewer owner="O" logo="https://example.org/l.png" site="https://example.org" contact="a@example.org"'
    ' reference="https://example.org/{CatalogIDDigital}"/>'
)


def do(page, action, **values):
    return page.set({f"_mets_{name}": value for name, value in values.items()}).press(f"mets:{action}")


def tree(page):
    return [" ".join(entry.text_content().split()) for entry in page.tree.xpath("//*[@class='ef-mets-entry']")]


def images(page):
    return page.tree.xpath("//*[@role='option']/img/@src")


def found(file, path):
    return etree.parse(file).xpath(path, namespaces=NAMESPACES)


def test_looking_around_changes_nothing(site, book):
    page = site.open(URL)
    assert tree(page) == [
        "Book Gräser Pages 1–6",
        "Title page Pages 1",
        "Chapter Reeds Pages 2–4",
        "Chapter Sedges Pages 4",
    ]
    page = do(do(do(page, "choose:L2"), "enlarge", pages="3"), "describe")
    assert not tree(page)
    assert page.tree.xpath("//*[@autofocus]/descendant-or-self::*[@value='Reeds' or normalize-space()='Reeds']")
    assert do(page, "open").save().status == 303
    assert book.read_bytes() == mets()


def test_a_book_gets_pages_numbers_and_chapters(site, book):
    book.write_bytes(without_pages())
    for name in ("scan 10.tif", "scan 2.tif", "scan 1.tif"):
        draw_page(site.folder / "records/b_files" / name, name)
    page = do(site.open(URL), "add-pages")
    assert len(images(page)) == 3
    page = do(page, "paginate", pages="2", start="ix", numbers="roman", scope="end")
    page = do(page, "add", pages="2-3", type="inside:Chapter", title="One <&>")
    page = do(do(page, "add", pages="1", type="after:TitlePage"), "step:up")
    assert page.save().status == 303
    assert found(book, "//@x:href") == ["scan%201.tif", "scan%202.tif", "scan%2010.tif"]
    assert found(book, "//@ORDERLABEL") == ["uncounted", "ix", "x"]
    assert tree(site.open(URL)) == ["Book Grasses Pages 1–3", "Title page Pages 1", "Chapter One <&> Pages 2–3"]
    assert site.run("mets", "check", book, "--ruleset", "rulesets/r.xml").stdout == b""


def test_steps_keep_what_was_typed_and_can_be_undone(site, book):
    page = do(site.open(URL), "close")
    (name,) = page.tree.xpath("//*[@value='Sedges' or normalize-space()='Sedges']/@name")
    page = do(do(page.set({name: "Rushes"}), "open"), "delete-pages", pages="1-2")
    assert tree(page)[-1] == "Chapter Rushes Pages 2"
    page = page.press("undo")
    assert tree(page)[-1] == "Chapter Rushes Pages 4"
    page.save()
    assert book.read_bytes() == mets().replace(b"Sedges", b"Rushes")


def test_changing_a_division_and_taking_its_childrens_pages(site, book):
    page = do(do(site.open(URL), "choose:L3"), "change", new_title="", new_parent="L0", new_type="Chapter")
    page = do(do(do(page, "step:in"), "assign", pages="5, 6"), "choose:L2")
    assert tree(do(page, "assign:children"))[2:] == ["Chapter Reeds Pages 5–6", "Chapter Pages 5–6"]


def test_a_type_with_a_required_field_is_not_saved_without_it(site, book):
    page = do(site.open(URL), "add", type="inside:Letter").save()
    assert page.status == 422
    assert page.save({page.invalid[0]: "S 1"}).status == 303


@pytest.mark.parametrize(
    ("action", "values", "message"),
    [
        ("assign", {"pages": "4-2"}, "The first page, 4, comes after the last, 2."),
        ("paginate", {"pages": ""}, "Select some pages first."),
        ("move-pages", {"pages": "1-2", "position": "6"}, "from 1 to 5"),
        ("add", {"type": "inside:Volume", "title": "Kept"}, "“Volume” cannot be added to “Monograph”."),
    ],
)
def test_a_refusal_keeps_the_input(site, book, action, values, message):
    page = do(site.open(URL), action, **values)
    assert (page.status, page.text.count(message)) == (422, 1)
    assert all(page[f"_mets_{name}"] == value for name, value in values.items() if name != "type")
    page.save()
    assert book.read_bytes() == mets()


def test_two_people_add_chapters_at_once(site, book):
    pages = [do(site.open(URL), f"choose:{name}") for name in ("L1", "L3")]
    for page, position in zip(pages, "56", strict=True):
        assert do(page, "add", type="after:Chapter", title=position, pages=position).save().status == 303
    assert {"Chapter 5 Pages 5", "Chapter 6 Pages 6"} < set(tree(site.open(URL)))


def test_a_definition_has_to_allow_it(site, book):
    site.editor('<cell var="@LABEL"><textfield/></cell>', record=mets(), root="/mets:mets")
    page = site.open()
    assert "Structure" not in page.text
    assert site.client.post("/edit/e", {"_form": page["_form"], "_do": "mets:open"}, status=400)
    assert "Reeds" not in site.client.post("/edit/e", {"_form": page["_form"], "_do": "refresh", "_mets": "1"}).text


def test_without_its_ruleset_no_division_is_added(site, book):
    (site.folder / "rulesets/r.xml").unlink()
    assert "The ruleset rulesets/r.xml cannot be read" in site.run("check", text=True).stdout
    assert do(site.open(URL), "add", other_type="Anything").status == 422


def test_each_page_gets_its_image_from_the_best_folder(site, book):
    folder = site.folder / "records/b_files"
    for name, mode in [("masters/0001.tif", "L"), ("scans/0001.jpg", "RGB"), ("0002.tif", "1"), ("0003.tif", "I;16")]:
        draw_page(folder / name, name, mode)
    site.write("records/b_files/0004.tif", b"no image")
    draw_page(site.folder / "records/other.png", "secret")
    (folder / "0005.png").symlink_to(site.folder / "records/other.png")
    page = site.open(URL)
    urls = images(page)
    assert "name=scans/0001.jpg" in urls[0]
    assert "Images without a page" not in page.text
    for url in urls[:3]:
        answer = site.client.get(url)
        assert Image.open(io.BytesIO(answer.body)).size == (169, 240)
    site.client.get(urls[2], headers={"If-None-Match": answer.headers["ETag"]}, status=304)
    site.client.get(urls[3], status=422)
    for url in (urls[4], urls[0].replace("scans/0001.jpg", "../other.png")):
        site.client.get(url, status=404)


def test_a_stored_records_images_and_export_are_for_those_who_may_read_it(site, editor):
    editor(STORE, VIEWER)
    site.write("in/b.xml", mets())
    draw_page(site.folder / "in/b_files/0001.png", "1")
    site.run("import", "books", "in")
    page = site.open(URL, client := site.user("ann"))
    assert "no file group DEFAULT" in do(page, "export").text
    page = do(do(page, "paginate", pages="1", start="77"), "export", export_images="https://example.org/{stem}.jpg")
    (download,) = page.tree.xpath("//a[@download]/@href")
    assert b'ORDERLABEL="77"' in client.get(download).body
    assert client.get(images(page)[0]).content_type == "image/jpeg"
    for url in (download, images(page)[0]):
        assert "/login" in site.new_client().get(url).location


def test_a_reader_gets_the_tree_and_the_pages_and_can_change_nothing(site, editor):
    editor(STORE)
    site.write("collections/books.xml", '<collection><access read="users" edit="nobody"/></collection>')
    site.write("in/b.xml", mets())
    draw_page(site.folder / "in/b_files/0001.png", "1")
    site.run("import", "books", "in")
    page = site.open(URL, client := site.user("ann"))
    assert (tree(page)[0], page.tree.xpath("//button[starts-with(@value, 'mets:')]")) == ("Book Gräser Pages 1–6", [])
    assert client.get(page.tree.xpath("//a[img]/@href")[0]).content_type == "image/jpeg"
    last = page.tree.xpath("//a[@class='ef-mets-entry']")[-1]
    chosen = site.open(last.get("href").partition("#")[0], client).tree
    assert chosen.xpath("//a[@class='ef-mets-entry'][@aria-current]")[0].text_content() == last.text_content()
    assert 0 < len(chosen.find_class("ef-mets-own")) < 6
    assert site.open(f"{URL}&_mets_division=x&_mets_window=-9e", client).status == 200


@pytest.mark.parametrize("is_stored", [False, True])
def test_an_anchor_and_its_volume_lead_to_each_other(site, editor, is_stored):
    editor(*[STORE] * is_stored)
    anchor, volume = anchor_and_volume()
    site.write("records/b.xml", volume)
    site.write("records/b_anchor.xml", anchor)
    if is_stored:
        site.run("import", "books", "records")
    (link,) = site.open(URL).tree.xpath("//*[@class='ef-mets-relative']/a")
    assert link.text_content() == "Periodical: Flora"
    assert site.open(link.get("href")).tree.xpath("//*[@class='ef-mets-relative']/a/@href") == [URL]


def test_a_large_volume_shows_its_pages_in_parts(site, book):
    book.write_bytes(mets(520, links={"L3": [510]}))
    page = site.open(URL)
    assert len(page.tree.xpath("//*[@role='option']")) == 500
    assert do(page, "choose:L3").tree.xpath("//*[contains(@class, 'ef-mets-own')]/@data-position") == ["510"]


def test_editorfw_edit_finds_the_images_the_ruleset_and_the_anchor_beside_a_file(site):
    anchor, volume = anchor_and_volume()
    site.write("work/7/meta.xml", volume)
    site.write("work/7/meta_anchor.xml", anchor)
    draw_page(site.folder / "work/7/images/media/0002.tif", "2")
    draw_page(site.folder / "work/7/holiday/beach.jpg", "")
    with served([*COMMAND, "edit", "work", "--schema", RULESET, "--no-browser"], cwd=site.folder) as url:
        client = httpx.Client(base_url=urljoin(url, "/"), trust_env=False, timeout=60)
        page = html.fromstring(client.get("edit/7/meta.xml").text)
        assert page.xpath("//*[@name='_mets_type']//@value") == ["inside:Chapter"]
        assert not page.xpath("//*[@name='_mets_folder']")
        (image,) = page.xpath("//*[@role='option']/img/@src")
        assert client.get(image).headers["Content-Type"] == "image/jpeg"
        (link,) = page.xpath("//*[@class='ef-mets-relative']/a/@href")
        assert "Volume: 1865" in client.get(link).text
