"""Includes, references and the faults in them."""

import pytest
from engine import Edit, cell, compiled, editor, faults, fields

PERSON = f'<panel id="person">{fields("name")}</panel>'


def names(cells, **options):
    return list(Edit(cells, **options).values)


@pytest.mark.parametrize("uri", ["webapp:imports/a.xml", "../imports/a.xml", "imports/a.xml"])
def test_an_include_is_replaced_by_the_children_of_the_root(uri):
    files = {
        "imports/a.xml": f'<any>{fields("a")}<include uri="b.xml"/></any>',
        "imports/b.xml": f"<x>{fields('b')}</x>",
    }
    assert names(f'<include uri="{uri}"/>', files=files) == ["a", "b"]


def test_an_include_with_a_ref_takes_the_children_of_that_element():
    assert names('<include uri="a.xml" ref="person"/>', files={"a.xml": f"<x>{fields('no')}{PERSON}</x>"}) == ["name"]
    assert names('<include ref="person"/>', components=PERSON) == ["name"]


def test_a_ref_comes_before_own_children():
    cells = cell("a", '<output var="x"/>', 'ref="person"') + cell("b", f'<panel ref="person">{fields("y")}</panel>')
    assert names(cells, components=PERSON) == ["a/name", "a/x", "b/name", "b/y"]


def test_a_ref_may_hold_a_parameter():
    assert names('<cell ref="{kind}"/>', components=PERSON, params={"kind": "person"}) == ["name"]


def test_an_editor_may_consist_of_an_include_or_lie_in_a_page():
    assert compiled('<editor><include uri="a.xml"/></editor>', {"a.xml": editor(fields("a"))}).name == "/r"
    second = editor("", root="/second").replace("<editor>", '<editor id="2">')
    page = f'<MyCoReWebPage><section title="T">{editor("")}{second}</section></MyCoReWebPage>'
    assert [compiled(page, params=params).name for params in ({}, {"editor.id": "2"})] == ["/r", "/second"]


def test_of_two_equal_ids_the_later_wins_with_a_warning():
    components = PERSON + PERSON.replace("name", "later")
    assert names('<cell ref="person"/>', components=components) == ["later"]
    assert 'warning: id="person" is also used' in faults(editor("", components=components))[0]


def test_a_fault_names_its_place_and_the_chain_of_includes():
    files = {"a.xml": '<x>\n<include uri="b.xml"/></x>', "b.xml": '<x>\n\n<cell ref="persn"/></x>'}
    assert faults(editor('<include uri="a.xml"/>', components=PERSON), files) == [
        'b.xml:3: error: ref="persn" names no component. Did you mean "person"?\n'
        "  included from a.xml:2\n  included from editors/e.xml:1"
    ]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ('<include uri="loop.xml"/>', "cycle: loop.xml > loop.xml"),
        ('<include ref="main"/>', '"main" includes itself'),
        ('<cell ref="main"/>', "contains itself"),
        (cell("a", '<repeater ref="main"/>'), "contains itself"),
        ('<cell><panel id="p" ref="p"/></cell>', "leads back to this panel"),
        ('<include uri="none.xml"/>', 'cannot include "none.xml"'),
        ('<include uri="bad.xml"/>', "bad.xml:2: error: not well-formed"),
        ('<include uri="loop.xml" ref="x"/>', 'no element with id="x"'),
        ("<include/>", 'needs "uri", "ref" or both'),
        (fields("a["), "expected a name"),
        (cell("@a", "<repeater><textfield/></repeater>"), "cannot repeat an attribute"),
        (cell("a", "<subselect/>"), 'needs "href"'),
    ],
)
def test_a_faulty_definition_gives_one_error(cells, message):
    (fault,) = faults(editor(cells), {"loop.xml": '<x><include uri="loop.xml"/></x>', "bad.xml": "<x>\n<y></x>"})
    assert "error" in fault and message in fault
