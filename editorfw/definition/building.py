"""Builds the components of a form from its tags, and binds each control to its path."""

from itertools import count
from typing import NamedTuple

from editorfw.definition.binding import Field, Hidden, Order, PanelCondition, Repeat, Scope
from editorfw.definition.captions import name_by_caption, name_by_neighbours
from editorfw.definition.conditions import OPERATORS, condition_of
from editorfw.definition.controls import CONTROLS
from editorfw.definition.controls.base import clean
from editorfw.definition.diagnostics import DefinitionError, Diagnostic, did_you_mean
from editorfw.definition.grid import panel_of, spots
from editorfw.definition.includes import MAX_DEPTH, MAX_ELEMENTS, Expansion
from editorfw.definition.labels import label_of
from editorfw.definition.layout import Caption, Component, Direction
from editorfw.definition.statics import static_of
from editorfw.definition.tags import Tag
from editorfw.document.paths import Path

MAX_ROWS = 100_000


class Site(NamedTuple):
    """Where a component is being built."""

    scope: Scope
    path: Path
    numbers: tuple[float, ...] = ()
    enclosing: tuple[Tag, ...] = ()
    keep: bool = False


class Builder:
    def __init__(self, expansion: Expansion) -> None:
        self.root = Scope()
        #: The root element's step, known once something is bound.
        self.root_path: Path | None = None
        self._expansion = expansion
        self._row_scopes: dict[Tag, Scope] = {}
        self._unbuilt_rows: list[tuple[Tag, Scope]] = []
        self._sequence = count()

    @property
    def scopes(self) -> list[Scope]:
        return [self.root, *self._row_scopes.values()]

    def build(self, components: Tag) -> None:
        site = Site(self.root, components.path("var", Path()))
        if site.path.steps:
            self._relative(components, site)
        if main := self._expansion.component(components, "root"):
            self.root.body = self._component(main, site)
        # Lazy rows are built last and once, which is what lets a panel contain itself through them.
        while self._unbuilt_rows:
            tag, scope = self._unbuilt_rows.pop()
            scope.body = self._contents(tag, Site(scope, Path()))

    def _component(self, tag: Tag, site: Site) -> list[Component]:
        if tag in site.enclosing:
            tag.error(f'"{tag.get("id") or tag.name}" contains itself, which needs a <repeater lazy="true">.')
            return []
        site = site._replace(enclosing=(*site.enclosing, tag))
        number = next(self._sequence)
        if number > MAX_ELEMENTS or len(site.enclosing) > MAX_DEPTH:
            message = f"the form has more than {MAX_ELEMENTS:,} components or {MAX_DEPTH} levels."
            raise DefinitionError(Diagnostic("error", message, tag.origin))
        if tag.name in CONTROLS:
            return self._field(tag, site)
        match tag.name:
            case "panel":
                return [self._panel(tag, site)]
            case "repeater":
                return self._repeater(tag, site)
            case "hidden":
                self._hidden(tag, site._replace(path=tag.path("var", site.path)), tag.value("default"))
                return []
            case "bdo":
                return [Direction(direction=tag.choice("dir", ("ltr", "rtl")), children=self._contents(tag, site))]
        static = static_of(tag, number)
        return [static] if static else []

    def _contents(self, tag: Tag, site: Site) -> list[Component]:
        referred = self._expansion.component(tag)
        tags = [referred, *tag.children] if referred else tag.children
        built = [(child, self._component(child, site)) for child in tags]
        # In a cell that holds nothing else, a <label> is text. Beside a control, it is that control's label.
        is_captioned = tag.name == "cell" and _has_caption(tag)
        return [
            component
            for child, components in built
            if not (is_captioned and child.name == "label" and child is not referred)
            for component in components
        ]

    def _panel(self, tag: Tag, site: Site) -> Component:
        children = self._panel_children(tag, ())
        first_field = len(site.scope.fields)
        cells = spots([child for child in children if child.name == "cell"])
        contents = [(spot, self._cell(spot.tag, _numbered(site, spot.tag, n))) for n, spot in enumerate(cells, 1)]
        for n, hidden in enumerate((child for child in children if child.name == "hidden"), len(cells) + 1):
            self._component(hidden, _numbered(site, hidden, n))
        for child in children:
            if child.name == "condition":
                self._panel_condition(child, site, site.scope.fields[first_field:])
        panel = panel_of(tag, contents)
        name_by_neighbours(panel)
        return panel

    def _panel_children(self, tag: Tag, seen: tuple[Tag, ...]) -> list[Tag]:
        referred = self._expansion.component(tag)
        if referred in (*seen, tag):
            tag.error(f'ref="{tag.get("ref")}" leads back to this panel.')
            return tag.children
        return [*self._panel_children(referred, (*seen, tag)), *tag.children] if referred else tag.children

    def _cell(self, tag: Tag, site: Site) -> list[Component]:
        components = self._contents(
            tag, site._replace(path=tag.path("var", site.path), keep=tag.flag("keep", site.keep))
        )
        if not _has_caption(tag):
            return components
        caption = Caption(
            children=components, label=label_of(tag), hint=label_of(tag, "hint"), number=next(self._sequence)
        )
        name_by_caption(caption)
        return [caption]

    def _field(self, tag: Tag, site: Site) -> list[Component]:
        control = CONTROLS[tag.name](tag)
        site = site._replace(path=tag.path("var", site.path))
        if (path := self._relative(tag, site)) is None:
            return []
        field = Field(control=control, path=path, order=self._order(site), origin=tag.origin, keep=site.keep)
        site.scope.add_field(field)
        self._hidden(tag, site, control.fixed_value)
        return [field]

    def _hidden(self, tag: Tag, site: Site, value: str) -> None:
        if clean(value) and (path := self._relative(tag, site)) is not None:
            site.scope.add_hidden(Hidden(path, clean(value), self._order(site)))

    def _repeater(self, tag: Tag, site: Site) -> list[Component]:
        site = site._replace(path=tag.path("var", site.path))
        if (path := self._relative(tag, site)) is None:
            return []
        if path.attribute or not path.steps:
            what = "an attribute" if path.attribute else "the root or a row itself"
            tag.error(f'a repeater cannot repeat {what}. Give its cell a "var" that names an element.')
            return []
        lazy, order = tag.flag("lazy"), self._order(site)
        if (scope := self._row_scopes.get(tag)) is None:
            scope = self._row_scopes[tag] = Scope()
            if lazy:
                self._unbuilt_rows.append((tag, scope))
            else:
                scope.body = self._contents(tag, Site(scope, Path(), (), site.enclosing))
        minimum = min(tag.number("min") if lazy else max(1, tag.number("min", 1)), 1000)
        if lazy and minimum:
            tag.warn('a lazy repeater starts without rows, so "min" is ignored.')
        repeat = Repeat(
            path=path,
            order=order,
            origin=tag.origin,
            keep=site.keep,
            scope=scope,
            minimum=0 if lazy else minimum,
            maximum=min(max(tag.number("max", 100), minimum, 1), MAX_ROWS),
            lazy=lazy,
            buttons=tag.choice("pos", ("right", "left", "hidden")),
            plus_minus=tag.flag("plusminus", True),
            arrows=tag.flag("arrows", True),
            css_class=tag.get("class"),
        )
        site.scope.add_repeat(repeat)
        return [repeat]

    def _panel_condition(self, tag: Tag, site: Site, fields: list[Field]) -> None:
        if (path := self._relative(tag, site)) is None:
            return
        trail, _ = site.scope.reach(path)
        fields = [field for field in fields if field.control.posts]
        if not (tag.has("field1") or tag.has("field2")):
            site.scope.conditions.append(PanelCondition(condition_of(tag), trail, fields))
            return
        pair = []
        for attribute in ("field1", "field2"):
            wanted = tag.path(attribute, path)
            pair += [field for field in fields if field.path.same_node(wanted)][:1]
            if not any(field.path.same_node(wanted) for field in fields):
                names = ["/".join(field.path.segments[len(path.segments) :]) for field in fields]
                text = tag.get(attribute)
                tag.error(f'{attribute}="{text}" names no control of this panel.{did_you_mean(text, names)}')
        condition, operator = condition_of(tag), tag.get("operator").strip()
        if operator not in OPERATORS and (operator or not condition.validator):
            tag.error(f'operator="{operator}" should be one of {" ".join(OPERATORS)}.')
        elif len(pair) == 2:
            site.scope.conditions.append(PanelCondition(condition, trail, pair, True, operator))

    def _order(self, site: Site) -> Order:
        return Order(site.numbers, next(self._sequence))

    def _relative(self, tag: Tag, site: Site) -> Path | None:
        """The path from the scope's element. In the root scope, the first step is that element."""
        if site.scope is not self.root:
            return site.path
        if not site.path.steps:
            tag.error(f'<{tag.name}> has no path. Name the root element, as in <components var="/record">.')
            return None
        self.root_path = self.root_path or Path(site.path.steps[:1], None, site.path.segments[:1])
        if (path := site.path.below(self.root_path.steps)) is None:
            tag.error(f'"{site.path.spelling}" does not start at the root element "{self.root_path.spelling}".')
        return path


def _numbered(site: Site, tag: Tag, number: int) -> Site:
    return site._replace(numbers=(*site.numbers, tag.number("sortnr", number)))


def _has_caption(cell: Tag) -> bool:
    if cell.has("label") or cell.has("hint") or cell.has("i18n") or cell.first("hint"):
        return True
    holds_more = cell.has("ref") or any(child.name != "label" for child in cell.children)
    return holds_more and cell.first("label") is not None
