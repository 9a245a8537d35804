"""Adding, removing and moving rows, and when a row is blank."""

import pytest
from engine import Edit, cell, choice, fields, rows

from editorfw.form.input.posts import BadPost, take_post

RECORD = "<r><a k='1'><n>1</n><u/></a><between/><a><n>2</n><!--c--></a></r>"
NAME_AND_ROLE = fields("n") + cell("@role", choice()) + '<hidden var="@h" default="d"/>'


def test_rows_trade_places_with_all_that_they_hold_while_other_siblings_stay():
    edit = Edit(rows("a", fields("n")), RECORD).press("down:a")
    assert edit.focus == "a[2]"
    assert edit.save({"a/n": "x"}) == "<r><a><n>x</n><!--c--></a><between/><a k='1'><n>1</n><u/></a></r>"


def test_a_removed_row_takes_its_unmapped_content_along():
    assert Edit(rows("a", fields("n")), RECORD).press("remove:a").save() == "<r><between/><a><n>2</n><!--c--></a></r>"


def test_an_added_row_follows_the_one_that_was_named():
    edit = Edit(rows("a"), "<r><a>1</a><u/><a>2</a></r>").press("add:a")
    assert edit.save({"a[2]": "n"}) == "<r><a>1</a><a>n</a><u/><a>2</a></r>"


def test_buttons_respect_the_ends_and_the_limits():
    edit = Edit(rows("a", attributes='min="2" max="2"'), "<r><a>1</a><a>2</a></r>").press("up:a", "down:a[2]", "add:a")
    assert edit.values == {"a": "1", "a[2]": "2"}
    assert edit.press("remove:a").values == {"a": "2", "a[2]": ""}


def test_a_lazy_repeater_lets_a_panel_contain_itself():
    edit = Edit(fields("@n") + cell("part", '<repeater lazy="true" ref="main"/>'))
    assert edit.values == {"@n": ""}
    edit.press("add:part", "add:part/part")
    assert edit.save({"part/part/@n": "v"}) == '<r><part><part n="v"/></part></r>'


@pytest.mark.parametrize(
    ("cells", "values", "expected"),
    [
        (NAME_AND_ROLE, {}, "<r/>"),
        (NAME_AND_ROLE, {"a/@role": "y"}, '<r><a role="y" h="d"/></r>'),
        (NAME_AND_ROLE, {"a/n": "v"}, '<r><a role="x" h="d"><n>v</n></a></r>'),
        (cell(".", choice("radio")), {}, "<r/>"),
        (cell(".", choice()), {}, "<r><a>x</a></r>"),
    ],
)
def test_a_new_row_is_written_unless_it_is_blank(cells, values, expected):
    assert Edit(rows("a", cells)).save(values) == expected


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("<a role='y' u='1'><n>v</n></a>", ""),
        ("<a role='y'><n>v</n><u/></a>", "<a role='y'><u/></a>"),
        ("<a>text<n>v</n></a>", "<a>text</a>"),
    ],
)
def test_an_emptied_row_is_removed_unless_it_holds_unmapped_elements_or_text(before, after):
    assert Edit(rows("a", NAME_AND_ROLE), f"<r>{before}</r>").save({"a/n": ""}) == f"<r>{after}</r>"


def test_what_a_post_leaves_out_is_unchanged():
    edit = Edit(rows("a", fields("n")), RECORD)
    take_post(edit.state, {"/r/between": ["x"], "/r/a[3]/n": ["x"]}, edit.blanks)
    assert edit.save() == RECORD


def test_posted_marks_say_where_each_row_came_from():
    edit = Edit(rows("a"), "<r><a k='0'>0</a><a k='1'>1</a></r>")
    take_post(edit.state, {"_rows:/r/a": ["1 n"], "/r/a[2]": ["new"]}, edit.blanks)
    assert edit.save() == "<r><a k='1'>1</a><a>new</a></r>"


@pytest.mark.parametrize("marks", ["0 0", "7", "n n n n"])
def test_marks_that_no_page_sends_are_refused(marks):
    edit = Edit(rows("a", attributes='max="3"'), "<r><a>0</a></r>")
    with pytest.raises(BadPost):
        take_post(edit.state, {"_rows:/r/a": [marks]}, edit.blanks)


def test_a_button_for_an_unknown_row_is_refused():
    with pytest.raises(BadPost, match="no row"):
        Edit(rows("a")).press("remove:a[2]")
