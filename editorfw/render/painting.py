"""Fills a form's stencils with a State."""

from collections.abc import Callable
from typing import NamedTuple
from weakref import WeakKeyDictionary

from editorfw.definition.binding import Field, Repeat, Scope
from editorfw.definition.controls import Problem, Value
from editorfw.definition.editor import Form
from editorfw.definition.layout import Link
from editorfw.form.lists import Lists
from editorfw.form.posting import KEPT, ROWS
from editorfw.form.state import Row, State, keeps_order
from editorfw.render.markup import Html, escape
from editorfw.render.names import explain, name_of
from editorfw.render.stencils import ID, NUMBER, PATH, RowShape, Stencils
from editorfw.render.templating import Templates
from editorfw.render.wording import Wording

_MAX_LANGUAGES = 8


class Setting(NamedTuple):
    """What a page adds to the State."""

    wording: Wording
    lists: Lists
    #: The form's HTML id, with which all ids in it begin.
    id: str
    seal: Callable[[Value], str]
    #: Where a button leads, if anywhere.
    url_of: Callable[[Link], str | None]
    #: The path of the row that has the focus.
    focus: str | None = None


class Complaint(NamedTuple):
    """An entry of the error summary."""

    message: Html
    id: str | None = None
    row: str = ""


class Painting(NamedTuple):
    html: Html
    complaints: list[Complaint]


class Renderer:
    def __init__(self, templates: Templates) -> None:
        self._templates = templates
        self._stencils: WeakKeyDictionary[Form, dict[Wording, Stencils]] = WeakKeyDictionary()

    def paint(self, state: State, setting: Setting) -> Painting:
        known = self._stencils.setdefault(state.form, {})
        if (stencils := known.get(setting.wording)) is None:
            if len(known) >= _MAX_LANGUAGES:
                known.clear()
            stencils = known[setting.wording] = Stencils(self._templates, setting.wording)
        painter = _Painter(stencils, setting)
        html = painter.row(state.form.scope, state.root, _At(state.form.name, setting.id, "", None, None), "", "")
        return Painting(Html(html), list(painter.complaints.values()))


class _At(NamedTuple):
    """Which row is being painted."""

    path: str
    id: str
    number: str
    repeat: Repeat | None
    outer: "_At | None"


class _Painter:
    def __init__(self, stencils: Stencils, setting: Setting) -> None:
        self._stencils = stencils
        self._setting = setting
        self.complaints: dict[tuple[str, str], Complaint] = {}

    def row(self, scope: Scope, row: Row, at: _At, before: str, after: str) -> str:
        out = [before]
        if row.problems and None in row.problems:
            out.append(self._complain(row.problems[None], None, at))
        for piece in self._stencils.layout(scope):
            if isinstance(piece, str):
                out.append(piece)
            elif isinstance(piece, Field):
                self._field(piece, row, at, out)
            elif isinstance(piece, Repeat):
                self._repeater(piece, row, at, out)
            elif isinstance(piece, Link) and (url := self._setting.url_of(piece)):
                out.append(self._stencils.cut("link", it=piece, url=Html(escape(url)))[0])
        out.append(after)
        return "".join(out).replace(PATH, escape(at.path)).replace(ID, at.id).replace(NUMBER, at.number)

    def _field(self, field: Field, row: Row, at: _At, out: list[str]) -> None:
        control, value, stored = field.control, row.values[field.index], row.original.values[field.index]
        problems = row.problems and row.problems.get(field.index)
        if problems:
            out.append(self._complain(problems, field, at))
        shape = control.shape(value, stored, control.items or self._setting.lists(control))
        before, after = self._stencils.field(field, at.repeat, shape, bool(problems))
        out += (before,) if after is None else (before, escape(control.shown(value)), after)
        if value is not stored and control.is_kept(value, stored):
            out.append(_hidden(KEPT + at.path + field.suffix, self._setting.seal(value)))

    def _repeater(self, repeat: Repeat, outer: Row, at: _At, out: list[str]) -> None:
        rows = outer.rows[repeat.index]
        before, after = self._stencils.repeater(repeat, at.repeat, not rows)
        out.append(before)
        if not keeps_order(rows, outer.original.rows[repeat.index]):
            out.append(_hidden(ROWS + at.path + repeat.suffix, " ".join(row.mark for row in rows)))
        for n, row in enumerate(rows):
            path = at.path + repeat.row_suffix(n)
            shape = RowShape(n == 0, n == len(rows) - 1, len(rows) >= repeat.maximum, path == self._setting.focus)
            start, end = self._stencils.row(repeat, shape)
            inner = _At(path, f"{at.id}-r{repeat.index}-{n}", str(n + 1), repeat, at)
            out.append(self.row(repeat.scope, row, inner, start, end or ""))
        out.append(after or "")

    def _complain(self, problems: list[Problem], field: Field | None, at: _At) -> str:
        wording = self._setting.wording
        name = name_of(field, at.repeat, at.number, wording) if field else ""
        html_id = f"{at.id}-{field.index}" if field else at.id
        messages = [explain(problem, name, wording) for problem in problems]
        rows, place = [], at if field is None or field.label else at.outer
        while place and place.repeat:
            rows.append(f"{name_of(place.repeat, None, '', wording)} {place.number}")
            place = place.outer
        for message in messages:
            self.complaints.setdefault((at.id, message), Complaint(message, html_id, ", ".join(reversed(rows))))
        return self._stencils.cut("problem", id=f"{html_id}-error", messages=messages)[0]


def _hidden(name: str, value: str) -> str:
    return f'<input type="hidden" name="{escape(name)}" value="{escape(value)}">'
