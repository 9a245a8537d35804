"""An edit inside a value leaves the rest of that value alone."""

import re
from html import escape

import pytest
from engine import Edit, cell, choice, fields, rows
from hypothesis import given, note, settings
from hypothesis import strategies as st

from editorfw.document.record import unix_lines
from editorfw.document.writer.textdiff import applied, changes
from editorfw.form.input.posts import LINES, take_post, take_value

FIELD, AREA, COMBO = "<textfield/>", "<textarea/>", choice("combo")
ONE_A_LINE = '<textarea lines="true"/>'
DTD = '<!DOCTYPE r SYSTEM "r.dtd" [<!ENTITY uni "Univer sity"><!ENTITY town "K&ouml;ln">]>'
ANYWHERE = [
    "\ufa19\u7530", "Mu\u0308ller", "\u212b", "&#xE9;t&#233;", "&amp;", "&apos;", "'", "a>b", "&gt;", "]", "&uni;",
    "M&uuml;ller", "&town;", "x\ty", "x&#9;y", "x&#13;y", "x&#10;y", "x\ny", "x\r\n  y", "x\ry", "x  y", "x\xa0y",
]  # fmt: skip
IN_TEXT = ["<!--c-->x", "x<?p?>y", "<![CDATA[<&\r\n>]]>", "<![CDATA[]]>x", '"']


def browsed(edit, name, *pairs):
    """Saves after replacing words in what the control shows, posted as a browser would."""
    slot = edit.slot(name)
    control, text = slot.field.control, slot.field.control.shown(slot.value)
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    posted = {slot.name: [re.sub(r"\r\n?|\n", "\r\n", text)]}
    take_post(edit.state, posted | ({LINES + slot.name: ["1"]} if control.grows_lines(slot.value) else {}), edit.blanks)
    return edit.save()


@settings(max_examples=200)
@given(st.randoms(use_true_random=True))
def test_an_edit_inside_a_value_leaves_the_rest_of_its_bytes(random):
    control, name = random.choice([FIELD, AREA, COMBO, ONE_A_LINE]), random.choice(["a", "a/@b"])
    pool = ANYWHERE + (IN_TEXT if name == "a" else [])
    pool = [*pool, "<i  k='1'>x</i>"] if name == "a" and control in (FIELD, AREA) and random.random() < 0.2 else pool
    words = [f"old{n}0" for n in range(random.randint(1, 3))]
    parts = random.choices(pool, k=random.choice([1, 2, 3, 5, 8, 150]))
    parts += [random.choice(["{}", "{}", "<![CDATA[{}]]>"][: 3 if name == "a" else 1]).format(w) for w in words]
    random.shuffle(parts)
    lead, trail = random.choices(["", "", " ", "\n  ", "\r\n", "&#32;"], k=2)
    value = (
        lead
        + "".join(part + random.choice([" ", ", ", "\n", "-" if "old" in part else ""]) for part in parts)
        + "end"
        + trail
    )
    record = DTD + (f"<r><a>{value}</a></r>" if name == "a" else f'<r><a b="{value}"/></r>')
    note(f"{control} {record!r}")
    # Beside another changed word, nothing could tell an added space from a stored one.
    pairs = [
        (w, random.choice([f"NEW{n}", f"old{n}Ł0", f"od{n}0", "9 9"][: 4 if len(words) == 1 else 3]))
        for n, w in enumerate(words)
    ]
    expected = record
    for old, new in pairs:
        expected = expected.replace(old, new)
    assert browsed(Edit(cell(name, control), record), name, *pairs) == expected


@settings(max_examples=200)
@given(st.randoms(use_true_random=True))
def test_any_edit_is_read_back_as_it_was_typed(random):
    name = random.choice(["a", "a/@b"])
    pool = ["]", "x", " ", "\r", "\n", "\r\n", "&gt;", "y>", "&uni;", "&#13;", "&#321;"]
    pool += ["&uuml;"] if name != "a" else ["<![CDATA[]x]]>", "<![CDATA[>\r]]]>", "<!---->"]
    value = "".join(random.choices(pool, k=random.randint(1, 8)))
    body = f"<r><a>{value}</a></r>" if name == "a" else f'<r><a b="{value}"/></r>'
    record = f"<?xml version='1.0' encoding='ascii'?>{random.choice(['', chr(10), chr(13)])}{DTD}{body}"
    edit = Edit(cell(name, '<textarea trim="false"/>'), record)
    typed = list(unix_lines(edit[name]))
    for _ in range(random.randint(1, 3)):
        at = random.randint(0, len(typed))
        typed[at : at + random.randint(0, 2)] = random.choice(["", "]", "]]", ">", "\n", "Ł", "&", "<", '"'])
    note(f"{record!r} {typed}")
    edit.set({name: "".join(typed)})
    assert edit.open(edit.data).root.values == [edit[name]]
    assert unix_lines(edit[name]) == "".join(typed)


@given(st.text("ab \n,", max_size=600), st.text("ab \n,", max_size=600))
def test_changes_lead_from_the_old_text_to_the_new(old, new):
    assert applied(old, changes(old, new)) == new


def test_a_word_replaced_all_over_a_long_text_is_all_that_changes():
    old = "".join(f"line {n % 7} has colour and e\u0301\n" for n in range(2000))
    assert [old[start:end] + text for start, end, text in changes(old, old.replace("colour", "color"))] == ["u"] * 2000


@pytest.mark.parametrize(
    ("old", "new"), [("Leeds", "Leeds LS1"), ("Leeds", "North Leeds"), ("1\nLeeds\n", "1 Leeds "), ("1\n", "1,\n\n")]
)
def test_a_text_field_shows_the_lines_of_its_value_for_editing(old, new):
    record = "<r><a>\n  Mill Lane 1\nLeeds\nEngland\n</a></r>"
    assert browsed(Edit(fields("a"), record), "a", (old, new)) == record.replace(old, new)


def test_an_edit_that_was_made_on_one_line_keeps_the_breaks():
    assert Edit(fields("a"), "<r><a>a b\nc\n  d</a></r>").save({"a": "a x c  e"}) == "<r><a>a x\nc\n  e</a></r>"


def test_a_program_sets_a_value_with_just_the_breaks_that_it_gives():
    edit = Edit(rows("a"), "<r><a/><a>a\nb</a></r>")
    take_value(edit.state, "/r/a[2]", ["a b"], edit.blanks)
    assert edit.save() == "<r><a/><a>a b</a></r>"


@pytest.mark.parametrize(
    ("stored", "typed", "expected"),
    [
        ("Der ", "Das ", "Das "),
        ("Der ", "Das", "Das"),
        ("\n  ", "  new", "new"),
        ("Der ", " Das   ", "Das "),
        ("\n  old\n", "new", "new"),
        ("\n  old\n", "  new", "\n  new\n"),
        ("\ufa19 e\u0301 x", "\ufa19 e\u0301 o\u0308", "\ufa19 e\u0301 ö"),
        ("\ufa19 Mul", "\ufa19 Mu\u0308l", "\ufa19 Mül"),
        ("\ufa19\u7530", "\ufa19\u5c71", "\ufa19\u5c71"),
        ("1\ufa19\u75302", "3\ufa19\u75304", "3\ufa19\u75304"),
    ],
)
def test_only_what_was_typed_is_cleaned(stored, typed, expected):
    assert Edit(fields("a"), f"<r><a>{stored}</a></r>").save({"a": typed}) == f"<r><a>{expected}</a></r>"


def test_a_value_with_only_its_spaces_left_is_cleared():
    assert Edit(fields("a"), "<r><a> x </a></r>").save({"a": "  "}) == "<r></r>"


def test_choosing_leaves_the_lines_of_a_list_of_tokens():
    edit = Edit(cell("@a", choice("checkbox")), "<r a='x\n   y'/>")
    assert edit.save({"@a": ["x", "y", "z"]}) == "<r a='x\n   y z'/>"


KEEP = 'xml:space="preserve"'


@pytest.mark.parametrize(
    ("cells", "record", "values", "is_kept"),
    [
        (fields("a"), f"<r><a {KEEP}>x</a></r>", {}, True),
        (fields("a"), f"<r {KEEP}/>", {}, True),
        (rows("a"), f"<r {KEEP}/>", {}, True),
        (cell("a", COMBO), f"<r {KEEP}/>", {}, True),
        (fields("a"), f'<r {KEEP}><a xml:space="default">x</a></r>', {}, False),
        (fields("a", "b"), f"<r><b {KEEP}/></r>", {}, False),
        (fields("a", "a/@xml:space"), None, {"a/@xml:space": "preserve"}, True),
        (fields("a", "a/@xml:space"), f"<r><a {KEEP}>x</a></r>", {"a/@xml:space": ""}, False),
        (fields("a") + '<hidden var="a/@xml:space" default="preserve"/>', None, {}, True),
    ],
)
def test_typed_spaces_stay_where_xml_space_says_so(cells, record, values, is_kept):
    assert (">Der </a>" if is_kept else ">Der</a>") in Edit(cells, record).save({"a": "Der "} | values)


def test_a_predicate_can_say_that_spaces_count():
    name = "a[@xml:space='preserve']"
    assert Edit(rows(name, fields("b"))).save({f"{name}/b": "x "}) == f"<r><a {KEEP}><b>x </b></a></r>"


def test_the_blanks_of_marc_count_in_any_form():
    indicator = cell("@ind1", '<textfield><condition required="true" maxLength="1"/></textfield>')
    cells = fields("leader", "controlfield") + rows("datafield", indicator + fields("subfield"))
    record = (
        "<r><leader>{}</leader><controlfield>{}</controlfield>"
        "<datafield ind1='{}'><subfield>{}</subfield></datafield></r>"
    )
    edit = Edit(cells, record.format("00n", "ger d", "1", "a"))
    assert not edit.problems(
        {"leader": "  n", "controlfield": "ger  ", "datafield/@ind1": " ", "datafield/subfield": " b "}
    )
    assert edit.save() == record.format("  n", "ger  ", " ", "b")


@pytest.mark.parametrize("control", [FIELD, COMBO, "<output/>", choice()])
@pytest.mark.parametrize("name", ["a", "a/@b"])
def test_an_entity_of_an_unread_dtd_shows_as_its_reference(control, name):
    record = f'{DTD}<r><a b="M&uuml;ller, &town;">M&uuml;ller, &town;</a></r>'
    assert Edit(cell(name, control), record).values[name] == "M&uuml;ller, &town;"


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("M&ouml;ller, Hans", None),
        ("Hans M&uuml;ller", None),
        ("Miller, Hans", None),
        ("M&uumlller, Hans", "M&amp;uumlller, Hans"),
        ("M&uuml;ller &amp; Co&x; <", "M&uuml;ller &amp;amp; Co&amp;x; &lt;"),
    ],
)
def test_such_a_reference_can_be_changed_moved_and_removed(typed, expected):
    record = DTD + '<r a="{}"/>'
    edit = Edit(fields("@a"), record.format("M&uuml;ller, Hans"))
    assert edit.save({"@a": typed}) == record.format(expected or typed)


def test_without_such_an_entity_a_typed_reference_is_text():
    assert Edit(fields("@a"), DTD + '<r a="x"/>').save({"@a": "&uuml;"}) == f'{DTD}<r a="{escape("&uuml;")}"/>'


def test_typed_text_and_a_removed_element_never_end_a_cdata_section():
    edit = Edit(fields(".", "a"), "<r>x<a>1</a>></r>")
    edit.state.root.values[:] = ["]]>", ""]
    assert edit.save() == "<r>]]<!---->></r>"


MODS = '"http://www.loc.gov/mods/v3"'


@pytest.mark.parametrize(
    ("before", "new"),
    [
        (f"<role xmlns={MODS}><other/>{{}}</role>", "<term>b</term>"),
        (f"<role xmlns={MODS}>{{}}</role>", "<term>b</term>"),
        (f"<x:role xmlns:x={MODS}><x:other/>{{}}</x:role>", "<x:term>b</x:term>"),
        (f"<m:role xmlns:x={MODS}><x:other/>{{}}</m:role>", "<x:term>b</x:term>"),
        (f"<m:role><other xmlns={MODS}/>{{}}</m:role>", f"<term xmlns={MODS}>b</term>"),
        ("<m:role><other xmlns='urn:o'/>{}</m:role>", "<m:term>b</m:term>"),
    ],
)
def test_a_new_element_takes_the_prefix_of_its_neighbours(before, new):
    record = f"<m:mods xmlns:m={MODS}>{before}</m:mods>"
    edit = Edit(fields("mods:role/mods:term"), record.format(""), root="mods:mods")
    assert edit.save({"mods:role/mods:term": "b"}) == record.format(new)
