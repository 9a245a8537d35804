"""Which values a form shows, and when one counts as changed."""

import pytest
from engine import Edit, cell, choice, fields, rows

from editorfw.document.errors import DocumentError


@pytest.mark.parametrize(
    ("control", "posted"), [("<textfield/>", " ab "), ("<textfield/>", " a b "), ("<textarea/>", " a\r\nb ")]
)
def test_what_a_browser_posts_for_an_untouched_value_is_no_change(control, posted):
    record = "<r><a> a\nb </a></r>"
    assert Edit(cell("a", control), record).save({"a": posted}) == record


def test_only_a_changed_value_is_cleaned():
    edit = Edit(cell("a", "<textarea/>") + fields("b"), "<r><a/><b> e\u0301 </b></r>")
    typed = {"a": " e\u0301\r\n\v1\f\x00\ufffe2 ", "b": " e\u0301 "}
    assert edit.save(typed) == "<r><a>é\n 1 2</a><b> e\u0301 </b></r>"


def test_inline_children_are_edited_as_markup():
    edit = Edit(fields("p"), "<r><p>a &amp; <em k='v'>b</em></p></r>")
    assert edit["p"] == "a &amp; <em k='v'>b</em>"
    assert edit.save({"p": "<em>c</em> d"}) == "<r><p><em>c</em> d</p></r>"


@pytest.mark.parametrize("markup", ["<em>", "a & b", "</p><p>", "<x:y/>", "&unknown;"])
def test_ill_formed_markup_is_a_validation_error(markup):
    assert Edit(fields("p"), "<r><p><em/></p></r>").problems({"p": markup}) == {"p": "markup"}


@pytest.mark.parametrize(
    ("cells", "name"),
    [
        (fields("p", "p/b"), "p"),
        (fields("p") + '<hidden var="p/b" default="1"/>', "p"),
        (fields("p[b='1']"), "p[b='1']"),
        (rows("p[b='1']"), "p[b='1']"),
    ],
)
def test_children_that_the_definition_knows_are_not_markup(cells, name):
    edit = Edit(cells, "<r><p>old<b>1</b></p></r>")
    assert edit[name] == "old"
    assert edit.save({name: "<new>"}) == "<r><p>&lt;new&gt;<b>1</b></p></r>"


def test_a_panel_condition_does_not_bind_the_children_that_it_tests():
    cells = fields("p") + cell("p/em", '<panel><condition xsl="true()"/></panel>')
    assert Edit(cells, "<r><p>a <em>b</em></p></r>")["p"] == "a <em>b</em>"


def test_a_password_left_empty_is_unchanged():
    edit = Edit(cell("a", "<password/>"), "<r><a>secret</a></r>")
    assert edit.slot("a").field.control.shown(edit["a"]) == ""
    assert edit.save({"a": ""}) == "<r><a>secret</a></r>"
    assert edit.save({"a": "new"}) == "<r><a>new</a></r>"


@pytest.mark.parametrize("control", ['<textfield disabled="true"/>', choice(attributes='disabled="true"')])
def test_a_read_only_control_ignores_what_is_posted(control):
    assert Edit(cell("a", control), "<r><a>x</a></r>").save({"a": "y"}) == "<r><a>x</a></r>"


def test_names_match_by_namespace_and_not_by_prefix():
    record = '<r xmlns:mods="urn:other" xmlns:m="http://www.loc.gov/mods/v3"><mods:a>1</mods:a><m:a>2</m:a></r>'
    assert Edit(fields("mods:a"), record)["mods:a"] == "2"


def test_a_single_control_edits_the_first_match_only():
    assert Edit(fields("a"), "<r><a>1</a><a>2</a></r>").save({"a": "n"}) == "<r><a>n</a><a>2</a></r>"


def test_a_repeater_shows_every_match_even_beyond_its_maximum():
    assert Edit(rows("a", attributes='max="1"'), "<r><a>1</a><a>2</a></r>").values == {"a": "1", "a[2]": "2"}


def test_a_node_belongs_to_the_control_with_more_predicates():
    edit = Edit(rows("a") + fields("a[@t='m']"), "<r><a t='m'>1</a><a>2</a></r>")
    assert edit.values == {"a[@t='m']": "1", "a": "2"}


def test_a_predicate_sees_the_text_of_an_entity():
    record = "<!DOCTYPE r [<!ENTITY e 'aut'>]><r><a><t>&e;</t><n>1</n></a></r>"
    assert Edit(fields("a[t='aut']/n"), record)["a[t='aut']/n"] == "1"


def test_an_output_shows_all_the_text_of_mixed_content():
    record = "<!DOCTYPE r [<!ENTITY e 'e'>]><r><a>a<!--x-->b<i>c</i>d&e;f<?x y?>g</a></r>"
    assert Edit(cell("a", "<output/>"), record).values == {"a": "abcdefg"}


def test_a_record_of_another_kind_is_refused():
    with pytest.raises(DocumentError, match="<r> in the namespace urn:x, but this form edits <r> without"):
        Edit(fields("a"), '<r xmlns="urn:x"/>')
