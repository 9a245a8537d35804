import pytest
from engine import Edit, cell, choice, fields, rows

from editorfw.form.coverage import TEXT, uncovered


@pytest.mark.parametrize(
    ("cells", "content", "expected"),
    [
        (fields("a"), "t<a k='1'>1</a><a>2</a><b><c/></b>", [("r", TEXT), ("a", "k"), ("a", None), ("b", None)]),
        (rows("a", fields("@k")), "<a k='1'/><a k='2'>t</a>", [("a", TEXT)]),
        (cell("a", choice("checkbox")), "<a>x</a><a>other</a>", []),
        (fields("p"), "<p>a <em>b</em></p>", []),
        (fields("a[@t='1'][x/y='2']"), "<a t='1'>v<x><y>2</y></x><u/></a>", [("u", None)]),
        ('<hidden var="a/@h" default="d"/>', "<a h='d'/>", []),
    ],
)
def test_only_what_the_definition_does_not_account_for_is_uncovered(cells, content, expected):
    state = Edit(cells, f"<r>{content}</r>").state
    assert [(e.tag, name) for e, name in uncovered([state.form.scope.place], state.record.root)] == expected
