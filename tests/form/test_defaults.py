"""When defaults are shown and written."""

from engine import Edit, cell, choice, fields, rows

DEFAULTS = cell("t", '<textfield default="d"/>') + cell("l", choice()) + '<hidden var="@h" default="h"/>'


def test_a_new_document_shows_and_writes_its_defaults():
    edit = Edit(DEFAULTS)
    assert edit.values == {"t": "d", "l": "x"}
    assert edit.save() == '<r h="h"><t>d</t><l>x</l></r>'


def test_an_existing_record_shows_and_writes_none():
    edit = Edit(DEFAULTS, "<r/>")
    assert edit.values == {"t": "", "l": ""}
    assert edit.save({"t": "v"}) == "<r><t>v</t></r>"


def test_a_row_that_only_shows_where_to_type_writes_nothing():
    assert Edit(rows("a", DEFAULTS) + rows("b", cell(".", choice())), "<r/>").save() == "<r/>"


def test_an_added_row_has_its_defaults():
    edit = Edit(rows("a", DEFAULTS), "<r><a/></r>").press("add:a")
    assert edit.save() == '<r><a/><a h="h"><t>d</t><l>x</l></a></r>'


def test_a_hidden_default_is_written_only_when_this_edit_creates_its_element():
    cells = fields("a/b") + '<hidden var="a/@h" default="h"/>'
    assert Edit(cells, "<r/>").save() == "<r/>"
    assert Edit(cells, "<r/>").save({"a/b": "v"}) == '<r><a h="h"><b>v</b></a></r>'
    assert Edit(cells, "<r><a/></r>").save({"a/b": "v"}) == "<r><a><b>v</b></a></r>"


def test_a_typed_value_outranks_a_hidden_default():
    assert Edit(fields("a") + '<hidden var="a" default="h"/>').save({"a": "v"}) == "<r><a>v</a></r>"
