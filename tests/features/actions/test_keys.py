"""In Chromium and in Firefox. No test waits between its keys, as no typist does."""

from contextlib import ExitStack

import pytest

NAME = '[name="/r/box/item/name"]'
FOCUS = "() => (e => e.name || e.ariaLabel)(document.activeElement)"
# Held keys are played in the task after an answer, and may make the form busy again.
SETTLED = """async () => {
  for (let n = 0; n < 3; n++) {
    if (document.querySelector("[aria-busy]")) return false;
    await new Promise((resolve) => setTimeout(resolve));
  }
  return true;
}"""
TEXT = "selector => document.querySelector(selector)?.textContent.trim()"


@pytest.fixture
def opened(site, tab):
    with ExitStack() as stack:

        def open_form(selector=NAME):
            tab.goto(f"{stack.enter_context(site.served())}edit/e")
            tab.idle()
            tab.focus(selector)

        yield open_form


def values(tab):
    return tab.run("""() => [...document.querySelectorAll('.ef-body [name$="/name"]')].map(e => e.value)""")


def expect(tab, wanted):
    tab.wait(SETTLED)
    assert values(tab) == wanted


def test_rows_are_moved_added_filled_in_undone_and_saved_without_leaving_the_place(desk, tab, opened, sample):
    file = desk()
    opened()
    tab.press("End", "Alt+ArrowDown", "Alt+ArrowDown", "!", "Control+Enter", *"New", "Control+Enter", *"Newer")
    expect(tab, ["Beta", "Alpha ä!", "New", "Newer", "Gamma"])
    tab.run("() => document.activeElement.blur()")
    tab.focus('[name="/r/box/title"]')
    tab.press("Control+z", "Control+z", "Control+z", "Control+y")
    expect(tab, ["Beta", "Alpha ä!", "New", "Gamma"])
    tab.press("Control+s")
    tab.wait("() => document.querySelector('.ef-notice') && document.activeElement.name")
    assert tab.run(FOCUS) == "/r/box/item[3]/name"
    rows = sample.beta + sample.alpha.replace("&#228;", "&#228;!")
    assert "".join(file.read_bytes().decode("latin-1").split()) == "".join(
        sample.archive(f"{rows}<item><name>New</name></item>").decode("latin-1").split()
    )


def test_a_selected_row_is_copied_removed_cut_and_pasted_or_refused(desk, tab, opened):
    desk()
    opened()
    tab.press("Escape", "Control+d", "ArrowDown", "Control+d", "Control+d")
    expect(tab, ["Alpha ä", "Alpha ä", "Beta", "Beta", "Gamma"])
    tab.press("ArrowUp", "ArrowUp", "Delete", "Control+x", "ArrowLeft", "ArrowDown", "Control+v")
    expect(tab, ["Alpha ä", "Beta", "Gamma", "Beta"])
    tab.press("Control+v")
    assert "nothing to paste" in tab.wait(TEXT, ".ef-refusal")
    tab.press("Control+o")
    assert tab.run("() => document.activeElement.role") == "treeitem"
    tab.press("Control+o", "Enter", "End", "2", "Control+Enter", "Control+Enter", *"Third")
    expect(tab, ["Alpha ä", "Beta", "Gamma", "Beta2", ""])
    assert tab.run("() => [document.activeElement.name, document.activeElement.value]") == ["/r/box[3]/title", "Third"]


def test_undo_begins_in_the_box_of_a_plain_form_and_goes_beyond_it(desk, tab, opened):
    desk(attributes="")
    opened()
    tab.press("Alt+ArrowDown")
    expect(tab, ["Beta", "Alpha ä", "Gamma"])
    tab.press("End", "x", "Control+z")
    assert values(tab) == ["Beta", "Alpha ä", "Gamma"]
    tab.press("Control+Shift+Z")
    assert values(tab) == ["Beta", "Alpha äx", "Gamma"]
    tab.press("Control+z", "Control+z")
    expect(tab, ["Alpha ä", "Beta", "Gamma"])
    assert tab.run(FOCUS) == "/r/box/item/name"


def test_find_the_list_of_keys_and_the_source_lead_back_to_the_place(desk, tab, opened):
    desk()
    opened()
    tab.press("Control+f", *"eta", "Enter", "Enter", "End", "?")
    expect(tab, ["Alpha ä", "Beta?", "Gamma"])
    tab.press("Escape", "?")
    assert "Alt+↓" in tab.wait(TEXT, "dialog[open]")
    tab.press("Escape")
    tab.wait("() => !document.querySelector('dialog')")
    tab.press("Enter")
    tab.click("[value=source]")
    tab.wait("() => document.activeElement.name == '_source'")
    tab.type("<")
    tab.click(".ef-source [value=back]")
    assert tab.wait(TEXT, ".ef-source code").startswith("<<item n='2'>")
    tab.idle()
    tab.press("Delete", *"<!--x-->")
    tab.click(".ef-source [value=back]")
    expect(tab, ["Alpha ä", "Beta?", "Gamma"])
    assert tab.run(FOCUS) == "/r/box/item[2]/name"


def test_a_marc_field_is_typed_in_one_go(desk, tab, opened):
    box = '<cell var="{}" label="L"><textfield trim="false"/></cell>'.format
    subfield = f"<panel>{box('@code')}<cell><textfield/></cell></panel>"
    field = f'{box("@tag")}{box("@ind1")}{box("@ind2")}<cell var="subfield"><repeater>{subfield}</repeater></cell>'
    old = '<datafield tag="245" ind1="1" ind2="0"><subfield code="a">Tides</subfield></datafield>'
    cells = f'<cell var="datafield"><repeater><panel>{field}</panel></repeater></cell>'
    file = desk(cells, f"<record>{old}</record>", root="/record")
    opened('[name$="/subfield"]')
    tab.press("Control+Enter", "Control+Enter", *"264", "Tab", "Tab", "1", "Tab", "a", "Tab", *"Oslo", "Control+s")
    tab.wait("() => document.querySelector('.ef-notice')")
    new = '<datafield tag="264" ind1=" " ind2="1"><subfield code="a">Oslo</subfield></datafield>'
    assert file.read_text() == f"<record>{old}{new}</record>"


def test_undo_empties_a_box_whose_input_the_server_has_never_shown(desk, tab, opened):
    file = desk(record=b"<r><box><item><name/></item></box></r>")
    opened()
    # Otherwise, leaving the box has the server check its text and show it.
    tab.run("() => addEventListener('change', (event) => event.stopPropagation(), { capture: true })")
    # The second answer is the same as the first.
    for _ in range(2):
        tab.focus(NAME)
        tab.press(*"Stale")
        tab.run("() => Object.assign(document.querySelector('[value=undo]'), { disabled: false }).click()")
        expect(tab, [""])
    tab.press("Control+s")
    tab.wait("() => document.querySelector('.ef-notice')")
    assert b"Stale" not in file.read_bytes()
