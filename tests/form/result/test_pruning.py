"""What goes when a control is cleared."""

import pytest
from engine import Edit, fields

HIDDEN = '<hidden var="a/@h" default="d"/>'


@pytest.mark.parametrize(
    ("cells", "name", "before", "after"),
    [
        (fields("a/b/c"), "a/b/c", "<a><b><c>v</c></b></a><e/>", "<e/>"),
        (fields("a/@k"), "a/@k", "<a k='v'/>", ""),
        (fields("a[@t='1'][x/y='2']/b"), "a[@t='1'][x/y='2']/b", "<a t='1'><x><y>2</y></x><b>v</b></a>", ""),
        (fields("a/b") + HIDDEN, "a/b", "<a h='d'><b>v</b></a>", ""),
        (fields("a"), "a", "<a unmapped='1'>v</a>", ""),
    ],
)
def test_clearing_removes_the_node_and_the_ancestors_that_it_leaves_hollow(cells, name, before, after):
    assert Edit(cells, f"<r>{before}</r>").save({name: ""}) == f"<r>{after}</r>"


@pytest.mark.parametrize("rest", ["<a h='other'>{}</a>", "<a u='1'>{}</a>", "<a>{}<e/></a>", "<a><!--c-->{}</a>"])
def test_an_ancestor_with_content_of_its_own_stays(rest):
    edit = Edit(fields("a/b") + HIDDEN, f"<r>{rest.format('<b>v</b>')}</r>")
    assert edit.save({"a/b": ""}) == f"<r>{rest.format('')}</r>"


def test_an_element_stays_for_an_attribute_that_another_control_edits():
    assert Edit(fields("a", "a/@k"), "<r><a k='1'>v</a></r>").save({"a": ""}) == "<r><a k='1'></a></r>"


def test_an_element_that_was_already_empty_stays():
    assert Edit(fields("a", "b"), "<r><a/><b>v</b></r>").save({"a": "", "b": ""}) == "<r><a/></r>"


def test_deep_unmapped_content_is_not_searched():
    deep = "<u>" * 190 + "</u>" * 190
    assert Edit(fields("a/b"), f"<r><a><b>v</b>{deep}</a></r>").save({"a/b": ""}) == f"<r><a>{deep}</a></r>"
