"""Fills a form's stencils with a State."""

from weakref import WeakKeyDictionary

from editorfw.definition.binding import Field, Repeat, Scope
from editorfw.definition.controls import Problem
from editorfw.definition.editor import Form
from editorfw.definition.layout import Component, Link
from editorfw.form.carrying import carried, carried_order, carried_row
from editorfw.form.state import Row, State
from editorfw.form.viewing import TOUCHED, VIEW, count_row_problems
from editorfw.render.canvas import At, Canvas, Complaint, Painting, Setting, row_id
from editorfw.render.markup import Html, escape
from editorfw.render.names import explain, name_of
from editorfw.render.regions import paint_region
from editorfw.render.stencils import ID, NUMBER, PATH, RowShape, Stencils
from editorfw.render.templating import Templates
from editorfw.render.wording import Wording

_MAX_LANGUAGES = 8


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
        painter = _Painter(stencils, setting, state)
        html = painter.row(state.form.scope, state.root, At(state.form.name, setting.id), "", "")
        return Painting(
            Html(html), list(painter.complaints.values()), list(dict.fromkeys(painter.hidden)), painter.turns
        )


class _Painter(Canvas):
    def row(self, scope: Scope, row: Row, at: At, before: str, after: str) -> str:
        out = [before]
        if row.problems and None in row.problems:
            out.append(self._complain(row.problems[None], None, at))
        if row.notes.view:
            self.hidden += [(VIEW, f"{at.path}#{number}={value}") for number, value in row.notes.view.items()]
        self.components(scope, row, at, out)
        out.append(after)
        return "".join(out).replace(PATH, escape(at.path)).replace(ID, at.id).replace(NUMBER, at.number)

    def components(self, holder: Scope | Component, row: Row, at: At, out: list[str]) -> None:
        for piece in self.stencils.layout(holder):
            if isinstance(piece, str):
                out.append(piece)
            elif isinstance(piece, Field):
                self._field(piece, row, at, out)
            elif isinstance(piece, Repeat):
                self._repeater(piece, row, at, out)
            elif not isinstance(piece, Link):
                paint_region(piece, self, row, at, out)
            elif url := self.setting.url_of(piece):
                out.append(self.stencils.cut("link", it=piece, url=Html(escape(url)))[0])

    def _field(self, field: Field, row: Row, at: At, out: list[str]) -> None:
        control, value, stored = field.control, row.values[field.index], row.original.values[field.index]
        problems = row.problems and row.problems.get(field.index)
        if problems:
            out.append(self._complain(problems, field, at))
        items = control.items if not control.is_dependent and control.items else self.setting.lists.in_row(field, row)
        before, after = self.stencils.field(field, at.repeat, control.shape(value, stored, items), bool(problems))
        out += (before,) if after is None else (before, escape(control.shown(value)), after)
        if value is not stored and control.is_kept(value, stored):
            self.hidden += carried([field], row, at.path, self.setting.seal)

    def _repeater(self, repeat: Repeat, outer: Row, at: At, out: list[str]) -> None:
        rows, size, focus = outer.rows[repeat.index], repeat.page_size, self.setting.focus
        is_paged = 0 < size < len(rows) and not self.setting.is_unfolded
        first = min(max(0, outer.notes.view.get(repeat.number, 0)), len(rows) - 1) // size * size if is_paged else 0
        before, after = self.stencils.repeater(
            repeat, at.repeat, not rows, not rows and focus == at.path + repeat.suffix
        )
        out.append(before)
        self.hidden += carried_order(repeat, outer, rows, at.path)
        for n, row in enumerate(rows):
            path = at.path + repeat.row_suffix(n)
            if is_paged and not first <= n < first + size and not count_row_problems(repeat.scope, row):
                self.hidden += carried_row(repeat, row, path, self.setting.seal) if row.is_changed() else ()
                continue
            start, end = self.stencils.row(
                repeat, RowShape(n == 0, n == len(rows) - 1, len(rows) >= repeat.maximum, path == focus)
            )
            inner = At(path, row_id(at.id, repeat, row), str(n + 1), repeat, at)
            out.append(self.row(repeat.scope, row, inner, start, end or ""))
        if is_paged:
            label = name_of(repeat, None, "", self.setting.wording)
            variables = {
                "first": first,
                "size": size,
                "count": len(rows),
                "has_focus": self.has_focus(repeat.number, at),
            }
            out.append(self.stencils.cut("pager", repeater=repeat, label=label, **variables)[0])
        out.append(after or "")

    def _complain(self, problems: list[Problem], field: Field | None, at: At) -> str:
        wording = self.setting.wording
        name = name_of(field, at.repeat, at.number, wording) if field else ""
        html_id = f"{at.id}-{field.index}" if field else at.id
        messages = [explain(problem, name, wording) for problem in problems]
        rows = (at if field is None or field.label else at.outer or at).rows_name(wording)
        for message in messages:
            self.complaints.setdefault((at.id, message), Complaint(message, html_id, rows, self.other_page))
        if field:
            self.hidden.append((TOUCHED, at.path + field.suffix))
        return self.stencils.cut("problem", id=f"{html_id}-error", messages=messages)[0]
