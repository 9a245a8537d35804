"""Items that a resolver gives."""

import pytest
from engine import Edit, cell, surroundings

from editorfw.definition.diagnostics import DefinitionError
from editorfw.form.lists import Lists

LIST = cell("a", '<list><item value="0"/><include uri="staff:{unit}"/></list>')


def test_items_are_read_afresh_for_each_form_and_their_labels_are_text():
    files = {"staff:x": '<any><item value="1" label="&lt;b>"/></any>'}
    edit = Edit(LIST, files=files, params={"unit": "x"})
    control = edit.slot("a").field.control
    label = edit.blanks.lists(control).all[1].label
    assert (label.fallback, label.is_text) == ("<b>", True)
    files["staff:x"] = '<any><item value="2"/></any>'
    assert Lists(surroundings(files), {"unit": "x"})(control).values == {"0", "2"}


@pytest.mark.parametrize(("files", "reason"), [({}, "there is no"), ({"staff:x": "<a>"}, "not well-formed")])
def test_items_that_cannot_be_read_are_a_fault_at_their_include(files, reason):
    with pytest.raises(DefinitionError, match=rf"e\.xml:1: error: cannot include .*{reason}"):
        Edit(LIST, files=files, params={"unit": "x"})


def test_a_ref_that_the_items_lack_is_a_fault():
    with pytest.raises(DefinitionError, match='no element with id="b"'):
        Edit(cell("a", '<list><include uri="staff:x" ref="b"/></list>'), files={"staff:x": '<any id="a"/>'})
