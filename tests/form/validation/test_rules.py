import pytest
from engine import Edit, cell, choice, editor, faults, fields, rows

REQUIRED = '<textfield><condition required="true"/></textfield>'


def saved(edit, values=None):
    assert edit.problems(values) == {}
    return edit.save()


def calculated(var, xpath):
    return cell(var, attributes=f'calculate="{xpath}"')


def test_what_is_not_relevant_is_neither_checked_nor_changed_and_its_input_comes_back():
    cells = fields("@t") + cell("a", REQUIRED, "relevant=\"@t='a'\"") + cell("b", attributes="relevant=\"@t='b'\"")
    edit = Edit(cells, "<r t='b'><b>1</b></r>")
    assert saved(edit, {"b": "2", "@t": "c"}) == "<r t='c'><b>1</b></r>"
    assert edit.problems({"@t": "a"}) == {"a": "required"}
    assert saved(edit, {"@t": "b"}) == "<r t='b'><b>2</b></r>"


def test_defaults_and_rows_of_an_irrelevant_panel_are_not_written():
    inner = cell("d", '<textfield default="x"/>') + rows("k") + '<hidden var="@h" default="1"/>'
    cells = fields("on") + cell("p", f'<panel relevant="../on">{inner}</panel>')
    assert saved(Edit(cells), {"p/k": "typed"}) == "<r/>"
    assert saved(Edit(cells), {"on": "1"}) == '<r><on>1</on><p h="1"><d>x</d></p></r>'


def test_a_rule_follows_what_another_rule_hides():
    cells = fields("a") + cell("b", attributes='relevant="a"') + cell("c", attributes='relevant="b"')
    assert saved(Edit(cells), {"b": "1", "c": "2"}) == "<r/>"


def test_a_blank_row_is_judged_by_its_own_defaults():
    inner = cell("@k", choice(attributes='default="y"')) + cell("n", attributes="relevant=\"@k='y'\"")
    edit = Edit(rows("p", inner))
    assert saved(edit) == "<r/>"
    assert edit.state.root.rows[0][0].notes.tripped == set()


def test_calculations_run_in_the_order_of_their_dependencies():
    items = rows("item", fields("price", "n") + calculated("total", "price * n"))
    cells = calculated("gross", "total * 2") + calculated("total", "sum(item/total)") + items
    values = {"item/price": "2", "item/n": "3", "item[2]/price": "1", "item[2]/n": "4", "item[3]/price": ""}
    assert saved(Edit(cells), values).startswith("<r><gross>20</gross><total>10</total><item><price>2</price>")


def test_a_stale_calculation_stays_until_its_input_changes():
    cells, record = fields("a", "z") + calculated("b", "a + 1"), "<r><a>1</a><b>99</b></r>"
    assert saved(Edit(cells, record)) == record
    assert saved(Edit(cells, record), {"z": "x"}) == "<r><a>1</a><z>x</z><b>99</b></r>"
    assert saved(Edit(cells, record), {"a": "2"}) == "<r><a>2</a><b>3</b></r>"
    assert saved(Edit(cells, record), {"a": ""}) == "<r></r>"


@pytest.mark.parametrize(
    ("cells", "cycle"),
    [
        (calculated("a", "b") + calculated("b", "concat('x', a)"), True),
        (calculated("@a", "/r/@a + 1"), True),
        (calculated("t", "sum(//s)") + rows("i", calculated("s", "../t div 2")), True),
        (calculated("a", "x[../a]"), True),
        (calculated("a", "b/text()") + calculated("b", "*[1]"), True),
        (calculated("a", "concat('a', x/a, @a)") + calculated("div", "x div 2 * a"), False),
    ],
)
def test_a_cycle_of_calculations_is_an_error(cells, cycle):
    assert ["form a cycle" in fault for fault in faults(editor(cells))] == [True] * cycle


def test_read_only_ignores_input_unless_this_edit_locked_it():
    cells = fields("@final") + cell("a", attributes='readonly="@final"')
    assert saved(Edit(cells, "<r final='1'><a>1</a></r>"), {"a": "2"}) == "<r final='1'><a>1</a></r>"
    assert saved(Edit(cells, "<r><a>1</a></r>"), {"a": "2", "@final": "1"}) == '<r final="1"><a>2</a></r>'
    assert saved(Edit(cells, "<r final='1'><a>1</a></r>"), {"a": "2", "@final": ""}) == "<r><a>2</a></r>"


def test_required_by_xpath_holds_for_a_control_and_for_rows():
    lazy = cell("l", '<repeater lazy="true"><textfield/></repeater>', 'required="a"')
    cells = (
        fields("a")
        + cell("b", attributes='required="a"')
        + cell("k", "<repeater><textfield/></repeater>", 'required="a"')
    )
    assert Edit(cells + lazy).problems() == {}
    assert Edit(cells + lazy).problems({"a": "1"}) == {"b": "required", "k": "required", "": "required_row"}


def test_a_dependent_list_offers_the_items_under_another_value():
    items = '<item value="de"><item value="Bonn"/></item><item value="fr"><item value="Lyon"/></item>'
    cells, record = fields("c") + cell("t", f'<list under="c">{items}</list>'), "<r><c>de</c><t>old</t></r>"
    assert Edit(cells, record).problems() == {}
    assert (
        Edit(cells, record).problems({"t": "Lyon"}) == Edit(cells, record).problems({"c": "fr"}) == {"t": "not_offered"}
    )
    assert saved(Edit(cells, record), {"c": "fr", "t": "Lyon"}) == "<r><c>fr</c><t>Lyon</t></r>"


def test_a_dependent_list_can_ask_a_resolver():
    cells = fields("c") + cell("t", '<list under="c"><include uri="webapp:{under}.xml"/></list>')
    files = {"fr.xml": '<items><item value="Lyon"/></items>'}
    assert Edit(cells, files=files).problems({"c": "fr", "t": "Lyon"}) == {}
    assert Edit(cells, files=files).problems({"c": "../fr", "t": "Lyon"}) == {"t": "not_offered"}


def test_rules_work_while_markup_is_ill_formed():
    edit = Edit(fields("p") + cell("x", attributes='relevant="p"'), "<r><p>a <b>c</b></p></r>")
    assert edit.problems({"p": "a <b>"}) == {"p": "markup"}


@pytest.mark.parametrize(
    ("a", "b", "product"),
    [("3", "1000000000", "3000000000"), ("1", "0.000001", "0.000001"), ("3", "0.1", "0.3"), ("-1", "0", "0")],
)
def test_a_calculated_number_is_a_plain_decimal(a, b, product):
    edit = Edit(fields("a", "b") + cell("c", attributes='calculate="a * b"'))
    assert f"<c>{product}</c>" in saved(edit, {"a": a, "b": b})
