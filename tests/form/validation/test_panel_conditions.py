"""Conditions on two controls, or on a panel's element."""

import pytest
from engine import Edit, cell, editor, faults, fields, rows


def pair(attributes, a, b, **options):
    edit = Edit(fields("a", "b") + f'<condition field1="a" field2="b" {attributes}/>', **options)
    return edit.problems({"a": a, "b": b})


@pytest.mark.parametrize(
    ("operator", "passing"),
    [("=", [10]), ("!=", [9, 11]), ("&lt;", [9]), ("&lt;=", [9, 10]), (">", [11]), (">=", [10, 11])],
)
def test_a_pair_is_compared_by_its_type(operator, passing):
    assert [n for n in (9, 10, 11) if not pair(f'operator="{operator}" type="integer"', str(n), "10")] == passing


def test_a_failed_pair_marks_both_controls_and_an_empty_one_passes():
    assert pair('operator="="', "1", "2") == {"a": "pair_equal", "b": "pair_equal"}
    assert pair('operator="="', "1", "") == {}


def test_a_validator_gets_both_values_of_a_pair():
    options = {"validators": {"v": str.startswith}}
    assert pair('validator="v"', "ab", "a", **options) == {}
    assert set(pair('validator="v"', "a", "ab", **options)) == {"a", "b"}


def test_an_xpath_sees_each_rows_element_as_it_would_be_saved():
    edit = Edit(rows("p", fields("a") + '<condition xsl="a = @k"/>'), "<r><p k='1'><a>1</a></p><p k='2'/></r>")
    assert edit.press("down:p").problems() == {"p/a": "panel"}
    assert edit.problems({"p/a": "2"}) == {}


def test_a_condition_is_skipped_if_the_panels_element_does_not_exist():
    cells = cell("p", f'<panel>{fields("a")}<condition validator="v"/></panel>')
    edit = Edit(cells, validators={"v": lambda element: element.findtext("a") == "ok"})
    assert [edit.problems({"p/a": value}) for value in ("", "no", "ok")] == [{}, {"p/a": "invalid"}, {}]


def test_a_condition_on_a_panel_of_rows_is_the_problem_of_the_whole():
    edit = Edit(rows("a") + '<condition xsl="count(a) > 1"/>')
    assert edit.problems({"a": "1"}) == {"": "panel"}


def test_a_pair_must_name_controls_and_an_operator():
    found = faults(editor(fields("from", "until") + '<condition field1="from" field2="untl" operator="=="/>'))
    assert [fault.partition("error: ")[2] for fault in found] == [
        'field2="untl" names no control of this panel. Did you mean "until"?',
        'operator="==" should be one of = != < <= > >=.',
    ]
