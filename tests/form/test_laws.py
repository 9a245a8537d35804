"""The laws of the lens, over generated definitions, records and edits.

The second law cannot hold for some edits, so they are not generated: changing a value that a predicate tests, filling
``a[2]`` while ``a[1]`` is empty, two controls on one node, clearing the first of several matches of a single control
(the next comes into view), and giving an element with inline markup its first bound child or taking its last (it
changes between markup and text).
"""

import re
from dataclasses import dataclass, field, replace
from itertools import count
from random import Random

import pytest
from engine import Edit, cell, choice
from hypothesis import given, note, settings
from hypothesis import strategies as st

from editorfw.definition.controls.file import REMOVE, Attachment
from editorfw.document.writer.revision import Markup
from editorfw.edit.posts import grouped
from editorfw.form.input.hidden_fields import carried
from editorfw.form.input.posts import KEPT, ROWS, take_post
from editorfw.form.row_actions import rearrange

MODS = "http://www.loc.gov/mods/v3"
TYPED = ["<textfield/>", "<textfield/>", "<textarea/>", '<textfield default="d"/>', "<password/>", "<file/>"]
CHOSEN = [choice(), choice("radio"), choice("dropdown", 'default="y"'), '<checkbox value="x"/>', "<output/>"]
SEVERAL = [choice("checkbox"), choice("multirow", 'default="x"')]
STORED = [
    "x", "y", " x ", "é", "a&amp;b", "&#x141;&#243;d", "&word;", "a&word;b", "&gt;]]", "]", "two\nlines", "&#13;",
    "a&#10;b", "&quot;&apos;", "e&#769;", "\ttab", "&#x1F600;", "",
]  # fmt: skip
STORED_TEXT = ["<![CDATA[<&]]>", "a<![CDATA[]]]]>b", "a<!--c-->b", "<?p i?>x", "\n  x\n", "<![CDATA[]]>"]
STORED_MARKUP = ["a <em>b</em> c", "<em>b</em>", "&outside;"]
TYPED_TEXT = ["", "", " ", "n", "Łódź 😀", "<b>&amp;", "]]>", "\"'", "a\r\nb", "a\tb", "x\x00y", ">", "]"]
ENCODINGS = [("utf-8", ""), ("utf-8", "\ufeff"), ("iso-8859-1", ""), ("utf-16-le", "\ufeff"), ("windows-1252", "")]


@dataclass
class Shape:
    """An element that both the definition and the record know."""

    name: str
    predicate: str = ""
    repeater: str | None = None
    control: str | None = None
    attributes: dict = field(default_factory=dict)
    hidden: str | None = None
    children: list = field(default_factory=list)


def shape_of(random, name="r", predicate="", depth=0):
    shape = Shape(name, predicate)
    if depth and random.random() < 0.15:
        shape.control = random.choice(SEVERAL)
        return shape
    if depth and random.random() < 0.4:
        shape.repeater = random.choice(["", 'min="2"', 'lazy="true"', 'max="3"'])
    if not depth or (depth < 3 and random.random() < 0.4):
        for child in random.sample(["a", "b", "mods:c"], random.randint(1, 3)):
            rivals = ["", "[@k='1']", "[role/term='2']"], ["[not(@k)]", "[@k='1']"], [""], [""]
            for rival in random.sample(chosen := random.choice(rivals), random.randint(1, min(2, len(chosen)))):
                shape.children.append(shape_of(random, child, rival, depth + 1))
    if not shape.children or random.random() < 0.1:
        shape.control = random.choice(TYPED + CHOSEN)
    for attribute in random.sample(["n", "xml:lang", "xlink:href"], random.choice([0, 0, 1, 2])):
        shape.attributes[attribute] = random.choice(TYPED + CHOSEN)
    shape.hidden = random.choice([None, None, None, "@h", "fixed"])
    return shape


def cells_of(random, shape, path="."):
    cells = [cell(path, shape.control)] if shape.control else []
    cells += [cell(f"{path}/@{name}", control) for name, control in shape.attributes.items()]
    cells += [f'<hidden var="{path}/{shape.hidden}" default="h"/>'] if shape.hidden else []
    for child in shape.children:
        step = f"{path}/{child.name}{child.predicate}"
        if child.repeater is not None:
            cells.append(cell(step, f"<repeater {child.repeater}><panel>{cells_of(random, child)}</panel></repeater>"))
        elif random.random() < 0.5:
            cells.append(cell(step, f"<panel>{cells_of(random, child)}</panel>"))
        else:
            cells.append(cells_of(random, child, step))
    random.shuffle(cells)
    return "".join(cells)


class Writer:
    """Writes an untidy record of a shape."""

    def __init__(self, random, surplus):
        self.random, self.surplus, self.numbers = random, surplus, count()
        self.indent = random.choice([None, "  ", "\t", ""])
        #: Source text that no edit may touch, since it is neither mapped nor in a row.
        self.unmapped = []

    def record(self, shape):
        random = self.random
        (self.encoding, mark), self.newline = random.choice(ENCODINGS), random.choice(["\n", "\r\n", "\r"])
        self.prolog = (
            f"{mark}<?xml version='1.0' encoding='{self.encoding}'?>\n<!-- <r> -->\n"
            '<!DOCTYPE r SYSTEM "r.dtd" [<!ENTITY word "w]>é">]>\n'
        )
        return self.encoded(self.prolog + self.element(shape, 0, False) + "\n<?end?>")

    def encoded(self, text):
        return text.replace("\n", self.newline).encode(self.encoding)

    def element(self, shape, depth, in_row):
        random, name = self.random, shape.name
        attributes = {key: self.value(STORED) for key in shape.attributes if random.random() < 0.6}
        if "xlink:href" in attributes:
            attributes |= {"l:href": attributes.pop("xlink:href"), "xmlns:l": "http://www.w3.org/1999/xlink"}
        if not depth and random.random() < 0.5:
            attributes["xmlns:m"] = MODS
        if name.startswith("mods:"):
            prefix = random.choice(["m", "mods", ""] if not shape.children and not shape.predicate else ["m", "mods"])
            name, attributes[f"xmlns:{prefix}".rstrip(":")] = f"{prefix}:c".lstrip(":"), MODS
        attributes |= {"k": "1"} if shape.predicate == "[@k='1']" else {}
        attributes |= {key: "h" for key in ("h", "other") if random.random() < 0.15}
        spelled = "".join(
            random.choice([' {}="{}"', " {}='{}'", '\n {} = "{}"']).format(*pair) for pair in attributes.items()
        )
        parts = ["<role><term>2</term></role>"] if "role" in shape.predicate else []
        parts += ["<fixed>h</fixed>"] if shape.hidden == "fixed" and random.random() < 0.5 else []
        for child in shape.children:
            repeats = child.repeater is not None or child.control in SEVERAL
            for _ in range(random.randint(0, 3 if repeats or self.surplus else 1)):
                parts.append(self.element(child, depth + 1, in_row or repeats))
        while shape.children and random.random() < 0.25:
            kinds = ["<!--{}-->", "<?u {}?>", *["<u  n='{}' >&#65;</u >"] * (self.surplus or not shape.control)]
            parts.append(random.choice(kinds).format(next(self.numbers)))
            self.unmapped += [] if in_row else parts[-1:]
        random.shuffle(parts)
        lead = "" if self.indent is None else "\n" + self.indent * depth
        content = "".join(lead + (self.indent or "") + part for part in parts) + (lead if parts else "")
        if shape.control and random.random() < 0.8:
            content = self.value(STORED + STORED_TEXT + ([] if shape.children or parts else STORED_MARKUP)) + content
        if not content and random.random() < 0.5:
            return f"<{name}{spelled}{random.choice(['', ' '])}/>"
        return f"<{name}{spelled}>{content}</{name}>"

    def value(self, pool):
        return f"v{next(self.numbers)}v" if self.random.random() < 0.3 else self.random.choice(pool)


def opened(random, *, surplus=False, may_be_new=False):
    shape, writer = shape_of(random), Writer(random, surplus)
    cells, record = cells_of(random, shape), writer.record(shape)
    if may_be_new and random.random() < 0.15:
        record, writer.unmapped = None, []
    note(f"{cells}\n{record and record.decode(writer.encoding)!r}")
    return Edit(cells, record), writer


def row_lists(state):
    return [(path, repeat, row.rows[repeat.index]) for path, scope, row in state.walk() for repeat in scope.repeats]


def change_something(random, edit):
    lists = row_lists(edit.state)
    if lists and random.random() < 0.4:
        base, repeat, rows = random.choice(lists)
        action = (
            random.choice(["add", "remove", "up", "down"]),
            base + repeat.row_suffix(random.randrange(len(rows) or 1)),
        )
        note(action)
        rearrange(edit.state, *action, edit.blanks)
    elif slots := [slot for slot in edit.state.slots() if not slot.field.control.read_only]:
        slot = random.choice(slots)
        posted = {slot.name: something_for(random, slot)}
        note(posted)
        take_post(edit.state, posted, edit.blanks)


def something_for(random, slot):
    control, stored = slot.field.control, slot.row.original.values[slot.field.index]
    if control.uploads:
        return [random.choice([REMOVE, Attachment.named("é.txt", "text/plain", 1, "0")])]
    if isinstance(stored, Markup):
        return [random.choice(["", "<em>é</em> &amp;\r\nmore"])]
    if control.typed:
        text = random.choice(TYPED_TEXT)
        return [random.choice([text, text, stored + text, text + stored])]
    return ["", *random.sample("xyz", random.randint(0, 3 if control.multiple else 1))]


def untouched_post(state):
    posted = {
        ROWS + base + repeat.suffix: [" ".join(row.mark for row in rows)] for base, repeat, rows in row_lists(state)
    }
    for slot in state.slots():
        control = slot.field.control
        if control.multiple:
            posted[slot.name] = ["", *(re.sub(r"\r\n?|\n", "\r\n", text) for text in slot.value)]
        elif control.template == "checkbox":
            posted[slot.name] = ["", *[control.value] * (slot.value == control.value)]
        elif not control.uploads:
            posted[slot.name] = [re.sub(r"\r\n?|\n", "\r\n", control.shown(slot.value))]
    return posted


def content_of(scope, row):
    """A row's values and those of its rows, less the rows with nothing typed or, if nothing can be, nothing chosen."""
    values = {field.suffix: value for field in scope.editable if (value := value_of(field, row))}
    for repeat in scope.repeats:
        inner = [content_of(repeat.scope, row) for row in row.rows[repeat.index] if counts(repeat.scope, row)]
        values |= {f"rows{repeat.suffix}": inner} if inner else {}
    return values


def value_of(field, row):
    # Space at the edges of a stored value turns into layout when its element gains or loses children.
    value = row.values[field.index]
    return set(value) if isinstance(value, tuple) else value.strip()


def counts(scope, row):
    def has_value(scope, row, typed):
        return any(value_of(field, row) for field in scope.editable if field.control.typed or not typed) or any(
            has_value(repeat.scope, inner, typed) for repeat in scope.repeats for inner in row.rows[repeat.index]
        )

    def can_be_typed(scope):
        return scope.typed or any(can_be_typed(repeat.scope) for repeat in scope.repeats)

    return has_value(scope, row, can_be_typed(scope))


def law(test):
    return settings(max_examples=150)(given(st.randoms(use_true_random=True))(test))


@law
def test_an_untouched_form_returns_the_record_byte_for_byte(random):
    edit, _ = opened(random, surplus=True)
    take_post(edit.state, untouched_post(edit.state), edit.blanks)
    assert edit.data == edit.state.record.data


@law
def test_reading_a_result_gives_the_state_less_its_blank_rows(random):
    edit, _ = opened(random, may_be_new=True)
    for _ in range(random.randint(1, 10)):
        change_something(random, edit)
    note(data := edit.data)
    assert content_of(edit.form.scope, edit.open(data).root) == content_of(edit.form.scope, edit.state.root)


@law
def test_no_edit_touches_the_prolog_or_unmapped_content(random):
    edit, writer = opened(random, surplus=True)
    for _ in range(random.randint(1, 10)):
        change_something(random, edit)
    data = edit.open(edit.data).record.data
    assert data.startswith(writer.encoded(writer.prolog))
    assert [part for part in writer.unmapped if writer.encoded(part) not in data] == []


@law
def test_changing_values_changes_only_their_own_bytes(random):
    edit, writer = opened(random, surplus=True)
    expected = edit.state.record.data
    for slot in edit.state.slots():
        if slot.field.control.edits_markup and re.fullmatch(r"v\d+v", slot.value) and random.random() < 0.5:
            expected = expected.replace(writer.encoded(slot.value), writer.encoded("né"))
            take_post(edit.state, {slot.name: ["né"]}, edit.blanks)
    assert edit.data == expected


@law
def test_moving_a_row_only_permutes_bytes_and_moving_it_back_restores_them(random):
    edit, _ = opened(random, surplus=True)
    source = edit.state.record.data
    for base, repeat, rows in row_lists(edit.state):
        if len(rows) > 1 and rows[1].original.element is not None:
            edit.state = edit.open(source)
            rearrange(edit.state, "down", base + repeat.suffix, edit.blanks)
            moved = edit.data
            assert sorted(moved) == sorted(source)
            edit.state = edit.open(moved)
            rearrange(edit.state, "down", base + repeat.suffix, edit.blanks)
            assert edit.data == source
            break


def results_across_pages(seed):
    """After each step, the input goes through a page's hidden fields."""
    random = Random(seed)
    edit, _ = opened(random, surplus=True)
    for _ in range(random.randint(1, 6)):
        change_something(random, edit)
        yield edit.data
        posted = grouped(carried(edit.form.scope.parts, edit.state.root, edit.form.name, str))
        if not any(name.startswith(KEPT) for name in posted):
            edit.state = edit.open(edit.state.record.data)._replace(form=replace(edit.form, hides_rows=True))
            take_post(edit.state, posted, edit.blanks)
            yield edit.data


@settings(max_examples=60)
@given(st.integers(0, 2**32))
def test_rows_that_are_made_on_demand_give_the_same_bytes(seed):
    expected = list(results_across_pages(seed))
    with pytest.MonkeyPatch.context() as patch:
        for name in ("reader.LARGE_RECORD", "state.LARGE_RECORD", "state.LONG_LIST"):
            patch.setattr(f"editorfw.form.{name}", 0)
        assert list(results_across_pages(seed)) == expected
