"""Which nodes a save creates, and where."""

import pytest
from engine import Edit, cell, fields, rows


def test_an_empty_control_creates_nothing():
    assert Edit(fields("a/b", "c/@d"), "<r/>").save({"a/b": " ", "c/@d": ""}) == "<r/>"


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("a/b/@c", '<a><b c="v"/></a>'),
        ("a[@t='1'][@u='2']", '<a t="1" u="2">v</a>'),
        ("a[not(@t)]", "<a>v</a>"),
        ("a[role/term='aut']/n", "<a><role><term>aut</term></role><n>v</n></a>"),
        ("a[t='1' and t='2']/n", "<a><t>1</t><t>2</t><n>v</n></a>"),
        ("a[t[@k='c']='1']/n", '<a><t k="c">1</t><n>v</n></a>'),
        ("a[t][t='1']/n", "<a><t>1</t><n>v</n></a>"),
        ("a[@t='1'][@t]", '<a t="1">v</a>'),
    ],
)
def test_a_new_node_comes_with_its_ancestors_and_what_their_predicates_state(path, expected):
    assert Edit(fields(path), "<r/>").save({path: "v"}) == f"<r>{expected}</r>"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("<a/><u/><c/>", "<a/><b>v</b><u/><c/>"),
        ("<u/><c/>", "<u/><b>v</b><c/>"),
        ("<c/><a/><a/><u/>", "<c/><a/><a/><b>v</b><u/>"),
        ("<u/>", "<u/><b>v</b>"),
    ],
)
def test_a_new_element_goes_where_the_definition_orders_it(before, after):
    assert Edit(fields("a", "b", "c"), f"<r>{before}</r>").save({"b": "v"}) == f"<r>{after}</r>"


def test_a_new_document_is_ordered_by_row_then_column_then_hiddens():
    cells = '<hidden var="h" default="0"/>' + "".join(
        cell(name, attributes=f'row="{row}" col="{col}"') for name, row, col in ("c21", "b12", "a11")
    )
    assert Edit(cells).save({"a": "1", "b": "2", "c": "3"}) == "<r><a>1</a><b>2</b><c>3</c><h>0</h></r>"


def test_sortnr_replaces_a_cells_number():
    edit = Edit(cell("a", attributes='sortnr="9"') + fields("b"))
    assert edit.save({"a": "1", "b": "2"}) == "<r><b>2</b><a>1</a></r>"


def test_an_element_appears_with_its_first_value():
    assert Edit(fields("a/x", "b", "a/y")).save({"b": "1", "a/y": "2"}) == "<r><b>1</b><a><y>2</y></a></r>"


def test_a_step_without_a_position_means_a_repeaters_first_row():
    edit = Edit(fields("a/@k") + rows("a"))
    assert edit.save({"a/@k": "k", "a": "1", "a[2]": "2"}) == '<r><a k="k">1</a><a>2</a></r>'


def test_a_second_position_alone_makes_one_element():
    assert Edit(fields("a", "a[2]")).save({"a[2]": "v"}) == "<r><a>v</a></r>"
