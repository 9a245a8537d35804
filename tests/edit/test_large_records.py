"""Whole versions of a large record are compared only where they differ."""

import pytest
from generating import opened, sample

from editorfw.edit.save.submission import Incompatible
from editorfw.form import cache, reader

SPAN = """<cell var="from" label="From"><textfield/></cell><cell var="to" label="To"><textfield/></cell>
<condition field1="from" operator="&lt;=" field2="to" type="integer"/>"""
CELLS = f"""<cell var="box"><repeater page="5" max="999"><panel>
<cell var="item" label="Item"><repeater page="5" max="51"><panel>{SPAN}</panel></repeater></cell>
</panel></repeater></cell>"""
ITEM = "<item><from>1900</from><to>1950</to></item>\n"
FAULTY = ITEM.replace("1900", "1999")
LATE = "/r/box[50]/item[40]"


@pytest.fixture
def rows_read(site, monkeypatch):
    record = f"<r>{f'<box>{ITEM * 49}{FAULTY}</box>' * 60}</r>"
    site.editor(CELLS, '<target type="webapp" name="records/e.xml"/>', record=record)
    editor = site.folder / "editors/e.xml"
    editor.write_text(editor.read_text().replace("<editor>", '<editor tolerant="true">'))
    rows, fill = [], reader._LazyReader.fill
    monkeypatch.setattr(reader._LazyReader, "fill", lambda *given: rows.append(1) or fill(*given))
    return rows


def saved(site, mine, theirs):
    edits = [site.application.edit("e") for _ in range(2)]
    for edit, values in zip(edits, (theirs, mine), strict=True):
        for name, value in values.items():
            edit[name] = value
        edit.save()
    return site.application.edit("e")


def test_two_edits_are_merged_without_reading_all_rows(site, rows_read):
    edit = saved(site, {f"{LATE}/to": "1945"}, {f"{LATE}/from": "1940", "/r/box[3]/item[2]/to": "1901"})
    assert [edit[name] for name in (f"{LATE}/from", f"{LATE}/to", "/r/box[3]/item[2]/to")] == ["1940", "1945", "1901"]
    assert len(rows_read) < 300


@pytest.mark.parametrize(
    ("mine", "theirs"),
    [
        ({f"{LATE}/to": "1910"}, {f"{LATE}/from": "1940"}),
        ({"/r/box[50]/item[51]/to": "1"}, {"/r/box[50]/item[51]/to": "2"}),
    ],
    ids=["condition", "maximum"],
)
def test_what_two_edits_break_together_is_found_among_old_problems(site, rows_read, mine, theirs):
    with pytest.raises(Incompatible):
        saved(site, mine, theirs)
    assert all(site.application.edit("e")[name] == value for name, value in theirs.items())


def test_pages_after_a_checkpoint_need_no_room_for_the_opened_record(site, monkeypatch):
    monkeypatch.setattr(cache, "MAX_BYTES", 1)
    page = opened(site, "shop.xsd", sample("shop.xml")).do("copy:/s:shop/s:book").do("refresh")
    monkeypatch.delattr(cache, "Record")
    assert "1 change" in page.do("refresh").text
