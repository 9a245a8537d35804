import pytest

LISTING = """
from pyramid.response import Response
from editorfw import target

@target("List")
def listing(submission):
    files = [[f.path, f.filename, f.content_type, f.size, f.open().read().decode()] for f in submission.files]
    return Response(json={"files": files, "names": submission.xml.xpath("//f/text()")})
"""


@pytest.fixture
def page(site):
    def opened(file="<file/>", record=None):
        site.write("servlets/listing.py", LISTING)
        site.editor(
            f'<cell var="t"><textfield><condition required="true"/></textfield></cell>'
            f'<cell var="f"><repeater>{file}</repeater></cell>',
            '<target type="servlet" name="List"/>',
            record=record,
        )
        return site.open()

    return opened


def test_an_upload_survives_row_buttons_and_a_failed_save(page):
    failed = page().attach("/r/f", "Ü 1.txt", b"one").press("add:/r/f").press("down:/r/f").save()
    assert (failed.status, "Ü 1.txt" in failed.text) == (422, True)
    assert failed.save({"/r/t": "T"}).response.json == {
        "files": [["/r/f[2]", "Ü 1.txt", "text/plain", 3, "one"]],
        "names": ["Ü 1.txt"],
    }


def test_a_stored_file_is_kept_replaced_or_removed(page):
    opened = page(record="<r><t>T</t><f>a</f><f>b</f><f>c</f></r>")
    result = opened.attach("/r/f[2]", "b", b"new").save({"/r/f[3]": "remove"}).response.json
    assert result == {"files": [["/r/f[2]", "b", "text/plain", 3, "new"]], "names": ["a", "b"]}


@pytest.mark.parametrize(("sent", "name"), [("../../x.txt", "x.txt"), ("C:\\Users\\x.txt", "x.txt"), ("..", "file")])
def test_a_file_name_is_never_a_path(page, sent, name):
    assert page().attach("/r/f", sent, b"x").save({"/r/t": "T"}).response.json["names"] == [name]


def test_size_and_kind_are_checked(page):
    opened = page('<file maxlength="2" accept=".pdf,image/*"/>').set({"/r/t": "T"})
    too_large = opened.attach("/r/f", "a.pdf", b"abc").save()
    assert "has 3 bytes. Choose one of at most 2 bytes" in too_large.summary[0]
    wrong_kind = too_large.attach("/r/f", "a.txt", b"a").save()
    assert ".pdf, image/*" in wrong_kind.summary[0]
    assert wrong_kind.attach("/r/f", "a.png", b"a", "image/png").save().status == 200


def test_an_upload_without_a_token_leaves_nothing_on_disk(site, page):
    page()
    site.client.post("/edit/e", {"_do": "save"}, upload_files=[("/r/f", "a", b"unwanted")], status=403)
    assert not [f for f in (site.folder / "data").rglob("*") if f.is_file() and b"unwanted" in f.read_bytes()]


def test_an_upload_past_the_limit_is_refused(site, page):
    site.settings["max_upload_size"] = "1KB"
    assert page().attach("/r/f", "a", b"x" * 2000).save().status == 413
