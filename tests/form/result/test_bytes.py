"""What a save keeps of a record's bytes."""

import pytest
from engine import Edit, cell, fields, rows

from editorfw.document.errors import DocumentError

MODS = "http://www.loc.gov/mods/v3"


@pytest.mark.parametrize(
    ("before", "value", "after"),
    [
        ("<a  k = 'v' >old</a >", "new", "<a  k = 'v' >new</a >"),
        ("<a>&#65;&amp;old&#x42;</a>", "A&newB", "<a>&#65;&amp;new&#x42;</a>"),
        ("<a><![CDATA[<old>]]></a>", "<new>", "<a><![CDATA[<new>]]></a>"),
        ("<a><![CDATA[old]]></a>", "]]>", "<a>]]&gt;</a>"),
        ("<a><!--c-->old<?p?></a>", "new", "<a><!--c-->new<?p?></a>"),
        ("<a k='v' />", "new", "<a k='v' >new</a>"),
        ("<a>old</a>", "1 < 2 & 3", "<a>1 &lt; 2 &amp; 3</a>"),
        ("<a>&e; old</a>", "ent new", "<a>&e; new</a>"),
    ],
)
def test_a_changed_text_keeps_what_surrounds_the_change(before, value, after):
    record = "<!DOCTYPE r [<!ENTITY e 'ent'>]>\r\n<r>{}</r><!--end-->"
    assert Edit(fields("a"), record.format(before)).save({"a": value}) == record.format(after)


def test_attributes_keep_their_order_and_quotes():
    edit = Edit(fields("@a", "@b", "@c"), "<r b = 'x'\n   a=\"y\" z='&#65;'/>")
    assert edit.save({"@b": "it's", "@a": "", "@c": "n"}) == "<r b = 'it&apos;s' z='&#65;' c='n'/>"


def test_a_new_element_takes_its_neighbours_indentation_and_line_ends():
    edit = Edit(fields("a", "b/c"), "<r>\r\n\t<a>1</a>\r\n</r>")
    assert edit.save({"b/c": "2"}) == "<r>\r\n\t<a>1</a>\r\n\t<b>\r\n\t\t<c>2</c>\r\n\t</b>\r\n</r>"


def test_a_record_on_one_line_stays_on_one_line():
    assert Edit(fields("a", "b"), "<r><a>1</a></r>").save({"b": "2"}) == "<r><a>1</a><b>2</b></r>"


def test_a_comment_at_the_end_of_a_line_stays_with_its_element():
    edit = Edit(fields("a", "b"), "<r>\n <a>1</a> <!--c-->\n</r>")
    assert edit.save({"b": "2"}) == "<r>\n <a>1</a> <!--c-->\n <b>2</b>\n</r>"


def test_a_removed_element_takes_its_own_line_with_it():
    edit = Edit(fields("a"), "<r>\r\n\r\n  <a>1</a>  \r\n  <u/>\r\n</r>")
    assert edit.save({"a": ""}) == "<r>\r\n\r\n  <u/>\r\n</r>"


def test_elements_removed_from_one_line_take_that_line_with_them():
    edit = Edit(fields("a", "b"), "<r>\n  <a>1</a><b>2</b>\n  <u/>\n</r>")
    assert edit.save({"a": "", "b": ""}) == "<r>\n  <u/>\n</r>"


def test_line_breaks_in_a_new_value_follow_the_record():
    edit = Edit(cell("a", "<textarea/>") + cell("@b", "<textarea/>"), "<r>\r\n<a/></r>")
    assert edit.save({"a": "1\n2", "@b": "1\n2"}) == '<r b="1&#10;2">\r\n<a>1\r\n2</a></r>'


@pytest.mark.parametrize(("declaration", "prefix"), [("xmlns:m", "m:"), ("xmlns", "")])
def test_a_new_element_takes_the_records_prefix(declaration, prefix):
    start = f'<{prefix}mods {declaration}="{MODS}">'
    edit = Edit(fields("mods:note"), f"{start}</{prefix}mods>", root="mods:mods")
    assert edit.save({"mods:note": "n"}) == f"{start}<{prefix}note>n</{prefix}note></{prefix}mods>"


def test_an_element_without_a_namespace_leaves_the_default_one():
    edit = Edit(fields("a"), f'<mods xmlns="{MODS}"/>', root="mods:mods")
    assert edit.save({"a": "n"}) == f'<mods xmlns="{MODS}"><a xmlns="">n</a></mods>'


def test_a_prefix_that_the_record_uses_otherwise_is_not_taken():
    edit = Edit(fields("@xlink:href"), '<r xmlns:xlink="urn:other"/>')
    assert edit.save({"@xlink:href": "h"}) == (
        '<r xmlns:xlink="urn:other" xmlns:xlink2="http://www.w3.org/1999/xlink" xlink2:href="h"/>'
    )


def test_a_name_that_the_encoding_lacks_is_refused():
    with pytest.raises(DocumentError, match='the name "ł" cannot be written'):
        Edit(fields("ł"), "<?xml version='1.0' encoding='latin1'?><r/>").save({"ł": "x"})


def test_a_new_document_is_indented_utf_8():
    edit = Edit(rows("a", fields("b"))).set({"a/b": "ü"})
    assert edit.data.decode() == '<?xml version="1.0" encoding="UTF-8"?>\n<r>\n  <a>\n    <b>ü</b>\n  </a>\n</r>\n'


def test_removing_an_element_never_joins_text_into_the_end_of_a_cdata_section():
    assert Edit(fields("a"), "<r>]]<a>1</a>></r>").save({"a": ""}) == "<r>]]<!---->></r>"
