"""Fills a form's stencils with a State."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from operator import is_
from weakref import WeakKeyDictionary

from editorfw.definition.components.layout import Component, Link
from editorfw.definition.components.regions import Mix
from editorfw.definition.components.scopes import Field, Repeat, Scope
from editorfw.definition.controls import Problem
from editorfw.definition.form import Form
from editorfw.document.garbage_collector import builds_much
from editorfw.form.input.hidden_fields import carried, carried_order, carried_row
from editorfw.form.notes import NO_NOTES
from editorfw.form.state import Row, State, touched
from editorfw.form.view import TOUCHED, VIEW, count_row_problems
from editorfw.render.canvas import At, Canvas, Complaint, Painting, Setting, row_id
from editorfw.render.markup import Html, escape
from editorfw.render.names import explain, name_of
from editorfw.render.regions import paint_region
from editorfw.render.stencils import ID, NUMBER, PATH, Frame, RowShape, Stencils
from editorfw.render.template_loader import Templates
from editorfw.render.wording import Wording

MAX_CONTROLS = 100_000

_MAX_LANGUAGES = 8
_NO_FRAME = ("", "")


class Renderer:
    def __init__(self, templates: Templates) -> None:
        self._templates = templates
        self._stencils: WeakKeyDictionary[Form, dict[Wording, Stencils]] = WeakKeyDictionary()

    def stencils(self, form: Form, wording: Wording) -> Stencils:
        known = self._stencils.setdefault(form, {})
        if (stencils := known.get(wording)) is None:
            if len(known) >= _MAX_LANGUAGES:
                known.clear()
            stencils = known[wording] = Stencils(self._templates, wording)
        return stencils

    @builds_much
    def paint(self, state: State, setting: Setting) -> Painting:
        painter = _MouldingPainter(self.stencils(state.form, setting.wording), setting, state)
        html = painter.row(state.form.scope, state.root, At(state.form.name, setting.id), "", "")
        return Painting(
            Html(html), list(painter.complaints.values()), list(dict.fromkeys(painter.hidden)), painter.turns
        )


class TooManyControls(Exception):
    pass


def filled(html: str, at: At) -> str:
    """With the holes of a row's stencils closed."""
    return html.replace(PATH, escape(at.path)).replace(ID, at.id).replace(NUMBER, at.number)


class Painter(Canvas):
    def __init__(self, stencils: Stencils, setting: Setting, state: State) -> None:
        super().__init__(stencils, setting, state)
        self._captioned: set[tuple[str, Component]] = set()
        self._controls = 0

    def row(self, scope: Scope, row: Row, at: At, before: str, after: str) -> str:
        out = [before]
        if row.problems or row.notes is not NO_NOTES:
            out.append(self.row_problems(row, at))
            self.hidden += [(VIEW, f"{at.path}#{number}={value}") for number, value in row.notes.view.items()]
        self.components(scope, row, at, out)
        out.append(after)
        return filled("".join(out), at)

    def row_problems(self, row: Row, at: At) -> str:
        if row.problems and None in row.problems:
            return self._complain(row.problems[None], None, at)
        return self._warn(row.notes.warnings[None], None, at) if None in row.notes.warnings else ""

    def components(self, holder: Scope | Component, row: Row, at: At, out: list[str]) -> None:
        self.pieces(self.stencils.layout(holder), row, at, out)

    def pieces(self, pieces: Iterable[str | Component], row: Row, at: At, out: list[str]) -> None:
        for piece in pieces:
            if isinstance(piece, str):
                out.append(piece)
            elif isinstance(piece, Field):
                self.field(piece, row, at, out)
            elif isinstance(piece, Repeat):
                self._repeater(piece, row, at, out)
            elif not isinstance(piece, Link):
                paint_region(piece, self, row, at, out)
            elif url := self.setting.url_of(piece):
                out.append(self.stencils.cut("link", it=piece, url=Html(escape(url)))[0])

    def shape(self, field: Field, row: Row) -> Hashable:
        control = field.control
        items = control.items if not control.is_dependent and control.items else self.setting.lists.in_row(field, row)
        return control.shape(row.values[field.index], row.original.values[field.index], items)

    def field(self, field: Field, row: Row, at: At, out: list[str]) -> None:
        control, value, stored = field.control, row.values[field.index], row.original.values[field.index]
        problems = row.problems and row.problems.get(field.index)
        if problems:
            out.append(self._complain(problems, field, at))
        elif field.index in row.notes.warnings:
            out.append(self._warn(row.notes.warnings[field.index], field, at))
        self._controls += 1
        if self._controls > MAX_CONTROLS:
            raise TooManyControls
        before, after = self.stencils.field(field, at.repeat, self.shape(field, row), bool(problems))
        if self.setting.focus and self.setting.focus == f"{at.path}{field.suffix}#":
            own_id = f' id="{ID}-{field.index}"'
            focused = f"{own_id} autofocus"
            before, after = before.replace(own_id, focused), after and after.replace(own_id, focused)
        out += (before,) if after is None else (before, escape(control.shown(value)), after)
        if value is not stored and control.is_kept(value, stored):
            self.hidden += carried([field], row, at.path, self.setting.seal)

    def _repeater(self, repeat: Repeat, outer: Row, at: At, out: list[str]) -> None:
        self.rows(repeat, [(repeat, n) for n in range(len(outer.rows[repeat.index]))], outer, at, out)

    def rows(self, holder: Repeat | Mix, entries: list[tuple[Repeat, int]], outer: Row, at: At, out: list[str]) -> None:
        """What it adds has no holes."""
        size, count, focus = holder.page_size, len(entries), self.setting.focus
        is_paged = 0 < size < count and not self.setting.is_unfolded
        first = min(max(0, outer.notes.view.get(holder.number, 0)), count - 1) // size * size if is_paged else 0
        for repeat in holder.repeats if isinstance(holder, Mix) else (holder,):
            self.hidden += carried_order(repeat, outer, outer.rows[repeat.index], at.path)
        kind = holder if isinstance(holder, Repeat) else None
        end = self._open_list(kind, outer, at, out) if kind else ""
        shape, is_special, before, after = None, False, "", None
        places: Iterable[int] = range(count)
        if is_paged and kind:
            places = sorted({*range(count)[first : first + size], *(n for n, _ in touched(outer.rows[kind.index]))})
        for place in places:
            repeat, n = entries[place]
            rows, path = outer.rows[repeat.index], at.path + repeat.row_suffix(n)
            row = rows[n]
            if (
                is_paged
                and not first <= place < first + size
                and not (self.has_problems and count_row_problems(repeat.scope, row))
            ):
                self.hidden += (
                    carried_row(repeat, row, path, self.setting.seal) if row.is_changed(with_parked=True) else ()
                )
                continue
            if repeat is not kind:
                out.append(end)
                kind, end, shape = repeat, self._open_list(repeat, outer, at, out), None
            if shape is None or is_special or place == count - 1 or path == focus:
                extras = self.setting.row_buttons(repeat, len(rows))
                shape = RowShape(place == 0, place == count - 1, len(rows) >= repeat.maximum, path == focus, extras)
                self.has_placed_focus |= shape.has_focus
                is_special = shape.is_first or shape.has_focus
                before, after = self.stencils.row(repeat, shape)
            inner = At(path, row_id(at.id, repeat, row), str(n + 1), repeat, at)
            out.append(self.row(repeat.scope, row, inner, before, after or ""))
        out.append(end)
        if is_paged:
            label = name_of(holder, None, "", self.setting.wording) if isinstance(holder, Repeat) else None
            variables = {"first": first, "size": size, "count": count, "has_focus": self.has_focus(holder.number, at)}
            out.append(filled(self.stencils.cut("pager", number=holder.number, label=label, **variables)[0], at))

    def _open_list(self, repeat: Repeat, outer: Row, at: At, out: list[str]) -> str:
        """Returns what closes it."""
        is_empty = not outer.rows[repeat.index]
        has_focus = is_empty and self.setting.focus == at.path + repeat.suffix
        extras = self.setting.row_buttons(repeat, 0) if is_empty else ()
        before, after = self.stencils.repeater(repeat, at.repeat, is_empty, has_focus, extras)
        caption = repeat.mix.captions.get(repeat) if repeat.mix else None
        # In a choice, each run of rows of one kind has its label, and only the first its hint.
        if caption:
            is_repeated = (at.id, caption) in self._captioned
            self._captioned.add((at.id, caption))
            shown = replace(caption, hint=None) if is_repeated else caption
            start, end = self.stencils.cached((caption, is_repeated), "caption", lambda: {"it": shown})
            before, after = start + before, f"{after}{end}"
        out.append(filled(before, at))
        return filled(after or "", at)

    def _warn(self, problems: list[Problem], field: Field | None, at: At) -> str:
        name = name_of(field, at.repeat, at.number, self.setting.wording) if field else ""
        return self.stencils.cut("warning", messages=[explain(p, name, self.setting.wording) for p in problems])[0]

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


class _MouldingPainter(Painter):
    """Most rows have no message, focus or input. Their values alone decide how they look."""

    def __init__(self, stencils: Stencils, setting: Setting, state: State) -> None:
        super().__init__(stencils, setting, state)
        #: For each component of a scope, what it has been painted as by its value. Blanks and codes come often.
        self._columns: dict[tuple[Scope, Repeat | None], list[tuple[Component, dict[str, tuple[Frame, str]]]]] = {}

    def row(self, scope: Scope, row: Row, at: At, before: str, after: str) -> str:
        values, focus = row.values, self.setting.focus
        is_plain = row.notes is NO_NOTES and not row.problems and all(map(is_, values, row.original.values))
        if not is_plain or (focus and focus.startswith(at.path)):
            return super().row(scope, row, at, before, after)
        if (columns := self._columns.get((scope, at.repeat))) is None:
            components = (piece for piece in self.stencils.layout(scope) if not isinstance(piece, str))
            columns = self._columns[scope, at.repeat] = [(component, {}) for component in components]
        key: list[object] = [scope, before, after]
        contents = [escape(at.path), at.id, at.number]
        for piece, known in columns:
            if type(piece) is Field and type(value := values[piece.index]) is str:
                frame, content = known.get(value) or self._framed(piece, row, at, value, known)
                self._controls += 1
            else:
                out: list[str] = []
                self.pieces((piece,), row, at, out)
                frame, content = _NO_FRAME, "".join(out) if type(piece) is Repeat else filled("".join(out), at)
            key.append(frame)
            contents.append(content)
        if self._controls > MAX_CONTROLS:
            raise TooManyControls
        return self.stencils.mould(tuple(key)).fill(contents)

    def _framed(
        self, field: Field, row: Row, at: At, value: str, known: dict[str, tuple[Frame, str]]
    ) -> tuple[Frame, str]:
        frame, content = self.stencils.frame(field, at.repeat, self.shape(field, row))
        framed = frame, escape(field.control.shown(value)) if content is None else content
        if not field.control.is_dependent:
            known[value] = framed
        return framed
