import re

import pytest
from engine import cell, choice, rows

from editorfw.render import painter
from editorfw.render.moulds import Mould, hole

CONTROLS = [
    "<textfield/>",
    "<textarea/>",
    '<textfield type="date"/>',
    "<password/>",
    "<output/>",
    '<checkbox value="x"/>',
    *map(choice, ("dropdown", "radio", "checkbox", "combo")),
]
VALUES = ["x", "y", "x", "", "other", "a &amp; &lt;b&gt;", "a <em>b</em>", "a &lt;em&gt;b&lt;/em&gt;", "two\nlines"]


def body_of(page):
    return re.search(r'<div class="ef-body">.*<div class="ef-dock"', page.body.decode(), re.DOTALL)[0]


@pytest.mark.parametrize("control", CONTROLS)
def test_a_row_from_a_mould_is_the_row_painted_piece_by_piece(site, monkeypatch, control):
    inner = rows("q", cell("a", control))
    record = "".join(f"<p><a>{value}</a><q><a>{value}</a></q><q/></p>" for value in VALUES)
    site.editor(rows("p", cell("a", control) + inner), record=f"<r>{record}</r>")
    moulded = body_of(site.open())
    monkeypatch.setattr(painter, "_MouldingPainter", painter.Painter)
    assert moulded == body_of(site.open())


@pytest.mark.parametrize(("numbers", "filled"), [((), "<>"), ((1,), "<b>"), ((1, 0, 1), "<bab>")])
def test_a_mould_has_any_number_of_holes(numbers, filled):
    assert Mould(f"<{''.join(map(hole, numbers))}>").fill(["a", "b"]) == filled


def test_what_fills_one_page_does_not_stay_in_the_next(site):
    site.editor(cell("a"), '<source uri="webapp:{id}.xml"/>')
    for name in ("first", "second"):
        site.write(f"{name}.xml", f"<r><a>{name}</a></r>")
    assert b"first" in site.open("/edit/e?id=first").body
    assert b"first" not in site.open("/edit/e?id=second", site.new_client()).body


def test_an_application_s_own_page_and_form_may_compute_from_what_they_get(site):
    site.write("templates/page.pt", "<p>${title.upper()} ${len(stylesheets)} ${asset('icon.svg')[-8:]}</p>${content}")
    site.write("templates/form.pt", '<form><b tal:repeat="(name, value) hidden">${name}</b>${form.name}${body}</form>')
    site.editor(cell("a"))
    assert re.match(rb"<p>[A-Z]+ 1 icon.svg</p><form><b>_form</b>/r<", site.open().body)
