import re

import pytest

from editorfw.form.input.posts import BadPost

RECORD = b"<r><t>T</t>" + b"".join(b"<i><n>\xc3\xa4%d</n></i>\n" % n for n in range(20_000)) + b"</r>"
ROWS = '<repeater page="10" max="99999"><panel><cell var="n"><textfield/></cell></panel></repeater>'


@pytest.fixture
def edit(site):
    site.editor(f'<cell var="t"><textfield/></cell><cell var="i">{ROWS}</cell>', record=RECORD)
    file = site.folder / "editors/e.xml"
    file.write_text(file.read_text().replace("<editor>", '<editor tolerant="true">'))
    return site.application.edit("e")


def test_a_save_reads_only_the_rows_that_were_touched(edit):
    edit["/r/i[19000]/n"] = "new"
    assert (edit.problems, edit.data) == ([], RECORD.replace("ä18999".encode(), b"new"))
    assert sum(row.is_read for row in edit.state.root.original.rows[0]) == 1


def test_values_that_replace_those_of_an_unread_row_count(edit):
    edit.state.root.rows[0][7].values = ["new"]
    assert edit.data == RECORD.replace("ä7<".encode(), b"new<")


def test_a_page_names_the_untouched_rows_of_a_long_list_as_runs(edit, site):
    page = site.open().do("remove:/r/i[15000]").do("down:/r/i[2]")
    assert page["_rows:/r/i"] == "0-0 2-2 1-1 3-14998 15000-19999"
    rows = RECORD.splitlines(keepends=True)
    assert page.save().body == b"".join([rows[0], rows[2], rows[1], *rows[3:14999], *rows[15000:]])


@pytest.mark.parametrize("marks", ["0-20000", "0-10 5-20", "9-3", "0-9999999", "0-5 5"])
def test_runs_of_rows_that_the_record_does_not_have_are_refused(edit, marks):
    with pytest.raises(BadPost):
        edit.take({"_rows:/r/i": [marks]})


def test_runs_and_single_marks_can_be_mixed(edit):
    edit.take({"_rows:/r/i": ["7 n 0-1"], "/r/i[2]/n": ["new"]})
    assert re.findall("<n>(.*?)<", edit.data.decode()) == ["ä7", "new", "ä0", "ä1"]


def test_large_content_is_kept_and_replaced_whole(site):
    transients = site.storage.transients
    for content in (bytes(range(256)) * 10_000, b"x" * 2_500_000, b"small"):
        with site.storage.database.transaction():
            transients.put("kind", "key", content, prefix=b"ab", anonymous=False)
        assert transients.get("kind", "key").content == b"ab" + content


def test_an_earlier_version_leaves_memory_when_a_later_one_is_opened(edit, site, monkeypatch):
    monkeypatch.setattr("editorfw.form.cache._WORTH_FREEING", 1000)
    page = site.open()
    site.write("records/e.xml", RECORD.replace(b"<t>T", b"<t>U"))
    site.open()
    assert site.application.records_read.state(edit.form, edit.ticket.source, lambda: None, edit.blanks).record is None
    assert page.save({"/r/i/n": "new"}).body == RECORD.replace("ä0<".encode(), b"new<")
