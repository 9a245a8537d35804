"""Labels, and which control they name."""

import pytest
from engine import cell, compiled, editor

from editorfw.definition.labels import label_from_name


def words(label, language="de"):
    return label and label.choose(language, "en", str.upper)


def label(language, text):
    return f'<label xml:lang="{language}">{text}</label>'


def text(content, row, col):
    return f'<cell row="{row}" col="{col}"><text label="{content}"/></cell>'


def field(name, row, col):
    return cell(name, attributes=f'row="{row}" col="{col}"')


@pytest.mark.parametrize(
    ("attributes", "children", "expected"),
    [
        ('i18n="key"', label("de", "no"), "KEY"),
        ("", '<label i18n="key"/>', "KEY"),
        ("", label("en", "no") + label("de", "yes"), "yes"),
        ("", label("en", "no") + label("all", "yes"), "yes"),
        ("", label("en", "no") + label("de-AT", "yes"), "yes"),
        ('label="no"', label("fr", "no") + label("en", "yes"), "yes"),
        ('label="yes"', "<label>no</label>", "yes"),
        ("", label("fr", "no") + "<label>yes</label>", "yes"),
        ("", label("fr", "yes") + label("it", "no"), "yes"),
        ("", "<label>a &amp; <b>b</b><br/></label>", "a &amp; <b>b</b><br>"),
    ],
)
def test_the_first_matching_label_counts(attributes, children, expected):
    form = compiled(editor(cell("a", f"{children}<textfield/>", attributes)))
    assert words(form.scope.fields[0].label) == expected


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (text("A", 1, 1) + field("a", 1, 2) + text("B", 1, 3) + field("b", 1, 4), ["A", "B"]),
        (text("A", 1, 1) + field("a", 1, 2) + text("-", 1, 3) + field("b", 1, 4), ["A", "A"]),
        (field("a", 1, 1) + text("After", 1, 2), ["After"]),
        (text("Above", 1, 1) + field("a", 2, 1), ["Above"]),
        (text("A", 1, 1) + field("a", 1, 2) + field("b", 2, 1), ["A", None]),
    ],
)
def test_the_nearest_text_names_a_control(cells, expected):
    assert [words(field.label) for field in compiled(editor(cells)).scope.fields] == expected


def test_a_name_can_stand_in_for_a_label():
    assert words(label_from_name("mods:dateIssued[@a='b']")) == "Date issued"


def test_the_headline_and_the_validation_message_are_labels():
    head, headline = "<validationMessage>Oops</validationMessage>", '<headline><text label="Top"/></headline>'
    form = compiled(editor("", head, components=headline))
    assert (words(form.headline), words(form.validation_message)) == ("Top", "Oops")
