import pytest
from engine import Edit, cell, choice, fields, rows
from hypothesis import given, settings
from hypothesis import strategies as st

from editorfw.document.merging import merge
from editorfw.form.roles import Roles

CELLS = (
    fields("@id", "t[@k='a']", "t[@k='b']", "o/x", "o/y", "m")
    + rows("p", fields("f", "g", "@r"))
    + rows("s/w")
    + cell("c", choice("checkbox"))
)
BASE = """<r  id='1'>
  <t k='a'>A &#228;</t>
  <o><x>X</x></o>
  <m>a <e>b</e> c</m> <!-- note -->
  <p r='1'><f>F1</f><g>G1</g></p>
  <p r='1'><f>F2</f><g>G2</g></p>
  <p r='1'><f>F3</f><g>G3</g></p>
  <s>
    <w>W</w>
  </s>
  <c>x</c>
</r>"""


def edited(steps, record=BASE):
    edit = Edit(CELLS, record)
    for step in steps:
        edit.press(step) if isinstance(step, str) else edit.set(step)
    return edit.data


def merged(mine, theirs, choices=None):
    roles = Roles(Edit(CELLS).form)
    return merge(BASE.encode(), edited(mine), edited(theirs), roles, choices or {})


@pytest.mark.parametrize(
    ("mine", "theirs", "both"),
    [
        ([{"@id": "2"}], [{"o/x": "Z"}], None),
        ([{"p/f": "Z"}], [{"p/g": "Y", "p/@r": "2"}], None),
        ([{"p/f": "Z", "p/g": "Y"}], [{"p/@r": ""}], None),
        ([{"t[@k='b']": "B"}], [{"t[@k='a']": "Z"}], None),
        ([{"o/x": ""}], [{"o/y": "Y"}], [{"o/x": "", "o/y": "Y"}]),
        ([{"p[3]/f": "Z"}], ["remove:p"], None),
        ([{"p/f": "Z"}], ["down:p", "down:p[2]"], None),
        (["up:p[3]"], ["remove:p"], None),
        (["add:p", {"p[2]/f": "N"}], [{"p/g": "Y"}], None),
        ([{"o/x": "Z"}], [{"o/x": "Z"}], None),
        (["remove:p[2]"], ["remove:p[2]"], ["remove:p[2]"]),
        ([{"c": ["x", "y"]}], [{"c": ["y"]}], [{"c": ["y"]}]),
        (["remove:s/w"], ["add:s/w", {"s/w[2]": "V"}], [{"s/w": "V"}]),
    ],
)
def test_different_changes_merge_into_the_bytes_that_one_person_would_get(mine, theirs, both):
    expected = (edited(both or mine + theirs), [])
    assert merged(mine, theirs) == expected
    assert merged(theirs, mine) == expected


def test_rows_that_both_add_are_both_kept():
    result = merged(["add:s/w", {"s/w[2]": "Mine"}], ["add:s/w", {"s/w[2]": "Theirs"}])
    assert (result.clashes, b"<w>W</w>\n    <w>Mine</w>\n    <w>Theirs</w>\n" in result.data) == ([], True)


@pytest.mark.parametrize(
    ("mine", "theirs", "values"),
    [
        ([{"@id": "2"}], [{"@id": ""}], ("2", None)),
        ([{"p[2]/f": "M"}], [{"p[2]/f": "T"}], ("M", "T")),
        ([{"o/y": "M"}], [{"o/y": "T"}], ("M", "T")),
        ([{"t[@k='a']": ""}], [{"t[@k='a']": "T"}], (None, "T")),
        ([{"p/f": "M"}], ["remove:p"], ("M, G1", None)),
        ([{"m": "x <e>b</e> c"}], [{"m": "a <e>b</e> y"}], ("x <e>b</e> c", "a <e>b</e> y")),
        (["down:p"], ["down:p[2]"], ("F2, G2\nF1, G1\nF3, G3", "F1, G1\nF3, G3\nF2, G2")),
    ],
)
def test_a_clash_has_both_values_and_either_can_be_chosen(mine, theirs, values):
    (clash,) = merged(mine, theirs).clashes
    assert (clash.mine, clash.theirs) == values
    assert merged(mine, theirs, {clash.key: "mine"}) == (edited(mine), [])
    assert merged(mine, theirs, {clash.key: "theirs"}) == (edited(theirs), [])


@pytest.mark.parametrize("theirs", [b"<other/>", b"no XML", BASE.replace("<r ", "<r xmlns='urn:x' ").encode()])
def test_a_record_that_was_replaced_by_something_else_is_one_clash(theirs):
    assert len(merge(BASE.encode(), edited([{"@id": "2"}]), theirs, Roles(Edit(CELLS).form), {}).clashes) == 1


def test_the_result_is_in_the_encoding_that_the_record_has_now():
    head = "<?xml version='1.0' encoding='ISO-8859-1'?>"
    result = merge(BASE.encode(), edited([{"o/x": "Łä"}]), (head + BASE).encode(), Roles(Edit(CELLS).form), {})
    assert result.data == (head + BASE.replace(">X<", ">&#321;ä<")).encode("latin-1")


NAMES = ["@id", "t[@k='a']", "t[@k='b']", "o/x", "o/y", "s/w", *(f"p[{n}]/{f}" for n in "123" for f in ("f", "@r"))]


@settings(max_examples=150)
@given(st.dictionaries(st.sampled_from(NAMES), st.tuples(st.booleans(), st.booleans())))
def test_values_of_different_controls_never_clash(changes):
    values = {name: "" if clears else f"new {n}" for n, (name, (_, clears)) in enumerate(changes.items())}
    mine, theirs = ({name: values[name] for name in changes if changes[name][0] is side} for side in (True, False))
    result = merged([mine], [theirs])
    assert result.clashes == []
    assert Edit(CELLS, result.data).values == Edit(CELLS, edited([values])).values
