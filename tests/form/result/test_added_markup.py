"""Plain text in mixed content gets markup, which a post tells by a second value."""

import re
from html import escape

import pytest
from engine import Edit, cell, fields, rows
from hypothesis import given
from hypothesis import strategies as st
from support import Page

from editorfw.form.input.hidden_fields import carried
from editorfw.form.input.posts import take_post

MIXED = '<textarea mixed="true"/>'
DTD = '<!DOCTYPE r [<!ENTITY uni "University">]>'
SPELLINGS = {
    "&#228;": "ä", "&uni;": "University", "&apos;": "'", ">": ">", "&#60;": "<", "<![CDATA[a&b]]>": "a&b",
    "x<!-- c -->y": "xy", "one\r\n  two": "one\n  two", "Mu\u0308ller": "Mu\u0308ller", "word": "word",
}  # fmt: skip


def marked(edit, name, markup):
    take_post(edit.state, {edit.slot(name).name: [markup, "markup"]}, edit.blanks)
    return edit


@given(st.lists(st.sampled_from(list(SPELLINGS)), min_size=1, max_size=6, unique=True), st.data())
def test_the_text_around_new_tags_keeps_its_spelling(words, data):
    first = data.draw(st.integers(0, len(words) - 1))
    last = data.draw(st.integers(first, len(words) - 1))

    def wrapped(parts):
        return " ".join("<hi a='>'>" * (n == first) + part + "</hi>" * (n == last) for n, part in enumerate(parts))

    edit = Edit(cell("p", MIXED), f"{DTD}\r\n<r><p>{' '.join(words)}</p></r>")
    marked(edit, "p", wrapped([escape(SPELLINGS[word], quote=False) for word in words]))
    assert edit.problems() == {}
    assert edit.save() == f"{DTD}\r\n<r><p>{wrapped(words)}</p></r>"


@pytest.mark.parametrize(
    ("stored", "posted", "written"),
    [
        ("<![CDATA[a<b]]>", "a<i>&lt;</i>b", "<![CDATA[a]]><i><![CDATA[<]]></i><![CDATA[b]]>"),
        ("&uni;", "<i>Uni</i>versity", "<i>Uni</i>versity"),
        ("&lt;i>x&lt;/i>", "<i>x</i>", "<i>x</i>"),
        ("a &#228;", "a ä", "a &#228;"),
        ("", " <i>u\u0308&#x338;</i> ", "<i>ü&#x338;</i>"),
    ],
)
def test_what_is_written(stored, posted, written):
    edit = marked(Edit(cell("p", MIXED), f"{DTD}<r><p>{stored}</p></r>"), "p", posted)
    assert edit.save() == f"{DTD}<r><p>{written}</p></r>"


def test_other_controls_take_it_as_text():
    assert marked(Edit(fields("p"), "<r><p>a</p></r>"), "p", "<i/>").save() == "<r><p>&lt;i/&gt;</p></r>"


def test_it_stays_markup_where_a_page_does_not_show_it():
    edit = marked(Edit(cell("p", MIXED), "<r><p>a</p></r>"), "p", "<i>a</i>")
    assert list(carried(edit.form.scope.parts, edit.state.root, "/r", None)) == [
        ("/r/p", "<i>a</i>"),
        ("/r/p", "markup"),
    ]


@pytest.mark.parametrize("record", [None, "<r/>", "<r><p>a</p></r>"])
@pytest.mark.parametrize("markup", ["<i>a", "a</p><secret/><p>b", "<x:i>a</x:i>", "&nothing;", "a & <i/>"])
def test_ill_formed_markup_is_refused(record, markup):
    assert marked(Edit(cell("p", MIXED), record), "p", markup).problems() == {"p": "markup"}


def test_a_new_element_has_the_prefixes_of_its_place():
    record = "<r><s xmlns:x='urn:x'><p>a</p></s></r>"
    edit = marked(Edit(rows("s", cell("q", MIXED)), record), "s/q", "<x:i>b</x:i>")
    assert edit.problems() == {}
    assert edit.save() == record.replace("</p>", "</p><q><x:i>b</x:i></q>")


@pytest.mark.parametrize("cells", [cell("p/@a", MIXED), cell("p", MIXED) + fields("p/b")])
def test_an_attribute_and_an_element_with_controls_inside_get_none(cells):
    name = re.search('var="(.*?)"', cells)[1]
    edit = marked(Edit(cells, "<r><p a='1'>a<b>c</b></p></r>"), name, "<i>a</i>")
    assert edit.problems() == {name: "markup_unfit"}


def test_a_page_without_scripts_keeps_it(site):
    site.editor(cell("p", MIXED), record="<r><p>a &#228;</p></r>")
    posted = [("_form", site.open()["_form"]), ("_do", "refresh"), ("/r/p", "<i>a</i> ä"), ("/r/p", "markup")]
    page = Page(site.client, site.client.post("/edit/e", posted))
    assert page.save().body.decode() == "<r><p><i>a</i> &#228;</p></r>"
