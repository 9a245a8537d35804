"""Paints the parts that come and go. The input of what is not shown is carried in hidden fields."""

from functools import singledispatch

from editorfw.definition.components.layout import Component
from editorfw.definition.components.lookups import Lookup
from editorfw.definition.components.regions import AddMenu, Guard, Mix, Optional, Page, Pages, Region, Section
from editorfw.definition.components.scopes import Repeat
from editorfw.form.input.hidden_fields import carried
from editorfw.form.row_order import entries
from editorfw.form.state import Row
from editorfw.form.validation.schema import follow
from editorfw.form.view import REVIEW, VIEW, available_pages, count_problems, current_page, is_shown
from editorfw.render.canvas import At, Canvas, Turns
from editorfw.render.markup import Html, escape
from editorfw.render.names import name_of
from editorfw.render.review import review_of
from editorfw.render.stencils import PATH, SUMMARY

_MAX_SUMMARY = 150


@singledispatch
def paint_region(region: Component, canvas: Canvas, row: Row, at: At, out: list[str]) -> None:
    raise TypeError(type(region).__name__)


@paint_region.register
def _guard(guard: Guard, canvas: Canvas, row: Row, at: At, out: list[str]) -> None:
    is_tripped = guard in row.notes.tripped
    # Disabled controls are not posted either.
    if is_tripped and guard.kind != "required":
        _carry(guard, canvas, row, at)
    if guard.kind != "relevant":
        _framed("guard", guard, canvas, row, at, out, is_tripped=is_tripped)
    elif not is_tripped:
        canvas.components(guard, row, at, out)


@paint_region.register
def _optional(part: Optional, canvas: Canvas, row: Row, at: At, out: list[str]) -> None:
    if is_shown(part, row, canvas.setting.blanks) or (row.problems and count_problems(part.members, row)):
        _framed("optional", part, canvas, row, at, out, has_focus=canvas.has_focus(part.number, at))
    else:
        _carry(part, canvas, row, at)


@paint_region.register
def _menu(menu: AddMenu, canvas: Canvas, row: Row, at: At, out: list[str]) -> None:
    blanks, muted = canvas.setting.blanks, row.notes.muted
    parts = [p for p in menu.offered if not is_shown(p, row, blanks) and not (muted and muted.issuperset(p.members))]
    repeats = [repeat for mix in menu.mixes for repeat in mix.repeats if len(row.rows[repeat.index]) < repeat.maximum]
    _offer([*(repeat for repeat in repeats if repeat not in muted), *parts], canvas, at, out)


@paint_region.register
def _mix(mix: Mix, canvas: Canvas, row: Row, at: At, out: list[str]) -> None:
    canvas.rows(mix, entries(mix, row), row, at, out)


def _offer(parts: list[Optional | Repeat], canvas: Canvas, at: At, out: list[str]) -> None:
    if not parts or canvas.setting.is_unfolded:
        return
    wording, focus = canvas.setting.wording, canvas.setting.focus

    def entry(part: Optional | Repeat) -> tuple[str, str]:
        if isinstance(part, Repeat):
            return f"append:{PATH}{part.suffix}", name_of(part, None, "", wording)
        button = f"add:{PATH}{repeat.suffix}" if (repeat := part.lazy_repeat) else f"view:{PATH}#{part.number}=1"
        return button, wording.name(part.label) or "".join(name_of(m, None, "", wording) for m in part.members[:1])

    # If the last row of its kind has just gone, the focus has to land somewhere.
    has_focus = (
        bool(focus)
        and not canvas.has_placed_focus
        and focus in [at.path + r.suffix for r in map(_repeat_of, parts) if r]
    )
    label = name_of(at.repeat, None, "", wording) if at.repeat else ""
    key = (at.repeat, has_focus, *parts)
    out.append(
        canvas.stencils.cached(
            key, "menu", lambda: {"entries": list(map(entry, parts)), "has_focus": has_focus, "label": label}
        )[0]
    )


def _repeat_of(part: Optional | Repeat) -> Repeat | None:
    return part if isinstance(part, Repeat) else part.lazy_repeat


@paint_region.register
def _section(section: Section, canvas: Canvas, row: Row, at: At, out: list[str]) -> None:
    focus, is_large = canvas.setting.focus or "", canvas.state.is_large
    holds_focus = any(focus.startswith(at.path + (part.suffix or "#")) for part in section.members)
    is_wanted = (
        row.notes.view.get(section.number)
        or holds_focus
        or (canvas.has_problems and count_problems(section.members, row))
    )
    on_demand = (section.load == "demand" or (section.load == "large" and is_large)) and not canvas.setting.is_unfolded
    if on_demand and row.original.element is not None and not is_wanted:
        if row.is_changed(with_parked=True):
            _carry(section, canvas, row, at)
        before, after = canvas.stencils.cached((section, None), "unloaded", lambda: {"it": section, "summary": SUMMARY})
    else:
        if on_demand and section.number not in row.notes.view:
            canvas.hidden.append((VIEW, f"{at.path}#{section.number}=1"))
        is_open = bool(section.is_open or on_demand or is_wanted or any(carried(section.members, row, at.path, str)))
        shape = {"is_open": is_open, "has_focus": canvas.has_focus(section.number, at)}
        before, after = canvas.stencils.cached(
            (section, *shape.values()), "section", lambda: {"it": section, "summary": SUMMARY, **shape}
        )
    out.append(before.replace(SUMMARY, _summary(section, row)))
    if after is not None:
        canvas.components(section, row, at, out)
        out.append(after)


def _summary(section: Section, row: Row) -> str:
    element = follow(row.original.element, section.summary.trail) if section.summary else None
    text = "" if section.summary is None or element is None else str(section.summary.xpath(element))
    return f'<span class="ef-gist" dir="auto">{escape(text[:_MAX_SUMMARY])}</span>' if text else ""


@paint_region.register
def _lookup(lookup: Lookup, canvas: Canvas, row: Row, at: At, out: list[str]) -> None:
    wording, answer = canvas.setting.wording, canvas.setting.answers.get(f"{at.path}#{lookup.number}")
    key = Html(escape(str(row.values[lookup.key.index]))) if lookup.key else ""
    if not canvas.setting.is_unfolded:
        before, after = canvas.stencils.cut(
            "lookup",
            id=f"{at.id}-l{lookup.number}",
            subject=f"{PATH}#{lookup.number}",
            label=wording.text(lookup.label) or wording("lookup"),
            words=Html(escape(answer.words)) if answer else "",
            answer=answer,
            key=key,
        )
        out.append(before)
        canvas.components(lookup, row, at, out)
        out.append(after or "")


@paint_region.register
def _pages(pages: Pages, canvas: Canvas, row: Row, at: At, out: list[str]) -> None:
    available, current, wording = available_pages(pages, row), current_page(pages, row), canvas.setting.wording
    if canvas.setting.is_unfolded:
        for page in available:
            canvas.components(page, row, at, out)
        return
    stops: list[Page | None] = [*available, *([None] if pages.has_review or not available else [])]
    turns = [f"view:{at.path}#{pages.number}={page.number if page else REVIEW}" for page in stops]
    index, problems = stops.index(current), [count_problems(page.members, row) if page else 0 for page in stops]
    previous, following = turns[index - 1] if index else None, next(iter(turns[index + 1 :]), None)
    canvas.turns = Turns(previous, following, pages.has_review and current is not None)
    labels = [wording.html(page.label) if page else wording("review") for page in stops]
    reviewed = (
        [] if current else [(labels[n], turns[n], review_of(page, canvas, row, at)) for n, page in enumerate(available)]
    )
    before, after = canvas.stencils.cut(
        "pages",
        stops=list(zip(labels, turns, problems, strict=True)),
        index=index,
        reviewed=reviewed,
        has_focus=canvas.has_focus(pages.number, at),
    )
    out.append(before)
    for page in pages.pages:
        if page is current:
            canvas.components(page, row, at, out)
            continue
        _carry(page, canvas, row, at)
        if page in available and problems[stops.index(page)]:
            canvas.other_page = turns[stops.index(page)]
            canvas.components(page, row, at, [])
            canvas.other_page = None
    out.append(after or "")


def _framed(template: str, region: Region, canvas: Canvas, row: Row, at: At, out: list[str], **shape: bool) -> None:
    before, after = canvas.stencils.cached((region, *shape.values()), template, lambda: {"it": region, **shape})
    out.append(before)
    canvas.components(region, row, at, out)
    out.append(after or "")


def _carry(region: Region, canvas: Canvas, row: Row, at: At) -> None:
    canvas.hidden += carried(region.members, row, at.path, canvas.setting.seal)
