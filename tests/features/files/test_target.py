import pytest

FIELD = '<cell var="a"><textfield/></cell>'
ENDS = '<source uri="webapp:records/{id}.xml"/><target type="webapp" name="records/{id}.xml"/>'


def test_the_file_is_replaced_and_keeps_its_mode(site):
    site.editor(FIELD, ENDS + '<cancel url="/"/>')
    file = site.write("records/1.xml", "<r><a>1</a></r>")
    file.chmod(0o640)
    assert "Your changes were saved." in site.open("/edit/e?id=1").save({"/r/a": "2"}).follow().text
    assert (file.read_text(), file.stat().st_mode & 0o777) == ("<r><a>2</a></r>", 0o640)
    assert list(file.parent.iterdir()) == [file]


def test_uploads_are_written_beside_the_record(site):
    site.editor('<cell var="f"><file/></cell>', '<target type="webapp" name="out/1.xml" url="done?n={n}"/>')
    assert site.open("/edit/e?n=a%26b").attach("/r/f", "a.txt", b"x").save().location == "/done?n=a%26b"
    assert (site.folder / "out/1_files/a.txt").read_bytes() == b"x"


@pytest.mark.parametrize(
    "query", ["", "n=editors/e.xml", "n=servlets/x.py", "n=data/secret", "n=editorfw.ini", "n=../x"]
)
def test_a_place_that_cannot_be_written_is_refused_before_anything_is_typed(site, query):
    site.editor(FIELD, '<target type="webapp" name="{n}"/>')
    assert site.open(f"/edit/e?{query}").status == 400


def test_edits_merge_or_clash_also_with_a_change_made_on_disk(site):
    site.editor(FIELD + '<cell var="b"><textfield/></cell>', ENDS)
    file = site.write("records/1.xml", "<r><a>1</a><b>1</b></r>")
    page = site.open("/edit/e?id=1")
    site.write("records/1.xml", "<r><a>1</a><b>disk</b><!-- new --></r>")
    assert page.save({"/r/a": "2"}).status == page.save({"/r/a": "3"}).status == 303
    assert file.read_text() == "<r><a>3</a><b>disk</b><!-- new --></r>"
    assert page.save({"/r/b": "mine"}).status == 409


def test_a_new_document_does_not_replace_the_file_that_has_its_name(site):
    site.editor(FIELD, ENDS)
    file = site.write("records/1.xml", record := "<r><a>1</a><b/><!-- c --></r>")
    assert site.open("/edit/e?id=1&XSL.editor.source.new=true").save({"/r/a": "2"}).status == 409
    assert file.read_text() == record
    assert site.open("/edit/e?id=2&XSL.editor.source.new=true").save({"/r/a": "2"}).status == 303
    assert "<a>2</a>" in (site.folder / "records/2.xml").read_text()
