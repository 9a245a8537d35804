"""What a subselect comes back with."""

import pytest
from engine import Edit, cell, fields, rows

from editorfw.definition.controls.subselect import Subselect
from editorfw.document.paths import parse_path
from editorfw.form.result.subselects import document_of, take_picked

BUTTON = '<subselect href="pick"/>'
PERSON = cell("p", f"<panel>{cell('.', BUTTON)}{fields('name')}{rows('alias')}{cell('@id', '<output/>')}</panel>")
RECORD = "<r><p id='1'><name>Old</name><alias>o</alias><born>1900</born></p></r>"


def picked(cells, record, data, merges=False):
    edit = Edit(cells, record)
    slot = next(slot for slot in edit.state.slots() if isinstance(slot.field.control, Subselect))
    scope = next(scope for _, scope, row in edit.state.walk() if row is slot.row)
    take_picked(slot, scope, data, merges, edit.blanks)
    return edit


def test_the_result_replaces_the_node_and_shows_in_its_controls():
    edit = picked(PERSON, RECORD, b"<x id='2'><name>New</name><died>2000</died></x>")
    assert (edit.values["p/name"], edit.values["p/@id"], edit.values["p/alias"]) == ("New", "2", "")
    assert edit.save() == "<r><p id='2'><name>New</name><died>2000</died></p></r>"


def test_a_merge_keeps_what_the_result_does_not_name():
    edit = picked(PERSON, RECORD, b"<x><name>New</name></x>", merges=True)
    assert edit.save() == RECORD.replace("Old", "New")


def test_what_is_typed_afterwards_outranks_the_result():
    edit = picked(PERSON, None, b"<x><name>New</name><alias>1</alias><alias>2</alias></x>")
    assert edit.save({"p/name": "Typed"}) == "<r><p><name>Typed</name><alias>1</alias><alias>2</alias></p></r>"


def test_an_attribute_takes_the_text_and_its_element_keeps_the_rest():
    assert picked(cell("p/@id", BUTTON), RECORD, b"<x> 7 </x>").save() == RECORD.replace("'1'", "'7'")


def test_a_result_makes_a_row_without_typed_controls_count():
    edit = picked(rows("p[@t='a']", cell(".", BUTTON)), None, b"<x id='2'>v</x>")
    assert edit.save() == '<r><p t="a" id="2">v</p></r>'


@pytest.mark.parametrize(
    ("stored", "result", "written"),
    [
        ("Old", "A &amp; <i>B</i>", "A &amp; B"),
        ("<b>Old</b>", "A &amp; B", "A &amp; B"),
        ("<b>Old</b>", "A &amp; <i>B</i>", "A &amp; <i>B</i>"),
    ],
)
def test_a_result_is_text_or_markup_as_its_control_is(stored, result, written):
    edit = picked(PERSON, f"<r><p><name>{stored}</name></p></r>", f"<x><name>{result}</name></x>".encode())
    assert edit.save({"p/name": str(edit["p/name"])}) == f"<r><p><name>{written}</name></p></r>"


def test_returned_parameters_make_an_element():
    data = document_of((parse_path(path, {}), value) for path, value in [("name", " N "), ("@id", "2")])
    assert picked(PERSON, None, data).save() == '<r><p id="2"><name>N</name></p></r>'
