"""Conditions in controls."""

import pytest
from engine import Edit, cell, choice, fields, rows
from wtforms.validators import URL

from editorfw.definition.diagnostics import DefinitionError
from editorfw.form.validation import conditions as rules

REQUIRED = '<textfield><condition required="true"/></textfield>'


def problem(attributes, value, content="", language="en", **options):
    edit = Edit(cell("a", f"<textfield><condition {attributes}>{content}</condition></textfield>"), **options)
    return edit.problems({"a": value}, language).get("a")


@pytest.mark.parametrize(
    ("attributes", "good", "bad", "key"),
    [
        ('required="true"', "x", " ", "required"),
        ('minLength="2"', "", "x", "too_short"),
        ('maxLength="2"', "xx", "xxx", "too_long"),
        ('regexp="a|b"', "b", "ab", "pattern"),
        ('type="integer"', "-12", "1.0", "not_integer"),
        ('type="integer" min="0"', "0", "-1", "min"),
        ('type="integer" max="10"', "9", "9" * 400, "max"),
        ('type="decimal" format="de" max="1,5"', "1,50", "1,51", "max"),
        ('type="decimal" format="de"', "1.000,5", "1.5", "not_decimal"),
        ('type="string" min="b"', "b", "a", "min"),
        ('type="datetime" format="dd.MM.yyyy;yyyy"', "2024", "30.02.2024", "not_datetime"),
        ('type="datetime" format="dd.MM.yyyy" min="02.01.2020"', "01.02.2020", "01.01.2020", "min_date"),
        ("xsl=\"starts-with(., 'a')\"", "ab", "ba", "invalid"),
    ],
)
def test_a_condition_refuses_only_what_breaks_it(attributes, good, bad, key):
    assert (problem(attributes, good), problem(attributes, bad)) == (None, key)


def test_a_condition_carries_its_message_as_a_label():
    labels = '<label xml:lang="en">Needed</label><label xml:lang="de">Nötig</label>'
    assert problem('required="true"', "", labels, "de") == "Nötig"


def test_a_registered_function_checks_the_value():
    options = {"validators": {"org.Urn.isValid": lambda value: value.startswith("urn:")}}
    assert problem('class="org.Urn" method="isValid"', "urn:x", **options) is None
    assert problem('validator="org.Urn.isValid"', "x", **options) == "invalid"


def test_a_wtforms_validator_speaks_the_users_language():
    assert problem('validator="url"', "x", language="de", validators={"url": URL()}) == "Ungültige URL."


def test_a_validator_is_never_imported_by_name():
    with pytest.raises(DefinitionError, match=r'no validator "os\.getcwd" is registered'):
        problem('class="os" method="getcwd"', "x")


def test_a_pattern_that_runs_out_of_time_refuses_the_value(monkeypatch):
    monkeypatch.setattr(rules, "PATTERN_SECONDS", 0.01)
    assert problem('regexp="(a|aa)+"', "a" * 200 + "b") == "too_slow"


def test_the_time_for_patterns_is_shared_by_all_values(monkeypatch):
    monkeypatch.setattr(rules, "PATTERN_SECONDS", 0.01)
    edit = Edit(rows("a", cell(".", '<textfield><condition regexp="(a|aa)+"/></textfield>')))
    assert edit.problems({"a": "a" * 200 + "b", "a[2]": "aa"}) == {"a": "too_slow", "a[2]": "too_slow"}


def test_a_value_that_comes_again_is_refused_again_and_reaches_a_validator_again():
    seen = []
    cells = cell("n", '<textfield><condition maxLength="1"/></textfield>')
    cells += cell("o", '<textfield><condition validator="v"/></textfield>')
    edit = Edit(rows("a", cells), validators={"v": lambda text: seen.append(text) or True})
    values = {"a/n": "xx", "a/o": "y", "a[2]/n": "xx", "a[2]/o": "y"}
    assert edit.problems(values) == {"a/n": "too_long", "a[2]/n": "too_long"}
    assert seen == ["y", "y"]


def test_in_a_repeater_only_the_first_value_is_required():
    edit = Edit(rows("a", cell(".", REQUIRED), 'min="2"'))
    assert edit.problems() == {"a": "required"}
    assert edit.problems({"a[2]": "v"}) == {}


def test_every_row_of_a_lazy_repeater_is_checked_unless_it_is_blank():
    edit = Edit(rows("a", cell("n", REQUIRED) + fields("o"), 'lazy="true"'))
    assert edit.problems({"a/n": "v", "a[2]/o": "v", "a[3]/n": ""}) == {"a[2]/n": "required"}


def test_errors_follow_their_rows():
    edit = Edit(rows("a", cell(".", '<textfield><condition type="integer"/></textfield>')))
    assert edit.set({"a": "x", "a[2]": "1"}).press("down:a").problems() == {"a[2]": "not_integer"}


def test_a_required_multiple_choice_needs_one_value():
    edit = Edit(cell("a", choice("checkbox").replace("</list>", '<condition required="true"/></list>')))
    assert edit.problems() == {"a": "required_choice"}
    assert edit.problems({"a": ["y"]}) == {}
