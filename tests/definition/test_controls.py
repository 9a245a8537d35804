import pytest
from engine import Edit, cell, choice

from editorfw.definition.controls.file import REMOVE, Attachment
from editorfw.form.input.posts import take_post


def shape(control, value):
    slot = (edit := Edit(cell("a", control), f"<r><a>{value}</a></r>")).slot("a")
    return slot.field.control, slot.field.control.shape(slot.value, slot.value, edit.blanks.lists(slot.field.control))


@pytest.mark.parametrize(
    ("control", "written"),
    [
        ('<textfield default="d"/>', "<a>d</a>"),
        ("<textarea><default>d</default></textarea>", "<a>d</a>"),
        ('<textfield default="d" disabled="true"/>', "<a>d</a>"),
        ('<textfield autofill="Type here"/>', ""),
        (choice(), "<a>x</a>"),
        (choice(attributes='default="y"'), "<a>y</a>"),
        (choice(attributes='disabled="true"'), ""),
        (choice("radio"), ""),
        (choice("multirow", 'default="z"'), "<a>z</a>"),
        ('<list type="radio"><item value="x"><item value="y" checked="true"/></item></list>', "<a>y</a>"),
        ('<checkbox value="v" checked="true"/>', "<a>v</a>"),
        ('<checkbox value="v"/>', ""),
        ('<output default="d"/>', ""),
        ('<display default="d"/>', ""),
    ],
)
def test_what_each_control_writes_into_a_new_document(control, written):
    assert Edit(cell("a", control)).save() == (f"<r>{written}</r>" if written else "<r/>")


@pytest.mark.parametrize(
    ("attributes", "value", "fits"),
    [('maxlength="2"', "ab", True), ('maxlength="2"', "abc", False), ('maxlength="1"', "😀", False),
     ('type="date"', "2024-02-29", True), ('type="date"', "ca. 1900", False)],
)  # fmt: skip
def test_a_stored_value_that_the_browser_would_cut_is_noticed(attributes, value, fits):
    assert shape(f"<textfield {attributes}/>", value)[1].fits is fits


@pytest.mark.parametrize(("stored", "offered"), [("old", ["x", "y", "z", "old"]), ("", ["", "x", "y", "z"])])
def test_a_stored_value_that_a_list_lacks_is_an_extra_chosen_item(stored, offered):
    control, found = shape(choice(), stored)
    assert [(item.value, chosen) for item, chosen in control.options(found)] == [(v, v == stored) for v in offered]


def test_a_list_takes_only_its_items_and_the_stored_value():
    edit = Edit(cell("a", choice()), "<r><a>old</a></r>")
    assert [edit.problems({"a": value}) for value in ("old", "x", "new")] == [{}, {}, {"a": "not_offered"}]


def test_an_item_is_written_as_the_definition_spells_it():
    edit = Edit(cell("a", choice("radio", values=["e\u0301", "\u2126"])))
    assert edit.problems({"a": "\u2126"}) == {}
    assert edit.save() == "<r><a>\u2126</a></r>"


def test_several_choices_are_repeated_elements():
    edit = Edit(cell("a", choice("checkbox")), "<r><a k='1'>z</a><a>y</a></r>")
    assert edit.save({"a": ["x", "z"]}) == "<r><a k='1'>z</a><a>x</a></r>"


def test_a_checkbox_leaves_another_stored_value_until_it_is_ticked():
    edit = Edit(cell("@a", '<checkbox value="true"/>'), "<r a='false'/>")
    assert [edit.save({"@a": posted}) for posted in ([], ["true"])] == ["<r a='false'/>", "<r a='true'/>"]


@pytest.mark.parametrize(
    ("posted", "content"),
    [("", "<a>old.txt</a>"), (REMOVE, ""), (Attachment.named("C:\\x\\new.txt", "text/plain", 1, ""), "<a>new.txt</a>")],
)
def test_a_file_can_be_kept_deleted_or_replaced(posted, content):
    edit = Edit(cell("a", "<file/>"), "<r><a>old.txt</a></r>")
    take_post(edit.state, {"/r/a": [posted]}, edit.blanks)
    assert edit.save() == f"<r>{content}</r>"


@pytest.mark.parametrize(
    ("name", "media_type", "size", "expected"),
    [("a.PDF", "x/y", 9, None), ("a", "image/png", 9, None), ("a.txt", "text/plain", 1, "file_kind"),
     ("a.pdf", "x/y", 10, "file_too_large")],
)  # fmt: skip
def test_a_file_is_checked_for_kind_and_size(name, media_type, size, expected):
    edit = Edit(cell("a", '<file accept=".pdf, image/*" maxlength="9"/>'))
    assert edit.problems({"a": Attachment.named(name, media_type, size, "")}).get("a") == expected
