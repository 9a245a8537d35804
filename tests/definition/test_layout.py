"""The grid, and the components that are bound to nothing."""

import pytest
from engine import compiled, editor


def cells_of(cells):
    return compiled(editor(cells)).scope.body[0].children


@pytest.mark.parametrize(
    ("attributes", "expected"),
    [
        (['row="9" col="5"', 'row="3"'], [(1, 1, 1), (2, 2, 1)]),
        (["", 'row="2" col="2"', ""], [(1, 1, 1), (2, 2, 1), (3, 1, 1)]),
        (['row="1" colspan="9"', 'row="2" col="2"'], [(1, 1, 2), (2, 2, 1)]),
        (['col="1" colspan="2"', 'col="2"'], [(1, 1, 1), (1, 2, 1)]),
    ],
)
def test_gaps_collapse_and_cells_never_overlap(attributes, expected):
    cells = cells_of("".join(f"<cell {text}/>" for text in attributes))
    assert [(cell.row, cell.column, cell.span) for cell in cells] == expected


def test_cells_on_one_spot_all_show():
    (cell,) = cells_of('<cell row="1"><hr/></cell><cell row="1"><br/><space/></cell>')
    assert [part.kind for part in cell.children] == ["hr", "br", "space"]


def test_an_unknown_anchor_means_west():
    assert [cell.anchor for cell in cells_of('<cell anchor="EAST"/><cell anchor="UP"/>')] == ["east", "west"]


@pytest.mark.parametrize(
    ("content", "templates"),
    [
        ('<bdo dir="rtl"><label>t</label></bdo>', ["direction", "words"]),
        ('<helpPopup label="h"/><helpHover label="h"/>', ["help", "help"]),
        ('<submitbutton/><cancelButton/><button url="/x"/>', ["save", "link", "link"]),
        ('<button url="javascript:go()"/><script>go()</script>', []),
        ('<button url="java&#10;script:go()"/>', []),
    ],
)
def test_static_components_are_built_and_script_is_not(content, templates):
    (cell,) = cells_of(f"<cell>{content}</cell>")
    assert [part.template for part in cell.walk()][1:] == templates
